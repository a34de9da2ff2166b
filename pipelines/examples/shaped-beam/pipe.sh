#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

stl2ldni ledges.stl -m shaped-beam --size 2 | tee design.tif | beamcarve -m shaped-beam |
    hatch -m shaped-beam | emit-galvo -m shaped-beam -o ledges.txt
expose ledges.txt -m shaped-beam --like design.tif |
    stackcmp design.tif --skin 0.01 --min-filled 0.99 --max-excess 0.001 --max-error 0.05
