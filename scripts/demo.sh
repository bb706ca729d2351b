#!/bin/bash
# Compresses an image losslessly and lossily, checks both files, and compares codecs.
#
#     scripts/demo.sh TOOL IMAGE FOLDER
set -euo pipefail
tool=$1 image=$2 folder=$3

show() {
    printf '\n$ %s\n' "$*"
    "$@"
}

mkdir -p "$folder"
show "$tool" encode -f "$image" -o "$folder/lossless.paac"
show "$tool" decode -f "$folder/lossless.paac" -o "$folder/restored.pgm"
show "$tool" psnr "$image" "$folder/restored.pgm"
show "$tool" encode -f "$image" --psnr 38 -o "$folder/lossy.paac"
show "$tool" encode -f "$image" --lossy -m 13 -o "$folder/barycentres.paac"
show "$tool" verify -r "$folder"
show "$tool" psnr "$image" "$folder/lossy.paac"
show "$tool" compare "$image"
