"""A filament printer's G-code, read with no code of the tools."""

import math
import re
from pathlib import Path
from typing import NamedTuple

FILAMENT_AREA = math.pi / 4 * 1.75**2


class Move(NamedTuple):
    slot: int
    start: tuple
    end: tuple
    volume: float  # that leaves the nozzle
    filament: float
    speed: float
    temperatures: dict  # asked of each slot

    @property
    def length(self):
        return math.dist(self.start, self.end)

    @property
    def seconds(self):
        return (self.length or abs(self.filament)) / self.speed


def read_moves(path):
    """Takes absolute axes and relative E for granted."""
    moves, place, slot, feed, behind, temperatures = [], (150, 150, 0), 0, 0, {}, {}
    for line in Path(path).read_text().splitlines():
        line = line.split(";")[0]
        assert re.fullmatch(r"([GMT]\d+( [A-Z]-?\d+(\.\d+)?)*)?", line), line
        words = {word[0]: float(word[1:]) for word in line.split()}
        if line.startswith("T"):
            slot = int(words["T"])
        if words.get("M") in (104, 109):
            temperatures = temperatures | {int(words.get("T", slot)): words["S"]}
        if words.get("G") == 1:
            end = tuple(words.get(axis, old) for axis, old in zip("XYZ", place, strict=True))
            feed, filament = words.get("F", feed), words.get("E", 0)
            leaving = filament - behind.get(slot, 0)
            behind[slot] = max(-leaving, 0)
            volume = leaving * FILAMENT_AREA if leaving > 2e-6 else 0
            moves.append(Move(slot, place, end, volume, filament, feed / 60, temperatures))
            place = end
    return moves
