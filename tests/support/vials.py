"""Axial jobs, and a naive printer for them that traces rays by vectors, one moment at a time."""

import pathlib
import subprocess

import numpy as np
from PIL import Image
from scipy import ndimage
from stacks import read_stack, write_stack

# One turn takes 10 s, so steady white light gives 100 mJ/cm2 a turn.
DEFAULTS = {
    "projector": dict(pixels_x=72, pixels_y=48, pixel=0.1, intensity=10, gamma=1, up="top")
    | dict(mirror="no", axis_offset=0, axis_tilt=0, z_offset=0, blur=0, axial_blur=0),
    "vial": dict(diameter=6, wall=0, wall_index=1.47, bath_index=1.5, rpm=6)
    | dict(direction="counterclockwise", motion="steady"),
    "resin": dict(index=1.5, attenuation=0, curing_dose=50)
    | dict(oxygen_dose=30, cure_rate=0.02, gel_point=0.2),
}


def write_profile(path="m.ini", **changes):
    lines, printer = ["[machine]", "process = axial"], {}
    for section, defaults in DEFAULTS.items():
        values = {key: changes.pop(key, value) for key, value in defaults.items()}
        lines += [f"[{section}]"] + [f"{key} = {value}" for key, value in values.items()]
        printer |= values
    assert not changes, changes
    pathlib.Path(path).write_text("\n".join(lines) + "\n")
    return printer


def write_y4m(path, frames, tags="Cmono XCOLORRANGE=FULL XTURNS=1 XANGLE0=0", chroma=0):
    count, height, width = frames.shape
    with open(path, "wb") as file:
        file.write(f"YUV4MPEG2 W{width} H{height} F{count}:10 Ip A1:1 {tags}\n".encode())
        for frame in frames:
            file.write(b"FRAME\n" + frame.astype(np.uint8).tobytes() + b"\x80" * chroma)


def write_folder(path, frames, **keys):
    folder = pathlib.Path(path)
    folder.mkdir()
    for index, frame in enumerate(frames):
        Image.fromarray(frame.astype(np.uint8)).save(folder / f"{index:05}.png")
    keys = dict(process="axial", frames=len(frames), frame_rate=len(frames) / 10, turns=1) | keys
    lines = [f"{key} = {value}\n" for key, value in keys.items()]
    (folder / "job.ini").write_text("[job]\n" + "".join(lines))


def spiky_frames(count, shape=(48, 72), seed=0):
    """One pixel in five is bright, as in optimised frames."""
    random = np.random.default_rng(seed)
    size = (count, *shape)
    return (random.integers(128, 256, size) * (random.random(size) < 0.2)).astype(np.uint8)


def write_like(path="like.tif", side=60, layers=4, **keys):
    """An empty stack that is not centred on the origin."""
    keys = dict(dx=0.1, dz=0.1, x0=2.0, y0=-1.0, z0=0.7) | keys
    write_stack(path, np.zeros((layers, side, side), bool), **keys)


def expose(*options, job="job.y4m", like="like.tif"):
    command = ["expose", job, "-m", "m.ini", "--like", like, "-o", "out.tif", *map(str, options)]
    subprocess.run(command, check=True)
    return read_stack("out.tif")


def upright_light(printer, frames):
    """Intensities as [frame, Y, X], with a dark border of 40 pixels."""
    turns = ["top", "right", "bottom", "left"].index(printer["up"])
    pictures = np.rot90(frames, turns, axes=(1, 2))[:, ::-1]
    if printer["mirror"] == "yes":
        pictures = pictures[:, :, ::-1]
    light = printer["intensity"] * (pictures / 255) ** printer["gamma"]
    sigmas = np.array([0, printer["axial_blur"], printer["blur"]]) / printer["pixel"]
    return ndimage.gaussian_filter(np.pad(light, [(0, 0), (40, 40), (40, 40)]), sigmas, truncate=6)


def light_at(printer, light, frame, u, h):
    tilt = np.radians(printer["axis_tilt"])
    x = (printer["axis_offset"] + u * np.cos(tilt) + h * np.sin(tilt)) / printer["pixel"]
    y = (printer["z_offset"] + h * np.cos(tilt) - u * np.sin(tilt)) / printer["pixel"]
    _, rows, columns = light.shape
    places = [frame, y + rows % 2 / 2 + (rows - 1) / 2, x + (columns - 1) / 2]
    return ndimage.map_coordinates(light, places, order=1)


def trace_rays(printer, count=401):
    """Parallel rays along +y: their u, where they enter the resin, their way and what is left."""
    radius = printer["diameter"] / 2
    faces = [(radius, printer["index"])]
    if printer["wall"]:
        faces.insert(0, (radius + printer["wall"], printer["wall_index"]))
    u = faces[0][0] * np.sin(np.linspace(-1.57, 1.57, count))
    at, way = u - 2j * faces[0][0], np.full(count, 1j)
    index, left = printer["bath_index"], np.ones(count)
    with np.errstate(invalid="ignore"):
        for face, next_index in faces:
            nearest = -(at * way.conj()).real
            at = at + way * (nearest - np.sqrt(face**2 - abs(at + way * nearest) ** 2))
            inward, ratio = -at / face, index / next_index
            before = (way * inward.conj()).real
            after = np.sqrt(1 - ratio**2 * (1 - before**2))
            way = ratio * way + (after - ratio * before) * inward
            s = 4 * ratio * before * after / (ratio * before + after) ** 2
            p = 4 * ratio * before * after / (ratio * after + before) ** 2
            index, left = next_index, left * (s + p) / 2
    arrives = np.isfinite(left)
    return u[arrives], at[arrives], way[arrives], left[arrives]


