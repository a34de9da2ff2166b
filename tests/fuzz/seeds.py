"""Writes the fuzzers' first inputs, and the small machines that they use, into this folder."""

import os
import re
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import tifffile
from meshes import octahedron, write_ascii_stl, write_stl
from PIL import Image

ROOT = Path(os.environ["ROOT"])
MACHINES = ROOT / "pipelines/machines"


def seed(target, name, content=None):
    path = Path(target, "corpus", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def shell(command):
    subprocess.run(["bash", "-eo", "pipefail", "-c", command], check=True)


def shrink(name, copy, **values):
    text = (MACHINES / name).read_text()
    for key, value in values.items():
        text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text, count=1)
    Path(copy).write_text(text)


def meshes():
    triangles = octahedron((0, 0, 0), 1)
    write_stl("part.stl", triangles)
    write_stl(seed("mesh", "binary.stl"), triangles)
    write_ascii_stl(seed("mesh", "text.stl"), triangles[:2])
    corners = "0 0 0\n1 0 0\n1 1 0\n0 1 1e-1\n"
    seed(
        "mesh",
        "a.obj",
        re.sub(r"(?m)^(?=.)", "v ", corners) + "o a\nf 1/1/1 2//2 -2 4\nf 1 \\\n2 3\n",
    )
    header = (
        "ply\nformat {} 1.0\nelement vertex 4\n"
        "property float x\nproperty float y\nproperty float z\n"
        "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
    )
    seed("mesh", "text.ply", header.format("ascii") + corners + "4 0 1 2 3\n")
    body = struct.pack("<12fB4i", *map(float, corners.split()), 4, 0, 1, 2, 3)
    seed("mesh", "binary.ply", header.format("binary_little_endian").encode() + body)


def packages():
    schemas = "http://schemas.microsoft.com/3dmanufacturing"
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in np.eye(4, 3))
    faces = "".join(
        f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in ("012", "031", "132", "230")
    )
    model = (
        f'<model unit="inch" xmlns="{schemas}/core/2015/02" xmlns:p="{schemas}/production/2015/06">'
        f'<resources><object id="1" type="model"><mesh><vertices>{vertices}</vertices>'
        f'<triangles>{faces}</triangles></mesh></object><object id="2"><components>'
        '<component objectid="1" transform="1 0 0 0 1 0 0 0 -1 5 0 0"/>{}</components></object>'
        '</resources><build><item objectid="2"/></build></model>'
    )
    parts = [
        model.format('<component objectid="1" p:path="/3D/other.model"/>'),
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Target="/3D/3dmodel.model" Type="{schemas}/2013/01/3dmodel"/>'
        "</Relationships>",
        model.format(""),
        '<config><object id="1"><volume firstid="0" lastid="1">'
        '<metadata type="volume" key="volume_type" value="NegativeVolume"/>'
        "</volume></object></config>",
        '<config><object id="2"><part id="1" subtype="negative_part"/></object></config>',
    ]
    for count in 3, 5:
        seed("threemf", f"parts{count}", "\f".join(parts[:count]))


def stored_files():
    for path in (ROOT / "tests/frozen").iterdir():
        shutil.copy(path, seed("stack" if path.suffix == ".tif" else "table", path.name))
    for path in MACHINES.iterdir():
        seed("profile", path.name, re.sub(r"(?m)^;.*\n", "", path.read_text()))
    seed("table", "shape.csv", 'title\npath;x (mm);y (mm)\n"a";0;0\na;1,5;2\n'.encode("utf-16"))
    seed("table", "grid.csv", "x,y,alpha,beta\r\n0,0,1,2\r\n1,0,3,2\r\n0,1,1,4\r\n1,1,3,4\r\n")


