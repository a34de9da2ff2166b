"""Naive models of expose and stackcmp, and writers of jobs, that share nothing with either."""

import json
import struct
import subprocess

import numpy as np
from scipy import ndimage
from stacks import read_stack, write_stack

PROFILE = """
[machine]
process = two-photon
[slicing]
pixel = 0.1
layer = 0.25
[objective]
field = 100
immersion = dip-in
[scan]
substrate_power = 0.5
[tool big]
width = 2
height = 3
power = 60
speed = 1000
piezo_power = 8
piezo_speed = 50
[tool small]
width = 1
height = 1
power = 20
speed = 1000
remove_power = 90
"""
HEADER = "InvertZAxis 1\nGalvoScanMode\nScanSpeed 1000\n"
VOXELS = {60: (2, 3), 20: (1, 1), 90: (1, 1)}  # by power: width and height


def run(*words):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def swept(stack, start, end, width, height, shape):
    """Which voxel centres of the stack lie within a voxel that moves from start to end."""
    z, y, x = np.meshgrid(stack.z, stack.y, stack.x, indexing="ij")
    offset = np.stack([x, y, z], axis=-1) - start
    change = np.subtract(end, start)
    if shape == "ellipsoid":
        scale = np.array([width, width, height]) / 2
        offset, change = offset / scale, change / scale
        along = np.clip(offset @ change / max(change @ change, 1e-30), 0, 1)
        return np.linalg.norm(offset - along[..., None] * change, axis=-1) <= 1
    # A cylinder meets a plane for one stretch of its way, and there it is a moving disc.
    rise = change[2] or 1e-30
    ends = (offset[..., 2] - height / 2) / rise, (offset[..., 2] + height / 2) / rise
    first, last = np.maximum(np.minimum(*ends), 0), np.minimum(np.maximum(*ends), 1)
    offset, change = offset[..., :2], change[:2]
    along = np.clip(offset @ change / max(change @ change, 1e-30), first, last)
    near = np.linalg.norm(offset - along[..., None] * change, axis=-1) <= width / 2
    return near & (first <= last)


def check_random_lines(seed, shape):
    """Dots, and lines along every mix of axes, that add and remove."""
    random = np.random.default_rng(seed)
    lines = []
    for index in range(24):
        start = random.uniform((-4, -4, 2), (4, 4, 7))
        moves = [index >> axis & 1 for axis in range(3)]
        end = np.where(moves, random.uniform((-4, -4, 2), (4, 4, 7)), start)
        lines.append((int(random.choice([60, 20, 20, 90])), start, end))
    with open("random.gwl", "w") as job:
        job.write(HEADER)
        for power, start, end in lines:
            points = "\n".join(" ".join(f"{v:.17g}" for v in point) for point in (start, end))
            job.write(f"LaserPower {power}\n{points}\nWrite\n")
    like = np.zeros((30, 80, 120), bool)
    write_stack("like.tif", like, dx=0.1, dy=0.15, dz=0.3, x0=-6, y0=6, unit="micron")
    run(*f"expose random.gwl -m m.ini --like like.tif --profile {shape} -o random.tif".split())
    stack = read_stack("random.tif")
    expected = like
    for power, start, end in lines:
        inside = swept(stack, start, end, *VOXELS[power], shape)
        expected = expected & ~inside if power == 90 else expected | inside
    assert expected.sum() > 3000
    assert np.array_equal(stack.array, expected), (stack.array != expected).sum()


