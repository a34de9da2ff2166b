#!/usr/bin/env bats
# hatch for lasers: hybrid layers, textures and grids of spots, and a ring through to the print.

load support/common

# with_helpers: runs the Python on standard input with the test helpers imported.
with_helpers() {
    py -c "from hybrid import *; from paths import *; from stacks import *; from sweeps import *
$(cat)"
}

make_box() {
    with_helpers <<<'write_stack("box.tif", np.ones((2, 80, 120), bool), dx=0.025, dz=0.05, x0=0.05, y0=1)'
}

@test "no lit pixel meets the outline and no gap is left, at any ratio of pixels" {
    with_helpers <<'END'
pages = [blobs(1, 100, 3), blobs(2, 100, 9), ring(30, 25, 100), wall(33, 31, 80, 100)]
write_stack("in.tif", pages, x0=-33, y0=71)
write_stack("oblong.tif", [page[::2] for page in pages], dy=2)
END
    hatch --fill mask --width 2 --contours 2 --projector-pixel 4 in.tif -o a.tif
    hatch --fill mask --width 6 --projector-pixel 7.3,11 in.tif -o b.tif
    hatch --fill mask --width 3 --contours 0 --projector-pixel 0.7 --mask-inset 0 --mask-overlap 3 \
        in.tif -o c.tif
    hatch --fill mask --width 4 --projector-pixel 5 oblong.tif -o d.tif
    with_helpers <<'END'
assert check_hybrid("in.tif", "a.tif", overlap=0.5) > 0.55
assert check_hybrid("in.tif", "b.tif", overlap=1.5) > 0.2
assert check_hybrid("in.tif", "c.tif", overlap=3) > 0.75
assert check_hybrid("oblong.tif", "d.tif", overlap=1) > 0.35
x0, y0, dx, dy = grid_of(next(read_pages("b.tif")))
assert np.allclose((x0, y0, dx, dy), (-5 * 7.3, 7 * 11, 7.3, 11))

design, page = list(read_pages("in.tif"))[2], list(read_pages("a.tif"))[2]
contours = [path for path in page.paths if path.role == "contour"]
try:
    check_page(design, page._replace(paths=contours), 2, 0, 1.75)
except AssertionError as error:
    assert "gap" in str(error)
else:
    raise AssertionError("the contours alone should not reach the staircase")
END
}

@test "a box gets the panel's pixels, and fill only where the contours fall short" {
    make_box
    hatch -m hybrid --fill mask --contours 2 box.tif -o out.tif
    hatch -m hybrid --fill mask --contours 4 --mask-inset 0.08 box.tif -o four.tif
    with_helpers <<'END'
for page in read_pages("out.tif"):
    assert np.allclose(list(grid_of(page)), (0, 1, 0.1, 0.1))
    assert np.array_equal(page.array, np.pad(np.ones((18, 29), bool), 1))
    assert {(path.tool, path.width) for path in page.paths} == {("laser", 0.05)}
    contours = [path for path in page.paths if path.role == "contour" and path.length > 0]
    for path, depth in zip(contours, (0.025, 0.06), strict=True):
        assert np.allclose(path.points.min(0), (0.05 + depth, depth - 1))

    # The mask is 0.05 from the left and right sides, and 0.1 from the other two.
    fill = np.concatenate([along(path, 0.01) for path in page.paths if path.role == "fill"])
    assert abs(fill[:, 1]).min() > 0.8
page = next(read_pages("four.tif"))
assert page.array.sum() == 18 * 27
END
    [ "$(info '[.hybrid, .keys.fill, .bounds]' out.tif)" = "[true,\"mask\",$(info .bounds box.tif)]" ]
    stackinfo out.tif | grep "projector's share"
}

@test "without a machine the grid stays, and grey and ldni become masks" {
    for kind in "--aa 4" --ldni; do
        # shellcheck disable=SC2086 # an option with its value
        stl2ldni "$SAMPLES/chiral.stl" --size 10 --pixel 0.1 --layer 0.25 $kind -o in.tif
        hatch --width 0.3 --fill mask in.tif -o out.tif
        [ "$(info '[.x0, .y0, .dx, .width, .height]' out.tif)" = \
            "$(info '[.x0, .y0, .dx, .width, .height]' in.tif)" ]
        [ "$(info '[.kind, .samples, .volume > 0]' out.tif)" = '["mask",0,true]' ]
        hatch --width 0.3 --fill mask --threads 1 in.tif | cmp - out.tif
    done
}

