#!/usr/bin/env bash
# Fails if a folder of libshared includes one that is not below it, or if the library prints or exits.
set -euo pipefail
cd "$(dirname "$0")/../libshared"

# From the bottom up.
layers=(base raster codec stack machine mesh meshfile solid slice morph distance regions check hollow
    carve mlm beam octree infill surface hatch texture view galvo radon cal stress inspect import join mask frames gwl laser nozzle timing scanread expose compare report)

status=0
for folder in */; do
    folder=${folder%/}
    allowed=" ${layers[*]} "
    if [[ $allowed != *" $folder "* ]]; then
        echo "libshared/$folder has no place in the list in $0" >&2
        status=1
    fi
    allowed="${allowed%% "$folder" *} $folder "
    while read -r included; do
        if [[ $allowed != *" $included "* ]]; then
            echo "libshared/$folder includes $included, which is not below it" >&2
            status=1
        fi
    done < <(sed -n 's|^#include "\([^/]*\)/.*|\1|p' "$folder"/* | sort -u)
done
if grep -rnE '#include "(radon|cal|mask|frames|gwl|laser|nozzle|timing)/|#include "codec/(runpng|goorle|zipstream)' scanread expose; then
    echo "expose must share no code with the emitters" >&2
    status=1
fi
if grep -rnE '\b(printf|fprintf|puts|fputs|perror|exit|_exit|abort|assert)\(' . | grep -v 'format(printf'; then
    echo "the library must neither print nor exit" >&2
    status=1
fi
exit $status
