"""100,000 textures on a tube. There is no public tool of this kind to compare with."""

import subprocess
from pathlib import Path

from measure import measure, show
from meshes import write_stl
from textures import tube


def count_rows(path):
    return len(Path(path).read_text().splitlines()) - 1


def time_spread(kind, spacing):
    options = f"--type {kind} --length 0.5 --spacing {spacing} --save cloud.csv"
    cost = measure(f"texturize tube.tif -m hybrid {options} -o out.tif 2>/dev/null", runs=3)
    show(f"{count_rows('cloud.csv'):,} of type {kind}, {spacing} mm apart", cost)


print("A tube 76 mm wide and 100 mm tall, at 25 um pixels and 50 um layers (aim: under 10 s)")
write_stl("tube.stl", tube(38, 35, 100, sides=720))
subprocess.run("stl2ldni tube.stl -m hybrid -o tube.tif".split(), check=True)
time_spread("bar", 0.72)
load = measure("texturize tube.tif -m hybrid --load cloud.csv -o out.tif", runs=3)
show("the same from its saved cloud", load)
time_spread("tricross", 0.72)
