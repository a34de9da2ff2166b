#!/usr/bin/env bats
# morph's reshaping, combining and hollowing.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

@test "erode, dilate, open and close equal scipy's thresholds, by disc and by ball" {
    py - <<'END'
from shapes import *
from stacks import write_stack
generator = np.random.default_rng(5)
solids = [blobs(generator, generator.integers(8, 40, 3)) for _ in range(8)]
solids += [np.ones((9, 12, 70), bool), np.zeros((3, 4, 5), bool), solids[0][:1]]
solids += [np.repeat(solids[1][::4], 3, axis=0)]
for solid in solids:
    dz, dy, dx = generator.choice([0.05, 0.075, 0.1, 0.13], 3)
    radius = generator.choice([0.1, 0.15, 0.25, 0.3, 0.41])
    write_stack("in.tif", solid, dx, dy, dz, x0=-3 * dx, z0=2)
    source = read_stack("in.tif")
    for flag, pitch in ("--3d", (dz, dy, dx)), ("", (1e3, dy, dx)):
        pad = [(int(radius / step + 1e-9),) * 2 for step in pitch]
        inner = tuple(slice(p, p + size) for (p, _), size in zip(pad, solid.shape))
        grown = dilated(np.pad(solid, pad), radius, pitch)
        shrunk = eroded(solid, radius, pitch)
        for name, expected in dict(erode=shrunk, dilate=grown, open=dilated(shrunk, radius, pitch),
                                   close=eroded(grown, radius, pitch)[inner]).items():
            result = run(f"morph {name} {radius} {flag} --threads {generator.integers(1, 4)} <in.tif")
            assert np.array_equal(result.array, expected), (name, flag, solid.shape)
            for ours, theirs, part in zip((result.z, result.y, result.x), (source.z, source.y, source.x), inner):
                assert np.allclose(ours[part] if name == "dilate" else ours, theirs)
END
}

@test "erosion and dilation are dual, and opening and closing idempotent" {
    py - <<'END'
from shapes import *
from stacks import write_stack
solid = np.pad(blobs(np.random.default_rng(6), (20, 30, 30)), 8)
write_stack("solid.tif", solid, 1, 1.25, 0.75)
write_stack("void.tif", ~solid, 1, 1.25, 0.75)
for flag in "", "--3d":
    run(f"morph dilate 2.5 {flag} solid.tif | morph sub - void.tif")
    inner = (slice(4, -4),) * 3
    assert np.array_equal(read_stack("result.tif").array[inner], run(f"morph erode 2.5 {flag} void.tif").array[inner])
    for name in "open", "close":
        once = run(f"morph {name} 2.5 {flag} solid.tif").array
        assert once.any() and (once != solid).any()
        assert np.array_equal(run(f"morph {name} 2.5 {flag} solid.tif | morph {name} 2.5 {flag}").array, once)
END
}

@test "erode equals the threshold of sdf, also at a whole number of pitches" {
    stl2ldni "$SAMPLES/impeller.stl" --scale 0.3 --pixel 0.05,0.1 --layer 0.05 -o in.tif
    py - <<'END'
from shapes import *
for radius in "0.15", "250um", "0.35", "0.333":
    for sdf_flag, flag in ("", "--3d"), ("--2d", ""):
        shrunk = run(f"morph erode {radius} {flag} in.tif").array
        assert shrunk.any()
        assert np.array_equal(shrunk, run(f"sdf {sdf_flag} in.tif | morph threshold {radius}").array)
END
}

@test "threshold is strict, on fields, grey and masks" {
    py - <<'END'
from shapes import *
from stacks import write_stack
generator = np.random.default_rng(7)
field = generator.choice([-1, -0.5, 0, 0.1, 3, np.nan, np.inf], (3, 9, 75)).astype(np.float32)
grey = generator.choice([0, 127, 128, 255], (3, 9, 75)).astype(np.uint8)
for values, levels in (field, (-0.5, 0, 0.1)), (grey, (-1, 0, 127, 127.5, 255)), (grey > 0, (0, 0.5, 1)):
    write_stack("in.tif", values)
    for level in levels:
        assert np.array_equal(run(f"morph threshold {level} in.tif").array, values > np.float32(level))
END
}

