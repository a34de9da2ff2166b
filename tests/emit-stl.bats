#!/usr/bin/env bats
# emit-stl, against a count of shared sides, admesh, analytic shapes, and slicing the mesh again.

load support/common

script() {
    py -c "
import re, subprocess
import numpy as np
from scipy import ndimage
from stacks import *
def shell(command):
    return subprocess.run(command, shell=True, check=True, stdout=subprocess.PIPE, text=True).stdout
def mesh(options='part.tif'):
    shell(f'emit-stl {options} -o mesh.stl')
    records = np.fromfile('mesh.stl', [('normal', '<3f4'), ('corners', '<(3,3)f4'), ('spare', '<u2')], offset=84)
    assert len(records) == np.fromfile('mesh.stl', '<u4', 1, offset=80)[0]
    corners = np.float64(records['corners'])
    faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    sides = np.stack([faces, np.roll(faces, -1, 1)], 2).reshape(-1, 2) @ [[1 << 32, 1], [1, 1 << 32]]
    assert len(set(sides[:, 0])) == len(sides) and set(sides[:, 0]) == set(sides[:, 1])
    cross = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert np.allclose(cross / np.linalg.norm(cross, axis=1)[:, None], records['normal'], atol=1e-5)
    return corners
def volume(corners):
    return np.linalg.det(corners).sum() / 6
def sliced_again(unit='mm'):
    assert 'warning' not in shell(f'stl2ldni mesh.stl --unit {unit} --like part.tif -o again.tif 2>&1')
    shell('stackcmp part.tif --min-filled 1 --max-excess 0 <again.tif')
def blocks(seed):
    random = np.random.default_rng(seed)
    solid = random.random((7, 8, 9)) < 0.5
    for axis in range(3):
        solid = solid.repeat(random.integers(1, 5, solid.shape[axis]), axis)
    return solid
$(cat)"
}

@test "noise and blocks give manifold meshes that slice back to the same voxels" {
    script <<'EOF'
noise = np.random.default_rng(1).random((24, 25, 26)) < 0.5
cases = sum(noise[z : z + 23, y : y + 24, x : x + 25] << (4 * z + 2 * y + x) for z, y, x in np.ndindex(2, 2, 2))
assert len(np.unique(cases)) == 256
for solid in noise, np.ones((1, 1, 1), bool), *map(blocks, range(6)):
    write_stack("part.tif", solid, dx=0.05, dy=0.07, dz=0.03, x0=-3.05, y0=7.07, z0=1.234)
    assert volume(mesh()) > 0
    sliced_again()
EOF
}

@test "a box has its bevelled volume, and triangles for its outline alone" {
    script <<'EOF'
counts = []
for side in 50, 200:
    write_stack("part.tif", np.ones((side,) * 3, bool))
    corners = mesh()
    assert abs(volume(corners) - (side**3 - 12 * (side - 1) / 8 - 8 * 5 / 48)) < 1e-3
    assert (corners.min((0, 1)) == 0).all() and (corners.max((0, 1)) == side).all()
    counts.append(len(corners))
assert counts[1] < 4.1 * counts[0] and counts[1] < 0.02 * 12 * 200**2, counts
disc = np.hypot(*np.indices((60, 60)) - 29.5) < 30
for axis in range(3):
    counts = []
    for length in 5, 100:
        write_stack("part.tif", np.stack([disc] * length, axis))
        counts.append(len(mesh()))
    assert counts[1] == counts[0] if axis == 0 else counts[1] < 0.5 * 2 * 240 * 100, (axis, counts)
EOF
}

