#!/usr/bin/env bats
# Inputs that are too large or never end: each is refused in one line, within 2 GB and 10 s of work.

load support/common

# The sanitizer reserves terabytes, and is several times slower.
capped() {
    if grep -q __asan_init "$BUILD/bin/sdf"; then
        skip "this build cannot start in 2 GB"
    fi
    refuses 1 "$1" bash -c 'ulimit -v 2000000 -t 10; exec "$@" --threads 2 -o out' bash "${@:2}"
}

@test "pages and images that claim to be huge" {
    py -c "
import struct, zlib
import numpy as np, tifffile
from stacks import write_stack
def resize(name, width, height):
    with tifffile.TiffFile(name, mode='r+b') as file:
        for tag, value in (256, width), (257, height), (278, height):
            file.pages[0].tags[tag].overwrite(value)
for name, size in ('wide', (2000000, 2)), ('vast', (900000, 900000)), ('large', (60000, 60000)):
    write_stack(name + '.tif', np.ones((1, 4, 4)), tiff=dict(compression='zlib'))
    tifffile.imwrite(name + '-theirs.tif', np.ones((4, 4)), compression='zlib', metadata=None)
    resize(name + '.tif', *size), resize(name + '-theirs.tif', *size)
    chunk = lambda body: struct.pack('>I', len(body) - 4) + body + struct.pack('>I', zlib.crc32(body))
    header = chunk(b'IHDR' + struct.pack('>2I5B', *size, 8, 0, 0, 0, 0))
    open(name + '.png', 'wb').write(b'\x89PNG\r\n\x1a\n' + header + chunk(b'IDAT' + zlib.compress(bytes(99))))
tifffile.imwrite('many.tif', np.ones((4, 4), np.uint8), description='ImageJ=1\nimages=4000000000\n', metadata=None)"
    for name in wide vast large; do
        capped "$name.tif: " morph threshold 0 $name.tif
        capped "$name-theirs.tif: " stackcat $name-theirs.tif --pixel 1 --layer 1
        capped "$name.png: " stackcat $name.png --pixel 1 --layer 1
    done
    capped 'speaks of 4000000000 images' stackcat many.tif --pixel 1 --layer 1
    capped 'too many voxels' stl2ldni "$SAMPLES/ledges.stl" --pixel 1nm --layer 0.1
    capped 'too many voxels' stl2ldni "$SAMPLES/ledges.stl" --pixel 0.1 --layer 1nm
    capped '' morph dilate 1e7 "$ROOT/tests/frozen/mask-1.tif"
}

@test "meshes that claim billions of triangles, nest without end or unpack without end" {
    py -c "
import zipfile
open('count.stl', 'wb').write(bytes(80) + b'\xff' * 4 + b'\1' * 70)
open('count.ply', 'w').write('ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\n' + ''.join(f'property float {axis}\n' for axis in 'xyz') + 'element face 9\nproperty list uchar int vertex_indices\nend_header\n' + 'x' * 99)
mesh = '<object id=\"1\"><mesh><vertices>' + ''.join(f'<vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>' for x, y, z in ('000', '100', '010', '001')) + '</vertices><triangles>' + '<triangle v1=\"0\" v2=\"1\" v3=\"2\"/>' * 99 + '</triangles></mesh></object>'
def group(number, parts):
    return f'<object id=\"{number}\"><components>' + ''.join(f'<component objectid=\"{part}\"/>' for part in parts) + '</components></object>'
def package(name, top, *pieces):
    with zipfile.ZipFile(name, 'w', zipfile.ZIP_DEFLATED) as file, file.open('3D/3dmodel.model', 'w') as model:
        for piece in '<model xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\"><resources>', mesh, *pieces:
            model.write(piece.encode())
        model.write(f'</resources><build><item objectid=\"{top}\"/></build></model>'.encode())
package('loop.3mf', 2, group(2, [1, 2]))
package('deep.3mf', 99, *(group(number, [number - 1]) for number in range(2, 100)))
package('laughs.3mf', 12, *(group(number, [number - 1] * 10) for number in range(2, 13)))
package('bomb.3mf', 1, *['<a/>' * (1 << 18)] * 100)
package('tags.3mf', 1, '<a>' * 99999)"
    for mesh in count.stl count.ply {loop,deep,laughs,bomb,tags}.3mf; do
        capped "$mesh: " stl2ldni "$mesh" --pixel 0.1 --layer 0.1
    done
}

@test "GWL that loops or includes without end" {
    local run=(expose job.gwl -m nanoscribe-gt-63x) start=$'GalvoScanMode\nLaserPower 50\nScanSpeed 10000\nvar $a = 1'
    echo 'include job.gwl' >job.gwl
    capped 'job.gwl: .*include' "${run[@]}"
    for level in {1..30}; do
        printf 'include %d.gwl\n' $((level + 1)){,,} >"$level.gwl"
    done
    echo 'Wait 0' >31.gwl
    echo 'include 1.gwl' >job.gwl
    capped 'limit' "${run[@]}"
    # shellcheck disable=SC2016 # these are GWL's variables
    for body in 'set $a = 1' "$(printf 'set $a = sin($a) + 2 * cos($a / 3) + 9\n%.0s' {1..500})" \
        "$(printf '0 0 1\n1 1 1\n2 0 1\nWrite\n%.0s' {1..20})" "set \$a = 1$(printf ' + 0%.0s' {1..5000})"; do
        printf '%s\nwhile $a > 0\n%s\nend\n' "$start" "$body" >job.gwl
        capped 'job.gwl: .*(limit|out of memory)' "${run[@]}"
    done
}

@test "endless and enormous text" {
    capped '/dev/zero: ' stl2ldni "$SAMPLES/ledges.stl" -m /dev/zero
    capped '/dev/zero: ' galvocal fit /dev/zero
    capped '/dev/zero: ' stackinfo /dev/zero
    capped '/dev/zero: ' stl2ldni /dev/zero --pixel 1 --layer 1
    for machine in shaped-beam multi-nozzle cal-1080p prusa-sl1s nanoscribe-gt-63x; do
        capped '/dev/zero: ' expose /dev/zero -m $machine
    done
    printf 'M109 S210\nG1 X1 Y1 Z1 F600\nG1 X900000000 E900000000\n' >far.gcode
    capped 'far.gcode: ' expose far.gcode -m multi-nozzle
}
