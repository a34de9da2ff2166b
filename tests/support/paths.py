"""Reads and writes pages with paths, and sweeps a tool along them, with none of our own code."""

from typing import NamedTuple

import numpy as np
import tifffile

PATHS_TAG = 65101
ROLES = "contour", "fill", "texture"


class Path(NamedTuple):
    tool: str
    role: str
    width: float
    points: np.ndarray  # [point, (x, y)]

    @property
    def length(self):
        return np.hypot(*np.diff(self.points, axis=0).T).sum()


class Page(NamedTuple):
    array: np.ndarray  # [row, column]
    keys: dict  # of strings
    x: np.ndarray  # the centre of each column
    y: np.ndarray  # of each row, falling
    z: float
    paths: list


def _decode(numbers, tools):
    paths, at = [], 0
    while at < len(numbers):
        tool, role, width, count = numbers[at : at + 4]
        end = at + 4 + 2 * int(count)
        points = np.reshape(numbers[at + 4 : end], (-1, 2))
        paths.append(Path(tools[int(tool)], ROLES[int(role)], width, points))
        at = end
    return paths


def read_pages(path):
    """Yields each page with its paths. The pages need not share a grid."""
    with tifffile.TiffFile(path) as file:
        for page in file.pages:
            keys = dict(line.split("=", 1) for line in page.description.splitlines())
            x0, y0, dx, dy, z = (float(keys[key]) for key in ("x0", "y0", "dx", "dy", "z"))
            array = page.asarray().reshape(page.shape)
            x = x0 + (np.arange(array.shape[1]) + 0.5) * dx
            y = y0 - (np.arange(array.shape[0]) + 0.5) * dy
            numbers = np.array(page.tags.valueof(PATHS_TAG, ()), float)
            yield Page(array, keys, x, y, z, _decode(numbers, keys.get("pathtools", "").split()))


def write_paths(path, pages, bounds, unit="micron", dz=1.0):
    """Writes a stack whose rasters are one solid pixel over the whole of `bounds`.

    Each page is (z, paths) or (z, paths, further keys). Each path is (tool, role, width, points).
    """
    left, front, _, right, back, _ = bounds
    with tifffile.TiffWriter(path) as writer:
        for index, (z, paths, *further) in enumerate(pages):
            keys = dict(lithopipe=1, kind="mask", unit=unit, x0=left, y0=back, z=z, dz=dz)
            keys |= dict(dx=right - left, dy=back - front)
            if index == 0:
                keys |= dict(bounds=" ".join(map(str, bounds)), maxpages=len(pages))
            tools = list(dict.fromkeys(tool for tool, *_ in paths))
            if tools:
                keys["pathtools"] = " ".join(tools)
            keys |= further[0] if further else {}
            numbers = []
            for tool, role, width, points in paths:
                numbers += [tools.index(tool), ROLES.index(role), width, len(points)]
                numbers += np.ravel(points).tolist()
            writer.write(
                np.ones((1, 1), bool),
                photometric="minisblack",
                description="".join(f"{key}={value}\n" for key, value in keys.items()),
                metadata=None,
                extratags=[(PATHS_TAG, "d", len(numbers), numbers, False)] if numbers else [],
            )


def distance_to_paths(paths, x, y, reach):
    """For each pixel centre, the distance to the nearest path; exact up to `reach`."""
    nearest = np.full((len(y), len(x)), np.inf)
    for path in paths:
        points = np.asarray(path.points)
        for a, b in zip(points, points[1:] if len(points) > 1 else points, strict=False):
            low, high = np.minimum(a, b) - reach, np.maximum(a, b) + reach
            columns = slice(*np.searchsorted(x, [low[0], high[0]]))
            rows = slice(*np.searchsorted(-y, [-high[1], -low[1]]))
            u, v, step = x[None, columns] - a[0], y[rows, None] - a[1], b - a
            share = np.clip((u * step[0] + v * step[1]) / max(step @ step, 1e-300), 0, 1)
            distance = np.hypot(u - share * step[0], v - share * step[1])
            np.minimum(nearest[rows, columns], distance, out=nearest[rows, columns])
    return nearest
