"""Elasticity on voxels, beside CalculiX's iterative solver."""

import json
import shutil
from pathlib import Path

import numpy as np
from elasticity import Bricks, read_calculix
from measure import measure, show
from stacks import read_stack, write_stack

SHEARED = "--young 2000 --poisson 0.3 --fix zmin --load zmax:10,0,-10"


def ours(label, solid, flags="", runs=3, cap=""):
    write_stack("part.tif", solid)
    command = f"voxstress part.tif {SHEARED} {flags} --report r.json -o field.tif 2>/dev/null"
    cost = measure(f"bash -c '{cap} exec {command}'", runs=runs)
    report = json.loads(Path("r.json").read_text())
    rate = report["voxels"] / cost.cpu_seconds
    show(label, cost, f"{rate:9.0f} a CPU s, {report['iterations']} iterations")
    return rate


def beside_calculix(side=40):
    rate = ours(
        f"voxstress, {side}^3 block", np.ones((side,) * 3, bool), "--threads 1 --field u", runs=7
    )
    if not shutil.which("ccx"):
        print("  CalculiX is not installed, so that comparison is skipped")
        return
    bricks = Bricks(read_stack("part.tif"))
    forces = bricks.spread(bricks.on_face(2, max), (10, 0, -10))
    solver = ", SOLVER=ITERATIVE CHOLESKY"
    bricks.write_deck("block", 2000, 0.3, bricks.on_face(2, min), forces, solver, prints=False)
    cost = measure("ccx block", runs=1)
    theirs = side**3 / cost.cpu_seconds
    moves = np.linalg.norm(bricks.middle_moves(read_calculix("block")[0]), axis=1)
    apart = abs(moves - read_stack("field.tif").array.ravel()).max() / moves.max()
    show(
        "CalculiX, the same",
        cost,
        f"{theirs:9.0f} a CPU s: {rate / theirs:.0f}x; {apart:.0e} apart",
    )


print("Elements solved to a residual of 1e-6, by whole processes")
beside_calculix()
for side in 80, 160:
    ours(f"voxstress, {side}^3 block", np.ones((side,) * 3, bool), "--threads 1", runs=1)
z, y, x = np.ix_(*[np.arange(120) * np.pi / 12] * 3)
lattice = np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > 0.6
lattice[:2] = lattice[-2:] = True
ours("voxstress, gyroid of 5^3 cells", lattice, "--threads 1", runs=1)
y, x = np.mgrid[-125:125, -125:125] + 0.5
tube = np.broadcast_to((np.hypot(x, y) < 125) & (np.hypot(x, y) > 50), (243, 250, 250))
ours(
    "voxstress, 10 million voxels under ulimit -v 2000000",
    tube,
    "--threads 2",
    1,
    "ulimit -v 2000000;",
)
