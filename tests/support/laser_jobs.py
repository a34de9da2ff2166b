"""Writes laser jobs from the formats' rules, and rasterises them naively, to check expose."""

import struct
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from stacks import read_stack, write_stack

FIELD = 40.95
RATE = 10000
SPEED = 34
PENETRATION = 0.1


class Tool(NamedTuple):
    index: int
    width: float
    spots: list


TOOLS = {
    "large": Tool(0, 0.12, [(0, 0)]),
    "grid": Tool(1, 0.05, [(x, y) for x in (-0.2, 0, 0.2) for y in (-0.1, 0.1)]),
    "small": Tool(2, 0.03, [(0, 0)]),
}

PROFILE = f"""[machine]
process = laser
[slicing]
pixel = 0.005
layer = 0.02
[scanner]
field = {FIELD}
max_z = 100
rate = {RATE}
min_speed = 1
[vat]
penetration = {PENETRATION}
""" + "".join(
    f"[tool {name}]\nwidth = {tool.width}\nheight = 0.02\npower = 40\nspeed = {SPEED}\n"
    + ("aperture = 3x2@0.2\n" if name == "grid" else "")
    for name, tool in TOOLS.items()
)


class Step(NamedTuple):
    z: float
    depth: float
    tool: str
    paths: list  # arrays of x, y in mm

    @property
    def power(self):
        return 40 * np.exp((self.depth - 0.02) / PENETRATION)

    def mark(self, number):
        return f"step {number} z={self.z:g} tool={self.tool} recoat=1"


def ideal(points):
    return np.asarray(points) / FIELD


def sampled(path):
    """Points along the path, a sample's time apart."""
    path = np.asarray(path, float)
    pieces = [path[:1]]
    for a, b in zip(path, path[1:], strict=False):
        count = int(np.ceil(np.hypot(*(b - a)) / SPEED * RATE))
        pieces.append(np.linspace(a, b, count + 1)[1:])
    return np.concatenate(pieces)


def lasershark(steps, to_shares=ideal, first=1):
    lines = [f"r={RATE}", "e=1"]
    for number, step in enumerate(steps, first):
        lines.append(f"p={step.mark(number)}")
        power = round(40.95 * step.power)
        for path in step.paths:
            codes = np.rint(4095 * to_shares(sampled(path))).astype(int)
            lines.append("s={},{},0,0,0,1".format(*codes[0]))
            lines += [f"s={x},{y},{power},{power},1,1" for x, y in codes]
            lines.append("s={},{},0,0,0,1".format(*codes[-1]))
        lines.append("f=1")
    return "\n".join([*lines, "e=0", ""]).encode()


def ilda_file(frames, code=5):
    """Each frame is a name, a company and points of x, y and power, which is 0 in the dark."""
    data = b""
    for number, (name, company, points) in enumerate([*frames, ("", "", [])]):
        fields = (code, name.encode(), company.encode(), len(points), number, len(frames))
        data += struct.pack(">4s3xB8s8sHHH2x", b"ILDA", *fields)
        for index, (x, y, power) in enumerate(points):
            status = (0 if power else 0x40) | (0x80 if index == len(points) - 1 else 0)
            data += struct.pack(">hh", x, y) + (b"\0\0" if code in (0, 4) else b"")
            data += bytes([status, *([power or 255] * 3 if code > 1 else [7])])
    return data


def ilda_points(step, to_shares=ideal):
    points = []
    for path in step.paths:
        codes = np.rint(65535 * to_shares(sampled(path))).astype(int) - 32768
        lit = [(x, y, round(2.55 * step.power)) for x, y in codes]
        points += [(*codes[0], 0), *lit, (*codes[-1], 0)]
    return points


def ilda(steps, to_shares=ideal, first=1):
    """Frames are short, so that paths go on from one to the next."""
    frames = []
    for step in steps:
        points = ilda_points(step, to_shares)
        for start in range(0, len(points), 300):
            company = f"T{TOOLS[step.tool].index}R{int(start == 0)}"
            frames.append((f"{step.z * 1000:g}", company, points[start : start + 300]))
    return ilda_file(frames)


