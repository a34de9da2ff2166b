"""Checks of sdf against scipy and against analytic shapes. Run as: distances NAME [ARGUMENT...]"""

import os
import subprocess
import sys

import meshes
import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from stacks import read_stack, write_stack


def sdf(*arguments, source="in.tif", **environment):
    command = ["sdf", source, "-o", "out.tif", *map(str, arguments)]
    subprocess.run(command, check=True, env=os.environ | environment)
    return read_stack("out.tif")


def by_scipy(solid, pitches):
    if not solid.any():
        return np.full(solid.shape, -np.inf)
    padded = np.pad(solid, 1)
    signed = distance_transform_edt(padded, pitches) - distance_transform_edt(~padded, pitches)
    return signed[(slice(1, -1),) * solid.ndim]


def expect(field, exact):
    """Each value is the float nearest to the exact one, unless that is all but a tie."""
    low, high = (np.float32(exact * (1 + slack)) for slack in (-1e-9, 1e-9))
    wrong = (field != low) & (field != high)
    assert field.dtype == np.float32 and not wrong.any(), (field[wrong], exact[wrong])


def random_solid(random, shape):
    noise = gaussian_filter(random.random(shape), random.choice([0, 1, 4]))
    return noise > np.quantile(noise, random.choice([0.002, 0.2, 0.5, 0.8, 0.998]))


def check_against_scipy(solid, pitches, limit):
    dz, dy, dx = pitches
    write_stack("in.tif", solid, dx=dx, dy=dy, dz=dz)
    in_3d = by_scipy(solid, pitches)
    in_2d = np.stack([by_scipy(page, (dy, dx)) for page in solid])
    for flags, exact in ([], in_3d), (["--2d"], in_2d):
        expect(sdf(*flags).array, exact)
        expect(sdf(*flags, "--max", limit).array, exact.clip(-limit, limit))


def random_stacks():
    random = np.random.default_rng(3)
    for _ in range(20):
        solid = random_solid(random, random.integers(1, [40, 70, 110]))
        pitches = random.uniform(0.01, 0.2, 3).round(3)
        check_against_scipy(solid, pitches, round(random.uniform(0.005, 0.6), 3))


def extreme_stacks():
    random = np.random.default_rng(4)
    for shape in (1, 1, 1), (1, 20, 30), (2, 9, 17), (300, 1, 1), (3, 2, 9000), (3, 9000, 2):
        speck = np.zeros(shape, bool)
        speck.flat[-1] = True
        for solid in (
            np.zeros(shape, bool),
            np.ones(shape, bool),
            speck,
            random.random(shape) < 0.001,
        ):
            check_against_scipy(solid, (0.05, 0.019, 0.024), 0.15)
    check_against_scipy(random_solid(random, (20, 50, 50)), (1000, 0.001, 1), 1500)


def same_bits(*flags):
    """Every level that the processor has, on several threads, against portable code on one."""
    with open("/proc/cpuinfo") as file:
        features = file.read().split()
    levels = ["portable"] + ["avx2"] * ("avx2" in features) + ["avx512"] * ("avx512vl" in features)
    first = sdf(*flags, "--threads", 1, LITHOPIPE_SIMD="portable").array
    for threads, level in enumerate(levels, 2):
        other = sdf(*flags, "--threads", threads, LITHOPIPE_SIMD=level).array
        assert first.tobytes() == other.tobytes(), level


TURN = Rotation.from_euler("xyz", [17, 29, 41], degrees=True).as_matrix()
RADIUS, HALF_SIDE = 1.0, 0.8


def to_sphere(points):
    return RADIUS - np.linalg.norm(points, axis=-1)


def to_cube(points):
    beyond = np.abs(points @ TURN) - HALF_SIDE
    return -np.linalg.norm(beyond.clip(0), axis=-1) - beyond.max(axis=-1).clip(None, 0)


def faces_a_plane(points):
    """Where one face of the cube is the nearest, well away from its edges."""
    sizes = np.sort(np.abs(points @ TURN), axis=-1)
    return sizes[..., 1] < np.minimum(sizes[..., 2], HALF_SIDE) - 0.2


