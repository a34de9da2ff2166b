"""Contours and fill beside PySLM, on the same sections with the same spacing."""

import json
import subprocess

import numpy as np
from hybrid import ring_errors, write_ring
from measure import dragon, measure, show
from paths import read_pages
from peers import peer_version, run_peer
from stacks import write_stack

WIDTH, SPACING, PIXEL = 0.5, 0.425, 0.05

# PySLM takes polygons, so it first traces the pixels, as its own slicer for bitmaps does. Its
# polygons are then simplified, which favours it, and its hatching alone is timed too.
PYSLM = """
import sys, time, numpy as np, pyslm.hatching
from shapely import LinearRing
from skimage.measure import find_contours
width, spacing, pixel = map(float, sys.argv[1:])
hatcher = pyslm.hatching.Hatcher()
hatcher.hatchDistance, hatcher.hatchAngle = spacing * 100, 20
hatcher.spotCompensation, hatcher.volumeOffsetHatch = width * 50, width * 50
hatcher.numOuterContours, hatcher.numInnerContours = 1, 0
hatcher.hatchSortMethod = pyslm.hatching.AlternateSort()
tracing = hatching = length = 0
masks = np.load("masks.npz")
for mask in (np.pad(masks[name], 1) for name in masks):
    before = time.process_time()
    rings = [LinearRing(ring * pixel * 100) for ring in find_contours(mask, 0.5)]
    rings = [np.array(ring.simplify(50 * pixel).coords) for ring in rings]
    between = time.process_time()
    layer = hatcher.hatch(rings)
    tracing, hatching = tracing + between - before, hatching + time.process_time() - between
    for part in layer.getContourGeometry():
        length += np.hypot(*np.diff(part.coords, axis=0).T).sum()
    for part in layer.getHatchGeometry():
        length += np.hypot(*(part.coords[::2] - part.coords[1::2]).T).sum()
print(tracing / len(masks), hatching / len(masks), length / 100)
"""


def shell(command):
    return subprocess.check_output(["bash", "-o", "pipefail", "-c", command], text=True)


def compare(name):
    hatch = f"hatch --width {WIDTH} --spacing {SPACING} --angle 20 --turn 0"
    count = int(shell("stackinfo --json part.tif | jq .pages"))
    cost = measure(f"{hatch} part.tif -o hatched.tif", runs=3)
    show(f"{name}, {count} pages: hatch", cost)

    # Both hatch these pages. Ours are repeated, so that starting the program does not count.
    chosen = ",".join(str(1 + count * (2 * step + 1) // 16) for step in range(8))
    shell(f"stackcat hatched.tif --pages {chosen} --compress deflate -o few.tif")
    pages = list(read_pages("few.tif"))
    np.savez("masks.npz", *(page.array for page in pages))
    write_stack("plain.tif", [page.array for page in pages], dx=PIXEL, tool="t", width=WIDTH)
    shell("stackcat plain.tif --compress packbits -o few.tif")
    shell(f"stackcat {'few.tif ' * 20} -o many.tif 2>/dev/null")
    one_thread = f"{hatch} --threads 1 many.tif -o out.tif"  # as PySLM has
    ours = measure(one_thread, runs=3, output="out.tif").cpu_seconds / 160
    show(f"{name}, 8 of them: hatch, from file to file", f"{1e3 * ours:8.2f} ms a page")
    report = run_peer(["PythonSLM", "scikit-image"], PYSLM, WIDTH, SPACING, PIXEL)
    if not report:
        return
    tracing, hatching, length = map(float, report.splitlines()[-1].split())
    peer = f"{name}: PySLM {peer_version('PythonSLM')}"
    for what, theirs in ("from polygons", hatching), ("from pixels", tracing + hatching):
        show(f"{peer} {what}", f"{1e3 * theirs:8.2f} ms a page, {theirs / ours:.1f}x ours")
    our_length = sum(path.length for page in pages for path in page.paths)
    show(f"{peer}, its path length over ours", f"{length / our_length:8.3f}")


def make_gyroid():
    x = np.arange(2048, dtype=np.float32) * 2 * np.pi / 200
    y = x[:, None]
    layers = [
        np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > 0.6
        for z in np.linspace(0, 3, 16, dtype=np.float32)
    ]
    write_stack("plain.tif", layers, dx=PIXEL, unit="micron")
    shell("stackcat plain.tif --compress packbits -o part.tif")


def compare_light_sources():
    write_ring("ring.stl")
    write_ring("band.stl", 3, 3.1, 2)
    shell("stl2ldni ring.stl -m hybrid -o ring.tif")
    shell("stl2ldni band.stl -m hybrid --pixel 0.005 -o fine.tif")
    for name, fill in ("laser alone", "lines"), ("hybrid", "mask"):
        hatch = f"hatch -m hybrid --contours 2 --fill {fill}"
        show(f"{name}, 200 pages: hatch", measure(f"{hatch} ring.tif -o plan.tif"))
        times = json.loads(shell("printtime -m hybrid --json --no-gain plan.tif"))
        shell(f"stl2ldni band.stl -m hybrid | {hatch} | emit-galvo -m hybrid -o {fill}/")
        shell(f"expose {fill} -m hybrid --like fine.tif -o print.tif")
        show_ring(name, times["seconds"])
    shell("stl2ldni band.stl -m hybrid --pixel 0.1 -o print.tif")
    show_ring("projector alone", times["projector_alone_seconds"])


def show_ring(name, seconds):
    rms, worst, holes = ring_errors("print.tif")
    show(name, f"{seconds / 60:8.1f} min, edge error {rms:.1f} um RMS, {worst} worst, {holes} gaps")


print("One contour and line fill, in CPU time")
shell(f"stl2ldni {dragon()} --unit um --size 300 --pixel {PIXEL} --layer 0.75 -o part.tif")
compare("dragon")
shell("mlmcarve --machine nanoscribe-gt-63x part.tif -o carved.tif 2>/dev/null")
show("dragon, carved: hatch", measure("hatch carved.tif -o out.tif", runs=3))
make_gyroid()
compare("gyroid")
print("A ring of 30 mm on the hybrid printer")
compare_light_sources()
