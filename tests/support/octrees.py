"""The paper's octree from the largest block down, voxel by voxel, and a reader of octcarve's."""

import numpy as np
from paths import read_pages
from scipy import ndimage


def naive_levels(part, count, depths=None, stress=None, limits=None, finest=1):
    """Each voxel's level, or -1 for void. The lists start with level 1."""
    spacing = [float(part.keys[0][key]) for key in ("dz", "dy", "dx")]
    depth = ndimage.distance_transform_edt(np.pad(part.array, 1), spacing)[1:-1, 1:-1, 1:-1]
    levels = np.where(part.array, 0, -1)
    for level in range(count - 1, 0, -1):
        passes = (levels == 0) & (depth > (depths[level - 1] if depths else 0) * (1 + 1e-9))
        if stress is not None:
            passes &= np.abs(stress) <= limits[level - 1]
        size = np.array([1, finest, finest]) << level
        start = np.array([0, part.array.shape[1] % size[1], 0])  # the last row has the lowest y
        for corner in np.ndindex(*(part.array.shape // size)):
            block = tuple(map(slice, start + corner * size, start + corner * size + size))
            if passes[block].all():
                levels[block] = level
    return levels


def carved_levels(path, part):
    """The same from the pages, which may not overlap."""
    levels = np.full(part.array.shape, -1, np.int8)
    for page in read_pages(path):
        level = int(page.keys["tool"].removeprefix("level"))
        layers = np.flatnonzero(np.abs(part.z - page.z) < float(page.keys["dz"]) / 2)
        assert len(layers) == 1 << level and page.array.any()
        for layer in layers:
            assert (levels[layer][page.array] == -1).all()
            levels[layer][page.array] = level
    return levels


def blob(seed, shape=(37, 50, 61), size=8):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), size)
    return noise > np.quantile(noise, 0.1)
