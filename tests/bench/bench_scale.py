"""Every tool on a part of the usual size, and on one ten times as tall."""

from pathlib import Path

from measure import ROOT, measure, show

IMPELLER = f"stl2ldni '{ROOT}/samples/impeller.stl' --scale {{}},{{}},{{}}"
MICRO, BEAM, NOZZLES = "-m nanoscribe-gt-63x", "-m shaped-beam", "-m multi-nozzle"
RESIN = "-m prusa-sl1s --set panel.max_z=999"
VIAL = "-m cal-1080p"


def steps(times):
    def sliced(scale, options):
        return IMPELLER.format(scale, scale, scale * times) + " " + options

    # Each has its output, and whether its memory should stay flat.
    return [
        (sliced(2, RESIN + " --aa 4"), "masks.tif", True),
        (f"emit-mask masks.tif {RESIN}", "job.sl1s", True),
        (f"expose job.sl1s {RESIN} --like masks.tif", "print.tif", False),
        ("stackcmp masks.tif print.tif", "out", False),
        ("stackinfo masks.tif", "out", True),
        ("stackcat masks.tif --compress deflate", "out", True),
        ("stackview masks.tif", "out", True),
        ("stackreport masks.tif", "out", True),
        ("morph erode 0.5 masks.tif", "out", True),
        ("morph check masks.tif", "out", True),
        (sliced(1, "--pixel 0.1 --layer 0.1"), "part.tif", True),
        ("sdf part.tif --max 2", "/dev/null", True),
        ("morph close 0.5 --3d part.tif", "out", True),
        ("tpms part.tif --type G --cell 2 --density 0.4 --skin 0.2", "out", True),
        ("emit-stl part.tif", "out", True),
        ("texturize part.tif --type bar --length 0.5 --spacing 1", "out", False),
        ("radon part.tif --angles 90", "/dev/null", True),
        (sliced(1, NOZZLES), "coarse.tif", True),
        ("voxstress coarse.tif --young 2000 --fix zmin --load zmax:0,0,-1", "/dev/null", False),
        ("octcarve coarse.tif --levels 4", "carved.tif", True),
        ("hatch carved.tif", "paths.tif", True),
        (f"emit-gcode paths.tif {NOZZLES}", "job.gcode", True),
        (f"expose job.gcode {NOZZLES} --like coarse.tif", "out", True),
        (f"printtime paths.tif {NOZZLES}", "out", True),
        (sliced(1, MICRO + " --unit um"), "micro.tif", True),
        (f"mlmcarve micro.tif {MICRO}", "carved.tif", True),
        ("hatch carved.tif --contours 2", "paths.tif", True),
        (f"emit-gwl paths.tif {MICRO}", "job.gwl", True),
        (f"expose job.gwl {MICRO} --like micro.tif", "out", False),
        (sliced(0.12, BEAM), "small.tif", True),
        (f"beamcarve small.tif {BEAM}", "carved.tif", True),
        (f"hatch carved.tif {BEAM}", "paths.tif", True),
        (f"emit-galvo paths.tif {BEAM} --format ilda", "job.ild", True),
        (sliced(0.15, VIAL), "vial.tif", True),
        (f"calopt vial.tif {VIAL} --angles 120 --iterations 10", "light.tif", True),
        (f"emit-mask light.tif {VIAL} --format y4m", "/dev/null", True),
        (f"galvocal map scanner.cal points{times}.csv", "out", False),
    ]


Path("scanner.cal").write_bytes((ROOT / "tests/frozen/cubic-1.cal").read_bytes())
costs = {}
for times in 1, 10:
    Path(f"points{times}.csv").write_text("x,y\n" + "100.5,200.25\n" * 100000 * times)
    costs[times] = [
        measure(f"{command} -o {output} 2>>messages", runs=3) for command, output, _ in steps(times)
    ]

print("CPU seconds and megabytes at the usual size and at ten times that; * holds the whole job")
for (command, _, streams), usual, large in zip(steps(1), costs[1], costs[10], strict=True):
    label = command.split(" -m")[0] if not command.startswith("stl2ldni") else "stl2ldni"
    show(
        label[:48] + ("" if streams else " *"),
        f"{usual.cpu_seconds:6.2f} {large.cpu_seconds:6.2f} s",
        f"{large.cpu_seconds / usual.cpu_seconds:5.1f}x",
        f"{usual.megabytes:6.0f} {large.megabytes:6.0f} MB",
    )
