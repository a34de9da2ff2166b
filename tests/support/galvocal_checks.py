"""The numerical tests of galvocal. Usage: -m galvocal_checks NAME"""

import json
import sys

import numpy as np
from PIL import Image
from scanner import (
    CORNERS,
    DRIFT,
    Scanner,
    crossings,
    drift,
    everywhere,
    fit,
    galvocal,
    mapped,
    project,
    worst_errors,
    write,
)

random = np.random.default_rng(1)


def accuracy():
    for model, limit in (("bilinear", 1), ("cubic", 0.15)):
        fitted, drifted, corrected = worst_errors(model)
        assert fitted < limit and corrected < limit and drifted > 5, (fitted, drifted, corrected)
        assert max(worst_errors(model, noise=0.1)[::2]) < 1


def scipy():
    from scipy.interpolate import RectBivariateSpline

    for counts in ((2, 2), (3, 2), (3, 5), (4, 4), (5, 6), (12, 9)):
        xs, ys = (np.cumsum(random.uniform(0.3, 2, n)) * 600 / n for n in counts)
        nodes, places = crossings(xs, ys), everywhere(xs, ys, 23)
        codes = Scanner().aim(nodes) + random.normal(0, 1, nodes.shape)
        order = random.permutation(len(nodes))
        for model, degree in (("bilinear", 1), ("cubic", 3)):
            said = fit(nodes[order], codes[order], model).stderr
            assert ("the cubic is only a" in said) == (degree == 3 and min(counts) < 4), said
            kx, ky = (min(degree, n - 1) for n in counts)
            for ours, values in zip(mapped("fit.cal", places).T, codes.T, strict=True):
                peer = RectBivariateSpline(xs, ys, values.reshape(len(ys), -1).T, kx=kx, ky=ky)
                assert abs(ours - peer.ev(*places.T)).max() < 1e-6, (counts, model)


def drifts():
    from scipy.optimize import least_squares

    places, second = everywhere(count=9), np.array([[1, -0.02, 40], [0.02, 1, 9], [-3e-6, 0, 1]])
    fit(crossings(), Scanner().aim(crossings()))
    before, corners = mapped("fit.cal", places), mapped("fit.cal", CORNERS)
    drift(CORNERS, project(DRIFT, corners))
    drift(CORNERS, project(second @ DRIFT, corners), "drift.cal", "twice.cal")
    assert abs(mapped("twice.cal", places) - project(second @ DRIFT, before)).max() < 1e-6

    def moved(terms):
        return project(np.append(terms, 1).reshape(3, 3), before)

    measured = project(DRIFT, before) + random.normal(0, 1, before.shape)
    start = DRIFT.ravel()[:8]
    best = least_squares(lambda terms: (moved(terms) - measured).ravel(), start, x_scale="jac")
    drift(places, measured)
    assert abs(mapped("drift.cal", places) - moved(best.x)).max() < 1e-4


def odd_scanner():
    middle, tilt = random.normal((640, 400), 60), random.normal(0, 0.03, 2)
    turn, barrel = random.normal(0, (0.05, 0.015))
    return Scanner(random.uniform(120, 400), 15, middle, tilt, turn, barrel)


def false_alarms():
    for counts in ((2, 2), (3, 3), (2, 6), (4, 4), (5, 6), (6, 6), (9, 9)):
        nodes = crossings(np.linspace(320, 960, counts[0]), np.linspace(0, 800, counts[1]))
        for noise in (0, 0.1, 0.3, 1) * 3:
            codes = odd_scanner().aim(nodes + random.normal(0, noise, nodes.shape))
            assert "warning" not in fit(nodes, codes.round(), "bilinear").stderr


