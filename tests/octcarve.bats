#!/usr/bin/env bats
# octcarve, against the paper's search from the largest block down, and the Stanford bunny.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

script() {
    py -c "
import json, subprocess
import numpy as np
from octrees import *
from stacks import *
def carve(options):
    subprocess.run(f'octcarve part.tif {options} -o carved.tif', shell=True, check=True)
    return carved_levels('carved.tif', read_stack('part.tif'))
$(cat)"
}

@test "blocks are those of a search from the top, with depths, on any grid" {
    script <<'EOF'
for seed, grid, depths, finest in [
        (1, dict(dx=0.1, dz=0.1), None, 1), (2, dict(dx=0.1, dz=0.1), [0.1, 0.2, 0.3], 1),
        (3, dict(dx=0.1, dy=0.13, dz=0.07), [0.15, 0.15, 0.33], 1),
        (4, dict(dx=0.05, dz=0.1), [0.12] * 3, 2)]:
    write_stack("part.tif", blob(seed), **grid)
    options = "--levels 4" + (" --depth " + ",".join(map(str, depths)) if depths else "")
    levels = carve(options + (" --finest 0.1" if finest > 1 else ""))
    assert (levels == naive_levels(read_stack("part.tif"), 4, depths, finest=finest)).all()
    assert set(levels.ravel()) == {-1, 0, 1, 2, 3}
EOF
}

@test "high stress gets small elements, from a field on the same grid or a coarser one" {
    script <<'EOF'
write_stack("part.tif", blob(5, (36, 48, 60)), dx=0.1, dz=0.1)
part = read_stack("part.tif")
coarse = np.float32(1 + 99 * np.random.default_rng(6).random((12, 16, 20)) ** 30)
fine = coarse.repeat(3, 0).repeat(3, 1).repeat(3, 2)
write_stack("fine.tif", -fine, dx=0.1, dz=0.1)
write_stack("coarse.tif", coarse, dx=300, dz=300, unit="micron")
peak = float(coarse.max())
for options, limits in [("fine.tif --limit 90,60,50", [90, 60, 50]),
                        ("coarse.tif --limit 90,60,50", [90, 60, 50]),
                        ("coarse.tif --limit 30%", [0.3 * peak] * 3),
                        ("fine.tif", [0.75 * peak, 0.5 * peak, 0.25 * peak])]:
    levels = carve("--levels 4 --stress " + options)
    assert (levels == naive_levels(part, 4, stress=fine, limits=limits)).all(), options
    assert (levels == 3).any() and (levels != naive_levels(part, 4)).any()
EOF
}

@test "pages come by rising top, the finer first, and the report counts them" {
    script <<'EOF'
write_stack("part.tif", blob(7), dx=0.1, dz=0.1)
levels = carve("--levels 4 --report report.json")
pages = list(read_pages("carved.tif"))
order = [(round(p.z + float(p.keys["dz"]) / 2, 6), p.keys["tool"]) for p in pages]
assert order == sorted(set(order))
for page in pages:
    size = 0.1 * 2 ** int(page.keys["tool"][-1])
    assert float(page.keys["width"]) == float(page.keys["height"]) == size
report, voxels = json.load(open("report.json")), np.bincount(levels[levels >= 0])
assert [row["elements"] for row in report["levels"]] == list(voxels // 8 ** np.arange(4))
assert np.allclose([row["volume"] for row in report["levels"]], voxels * 0.001)
two = naive_levels(read_stack("part.tif"), 2)
assert np.allclose(report["by_level_count"][1]["shares"], np.bincount(two[two >= 0]) / voxels.sum())
EOF
    cmp <(octcarve --levels 4 --depth 0.2 --threads 1 <part.tif) \
        <(octcarve --levels 4 --depth 0.2 --threads 4 <part.tif)
}

@test "the Stanford bunny has the measured shares, and its levels are the solid" {
    need_corpus
    # The paper's size, 98 by 103.2 by 78 mm, is not in the mesh's proportions.
    stl2ldni "$LITHOPIPE_CORPUS/meshes/bunny.obj" --scale 0.98,1.04113,1.00639 --size 103.2 \
        --pixel 0.1 --layer 0.1 -o part.tif
    octcarve part.tif --levels 6 --report report.json -o carved.tif
    script <<'EOF'
shares = [100 * row["share"] for row in json.load(open("report.json"))["levels"]]
assert np.allclose(shares, [0.86, 1.70, 3.39, 6.53, 12.23, 75.30], atol=0.5, rtol=0), shares
part = read_stack("part.tif")
assert ((carved_levels("carved.tif", part) >= 0) == part.array).all()
EOF
}

@test "an unused level and unloaded solid are warned of, and bad requests are refused" {
    script <<'EOF'
solid = np.ones((6, 8, 8), bool)
write_stack("part.tif", solid)
write_stack("void.tif", ~solid)
write_stack("short.tif", solid[:2] * 1.0)
write_stack("calm.tif", solid * 0.0)
write_stack("half.tif", solid * (np.arange(8) < 4) * 1.0)
write_stack("broken.tif", solid * np.nan)
EOF
    run -0 octcarve part.tif --levels 4 -o carved.tif
    [[ $output == *'no block of level3, 8 mm wide, fits'* ]]
    run -0 octcarve part.tif --levels 2 --stress half.tif -o out.tif
    [[ $output == *192*'counts as unloaded'* ]]
    local run=(octcarve part.tif -o out.tif --levels 3)
    refuses 2 'give --levels' octcarve part.tif -o out.tif
    refuses 2 'depth falls' "${run[@]}" --depth 2,1
    refuses 2 'has 3 values' "${run[@]}" --depth 1,2,3
    refuses 2 'needs a field' "${run[@]}" --limit 5
    refuses 2 'limit rises' "${run[@]}" --stress half.tif --limit 1,2
    refuses 1 'slice with --pixel 0.75' "${run[@]}" --finest 1.5
    refuses 1 'short.tif: does not cover' "${run[@]}" --stress short.tif
    refuses 1 'calm.tif: the stress is 0' "${run[@]}" --stress calm.tif
    refuses 1 'broken.tif: .*not finite' "${run[@]}" --stress broken.tif
    refuses 1 'void.tif: .*needs a field' "${run[@]}" --stress void.tif
    refuses 1 'void.tif: nothing in it is solid' octcarve void.tif --levels 2 -o out.tif
    refuses 1 'carved.tif: .*carved' octcarve carved.tif --levels 2 -o out.tif
}
