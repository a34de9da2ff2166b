"""Parts for beamcarve, and checks of its pages that share no code with it."""

import numpy as np
import tifffile
from meshes import box, circle, join, loft
from paths import distance_to_paths, read_pages
from scipy import ndimage


def pyramid(side=6.0, height=3.0):
    """The paper's: a base of 36 mm^2, and 3 mm high."""
    corners = side / 2 * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    sides = [[corners[i], corners[(i + 1) % 4], [0, 0, height]] for i in range(4)]
    return np.array([*sides, corners[[0, 2, 1]], corners[[0, 3, 2]]])


def pillars(count, diameter, pitch=0.2, height=0.1):
    pillar = loft([circle(diameter / 2, 0), circle(diameter / 2, height)])
    places = [(i * pitch, j * pitch, 0) for i in range(count) for j in range(count)]
    return join(*(pillar + place for place in places))


def woodpile(count, length, width=0.03, pitch=0.2, storeys=2, height=0.1):
    rods = []
    for storey in range(storeys):
        for i in range(count):
            low = [0, i * pitch, storey * height]
            high = [length, i * pitch + width, (storey + 1) * height]
            axes = [1, 0, 2] if storey % 2 else [0, 1, 2]
            rods.append(box(np.take(low, axes), np.take(high, axes)))
    return join(*rods)


def layers_of(page, part):
    """Which of the part's layers a carved page cures."""
    return np.abs(part.z - page.z) < float(page.keys["dz"]) / 2


def together(path, part, chosen=lambda page: True):
    solid = np.zeros_like(part.array)
    for page in filter(chosen, read_pages(path)):
        solid[layers_of(page, part)] |= page.array
    return solid


def thick_volume(path):
    """Of the pages that are thicker than the finest layer."""
    volume = 0
    with tifffile.TiffFile(path) as file:
        for page in file.pages:
            keys = dict(line.split("=", 1) for line in page.description.splitlines())
            if keys["dz"] != keys["finest"].split("x")[1]:
                voxel = np.prod([float(keys[key]) for key in ("dx", "dy", "dz")])
                volume += np.count_nonzero(page.asarray()) * voxel
    return volume


def depth(mask):
    """In pixels, to the nearest void centre; beyond the page is void."""
    return ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1]


def grown(mask, radius):
    return ndimage.distance_transform_edt(~mask) <= radius + 1e-6 if mask.any() else mask


def opened(mask, diameter):
    """What a beam so many pixels wide can cure of the mask."""
    radius = (diameter - 1) / 2
    return grown(depth(mask) > radius + 1e-6, radius)


def swept(page):
    """What the page's paths cure, with every spot of its aperture."""
    pattern, pitch = page.keys.get("aperture", "1x1@0").split("@")
    columns, rows = map(int, pattern.split("x"))
    radius = float(page.keys["width"]) / 2
    cured = np.zeros_like(page.array)
    for spot in np.ndindex(columns, rows):
        dx, dy = (np.array(spot) - [(columns - 1) / 2, (rows - 1) / 2]) * float(pitch)
        cured |= distance_to_paths(page.paths, page.x - dx, page.y - dy, radius) <= radius
    return cured


def assert_printed(pages, part, slack=1.5):
    """Hatched pages leave no gap and no excess, beyond `slack` pixels from the outline."""
    cured = np.zeros_like(part.array)
    for page in pages:
        cured[layers_of(page, part)] |= swept(page)
    for index, (layer, section) in enumerate(zip(cured, part.array, strict=True)):
        gaps = (depth(section) > slack) & ~layer
        excess = layer & ~grown(section, slack)
        assert not gaps.any(), (index, np.argwhere(gaps))
        assert not excess.any(), (index, np.argwhere(excess))
