#!/usr/bin/env bats
# stackinfo, on stacks that tifffile wrote.

load support/common

# A box of 6 x 4 x 3 voxels, each 0.5 x 0.25 x 2, in a stack with two empty pages.
make_box() {
    py - <<END
from stacks import *
box = np.zeros((5, 10, 20), bool)
box[1:4, 2:6, 3:9] = True
write_stack("box.tif", $1, dx=0.5, dy=0.25, dz=2, x0=-4, y0=1, z0=10, ${2:-})
END
}

@test "the JSON has the grid, the extent and the volume" {
    make_box box 'command1="first a", command2="second", resin="clear", maxpages=9'
    stackinfo --json box.tif | jq -e '. == {
        kind: "mask", unit: "mm", carved: false, hybrid: false, pages: 5, maxpages: 9, width: 20, height: 10,
        dx: 0.5, dy: 0.25, dz: 2, x0: -4, y0: 1, z0: 10, z_range: [10, 20], dz_range: [2, 2],
        bounds: [-4, -1.5, 10, 6, 1, 20], extent: [-2.5, -0.5, 12, 0.5, 0.5, 18],
        volume: 18, volume_ml: 0.018, empty_pages: 2, samples: 0, paths: 0, tools: {},
        min: null, max: null, mean: null, not_finite: 0, slab: null, own: null,
        history: ["first a", "second"], keys: {resin: "clear"}}'
}

@test "the manual explains every JSON key" {
    make_box box
    for key in $(info 'keys[]' box.tif); do
        grep -Eq "^\.BR? (.* )?$key( |$)" "$ROOT/man/stackinfo.1"
    done
}

@test "the plain summary says the same" {
    make_box box 'command1="first a", command2="second", slab="2/3", own=(12, 18), resin="clear"'
    diff <(stackinfo <box.tif) - <<'END'
kind     mask
unit     mm
pages    5 (2 empty)
size     20 x 10 pixels
pitch    0.5 x 0.25 mm, layers of 2 mm
origin   x -4, y 1 (the top left corner)
z range  10 to 20
bounds   10 x 2.5 x 10 mm, x -4 to 6, y -1.5 to 1, z 10 to 20
extent   3 x 1 x 6 mm, x -2.5 to 0.5, y -0.5 to 0.5, z 12 to 18
volume   18 mm^3 (0.018 ml)
slab     2 of 3, its own from z 12 to 18
history  first a
         second
keys     resin=clear
END
    [ "$(info '[.slab, .own]' box.tif)" = '[[2,3],[12,18]]' ]
}

@test "grey counts by coverage, and microns make few millilitres" {
    make_box 'box * np.uint8(51)' 'unit="micron"'
    near "$(info .volume box.tif)" 3.6 1e-12
    near "$(info .volume_ml box.tif)" 3.6e-12 1e-24
    [ "$(stackinfo box.tif | grep volume)" = 'volume   3.6 micron^3' ]
}

@test "an empty stack has no extent, and a carved one no volume" {
    make_box 'box & False'
    [ "$(info '[.extent, .volume, .empty_pages]' box.tif)" = '[null,0,5]' ]
    make_box box 'tool="fine"'
    [ "$(info '[.carved, .volume]' box.tif)" = '[true,null]' ]
}

@test "a field's statistics are numpy's, on any number of threads" {
    expected=$(py - <<'END'
from stacks import *
field = np.random.default_rng(1).normal(3, 2, (40, 9, 11)).astype("f4")
field[0] = np.nan
field[5, 1, 1] = np.inf
write_stack("field.tif", field)
finite = field[np.isfinite(field)].astype(float)
print([finite.min(), finite.max(), finite.mean(), field[39].astype(float).mean()])
END
    )
    near "$(info .min field.tif)" "${expected}[0]" 1e-12
    near "$(info .max field.tif)" "${expected}[1]" 1e-12
    near "$(info .mean field.tif)" "${expected}[2]" 1e-12
    near "$(stackinfo --layers field.tif | tail -n 1 | cut -f 6)" "${expected}[3]" 1e-7
    [ "$(info '[.not_finite, .volume, .extent]' field.tif)" = '[100,null,null]' ]
    cmp <(stackinfo --json --threads 1 field.tif) <(stackinfo --json --threads 5 field.tif)
}

@test "a field with no finite value is said to have none" {
    py -c "from stacks import *
write_stack('void.tif', np.full((2, 3, 4), -np.inf, 'f4'))"
    stackinfo void.tif | grep -E '^values:? +all 24 are infinite or not a number$'
    [ "$(info '[.min, .max, .mean, .not_finite]' void.tif)" = '[null,null,null,24]' ]
}

@test "--layers lists each page's area" {
    make_box box
    stackinfo --layers box.tif -o layers.tsv
    printf '%s\t%s\t%s\t%s\n' page z dz area 1 11 2 0 2 13 2 3 3 15 2 3 4 17 2 3 5 19 2 0 |
        diff - layers.tsv
}

@test "--samples gives model coordinates, from a pipe too" {
    make_box box 'kind="ldni", samples=[[], [[0, 3, 2, -0.25, -1, 0, 0], [1, 3, 2, 0.125, 0, 1, 0]],
        [], [[2, 8, 5, 1, 0, 0, 1]], []]'
    diff <(stackcat box.tif | stackinfo --samples | tr '\t' ' ') - <<'END'
page axis x y z nx ny nz
2 x -2.5 0.375 13 -1 0 0
2 y -2.25 0.5 13 0 1 0
4 z 0.25 -0.375 18 0 0 1
END
    [ "$(info .samples box.tif)" = 3 ]
    make_box box
    refuses 1 'box.tif: a mask stack has no surface samples.*--ldni' stackinfo --samples box.tif
    refuses 2 'only one of' stackinfo --json --layers box.tif
}

@test "a cut stack gets nothing but the error" {
    make_box box 'kind="ldni", samples=[[[0, 3, 2, 0, 1, 0, 0]] * 4000] * 5'
    stackcat box.tif | head -c -1 >cut.tif
    for form in --json --layers --samples --; do
        refuses 1 'cut.tif: .*cut short' stackinfo $form cut.tif
        [ -z "$output" ]
    done
}

@test "damaged pixels are named by file and page" {
    make_box box
    stackcat box.tif -o bad.tif
    offset=$(py -c 'import tifffile; print(tifffile.TiffFile("bad.tif").pages[2].dataoffsets[0])')
    printf '\x90' | dd of=bad.tif bs=1 seek="$offset" conv=notrunc status=none
    refuses 1 'bad.tif: page 3: .*damaged' stackinfo bad.tif
}

@test "text from the stack stays text" {
    make_box box 'note="\"a\\b\" \x1b[2J"'
    [ "$(info .keys.note box.tif)" = $'"a\\b" \e[2J' ]
    [ "$(stackinfo box.tif | tail -n 1)" = 'keys     note="a\b" ?[2J' ]
}
