#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

machine=(-m nanoscribe-gt-63x)
stl2ldni ledges.stl "${machine[@]}" --unit um | tee design.tif | mlmcarve "${machine[@]}" | hatch |
    emit-gwl "${machine[@]}" -o ledges.gwl
expose ledges.gwl "${machine[@]}" --like design.tif |
    stackcmp design.tif --skin 0.1 --min-filled 0.99 --max-excess 0.001 --max-error 1