def sphere_mesh(count=20000):
    z = 1 - (2 * np.arange(count) + 1) / count
    angle = np.arange(count) * np.pi * (3 - 5**0.5)
    ring = np.sqrt(1 - z * z)
    points = RADIUS * np.stack([ring * np.cos(angle), ring * np.sin(angle), z], axis=-1)
    triangles = points[ConvexHull(points).simplices]
    inward = np.linalg.det(triangles) < 0
    triangles[inward] = triangles[inward, ::-1]
    return triangles


def centres(x, y, z):
    return np.stack(np.meshgrid(z, y, x, indexing="ij")[::-1], axis=-1)


def write_true_coverage(shape, pitches):
    """Each voxel's share of solid volume, from 4 x 4 x 4 soft points."""
    axes = [(np.arange(-(n := round(1.5 / pitch)), n) + 0.5) * pitch for pitch in pitches]
    points = centres(axes[0], axes[1][::-1], axes[2])
    coverage = (shape(points) > 0).astype(float)
    near = np.abs(shape(points)) < max(pitches)
    offsets = centres(*[(np.arange(4) - 1.5) / 4 * pitch for pitch in pitches]).reshape(-1, 1, 3)
    coverage[near] = (shape(points[near] + offsets) / min(pitches) * 4 + 0.5).clip(0, 1).mean(0)
    dx, dy, dz = pitches
    corner = dict(x0=axes[0][0] - dx / 2, y0=axes[1][-1] + dy / 2, z0=axes[2][0] - dz / 2)
    write_stack("in.tif", np.uint8(np.round(coverage * 255)), dx=dx, dy=dy, dz=dz, **corner)


def make_input(name, source, pitches):
    if source == "coverage":
        write_true_coverage(to_sphere if name == "sphere" else to_cube, pitches)
        return
    cube = np.asarray(meshes.box([-HALF_SIDE] * 3, [HALF_SIDE] * 3)) @ TURN.T
    meshes.write_stl("in.stl", sphere_mesh() if name == "sphere" else cube)
    dx, dy, dz = pitches
    how = "--ldni" if source == "ldni" else "--aa 8"
    command = f"stl2ldni in.stl --pixel {dx},{dy} --layer {dz} --margin 0.4 {how} -o in.tif"
    subprocess.run(command.split(), check=True)


def subvoxel(name, source, most_rms, most):
    """The errors are in the largest pitch. The name is sphere, plane or cube."""
    for pitches in (0.05, 0.05, 0.05), (0.04, 0.03, 0.05):
        make_input(name, source, pitches)
        field = sdf("--subvoxel")
        points = centres(field.x, field.y, field.z)
        errors = (field.array - (to_sphere if name == "sphere" else to_cube)(points)) / max(pitches)
        errors = errors[faces_a_plane(points)] if name == "plane" else errors
        rms, worst = np.sqrt(np.mean(errors**2)), np.abs(errors).max()
        print(f"{name}, {source}, {pitches}: rms {rms:.4f}, worst {worst:.4f}")
        assert rms <= float(most_rms) and worst <= float(most)
        assert np.array_equal(field.array > 0, sdf().array > 0)
        clamped = sdf("--subvoxel", "--max", 0.12).array
        assert np.allclose(clamped, field.array.clip(-0.12, 0.12), rtol=0, atol=1e-6)


def subvoxel_in_layers(source, most):
    make_input("sphere", source, (0.04, 0.03, 0.05))
    field = sdf("--subvoxel", "--2d")
    points = centres(field.x, field.y, field.z)[np.abs(field.z) < 0.8]
    exact = np.sqrt(RADIUS**2 - points[..., 2] ** 2) - np.hypot(points[..., 0], points[..., 1])
    worst = np.abs(field.array[np.abs(field.z) < 0.8] - exact).max() / 0.04
    print(f"circles, {source}: worst {worst:.4f}")
    assert worst <= float(most)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
