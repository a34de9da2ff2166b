"""One use or more of every tool, with small inputs, for the checks that all must pass."""

import os
import shlex
import subprocess
from pathlib import Path

INPUTS = """
cp "$SAMPLES/ledges.stl" "$ROOT/tests/support/small-panel.ini" "$ROOT/tests/frozen/cubic-1.cal" .
stl2ldni ledges.stl --size 3 -m small-panel.ini --pixel 0.1,0.2 -o masks.tif
stl2ldni ledges.stl --size 8 --pixel 0.2 --layer 0.2 -o part.tif
stl2ldni ledges.stl --size 1.5 -m cal-1080p -o vial.tif
stl2ldni ledges.stl --unit um --size 4 -m nanoscribe-gt-63x -o micro.tif
stl2ldni ledges.stl --size 0.6 -m shaped-beam -o small.tif
stl2ldni ledges.stl --size 2 -m hybrid | hatch -m hybrid --fill mask -o hybrid.tif
sdf part.tif -o field.tif
mlmcarve micro.tif -m nanoscribe-gt-63x | hatch -o micro-paths.tif
beamcarve small.tif -m shaped-beam | hatch -o beam-paths.tif
octcarve part.tif --levels 3 | hatch -o nozzle-paths.tif
calopt vial.tif -m cal-1080p --angles 24 --iterations 2 -o light.tif
emit-mask masks.tif -m small-panel.ini -o job.goo
emit-mask masks.tif -m small-panel.ini -o slices/
emit-mask light.tif -m cal-1080p --canvas 96x64 -o job.y4m
emit-gwl micro-paths.tif -m nanoscribe-gt-63x -o job.gwl
emit-galvo beam-paths.tif -m shaped-beam -o job.cli
emit-gcode nozzle-paths.tif -m multi-nozzle -o job.gcode
for k in 1 2; do stl2ldni ledges.stl --pixel 0.4 --layer 0.4 --slab $k/2 -o slab$k.tif; done
printf 'x,y,alpha,beta\\n0,0,1,2\\n1,0,3,2\\n0,1,1,4\\n1,1,3,4\\n' >grid.csv
"""

# Each names its main input first, and takes -o after it. A slash at the end means a folder.
USES = """
stl2ldni ledges.stl --pixel 0.2 --layer 0.2 --aa 2
stl2ldni ledges.stl --like part.tif --ldni
sdf part.tif
morph close 0.4 --3d part.tif
morph hollow 0.4 --drain 0.6 part.tif
morph xor part.tif part.tif
morph check part.tif --json
voxstress part.tif --young 2000 --fix zmin --load zmax:1,0,0 --coarsen 2
tpms part.tif --type G --cell 2 --density 0.4,0.6 --skin 0.2 --grade field.tif
mlmcarve micro.tif -m nanoscribe-gt-63x
beamcarve small.tif -m shaped-beam
octcarve part.tif --levels 3 --depth 0.2 --stress field.tif
hatch part.tif --width 0.3
texturize part.tif --type hook --length 0.5 --spacing 1.5 --seed 1
galvocal fit grid.csv
radon part.tif --angles 12
calopt vial.tif -m cal-1080p --angles 24 --iterations 2
emit-mask masks.tif -m small-panel.ini --format goo
emit-mask masks.tif -m small-panel.ini --format sl1 --set job.model=SL1
emit-mask masks.tif -m small-panel.ini /
emit-mask light.tif -m cal-1080p --canvas 96x64
emit-gwl micro-paths.tif -m nanoscribe-gt-63x
emit-galvo beam-paths.tif -m shaped-beam --format ilda
emit-galvo hybrid.tif -m hybrid --format cli /
emit-gcode beam-paths.tif -m shaped-beam
emit-gcode nozzle-paths.tif -m multi-nozzle
emit-stl field.tif
expose job.goo -m small-panel.ini --like masks.tif
expose job.gwl -m nanoscribe-gt-63x --like micro.tif
expose job.cli -m shaped-beam --like small.tif
expose job.gcode -m multi-nozzle --like part.tif
expose job.y4m -m cal-1080p --set projector.pixels_x=96 --set projector.pixels_y=64 --like vial.tif
stackcmp part.tif part.tif --skin 0.2
printtime nozzle-paths.tif -m multi-nozzle
printtime micro-paths.tif -m nanoscribe-gt-63x
stackinfo nozzle-paths.tif --paths
stackcat slab1.tif slab2.tif
stackcat slices --pixel 1 --layer 1
stackview part.tif --size 256
stackreport part.tif --plan nozzle-paths.tif
"""

# After the colon stand the options that each name an output, beside -o.
SEVERAL_OUTPUTS = """
morph islands --fix part.tif : --marks --report
voxstress part.tif --young 2000 --fix zmin --load zmax:1,0,0 --coarsen 2 : --report
tpms part.tif --type G --cell 2 --density 0.5 : --report
mlmcarve micro.tif -m nanoscribe-gt-63x : --unreached
beamcarve small.tif -m shaped-beam : --unreached
octcarve part.tif --levels 3 : --report
texturize part.tif --type hook --length 0.5 --spacing 1.5 --seed 1 : --save
galvocal report cubic-1.cal : --picture
galvocal pattern --canvas 200x100 --spacing 10 : --image
calopt vial.tif -m cal-1080p --angles 24 --iterations 2 : --report --dose --histogram
emit-mask -m cal-1080p --canvas 100x90 --pattern matrix : --table
stackcmp part.tif part.tif : --marks --picture
"""


def make_inputs():
    subprocess.run(["bash", "-eo", "pipefail", "-c", INPUTS], check=True)


def uses():
    """Pairs of a command and the name of its output."""
    found = [
        (shlex.split(line.removesuffix("/")), "out/" if line[-1] == "/" else "out")
        for line in USES.strip().splitlines()
    ]
    tools = subprocess.run(
        ["lithopipe", "--list"], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {command[0] for command, _ in found} == set(tools)
    return found


def several_outputs():
    """Pairs of a command and its options for outputs."""
    halves = (line.split(" : ") for line in SEVERAL_OUTPUTS.strip().splitlines())
    return [(command.split(), ["-o", *flags.split()]) for command, flags in halves]


def run(command, **mishaps):
    if mishaps:
        mishaps = {f"MISHAP_{key.upper()}": str(value) for key, value in mishaps.items()}
        mishaps["LD_PRELOAD"] = os.environ["BUILD"] + "/tests/mishaps.so"
    return subprocess.run(
        command, env=os.environ | mishaps, capture_output=True, timeout=60, check=False
    )


def files():
    """All that is here, hidden or not."""
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}
