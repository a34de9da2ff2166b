#!/usr/bin/env bats
# hatch, checked by sweeping a disc along its paths and against analytic shapes.

load support/common

# with_helpers: runs the Python on standard input with the test helpers imported.
with_helpers() {
    py -c "from paths import *; from stacks import *; from sweeps import *
$(cat)"
}

make_box() {
    with_helpers <<<'write_stack("box.tif", np.ones((3, 60, 100), bool), dx=0.1, x0=5, y0=4)'
}

@test "the swept disc leaves no pinhole in blobs, rings, bands and crossings" {
    with_helpers <<<'write_stack("in.tif", assortment())'
    for options in "--turn 37" "--fill concentric" "--contours 3 --angle 10"; do
        # shellcheck disable=SC2086 # several options
        hatch --width 10 $options in.tif -o out.tif
        with_helpers <<<'check_sweep("out.tif", stray=5)'
    done
}

@test "where the tool fits, it strays by no more than a pixel, on oblong pixels too" {
    with_helpers <<'END'
pages = [opened(blobs(seed, grain=4 + 2 * seed), 6) for seed in range(2, 6)]
pages = [opened(~opened(~page, 3), 6) for page in pages]
pages += [ring(70, thickness) for thickness in (10, 13, 20, 31)]
write_stack("square.tif", pages)
write_stack("oblong.tif", [ring(70, 24)[::2], wall(30, 41)[::2]], dy=2)
END
    for fill in lines concentric; do
        hatch --width 10 --fill $fill square.tif -o square-out.tif
        hatch --width 10 --fill $fill oblong.tif -o oblong-out.tif
        with_helpers <<<'check_sweep("square-out.tif", 1.25); check_sweep("oblong-out.tif", 1)'
    done
}

@test "pixel noise is covered by narrow and wide tools alike" {
    with_helpers <<'END'
noise = np.random.default_rng(1).random((4, 90, 90))
noise[:3, 45:] = noise[:3, :, 45:] = 1  # dense noise is slow to check, and a quarter shows as much
write_stack("in.tif", noise < np.reshape([0.1, 0.5, 0.9, 0.995], (4, 1, 1)))
END
    for width in 1 3 16; do
        for fill in lines concentric; do
            hatch --width $width --fill $fill --angle 20 in.tif -o out.tif
            with_helpers <<<"check_sweep('out.tif', stray=$width / 2 + 1)"
        done
    done
}

@test "with no contour, lines end half a width inside; with a wide spacing, gaps stay" {
    make_box
    hatch --width 0.4 --spacing 0.7 --contours 0 box.tif -o out.tif
    with_helpers <<'END'
paths = next(read_pages("out.tif")).paths
lines = np.array([path.points for path in paths])
assert {path.role for path in paths} == {"fill"}
assert np.allclose(np.sort(lines[:, :, 0]), (5.2, 14.8))
assert np.allclose(np.sort(lines[:, 0, 1]), 0.7 * np.arange(-2, 6))
END
}

@test "with no contour, only a skin stays unfilled, and a contour fills it" {
    with_helpers <<<'write_stack("in.tif", [ring(0, 150), wall(0, 47), blobs(1, grain=12)])'
    hatch --width 10 --contours 0 in.tif -o bare.tif
    hatch --width 10 in.tif -o full.tif
    with_helpers <<'END'
check_sweep("bare.tif", stray=5, skin=(10 + 8.5) / 2)
check_sweep("full.tif", stray=5)
assert max(faults(page)[0] for page in read_pages("bare.tif")) > 4
END
}

@test "with no contour, a wall or a pin between two lines gets one of its own, and a plate none" {
    with_helpers <<'END'
pages = np.zeros((2, 380, 100), bool)
for top in range(5, 370, 37):
    pages[0, top : top + 15, 5:65] = pages[0, top : top + 14, 80:94] = True
pages[1] = True
write_stack("in.tif", pages)
END
    hatch --width 10 --contours 0 in.tif -o out.tif
    with_helpers <<'END'
features, plate = read_pages("out.tif")
cured = distance_to_paths(features.paths, features.x, features.y, 6) <= 5
labels, count = ndimage.label(features.array)
assert ndimage.mean(cured, labels, range(1, count + 1)).min() > 0.35
assert not (cured & ~features.array).any()
assert np.allclose([path.length for path in plate.paths], [380 - 10] * 11)
END
}

