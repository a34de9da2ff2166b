"""Signed distance fields, beside PyPI's edt."""

import json
import subprocess
from pathlib import Path

import numpy as np
import tifffile
from measure import dragon, measure, run_once, show
from peers import peer_version, run_peer
from stacks import read_stack, write_stack

SIDE = 512

# Only the call is timed, on an array that is in memory already.
EDT = """
import json, sys, time
import edt, numpy as np

solid = np.load("solid.npy")
pitches = json.loads(sys.argv[1])
costs = []
for _ in range(3):
    field = None
    before, cpu_before = time.perf_counter(), time.process_time()
    field = edt.sdf(solid, anisotropy=pitches, parallel=2)
    costs.append((time.perf_counter() - before, time.process_time() - cpu_before))
np.save("middle.npy", field[len(field) // 2])
print(json.dumps(sorted(costs)[1]))
"""


def lattice():
    """A gyroid of eight cells a side, within a void border."""
    angles = np.arange(SIDE - 2, dtype=np.float32) * np.float32(16 * np.pi / SIDE)
    z, y, x = np.ix_(angles, angles, angles)
    return np.pad(np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > 0.3, 1)


def fitted(mesh, shape, output, flags=""):
    """Slices a mesh with pitches that give about this many pages, rows and columns."""
    probe = f"stl2ldni {mesh} --pixel 1 --layer 1 | stackinfo --json"
    bounds = np.ravel(json.loads(subprocess.check_output(probe, shell=True))["bounds"])
    dx, dy, dz = ((bounds[3:] - bounds[:3]) / (np.array(shape[::-1]) - 6)).round(6)
    run_once([f"stl2ldni {mesh} --pixel {dx},{dy} --layer {dz} {flags} -o {output}"])
    return [dz, dy, dx]


def part(shape):
    """The dragon, stretched to fill exactly this shape, within a void border."""
    pitches = fitted(dragon(), shape, "part.tif")
    solid = read_stack("part.tif").array
    spare = np.subtract(shape, solid.shape)
    return np.pad(solid, np.stack([spare // 2, spare - spare // 2], axis=1)), pitches


def save(solid, pitches):
    """As our tools would write it."""
    write_stack("plain.tif", solid, dx=pitches[2], dy=pitches[1], dz=pitches[0])
    run_once(["stackcat plain.tif --compress packbits -o solid.tif"])


def compare(name, solid, pitches):
    save(solid, pitches)
    np.save("solid.npy", solid)
    printed = run_peer(["edt"], EDT, json.dumps(pitches))
    seconds, cpu_seconds = json.loads(printed) if printed else (None, None)
    if printed:
        label = f"{name}: edt {peer_version('edt')}, the call alone"
        show(label, f"{seconds:8.3f} s {cpu_seconds:8.3f} CPU s")
    for label, flags in ("output discarded", ""), ("into a file", "-o field.tif"):
        ours = measure(f"sdf --threads 2 solid.tif {flags}", runs=5, output="field.tif")
        gain = (
            printed
            and f"{seconds / ours.seconds:5.1f}x, {cpu_seconds / ours.cpu_seconds:.1f}x by CPU"
        )
        show(f"{name}: sdf, whole process, {label}", ours, gain or "")
    if printed:
        middle = tifffile.imread("field.tif", key=SIDE // 2)
        assert np.allclose(middle, np.load("middle.npy"), rtol=1e-3)
    Path("field.tif").unlink()


print(f"Signed distance, {SIDE}^3 voxels, two threads")
compare("Lattice", lattice(), [0.05, 0.05, 0.05])
compare("Part", *part((SIDE,) * 3))
for level in "avx2", "portable":
    try:
        cost = measure(f"env LITHOPIPE_SIMD={level} sdf --threads 2 solid.tif", runs=3)
        show(f"Part: sdf with {level} code", cost)
    except subprocess.CalledProcessError:
        print(f"  {level} is skipped")
for flags in "--2d", "--max 1":
    show(f"Part: sdf {flags}", measure(f"sdf --threads 2 {flags} solid.tif", runs=3))
fitted(dragon(), (SIDE // 2,) * 3, "ldni.tif", "--ldni")
for flags in "--subvoxel", "--subvoxel --max 1":
    cost = measure(f"sdf --threads 2 {flags} ldni.tif", runs=1)
    show(f"Part at {SIDE // 2}^3: sdf {flags}", cost)

print("Signed distance, 980 x 1032 x 780 voxels, under ulimit -v 2000000")
save(*part((780, 1032, 980)))
for flags in "", "--memory 48M":
    capped = f"bash -c 'ulimit -v 2000000; exec sdf --threads 2 {flags} solid.tif'"
    show(f"Part: sdf {flags}", measure(capped, runs=1))
