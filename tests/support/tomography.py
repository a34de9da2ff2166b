"""Naive projections, and the scores of a dose, straight from their definitions."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates
from stacks import read_stack


class Score(NamedTuple):
    error_rate: float
    window: float
    lowest_part: float
    highest_void: float


def geometry(sinogram):
    """The angles in radians, each column's u, and the axis."""
    keys = sinogram.keys[0]
    _, angles, columns = sinogram.array.shape
    t = np.radians(float(keys["angle0"]) + np.arange(angles) * float(keys["dangle"]))
    u = float(keys["u0"]) + (np.arange(columns) + 0.5) * float(keys["du"])
    return t, u, (float(keys["cx"]), float(keys["cy"]))


def march_rays(stack, page, sinogram):
    """Follows each ray, and interpolates where it crosses each row or column."""
    angles, u, (cx, cy) = geometry(sinogram)
    dx, dy = float(stack.keys[0]["dx"]), float(stack.keys[0]["dy"])
    image = stack.array[page] / (255 if stack.array.dtype == np.uint8 else 1)
    rows = []
    for t in angles:
        if dx * abs(np.cos(t)) >= dy * abs(np.sin(t)):
            x = cx + (u[:, None] - (stack.y - cy) * np.sin(t)) / np.cos(t)
            at = np.broadcast_arrays(np.arange(len(stack.y)), (x - stack.x[0]) / dx)
            step = dy / abs(np.cos(t))
        else:
            y = cy + (u[:, None] - (stack.x - cx) * np.cos(t)) / np.sin(t)
            at = np.broadcast_arrays((stack.y[0] - y) / dy, np.arange(len(stack.x)))
            step = dx / abs(np.sin(t))
        rows.append(map_coordinates(image, at, order=1, mode="grid-constant").sum(axis=1) * step)
    return np.array(rows)


def mean_of_rays(sinogram, page, x, y):
    """The dose of ideal optics at the centres of these columns and rows."""
    angles, u, (cx, cy) = geometry(sinogram)
    u = np.concatenate([[2 * u[0] - u[1]], u, [2 * u[-1] - u[-2]]])
    total = np.zeros((len(y), len(x)))
    for t, row in zip(angles, sinogram.array[page], strict=True):
        total += np.interp((x - cx) * np.cos(t) + (y[:, None] - cy) * np.sin(t), u, np.pad(row, 1))
    return total / len(angles)


def in_vial(stack, diameter):
    cx, cy = stack.x.mean(), stack.y.mean()
    if "bounds" in stack.keys[0]:
        bounds = np.array(stack.keys[0]["bounds"].split(), float)
        cx, cy = (bounds[:2] + bounds[3:5]) / 2
    return np.hypot(stack.x - cx, stack.y[:, None] - cy) <= diameter / 2


def score(dose, part, resin):
    inside, outside = dose[part & resin], dose[~part & resin]
    low, high = inside.min(), outside.max()
    rate = (outside >= low).sum() / (inside.size + outside.size)
    return Score(rate, (low - high) / dose[resin].max(), low, high)


def windows(dose_path, design_path, vial, insert_path=None):
    """The process window of each slice."""
    design = read_stack(design_path)
    resin = np.broadcast_to(in_vial(design, vial), design.array.shape)
    if insert_path:
        resin = resin & ~read_stack(insert_path).array
    doses = read_stack(dose_path).array
    return [score(*each).window for each in zip(doses, design.array, resin, strict=True)]
