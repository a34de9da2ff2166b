"""Slices meshes whose solids are known, and compares every voxel. Usage: solids.py CASE"""

import subprocess
import sys
from itertools import pairwise

import numpy as np
from meshes import (
    box,
    inside_out,
    join,
    octahedron,
    quads,
    subdivided,
    write_ascii_stl,
    write_stl,
)
from scipy.spatial.transform import Rotation
from stacks import read_stack

A = (0, 0, 0), (4, 3, 2)
OVERLAPPING = (2, 1, 1), (6, 5, 3)
ABUTTING = (4, 0, 0), (6, 3, 2)
ON_EDGE = (4, 3, 0), (6, 5, 2)
APART = (5, 0, 0), (6, 1, 1)
CAVITY = (1, 0.5, 0.5), (3, 2.5, 1.5)
ISLAND = (1.5, 1, 0.75), (2.5, 2, 1.25)
BAR = (0, 0, 0), (12, 0.75, 0.5)
OCTAHEDRON = np.array([2.125, 2.125, 2.125]), 2


def within(*boxes):
    def is_inside(points):
        x, y, z = np.moveaxis(points, -1, 0).copy()
        inside = np.zeros(x.shape, bool)
        for (x0, y0, z0), (x1, y1, z1) in boxes:
            inside |= (x > x0) & (x < x1) & (y > y0) & (y < y1) & (z > z0) & (z < z1)
        return inside

    return is_inside


def in_octahedron(p):
    return np.abs(p - OCTAHEDRON[0]).sum(-1) < OCTAHEDRON[1]


def hollow(p):
    return within(A)(p) & ~within(CAVITY)(p)


def hollow_mesh():
    return join(box(*A), inside_out(box(*CAVITY)))


def without(mesh, *triangles):
    return np.delete(mesh, triangles, axis=0)


def flipping(mesh, *triangles):
    mesh = mesh.copy()
    mesh[list(triangles)] = inside_out(mesh[list(triangles)])
    return mesh


def sound():
    yield box(*A), within(A)
    yield octahedron(*OCTAHEDRON), in_octahedron
    yield subdivided(subdivided(octahedron(*OCTAHEDRON))), in_octahedron
    for other in OVERLAPPING, ABUTTING, ON_EDGE, APART, CAVITY, ((0, 0, 0), (4, 3, 3)):
        yield join(box(*A), box(*other)), within(A, other)
        yield join(box(*A), box(*other, other_diagonals=True)), within(A, other)
    yield hollow_mesh(), hollow
    face = box(*APART)[:1]
    yield join(box(*A), face, inside_out(face)), within(A)
    yield join(hollow_mesh(), box(*ISLAND)), lambda p: hollow(p) | within(ISLAND)(p)
    yield join(hollow_mesh(), box(*CAVITY)), within(A)
    yield join(hollow_mesh(), box(*OVERLAPPING)), lambda p: hollow(p) | within(OVERLAPPING)(p)


def cubes():
    """Separate cubes that touch at faces, edges and corners, around sealed voids."""
    for seed in range(4):
        cells = np.argwhere(np.random.default_rng(seed).random((4, 4, 4)) < 0.7)
        boxes = [(cell, cell + 1) for cell in cells]
        yield join(*(box(*corners) for corners in boxes)), within(*boxes)


def listed():
    """Bodies that follow each other in the file: damaged cubes that touch, and inner walls."""
    for seed in range(4):
        generator = np.random.default_rng(seed)
        boxes = [(cell, cell + 1) for cell in np.argwhere(generator.random((4, 4, 4)) < 0.7)]
        meshes = [box(*corners) for corners in boxes]
        yield (
            join(*(inside_out(m) if generator.random() < 0.3 else m for m in meshes)),
            within(*boxes),
        )
        yield without(join(*meshes), *generator.permutation(12 * len(boxes))[:10]), within(*boxes)
        yield flipping(join(*meshes), *generator.permutation(12 * len(boxes))[:30]), within(*boxes)
    body = octahedron(*OCTAHEDRON)
    wall = (body[::2] - OCTAHEDRON[0]) * (1, 1, 0.5) + OCTAHEDRON[0]
    yield join(body, wall), in_octahedron
    yield join(body, inside_out(wall)), in_octahedron