@test "booleans work between stacks of different extents, and keep grey" {
    py - <<'END'
from shapes import *
from stacks import write_stack
generator = np.random.default_rng(8)
for trial in range(8):
    worlds, boxes = [], []
    for name in "ab":
        low = generator.integers(0, 12, 3)
        high = low + generator.integers(1, 18, 3)
        boxes.append((low, high))
        values = generator.choice([0, 90, 255] if trial % 3 == 0 and name == "b" else [0, 255], high - low)
        worlds.append(np.pad(values, np.stack([low, 30 - high], 1)))
        write_stack(f"{name}.tif", values.astype(np.uint8) if 90 in values else values > 0, 0.1, 0.2, 0.3,
                    x0=0.1 * low[2], y0=-0.2 * low[1], z0=0.07 + 0.3 * low[0])
    a, b = worlds
    both = np.minimum(boxes[0][0], boxes[1][0]), np.maximum(boxes[0][1], boxes[1][1])
    for name, world, (low, high) in (("and", np.minimum(a, b), boxes[0]), ("or", np.maximum(a, b), both),
                                     ("sub", np.minimum(a, 255 - b), boxes[0]), ("xor", abs(a - b), both)):
        result = run(f"morph {name} b.tif <a.tif")
        values = result.array * (255 if result.array.dtype == bool else 1)
        assert np.array_equal(values, world[tuple(map(slice, low, high))]), (trial, name)
        corner = result.z[0] - 0.07, -result.y[0], result.x[0]
        assert np.allclose(corner, (low + 0.5) * (0.3, 0.2, 0.1))
END
}

@test "stacks that do not line up are refused, and --like is the remedy" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.25 --layer 0.25 -o a.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.2 --layer 0.25 -o pixels.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.25 --layer 0.2 -o layers.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.25 --layer 0.25 --move 0,0,0.1 -o lifted.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 250 --layer 250 --unit um --scale 1000 -o unit.tif
    for other in pixels:pixels layers:layers lifted:layers unit:unit; do
        refuses 1 "^morph: ${other%:*}.tif: its ${other#*:} .*stl2ldni --like" \
            morph or "${other%:*}.tif" a.tif -o out.tif
    done
    stl2ldni "$SAMPLES/chiral.stl" --like a.tif --move 0,0,0.1 --unit um --scale 1000 -o like.tif
    [ "$(morph xor like.tif a.tif | info .volume -)" = 0 ]
}

@test "a dilated part still stands on the plate" {
    stl2ldni "$SAMPLES/chiral.stl" -m prusa-sl1s | morph dilate 0.12 --3d | emit-mask -m prusa-sl1s -o out.sl1s
    py -c "from jobs import *
layers = read_sl1('out.sl1s')[1]
assert len(layers) == 24 and lit_box(layers[4]) == (708, 911, 1198, 1361)"
}

@test "misuse and unfit stacks are refused in one line" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.25 --layer 0.25 -o a.tif
    stackcat a.tif --pages 1,3 -o gap.tif 2>/dev/null
    head -c -300 a.tif >cut.tif
    stackcat a.tif --pages 1 -o low.tif
    sdf a.tif -o field.tif
    refuses 2 "unknown operation" morph shrink 1 a.tif
    refuses 2 "erode needs a radius" morph erode a.tif
    refuses 2 "erode needs a radius" morph erode -1 a.tif
    refuses 2 "--drain does not apply to erode" morph erode 1 --drain 1 a.tif
    refuses 2 "only one" morph or -
    refuses 1 "a.tif: the radius .* too large" morph dilate 1e9 a.tif -o out.tif
    refuses 1 "a.tif: the radius .* too large" morph close 1e9 --3d a.tif -o out.tif
    refuses 1 "gap.tif: .*missing" morph erode 1 --3d gap.tif -o out.tif
    refuses 1 "field.tif: .*morph threshold" morph erode 1 field.tif -o out.tif
    refuses 1 "cut.tif: .*cut" morph and cut.tif low.tif -o out.tif
    refuses 1 "cut.tif: .*cut" morph hollow 0.25 cut.tif -o out.tif
    refuses 1 "thinner than a voxel" morph hollow 0.1 a.tif -o out.tif
    [ "$(morph erode 1e9 --3d a.tif | info .volume -)" = 0 ]
}

