#!/usr/bin/env bash
# The same job as the Makefile makes, and the same check, with plain pipes.
set -euo pipefail
PATH=$(lithopipe --path):$PATH

stl2ldni bracket.stl -m multi-nozzle -o solid.tif
voxstress solid.tif --young 2000 --fix xmin --load xmax:0,-100,0 --coarsen 2 |
    tpms solid.tif --type G --cell 6 --skin 0.8 --density 0.2,0.9 --grade - | tee design.tif |
    octcarve --levels 4 | hatch | emit-gcode -m multi-nozzle -o bracket.gcode
expose bracket.gcode -m multi-nozzle --like design.tif |
    stackcmp design.tif --skin 0.2 --min-filled 0.97 --max-excess 0.002 --max-error 0.8
