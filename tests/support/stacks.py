"""Writes and reads stacks with tifffile alone, so that tests do not lean on our own code."""

from typing import NamedTuple

import numpy as np
import tifffile

SAMPLES_TAG = 65100


class Stack(NamedTuple):
    array: np.ndarray  # [page, row, column]
    keys: list  # a dict of strings for each page
    x: np.ndarray  # the centre of each column
    y: np.ndarray  # of each row, falling
    z: np.ndarray  # of each page


def _spell(value):
    if isinstance(value, str):
        return value
    return " ".join(f"{number:.15g}" for number in np.atleast_1d(value))


def write_stack(
    path,
    array,
    dx=1.0,
    dy=None,
    dz=1.0,
    x0=0.0,
    y0=None,
    z0=0.0,
    unit="mm",
    kind=None,
    samples=None,
    tiff=None,
    **extra,
):
    """Writes array[page, row, column]: bool as a mask, uint8 as grey and floats as a field.

    dy defaults to dx. y0 is the top edge, by default such that the bottom edge is y = 0.
    z0 is the bottom of the first layer. samples has rows of seven numbers for each page.
    tiff holds options for tifffile, such as compression, rowsperstrip, byteorder or bigtiff.
    Further keywords become keys of every page, apart from those that belong to the first.
    bounds and maxpages default to the grid's; None leaves a key out.
    """
    array = np.asarray(array)
    if array.dtype.kind == "f":
        array = array.astype(np.float32)
    pages, height, width = array.shape
    dy = dx if dy is None else dy
    y0 = height * dy if y0 is None else y0
    kind = kind or {"bool": "mask", "uint8": "grey", "float32": "field"}[array.dtype.name]

    first = {
        "bounds": (x0, y0 - height * dy, z0, x0 + width * dx, y0, z0 + pages * dz),
        "maxpages": pages,
    }
    for key in list(extra):
        if key in ("bounds", "maxpages", "slab", "own") or key.startswith("command"):
            first[key] = extra.pop(key)

    options = dict(tiff or {})
    layout = {key: options.pop(key) for key in ("byteorder", "bigtiff") if key in options}
    with tifffile.TiffWriter(path, **layout) as writer:
        for index, page in enumerate(array):
            keys = dict(ImageJ="1.11a", unit=unit, spacing=dz, lithopipe=1, kind=kind)
            keys |= dict(x0=x0, y0=y0, dx=dx, dy=dy, z=z0 + (index + 0.5) * dz, dz=dz)
            keys |= extra | (first if index == 0 else {})
            lines = [f"{key}={_spell(value)}\n" for key, value in keys.items() if value is not None]
            numbers = [] if samples is None else np.ravel(samples[index]).tolist()
            writer.write(
                page,
                photometric="minisblack",
                description="".join(lines).encode(),
                metadata=None,
                extratags=[(SAMPLES_TAG, "f", len(numbers), numbers, False)] if numbers else [],
                **options,
            )


def read_stack(path):
    """Reads a stack whose pages share one grid."""
    with tifffile.TiffFile(path) as file:
        array = np.stack([page.asarray().reshape(page.shape) for page in file.pages])
        keys = [
            dict(line.split("=", 1) for line in page.description.splitlines())
            for page in file.pages
        ]
    x0, y0, dx, dy = (float(keys[0][key]) for key in ("x0", "y0", "dx", "dy"))
    x = x0 + (np.arange(array.shape[2]) + 0.5) * dx
    y = y0 - (np.arange(array.shape[1]) + 0.5) * dy
    return Stack(array, keys, x, y, np.array([float(page["z"]) for page in keys]))


def read_samples(path):
    """For each page, its surface samples as rows of axis, column, row, depth and normal."""
    with tifffile.TiffFile(path) as file:
        return [
            np.reshape(page.tags.valueof(SAMPLES_TAG, ()), (-1, 7)).astype(np.float32)
            for page in file.pages
        ]
