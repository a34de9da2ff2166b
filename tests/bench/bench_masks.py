"""From a mesh to a resin job, beside PrusaSlicer."""

import zipfile
from pathlib import Path

from measure import ROOT, corpus_file, measure, show

PANEL_12K = """bed_shape = 0x0,218.88x0,218.88x122.88,0x122.88
display_width = 218.88
display_height = 122.88
display_pixels_x = 11520
display_pixels_y = 5120
display_orientation = landscape
"""


def our_job(mesh, machine, job, slicing="", emitting=""):
    return measure(
        f"stl2ldni {mesh} --machine {machine} --aa 4 {slicing}",
        f"emit-mask --machine {machine} {emitting} -o {job}",
        output=job,
    )


def their_job(mesh, panel, runs):
    Path("panel.ini").write_text(panel)
    return measure(
        f"prusa-slicer --export-sla --datadir prusa --load '{ROOT}/tests/support/prusa.ini' "
        f"--load panel.ini {mesh} -o theirs.sl1s",
        runs=runs,
    )


def layer_count(job):
    names = zipfile.ZipFile(job).namelist()
    return sum(name.endswith(".png") and "thumbnail" not in name for name in names)


def compare(label, ours, job, theirs):
    size = Path(job).stat().st_size / 1e6
    show(label, ours, f"{theirs.seconds / ours.seconds:5.0f}x, a job of {size:.0f} MB")


print("Mesh to anti-aliased resin job")
if path := corpus_file("meshes/dragon.obj"):
    scale, our_turn, their_turn = 7, "--up y", "--rotate-x 90"
else:
    path, scale, our_turn, their_turn = ROOT / "samples/impeller.stl", 2.5, "", ""
our_mesh = f"'{path}' {our_turn} --scale {scale}"
their_mesh = f"'{path}' {their_turn} --scale {scale}"

theirs = their_job(their_mesh, "printer_model = SL1S\n", runs=3)
ours = our_job(our_mesh, "prusa-sl1s", "ours.sl1s")
# PrusaSlicer leaves out a top layer that the part does not fill.
assert layer_count("ours.sl1s") - layer_count("theirs.sl1s") in (0, 1)
show(f"SL1S, {layer_count('ours.sl1s')} layers: PrusaSlicer", theirs)
compare("SL1S: lithopipe", ours, "ours.sl1s", theirs)

theirs = their_job(their_mesh, PANEL_12K, runs=1)
show("12K: PrusaSlicer, which writes only SL1", theirs)
compare("12K: lithopipe, GOO", our_job(our_mesh, "elegoo-saturn3", "a.goo"), "a.goo", theirs)
as_sl1 = our_job(our_mesh, "elegoo-saturn3", "a.sl1", emitting="--set job.format=sl1")
compare("12K: lithopipe, SL1", as_sl1, "a.sl1", theirs)

stretch = f"--scale {scale},{scale * 10},{scale}" if our_turn else "--scale 2.5,2.5,25"
for label, machine, job in ("SL1S", "prusa-sl1s", "a.sl1s"), ("12K", "elegoo-saturn3", "a.goo"):
    tall = our_job(our_mesh, machine, job, stretch, "--set panel.max_z=1000")
    show(f"{label}: lithopipe, ten times as tall", tall)