def goo_runs(pixels, random):
    """Codes pixels with every type of run, and with lengths of any size that holds them."""
    coded, previous, types = bytearray(), 0, set()
    starts = np.flatnonzero(np.diff(pixels.astype(int), prepend=-1))
    for start, length in zip(starts, np.diff(starts, append=len(pixels)).tolist(), strict=True):
        value = int(pixels[start])
        if abs(value - previous) < 16 and length < 256:
            head = 0x80 | (value < previous) << 5 | abs(value - previous)
            run = [head] if length == 1 else [head | 0x10, length]
        else:
            size = int(random.integers(((length >> 4).bit_length() + 7) // 8, 4))
            kind = {0: 0, 255: 3}.get(value, 1)
            run = [kind << 6 | size << 4 | length & 15, *([value] if kind == 1 else [])]
            run += (length >> 4).to_bytes(size, "big")
        types.add(run[0] >> 4)
        coded += bytes(run)
        previous = value
    return bytes(coded), types


def write_goo(path, layers, pixels=(200, 100), size=(20, 20), height=0.25):
    """Each layer is its run bytes."""
    header = bytearray(195477)
    header[:12] = b"V3.0\7\0\0\0DLP\0"
    struct.pack_into(">IHHBBffff", header, 195310, len(layers), *pixels, 0, 0, *size, 10, height)
    struct.pack_into(">IB", header, 195470, len(header), 1)
    with open(path, "wb") as job:
        job.write(header)
        for index, runs in enumerate(layers):
            job.write(struct.pack(">6xf54x2sI", (index + 1) * height, b"\r\n", len(runs) + 2))
            job.write(b"\x55" + runs + bytes([~sum(runs) & 255]) + b"\r\n")
        job.write(b"\0\0\0\7\0\0\0DLP\0")


def random_solid(random, shape):
    noise = ndimage.gaussian_filter(random.normal(size=shape), random.uniform(0.5, 3))
    return noise > np.quantile(noise, random.choice([0.1, 0.5, 0.9, 0.995]))


def check_random_comparison(seed):
    """Two solids of different extents on one lattice, against scipy's distance transform."""
    random = np.random.default_rng(seed)
    dz, dy, dx = pitch = random.choice([0.1, 0.13, 0.25, 0.7], 3)
    skin = random.choice([0, 0.1, 0.26, 0.5])
    solids = []
    for name in "design.tif", "print.tif":
        shape = random.integers((2, 20, 20), (20, 70, 90))
        layer, row, column = corner = random.integers(1, 12, 3)
        solid = random_solid(random, shape)
        place = dict(x0=column * dx, y0=-row * dy, z0=layer * dz)
        write_stack(name, solid, dx=dx, dy=dy, dz=dz, **place)
        solids.append(np.pad(solid, np.transpose([corner, (32, 82, 102) - corner - shape])))
    design, printed = solids
    command = f"stackcmp design.tif print.tif --skin {skin} --json --marks marks.tif".split()
    found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

    depth, to_design, to_print = (
        ndimage.distance_transform_edt(phase, sampling=pitch)
        for phase in (design, ~design, ~printed)
    )
    missing = (~printed & (depth > skin + 1e-9)).sum()
    excess = (printed & (to_design > skin + 1e-9)).sum()
    errors = to_print * design + to_design * printed
    expected = dict(
        design_volume=design.sum() * pitch.prod(),
        print_volume=printed.sum() * pitch.prod(),
        core_volume=(depth > skin + 1e-9).sum() * pitch.prod(),
        missing_voxels=missing,
        excess_voxels=excess,
        missing_volume=missing * pitch.prod(),
        excess_volume=excess * pitch.prod(),
        filled=1 - missing / design.sum(),
        excess=excess / design.sum(),
        iou=(design & printed).sum() / (design | printed).sum(),
        max_error=errors.max(),
        max_missing_error=to_print[design].max(),
        max_excess_error=to_design[printed].max(),
    )
    for key, value in expected.items():
        assert np.isclose(found[key], value, rtol=1e-9, atol=1e-12), (seed, key, found[key], value)
    x, y, z = found["max_error_at"]
    worst = int(z / dz), int(-y / dy), int(x / dx)
    assert np.isclose(errors[worst], errors.max()), seed
    assert found["max_error_kind"] == ("missing" if design[worst] else "excess")

    marks = read_stack("marks.tif").array
    counts = [(marks == grey).sum() for grey in (40, 70, 100, 180, 255)]
    in_skin = (design & ~printed).sum() - missing, (printed & ~design).sum() - excess
    assert counts == [(design & printed).sum(), *in_skin, missing, excess], seed