def cli(steps, to_shares=None, first=1):
    kinds = sorted({(step.tool, step.depth) for step in steps})
    lines = ["$$HEADERSTART", "$$ASCII", "$$UNITS/0.5", "$$VERSION/200"]
    lines += [f"$$LABEL/{i},{tool} {depth}" for i, (tool, depth) in enumerate(kinds, 1)]
    lines += ["$$HEADEREND", "$$GEOMETRYSTART", "$$LAYER/0.0"]
    z = 0
    for number, step in enumerate(steps, first):
        lines += [f"$$LAYER/{2 * step.z:.4f}"] * (step.z != z) + [f"// {step.mark(number)} //"]
        z = step.z
        kind = kinds.index((step.tool, step.depth)) + 1
        for path in step.paths:
            numbers = ",".join(f"{2 * value:.9f}" for value in np.ravel(path))
            start = f"$$HATCHES/{kind},1" if len(path) == 2 else f"$$POLYLINE/{kind},2,{len(path)}"
            lines.append(f"{start},{numbers}")
    return "\n".join([*lines, "$$GEOMETRYEND", ""]).encode()


def gcode(steps, to_shares=ideal, first=1):
    lines = ["G21", "G90", "M5"]
    for number, step in enumerate(steps, first):
        lines += [f"({step.mark(number)})", f"G0 Z{step.z:g}"]
        for path in step.paths:
            points = FIELD * to_shares(path if to_shares is ideal else sampled(path))
            words = [f"X{x:.9f} Y{y:.9f}" for x, y in points]
            lines += [f"G0 {words[0]}", f"M3 S{10 * step.power:.0f}"]
            dot = f"G4 P{TOOLS[step.tool].width / SPEED:.6f}"
            lines += [f"G1 {word} F{60 * SPEED}" for word in words[1:]] or [dot]
            lines.append("M5")
    return "\n".join([*lines, "M2", ""]).encode()


WRITERS = {"txt": lasershark, "ild": ilda, "cli": cli, "gcode": gcode}


