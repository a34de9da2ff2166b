#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

stl2ldni chiral.stl -m hybrid --scale 0.5 | tee design.tif | texturize --type hook --length 0.4 --spacing 1 |
    hatch -m hybrid --fill mask --contours 2 | emit-galvo -m hybrid -o chiral.job/
expose chiral.job -m hybrid --like design.tif |
    stackcmp design.tif --skin 0.05 --min-filled 0.99 --max-excess 0.01 --max-error 0.5
