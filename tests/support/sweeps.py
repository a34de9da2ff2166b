"""Test shapes for hatch, and what a disc that is swept along its paths does to them."""

import numpy as np
from paths import distance_to_paths, read_pages
from scipy import ndimage

MIDDLE = np.array([100.2, 99.8])  # of the rings and walls, with pixels of 1


def blobs(seed, size=200, grain=8):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(size, size)), grain)
    return noise > 0


def ring(radius, thickness, size=200):
    y, x = np.indices((size, size)) - size / 2 + 0.3
    return abs(np.hypot(x, y) - radius) < thickness / 2


def wall(degrees, thickness, length=160, size=200):
    y, x = np.indices((size, size)) - size / 2 + 0.3
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return (abs(x * cos - y * sin) < length / 2) & (abs(x * sin + y * cos) < thickness / 2)


def assortment():
    """Blobs, rings, walls and crossings, from far below a width of 10 pixels to far above."""
    pages = [blobs(seed, grain=grain) for seed, grain in enumerate([2, 3, 5, 8, 12, 20])]
    for index, thickness in enumerate([1, 3, 7, 9, 10, 11, 12, 15, 19, 20, 21, 24, 37]):
        pages += [ring(80, thickness), wall(17 * index, thickness)]
        pages += [wall(7 * index, thickness) | wall(7 * index + 70, 8) | ring(50, thickness)]
    return pages + [ring(0, diameter) for diameter in range(8, 60, 3)]


def opened(mask, radius):
    """What discs of this radius cover from inside the mask."""
    centres = ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1] > radius
    return centres if not centres.any() else ndimage.distance_transform_edt(~centres) <= radius


def faults(page):
    """In pixels: how deep in the mask a reachable pixel is missed, and how far the cure strays."""
    dx, dy = float(page.keys["dx"]), float(page.keys["dy"])
    pixel = max(dx, dy)
    radius = page.paths[0].width / 2
    pad = int(radius / min(dx, dy)) + 4
    mask = np.pad(page.array, pad)
    x = page.x[0] + (np.arange(mask.shape[1]) - pad) * dx
    y = page.y[0] - (np.arange(mask.shape[0]) - pad) * dy
    cured = distance_to_paths(page.paths, x, y, radius + pixel) <= radius * (1 + 1e-9)
    depth = ndimage.distance_transform_edt(mask, (dy, dx)) - pixel / 2
    height = ndimage.distance_transform_edt(~mask, (dy, dx)) - pixel / 2
    fits = depth >= radius - pixel / 4
    missed = 0
    if fits.any():
        reachable = ndimage.distance_transform_edt(~fits, (dy, dx)) <= radius
        missed = depth[mask & reachable & ~cured].max(initial=0)
    return missed / pixel, height[cured].max(initial=0) / pixel


def check_sweep(path, stray, skin=1.75):
    checked = 0
    for number, page in enumerate(read_pages(path), 1):
        assert bool(page.paths) == page.array.any(), f"page {number}"
        if page.paths:
            missed, strayed = faults(page)
            assert missed <= skin and strayed <= stray, f"page {number}: {missed}, {strayed}"
            checked += 1
    assert checked > 0


def along(path, step=0.5):
    """Points at most `step` apart on a path."""
    way = np.r_[0, np.cumsum(np.hypot(*np.diff(path.points, axis=0).T))]
    at = np.r_[np.arange(0, way[-1], step), way]
    return np.stack([np.interp(at, way, axis) for axis in path.points.T], 1)