@test "a carved stack is refused, since a page of it is not a whole layer" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.25 --layer 0.25 -o a.tif
    mlmcarve a.tif --voxel big=2x0.5 --voxel small=0.5x0.25 -o carved.tif
    for operation in {erode,dilate,open,close,thin,gaps}' 1'{,' --3d'} 'hollow 1' 'or a.tif' \
        islands loose cavities cups check; do
        # shellcheck disable=SC2086 # several words
        refuses 1 "carved.tif: is carved.*as it was before" morph $operation carved.tif -o out.tif
    done
}

@test "hollowing leaves exactly the wall, keeps the grey outside, and says that it is sealed" {
    stl2ldni "$SAMPLES/impeller.stl" --pixel 0.2,0.25 --layer 0.15 --aa 4 -o in.tif
    run -0 --separate-stderr morph hollow 1 -o out.tif - < <(cat in.tif)
    [[ $stderr == *sealed* ]]
    py - <<'END'
from shapes import *
grey = read_stack("in.tif").array
core = eroded(grey > 127, 1, (0.15, 0.25, 0.2))
assert core.any() and np.array_equal(read_stack("out.tif").array, grey * ~core)
END
}

@test "a changed mask does not keep the paths that were made for the old one" {
    py -c "from stacks import *; write_stack('in.tif', np.ones((9, 9, 9), bool))"
    hatch in.tif --width 2 -o hatched.tif
    [[ $(stackinfo --paths hatched.tif | wc -l) -gt 1 ]]
    local change
    for change in 'hollow 2' 'erode 1' 'erode 1 --3d' 'sub in.tif' 'threshold 0' 'check --fix'; do
        read -ra change <<<"$change"
        morph "${change[@]}" hatched.tif -o out.tif
        refuses 1 'has no paths' stackinfo --paths out.tif
    done
}

@test "drains open every cavity to the outside, and take nothing else" {
    py - <<'END'
from scipy.ndimage import binary_fill_holes, label
from shapes import *
from stacks import write_stack
z, y, x = np.ogrid[:60, :50, :130]
ring = (np.hypot(x - 25, y - 25) - 14) ** 2 + (z - 40) ** 2 < 9**2
block = (abs(x - 80) < 15) & (abs(y - 25) < 15) & (z < 30)
bead = (x - 115) ** 2 + (y - 25) ** 2 + (z - 10) ** 2 < 6**2
solid = ring | block | bead
write_stack("in.tif", solid)
core = eroded(solid, 3, (1, 1, 1))
assert (core & bead).any()

result = run("morph hollow 3 --drain 5 in.tif").array
assert not (result & ~solid).any() and not (result & core & ~bead).any() and result[bead].all()
assert np.array_equal(binary_fill_holes(result), result)
holes, count = label(solid & ~core & ~result)
assert count == 4
assert (solid & ~result)[0].sum() == (solid & ~result)[29].sum() == 21  # a disc 5 across

result = run("morph hollow 3 --drain 5 --drain-at 75.5,24.5 in.tif").array
assert result[ring].all() and not result[:5, 25, 75].any() and result[29][block[29]].all()
END
    refuses 1 "no cavity above the drain" morph hollow 3 --drain 5 --drain-at 58,2 in.tif -o out.tif
    refuses 1 "beside the part" morph hollow 3 --drain 5 --drain-at -9,2 in.tif -o out.tif
}

@test "a drain that is wider than the part is told of" {
    py - <<'END'
from stacks import *
y, x = np.indices((50, 50))
write_stack("post.tif", np.ones((90, 20, 20), bool))
write_stack("slant.tif", [abs(x - y) < 10] * 60)
END
    run -0 --separate-stderr morph hollow 3 --drain 18 post.tif -o out.tif
    [ -z "$stderr" ]
    for options in "22 post.tif" "99 --drain-at 10,10 post.tif" "22 slant.tif"; do
        # shellcheck disable=SC2086 # several words
        run -0 --separate-stderr morph hollow 3 --drain $options -o out.tif
        [[ $stderr == *"is wider than the part"*"smaller --drain"* ]]
    done
    run -0 --separate-stderr morph hollow 3 --drain 99 post.tif -o out.tif
    [[ $stderr == *"stays solid; give a smaller --drain" ]]
}

