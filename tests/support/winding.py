"""Checks a stack against the solid angle that an open STL subtends. Usage: MESH SIZE STACK"""

import sys

import numpy as np
from stacks import read_stack


def read_stl(path):
    with open(path, "rb") as file:
        data = file.read()
    if b"vertex" not in data:
        return np.frombuffer(data[84:], "(3,)<f4, (3,3)<f4, <u2")["f1"].astype(float)
    rows = [line.split()[1:] for line in data.splitlines() if b"vertex" in line]
    return np.array(rows, float).reshape(-1, 3, 3)


def winding_number(mesh, point):
    corners = (mesh - point) / np.linalg.norm(mesh - point, axis=2, keepdims=True)
    a, b, c = corners.transpose(1, 0, 2)
    spread = 1 + (a * b + b * c + c * a).sum(1)
    return np.arctan2((a * np.cross(b, c)).sum(1), spread).sum() / (2 * np.pi)


mesh = read_stl(sys.argv[1])
mesh *= float(sys.argv[2]) / np.ptp(mesh.reshape(-1, 3), axis=0).max()
stack = read_stack(sys.argv[3])
generator = np.random.default_rng(1)
for is_solid in True, False:
    voxels = generator.permutation(np.argwhere(stack.array == is_solid))[:1500]
    points = [(stack.x[column], stack.y[row], stack.z[page]) for page, row, column in voxels]
    inside = np.array([winding_number(mesh, point) > 0.5 for point in points])
    print(f"solid={is_solid}: {np.mean(inside != is_solid):.2%} disagree")
    assert np.mean(inside != is_solid) < 0.01
