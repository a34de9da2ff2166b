"""100,000 textures on a tube. There is no public tool of this kind to compare with."""

import subprocess
from pathlib import Path

from measure import measure, show
from meshes import write_stl
from textures import tube


def count_rows(path):
    return len(Path(path).read_text().splitlines()) - 1


def time_spread(kind, length, spacing):
    options = f"--type {kind} --length {length} --spacing {spacing} --save cloud.csv"
    cost = measure(f"texturize tube.tif -m hybrid {options} -o out.tif 2>/dev/null", runs=3)
    show(f"{count_rows('cloud.csv'):,} of type {kind}, {spacing} mm apart", cost)


def slice_tube(pixel, layer):
    print(f"A tube 76 mm wide and 100 mm tall, {pixel} mm pixels and {layer} mm layers (aim: 10 s)")
    command = f"stl2ldni tube.stl --pixel {pixel} --layer {layer} -o tube.tif"
    subprocess.run(command.split(), check=True)


write_stl("tube.stl", tube(38, 35, 100, sides=720))
slice_tube(0.025, 0.05)
time_spread("bar", 0.5, 0.72)
load = measure("texturize tube.tif -m hybrid --load cloud.csv -o out.tif", runs=3)
show("the same from its saved cloud", load)
slice_tube(0.05, 0.1)
time_spread("bar", 0.5, 0.72)
time_spread("tricross", 0.3, 0.72)