@test "a box gets exact contours, and lines that turn by layer and zigzag" {
    make_box
    hatch --width 0.5 --spacing 0.3 --contours 2 --angle 30 --turn 50 box.tif -o out.tif
    with_helpers <<'END'
for page, degrees in zip(read_pages("out.tif"), (30, 80, 130), strict=True):
    assert page.array.all() and "tool" not in page.keys
    assert {(path.tool, path.width) for path in page.paths} == {("default", 0.5)}
    for path, depth in zip(page.paths, (0.25, 0.55)):
        assert path.role == "contour" and np.array_equal(path.points[0], path.points[-1])
        assert np.allclose(path.points.min(0), (5 + depth, depth - 2))
        assert np.allclose(path.points.max(0), (15 - depth, 4 - depth)) and len(path.points) == 5
    lines = np.array([path.points for path in page.paths[2:]])
    across = lines @ [-np.sin(np.radians(degrees)), np.cos(np.radians(degrees))]
    assert np.allclose(across[:, 0], across[:, 1])
    assert np.allclose(np.diff(np.sort(across[:, 0])), 0.3)
    assert np.median(np.hypot(*(lines[1:, 0] - lines[:-1, 1]).T)) < 0.7
    assert sum(path.length for path in page.paths) < 1.05 * 60 / 0.3
END
}

@test "a circle's contour is smooth, finer from grey, and shorter with a larger tolerance" {
    with_helpers <<'END'
write_stack("mask.tif", [ring(0, 160)])
y, x = (np.indices((1600, 1600)) + 0.5) / 8
inside = np.hypot(x - MIDDLE[0], 200 - y - MIDDLE[1]) < 80
write_stack("grey.tif", [np.rint(inside.reshape(200, 8, 200, 8).mean((1, 3)) * 255).astype("u1")])
END
    hatch --width 10 --fill none mask.tif -o a.tif
    hatch --width 10 --fill none --tolerance 0.02 grey.tif -o b.tif
    hatch --width 10 --fill none --tolerance 2 mask.tif -o c.tif
    with_helpers <<'END'
for name, error, most in ("a", 0.6, 100), ("b", 0.2, 200), ("c", 2.5, 20):
    (path,) = next(read_pages(f"{name}.tif")).paths
    worst = abs(np.hypot(*(along(path) - MIDDLE).T) - 75).max()
    assert worst < error and len(path.points) < most, (name, worst, len(path.points))
    assert abs(path.length / (150 * np.pi) - 1) < 0.01
END
}

@test "thin walls and rings get one centre line, and a speck a dot" {
    with_helpers <<'END'
write_stack("walls.tif", [wall(a, t) for t in (1, 2, 7, 10) for a in range(0, 180, 15)])
write_stack("rings.tif", [ring(80, t) for t in (1, 2, 7, 10)])
specks = np.zeros((2, 9, 9), bool)
specks[0, 2, 3] = specks[1, 1:4, 2:5] = True
write_stack("specks.tif", specks)
END
    for name in walls rings specks; do
        hatch --width 10 $name.tif -o $name-out.tif
    done
    with_helpers <<'END'
for index, page in enumerate(read_pages("walls-out.tif")):
    (path,) = page.paths
    angle = np.radians(15 * index)
    aside = abs((along(path) - MIDDLE) @ [-np.sin(angle), np.cos(angle)]).max()
    assert aside < 1 and 147 < path.length < 160, (index, aside, path.length)
for page in read_pages("rings-out.tif"):
    (path,) = page.paths
    assert np.array_equal(path.points[0], path.points[-1])
    assert abs(np.hypot(*(along(path) - MIDDLE).T) - 80).max() < 0.75
    assert abs(path.length / (160 * np.pi) - 1) < 0.02
for page in read_pages("specks-out.tif"):
    (path,) = page.paths
    assert np.allclose(path.points, [[3.5, 6.5]], atol=0.2)
END
}

