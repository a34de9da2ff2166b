#!/usr/bin/env bats
# Pictures of stacks that tifffile wrote, measured against their geometry.

load support/common

# Runs the Python on standard input with the helpers imported.
check() {
    py -c "import numpy as np
from stacks import write_stack
from view_checks import *
$(cat)"
}

# 40 x 20 x 10 mm from (-5, 10, 2), in voxels of 0.1 x 0.25 x 0.5. A block of 4 x 5 x 2 mm has its
# centre at (32, 12.5, 7) from that corner, in pages 13 to 16.
make_block() {
    check <<'EOF'
block = np.zeros((20, 80, 400), bool)
block[12:16, 20:40, 300:340] = True
write_stack("block.tif", block, dx=0.1, dy=0.25, dz=0.5, x0=-5, y0=30, z0=2)
EOF
}

@test "a page has true aspect, y up and a true scale bar" {
    make_block
    check <<'EOF'
picture = view("block.tif", "--page", 13)
(page,) = panels(picture)
scale = page.shape[1] / 40
near(page.shape[0], 20 * scale, 1)
near(centre(page, scale), (32, 12.5), 0.03)
near(page.sum() / scale**2, 20, 0.05)
near(bar_length(picture), 10 * scale, 1)
assert view("block.tif", "--size", "300x500").shape == (500, 300, 3)
EOF
}

@test "pages count from 1, and --z finds the same ones in any unit" {
    make_block
    check <<'EOF'
for number, z, is_solid in [(12, 7.9, 0), (13, "8100um", 1), (16, 9.99, 1), (17, 10, 0)]:
    picture = view("block.tif", "--page", number)
    assert panels(picture)[0].max() == is_solid, number
    assert (picture == view("block.tif", "--z", z)).all(), z
EOF
}

@test "shrinking keeps the area of thin lines and of grey" {
    check <<'EOF'
lines = np.zeros((1, 3000, 6000), np.uint8)
lines[0, :, 1234] = 255
lines[0, 2000, 3000:] = 102
write_stack("lines.tif", lines)
(page,) = panels(view("lines.tif", "--page", 1))
scale = page.shape[1] / 6000
near(page[:, :400].sum() / scale**2, 3000, 60)
near(page[:, 400:].sum() / scale**2, 1200, 40)
EOF
}

@test "sections share one scale and pass through --at" {
    make_block
    check <<'EOF'
picture = view("block.tif", "--at", "27,22,9")
xy, xz, yz = panels(picture)
scale = bar_length(picture) / 10
near(np.array([xy.shape, xz.shape, yz.shape]) / scale, [(20, 40), (10, 40), (10, 20)], 0.2)
scale = xy.shape[1] / 40
near([centre(cut, scale) for cut in (xy, xz, yz)], [(32, 12.5), (32, 7), (12.5, 7)], 0.05)
near([cut.sum() / scale**2 for cut in (xy, xz, yz)], [20, 8, 10], 0.1)
assert [cut.max() for cut in panels(view("block.tif", "--at", ",22,"))] == [0, 1, 0]
assert [cut.max() for cut in panels(view("block.tif", "--sections"))] == [0, 0, 0]
EOF
}

@test "a sheet runs evenly from the first page to the last" {
    check <<'EOF'
wedge = np.broadcast_to(np.arange(50) <= np.arange(41)[:, None, None], (41, 30, 50))
write_stack("wedge.tif", wedge)
write_stack("carved.tif", wedge, tool="fine", maxpages=1000)
carved = view("carved.tif", "--tiles", 5)
coloured = carved[..., 0] > carved[..., 2]
carved[coloured] = 255 * np.sqrt(carved[coloured][:, :1] / FIRST_TOOL[0])
for picture in view("wedge.tif", "--tiles", 5), carved:
    near([50 * tile.mean() for tile in panels(picture)], [1, 11, 21, 31, 41], 0.2)
assert len(panels(view("wedge.tif", "--tiles", 100))) == 41
EOF
}

@test "the 3D view is right-handed, true to scale and smooth from any side" {
    check <<'EOF'
centres = np.array([(6, 6, 6), (42, 6, 6), (6, 34, 6), (6, 6, 32)])
radii = np.array([5, 4, 3, 2])
z, y, x = np.ogrid[0.075:36:0.15, 39.9:0:-0.2, 0.05:48:0.1]
balls = sum(
    (x - a) ** 2 + (y - b) ** 2 < radius**2 - (z - c) ** 2
    for (a, b, c), radius in zip(centres, radii)
)
write_stack("balls.tif", balls > 0, dx=0.1, dy=0.2, dz=0.15, x0=1e6)
for angles in (), (120, 40), (-60, -20):
    picture = view("balls.tif", *(f"--{k}={v}" for k, v in zip(("azimuth", "elevation"), angles)))
    labels, count = ndimage.label(resin(picture))
    assert count == 4
    areas = np.bincount(labels.ravel())[1:]
    order = np.argsort(-areas)
    seen = np.array(ndimage.center_of_mass(labels > 0, labels, order + 1))[:, ::-1] * (1, -1)
    scale = bar_length(picture) / 10
    expected = project(centres, *(angles or (30, 25)))
    near((seen - seen[0]) / scale, expected - expected[0], 0.2)
    near(np.sqrt(areas[order] / np.pi) / scale, radii, 0.1)
    inner = ndimage.binary_erosion(labels == order[0] + 1, iterations=10)
    assert np.abs(ndimage.laplace(picture[..., 0])[inner]).mean() < 2
EOF
}