def doubled():
    yield join(box(*A), box(*A)), within(A)
    yield join(box(*A), box(*A), box(*A)), within(A)
    yield join(box(*A), inside_out(box(*A))), within(A)
    yield join(box(*A), inside_out(box(*A, other_diagonals=True))), within(A)
    yield join(octahedron(*OCTAHEDRON), octahedron(*OCTAHEDRON)), in_octahedron
    yield join(hollow_mesh(), hollow_mesh()), hollow
    yield join(hollow_mesh(), box(*A)), hollow
    yield join(box(*A), box(*A)[:1]), within(A)
    yield join(box(*A), without(box(*A), 3)), within(A)

    # Both copies are damaged, or one is only some scraps.
    for mesh, is_inside in (box(*A), within(A)), (hollow_mesh(), hollow):
        fine = subdivided(subdivided(mesh))
        open_copy = without(fine, 150)
        yield join(open_copy, open_copy), is_inside
        yield join(open_copy, without(open_copy, 3, 70, 100)), is_inside
        yield join(flipping(fine, 5, 17, 41), flipping(fine, 5, 17, 41, 149)), is_inside
    open_box = without(box(*A), 3)
    yield join(open_box, inside_out(open_box)), within(A)
    yield join(box(*A), inside_out(box(*A)[[0, 1, 4, 5]])), within(A)
    yield join(hollow_mesh(), box(*A)[:10]), hollow


def mirrored():
    yield inside_out(box(*A)), within(A)
    yield inside_out(octahedron(*OCTAHEDRON)), in_octahedron
    yield inside_out(hollow_mesh()), hollow
    for other in OVERLAPPING, ABUTTING, ON_EDGE, APART:
        yield join(box(*A), inside_out(box(*other))), within(A, other)
        yield join(inside_out(box(*A)), box(*other)), within(A, other)
    large = (3.5, 0, 0), (9, 5, 3)
    yield join(inside_out(hollow_mesh()), box(*large)), lambda p: hollow(p) | within(large)(p)
    yield join(hollow_mesh(), inside_out(box(*ISLAND))), lambda p: hollow(p) | within(ISLAND)(p)

    # Where two cavities overlap, the surface is inside out.
    second = (2, 1, 0.25), (3.5, 2.75, 1)
    yield join(hollow_mesh(), inside_out(box(*second))), lambda p: hollow(p) & ~within(second)(p)


def flipped():
    for triangle in range(0, 12, 2):
        yield flipping(box(*A), triangle), within(A)
    yield flipping(box(*A), 0, 3, 4, 7, 9, 10), within(A)
    yield flipping(octahedron(*OCTAHEDRON), 1, 6), in_octahedron
    yield flipping(hollow_mesh(), 2, 15), hollow
    yield flipping(join(box(*A), box(*OVERLAPPING)), 2, 12), within(A, OVERLAPPING)


def holed():
    for face in range(6):
        yield without(box(*A), 2 * face), within(A)
        yield without(box(*A), 2 * face, 2 * face + 1), within(A)
    for other in range(1, 12):
        yield without(box(*BAR), 4, other), within(BAR)
    yield without(box(*A), 0, 1, 2, 3), within(A)
    yield without(box(*A), 0, 1, 4, 5), within(A)
    for other in range(8):
        yield without(octahedron(*OCTAHEDRON), 0, other), in_octahedron
    yield without(hollow_mesh(), 0, 14, 15), hollow
    yield without(join(box(*A), box(*OVERLAPPING)), 2, 12), within(A, OVERLAPPING)
    for face in range(12):
        yield without(join(box(*A), box(*ABUTTING)), 2 * face, 2 * face + 1), within(A, ABUTTING)
    yield inside_out(flipping(without(box(*A), 3), 8)), within(A)
    fine = subdivided(subdivided(subdivided(subdivided(subdivided(box(*A))))))
    yield fine[~(fine[:, :, 2] == 2).all(1)], within(A)


def square(side, z):
    """A counter-clockwise ring around (2, 2)."""
    return [
        (2 + u * side / 2, 2 + v * side / 2, z) for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    ]


def band(lower, upper):
    return quads((lower[i - 1], lower[i], upper[i], upper[i - 1]) for i in range(4))


