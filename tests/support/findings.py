"""Runs morph's checks, and works out what they should find with scipy and plain loops."""

import json
import subprocess

import numpy as np
from scipy import ndimage
from stacks import read_stack


def morph(*arguments):
    command = ["morph", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def find(*arguments):
    """The report and the marks."""
    report = json.loads(morph(*arguments, "--json", "--marks", "marks.tif"))
    return report, read_stack("marks.tif").array


def fix(*arguments):
    morph(*arguments, "--fix", "-o", "fixed.tif")
    return read_stack("fixed.tif").array


def random_solid(seed):
    """From sparse noise to smooth blobs, on a grid of any shape."""
    random = np.random.default_rng(seed)
    noise = ndimage.gaussian_filter(random.random(random.integers(1, 18, 3)), seed % 3 / 2)
    return noise <= np.quantile(noise, random.uniform(0.3, 0.85))


def held(solid, seeds):
    return ndimage.binary_propagation(solid & seeds, mask=solid)


def islands(solid, cascades=False):
    left = solid.copy()
    for page in range(1, len(solid)):
        left[page] = held(solid[page], (left if cascades else solid)[page - 1])
    return solid & ~left


def loose(solid):
    plate = np.zeros_like(solid)
    plate[0] = True
    return solid & ~held(solid, plate)


def cavities(solid):
    return ndimage.binary_fill_holes(solid) & ~solid


def trapped(solid):
    """The void that is shut in once a lid is put on these layers, with the plate under them."""
    return cavities(np.pad(solid, ((1, 1), (0, 0), (0, 0)), constant_values=True))[1:-1]


def cups(solid):
    found = np.zeros_like(solid)
    for end in range(1, len(solid) + 1):
        found[:end] |= trapped(solid[:end])
    return found


def without_cups(solid):
    while (found := cups(solid)).any():
        solid = solid | found
    return solid


def at_least(mask, voxels):
    labels = ndimage.label(mask)[0]
    return mask & (np.bincount(labels.ravel()) >= voxels)[labels]


def compare(findings, mask, stack, pitch):
    """Each component of the mask is reported once, in order, with all its measures right."""
    labels, count = ndimage.label(mask)
    assert len(findings) == count, (len(findings), count)
    axes = (stack.x, stack.y, stack.z)
    for label, finding in enumerate(findings, 1):
        indices = np.nonzero(labels == label)[::-1]
        points = np.transpose([axis[index] for axis, index in zip(axes, indices, strict=True)])
        low, high = points.min(0) - np.divide(pitch, 2), points.max(0) + np.divide(pitch, 2)
        assert finding["voxels"] == len(points)
        assert finding["pages"] == [indices[2].min() + 1, indices[2].max() + 1]
        assert np.abs(points - finding["position"]).sum(1).min() < 1e-9
        assert np.allclose(finding["centroid"], points.mean(0))
        assert np.allclose(finding["box"], [*low, *high])
        assert np.allclose(finding["size"], high - low)
        assert np.isclose(finding["volume"], len(points) * np.prod(pitch))


def turned_box(shape, pitch, sides, random, is_aligned=False):
    """A box at a random angle and offset. With two sides, each page has another rectangle."""
    if len(shape) > len(sides):
        pages = [turned_box(shape[1:], pitch, sides, random, k < 8) for k in range(shape[0])]
        return np.array(pages)
    turn = np.linalg.qr(random.normal(size=(len(shape),) * 2))[0]
    centres = np.moveaxis(np.indices(shape), 0, -1) - np.divide(shape, 2)
    points = (centres + random.random(len(shape))) * pitch
    return (np.abs(points if is_aligned else points @ turn) < np.divide(sides, 2)).all(-1)
