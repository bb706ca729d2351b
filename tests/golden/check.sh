#!/usr/bin/env bash
# check.sh FINGERPRINT OTHER...
#
# Each OTHER is a command that runs another build or CPU level of the fingerprint program.
# All must decode the frozen files to the frozen pixels, and encode to FINGERPRINT's bytes.
set -euo pipefail
export LC_ALL=C

golden=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

turn=0
for command in "$@"; do
    read -ra words <<<"$command"
    "${words[@]}" decode "$golden"/files/*.paac | diff "$golden/pixels.txt" -
    mkdir "$scratch/$turn"
    "${words[@]}" encode "$scratch/$turn"
    diff -r "$scratch/0" "$scratch/$turn"
    echo "golden files and encoded bytes agree: $command"
    turn=$((turn + 1))
done
echo "$turn passed, 0 failed"
