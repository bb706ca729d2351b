#!/bin/bash
# Prints, for each folder of PGMs given, what `--partition optimal` gains over regular bins:
# the ratio of lossless sizes, and the PSNR and ratio of sizes at m = 13. Ratios are
# geometric means over the files, and every file is decoded and checked.
set -euo pipefail

PAAC=${PAAC:-build/paac}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Four JSON objects for each image: lossless and lossy, each regular and optimal.
measure() {
    local image partition
    for image in "$1"/*.pgm; do
        for partition in regular optimal; do
            local flags=(--json -q -f --verify --partition "$partition" -o "$scratch/out.paac")
            "$PAAC" encode "${flags[@]}" -- "$image"
            "$PAAC" encode "${flags[@]}" --lossy -m 13 -- "$image"
        done
    done
}

echo '| folder | regular bpp | optimal bpp | size ratio | PSNR gain at m = 13 (dB) | size ratio at m = 13 |'
echo '|---|--:|--:|--:|--:|--:|'
for folder in "$@"; do
    measure "$folder" | jq -rs --arg name "$(basename "$folder")" '
        def mean(f): map(f) | if length > 0 then add / length else nan end;
        def ratio(a; b): mean(.[a].bytes / .[b].bytes | log) | exp;
        [range(0; length; 4) as $i | .[$i:$i + 4]] |
        [$name, mean(.[0].bpp), mean(.[2].bpp), ratio(2; 0),
         mean(select(.[1].psnr and .[3].psnr) | .[3].psnr - .[1].psnr), ratio(3; 1)] | @tsv' |
        awk -F '\t' '{ printf "| %s | %.3f | %.3f | %.3f | %+.2f | %.2f |\n", $1, $2, $3, $4, $5, $6 }'
done
