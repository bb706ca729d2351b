#!/bin/bash
# Prints the time and peak memory of encoding and decoding a bundled photograph, repeated
# to any size, with two threads. A lossless result is compared with the original.
# FORMAT is one that `paac decode --format` takes, or "pipe" for PGM that never touches
# the disk. Needs GNU time and Netpbm.
#
#     scripts/footprint.sh WIDTH HEIGHT FORMAT [ENCODE_OPTION...]
set -euo pipefail
width=$1 height=$2 format=$3
shift 3
root=$(dirname "$0")/..
tool=${PAAC:-$root/build/paac}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

pnmtile "$width" 512 "$root/images/astronaut.pgm" | tail -c $((width * 512)) >"$scratch/band"

picture() {
    printf 'P5\n%d %d\n255\n' "$width" "$height"
    for ((rows = height; rows > 0; rows -= 512)); do
        head -c $((width * rows)) "$scratch/band"
    done
}

measured() {
    /usr/bin/time --format="$1: %e s, %U s in user code, %M KiB" "$tool" "$@" -q -j2
}

if [[ $format == pipe ]]; then
    picture | measured encode - "$@" | measured decode - | cmp - <(picture)
    echo "the decoded image is identical"
    exit
fi
picture | "$tool" encode -q --effort fast - | "$tool" decode - --format "$format" -o "$scratch/in"
measured encode "$scratch/in" "$@"
measured decode "$scratch/in.paac" --format "$format" -o "$scratch/out"
if "$tool" info "$scratch/in.paac" | grep -F ', lossless,' >/dev/null; then
    cmp "$scratch/in" "$scratch/out"
    echo "the decoded image is identical"
fi