def expose(*arguments, machine="m.ini"):
    """The stack, which must come with no warning."""
    command = ["expose", *arguments, "-m", machine, "-o", "out.tif"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0 and not result.stderr, result.stderr
    return read_stack("out.tif")


def depth_inside(steps, stack, shift=(0, 0, 0)):
    """For each voxel, how far within some line's edge its centre is; negative outside."""
    inside = np.full(stack.array.shape, -np.inf)
    points = (stack.x - shift[0])[None, :] + 1j * (stack.y - shift[1])[:, None]
    heights = stack.z - shift[2]
    for step in steps:
        tool = TOOLS[step.tool]
        plane = np.full(points.shape, -np.inf)
        for path in step.paths:
            corners = np.asarray(path) @ [1, 1j]
            for spot in np.asarray(tool.spots) @ [1, 1j]:
                for a, b in zip(corners, [*corners[1:], corners[-1]], strict=True):
                    offset = points - a - spot
                    along = np.clip((offset / (b - a)).real, 0, 1) if a != b else 0
                    plane = np.maximum(plane, tool.width / 2 - abs(offset - along * (b - a)))
        cured = (heights > max(step.z - step.depth, 0)) & (heights < step.z)
        inside[cured] = np.maximum(inside[cured], plane)
    return inside


def assert_cures(steps, stack, doubt, shift=(0, 0, 0)):
    """Only voxels within `doubt` of an edge may differ from the naive ones."""
    inside = depth_inside(steps, stack, shift)
    assert (inside > doubt).sum() > 100
    assert stack.array[inside > doubt].all(), "something is missing"
    assert not stack.array[inside < -doubt].any(), "something is in excess"


def random_steps(seed, middle=(20, 21)):
    random = np.random.default_rng(seed)
    plan = [(0.02, 0.06, "small"), (0.04, 0.02, "grid"), (0.12, 0.02, "small")]
    plan += [(0.12, 0.1, "large"), (0.14, 0.04, "small")]
    return [
        Step(*kind, [middle + random.uniform(-0.3, 0.3, (count, 2)) for count in (4, 2, 1)])
        for kind in plan
    ]


def write_like(middle, pixel=0.007, layer=0.02):
    """An empty stack that has room for random_steps."""
    side = round(1.3 / pixel)
    corner = {"x0": middle[0] - side * pixel / 2, "y0": middle[1] + side * pixel / 2}
    write_stack("like.tif", np.zeros((8, side, side), bool), pixel, dz=layer, **corner)


# Half a code on both axes, for the sampled formats.
DOUBTS = {"txt": 0.0071, "ild": 0.00045, "cli": 1e-6, "gcode": 1e-6}


def check_formats(*options, to_shares=ideal, middle=(20, 21), names=WRITERS, spare=0):
    steps = random_steps(1, middle)
    write_like(middle)
    for name in names:
        Path(f"job.{name}").write_bytes(WRITERS[name](steps, to_shares))
        stack = expose(f"job.{name}", "--like", "like.tif", "--keep-position", *options)
        assert_cures(steps, stack, DOUBTS[name] * (1 + spare) + spare / 1000)


def check_placement():
    """The bed's middle goes to that of the bounds, and the plate to their bottom, in microns."""
    steps = random_steps(2, (FIELD / 2, FIELD / 2))
    Path("job.gcode").write_bytes(gcode(steps))
    box = (-3100, 4500, 700, -2003, 5500, 840)
    empty = np.zeros((7, 200, 200), bool)
    write_stack("like.tif", empty, 7, dz=20, x0=-3150, y0=5600, z0=700, unit="micron", bounds=box)
    stack = expose("job.gcode", "--like", "like.tif")
    stack = stack._replace(x=stack.x / 1000, y=stack.y / 1000, z=stack.z / 1000)
    assert_cures(steps, stack, 1e-6, (-2.5515 - FIELD / 2, 5 - FIELD / 2, 0.7))


def check_rounded_power():
    """Even with its lower face on the voxels' centres, a pass has just its own layers."""
    for layers in range(1, 6):
        steps = [Step(0.2, 0.02 * layers, "large", [[(20, 20), (20.1, 20)]])]
        for name, writer in WRITERS.items():
            Path("job").write_bytes(writer(steps))
            for layer in (0.04, 0.008):
                centres = (np.arange(50) + 0.5) * layer + 1e-9
                wanted = centres[(centres > 0.2 - 0.02 * layers) & (centres < 0.2)]
                if len(wanted):
                    found = expose("job", "--layer", str(layer)).z
                    assert len(found) == len(wanted) and np.allclose(found, wanted), (name, layers)


def write_calibration(to_angles, xs, ys):
    alpha, beta = to_angles(*np.meshgrid(xs, ys))
    rows = [("grid", (len(xs), len(ys))), ("x", xs), ("y", ys)]
    rows += [("alpha", row) for row in alpha] + [("beta", row) for row in beta]
    rows.append(("drift", np.eye(3).ravel()))
    text = "".join(f"{key} {' '.join(map(str, values))}\n" for key, values in rows)
    Path("true.cal").write_text(f"lithopipe-calibration 1\nmodel bilinear\n{text}end\n")


def twisted(x, y):
    """Turned, mirrored and bilinear, so that a bilinear grid holds it exactly."""
    return 3900 - 85 * y - 0.2 * x * y, 200 + 85 * x + 0.2 * x * y


def check_calibration():
    write_calibration(twisted, np.linspace(0, 40, 5), np.linspace(0, 40, 6))

    def to_shares(points):
        return np.stack(twisted(*np.transpose(points)), -1) / 4095

    options = ("--calibration", "true.cal")
    for middle in ((0.31, 39.69), (20, 16)):
        names = ("txt", "ild", "gcode")
        check_formats(*options, to_shares=to_shares, middle=middle, names=names, spare=0.3)

    # One long move is straight in angles, so the beam's path is bent.
    ends = FIELD * to_shares(np.array([(5.0, 35.0), (35.0, 5.0)]))
    moves = "G0 Z0.02 X{} Y{}\nM3 S400\nG1 X{} Y{} F2040\nM5\nM2\n".format(*ends.ravel())
    Path("long.gcode").write_text(moves)
    stack = expose("long.gcode", "--tool", "small", "--pixel", "0.02", *options)
    rows, columns = np.nonzero(stack.array[0])
    x, y = stack.x[columns], stack.y[rows]
    start, end = ends @ [1, 1j]
    share = (FIELD * to_shares(np.c_[x, y]) @ [1, 1j] - start) / (end - start)
    assert abs(share.imag).max() * abs(end - start) < 0.017
    assert np.diff(np.sort([0, *share.real, 1])).max() < 0.002
    assert abs(x + y - 40).max() > 0.5


def write_folder(name, steps, masks=None):
    """Steps take turns among the formats. A mask is an array, or None."""
    folder = Path(name)
    folder.mkdir()
    rows = ["step,layer,z,thickness,tool,recoat,laser,mask,exposure"]
    for number, step in enumerate(steps, 1):
        kind = ("cli", "txt", "gcode", "ild")[number % 4]
        laser = f"{number:05}.{kind}" if step.paths else ""
        mask = f"{number:05}.png" if masks and masks[number - 1] is not None else ""
        if laser:
            (folder / laser).write_bytes(WRITERS[kind]([step], first=number))
        if mask:
            Image.fromarray(masks[number - 1]).save(folder / mask)
        cells = (number, number, step.z, step.depth, step.tool, 1, laser, mask, 8 if mask else "")
        rows.append(",".join(map(str, cells)))
    (folder / "job.csv").write_text("\n".join([*rows, ""]))


HYBRID = (
    PROFILE.replace("process = laser", "process = hybrid")
    + "[panel]\npixels_x = 410\npixels_y = 300\nwidth = 41\nheight = 30\nmax_z = 100\n"
    + "mirror_x = yes\nmirror_y = no\n[resin]\nexposure = 8\nbottom_exposure = 8\n"
    + "bottom_layers = 0\n"
)


def check_hybrid():
    """Masks and lines move together, by whole pixels of the mirrored panel."""
    Path("h.ini").write_text(HYBRID)
    field_corner = np.array([41 - FIELD, 30 - FIELD]) / 2
    line = np.array([(20.2, 14.8), (20.9, 15.3)])
    view = np.zeros((300, 410), np.uint8)
    view[148:151, 201:205] = 128
    view[146, 203] = 127
    steps = [Step(0.02, 0.02, "small", [line]), Step(0.06, 0.02, "small", [])]
    steps.append(Step(0.1, 0.06, "large", [line[::-1] + (0, -0.2)]))
    written = [step._replace(paths=[path - field_corner for path in step.paths]) for step in steps]
    write_folder("job", written, [view[:, ::-1], view[:, ::-1], None])
    box = (2.5, -1.5, 1, 3.56, -0.64, 1.1)
    write_stack(
        "like.tif", np.zeros((5, 80, 80), bool), 0.025, dz=0.02, x0=2, y0=0, z0=1, bounds=box
    )
    stack = expose("job", "--like", "like.tif", machine="h.ini")
    shift = (3 - 20.5, -1.1 - 15, 1)
    x, y = stack.x - shift[0], stack.y - shift[1]
    square = ((y > 14.9) & (y < 15.2))[:, None] & ((x > 20.1) & (x < 20.5))
    inside = depth_inside(steps, stack, shift)
    inside[0][square] = inside[2][square] = 1
    assert stack.array[inside > DOUBTS["txt"]].all()
    assert not stack.array[inside < -DOUBTS["txt"]].any()