@test "what is too small for a projector pixel is filled by the laser, however thick" {
    with_helpers <<<'write_stack("in.tif", [wall(20, 38, 80, 100), ring(0, 55, 100), ring(30, 1, 100)])'
    hatch --width 3 --fill mask --projector-pixel 40 in.tif -o out.tif
    with_helpers <<'END'
assert check_hybrid("in.tif", "out.tif") == 0
assert [path.role for path in list(read_pages("out.tif"))[2].paths] == ["contour"]
END
}

@test "a hybrid ring has the laser's edge, no gap, and the projector's time" {
    with_helpers <<<'write_ring("band.stl", 3, 3.05, 1)'
    stl2ldni band.stl -m hybrid --pixel 0.01 -o fine.tif
    stl2ldni band.stl -m hybrid --pixel 0.1 -o projector.tif
    for fill in mask lines; do
        stl2ldni band.stl -m hybrid | hatch -m hybrid --contours 2 --fill $fill -o $fill-plan.tif
        emit-galvo -m hybrid $fill-plan.tif -o $fill/
        expose $fill -m hybrid --like fine.tif -o $fill.tif
    done
    with_helpers <<'END'
hybrid, laser, projector = (ring_errors(f"{name}.tif") for name in ("mask", "lines", "projector"))
print(hybrid, laser, projector)
assert abs(projector[0] - 100 / np.sqrt(12)) < 2
assert abs(hybrid[0] - laser[0]) < 0.1 and hybrid[0] < 11 and hybrid[1] < 35 and hybrid[2] == 0
END
    near "$(printtime -m hybrid --json mask-plan.tif | jq .seconds)" '8 + 5' 0.01
    printtime -m hybrid --json lines-plan.tif | jq -e '.seconds > 100'
}

@test "tools that would lose the laser's share refuse a hybrid stack" {
    make_box
    hatch -m hybrid --fill mask box.tif -o both.tif
    local command
    for command in "hatch -m hybrid" "hatch -m hybrid --fill mask" "emit-mask -m prusa-sl1s" \
        "emit-gwl -m nanoscribe-gt-25x" "mlmcarve --voxel a=0.2x0.05" "beamcarve -m shaped-beam" \
        "calopt --angles 8" "radon --angles 8" sdf "morph erode 0.1" "morph dilate 0.1 --3d" \
        "morph threshold 0" "morph or box.tif" "morph check" "stackcmp box.tif"; do
        # shellcheck disable=SC2086 # a command with its options
        refuses 1 "both.tif: .*projector's share" $command both.tif -o out
    done
    hatch --width 0.05 --fill mask box.tif -o same-grid.tif
    py -c "open('mixed.tif', 'wb').write(open('same-grid.tif', 'rb').read().replace(b'fill=mask', b'note=none', 1))"
    refuses 1 'page 2: either every page must have fill=mask' morph erode 0.1 mixed.tif -o out.tif
}

@test "what cannot become a hybrid layer is refused" {
    make_box
    with_helpers <<<'write_stack("carved.tif", np.ones((1, 9, 9), bool), tool="a", width=2)'
    refuses 2 'no projector' hatch -m shaped-beam --fill mask box.tif -o out.tif
    refuses 2 'need --fill mask' hatch -m hybrid --projector-pixel 0.1 box.tif -o out.tif
    refuses 2 'leaves gaps' hatch -m hybrid --fill mask --spacing 0.06 box.tif -o out.tif
    refuses 2 'carved.tif is carved' hatch --fill mask carved.tif -o out.tif
    refuses 1 'check the units' hatch -m hybrid --fill mask --projector-pixel 0.1um box.tif -o out.tif
}

