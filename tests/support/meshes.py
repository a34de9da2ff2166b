"""Meshes as arrays of shape (triangles, 3 corners, 3 axes), and files of them."""

import struct

import numpy as np

BOX_QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def quads(corners):
    return np.array([t for a, b, c, d in corners for t in ((a, b, c), (a, c, d))], float)


def box(low, high, other_diagonals=False):
    """Triangles 2k and 2k + 1 are the faces -x, +x, -y, +y, -z, +z."""
    xs, ys, zs = zip(low, high, strict=True)
    points = [(x, y, z) for x in xs for y in ys for z in zs]
    return quads(np.roll([points[i] for i in quad], other_diagonals, 0) for quad in BOX_QUADS)


def octahedron(centre, radius):
    triangles = []
    for signs in np.ndindex(2, 2, 2):
        corners = np.diag(1 - 2.0 * np.array(signs))
        triangles.append(corners[::-1] if sum(signs) % 2 else corners)
    return np.array(triangles) * radius + centre


def loft(rings):
    """A closed solid through counter-clockwise, star-shaped rings, from the bottom up."""
    rings = np.array(rings, float)
    ahead = np.roll(rings, -1, axis=1)
    walls = np.stack([rings[:-1], ahead[:-1], ahead[1:], rings[1:]], axis=2).reshape(-1, 4, 3)
    bottom = [(rings[0].mean(0), b, a) for a, b in zip(rings[0], ahead[0], strict=True)]
    top = [(rings[-1].mean(0), a, b) for a, b in zip(rings[-1], ahead[-1], strict=True)]
    return np.concatenate([quads(walls), bottom, top])


def circle(radius, z, sides=48):
    angles = np.arange(sides) * 2 * np.pi / sides
    return np.stack([radius * np.cos(angles), radius * np.sin(angles), np.full(sides, z)], axis=1)


def inside_out(mesh):
    return mesh[:, ::-1]


def join(*meshes):
    return np.concatenate(meshes)


def subdivided(mesh):
    a, b, c = mesh.transpose(1, 0, 2)
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    parts = [(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)]
    return join(*(np.stack(part, axis=1) for part in parts))


def write_stl(path, mesh, count=None):
    records = np.zeros(len(mesh), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")])
    records["corners"] = mesh
    with open(path, "wb") as file:
        file.write(bytes(80) + struct.pack("<I", len(mesh) if count is None else count))
        file.write(records.tobytes())


def write_ascii_stl(path, mesh):
    """With every digit of double precision."""
    with open(path, "w") as file:
        file.write("solid part\n")
        for triangle in mesh:
            file.write("facet normal 0 0 0\n outer loop\n")
            for corner in triangle:
                file.write("  vertex {:.17g} {:.17g} {:.17g}\n".format(*corner))
            file.write(" endloop\nendfacet\n")
        file.write("endsolid part\n")
