"""What a hybrid page cures, worked out from its mask and paths with none of our own code."""

import numpy as np
from paths import distance_to_paths, read_pages
from scipy import ndimage


def grid_of(page):
    return (float(page.keys[key]) for key in ("x0", "y0", "dx", "dy"))


def sample(page, x, y):
    """The page's pixels at these places; void beyond it."""
    x0, y0, dx, dy = grid_of(page)
    padded = np.pad(page.array, 1)
    rows = np.clip(np.floor((y0 - y) / dy).astype(int) + 1, 0, len(padded) - 1)
    columns = np.clip(np.floor((x - x0) / dx).astype(int) + 1, 0, padded.shape[1] - 1)
    return padded[np.ix_(rows, columns)]


def check_page(design, page, fineness, overlap, skin):
    """On a grid finer than the design's: no lit spot outside, and no dark one deep inside."""
    x0, y0, dx, dy = grid_of(design)
    height, width = design.array.shape
    x = x0 + (np.arange(-4 * fineness, (width + 4) * fineness) + 0.5) * dx / fineness
    y = y0 - (np.arange(-4 * fineness, (height + 4) * fineness) + 0.5) * dy / fineness
    solid, lit = sample(design, x, y), sample(page, x, y)
    pitch = dy / fineness, dx / fineness
    depth = ndimage.distance_transform_edt(solid, pitch)
    assert depth[lit].min(initial=np.inf) >= min(dx, dy), "a lit pixel is on the outline"

    radius = page.paths[0].width / 2
    scanned = distance_to_paths(page.paths, x, y, radius) <= radius
    needed = ndimage.distance_transform_edt(lit, pitch) <= overlap
    fits = depth >= radius + max(dx, dy) / 2
    if fits.any():
        reachable = ndimage.distance_transform_edt(~fits, pitch) <= radius
        missed = depth[needed & reachable & ~scanned].max(initial=0)
        assert missed <= skin * max(dx, dy), f"a gap {missed} deep"
    return lit.sum(), solid.sum()


def check_hybrid(design_path, path, fineness=2, overlap=0, skin=1.75):
    """Checks each page, and returns the share of the solid that is lit."""
    areas = []
    for design, page in zip(read_pages(design_path), read_pages(path), strict=True):
        assert page.keys["fill"] == "mask" and page.array.dtype == bool
        try:
            areas.append(check_page(design, page, fineness, overlap, skin))
        except AssertionError as error:
            raise AssertionError(f"{path}, page {len(areas) + 1}: {error}") from None
    lit, solid = np.sum(areas, axis=0)
    return lit / solid
