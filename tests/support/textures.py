"""Parts to put textures on, and measures of texture paths, with none of our own code."""

import sys

import numpy as np
from meshes import circle, join, loft, quads, write_stl
from paths import read_pages
from PIL import Image, ImageDraw
from scipy.spatial import cKDTree


def tube(outer, inner, height, sides=360):
    profile = (outer, 0), (outer, height), (inner, height), (inner, 0)
    rings = np.array([circle(radius, z, sides) for radius, z in profile])
    above = np.roll(rings, -1, axis=0)
    corners = [rings, np.roll(rings, -1, axis=1), np.roll(above, -1, axis=1), above]
    return quads(np.stack(corners, axis=2).reshape(-1, 4, 3))


def leaf(azimuth, foot):
    """A blade 11 mm tall that leans out from the stem, with its flat side to the front at 0."""
    rings = []
    for share in np.linspace(0, 1, 41):
        half_width = 0.4 + 2.3 * np.sin(np.pi * share**1.2) ** 1.3 - 0.3 * share
        x, y, _ = circle(1, 0, 64).T
        x, y = x * half_width + 0.3 + 8.5 * share**0.9, y * (0.5 - 0.3 * share)
        turned = (x + 1j * y) * np.exp(1j * np.radians(azimuth))
        rings.append(np.stack([turned.real, turned.imag, np.full(64, foot + 11 * share)], axis=1))
    return loft(rings)


def write_stem():
    """Writes stem.stl, and each of its leaves alone as leaf-TYPE.stl."""
    leaves = dict(bar=leaf(0, 2), hook=leaf(180, 5), triangle=leaf(15, 12), tricross=leaf(195, 15))
    stalk = loft([circle(radius, z) for radius, z in ((3, 0), (3, 0.6), (1, 1.2), (0.6, 22))])
    write_stl("stem.stl", join(stalk, *leaves.values()))
    for name, mesh in leaves.items():
        write_stl(f"leaf-{name}.stl", mesh)


def read_strokes(path):
    """Each texture path, as rows of x, y and z."""
    return [
        np.column_stack([stroke.points, np.full(len(stroke.points), page.z)])
        for page in read_pages(path)
        for stroke in page.paths
        if stroke.role == "texture"
    ]


def read_bars(path):
    """The first points of all texture paths, and the last."""
    strokes = read_strokes(path)
    return np.array([stroke[0] for stroke in strokes]), np.array([stroke[-1] for stroke in strokes])


def read_cloud(path):
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding=None))


def radius_of(points):
    return np.hypot(points[..., 0], points[..., 1])


def degrees_between(a, b):
    """Seen from above, anticlockwise from a to b."""
    return np.degrees(np.angle((b[:, 0] + 1j * b[:, 1]) / (a[:, 0] + 1j * a[:, 1])))


def neighbour_distances(points):
    return cKDTree(points).query(points, 2)[0][:, 1]


def along(stroke, step):
    pieces = [
        np.linspace(a, b, 2 + int(np.linalg.norm(b - a) / step))
        for a, b in zip(stroke, stroke[1:], strict=False)
    ]
    return np.concatenate(pieces)


def least_gap(strokes, strokes_each=1, reach=0.45):
    """The least distance between points of different textures, or `reach` if that is less."""
    dotted = [along(stroke, 0.02) for stroke in strokes]
    owners = np.repeat(np.arange(len(dotted)) // strokes_each, [len(dots) for dots in dotted])
    points = np.concatenate(dotted)
    a, b = cKDTree(points).query_pairs(reach, output_type="ndarray").T
    others = owners[a] != owners[b]
    return np.linalg.norm(points[a[others]] - points[b[others]], axis=1).min(initial=reach)


def largest_bare_radius(roots, radius, height):
    """How far a point of an upright cylinder about the z axis can be from every root."""
    probes = np.concatenate([circle(radius, z, 720) for z in np.linspace(0, height, 100)])
    return cKDTree(roots).query(probes)[0].max()


def draw_stem(stack, picture, scale=100):
    """The stem from the front and above, with each texture in the colour of its cloud, TYPE.csv."""
    colours = dict(bar="#d1495b", hook="#00798c", triangle="#c77d00", tricross="#5b3e96")
    clouds = {name: read_cloud(f"{name}.csv") for name in colours}
    roots = np.concatenate([np.column_stack([c["x"], c["y"], c["z"]]) for c in clouds.values()])
    names = [name for name, cloud in clouds.items() for _ in cloud]
    finder = cKDTree(roots * (1, 1, 10))
    image = Image.new("RGB", (23 * scale, 22 * scale), "white")
    pen = ImageDraw.Draw(image)

    def project(x, y, z):
        return (x + 11.5) * scale, (19.5 - 0.68 * z - 0.73 * y) * scale

    for page in read_pages(stack):
        rows, columns = np.nonzero(page.array)
        spots = np.column_stack(project(page.x[columns], page.y[rows], page.z))
        for left, top in spots:
            pen.rectangle((left - 1, top - 2, left + 2, top + 2), fill="#cfdfc4")
        for path in page.paths:
            name = names[finder.query((*path.points[0], 10 * page.z))[1]]
            pen.line([project(x, y, page.z) for x, y in path.points], colours[name], scale // 18)
    image.resize((920, 880), Image.LANCZOS).quantize(32).save(picture, optimize=True)


if __name__ == "__main__":
    write_stem() if len(sys.argv) == 1 else draw_stem(*sys.argv[1:])