def is_blocked(place, way, boxes):
    """Whether a ray came through one of the boxes, each a row of x0, x1, y0, y1."""
    with np.errstate(divide="ignore"):
        x = (place.real - boxes[:, :2, None]) / way.real
        y = (place.imag - boxes[:, 2:, None]) / way.imag
    enters, leaves = np.maximum(x.min(1), y.min(1)), np.minimum(x.max(1), y.max(1))
    return ((enters < leaves) & (leaves > 0)).any(0)


def history(printer, light, place, h, angle0=0, boxes=None, moments=2880):
    """The intensity at x + iy from the axis, at even times through one turn."""
    steps = 1 if printer["motion"] == "stepped" else moments // len(light)
    time = (np.arange(len(light) * steps) + 0.5) / steps
    sign = 1 if printer["direction"] == "clockwise" else -1
    turn = np.exp(1j * np.radians(angle0 + sign * (time - 0.5) * 360 / len(light)))
    u, at, way, left = trace_rays(printer)
    relative = ((place / turn)[:, None] - at) * way.conj()
    moment, ray = np.nonzero(np.diff(relative.imag > 0, axis=1))
    near, far = relative[moment, ray], relative[moment, ray + 1]
    part = near.imag / (near.imag - far.imag)

    def between(values):
        return values[ray] + part * (values[ray + 1] - values[ray])

    path = near.real + part * (far.real - near.real)
    gain = between(left) * np.diff(u)[ray] / abs(near.imag - far.imag)
    gain *= np.exp(-printer["attenuation"] * path)
    if boxes is not None:
        gain *= ~is_blocked(place, between(way) * turn[moment], boxes)
    sent = light_at(printer, light, moment // steps, between(u), h)
    return np.bincount(moment, gain * sent, len(time))


def some_voxels(stack, radii, count, seed=1):
    """Indices, places from the middle and heights of voxels between two radii."""
    places = stack.x - stack.x.mean() + 1j * (stack.y - stack.y.mean())[:, None]
    rows, columns = np.nonzero((abs(places) >= radii[0]) & (abs(places) <= radii[1]))
    random = np.random.default_rng(seed)
    middle = stack.z[0] + ((len(stack.z) + 1) // 2 - 0.5) * float(stack.keys[0]["dz"])
    for pick in random.choice(len(rows), count, replace=False):
        index = random.integers(len(stack.z)), rows[pick], columns[pick]
        yield index, places[index[1:]], stack.z[index[0]] - middle


def assert_close(got, expected, tolerance):
    """The tolerance is a share of the mean."""
    error = np.abs(np.subtract(got, expected)).max() / np.mean(expected)
    print(f"error {error:.5f} of {np.mean(expected):.4g}, allowed {tolerance}")
    assert error < tolerance


def check_dose(tolerance=0.003, radii=(0, 2.9), frames=120, voxels=12, like=None, **changes):
    printer = write_profile(**changes)
    frames = spiky_frames(frames, (printer["pixels_y"], printer["pixels_x"]))
    write_y4m("job.y4m", frames, "Cmono XTURNS=2 XANGLE0=25")
    write_like(**(like or {}))
    dose, light = expose("--dose"), upright_light(printer, frames)
    pairs = [
        (dose.array[index], 20 * history(printer, light, place, h, 25).mean())
        for index, place, h in some_voxels(dose, radii, voxels)
    ]
    print(changes, end=" ")
    assert_close(*np.transpose(pairs), tolerance)


def check_kinetics(oxygen, **changes):
    printer = write_profile(oxygen_dose=oxygen, **changes)
    frames = spiky_frames(120)
    frames[:60] //= 8  # so that the order of time matters
    write_y4m("job.y4m", frames)
    write_like()
    cure = expose("--dose", "--turns", 3, "--kinetics", "sqrt", *["--oxygen"] * (oxygen > 0))
    light, pairs = upright_light(printer, frames), []
    for index, place, h in some_voxels(cure, (0, 1.9), 10):
        intensity = np.tile(history(printer, light, place, h), 3)
        step = 30 / len(intensity)
        reacts = np.cumsum(intensity) * step > oxygen
        root = np.sum(np.sqrt(intensity[reacts])) * step
        pairs.append((cure.array[index], 1 - np.exp(-0.02 * root)))
    assert_close(*np.transpose(pairs), 0.01)


def check_insert(**changes):
    """A cup and a wire, which differ from layer to layer, on a page of their own."""
    printer = write_profile(**changes)
    frames = spiky_frames(120)
    write_y4m("job.y4m", frames)
    write_like(layers=36)
    mask = np.zeros((34, 24, 26), bool)
    mask[:, 2:20, 3:18] = True
    mask[:, 5:17, 6:18] = False
    mask[:20, 22, 24] = True
    mask[25:] = mask[25:, ::-1, ::-1]
    write_stack("insert.tif", mask, dx=0.1, dz=0.1, x0=3.8, y0=-2.7, z0=0.8)
    mask = np.pad(mask, [(1, 1), (17, 19), (18, 16)])
    dose, light = expose("--dose", "--insert", "insert.tif"), upright_light(printer, frames)
    assert not dose.array[mask].any()
    pairs = []
    for index, place, h in some_voxels(dose, (0, 1.9), 20):
        rows, columns = np.nonzero(mask[index[0]])
        boxes = 0.1 * np.stack([columns - 30, columns - 29, 29 - rows, 30 - rows], 1)
        pairs.append((dose.array[index], 10 * history(printer, light, place, h, 0, boxes).mean()))
    assert_close(*np.transpose(pairs), 0.01)
