"""What a hybrid page cures, worked out from its mask and paths with none of our own code."""

import numpy as np
from meshes import circle, quads, write_stl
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


BALL, BORE = 15, 8  # the radii of the paper's ring, in mm; it does not give the bore's


def write_ring(path, low=-5, high=5, steps=40):
    """The slice of a ball between two heights, with a bore."""
    heights = np.linspace(low, high, steps + 1)
    outside = [circle(np.sqrt(BALL**2 - z**2), z, 1440) for z in heights]
    rings = np.array([*outside, circle(BORE, high, 1440), circle(BORE, low, 1440), outside[0]])
    ahead = np.roll(rings, -1, axis=1)
    walls = np.stack([rings[:-1], ahead[:-1], ahead[1:], rings[1:]], axis=2).reshape(-1, 4, 3)
    write_stl(path, quads(walls))


def ring_errors(path):
    """The RMS and the worst error of both edges in microns, and the number of holes in the wall."""
    errors, holes = [], 0
    angles = np.linspace(0, 2 * np.pi, 3001)[1:, None]
    across = np.arange(-199.5, 200) / 1000
    for page in read_pages(path):
        x0, y0, dx, dy = grid_of(page)
        padding = int(0.3 / min(dx, dy))
        cured = np.pad(page.array, padding)
        for radius in BORE, np.sqrt(BALL**2 - page.z**2):
            rows = (y0 - (radius + across) * np.sin(angles)) / dy + padding
            columns = ((radius + across) * np.cos(angles) - x0) / dx + padding
            errors.append(cured[rows.astype(int), columns.astype(int)].sum(axis=1) - 200)
        holes += ndimage.label(~cured)[1] - 2
    return np.sqrt(np.mean(np.square(errors))), np.abs(errors).max(), holes
