"""The process window when each physical effect is ignored, and when it is modelled.

Each job goes through emit-mask, and its dose comes from expose, which shares no code with calopt.
"""

import numpy as np
from measure import ROOT, run_once, show
from stacks import read_stack, write_stack
from tomography import windows

TARGETS = ROOT / "samples/cal-targets.tif"
VIAL = 12.8
IDEAL = (
    f"--machine cal-1080p --set vial.diameter={VIAL} --set vial.motion=stepped "
    "--set projector.pixels_x=256 --set projector.pixels_y=8"
)


def printed_windows(design, modelled, real, insert=None):
    run_once(
        [
            f"calopt {design} {IDEAL} {modelled} --iterations 100 2>/dev/null",
            f"emit-mask {IDEAL} {modelled.split('--insert')[0]} --format y4m 2>/dev/null",
            f"expose - {IDEAL} {real} --like {design} --dose -o dose.tif",
        ]
    )
    return windows("dose.tif", design, VIAL, insert)


def compare(name, effect, design=TARGETS, insert=None):
    for label, modelled in ("ignored", ""), ("modelled", effect):
        if effect or label == "modelled":
            values = printed_windows(design, modelled, effect, insert)
            show(f"{name}, {label}", *(f"{value:6.3f}" for value in values))


def save(path, mask):
    write_stack(path, mask, dx=0.05, dz=0.05)
    return path


print(
    "Process window at 100 iterations: disc, rectangle, tube, half disc, star, gear, gyroid, bars"
)
compare("Ideal", "")
compare("Turning", "--set vial.motion=steady")
compare("Attenuation, mu R = 1", f"--set resin.attenuation={2 / VIAL}")
compare("Blur of one pixel", "--set projector.blur=0.05")

targets = read_stack(TARGETS).array
radius = np.hypot(*np.mgrid[-127.5:128, -127.5:128])[None]
bore = radius[targets[2:3]].min()
rod = save("rod.tif", radius < bore)
compare("Tube on an opaque rod", f"--insert {rod}", save("tube.tif", targets[2:3]), rod)

scale = 0.95 * 128 / 1.5 / radius[targets[5:6]].max()
taken = np.clip((np.arange(256) - 127.5) / scale + 127.5, 0, 255).round().astype(int)
gear = save("gear.tif", targets[5:6, taken][:, :, taken])
compare("Gear with no bath, n = 1.5", "--set vial.bath_index=1", gear)
