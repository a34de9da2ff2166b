"""Runs mlmcarve on an array, and works out by brute force what its pages would cure."""

import subprocess

import numpy as np
from scipy.ndimage import distance_transform_edt, label
from stacks import read_stack, write_stack

PIXEL = 0.05
TWO = "--voxel coarse=0.7x1.5 --voxel fine=0.5x0.75"


class Carved:
    def __init__(self, solid, dz, options):
        write_stack("in.tif", solid, PIXEL, dz=dz, z0=-2, unit="micron")
        command = f"mlmcarve in.tif {options} -o out.tif".split()
        self.said = subprocess.run(command, check=True, stderr=subprocess.PIPE, text=True).stderr
        stack = read_stack("out.tif")
        self.masks, self.keys = stack.array, stack.keys
        self.margin = (self.masks.shape[2] - solid.shape[2]) // 2
        self.tools = np.array([keys["tool"] for keys in stack.keys])
        heights = np.array([float(keys["dz"]) for keys in stack.keys])
        self.bottoms = stack.z + 2 - heights / 2
        self.tops = self.bottoms + heights
        assert all(mask.any() for mask in self.masks)
        assert len(self.masks) <= int(stack.keys[0]["maxpages"])

    def layers(self, tool):
        return len(set(self.bottoms[self.tools == tool].round(6)))

    def cured(self, heights):
        """With cylinders, page by page."""
        solid = np.zeros((len(heights), *self.masks.shape[1:]), bool)
        for mask, keys, bottom, top in zip(
            self.masks, self.keys, self.bottoms, self.tops, strict=True
        ):
            within = (heights > bottom - 1e-6) & (heights < top - 1e-6)
            solid[within] = np.where(mask, keys.get("action") != "remove", solid[within])
        return solid

    def hanging(self):
        """The pixels of regions that touch neither the plate nor an earlier page."""
        count = 0
        for page, mask in enumerate(self.masks):
            touching = (self.tops > self.bottoms[page] - 1e-6) & (
                self.bottoms < self.tops[page] - 1e-6
            )
            holds = self.masks[:page][touching[:page]].any(0) | (self.bottoms[page] < 1e-6)
            regions, _ = label(mask, np.ones((3, 3)))
            count += (mask & ~np.isin(regions, regions[holds])).sum()
        return count

    def is_bottom_up(self):
        return all(
            (self.tops[page:] > bottom + 1e-6).all() for page, bottom in enumerate(self.bottoms)
        )


def level_depth(solid):
    """In each layer, the distance to the void."""
    return np.array(
        [distance_transform_edt(np.pad(layer, 1))[1:-1, 1:-1] * PIXEL for layer in solid]
    )


def grid(size, dz):
    """The centres z, y, x of a block of this size, with y falling as rows do."""
    z, y, x = (
        (np.arange(round(n / p)) + 0.5) * p for n, p in zip(size, (dz, PIXEL, PIXEL), strict=True)
    )
    return z[:, None, None], y[::-1, None], x


def block(centres, low, high):
    z, y, x = ((c > a) & (c < b) for c, a, b in zip(centres, low[::-1], high[::-1], strict=True))
    return x & y & z


def ledged_tower(dz):
    """A tower with a ledge and a fin that the coarse voxel cannot print."""
    centres = grid((6, 6, 8), dz)
    tower = block(centres, (1, 1, 0), (5, 5, 6))
    ledge = block(centres, (5, 2, 2.25), (7, 4, 3))
    fin = block(centres, (2, 5, 0), (2.55, 6, 4.5))
    return tower | ledge | fin, tower, ledge, fin
