"""beamcarve's speed, and the shaped-beam paper's pyramid, lattice and woodpile."""

import json
import subprocess

from beams import pillars, pyramid, thick_volume, woodpile
from measure import dragon, measure, show
from meshes import write_stl

MACHINE = "-m shaped-beam"
GRID = " ".join(
    f"--set 'tool grid.{setting}'"
    for setting in ("width=0.03", "height=0.02", "power=40", "speed=34", "aperture=3x3@0.2")
)


def shell(command):
    return subprocess.check_output(["bash", "-o", "pipefail", "-c", command], text=True)


def slice_mesh(mesh):
    write_stl("part.stl", mesh)
    shell(f"stl2ldni part.stl {MACHINE} -o part.tif")


def plan(machine=MACHINE, options=""):
    shell(f"beamcarve {machine} {options} part.tif -o carved.tif 2>/dev/null")
    shell(f"hatch {machine} carved.tif -o paths.tif")
    return json.loads(shell(f"printtime {machine} --json paths.tif"))


def show_minutes(label, times):
    alone = times["baseline"]["seconds"] / 60
    show(label, f"{times['seconds'] / 60:8.1f} min against {alone:.1f}, gain {times['gain']:.2f}")


print("The paper's pyramid: it reports 27 min against 117")
slice_mesh(pyramid())
show("beamcarve", measure(f"beamcarve {MACHINE} part.tif -o carved.tif 2>/dev/null"))
for buffer in 0.05, 0.47:
    show_minutes(f"buffer {buffer}", plan(options=f"--buffer {buffer}"))
    show(f"buffer {buffer}, in thick layers", f"{100 * thick_volume('carved.tif') / 36:8.1f} %")
show("printtime", measure(f"printtime {MACHINE} paths.tif -o time.txt"))

print("One spot, and 3 x 3 spots")
for name, mesh in (
    ("9 x 9 pillars", pillars(9, 0.03)),
    ("10 x 10 pillars", pillars(10, 0.03)),
    ("woodpile of 9 rods a storey", woodpile(9, 1.8)),
):
    slice_mesh(mesh)
    for machine in MACHINE, f"{MACHINE} {GRID}":
        tools = plan(machine)["tools"]
        paths, lit = (sum(tool[key] for tool in tools) for key in ("paths", "write_seconds"))
        used = " and ".join(tool["name"] for tool in tools)
        show(f"{name}, {used}", f"{paths:8d} exposures, lit for {lit:.3f} s")

print("A dragon 20 mm long")
shell(f"stl2ldni {dragon()} --size 20 {MACHINE} -o part.tif")
show("pages", f"{int(shell('stackinfo --json part.tif | jq .pages')):8d}")
for name, machine in ("two beams", MACHINE), ("two beams and 3 x 3 spots", f"{MACHINE} {GRID}"):
    show(name, measure(f"beamcarve {machine} part.tif -o carved.tif 2>/dev/null", runs=3))
    show_minutes(name, plan(machine))
