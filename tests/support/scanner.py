"""A two-mirror scanner, traced in 3D, and galvocal's files. Run it to print the error figures."""

import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

# The paper's grid, in pixels of 0.1 mm, on a panel of 1280 x 800.
XS, YS = 320.0 + 160 * np.arange(5), 160.0 * np.arange(6)
CODES_PER_RADIAN = 4000 / np.radians(12)  # of a mirror's own turn
DRIFT = np.array([[1.004, 0.011, -23], [-0.009, 0.995, 31], [1.5e-6, -2e-6, 1]])


def bounce(start, direction, point, normal):
    """Where rays meet a mirror through the point, and their directions after it."""
    slant = (direction * normal).sum(-1, keepdims=True)
    hit = start + direction * ((point - start) * normal).sum(-1, keepdims=True) / slant
    return hit, direction - 2 * slant * normal


class Scanner(NamedTuple):
    """The beam runs along x to one mirror, along y to the other, and down to the vat. In mm."""

    height: float = 250  # of the second mirror
    gap: float = 10
    middle: tuple = (650, 390)  # the pixel below the second mirror
    tilt: tuple = (0.004, -0.006)  # of the vat
    turn: float = 0.01  # of the projector's image
    barrel: float = 0  # of that image, at 500 pixels from the middle

    def place(self, codes):
        first, second = (np.pi / 4 + (codes - 2048) / CODES_PER_RADIAN).T
        zero = np.zeros_like(first)
        pivot = np.array([0, -self.gap, 0])
        normal = np.stack([-np.sin(first), np.cos(first), zero], -1)
        ray = bounce(pivot - [50, 0, 0], np.array([1, 0, 0]), pivot, normal)
        ray = bounce(*ray, np.zeros(3), np.stack([zero, np.cos(second), np.sin(second)], -1))
        hit, _ = bounce(*ray, np.array([0, 0, -self.height]), np.array([*self.tilt, 1]))
        spot = (hit[:, 0] + 1j * hit[:, 1]) * np.exp(1j * self.turn) / 0.1
        spot *= 1 + self.barrel * abs(spot / 500) ** 2
        return np.stack([spot.real, spot.imag], -1) + self.middle

    def aim(self, places):
        """The codes that put the beam on the places, by Newton's method."""
        codes = np.full(np.shape(places), 2048.0)
        for _ in range(8):
            here = self.place(codes)
            slopes = np.stack([self.place(codes + step) - here for step in np.eye(2)], -1)
            codes += np.linalg.solve(slopes, (places - here)[..., None])[..., 0]
        assert abs(self.place(codes) - places).max() < 1e-8
        return codes


def project(matrix, points):
    mapped = np.column_stack([points, np.ones(len(points))]) @ matrix.T
    return mapped[:, :2] / mapped[:, 2:]


def crossings(xs=XS, ys=YS):
    return np.array([(x, y) for y in ys for x in xs], float)


def everywhere(xs=XS, ys=YS, count=41):
    return crossings(np.linspace(xs[0], xs[-1], count), np.linspace(ys[0], ys[-1], count))


CORNERS = crossings(XS[[0, -1]], YS[[0, -1]])


def write(path, *columns):
    table = np.column_stack(columns)
    header = ",".join(["x", "y", "alpha", "beta"][: table.shape[1]])
    np.savetxt(path, table, "%.12g", ",", header=header, comments="")


def galvocal(*arguments, check=True):
    done = subprocess.run(["galvocal", *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 0 or not check, done.stderr
    return done


def fit(places, codes, model="cubic", check=True):
    write("grid.csv", places, codes)
    return galvocal("fit", "grid.csv", "--model", model, "-o", "fit.cal", check=check)


def drift(places, codes, source="fit.cal", target="drift.cal", check=True):
    write("corners.csv", places, codes)
    return galvocal("drift", source, "corners.csv", "-o", target, check=check)


def mapped(calibration, places):
    write("points.csv", places)
    galvocal("map", calibration, "points.csv", "-o", "mapped.csv")
    assert Path("mapped.csv").read_text().startswith("x,y,alpha,beta\n")
    table = np.loadtxt("mapped.csv", delimiter=",", skiprows=1, ndmin=2)
    assert abs(table[:, :2] - places).max() < 1e-8
    return table[:, 2:]


def worst_errors(model, noise=0.0, seed=0, height=250):
    """How far the beam lands from its places, in pixels: fitted, drifted, and then corrected."""
    scanner, random, places = Scanner(height), np.random.default_rng(seed), everywhere()

    def measure(targets):
        return scanner.aim(targets + random.normal(0, noise, targets.shape))

    def worst(calibration, matrix):
        codes = project(np.linalg.inv(matrix), mapped(calibration, places))
        return np.hypot(*(scanner.place(codes) - places).T).max()

    said = fit(crossings(), measure(crossings()), model).stderr
    said += drift(CORNERS, project(DRIFT, measure(CORNERS))).stderr
    assert "warning" not in said, said
    return worst("fit.cal", np.eye(3)), worst("fit.cal", DRIFT), worst("drift.cal", DRIFT)


if __name__ == "__main__":
    print("The worst error in pixels, as the median of 25 runs: fitted, drifted, corrected")
    np.set_printoptions(suppress=True)
    for throw, sigma in ((150, 0), (250, 0), (250, 0.05), (250, 0.1), (250, 0.25), (250, 0.5)):
        for name in ("bilinear", "cubic"):
            runs = [worst_errors(name, sigma, seed, throw) for seed in range(25 if sigma else 1)]
            print(f"{throw} mm, noise {sigma:<5} {name:<9}", np.median(runs, axis=0).round(3))
