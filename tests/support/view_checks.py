"""Measures the pictures that stackview draws, knowing only its colours and not its layout."""

import io
import subprocess

import numpy as np
from PIL import Image
from scipy import ndimage

MARK = (240, 30, 230)
FIRST_TOOL = (235, 150, 50)
SECOND_TOOL = (80, 175, 240)


def view(*arguments):
    """The picture as [row, column, channel]."""
    png = subprocess.run(["stackview", *map(str, arguments)], stdout=subprocess.PIPE, check=True)
    Image.open(io.BytesIO(png.stdout)).verify()
    return np.asarray(Image.open(io.BytesIO(png.stdout))).astype(int)


def regions(mask):
    """The slices around each connected region, in reading order."""
    return ndimage.find_objects(ndimage.label(mask)[0])


def is_grey(picture):
    return np.ptp(picture, axis=2) == 0


def bar_length(picture):
    """The lowest white thing is the scale bar."""
    columns = regions((picture == 255).all(axis=2))[-1][1]
    return columns.stop - columns.start


def panels(picture):
    """The coverage in each panel of a solid."""
    found = [picture[region][..., 0] for region in regions(is_grey(picture))]
    return [(panel / 255) ** 2 for panel in found if panel.min() == 0]


def centre(coverage, scale):
    """The centre of mass from the bottom left corner, in the stack's unit."""
    row, column = ndimage.center_of_mass(coverage)
    return np.array([column + 0.5, len(coverage) - row - 0.5]) / scale


def resin(picture):
    """Where a 3D view shows the solid, leaving out the red x axis."""
    red, green, blue = np.moveaxis(picture, 2, 0)
    return (red > green) & (green > 1.3 * blue)


def project(points, azimuth, elevation):
    """To the right and upward: turn about z, then tip toward the viewer."""
    x, y, z = np.transpose(points)
    turned = (x + 1j * y) * np.exp(-1j * np.radians(azimuth))
    tilt = np.radians(elevation)
    return np.transpose([turned.real, z * np.cos(tilt) + turned.imag * np.sin(tilt)])


def near(value, expected, tolerance):
    np.testing.assert_allclose(value, expected, rtol=0, atol=tolerance)
