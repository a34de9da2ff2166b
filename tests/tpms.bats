#!/usr/bin/env bats
# tpms, against the nodal formulas, the known topology and area of each surface, and SciPy.

load support/common

script() {
    py -c "
import json, subprocess
import numpy as np
from scipy import ndimage
from lattices import *
from stacks import *
def shell(command):
    subprocess.run(command, shell=True, check=True)
def fill(options, part='part.tif'):
    shell(f'tpms {part} {options} --report report.json -o filled.tif')
    return read_stack('filled.tif').array
def reported(key):
    return json.load(open('report.json'))[key]
def block(*shape, pitch=0.1):
    write_stack('part.tif', np.ones(shape, bool), dx=pitch, dz=pitch)
def ball(radius):
    return np.square(np.indices((2 * radius + 2,) * 3) - radius - 0.5).sum(0) < radius ** 2
$(cat)"
}

@test "each network has its density, its Euler number and the shape of its formula" {
    script <<'EOF'
write_stack("part.tif", np.ones((32, 50, 40), bool), dx=0.1, dy=0.08, dz=0.125, x0=-1.3, z0=0.7)
for kind, euler in ("P", -2), ("D", -8), ("G", -4), ("IWP", -6):
    values = nodal(kind, read_stack("part.tif"), 4)
    for density in 0.3, 0.5, 0.7:
        solid = fill(f"--type {kind} --cell 4 --density {density} --keep-loose")
        assert abs(solid.mean() - density) < 0.001 and euler_number(solid) == euler, (kind, density)
        assert (solid == (values > np.quantile(values, 1 - density))).mean() > 0.99
EOF
}

@test "the density is exact on coarse voxels, in a round part, and after fragments are dropped" {
    script <<'EOF'
for part in np.ones((40, 40, 40), bool), ball(24):
    write_stack("part.tif", part)
    for kind in "P", "D", "G", "i-wp", "G --sheet":
        for cell, density in (10, 0.43), (20, 0.3):
            solid = fill(f"--type {kind} --cell {cell} --density {density}")
            assert abs(solid[part].mean() - density) < 0.003, (kind, cell, solid[part].mean())
            assert abs(reported("density") - solid[part].mean()) < 1e-9
            assert pieces(solid) == 1 and not solid[~part].any()
EOF
}

@test "a sheet parts two labyrinths, and has twice a network's Euler number" {
    script <<'EOF'
block(64, 64, 64)
for kind, euler in ("P", -4), ("D", -16), ("G", -8), ("IWP", -12):
    for relax in "", "--relax":
        solid = fill(f"--type {kind} --cell 6.4 --density 0.3 --sheet --keep-loose {relax}")
        assert abs(solid.mean() - 0.3) < 0.001 and euler_number(solid) == euler, (kind, relax)
EOF
}

@test "relaxing brings P and I-WP within 1% of the minimal area, and keeps every topology" {
    script <<'EOF'
block(128, 128, 128)
for kind, density, minimal in ("P", 0.5, 2.3451), ("IWP", 0.536, 3.464):
    before, after = (area(fill(f"--type {kind} --cell 12.8 --density {density} --keep-loose {relax}"))
                     for relax in ("", "--relax"))
    print(kind, before, after)
    assert abs(after / minimal - 1) < 0.01 and after < before * 0.998
block(48, 48, 48)
for kind, euler, densities in [("P", -2, (0.26, 0.74)), ("D", -8, (0.16, 0.84)),
                               ("G", -4, (0.07, 0.93)), ("IWP", -6, (0.37, 0.84))]:
    for density in densities:
        solid = fill(f"--type {kind} --cell 4.8 --density {density} --relax --keep-loose")
        assert abs(solid.mean() - density) < 0.001 and euler_number(solid) == euler, (kind, density)
EOF
}

@test "the skin is closed and does not count, and each body keeps its own lattice" {
    script <<'EOF'
part = np.concatenate([ball(25), np.pad(ball(15), 10)], axis=2)
write_stack("part.tif", part, dx=0.1, dz=0.1, note="mine")
solid = fill("--type G --cell 1.5 --density 0.3 --skin 0.3")
core = depth(part, 0.1) > 0.3001
assert (solid[~core] == part[~core]).all() and abs(solid[core].mean() - 0.3) < 0.001
assert pieces(solid) == 2 and (ndimage.binary_fill_holes(solid) == part).all()
assert all(keys["note"] == "mine" for keys in read_stack("filled.tif").keys)
assert pieces(fill("--type G --cell 1.5 --density 0.3")) == 2 and reported("loose_fragments") > 0
assert pieces(fill("--type G --cell 1.5 --density 0.3 --keep-loose")) == 2 + reported("loose_fragments")
EOF
}

