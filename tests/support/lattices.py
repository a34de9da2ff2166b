"""The paper's nodal formulas, and measures of a periodic solid on voxels."""

import itertools

import numpy as np
from scipy import ndimage


def nodal(kind, stack, cell):
    z, y, x = np.meshgrid(stack.z, stack.y, stack.x, indexing="ij", sparse=True)
    (cx, cy, cz), (sx, sy, sz) = (
        [wave(2 * np.pi * axis / cell) for axis in (x, y, z)] for wave in (np.cos, np.sin)
    )
    doubled = sum(np.cos(4 * np.pi * axis / cell) for axis in (x, y, z))
    return {
        "P": cx + cy + cz,
        "D": cx * cy * cz - sx * sy * sz,
        "G": sx * cy + sz * cx + sy * cz,
        "IWP": 2 * (cx * cy + cy * cz + cz * cx) - doubled,
    }[kind]


def euler_number(solid):
    """Vertices, less edges, plus faces, less cubes, with opposite sides joined."""
    total = 0
    for count in range(4):
        for axes in itertools.combinations(range(3), count):
            cells = solid
            for axis in axes:
                cells = cells & np.roll(cells, 1, axis)
            total += (-1) ** count * int(cells.sum())
    return total


def area(solid, blur=1.5):
    """Of a periodic cell of side 1: the integral of the blurred solid's gradient."""
    smooth = np.float32(solid)
    slopes = [
        ndimage.gaussian_filter(smooth, blur, order, mode="wrap") for order in np.eye(3, dtype=int)
    ]
    return float(np.sqrt(sum(slope**2 for slope in slopes)).sum()) / len(solid) ** 2


def pieces(solid):
    return ndimage.label(solid)[1]


def depth(solid, spacing):
    return ndimage.distance_transform_edt(np.pad(solid, 1), spacing)[1:-1, 1:-1, 1:-1]
