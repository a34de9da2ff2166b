"""Inputs for the laser's emitters, and what their jobs mean."""

import re
import subprocess
from pathlib import Path

import numpy as np
from galvo_formats import BLANKED, Broken, read_ilda, read_lasershark
from paths import read_pages, write_paths

FIELD = 40.95  # of the shaped-beam profile
SMALL = dict(tool="small", width=0.03)
LARGE = dict(tool="large", width=0.12)


def run(command):
    return subprocess.run(command, shell=True, check=True, stdout=subprocess.PIPE, text=True).stdout


def page(top, lines, keys=SMALL, role="fill", dz=0.02):
    paths = [(keys["tool"], role, float(keys["width"]), points) for points in lines]
    return top - dz / 2, paths, keys | dict(dz=dz)


def write(path, pages, bounds=(0, 0, 0, 10, 10, 1)):
    write_paths(path, pages, bounds, unit="mm", dz=0.02)


def meant_paths(stack):
    """The rows of x, y and z of each path, as stackinfo lists them, centred on the field."""
    low, high = np.reshape(next(read_pages(stack)).keys["bounds"].split(), (2, 3)).astype(float)
    shift = np.append(FIELD / 2 - (low + high)[:2] / 2, -low[2])
    paths = {}
    for line in run(f"stackinfo --paths {stack}").splitlines()[1:]:
        number, _, _, path, *place = line.split("\t")
        paths.setdefault((number, path), []).append(place)
    return [np.array(rows, float) + shift for rows in paths.values()]


def samples_of(path):
    """Each sample's share of both mirrors' range, and whether it is lit."""
    if path.endswith(".ild"):
        points = np.concatenate([frame.points for frame in read_ilda(path)])
        shares = (np.stack([points["x"], points["y"]], 1).astype(float) + 32768) / 65535
        return shares, points["status"] & BLANKED == 0
    samples = np.concatenate([burst.samples for burst in read_lasershark(path)[1]])
    return samples[:, :2] / 4095, samples[:, 4] == 1


def lit_runs(places, is_lit):
    edges = np.flatnonzero(np.diff(is_lit)) + 1
    assert not is_lit[0]
    return np.split(places, edges)[1::2]


def length(points):
    return np.hypot(*np.diff(points, axis=0).T).sum()


def is_dot(points):
    """Shorter than a hundredth of the small beam."""
    return length(points[:, :2]) < SMALL["width"] / 100


def distances(places, points):
    """From each place to the polyline."""
    starts, steps = points[:-1], np.diff(points, axis=0)
    offsets = places[:, None] - starts
    shares = np.clip((offsets * steps).sum(2) / np.maximum((steps**2).sum(1), 1e-300), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(1)


def fit(path, angles, xs, ys):
    """A bilinear calibration through the function's values on a grid."""
    rows = [f"{x},{y},{','.join(map(str, angles(x, y)))}\n" for x in xs for y in ys]
    Path("grid.csv").write_text("x,y,alpha,beta\n" + "".join(rows))
    run(f"galvocal fit grid.csv --model bilinear -o {path} 2>&1")


def twisted(x, y):
    """Bilinear, so that a fit to any grid is exact, and easy to invert."""
    return 100 + 80 * x + 0.4 * x * y, 4000 - 90 * y


def untwisted(shares):
    y = (4000 - 4095 * shares[:, 1]) / 90
    return np.stack([(4095 * shares[:, 0] - 100) / (80 + 0.4 * y), y], 1)


def check_rejects(reader, path, faults):
    """The file is sound, and each (pattern, replacement, cause) breaks it for that cause."""
    reader(path)
    for pattern, replacement, cause in faults:
        data, count = re.subn(pattern, replacement, Path(path).read_bytes(), count=1, flags=re.S)
        assert count == 1, pattern
        Path("broken").write_bytes(data)
        try:
            reader("broken")
        except Broken as error:
            assert cause in str(error), (pattern, str(error))
        else:
            raise AssertionError(f"{pattern} passed")


def interpreted_strokes(listing):
    """From what rs274 prints: the power, and the rows of x, y, z and feed, of each lit stretch."""
    strokes, place, feed, power, is_lit = [], None, 0, 0, False
    for name, rest in re.findall(r"N\.+ (\w+)\((.*)\)", listing):
        if name in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED"):
            assert is_lit == (name == "STRAIGHT_FEED")
            place = [float(word) for word in rest.split(",")[:3]]
            if is_lit:
                strokes[-1][1].append([*place, feed])
        elif name == "SET_FEED_RATE":
            feed = float(rest)
        elif name == "SET_SPINDLE_SPEED":
            power = float(rest.split(",")[-1])
        elif name == "START_SPINDLE_CLOCKWISE":
            is_lit = True
            strokes.append((power, [[*place, 0]]))
        elif name == "STOP_SPINDLE_TURNING":
            is_lit = False
        elif name == "DWELL":
            assert not is_lit
    assert "PROGRAM_END" in listing and not is_lit
    return [(power, np.array(rows)) for power, rows in strokes]