@test "a plate or wall of one voxel shows whole in 3D" {
    check <<'EOF'
for shape, thin, angles in [
    ((1500, 40, 40), np.s_[701], (0, 90)),
    ((40, 1500, 40), np.s_[:, 701], (0, 0)),
    ((40, 40, 1500), np.s_[:, :, 701], (90, 0)),
]:
    wall = np.zeros(shape, bool)
    wall[thin] = True
    write_stack("wall.tif", wall, dz=30 / shape[0], dy=30 / shape[1], dx=30 / shape[2])
    picture = view("wall.tif", "--size", 400, "--azimuth", angles[0], "--elevation", angles[1])
    near(resin(picture).sum() / (bar_length(picture) / 5) ** 2, 900, 40)
EOF
}

@test "a curved wall thinner than a cell shows neither holes nor steps" {
    check <<'EOF'
z, y, x = np.ogrid[-1:1:400j, -1:1:400j, -1:1:400j]
across = x**2 + y**2
write_stack("shell.tif", (across < 1 - z**2) & (across > 0.984 - z**2))
picture = view("shell.tif", "--size", 256)
solid = resin(picture)
assert solid.sum() > 20000 and (ndimage.binary_fill_holes(solid) == solid).all()
inner = ndimage.binary_erosion(solid, iterations=10)
assert np.abs(ndimage.laplace(picture[..., 0])[inner]).mean() < 6
EOF
}

@test "a field is coloured by sign, shows NaN, and is solid above 0" {
    check <<'EOF'
field = np.tile(np.repeat([-4, 0, 1, np.nan, np.inf, -np.inf, 0.5, -2], 5), (6, 10, 1))
write_stack("signed.tif", field, unit="micron")
write_stack("positive.tif", np.abs(field))
write_stack("solid.tif", field > 0, unit="micron")

def colours(name):
    row = view(name, "--page", 1)[384]
    return row[((np.arange(8) + 0.5) * len(row) / 8).astype(int)]

low, zero, high, nan, above, below, half_high, half_low = colours("signed.tif")
assert low[2] > 2 * low[0] and high[0] > 2 * high[2] and zero.min() > 240
assert nan[1] > 1.5 * max(nan[0], nan[2]) and (above == high).all() and (below == low).all()
assert low.sum() < half_low.sum() < zero.sum() and high.sum() < half_high.sum() < zero.sum()
assert (np.diff(colours("positive.tif")[[1, 6, 2, 7, 0]].sum(axis=1)) > 0).all()
assert (view("signed.tif") == view("signed.tif", "--sections")).all()
solid = resin(view("solid.tif"))
assert solid.sum() > 10000 and (resin(view("signed.tif", "--3d")) == solid).all()
EOF
}

@test "a sinogram is a plain image with its first angle on top" {
    check <<'EOF'
values = np.zeros((3, 20, 40))
values[1, :5, :10] = 7
write_stack("sinogram.tif", values, dx=0.1, dy=3, kind="sinogram")
image = panels(view("sinogram.tif"))[0]
near(centre(image, image.shape[1] / 40), (5, 17.5), 0.1)
EOF
    refuses 1 'sinogram.tif: a sinogram has no' stackview sinogram.tif --3d -o out.png
}

@test "degenerate stacks draw in every view at the smallest size" {
    check <<'EOF'
write_stack("voxel.tif", np.ones((1, 1, 1), bool))
write_stack("needle.tif", np.ones((300, 1, 1), bool), dx=1e-4)
write_stack("strip.tif", np.ones((2, 1, 5000), bool), dz=1e-3)
write_stack("constant.tif", np.ones((2, 3, 3)))
for name in "voxel", "needle", "strip", "constant":
    for style in "--3d", "--page=1", "--sheet", "--sections":
        assert bar_length(view(f"{name}.tif", style, "--size", 256)) > 20, (name, style)
write_stack("nan.tif", np.full((2, 3, 3), np.nan))
assert (view("nan.tif") == (0, 140, 70)).all(axis=2).mean() > 0.2
EOF
    run stackview nan.tif --3d -o out.png
    [[ $status == 0 && $output == *"nothing is solid"* ]]
}

@test "a pipe gives the picture that a file does, and a cut one gives none" {
    make_block
    stackcat block.tif -o ours.tif
    local cut=$(($(wc -c <ours.tif) - 10))
    for style in --3d --page=1 --sheet --sections; do
        stackview ours.tif "$style" -o file.png
        stackcat block.tif | stackview "$style" | cmp - file.png
        refuses 1 'standard input' sh -c "head -c $cut ours.tif | stackview $style -o cut.png"
    done
}

