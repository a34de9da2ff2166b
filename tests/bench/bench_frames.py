"""From a sinogram to an axial printer's frames."""

import numpy as np
from axial_frames import write_sinogram
from measure import measure, show

SIZE, ANGLES = 512, 360

print(f"Sinogram to 1080p frames: {SIZE} slices, {SIZE} columns, {ANGLES} angles, all lit by noise")
greys = np.random.default_rng(1).integers(0, 256, (SIZE, ANGLES, SIZE), np.uint8)
write_sinogram("light.tif", greys / np.float32(255))
for label, flags in [
    ("Y4M to a pipe", ""),
    ("Y4M, turned a quarter", "--set projector.up=right"),
    ("Y4M, resampled for a tilt", "--axis-tilt 0.5"),
    ("PNGs", "-o frames/"),
    ("Y4M for the flat rig", "--flat 1"),
]:
    show(label, measure(f"emit-mask light.tif --machine cal-1080p {flags} 2>/dev/null", runs=3))
