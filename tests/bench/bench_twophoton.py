"""From a mesh to GWL, and back through the virtual printer."""

from pathlib import Path

from measure import dragon, measure, show

MACHINE = "--machine nanoscribe-gt-63x"
SLICE = f"stl2ldni {dragon()} --unit um --size 300 {MACHINE}"

print("The dragon, 300 microns long, at 0.05 x 0.75")
stages = SLICE, f"mlmcarve {MACHINE} 2>said", "hatch", f"emit-gwl {MACHINE} -o job.gwl"
cost = measure(*stages, runs=3, output="job.gwl")
show("mesh to GWL", cost, f"a job of {Path('job.gwl').stat().st_size / 1e6:.0f} MB")
measure(f"{SLICE} -o part.tif", runs=1)
show("mlmcarve alone", measure(f"mlmcarve part.tif {MACHINE} 2>said", runs=1))
checks = f"expose job.gwl {MACHINE} --like part.tif", "stackcmp part.tif --skin 0.1 -o report"
show("expose and stackcmp", measure(*checks, runs=1))
print(*(f"    {line}" for line in Path("report").read_text().splitlines()), sep="\n")
