#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

stl2ldni chiral.stl -m cal-1080p --scale 0.4 | tee design.tif | calopt -m cal-1080p --angles 180 |
    emit-mask -m cal-1080p -o chiral.y4m
expose chiral.y4m -m cal-1080p --like design.tif |
    stackcmp design.tif --min-filled 0.995 --max-excess 0.005 --max-error 0.15