@test "carved meshes are covered by each page's own tool" {
    need_corpus
    for name in filter tower stairs.A; do
        stl2ldni "$LITHOPIPE_CORPUS/mlm/$name.stl" --unit um --scale 1000 --size 25 --pixel 0.05 \
            --layer 0.75 | mlmcarve --machine nanoscribe-gt-63x --thinnest 0.5 | hatch -o out.tif
        with_helpers <<'END'
check_sweep("out.tif", stray=2.5)
for page in read_pages("out.tif"):
    tools = {(path.tool, path.width) for path in page.paths}
    assert tools == {(page.keys["tool"], float(page.keys["width"]))}
END
    done
}

@test "the angle follows a carved page's height and not its number" {
    with_helpers <<'END'
keys = dict(tool="big", width=2)
write_stack("low.tif", np.ones((1, 20, 20), bool), bounds=(0, 0, 0, 20, 20, 2), **keys)
write_stack("high.tif", np.ones((1, 20, 20), bool), z0=1, **keys)
END
    stackcat low.tif high.tif high.tif low.tif | hatch -o out.tif
    with_helpers <<'END'
steps = [np.diff(page.paths[-1].points, axis=0)[0] for page in read_pages("out.tif")]
assert [abs(x) > abs(y) for x, y in steps] == [True, False, False, True]
END
}

@test "a machine gives the tool, in the stack's unit, and hatching again replaces the paths" {
    with_helpers <<<'write_stack("in.tif", [ring(0, 50)], dx=5e-5)'
    hatch --machine nanoscribe-gt-63x in.tif -o fine.tif
    hatch --machine nanoscribe-gt-63x --tool coarse fine.tif -o coarse.tif
    with_helpers <<'END'
for name, width in ("fine", 5e-4), ("coarse", 7e-4):
    paths = next(read_pages(f"{name}.tif")).paths
    assert paths and all(path.tool == name and np.isclose(path.width, width) for path in paths)
END
}

@test "the result is the same on any number of threads, and classic TIFF when small" {
    with_helpers <<<'write_stack("in.tif", [blobs(seed, grain=5) for seed in range(9)])'
    hatch --width 6 --fill concentric --threads 1 in.tif -o one.tif
    hatch --width 6 --fill concentric --threads 4 in.tif | cmp - one.tif
    with_helpers <<<'assert not tifffile.TiffFile("one.tif").is_bigtiff'
}

@test "what cannot be hatched is refused" {
    make_box
    with_helpers <<<'write_stack("field.tif", np.ones((1, 4, 4)))'
    refuses 2 'box.tif is not carved' hatch box.tif -o out.tif
    refuses 2 'nothing to print' hatch --width 1 --contours 0 --fill none box.tif -o out.tif
    refuses 2 'overlap.* 0.95' hatch --width 1 --overlap 0.96 box.tif -o out.tif
    refuses 2 'contours.* 100000' hatch --width 1 --contours 100001 box.tif -o out.tif
    refuses 2 'no tool huge' hatch --machine nanoscribe-gt-63x --tool huge box.tif -o out.tif
    refuses 1 'no tool that follows paths' hatch --machine prusa-sl1s box.tif -o out.tif
    refuses 1 'box.tif: .*check the units' hatch --width 0.5um box.tif -o out.tif
    refuses 1 'field.tif' hatch --width 1 field.tif -o out.tif
    refuses 1 'box.tif: it has no paths' stackinfo --paths box.tif
}

@test "a frozen hatched stack still reads, and stackinfo lists and totals its paths" {
    diff <(stackcat "$ROOT/tests/frozen/hatched-1.tif" | stackinfo --paths | tr '\t' ' ') - <<'END'
page tool role path x y z
1 coarse contour 1 1 1 0.5
1 coarse contour 1 4 1 0.5
1 coarse contour 1 4 5 0.5
1 coarse contour 1 1 1 0.5
1 fine texture 2 2.5 -0.25 0.5
3 coarse fill 1 0 2 0.5
3 coarse fill 1 2 2 0.5
END
    [ "$(info '[.tools.coarse[], .tools.fine[]]' "$ROOT/tests/frozen/hatched-1.tif")" = \
        '[2,1,60,2,14,2,2,30,1,0]' ]
    stackinfo "$ROOT/tests/frozen/hatched-1.tif" | grep 'coarse: 2 pages in 1 layer, 60 micron'
}
