"""Strict readers of the scanners' formats, which know only the formats' own rules.

Each raises Broken for whatever a real reader might refuse or misread.
"""

import re
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Broken(Exception):
    pass


def require(condition, cause):
    if not condition:
        raise Broken(cause)


def ascii_lines(path):
    data = Path(path).read_bytes()
    require(data.endswith(b"\n"), "no LF at the end")
    require(not re.search(rb"[^\x20-\x7e\n]", data), "not plain ASCII")
    return data.decode().split("\n")[:-1]


class Burst(NamedTuple):
    """The samples after one p= line."""

    text: str
    samples: np.ndarray  # [sample, (X, Y, A, B, C, I)]


def read_lasershark(path):
    """Returns the rate and the bursts."""
    lines = ascii_lines(path)
    require(re.fullmatch(r"r=\d+", lines[0]), "the rate is not the first line")
    rate = int(lines[0][2:])
    require(1 <= rate <= 64000, "the rate is out of range")
    sample = re.compile(r"s=\d+,\d+,\d+,\d+,[01],[01]")
    bursts, is_enabled, is_queued = [("", [])], False, False
    for line in lines[1:]:
        if sample.fullmatch(line):
            require(is_enabled, "a sample while disabled")
            bursts[-1][1].append(line[2:])
            is_queued = True
        elif line == "f=1":
            is_queued = False
        elif line in ("e=0", "e=1") or line.startswith("p="):
            require(not is_queued, "a command overtakes queued samples")
            if line.startswith("p="):
                bursts.append((line[2:], []))
            else:
                is_enabled = line == "e=1"
        else:
            require(line.startswith("#"), f"a bad line: {line!r}")
    require(not is_queued and not is_enabled, "it does not end flushed and disabled")

    result = []
    for text, rows in bursts:
        if rows:
            samples = np.fromstring(",".join(rows), np.int64, sep=",").reshape(-1, 6)
            require(samples.max() <= 4095, "a value above 4095")
            require(samples[:, 5].all(), "the interlock is open")
            require(not samples[-1, 2:5].any(), "the beam is left lit")
            result.append(Burst(text, samples))
    return rate, result


class Frame(NamedTuple):
    name: str
    company: str
    points: np.ndarray  # with the fields x, y, status and colour


RECORD = np.dtype([("x", ">i2"), ("y", ">i2"), ("status", "u1"), ("colour", "u1", 3)])
BLANKED, LAST = 0x40, 0x80


def _padded_text(field):
    require(re.fullmatch(rb"[\x20-\x7e]*\0*", field), "a name is not NUL-padded ASCII")
    return field.rstrip(b"\0").decode()


def read_ilda(path):
    """Reads format 5 alone."""
    data, at, frames, totals = Path(path).read_bytes(), 0, [], set()
    while True:
        require(at + 32 <= len(data), "no closing header")
        magic, code, name, company, count, number, total, spare = struct.unpack_from(
            ">4sI8s8sHHHH", data, at
        )
        require(magic == b"ILDA" and code == 5 and spare == 0, "a bad header")
        at += 32
        if count == 0:
            break
        require(number == len(frames), "a frame's number is out of order")
        require(at + 8 * count <= len(data), "a frame is cut short")
        points = np.frombuffer(data, RECORD, count, at)
        status = points["status"]
        require(not (status & (0xFF - BLANKED - LAST)).any(), "an unknown status bit")
        require(np.flatnonzero(status & LAST).tolist() == [count - 1], "a wrong last-point bit")
        require(not np.ptp(points["colour"], axis=1).any(), "the colours depend on their order")
        frames.append(Frame(_padded_text(name), _padded_text(company), points))
        totals.add(total)
        at += 8 * count
    require(at == len(data), "bytes after the closing header")
    require(totals == {len(frames)}, "the total of frames is wrong")
    require(frames[-1].points["status"][-1] & BLANKED, "the beam is left lit")
    return frames


class Line(NamedTuple):
    z: float
    label: str
    comment: str  # the last one before it
    direction: int | None  # None for a hatch
    points: np.ndarray


def _reals(words):
    require(all(re.fullmatch(r"-?\d+\.\d+", word) for word in words), "a badly spelt real")
    return np.array(words, float)


def _integers(words):
    require(all(word.isdigit() for word in words), "a badly spelt integer")
    return [int(word) for word in words]


def _read_cli_header(lines):
    header, labels = {}, {}
    for line in lines:
        command, _, rest = line.partition("/")
        if command == "$$LABEL":
            number, _, text = rest.partition(",")
            require(_integers([number])[0] not in labels, "a label is repeated")
            labels[int(number)] = text
        else:
            known = "$$ASCII $$UNITS $$VERSION $$DATE $$DIMENSION $$LAYERS".split()
            require(command in known and command not in header, f"a bad line: {line!r}")
            header[command] = rest.split(",")
    require({"$$ASCII", "$$UNITS"} <= set(header), "a required command is missing")
    require(header.get("$$VERSION") == ["200"], "the version is not 200")
    return header, labels