def images():
    array = np.arange(2 * 3 * 4 * 5).reshape(2, 3, 4, 5)
    for name, data, options in [
        (
            "imagej",
            np.uint16(array),
            dict(
                imagej=True, byteorder=">", resolution=(2, 2), metadata=dict(unit="um", spacing=2)
            ),
        ),
        ("raw", np.uint16(array[0]), dict(imagej=True, truncate=True)),
        (
            "ome",
            np.int8(array),
            dict(ome=True, photometric="minisblack", metadata=dict(axes="CZYX", PhysicalSizeX=2)),
        ),
        (
            "planar",
            np.float16(array),
            dict(photometric="rgb", planarconfig="separate", tile=(16, 16)),
        ),
        (
            "palette",
            np.uint8(array[0, 0]),
            dict(colormap=np.ones((3, 256), np.uint16), compression="zlib"),
        ),
        ("cmyk", np.uint8(array[0, :, :, :4]), dict(photometric="separated")),
        ("bits", array[0, 0] > 9, dict(bigtiff=True)),
    ]:
        tifffile.imwrite(seed("import", name + ".tif"), data, **options)
    for mode in "1", "P", "RGBA", "I":
        Image.fromarray(np.uint8(array[0, 0])).convert(mode).save(
            seed("import", mode + ".png"), dpi=(50, 50)
        )


def jobs():
    shrink("multi-nozzle.ini", "small-bed.ini", width=20, depth=20)
    shrink("cal-1080p.ini", "small-projector.ini", pixels_x=24, pixels_y=16, pixel=0.5)
    shutil.copy(ROOT / "tests/support/small-panel.ini", ".")
    seed("gwl", "loops.gwl", "GalvoScanMode\nvar $a = 2 * (1 + sin(3))\nfor $i = 1 to 3 step 1\n"
         "if $i > 1\nset $a = $a % 2\nelse\nMoveStageX 5\nend\n0 0 $i\n$a 1 1 50\nWrite\nend\n"
         "while $a < 3\nset $a = $a + 1\nend\ninclude input\n")  # fmt: skip
    seed(
        "laser",
        "arcs.gcode",
        "%\nG21 G90\nG0 X1 Y1 Z0.02\nM3 S400\nG2 X2 Y1 I0.5 F2040\nG91\nG3 X1 R1\nM5\nM2\n",
    )
    seed(
        "filament",
        "modes.gcode",
        "M82\nM109 S200\nG1 X1 Y1 Z2 F600\nG2 X5 R3 E1\nG92 E0\nG91\nG1 Y5 Z-1 E1\n",
    )
    shell(f"""
        stl2ldni part.stl --unit um -m nanoscribe-gt-63x |
            hatch -m nanoscribe-gt-63x --tool coarse |
            emit-gwl -m nanoscribe-gt-63x -o {seed("gwl", "job.gwl")}
        stl2ldni part.stl --size 0.1 -m shaped-beam | hatch -m shaped-beam --tool small -o laser.tif
        for name in job.txt job.ild job.cli; do
            emit-galvo laser.tif -m shaped-beam -o laser/corpus/$name
        done
        emit-gcode laser.tif -m shaped-beam -o laser/corpus/job.gcode
        stl2ldni part.stl --size 1.2 -m small-bed.ini | octcarve --levels 2 | hatch |
            emit-gcode -m small-bed.ini -o filament/corpus/job.gcode
        stl2ldni part.stl --size 0.3 -m small-panel.ini --aa 2 -o masks.tif
        emit-mask masks.tif -m small-panel.ini -o {seed("frames", "job.goo")}
        emit-mask masks.tif -m small-panel.ini --set job.model=SL1 -o frames/corpus/job.sl1
        unzip -p frames/corpus/job.sl1 "*00000.png" >frames/corpus/layer.png
        stl2ldni part.stl --size 3 --pixel 0.5 --layer 0.5 | calopt --angles 8 --iterations 1 |
            emit-mask -m small-projector.ini -o frames/corpus/job.y4m
    """)


meshes()
packages()
stored_files()
images()
jobs()
