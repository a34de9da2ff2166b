#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

stl2ldni impeller.stl -m prusa-sl1s --aa 4 | tee design.tif | emit-mask -m prusa-sl1s -o impeller.sl1s
expose impeller.sl1s -m prusa-sl1s --like design.tif | stackcmp design.tif --min-filled 0.995 --max-excess 0.001
