# shellcheck shell=bash
# Runs each function named test_* in an empty folder of its own, stopping it at the first
# command that fails. A script sources this, defines its tests and calls run_tests.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
IMAGES=$ROOT/images
PAAC=${PAAC:-$ROOT/build/paac}
SKIPPED=77

# A sanitizer's report must not pass for the tool's own status 1.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 LC_ALL=C

paac() { "$PAAC" "$@"; }

fail() {
    echo "$*" >&2
    return 1
}

skip() {
    echo "$*"
    exit "$SKIPPED"
}

same() { [[ $1 == "$2" ]] || fail "got '$1', expected '$2'"; }

mentions() { grep -qiE -- "$2" "$1" || fail "no '$2' in: $(cat "$1")"; }

# exits STATUS PATTERN COMMAND...: keeps what the command prints in ../out and ../err.
exits() {
    local expected=$1 pattern=$2 status=0
    shift 2
    "$@" >../out 2>../err || status=$?
    ((status == expected)) || fail "'$*' exited with $status, not $expected: $(cat ../err)"
    [[ -z $pattern ]] || mentions ../err "$pattern"
}

# holds FILTER: the jq filter is true of every object on standard input, and there is one.
holds() {
    local objects
    objects=$(cat)
    jq -se "length > 0 and all($1)" <<<"$objects" >/dev/null || fail "not ($1): $objects"
}

# The folder has these files, hidden ones included, and no others.
only_files() { same "$(find . ! -type d -printf '%P\n' | sort | xargs)" "$*"; }

# picture WIDTH HEIGHT: a PGM of part of a photograph, repeated as needed.
picture() { pamcut 180 80 128 128 "$IMAGES/camera.pgm" | pnmtile "$1" "$2"; }

# The numbers of a Netpbm stream on one line, without its magic numbers and comments.
numbers() { pamtopnm -quiet -plain | grep -v '^[P#]' | xargs; }

flip_bit() {
    local byte
    byte=$(od -An -tu1 -j "$2" -N1 "$1")
    printf '%b' "\\0$(printf %o $((byte ^ 16)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

run_tests() {
    local name scratch passed=0 failed=0 skipped=0
    scratch=$(mktemp -d)
    for name in $(compgen -A function "test_${ONLY:-}"); do
        mkdir -p "$scratch/$name/work"
        (
            set -eEuo pipefail
            trap 'echo "at ${BASH_SOURCE[0]##*/}:$LINENO" >&2' ERR
            cd "$scratch/$name/work"
            "$name"
        ) >"$scratch/log" 2>&1 </dev/null
        case $? in
        0) passed=$((passed + 1)) ;;
        "$SKIPPED") skipped=$((skipped + 1)) && echo "skipped $name: $(tail -1 "$scratch/log")" ;;
        *) failed=$((failed + 1)) && echo "FAILED $name" && tail -20 "$scratch/log" ;;
        esac
    done
    rm -rf "$scratch"
    echo "$(basename "$0" .sh): $passed passed, $failed failed, $skipped skipped"
    ((failed == 0))
}