@test "an octree's inner levels are filled, and the cell can follow them" {
    script <<'EOF'
from octrees import carved_levels
part = ball(60)[1:-1]
write_stack("part.tif", part, dx=0.1, dz=0.1, z0=3)
shell("octcarve part.tif --levels 4 --depth 0.2,0.4,3 -o carved.tif")
levels = carved_levels("carved.tif", read_stack("part.tif"))
solid = fill("--type P --cell 0.8 --density 0.5 --from-level 3", "carved.tif")
assert np.allclose(read_stack("filled.tif").z, read_stack("part.tif").z)
assert (solid[levels < 3] == part[levels < 3]).all() and abs(solid[levels == 3].mean() - 0.5) < 0.003
solid = fill("--type P --cell 1,2 --density 0.5 --from-level 2 --grade levels", "carved.tif")
assert (solid[levels < 2] == part[levels < 2]).all() and pieces(solid) == 1
for level, cell in (2, 1), (3, 2):
    inside = ndimage.binary_erosion(levels == level, iterations=6)
    alike = (solid == (nodal("P", read_stack("part.tif"), cell) > 0))[inside].mean()
    assert alike > 0.9, (level, alike)
EOF
}

@test "two types or two cells blend without thinning out" {
    script <<'EOF'
block(160, 160, 240)
part = read_stack("part.tif")
for options, ends in [("--type P,G --cell 2", [("P", 2), ("G", 2)]),
                      ("--type G --cell 1,4", [("G", 1), ("G", 4)]),
                      ("--type D,G --cell 4 --sheet --relax", [])]:
    solid = fill(options + " --density 0.3 --grade x")
    slabs = solid.reshape(160, 160, 6, 40).mean((0, 1, 3))
    assert np.abs(slabs - 0.3).max() < 0.015 and pieces(solid) == 1, (options, slabs)
    assert reported("loose_volume") < 0.02 * reported("volume")
    for (kind, cell), end in zip(ends, (np.s_[..., :20], np.s_[..., -20:])):
        values = nodal(kind, part, cell)
        assert (solid == (values > np.quantile(values, 0.7)))[end].mean() > 0.97
EOF
}

@test "the density follows an axis, the depth, or a field on another grid and in another unit" {
    script <<'EOF'
block(80, 80, 80)
ramp = np.float32(np.arange(16) + 0.5) / 2
wanted = [0.2, 0.2, 0.275, 0.425, 0.575, 0.725, 0.8, 0.8]
for axis, name in enumerate("zyx"):
    field = np.moveaxis(np.ones((16, 16, 1), np.float32) * ramp, 2, axis)
    write_stack("ramp.tif", field[:, ::-1], dx=500, dz=500, unit="micron")
    for grade in name, "ramp.tif":
        solid = fill(f"--type G --cell 1 --density 0.2,0.8 --grade {grade} --range 2,6")[:, ::-1]
        slabs = np.moveaxis(solid, axis, 0).reshape(8, -1).mean(1)
        assert np.abs(slabs - wanted).max() < 0.015, (grade, slabs)
shell("sdf part.tif -o depth.tif")
solid = fill("--type G --cell 1 --density 1,0.2 --grade depth.tif --range 1,2")
write_stack("microns.tif", read_stack("depth.tif").array * 1000, dx=100, dz=100, unit="micron")
assert (fill("--type G --cell 1 --density 1,0.2 --grade microns.tif --range 1mm,2000um") == solid).mean() > 0.999
deep = depth(np.ones_like(solid), 0.1)
assert solid[deep < 0.6].all() and abs(solid[deep > 2.5].mean() - 0.2) < 0.01
EOF
    local run=(tpms part.tif --type "P,G" --cell "1,2" --density "0.3,0.5" --grade depth.tif --skin 0.2)
    cmp <("${run[@]}" --threads 1) <("${run[@]}" --threads 4)
}

