"""Makes sinograms, reads emit-mask's frames, and draws them again by the manual's rules."""

import configparser
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image
from stacks import write_stack

PIXEL = 0.05
FULL = 5.0

# With cal-1080p, this takes four turns at full intensity.
THRESHOLD = FULL * 110 / 20 / (4 * 60 / 9)


def random_greys(slices=6, angles=8, columns=10, seed=1):
    return np.random.default_rng(seed).integers(0, 256, (slices, angles, columns))


def write_sinogram(path, shares, du=PIXEL, **keys):
    """shares[slice, angle, column] is the light, from 0 to 1. It is centred on the axis."""
    _, angles, columns = np.shape(shares)
    usual = dict(dx=du, dz=PIXEL, cx=0, cy=0, u0=-columns * du / 2, du=du, angle0=0)
    usual |= dict(dangle=360 / angles, threshold=THRESHOLD, full=FULL)
    write_stack(path, np.asarray(shares) * FULL, kind="sinogram", **usual | keys)


def read_y4m(data):
    """The header's words, and frames[frame, row, column]."""
    header, body = data.split(b"\n", 1)
    words = header.decode().split()
    width, height = int(words[1][1:]), int(words[2][1:])
    frames = np.frombuffer(body, np.uint8).reshape(-1, 6 + width * height)
    assert all(bytes(frame[:6]) == b"FRAME\n" for frame in frames)
    return words, frames[:, 6:].reshape(-1, height, width).astype(int)


def read_folder(path):
    """The keys of job.ini, and frames[frame, row, column]."""
    settings = configparser.ConfigParser()
    settings.read(Path(path) / "job.ini")
    images = [Image.open(name) for name in sorted(Path(path).glob("*.png"))]
    assert all(image.mode == "L" for image in images)
    return dict(settings["job"]), np.stack(images).astype(int)


def run_emit(arguments, canvas="40x30"):
    command = f"emit-mask -m cal-1080p --canvas {canvas} {arguments}"
    return subprocess.run(command, shell=True, capture_output=True, check=False)


def emit(arguments, canvas="40x30"):
    """The frames, and what was said on standard error."""
    result = run_emit(arguments, canvas)
    assert result.returncode == 0, result.stderr
    return read_y4m(result.stdout)[1], result.stderr.decode()


def upright_centres(width, height):
    """X and Y of each pixel, in mm."""
    x = (np.arange(width) + 0.5 - width / 2) * PIXEL
    return np.meshgrid(x, (height / 2 - 0.5 - np.arange(height)) * PIXEL)


def interpolate(row, u, u0, du):
    centres = u0 + (np.arange(-1, len(row) + 1) + 0.5) * du
    return np.interp(u, centres, np.pad(row, 1))


def pixel_mean(cells, place, start, pitch):
    """The mean of a step function over a pixel, from its integral."""
    edges = start + np.arange(len(cells) + 1) * pitch
    integral = np.concatenate([[0], np.cumsum(cells) * pitch])
    ends = [np.interp(place + side * PIXEL / 2, edges, integral) for side in (-1, 1)]
    return (ends[1] - ends[0]) / PIXEL


def draw(shares, size=(40, 30), du=PIXEL, dz=PIXEL, u0=None, offset=0, tilt=0, z_offset=0):
    """The upright light of shares[slice, column]."""
    x, y = upright_centres(*size)
    x, y = x - offset, y - z_offset - size[1] % 2 * PIXEL / 2
    cos, sin = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    u, h = x * cos - y * sin, x * sin + y * cos
    u0 = -shares.shape[1] * du / 2 if u0 is None else u0
    z = h + (len(shares) + 1) // 2 * dz
    across = pixel_mean if du < PIXEL else interpolate
    light = 0
    for index, row in enumerate(shares):
        if dz < PIXEL:
            weight = pixel_mean([1], z, index * dz, dz)
        else:
            weight = np.floor(z / dz + 1e-6) == index
        light = light + weight * across(row, u, u0, du)
    return light


def assert_rounds(frames, light):
    """Each grey is the nearest one to the light, at gamma 1."""
    assert np.max(light) > 0.1
    worst = np.abs(frames - 255 * np.asarray(light)).max()
    assert worst < 0.501, worst