@test "the hollowed dragon has the wall that was asked for" {
    need_corpus
    stl2ldni "$LITHOPIPE_CORPUS/meshes/dragon.obj" --up y --scale 7 --pixel 0.4 --layer 0.25 -o in.tif
    py - <<'END'
from shapes import *
solid, hollow = read_stack("in.tif").array, run("morph hollow 2 in.tif").array
depths = depth(solid, (0.25, 0.4, 0.4))
print("wall to", depths[hollow].max(), "cavity from", depths[solid & ~hollow].min())
assert 1.99 < depths[hollow].max() <= 2 + 1e-9 < depths[solid & ~hollow].min() < 2.02
END
}

@test "a drain goes on through the part's own voids, and what stays sealed or floats is told" {
    py - <<'END'
from scipy.ndimage import binary_fill_holes
from shapes import *
from stacks import write_stack
solid = np.ones((40, 30, 30), bool)
solid[2:8, 2:28, 2:28] = solid[32:38, 2:28, 2:28] = False
for values in solid, solid * np.uint8(200):
    write_stack("in.tif", values)
    result = run("morph hollow 3 --drain 3 in.tif").array > 0
    assert not result[20, 15, 15] and np.array_equal(binary_fill_holes(result), result)
    result = run("morph hollow 3 --drain 3 --drain-at 15,15 in.tif").array
    assert not result[:21, 15, 15].any()
solid[:] = True
write_stack("block.tif", solid)
solid[18:22, 13:17, 13:17] = False
write_stack("bubble.tif", solid)
END
    run -0 --separate-stderr morph hollow 3 --drain 3 bubble.tif -o out.tif
    [[ $stderr == *"no hole reaches 1 "* && $stderr == *"2 pieces where there were 1"* ]]
    run -0 --separate-stderr morph hollow 3 --drain 3 block.tif -o out.tif
    [ -z "$stderr" ]
}

@test "the loosest maxpages gives the same result as the true count" {
    py - <<'END'
from shapes import *
from stacks import write_stack
solid = blobs(np.random.default_rng(9), (8, 12, 12))
write_stack("true.tif", solid)
write_stack("loose.tif", solid, maxpages=1000000)
write_stack("below.tif", solid, z0=-3)
write_stack("far.tif", solid, z0=3e6)
for operation in "dilate 2 --3d", "close 2 --3d", "or below.tif":
    expected = run(f"morph {operation} true.tif").array
    assert np.array_equal(run(f"morph {operation} loose.tif | morph erode 0").array, expected)
END
    refuses 1 "far.tif: .*layers away from true.tif" morph or far.tif true.tif -o out.tif
}

@test "a slab gives the whole part's result in its own layers, or is refused" {
    py - <<'END'
from shapes import *
from stacks import write_stack
solid = np.ones((30, 16, 16), bool)
solid[[7, 12, 21], 8, 8] = False
write_stack("whole.tif", solid)
def slab(name, index, start, stop):
    write_stack(name, solid[start:stop], z0=start, slab=f"{index}/3", own=(10 * index - 10, 10 * index),
                bounds=(0, 0, 0, 16, 16, 30))
slab("middle.tif", 2, 8, 22)
slab("first.tif", 1, 0, 12)
slab("last.tif", 3, 18, 30)
for command in "morph erode 2 --3d", "morph open 1 --3d", "morph hollow 2", "sdf --max 3":
    expected = run(f"{command} whole.tif").array[10:20]
    assert np.array_equal(run(f"{command} middle.tif").array[2:12], expected), command
assert run("morph dilate 2 --3d first.tif").keys[0]["own"].split() == ["-2", "10"]
assert run("morph dilate 2 --3d last.tif").keys[0]["own"].split() == ["20", "32"]
END
    for slab in first middle last; do
        refuses 1 "$slab.tif: .*--overlap 3" morph erode 3 --3d $slab.tif -o out.tif
    done
    refuses 1 "overlap 4" morph close 2 --3d middle.tif -o out.tif
    refuses 1 "overlap 3" morph hollow 3 middle.tif -o out.tif
    refuses 1 "overlap 3" sdf --max 3.5 middle.tif -o out.tif
    refuses 1 "whole part" morph hollow 2 --drain 2 middle.tif -o out.tif
    refuses 1 "is a slab.*give --max" sdf middle.tif -o out.tif
}