@test "the thinnest wall is that of the formula, and thin walls and closed pores are warned of" {
    script <<'EOF'
block(40, 40, 40)
values = nodal("P", read_stack("part.tif"), 4)
fill("--type P --cell 4 --density 0.3")
level = np.quantile(values, 0.7)  # a neck lies in the plane x = 1/2, where cos y + cos z > 1 + level
assert 0 < np.arccos(level) / np.pi - reported("thinnest_wall") / 4 < 0.03
fill("--type P --cell 4 --density 0.2 --sheet")
level = np.quantile(np.abs(values), 0.2)  # thinnest along the diagonal
assert abs(reported("thinnest_wall") / (4 * 3**0.5 * np.arcsin(level / 3) / np.pi) - 1) < 0.03
EOF
    local run=(tpms part.tif -o out.tif --type P --cell 2)
    run -0 "${run[@]}" --density 0.4
    [[ $output != *warning* ]]
    run -0 "${run[@]}" --density 0.4 --min-wall 1
    [[ $output == *'too thin to print'* ]]
    run -0 "${run[@]}" --density 0.2 --sheet
    [[ $output == *'too thin to print'* ]]
    run -0 "${run[@]}" --density 0.9
    [[ $output == *'pores are closed'* ]]
    run -0 "${run[@]}" --density 0.5 --skin 3
    [[ $output == *'stays solid'* ]]
    "${run[@]}" --density 1
    [[ $(stackcat out.tif | stackcmp part.tif --min-filled 1 --max-excess 0) ]]
}

@test "what would come apart, and bad requests, are refused" {
    script <<'EOF'
block(40, 40, 40)
write_stack("rod.tif", np.ones((200, 3, 3), bool), dx=0.1, dz=0.1, x0=0.8)
write_stack("speck.tif", np.pad(np.ones((20, 20, 20), bool), (0, 20)) | np.pad([[[True]]], (30, 9)), dx=0.1, dz=0.1, y0=0)
write_stack("void.tif", np.zeros((9, 9, 9), bool))
write_stack("short.tif", np.random.rand(2, 4, 4))
write_stack("flat.tif", np.full((4, 4, 4), 0.1))
write_stack("broken.tif", np.full((4, 4, 4), np.nan))
write_stack("slab.tif", np.ones((9, 9, 9), bool), slab="1/2", own=(0, 9))
EOF
    octcarve part.tif --levels 2 -o carved.tif
    local run=(tpms -o out.tif --type P --cell 2)
    refuses 1 'part.tif: .*loose balls' "${run[@]}" part.tif --density 0.15
    refuses 1 'IWP comes apart as it relaxes' tpms -o out.tif part.tif --type IWP --cell 2 --density 0.25 --relax
    refuses 1 'rod.tif: .*loose fragments' "${run[@]}" rod.tif --density 0.4
    run=("${run[@]}" --density 0.4)
    refuses 1 'speck.tif: 1 of its bodies would vanish' "${run[@]}" speck.tif
    refuses 1 'void.tif: nothing in it is solid' "${run[@]}" void.tif
    refuses 1 'slab.tif: is only slab 1 of 2' "${run[@]}" slab.tif
    refuses 1 'would not be closed' "${run[@]}" part.tif --skin 0.05
    refuses 1 'carved.tif: .*give --from-level' "${run[@]}" carved.tif
    refuses 1 'has no level2' "${run[@]}" carved.tif --from-level 2
    refuses 1 'part.tif: is not an octree' "${run[@]}" part.tif --from-level 1
    refuses 2 'nothing to vary' "${run[@]}" part.tif --grade x
    run=(tpms -o out.tif part.tif --type G)
    refuses 1 'under 4 voxels' "${run[@]}" --cell 0.3 --density 0.3
    refuses 2 'not a share' "${run[@]}" --cell 2 --density 30
    run=("${run[@]}" --cell 2 --density "0.3,0.6")
    refuses 2 'give --grade' "${run[@]}"
    refuses 2 'ends of --range are the same' "${run[@]}" --grade x --range 1,1
    refuses 2 'levels are not lengths' "${run[@]}" --from-level 0 --grade levels --range 1mm,2mm
    refuses 1 'short.tif: does not cover' "${run[@]}" --grade short.tif
    refuses 1 'nothing would vary' "${run[@]}" --grade flat.tif
    refuses 1 'broken.tif: .*not finite' "${run[@]}" --grade broken.tif
    refuses 1 'void.tif: .*needs a field' "${run[@]}" --grade void.tif
}