@test "what the stack does not have is refused" {
    make_block
    refuses 1 'block.tif: there is no page 21; the last is 20' stackview block.tif --page 21 -o a.png
    refuses 1 'z = 1 is outside .* from 2 to 12 mm' stackview block.tif --z 1 -o a.png
    refuses 1 'x = 36 is outside .* from -5 to 35 mm' stackview block.tif --at 36,, -o a.png
    refuses 1 'missing.tif' stackview missing.tif -o a.png
    refuses 2 'only one view' stackview block.tif --sheet --azimuth 10 -o a.png
    refuses 2 'three lengths' stackview block.tif --at 1,2 -o a.png
    refuses 2 'from 256 to 4096' stackview block.tif --size 100 -o a.png
}

@test "marks are drawn where they lie in pages, sheets and sections" {
    make_block
    check <<'EOF'
marks = np.zeros((20, 80, 400), bool)
marks[12:16, 50:70, 100:140] = True
write_stack("marks.tif", marks, dx=0.1, dy=0.25, dz=0.5, x0=-5, y0=30, z0=2)
def marked(*arguments):
    return (view("block.tif", "--marks", "marks.tif", *arguments) == MARK).all(axis=2)
plain = view("block.tif", "--page", 13)
(frame,) = [region for region in regions(is_grey(plain)) if plain[region].min() == 0]
page = marked("--page", 13)[frame]
scale = page.shape[1] / 40
near(centre(page, scale), (12, 5), 0.05)
near(page.sum() / scale**2, 20, 0.8)
assert not marked("--page", 12).any() and not marked("--page", 17).any()
assert len(regions(marked("--tiles", 20))) == 4
assert len(regions(marked("--at", "7,15,9"))) == 3
assert len(regions(marked("--at", "7,25,4"))) == 1
EOF
}

@test "a hidden mark shows through in 3D, and one voxel gets a ring in every view" {
    check <<'EOF'
block = np.ones((60, 600, 600), bool)
write_stack("block.tif", block, dz=10)
marks = np.zeros_like(block)
marks[20:40, 200:400, 200:400] = True
write_stack("inner.tif", marks, dz=10)
marks[:] = False
marks[30, 150, 450] = True
write_stack("speck.tif", marks, dz=10)
front = ("--azimuth", 0, "--elevation", 0)
plain = view("block.tif", *front)
rows, columns = max(regions(resin(plain)), key=lambda region: plain[region].size)
scale = (columns.stop - columns.start) / 600
def changed(name):
    return (view("block.tif", *front, "--marks", name) != plain).any(axis=2)[rows, columns]
near(centre(changed("inner.tif"), scale), (300, 300), 3)
near(changed("inner.tif").sum() / scale**2, 200 * 200, 2000)
near(centre(changed("speck.tif"), scale), (450.5, 305), 3)
for style in ["--3d"], ["--page", 31], ["--at", "450.5,449.5,305"]:
    picture = view("block.tif", *style, "--marks", "speck.tif")
    assert (np.abs(picture - MARK).max(axis=2) < 60).sum() > 40, style
EOF
}

@test "marks that cannot belong to the stack are refused" {
    make_block
    check <<'EOF'
write_stack("other.tif", np.ones((2, 4, 4), bool), dx=0.3)
write_stack("field.tif", np.ones((2, 4, 4)))
EOF
    refuses 1 "other.tif: .*line up" stackview block.tif --marks other.tif -o out.png
    refuses 1 "field.tif: .*mask" stackview block.tif --marks field.tif -o out.png
    refuses 2 "standard input" stackview --marks - -o out.png <block.tif
}

@test "each tool of a carved stack has its colour, and paths lie where they are" {
    py -c "from carving import *; Carved(ledged_tower(0.75)[0], 0.75, TWO)"
    hatch out.tif --contours 1 --fill none -o paths.tif
    check <<'EOF'
def largest(picture, colour):
    mask = (picture == colour).all(axis=2)
    return max(regions(mask), key=lambda region: mask[region].sum())

plan = view("out.tif", "--z", 0.6, "--size", 800)
tower, ledge = largest(plan, FIRST_TOOL), largest(plan, SECOND_TOOL)
scale = (tower[1].stop - tower[1].start) / 4
near((ledge[1].stop - tower[1].start) / scale, 6, 0.05)
near((ledge[0].stop - ledge[0].start) / scale, 2, 0.05)

# Across the tower's left side, the contour is half a coarse voxel inside.
row = view("paths.tif", "--z", 0.6, "--size", 800)[tower[0].stop - int(scale)]
near(row[tower[1].start + 3 :][: int(scale), 0].argmin() + 3, 0.35 * scale, 2)

solid = view("out.tif")[200:]
assert (solid[..., 0] > solid[..., 2] + 80).any() and (solid[..., 2] > solid[..., 0] + 80).any()
EOF
}
