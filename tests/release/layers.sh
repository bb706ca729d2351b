#!/bin/bash
# Checks that each folder of codec/ includes only itself and the layers before it, and
# that the library includes no header of an image reader or of GMP.
set -euo pipefail
cd "${1:-$(dirname "$0")/../..}/codec"

grep -rnE --include='*.[ch]' '^\s*#\s*include' . | awk -F: '
    BEGIN {
        count = split("base entropy model methods container imageio cli", names, " ")
        for (i = 1; i <= count; i++) rank[names[i]] = i
    }
    function refuse(reason) {
        print "codec/" substr($1, 3) ":" $2 ": " reason
        failed = 1
    }
    {
        split($1, path, "/")
        split($3, quoted, /["<>]/)
        header = quoted[2]
        layer = substr(header, 1, index(header, "/") - 1)
        includes++
    }
    !(path[2] in rank) { refuse("the folder is not a known layer"); next }
    header ~ /\.\./ { refuse(header " must be named from codec/") }
    layer in rank && rank[layer] > rank[path[2]] { refuse(path[2] " may not include " header) }
    rank[path[2]] < rank["imageio"] && header ~ /^(netpbm|stb|png|tiff|gmp)/ {
        refuse("the library may not include " header)
    }
    END {
        if (!failed) print "layers: " includes " includes are in order"
        exit failed
    }'
