#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load support/common

# A box of 20 x 10 x 4 mm, the same moved 1.5 mm along x, and nothing.
write_boxes() {
    py - <<'END'
from stacks import *
box = np.ones((8, 20, 40), bool)
write_stack("box.tif", box, dx=0.5, dz=0.5)
write_stack("moved.tif", box, dx=0.5, dz=0.5, x0=1.5)
write_stack("empty.tif", ~box, dx=0.5, dz=0.5)
END
}

@test "every figure, the worst place and the marks agree with scipy on random solids" {
    py -c 'from expose_checks import *
for seed in range(25): check_random_comparison(seed)'
}

@test "a moved box has the figures that arithmetic gives" {
    write_boxes
    run -0 --separate-stderr stackcmp box.tif <moved.tif
    [ -z "$stderr" ]
    [ "${lines[2]}" = "missing  60 mm^3, 7.5% of the design" ]
    [ "${lines[3]}" = "excess   60 mm^3, 7.5% of the design" ]
    [ "${lines[4]}" = "filled   0.925000" ]
    [ "${lines[5]}" = "iou      0.860465" ]
    [[ ${lines[6]} == "error    1.5 mm at most, missing at x 0.25, "* ]]
    stackcmp box.tif box.tif --json --min-filled 1 --max-excess 0 --min-iou 1 --max-error 0 |
        jq -e '.iou == 1 and .max_error == 0 and .max_error_at == null and .passed'
}

@test "each limit passes at its figure and fails beyond it, after the report" {
    write_boxes
    stackcmp box.tif moved.tif --min-filled 0.925 --max-excess 0.075 --min-iou 0.86 --max-error 1500um
    refuses 1 'moved.tif: filled 0.925 is below 0.93$' stackcmp box.tif moved.tif --min-filled 0.93
    [[ $output == design*error* ]]
    refuses 1 'excess 0.075 is above 0.07$' stackcmp box.tif moved.tif --max-excess 0.07
    refuses 1 'IoU 0.86.* is below 0.87; the largest error 1.5 is above 1.4 mm' \
        stackcmp box.tif moved.tif --min-iou 0.87 --max-error 1.4 --json
    jq -e '.passed == false' <<<"$output"
    stackcmp box.tif moved.tif --skin 1.5 --min-filled 1 --max-excess 0
    refuses 1 'filled .*; excess ' stackcmp box.tif moved.tif --skin 1.4 --min-filled 1 --max-excess 0
}

@test "a skin under which an empty print would pass is not let through" {
    write_boxes
    refuses 1 'leaves 0% of the design.*thinner skin' stackcmp box.tif empty.tif --skin 2 --min-filled 0.99
    refuses 1 'even an empty print' stackcmp box.tif empty.tif --skin 1.5 --min-filled 0.8
    run -0 --separate-stderr stackcmp box.tif box.tif --skin 1e9
    [[ $stderr == *"warning: box.tif: the skin takes up all of it"* ]]
}

@test "an empty print has no finite error, and an empty design is refused" {
    write_boxes
    refuses 1 'largest error inf' stackcmp box.tif empty.tif --max-error 100 --json
    jq -e '.filled == 0 and .iou == 0 and .max_error == null' <<<"$output"
    refuses 1 'empty.tif: has no solid' stackcmp empty.tif box.tif
}

@test "stacks that cannot be compared are refused with the remedy" {
    write_boxes
    py - <<'END'
from stacks import *
box = np.ones((8, 20, 40), bool)
write_stack("off.tif", box, dx=0.5, dz=0.5, x0=0.2)
write_stack("thin.tif", box, dx=0.5, dz=0.25)
write_stack("far.tif", box, dx=0.5, dz=0.5, x0=1e7)
write_stack("field.tif", box * 1.0, dx=0.5, dz=0.5)
END
    head -c 2000 box.tif >cut.tif
    refuses 1 'off.tif: its pixels .* expose it with --like' stackcmp box.tif off.tif --marks m.tif
    refuses 1 'thin.tif: its layers .* --like' stackcmp box.tif thin.tif
    refuses 1 'far.tif: lies too far' stackcmp box.tif far.tif
    refuses 1 'field.tif: is a field' stackcmp box.tif field.tif
    refuses 1 'cut.tif: ' stackcmp box.tif cut.tif --picture p.png
    refuses 1 'nowhere/p.png' stackcmp box.tif box.tif --marks m.tif --picture nowhere/p.png
    refuses 2 'name the design' stackcmp
    refuses 2 'two outputs' stackcmp box.tif box.tif --marks -
    refuses 2 'two outputs' stackcmp box.tif box.tif --marks m --picture ./m
    refuses 2 'box.tif: is an input too' stackcmp box.tif box.tif --marks box.tif
    refuses 2 'box.tif: is an input too' stackcmp box.tif box.tif --picture ./box.tif
}

@test "the picture shows missing on the left and excess on the right, whatever the threads" {
    write_boxes
    for threads in 1 3; do
        stackcmp box.tif moved.tif --threads "$threads" --picture "$threads.png" -o "$threads.txt"
    done
    cmp 1.png 3.png
    cmp 1.txt 3.txt
    py - <<'END'
import numpy as np
from PIL import Image
plan = np.array(Image.open("1.png"))[200:400]
missing, both, excess = (
    np.nonzero((plan == colour).all(axis=-1))[1]
    for colour in ((40, 140, 255), (150, 154, 162), (255, 120, 20))
)
assert missing.max() < both.min() and both.max() < excess.min()
assert abs(len(missing) / len(both) - 1.5 / 18.5) < 0.005
END
}