def _check_direction(direction, points):
    require(direction in (0, 1, 2), "a bad direction")
    if direction != 2:
        require((points[0] == points[-1]).all(), "a closed polyline does not close")
        x, y = (points - points[0]).T
        area = x[:-1] @ y[1:] - x[1:] @ y[:-1]
        require(area > 0 if direction == 1 else area < 0, "the order is against the direction")


def read_cli(path):
    """Returns polylines and hatches in the file's order, in mm."""
    lines = ascii_lines(path)
    require(lines[0] == "$$HEADERSTART" and "$$HEADEREND" in lines, "no header")
    end = lines.index("$$HEADEREND")
    header, labels = _read_cli_header(lines[1:end])
    require([lines[end + 1], lines[-1]] == ["$$GEOMETRYSTART", "$$GEOMETRYEND"], "no geometry")
    (unit,) = _reals(header["$$UNITS"])
    heights, found, comment = [], [], ""
    for line in lines[end + 2 : -1]:
        command, _, rest = line.partition("/")
        words = rest.split(",")
        if match := re.fullmatch(r"// ([^/]*) //", line):
            comment = match[1]
        elif command == "$$LAYER":
            heights.append(_reals([rest])[0] * unit)
        else:
            require(command in ("$$POLYLINE", "$$HATCHES"), f"a bad line: {line!r}")
            require(len(heights) > 1, "no empty first layer")
            is_hatch = command == "$$HATCHES"
            *keys, count = _integers(words[: 2 if is_hatch else 3])
            numbers = _reals(words[len(keys) + 1 :]) * unit
            require(0 < len(numbers) == count * (4 if is_hatch else 2), "a wrong count")
            require(keys[0] in labels, "an id has no label")
            for points in numbers.reshape(count if is_hatch else 1, -1, 2):
                if not is_hatch:
                    _check_direction(keys[1], points)
                direction = None if is_hatch else keys[1]
                found.append(Line(heights[-1], labels[keys[0]], comment, direction, points))
    require((np.diff(heights) > 0).all(), "the layers do not rise")
    if "$$LAYERS" in header:
        require(_integers(header["$$LAYERS"]) == [len(heights)], "the count of layers is wrong")
    if "$$DIMENSION" in header:
        low, high = _reals(header["$$DIMENSION"]).reshape(2, 3)
        points = np.concatenate([line.points for line in found])
        inside = (points >= low[:2]).all() and (points <= high[:2]).all()
        require(inside and low[2] <= heights[0] <= heights[-1] <= high[2], "outside the dimension")
    return found


class Stroke(NamedTuple):
    """What is scanned between M3 and M5."""

    z: float
    comment: str  # the last one before it
    wait: float  # the P of the dwell since its jump
    power: float
    points: np.ndarray
    feeds: np.ndarray  # of each move


GCODE_FORMS = {"G21", "G90", "M5", "M2", "G0 Z", "G0 XY", "G4 P", "M3 S", "G1 XYFS"}


def _split_words(line):
    command, *words = line.split(" ")
    require(all(re.fullmatch(r"[A-Z]\d+(\.\d+)?", word) for word in words), f"bad words: {line!r}")
    form = f"{command} {''.join(word[0] for word in words)}".strip()
    require(form in GCODE_FORMS, f"outside the subset: {line!r}")
    return form, [float(word[1:]) for word in words]


def read_gcode(path):
    """Reads the subset that is safe both where G0 is dark and where it leaves the beam lit."""
    strokes, modes, comment, z, place, wait, moves = [], set(), "", None, None, 0, None
    lines = ascii_lines(path)
    require(lines[-1] == "M2" and lines.count("M2") == 1, "M2 is not the end")
    for line in lines:
        if match := re.fullmatch(r"\(([^();%!?~]*)\)", line):
            comment = match[1]
            continue
        form, values = _split_words(line)
        require(not values or modes == {"G21", "G90", "M5"}, "a move before the modes are set")
        require(moves is None or form in ("G1 XYFS", "M5"), f"the beam is lit during {line!r}")
        if form == "G0 Z":
            (z,) = values
        elif form == "G0 XY":
            place, wait = values, 0
        elif form == "G4 P":
            wait += values[0]
        elif form == "M3 S":
            require(place and z is not None, "the beam is lit in an unknown place")
            (power,), moves = values, []
        elif form == "G1 XYFS":
            require(moves is not None and values[2] > 0, "a move in the dark, or with no feed")
            require(values[3] == power, "the power changes within a path")
            moves.append(values)
        elif moves is not None:
            require(moves, "the beam is lit with no move")
            points = np.array([place] + [move[:2] for move in moves])
            strokes.append(Stroke(z, comment, wait, power, points, np.array(moves)[:, 2]))
            place, wait, moves = moves[-1][:2], 0, None
        elif form != "M2":
            modes.add(form)
    return strokes
