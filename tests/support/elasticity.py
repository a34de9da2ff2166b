"""Bricks solved the textbook way, and by CalculiX."""

import itertools
import subprocess
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

# CalculiX's order of corners, as x, y and z.
CORNERS = np.array([(*xy, z) for z in (0, 1) for xy in ((0, 0), (1, 0), (1, 1), (0, 1))])


class Bricks:
    """A mask stack's voxels as elements, in the model's axes."""

    def __init__(self, stack):
        keys = stack.keys[0]
        self.size = np.array([float(keys[name]) for name in ("dx", "dy", "dz")])
        self.solid = stack.array
        page, row, column = np.nonzero(stack.array)
        cells = np.stack([column, stack.array.shape[1] - 1 - row, page], axis=1)
        corners, numbers = np.unique(
            (cells[:, None] + CORNERS).reshape(-1, 3), axis=0, return_inverse=True
        )
        self.elements = numbers.reshape(-1, 8)
        self.nodes = (corners - 0.5) * self.size + (stack.x[0], stack.y[-1], stack.z[0])
        self.shares = np.bincount(self.elements.ravel())

    def on_face(self, axis, end):
        return np.isclose(self.nodes[:, axis], end(self.nodes[:, axis]))

    def spread(self, chosen, force):
        return np.outer(self.shares * chosen / self.shares[chosen].sum(), force)

    def strain_matrix(self, point):
        factors = np.where(CORNERS, point, 1 - np.array(point))
        slopes = factors.prod(axis=1, keepdims=True) / factors * (2 * CORNERS - 1) / self.size
        matrix = np.zeros((6, 8, 3))
        for a in range(3):
            b = (a + 1) % 3
            matrix[a, :, a] = slopes[:, a]
            matrix[3 + a, :, a], matrix[3 + a, :, b] = slopes[:, b], slopes[:, a]
        return matrix.reshape(6, 24)

    def solve(self, material, held, forces):
        """`held` is NaN where a node is free. Gauss's rule, assembled, and a direct solver."""
        points = itertools.product(0.5 + np.array([-0.5, 0.5]) / 3**0.5, repeat=3)
        brick = (
            sum(b.T @ material @ b for b in map(self.strain_matrix, points)) * self.size.prod() / 8
        )
        own = (3 * self.elements[:, :, None] + range(3)).reshape(-1, 24)
        places = np.repeat(own, 24, axis=1).ravel(), np.tile(own, 24).ravel()
        matrix = coo_matrix((np.tile(brick.ravel(), len(own)), places)).tocsr()
        free = np.isnan(held).ravel()
        moves = np.nan_to_num(held).ravel()
        moves[free] = spsolve(
            matrix[free][:, free].tocsc(), (forces.ravel() - matrix @ moves)[free]
        )
        return moves.reshape(-1, 3)

    def middle_moves(self, moves):
        return moves[self.elements].mean(axis=1)

    def middle_stress(self, material, moves):
        strains = moves[self.elements].reshape(-1, 24) @ self.strain_matrix([0.5] * 3).T
        return von_mises(strains @ material)

    def write_deck(self, name, young, poisson, fixed, forces, solver="", prints=True):
        lines = ["*NODE, NSET=NALL"]
        lines += [f"{i}, {x:.9g}, {y:.9g}, {z:.9g}" for i, (x, y, z) in enumerate(self.nodes, 1)]
        lines += ["*ELEMENT, TYPE=C3D8, ELSET=EALL"]
        lines += [", ".join(map(str, [i, *nodes])) for i, nodes in enumerate(self.elements + 1, 1)]
        lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"{young}, {poisson}"]
        lines += [
            "*SOLID SECTION, ELSET=EALL, MATERIAL=M",
            "*STEP",
            f"*STATIC{solver}",
            "*BOUNDARY",
        ]
        lines += [f"{i + 1}, 1, 3" for i in np.flatnonzero(fixed)]
        lines += [
            "*CLOAD",
            *(f"{i + 1}, {c + 1}, {forces[i, c]:.9e}" for i, c in np.argwhere(forces)),
        ]
        lines += ["*NODE PRINT, NSET=NALL", "U"] + ["*EL PRINT, ELSET=EALL", "S"] * prints
        Path(f"{name}.inp").write_text("\n".join([*lines, "*END STEP", ""]))


def hooke(young, poisson):
    shear = young / (2 + 2 * poisson)
    matrix = np.diag([2 * shear] * 3 + [shear] * 3)
    matrix[:3, :3] += 2 * shear * poisson / (1 - 2 * poisson)
    return matrix


def von_mises(stresses):
    stretch = stresses[:, :3] - np.roll(stresses[:, :3], 1, axis=1)
    return np.sqrt((stretch**2).sum(axis=1) / 2 + 3 * (stresses[:, 3:] ** 2).sum(axis=1))


def read_calculix(name):
    """The nodes' displacements, and each element's von Mises stress from the mean of its points."""
    rows = [line.split() for line in Path(f"{name}.dat").read_text().splitlines()]
    rows = [row for row in rows if row and row[0].isdigit()]
    moves = np.array([row[1:] for row in rows if len(row) == 4], float)
    stresses = np.array([row[2:] for row in rows if len(row) == 8], float).reshape(-1, 8, 6)
    return moves, von_mises(stresses.mean(axis=1))


def run_calculix(name):
    subprocess.run(["ccx", name], check=True, stdout=subprocess.DEVNULL)
    return read_calculix(name)
