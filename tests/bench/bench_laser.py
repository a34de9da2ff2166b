"""From paths to the jobs of laser and hybrid printers."""

from pathlib import Path

from galvo_checks import fit, twisted
from measure import ROOT, measure, show

MESH = f"'{ROOT}/samples/impeller.stl'"
LASER = "--machine shaped-beam"


def emit(label, command, job):
    cost = measure(f"{command} -o {job}", runs=3, output=None if job.endswith("/") else job)
    files = list(Path(job).iterdir()) if job.endswith("/") else [Path(job)]
    show(label, cost, f"a job of {sum(file.stat().st_size for file in files) / 1e6:.0f} MB")


print("The impeller, 12 mm wide, carved for two beams")
stages = f"stl2ldni {MESH} --size 12 {LASER}", f"beamcarve {LASER} 2>said", "hatch -o paths.tif"
show("mesh to paths", measure(*stages, runs=1))
fit("twist.cal", twisted, [2, 15, 25, 39], [2, 20, 39])
for label, flags in ("", ""), (", calibrated", "--calibration twist.cal"):
    emit(f"LaserShark{label}", f"emit-galvo paths.tif {LASER} {flags}", "job.txt")
    emit(f"ILDA{label}", f"emit-galvo paths.tif {LASER} {flags}", "job.ild")
    emit(f"G-code{label}", f"emit-gcode paths.tif {LASER} {flags}", "job.gcode")
emit("CLI", f"emit-galvo paths.tif {LASER}", "job.cli")
show("samples", f"{Path('job.ild').stat().st_size / 8e6:.1f} million")
slow = f"emit-galvo paths.tif {LASER} --speed 3.4 --format ilda"
show("ILDA at a tenth of the speed, to a pipe", measure(slow, runs=1))

print("The impeller, 30 mm wide, for the hybrid")
stages = f"stl2ldni {MESH} --size 30 -m hybrid", "hatch -m hybrid --contours 2 --fill mask -o h.tif"
show("mesh to masks and paths", measure(*stages, runs=1))
emit("masks and LaserShark", "emit-galvo h.tif -m hybrid", "job/")
