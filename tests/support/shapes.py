"""Random solids, morphology by scipy's distance transform, and a short way to run a tool."""

import subprocess

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter
from stacks import read_stack


def run(command):
    """Runs a pipe that writes a stack, and reads that."""
    subprocess.run(["bash", "-o", "pipefail", "-c", f"{command} -o result.tif"], check=True)
    return read_stack("result.tif")


def blobs(generator, shape, share=0.6):
    noise = gaussian_filter(generator.normal(size=shape), 3)
    return noise >= np.quantile(noise, 1 - share)


def depth(solid, pitch):
    """Each voxel's distance from the void, with void all around. The pitch is dz, dy, dx."""
    return distance_transform_edt(np.pad(solid, 1), sampling=pitch)[1:-1, 1:-1, 1:-1]


def eroded(solid, radius, pitch):
    return depth(solid, pitch) > radius + 1e-9


def dilated(solid, radius, pitch):
    if not solid.any():
        return solid
    return distance_transform_edt(~solid, sampling=pitch) <= radius + 1e-9