def wild_points():
    nodes = crossings()
    good = Scanner().aim(nodes + random.normal(0, 0.25, nodes.shape)).round()
    for row in range(len(nodes)):
        for slip in (50, -9000):
            codes = good.copy()
            codes[row, row % 2] += slip
            done = fit(nodes, codes, check=False)
            assert done.returncode == 1 and f"line {row + 2}: the point" in done.stderr, done
            assert "also" not in done.stderr and "swapped" not in done.stderr, done
    codes = good.copy()
    codes[[3, 11, 27], 0] += 100
    said = fit(nodes, codes, check=False).stderr
    assert all(f"line {line}" in said for line in (5, 13, 29)) and said.count("line") == 3, said


def wild_corners():
    fit(crossings(), Scanner().aim(crossings()))
    extra = [(640, 400), (480, 160), (800, 700), (400, 600)]
    for count, slip in ((4, 1000), (5, 200), (6, 200), (8, 100)):
        places = np.vstack([CORNERS, extra])[:count]
        good = project(DRIFT, Scanner().aim(places + random.normal(0, 0.2, places.shape)))
        assert "warning" not in drift(places, good).stderr
        for row in range(count):
            codes = good.copy()
            codes[row, row % 2] += slip
            done = drift(places, codes, check=False)
            assert done.returncode == 1 and f"line {row + 2}:" in done.stderr, (count, row, done)


def residuals():
    nodes, places, scanner = crossings(), everywhere(count=11), Scanner()
    codes = scanner.aim(nodes + random.normal(0, 0.2, nodes.shape))
    fit(nodes, codes, "bilinear")
    write("checks.csv", places, scanner.aim(places))
    report = json.loads(galvocal("report", "fit.cal", "checks.csv", "--json").stdout)

    def check(key, aims, targets):
        offsets = scanner.place(aims) - targets
        assert abs(np.array(report[key]["points"])[:, 2:] - offsets).max() < 0.03, key
        assert abs(report[key]["worst"] - np.hypot(*offsets.T).max()) < 0.03, key
        assert abs(report[key]["rms"] - np.sqrt(2 * (offsets**2).mean())) < 0.01, key

    def predict(degree, rows):
        x, y = ((nodes - nodes.mean(0)) / 400).T
        powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        terms = np.column_stack([x**i * y**j for i, j in powers])
        return terms @ np.linalg.lstsq(terms[rows], codes[rows], rcond=None)[0]

    rows = np.arange(len(nodes))
    check("checks", mapped("fit.cal", places), places)
    check("distortion", predict(1, rows), scanner.place(codes))
    check("left_out", np.array([predict(3, rows != i)[i] for i in rows]), scanner.place(codes))

    fit(nodes, scanner.aim(nodes), "bilinear")
    report = json.loads(galvocal("report", "fit.cal", "--json").stdout)
    assert abs(report["bilinear_against_cubic"]["worst"] - worst_errors("bilinear")[0]) < 0.02


def patterns():
    def check(arguments, to_pixels, to_seen=lambda image: image):
        galvocal("pattern", *arguments.split(), "--image", "crosses.png", "-o", "grid.csv")
        places = np.loadtxt("grid.csv", delimiter=",", skiprows=1, usecols=(0, 1))
        lit = to_seen(np.array(Image.open("crosses.png"))) == 255
        assert lit.shape == (800, 1280)
        arms = [np.roll(lit, shift, axis) for shift in (-7, 0, 7) for axis in (0, 1)]
        middles = np.argwhere(np.logical_and.reduce(arms))[:, ::-1]
        assert abs(middles - to_pixels(places)).max() < 1e-6
        assert lit[middles[0, 1] + 5, middles[0, 0] + 5] and lit.sum() == 29 * len(places) + 16
        return places

    def from_mm(places):
        return (places * [1, -1] + [0, 80]) / 0.1 - 0.5

    places = check("--canvas 1280x800 --spacing 160", lambda places: places)
    assert (places == crossings(240 + 160 * np.arange(6), 80 + 160 * np.arange(5))).all()
    check("-m hybrid --grid 4x7", from_mm)
    check("-m hybrid --spacing 16 --set panel.mirror_x=yes", from_mm, np.fliplr)
    check("-m hybrid --set scanner.calibration_unit=pixel", lambda places: places)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
