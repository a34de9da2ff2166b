"""A strict reader for the GWL that emit-gwl writes, with a stopwatch and checks on blocks."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

NUMBER = r"(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d*[1-9])"
NAME = r"\$[a-z][a-z0-9_]*"
SWITCHES = {"GalvoScanMode", "PiezoScanMode", "ContinuousMode", "ConnectPointsOn"}
SETTINGS = {"InvertZAxis", "PiezoSettlingTime", "GalvoAcceleration", "StageVelocity"}
SETTINGS |= {"XOffset", "YOffset", "ZOffset", "PowerScaling", "LaserPower", "ScanSpeed"}
MOVES = ["MoveStageX", "MoveStageY", "AddZDrivePosition"]


class Line(NamedTuple):
    local: np.ndarray  # [point, (x, y, z)], as written
    points: np.ndarray  # where they land
    power: float
    speed: float
    block: int  # changes with each move of the stage or the drive

    @property
    def length(self):
        return np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum()


class Job:
    def __init__(self, path):
        self.lines, self.commands, self.moves, self.searches = [], [], [], []
        self.variables, self.settings = {}, {}
        self._origin, self._points = np.zeros(3), []
        with open(path, encoding="ascii", newline="") as file:
            *rows, rest = file.read().split("\r\n")
        assert rest == "", "the last line has no CRLF"
        for row in rows:
            assert re.fullmatch(r"[ -~\t]*", row), row
            if row and not row.startswith("%"):
                self._run(row)
        assert not self._points, "points with no Write"

    def _value(self, text):
        product = 1.0
        for factor in text.split(" * "):
            is_number = re.fullmatch(NUMBER, factor)
            product *= float(factor) if is_number else self.variables[factor.lower()]
        return product

    def _run(self, row):
        if re.fullmatch(rf"{NUMBER}\t{NUMBER}\t{NUMBER}", row):
            self._points.append([float(word) for word in row.split()])
            return
        if row == "Write":
            self._write()
            return
        assert not self._points, f"{row} within a polyline"
        command, _, argument = row.partition(" ")
        self.commands.append(command)
        if command == "var":
            name, value = argument.lower().split(" = ")
            assert re.fullmatch(NAME, name) and name not in self.variables, row
            self.variables[name] = self._value(value)
        elif command in SETTINGS:
            self.settings[command] = self._value(argument)
        elif command in MOVES:
            self.moves.append((command, self._value(argument)))
            self._origin[MOVES.index(command)] += self._value(argument)
        elif command == "FindInterfaceAt":
            assert self._origin[2] == 0, "a search with the drive raised"
            self.searches.append(self._value(argument))
        else:
            assert command in SWITCHES and not argument, row

    def _write(self):
        assert 1 <= len(self._points) <= 200 and self.searches
        local, self._points = np.array(self._points), []
        points = local + self._origin + [self.settings[axis + "Offset"] for axis in "XYZ"]
        power, speed = self.settings["LaserPower"], self.settings["ScanSpeed"]
        self.lines.append(Line(local, points, power, speed, len(self.moves)))

    @property
    def blocks(self):
        blocks = {}
        for line in self.lines:
            blocks.setdefault(line.block, []).append(line)
        return list(blocks.values())

    def check_reach(self, field=200, piezo=300):
        local = np.vstack([line.local for line in self.lines])
        assert 0 <= local[:, 2].min() and local[:, 2].max() <= piezo
        if "GalvoScanMode" in self.commands:
            assert np.hypot(local[:, 0], local[:, 1]).max() <= field / 2
        else:
            assert 0 <= local.min() and local.max() <= piezo

    def seconds(self, jump_speed=1e5, per_path=0.001, settling=0.01, search=2, per_move=0.5):
        total = search * len(self.searches)
        total += sum(per_move + abs(way) / self.settings["StageVelocity"] for _, way in self.moves)
        for block in self.blocks:
            total += settling + sum(line.length / line.speed + per_path for line in block)
            for before, after in pairwise(block):
                jump = after.points[0] - before.points[-1]
                total += np.hypot(*jump[:2]) / jump_speed + settling * (jump[2] != 0)
        return total


def samples(polylines, step):
    """Points along polylines, no more than a step apart, ends included."""
    result = [np.array([points[0] for points in polylines])]
    for points in polylines:
        for a, b in pairwise(points):
            result.append(np.linspace(a, b, int(np.linalg.norm(b - a) / step) + 2))
    return np.vstack(result)


def check_same_paths(job, polylines, step=0.2):
    """All that is written lies on the polylines, and all of them is written."""
    written = samples([line.points for line in job.lines], step)
    wanted = samples(polylines, step)
    assert cKDTree(wanted).query(written)[0].max() <= step / 2 + 0.003, "written off the paths"
    assert cKDTree(written).query(wanted)[0].max() <= step / 2 + 0.003, "a path is left out"


def check_held(job, reach):
    """Each line starts on the substrate, or within reach of one that was written before it."""
    cured = np.empty((0, 3))
    for line in job.lines:
        own = samples([line.points], reach / 2)
        if own[0, 2] > reach:
            assert cKDTree(own).query(cured)[0].min(initial=np.inf) <= reach, own[0]
        cured = np.vstack([cured, own])
