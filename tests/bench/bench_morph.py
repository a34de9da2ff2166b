"""Erosion of 4096 x 4096 layers beside OpenCV, and the work across layers."""

import subprocess

import numpy as np
from measure import dragon, measure, show
from peers import peer_version, run_peer
from stacks import read_stack, write_stack

SIDE = 4096
OPENCV = """
import sys, time, cv2, numpy as np
cv2.setNumThreads(1)
layers, radius = np.load(sys.argv[1]).astype(np.uint8), int(sys.argv[2])
y, x = np.ogrid[-radius:radius + 1, -radius:radius + 1]
disc = (x * x + y * y <= radius * radius).astype(np.uint8)
ways = {
    "erode": lambda a: cv2.erode(a, disc, borderValue=0),
    "distanceTransform": lambda a: cv2.distanceTransform(
        np.pad(a, 1), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)[1:-1, 1:-1] > radius,
}
for name, way in ways.items():
    before = time.process_time()
    results = [way(layer) for layer in layers]
    print(name, (time.process_time() - before) / len(layers))
    np.save(name, np.array(results, bool))
"""


def shell(command):
    subprocess.run(["bash", "-o", "pipefail", "-c", command], check=True)


def make_dragon():
    """Stretched to fill the page. `and` puts it on a page of exactly that size."""
    write_stack("page.tif", np.ones((1, SIDE, SIDE), bool), x0=-SIDE / 2, y0=SIDE / 2)
    shell(
        f"stl2ldni {dragon()} --scale 1,1,2.2 --size 4000 --pixel 1 --layer 11 -o part.tif && "
        "stackinfo --json part.tif | jq .pages >count"
    )
    with open("count") as count:
        page = np.broadcast_to(np.ones((SIDE, SIDE), bool), (int(count.read()), SIDE, SIDE))
    write_stack("page.tif", page, dz=11, x0=-SIDE / 2, y0=SIDE / 2)
    shell("morph and part.tif page.tif -o layers.tif")
    return len(page)


def make_gyroid():
    x = np.arange(SIDE, dtype=np.float32) * 2 * np.pi / 512
    y = x[:, None]
    layers = [
        np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > 0
        for z in np.linspace(0, 6, 64, dtype=np.float32)
    ]
    write_stack("plain.tif", layers)
    shell("stackcat plain.tif --compress packbits -o layers.tif")
    return len(layers)


def compare(name, count):
    seconds = {}
    for radius in 20, 200:
        cost = measure(f"morph erode {radius} layers.tif -o eroded{radius}.tif")
        seconds[radius] = cost.cpu_seconds / count
        show(f"{name}, radius {radius}: morph", f"{1e3 * seconds[radius]:8.2f} ms a layer")
    show(f"{name}: radius 200 over radius 20", f"{seconds[200] / seconds[20]:8.2f}x")

    # A large erosion may leave little to compute, which a dilation cannot.
    small, large = (measure(f"morph dilate {radius} layers.tif", runs=3) for radius in (20, 200))
    show(f"{name}: the same for dilation", f"{large.cpu_seconds / small.cpu_seconds:8.2f}x")

    pages = ",".join(str(count * fifth // 5) for fifth in range(1, 5))
    for stack in "layers", "eroded20":
        shell(f"stackcat {stack}.tif --pages {pages} --compress none -o few-{stack}.tif")
    np.save("few.npy", read_stack("few-layers.tif").array)
    report = run_peer(["opencv-python-headless"], OPENCV, "few.npy", 20)
    for line in (report or "").splitlines():
        way, theirs = line.split()[0], float(line.split()[1])
        assert np.array_equal(np.load(f"{way}.npy"), read_stack("few-eroded20.tif").array)
        label = f"{name}, radius 20: OpenCV {peer_version('opencv-python-headless')[:4]} {way}"
        show(label, f"{1e3 * theirs:8.2f} ms a layer, {theirs / seconds[20]:.0f}x ours")


print("Erosion, in CPU time; ours includes reading and writing the stack")
compare("dragon", make_dragon())
compare("gyroid", make_gyroid())

print("Across the layers of the dragon at 0.05 mm")
shell(f"stl2ldni {dragon()} --machine prusa-sl1s -o part.tif")
show("morph hollow 2 --drain 3", measure("morph hollow 2 --drain 3 part.tif -o out.tif", runs=1))
show("morph check", measure("morph check part.tif", runs=1))
