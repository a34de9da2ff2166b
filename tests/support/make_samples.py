"""Writes the meshes in samples/. Usage: make_samples.py FOLDER"""

import sys

import numpy as np
from meshes import box, circle, join, loft, quads, write_ascii_stl, write_stl


def blade(start_angle):
    rings = []
    for share in np.linspace(0, 1, 21):
        angle = start_angle + 1.3 * share**1.5
        outward = np.array([np.cos(angle), np.sin(angle), 0])
        across = np.array([-np.sin(angle), np.cos(angle), 0]) * 0.5
        z = np.array([0, 0, 1 + 11 * share])
        radii = np.linspace(1.5, 14 - 6 * np.sin(share * np.pi / 2), 5)
        near = [z + r * outward - across for r in radii]
        rings.append(near + [z + r * outward + across for r in radii[::-1]])
    return loft(rings)


def impeller():
    outline = [(15, 0), (15, 1.5), (11, 2), (8, 3), (5.5, 5), (4, 8), (3.4, 11), (3.2, 14), (2, 15)]
    hub = loft([circle(radius, z, 72) for radius, z in outline])
    return join(hub, *(blade(2 * np.pi * i / 7) for i in range(7)))


def chiral():
    """A stepped F, whose faces all lie on a grid of 0.25 mm."""
    return join(
        box((10, 10, 0), (12, 20, 1)),
        box((12, 18, 0), (18, 20, 0.75)),
        box((12, 14, 0), (15, 15.5, 0.5)),
    )


def ledges():
    """In microns: an L-shaped tower with ledges one fine voxel tall, a fin and a round post."""
    post = loft([circle(2.5, 0), circle(2.5, 3), circle(1, 6.75)]) + (11, 9, 0)
    return join(
        box((0, 0, 0), (6, 12, 7.5)),
        box((6, 0, 0), (14, 4, 4.5)),
        box((6, 7, 5.25), (8, 11, 6)),
        box((-2, 1, 3), (0, 5, 3.75)),
        box((9, -2, 3.75), (13, 0, 4.5)),
        box((2, 12, 0), (2.5, 15, 6)),
        post,
    )


def bracket(thickness=12, steps=12):
    """A tapered arm with a hole, lying flat. Its flat ends at xmin and xmax take loads."""
    corners = np.array([(0, 0, 0), (48, 12, 0), (48, 28, 0), (0, 28, 0)], float)
    centre = np.array([38, 20, 0])
    rays = corners - centre
    starts = np.unwrap(np.arctan2(rays[:, 1], rays[:, 0]))
    angles = np.linspace(starts, [*starts[1:], starts[0] + 2 * np.pi], steps + 1).T
    hole = centre + 4 * np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=2)
    up = np.array([0, 0, thickness])
    walls, floor = [], []
    for a, b, arc in zip(corners, np.roll(corners, -1, axis=0), hole.round(6), strict=True):
        walls.append((a, b, b + up, a + up))
        floor.append((a, arc[steps // 2], b))
        for i in range(steps):
            walls.append((arc[i + 1], arc[i], arc[i] + up, arc[i + 1] + up))
            floor.append((a if i < steps // 2 else b, arc[i], arc[i + 1]))
    floor = np.array(floor)
    return join(quads(walls), floor, floor[:, ::-1] + up)


write_stl(f"{sys.argv[1]}/bracket.stl", bracket())
write_stl(f"{sys.argv[1]}/ledges.stl", ledges())
write_stl(f"{sys.argv[1]}/impeller.stl", impeller())
write_ascii_stl(f"{sys.argv[1]}/chiral.stl", chiral())
