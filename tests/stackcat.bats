#!/usr/bin/env bats
# stackcat, between stacks that tifffile writes and reads.

load support/common

# Twenty pages of 0.1, each filled with its own number.
make_numbered() {
    py -c 'from stacks import *
pages = np.arange(1, 21, dtype="u1")[:, None, None] * np.ones((3, 4), "u1")
write_stack("in.tif", pages, dz=0.1, bounds=(0.5, 0.25, 0, 3.5, 2.75, 1.98))'
}

# numbers OPTION...: the pages that stackcat keeps.
numbers() {
    stackcat "$@" | stackinfo --layers | awk 'NR > 1 { printf "%s%.0f", gap, $4 * 255 / 12; gap = " " }'
}

@test "stacks of different extent are padded to one grid, samples and all" {
    py - <<'END'
import subprocess
from stacks import *
random = np.random.default_rng(1)
for kind in "mask", "grey", "ldni":
    low, high = (random.integers(0, 256, shape, "u1") for shape in ((2, 5, 13), (3, 9, 6)))
    if kind != "grey":
        low, high = low > 127, high > 127
    common = dict(dx=0.1, dy=0.3, dz=0.5, kind=kind)
    samples = [[[0, 1, 2, 0.25, 1, 0, 0]]] * 3 if kind == "ldni" else None
    write_stack("low.tif", low, x0=0.3, y0=0.9, command1="one", samples=samples, **common)
    write_stack("high.tif", high, x0=-0.2, y0=0.3, z0=1, command1="two", samples=samples, **common)
    done = subprocess.run("stackcat low.tif high.tif -o out.tif".split(), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")

    expected = np.zeros((5, 11, 18), low.dtype)
    expected[:2, :5, 5:] = low
    expected[2:, 2:, :6] = high
    out = read_stack("out.tif")
    assert np.array_equal(out.array, expected)
    assert np.allclose([out.x[0], out.y[0], *out.z], [-0.15, 0.75, 0.25, 0.75, 1.25, 1.75, 2.25])
    first = out.keys[0]
    assert (first["bounds"], first["maxpages"]) == ("-0.2 -2.4 0 1.6 0.9 2.5", "5")
    assert [first[f"command{n}"] for n in "123"] == ["one", "two", "stackcat low.tif high.tif"]
    if samples:
        places = [page[0, 1:3].tolist() for page in read_samples("out.tif")]
        assert places == [[6, 2]] * 2 + [[1, 4]] * 3
END
}

@test "inputs of different compression join into a stack that imread reads" {
    make_numbered
    stackcat in.tif --pages -7 --compress none -o a.tif
    stackcat in.tif --pages 8-9 -o b.tif
    stackcat in.tif --pages 10- --compress deflate | stackcat a.tif <(cat b.tif) - -o out.tif
    py -c 'from stacks import *
assert np.array_equal(tifffile.imread("out.tif"), read_stack("in.tif").array)'
}

@test "stacks that do not belong together are refused" {
    py - <<'END'
from stacks import *
solid = np.ones((2, 4, 4), bool)
write_stack("a.tif", solid)
for name, keys in dict(pitch=dict(dx=0.5), shift=dict(x0=0.5), unit=dict(unit="micron"),
                       slab=dict(slab="1/2", own=(0, 2)), carved=dict(tool="fine"),
                       far=dict(x0=1e7)).items():
    write_stack(f"{name}.tif", solid, z0=2, **keys)
write_stack("field.tif", solid * 1.0)
write_stack("beside.tif", solid * 1.0, x0=1, z0=2)
write_stack("above.tif", solid * 3.0, z0=2)
END
    refuses 1 'pitch.tif: .*stl2ldni --like' stackcat a.tif pitch.tif -o out.tif
    refuses 1 'shift.tif: .*stl2ldni --like' stackcat a.tif shift.tif -o out.tif
    refuses 1 'unit.tif: its unit is micron.*a.tif is mm' stackcat a.tif unit.tif -o out.tif
    refuses 1 'field.tif: its kind is field.*a.tif is mask' stackcat a.tif field.tif -o out.tif
    refuses 1 'must both be slabs' stackcat slab.tif a.tif -o out.tif
    refuses 1 'carved.tif: .*both be carved' stackcat a.tif carved.tif -o out.tif
    refuses 1 'far.tif: .*beyond the limit' stackcat a.tif far.tif -o out.tif
    refuses 1 'beside.tif: .*no void to pad' stackcat field.tif beside.tif -o out.tif
    refuses 1 'missing.tif: No such file' stackcat a.tif missing.tif -o out.tif
    refuses 2 'only once' stackcat - - -o out.tif
    [ "$(stackcat field.tif above.tif | info '[.pages, .mean]' -)" = '[4,2]' ]
    [ "$(stackcat slab.tif --compress none | info .slab -)" = '[1,2]' ]
    [ "$(stackcat slab.tif --pages 1 | info .slab -)" = null ]
}

@test "carved pages keep their own grids" {
    py -c 'from stacks import *
write_stack("a.tif", np.ones((1, 2, 2), bool), dx=2, tool="coarse")
write_stack("b.tif", np.ones((1, 3, 5), bool), z0=1, tool="fine")'
    stackcat a.tif b.tif | stackcat -o out.tif
    py -c 'import tifffile
assert [page.shape for page in tifffile.TiffFile("out.tif").pages] == [(2, 2), (3, 5)]'
}

@test "a gap or an overlap gets one warning" {
    make_numbered
    stackcat in.tif --pages 1-5 -o a.tif
    stackcat in.tif --pages 7-9 -o b.tif
    run -0 stackcat a.tif b.tif -o out.tif
    [ "$output" = 'stackcat: warning: a.tif ends at z = 0.5 and b.tif starts at 0.6, so they leave a gap' ]
    run -0 stackcat a.tif a.tif a.tif -o out.tif
    [[ ${#lines[@]} == 1 && $output == *overlap* ]]
}

@test "pages are selected by number and by height" {
    make_numbered
    [ "$(numbers in.tif --pages 1,5-7,19-)" = '1 5 6 7 19 20' ]
    [ "$(numbers in.tif --pages 2-100:5)" = '2 7 12 17' ]
    [ "$(numbers in.tif --pages 9,-2,2 --pages 15-:4)" = '1 2 9 15 19' ]
    [ "$(numbers in.tif --z 0.3,0.6)" = '4 5 6' ]
    [ "$(numbers in.tif --z 350um,0.55mm)" = '4 5 6' ]
    [ "$(numbers in.tif --z 0,200um)" = '1 2' ]
    [ "$(numbers in.tif --z -5,1 --pages 1-:4)" = '1 5 9' ]
    [ "$(numbers in.tif in.tif --pages 20-22)" = '20 1 2' ]
    [ "$(stackcat in.tif | numbers --pages 3,20)" = '3 20' ]
}

@test "a selection keeps the bounds in x and y, and has its own in z" {
    make_numbered
    [ "$(stackcat in.tif --pages 4-9:2 | info '[.bounds, .maxpages]' -)" = '[[0.5,0.25,0.3,3.5,2.75,0.8],3]' ]
    [ "$(stackcat in.tif | info .bounds -)" = '[0.5,0.25,0,3.5,2.75,1.98]' ]
}

@test "a selection that is wrong or empty is refused" {
    make_numbered
    for list in '' 0 x 1,,2 '1,' 5-2 1-5:0 1-5: 3:2 - 1.5; do
        refuses 2 '--pages: ' stackcat in.tif --pages "$list" -o out.tif
    done
    for range in 1 2,1 1,2,3 1,2um a,b; do
        refuses 2 '--z: ' stackcat in.tif --z $range -o out.tif
    done
    refuses 1 'in.tif: there is no page 21; the last is 20' stackcat in.tif --pages 1,21 -o out.tif
    refuses 1 'in.tif: no page is selected.*0 to 2 mm' stackcat in.tif --z 5,6 -o out.tif
}

@test "--compress chooses the storage, and may replace its input" {
    py -c 'from stacks import *; write_stack("in.tif", np.ones((4, 99, 99), "u1"))'
    for pair in none:None packbits:PackBits deflate:AdobeDeflate; do
        stackcat in.tif --compress "${pair%:*}" -o in.tif
        [ "$(tiffinfo in.tif | grep -c "Compression Scheme: ${pair#*:}")" = 4 ]
        near "$(info .volume in.tif)" '4 * 99 * 99 / 255' 1e-9
    done
}

@test "many inputs need few open files, and threads change nothing" {
    py -c 'from stacks import *
for n in range(100): write_stack(f"{n:03}.tif", np.ones((1, 2, 2), bool), x0=n, z0=n)'
    (ulimit -n 24 && stackcat ./*.tif --threads 5 -o five.out)
    stackcat ./*.tif --threads 1 | cmp - five.out
    [ "$(info '[.pages, .width, .volume]' five.out)" = '[100,101,400]' ]
}

@test "a projector's masks are not joined with whole layers" {
    stl2ldni "$SAMPLES/ledges.stl" --size 3 --pixel 0.1 --layer 0.2 -o part.tif
    stackcat part.tif --pages 1-3 -o low.tif
    stackcat part.tif --pages 4- | hatch --width 0.1 --fill mask -o high.tif
    refuses 1 'high.tif: it and low.tif must both come from hatch --fill mask' stackcat low.tif high.tif -o out.tif
}