@test "a laser's lines are 0.7 widths apart, and its tool is the finest plain beam" {
    make_box
    local grid=(--set "tool grid.width=0.01" --set "tool grid.height=0.02" --set "tool grid.power=40"
        --set "tool grid.speed=30" --set "tool grid.aperture=2x2@0.1")
    hatch -m shaped-beam "${grid[@]}" box.tif -o machine.tif
    refuses 2 'grid has several spots' hatch -m shaped-beam "${grid[@]}" --tool grid box.tif -o out.tif
    with_helpers <<<'write_stack("in.tif", np.ones((1, 99, 99), bool), dx=0.01, tool="small", width=0.03, thick=1)'
    hatch in.tif -o carved.tif
    with_helpers <<'END'
for name in "machine.tif", "carved.tif":
    paths = next(read_pages(name)).paths
    assert {(path.tool, path.width) for path in paths} == {("small", 0.03)}
    assert np.allclose(np.diff(sorted(path.points[0, 1] for path in paths[1:])), 0.021)
END
}

@test "textures stay after the other paths, take the page's tool, and are drawn beyond the page" {
    with_helpers <<'END'
textures = [("texture", "texture", 1, [(10, 5), (15, 5)]), ("own", "texture", 0.2, [(5, 10)])]
write_paths("in.tif", [(0.5, textures)], (0, 0, 0, 10, 10, 1), unit="mm")
END
    for fill in lines mask; do
        hatch --width 0.5 --tool beam --fill $fill in.tif -o out.tif
        with_helpers <<'END'
*others, bar, dot = next(read_pages("out.tif")).paths
assert others and "texture" not in {path.role for path in others}
assert bar[:3] == ("beam", "texture", 0.5) and bar.points.tolist() == [[10, 5], [15, 5]]
assert dot[:3] == ("own", "texture", 0.2) and dot.points.tolist() == [[5, 10]]
END
    done
    stackview --page 1 out.tif -o page.png
    stackview --sheet out.tif -o sheet.png
    py - <<'END'
import numpy as np
from PIL import Image

def extent(name, colour):
    columns = np.flatnonzero((np.array(Image.open(name).convert("RGB")) == colour).all(2).any(0))
    return columns[0], columns[-1]

(left, right), (_, tip) = extent("page.png", (80, 175, 240)), extent("page.png", (240, 90, 160))
assert 1.5 < (tip - left) / (right - left) < 1.6
assert extent("sheet.png", (80, 175, 240))
END
}

@test "a pillar about one spot wide is one path" {
    with_helpers <<'END'
y, x = np.indices((20, 20))
boxes = [(x < a) & (y < b) for a in range(1, 16) for b in range(a, min(a + 3, 16))]
discs = [np.hypot(x - 9 - d % 0.7, y - 9.3) < d / 2 for d in np.arange(6, 15, 0.25)]
write_stack("in.tif", boxes + discs)
END
    for width in 10 12; do
        hatch --width $width --overlap 0.3 in.tif -o out.tif
        with_helpers <<<'assert {len(page.paths) for page in read_pages("out.tif")} == {1}'
    done
}

@test "a grid of spots is scanned once, at the pattern's middle" {
    with_helpers <<'END'
y, x = np.indices((60, 90))
pillars = np.hypot(x % 30 - 10.5, y % 30 - 14.5) < 3
keys = dict(tool="grid", width=6, aperture="3x2@30")
write_stack("in.tif", [pillars, (x % 30 < 20) & (y % 30 < 18)], **keys)
write_stack("odd.tif", [pillars & (x + y > 40)], **keys)
END
    hatch in.tif -o out.tif
    with_helpers <<'END'
dots, boxes = read_pages("out.tif")
(dot,) = dots.paths
assert np.allclose(dot.points, (41, 30), atol=0.5)
shifts = [(x, y) for x in (-30, 0, 30) for y in (-15, 15)]
copies = [path._replace(points=path.points + shift) for path in boxes.paths for shift in shifts]
missed, strayed = faults(boxes._replace(paths=copies))
assert missed <= 0.5 and strayed <= 0.5
END
    refuses 1 'odd.tif: page 1 cannot be cured by 3 x 2 spots' hatch odd.tif -o out2.tif
}