@test "fields and grey stacks are interpolated, at any level and in either unit" {
    script <<'EOF'
radius = np.linalg.norm(np.indices((40, 40, 40)) - 19.5, axis=0)
write_stack("field.tif", 15 - radius, x0=-20, y0=20, z0=-20, unit="micron")
for options, wanted in ("", 15), ("--level=-3", 18), ("--level 5 --unit mm", 0.01):
    corners = mesh("field.tif " + options)
    assert np.allclose(np.linalg.norm(corners, axis=2), wanted, rtol=0.003)
    assert abs(volume(corners) / (4 / 3 * np.pi * wanted**3) - 1) < 0.01
write_stack("grey.tif", np.uint8(np.clip(15.5 - radius, 0, 1) * 255), x0=-20, y0=20, z0=-20)
assert np.abs(np.linalg.norm(mesh("grey.tif"), axis=2) - 15).max() < 0.12
for seed in range(3):
    field = np.where(blocks(seed), 1, -1) * np.random.default_rng(seed).choice([0, 1, 1, 1, 1, 1, 1, 9, np.inf][seed * 2 :], blocks(seed).shape)
    write_stack("field.tif", field, dx=0.1, dz=0.1, unit="micron")
    write_stack("part.tif", field > 0, dx=0.1, dz=0.1, unit="micron")
    mesh("field.tif")
    sliced_again("um")
EOF
}

@test "a carved stack is its solid again, or one tool's share of it" {
    script <<'EOF'
from octrees import blob, carved_levels
write_stack("part.tif", blob(2), dx=0.1, dz=0.1, z0=2)
shell("octcarve part.tif --levels 3 -o carved.tif")
mesh("<carved.tif")
sliced_again()
write_stack("part.tif", carved_levels("carved.tif", read_stack("part.tif")) == 1, dx=0.1, dz=0.1, z0=2)
mesh("carved.tif --tool level1")
sliced_again()
EOF
    emit-stl carved.tif --tool level1 | cmp - mesh.stl
    refuses 1 'the tool level7 prints nothing' emit-stl carved.tif --tool level7 -o out.stl
}

@test "admesh finds an infill's mesh closed, in one piece and of the right volume" {
    need_command admesh
    stl2ldni "$SAMPLES/bracket.stl" --pixel 0.25 --layer 0.25 | tpms --type G --cell 6 --density 0.4 -o part.tif
    script <<'EOF'
mesh()
sliced_again()
said = shell("admesh mesh.stl")
number = lambda label: float(re.search(label + r"\s*:\s*([\d.]+)", said)[1])
for label in "Total disconnected facets", "Degenerate facets", "Facets reversed", "Backwards edges", "Normals fixed":
    assert number(label) == 0, said
assert number("Number of parts") == 1
assert abs(number("Volume") / (read_stack("part.tif").array.sum() / 64) - 1) < 0.01
EOF
}

@test "a level that takes grey to run from 0 to 1 is warned of" {
    stl2ldni "$SAMPLES/bracket.stl" --pixel 1 --layer 1 --aa 4 -o grey.tif
    [[ $(emit-stl grey.tif --level 0.5 -o out.stl 2>&1) == *'grey runs from 0 to 255'* ]]
    [[ -z $(emit-stl grey.tif --level 100 -o out.stl 2>&1) ]]
}

@test "what has no surface, or none that floats can hold, is refused" {
    script <<'EOF'
solid = np.ones((3, 3, 3), bool)
write_stack("part.tif", solid)
write_stack("void.tif", ~solid)
write_stack("low.tif", solid * -1.0)
write_stack("broken.tif", solid * np.nan)
write_stack("far.tif", solid, dx=0.001, x0=9000)
EOF
    radon part.tif --angles 4 -o sinogram.tif
    refuses 1 'void.tif: nothing in it is solid' emit-stl void.tif -o out.stl
    refuses 1 'low.tif: nothing in it is above 0' emit-stl low.tif -o out.stl
    refuses 1 'broken.tif: page 1 .*not a number' emit-stl broken.tif -o out.stl
    refuses 1 'far.tif: .*nearer to the origin' emit-stl far.tif -o out.stl
    refuses 1 'sinogram.tif: is a sinogram' emit-stl sinogram.tif -o out.stl
    refuses 1 'is not carved' emit-stl part.tif --tool fine -o out.stl
    refuses 2 'this is a mask' emit-stl part.tif --level 3 -o out.stl
}
