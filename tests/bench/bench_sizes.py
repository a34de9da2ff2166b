"""Infill, meshing and G-code for several nozzles, on the bracket."""

import json
from pathlib import Path

from measure import ROOT, measure, show

BRACKET = f"stl2ldni '{ROOT}/samples/bracket.stl'"
LOAD = "voxstress --young 2000 --fix xmin --load xmax:0,-100,0 2>/dev/null"


def reported(key):
    return json.loads(Path("r.json").read_text())[key]


print("The bracket at 0.05 mm, 97 million solid voxels")
measure(f"{BRACKET} --pixel 0.05 --layer 0.05 -o part.tif", runs=1)
for options in (
    "--type G --density 0.3",
    "--type G --density 0.3 --skin 0.5",
    "--type P --density 0.3 --relax",
    "--type P,G --density 0.3,0.6 --grade x",
):
    show(
        f"tpms {options}",
        measure(f"tpms part.tif --cell 4 {options} -o filled.tif 2>/dev/null", runs=3),
    )
for name, label in ("part.tif", "the solid"), ("filled.tif", "the last infill"):
    cost = measure(f"emit-stl {name} -o mesh.stl", runs=3, output="mesh.stl")
    show(f"emit-stl, {label}", cost, f"{Path('mesh.stl').stat().st_size // 50} triangles")

print("The bracket with 100 N at its tip, at 0.2 mm")
measure(f"{BRACKET} -m multi-nozzle -o part.tif", runs=1)
measure(f"{LOAD} part.tif --report r.json", runs=1)
show("solid", f"{reported('stiffness'):8.1f} N/mm")
infill = "tpms part.tif --type G --cell 6 --skin 0.8 --report r.json 2>/dev/null"
cost = measure(
    f"{LOAD} part.tif --coarsen 2",
    f"{infill} --density 0.2,0.9 --grade -",
    "tee graded.tif",
    "octcarve --levels 4",
    "hatch",
    "emit-gcode -m multi-nozzle -o job.gcode",
    runs=1,
)
show("stress, graded infill and G-code", cost)
measure(f"{infill} --density {reported('density')} -o uniform.tif", runs=1)
for name in "graded", "uniform":
    measure(f"{LOAD} {name}.tif --report r.json", runs=1)
    show(
        f"{name} infill",
        f"{reported('stiffness'):8.1f} N/mm",
        f"{reported('voxels') * 0.008:8.0f} mm^3",
    )