def ringed():
    """Holes with two rims, and pairs of holes that only look like one."""
    lower, upper = box((0, 0, 0), (4, 4, 2))[:10], without(box((0, 0, 2.5), (4, 4, 5)), 8, 9)
    yield join(lower, upper), within(((0, 0, 0), (4, 4, 5)))

    def tube(height):
        outer, bore = ((0, 0, 0), (4, 4, height)), ((0.5, 0.5, -1), (3.5, 3.5, 9))
        walls = join(band(square(4, 0), square(4, height)), band(square(3, height), square(3, 0)))
        return walls, lambda p: within(outer)(p) & ~within(bore)(p)

    yield tube(0.5)
    yield tube(4)

    # A tube whose missing end is a ridge. Two caps would leave a skin across the bore.
    def ridged(side, z, slope):
        ring = np.array(square(side, z))
        ring = np.stack([ring, (ring + np.roll(ring, -1, 0)) / 2], 1).reshape(-1, 3)
        ring[:, 2] -= slope * abs(ring[:, 0] - 2)
        return ring

    rings = ridged(3, 4, 0.5), ridged(3, 0, 0), ridged(4, 0, 0), ridged(4, 4, 0.5)
    mesh = quads((a[i - 1], a[i], b[i], b[i - 1]) for a, b in pairwise(rings) for i in range(8))
    yield mesh, lambda p: tube(4)[1](p) & (p[..., 2] < 4 - abs(p[..., 0] - 2) / 2)

    plate = (0, 0, 0), (8, 8, 0.5)
    yield box(*plate)[:8], within(plate)
    fine = subdivided(box(*plate))
    is_level = np.ptp(fine[:, :, 2], axis=1) == 0
    yield fine[~(is_level & (fine[:, :, :2] <= 4).all((1, 2)))], within(plate)
    cavity = (0.25, 0.25, 0.25), (3.75, 2.75, 1.75)
    yield (
        join(box(*A)[:10], inside_out(box(*cavity)[:10])),
        lambda p: within(A)(p) & ~within(cavity)(p),
    )


def cracked():
    yield join(box(*A)[2:], subdivided(box(*A)[:2])), within(A)
    yield join(subdivided(hollow_mesh()[::3]), hollow_mesh()[1::3], hollow_mesh()[2::3]), hollow
    yield hollow_mesh() + np.random.default_rng(1).normal(0, 1e-5, (24, 3, 3)), hollow
    yield hollow_mesh() + np.random.default_rng(2).normal(0, 3e-3, (24, 3, 3)), hollow


def check(mesh, is_inside, turn, shift=0.0, blur=1e-9, write=write_ascii_stl):
    """Returns what was said on standard error."""
    write("part.stl", mesh @ turn.T + shift)
    command = "stl2ldni part.stl --pixel 0.25,0.125 --layer 0.25 --margin 0.25 -o part.tif"
    said = subprocess.run(command.split(), check=True, stderr=subprocess.PIPE, text=True).stderr
    stack = read_stack("part.tif")
    z, y, x = np.meshgrid(stack.z, stack.y, stack.x, indexing="ij")
    points = (np.stack([x, y, z], axis=-1) - shift) @ turn

    # A centre on the surface may go either way. One on a face between two bodies may not.
    nudges = blur * np.array([(1, 0.6, 0.3), (-0.3, 1, -0.6), (0.6, -0.3, -1)])
    verdicts = np.array([is_inside(points + nudge) for nudge in (*nudges, *-nudges)])
    missing = verdicts.all(0) & ~stack.array
    excess = ~verdicts.any(0) & stack.array
    assert verdicts.all(0).sum() > 100
    assert not missing.any() and not excess.any(), f"{missing.sum()} missing, {excess.sum()} excess"
    assert np.ptp((mesh @ turn.T)[..., 2]) - 0.25 * len(stack.z) <= 0.125 + 1e-4
    return said


def main(name):
    generator = np.random.default_rng(7)
    blur = 0.03 if name == "cracked" else 1e-9
    for index, (mesh, is_inside) in enumerate(globals()[name]()):
        print(name, index, flush=True)
        said = check(mesh, is_inside, np.eye(3), blur=blur)
        if name in ("sound", "cubes"):
            assert said == "", said
        elif name != "doubled":
            assert said.count("\n") == 1 and "warning: part.stl" in said, said

        # Now faces go through rows of centres, and the file's order tells nothing.
        shuffled = mesh if name == "listed" else generator.permutation(mesh)
        check(shuffled, is_inside, np.eye(3), (-7.125, 3.0625, -11), blur)
        turn = Rotation.random(random_state=generator).as_matrix()
        check(shuffled, is_inside, turn, (1e6, -2e6, -3e5), max(blur, 1e-7))
        check(mesh, is_inside, turn, blur=max(blur, 1e-5), write=write_stl)


main(sys.argv[1])
