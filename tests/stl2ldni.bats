#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load support/common

FINE=(--pixel 0.05 --layer 0.05)

write_box() {
    py -c "from meshes import *; write_stl('box.stl', box((0, 0, 0), (4, 3, 2)))"
}

@test "boxes and octahedra match in every voxel, overlapping, touching and hollow" {
    py -m solids sound
}

@test "separate cubes that touch unite, and the voids between them stay empty" {
    py -m solids cubes
}

@test "touching bodies that are mirrored or damaged lose nothing" {
    py -m solids listed
}

@test "damaged bodies that touch are whole, or the warning says that some may be lost" {
    py - <<'END'
import subprocess
import numpy as np
from meshes import box, inside_out, join, write_stl
from stacks import read_stack

losses = 0
for seed in range(40):
    random = np.random.default_rng(seed)
    cells = np.argwhere(random.random((3, 2, 2)) < 0.8)
    bodies = [box(cell, cell + 1, random.random() < 0.5) for cell in cells]
    mesh = random.permutation(join(*(inside_out(b) if random.random() < 0.3 else b for b in bodies)))
    write_stl("part.stl", mesh[seed % 3 * 4 :])
    command = "stl2ldni part.stl --pixel 0.5 --layer 0.5 -o part.tif".split()
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True)
    if done.returncode == 0 and read_stack("part.tif").array.sum() != 8 * len(cells):
        losses += 1
        assert "may be lost" in done.stderr and done.stderr.count("\n") == 1, (seed, done.stderr)
assert losses > 0
END
}

@test "a lobe that is inside out, and an inward shell with no wall, are told of" {
    py - <<'END'
import numpy as np
from meshes import box, inside_out, join, write_stl

# The top is mirrored in x, so the sides cross at z = 3 and enclose 1 x 1 x 2 inside out.
crossed = box((-3, 0, 0), (3, 2, 4))
crossed[..., 0] *= np.where(crossed[..., 2] > 0, -1 / 3, 1)
write_stl("lobe.stl", crossed)
body = box((0, 0, 0), (2, 1, 2))
write_stl("pocket.stl", join(body, inside_out(box((0.5, 0.25, 1), (1.5, 0.75, 2)))))
mixed = join(body, inside_out(box((1, 0, 0), (2, 1, 2))))
write_stl("mixed.stl", np.random.default_rng(1).permutation(mixed))
END
    local mesh
    for mesh in pocket mixed lobe; do
        run -0 stl2ldni $mesh.stl --pixel 0.05 --layer 0.05 --aa 2 -o out.tif
        [[ ${#lines[@]} == 1 && $output == *'may be lost'* ]]
    done
    [[ $output == *'inside out around 2 mm^3'* ]]
}

@test "a stray sheet does not lift the part off the plate, or shift it" {
    py -c "from meshes import *
write_stl('part.stl', join(box((0, 0, 0), (4, 3, 2)), box((8, 8, -3), (9, 9, -2))[:2]))"
    run -0 stl2ldni part.stl --pixel 0.5 --layer 0.5 -o part.tif
    [[ $output == *'left out 1 zero-thickness sheet' ]]
    [[ $(info .bounds part.tif) == '[0,0,0,4,3,2]' ]]
}

@test "doubled shells unite" {
    py -m solids doubled
}

@test "inside-out meshes and mirrored shells are solid" {
    py -m solids mirrored
}

@test "flipped triangles change no voxel" {
    py -m solids flipped
}

@test "holes change no voxel" {
    py -m solids holed
}

@test "a missing band or tube end is spanned, and two separate holes are not" {
    py -m solids ringed
}

@test "cracks and T-junctions change no voxel" {
    py -m solids cracked
}

@test "the grid is on whole multiples of the pitch, and layers start at the bottom" {
    py -c "from meshes import *; write_ascii_stl('p.stl', box((-1.03, 2.01, -7.3), (0.52, 3, -6.77)))"
    stl2ldni p.stl --pixel 0.1,0.25 --layer 0.1 -o p.tif
    [ "$(info '[.x0, .y0, .width, .height, .pages]' p.tif)" = "[-1.1,3,17,4,5]" ]
    [ "$(info .bounds p.tif)" = "[-1.03,2.01,-7.3,0.52,3,-6.77]" ]
    py -c "from stacks import *; assert np.allclose(read_stack('p.tif').z, -7.25 + np.arange(5) / 10)"
    stl2ldni p.stl --pixel 0.1,0.25 --layer 0.1 --margin 500um -o wide.tif
    [ "$(info '[.x0, .y0, .width, .height, .volume]' wide.tif)" = "[-1.6,3.5,27,8,$(info .volume p.tif)]" ]
}

@test "coverage is the share of each pixel, across word boundaries too" {
    py - <<'END'
import subprocess
from meshes import *
from stacks import read_stack

for left, right in (0.25, 63.5), (63.25, 64.75), (0.5, 4200.25), (127.5, 127.75), (63.5, 4159.5):
    mesh = join(box((left, 0.5, 0), (right, 2.75, 1)), box((0, 4, 0), (1, 5, 1)))
    write_stl("p.stl", mesh)
    subprocess.run("stl2ldni p.stl --pixel 1 --layer 1 --aa 4 -o p.tif".split(), check=True)
    stack = read_stack("p.tif")
    across = np.clip(np.minimum(stack.x + 0.5, right) - np.maximum(stack.x - 0.5, left), 0, 1)
    assert (stack.array[0, 2:] == np.floor(np.outer([0.75, 1, 0.5], across) * 255 + 0.5)).all()
END
}

@test "coverage of a slanted part agrees with dense sampling" {
    py -c "from meshes import *; write_stl('p.stl', octahedron((0.3, 0.1, 0), 5))"
    stl2ldni p.stl --pixel 0.4,0.3 --layer 1 --aa 16 -o p.tif
    py - <<'END'
from stacks import *
stack = read_stack("p.tif")
sub = (np.arange(64) + 0.5) / 64 - 0.5
x = (stack.x[:, None] + 0.4 * sub).ravel()
y = (stack.y[:, None] + 0.3 * sub).ravel()
for page, z in zip(stack.array, stack.z):
    inside = np.abs(x - 0.3) + np.abs(y[:, None] - 0.1) + abs(z) < 5
    share = inside.reshape(len(stack.y), 64, len(stack.x), 64).mean((1, 3))
    assert np.abs(page - 255 * share).max() < 4
END
}

@test "--ldni holds each ray's depths and normals on the union's surface, once" {
    py -c "from meshes import *
write_stl('p.stl', join(octahedron((0.125, 0.125, 0), 2.1), octahedron((0.125, 0.125, 0), 1)))"
    stl2ldni p.stl --pixel 0.25 --layer 0.2 --ldni -o ldni.tif
    stl2ldni p.stl --pixel 0.25 --layer 0.2 -o mask.tif
    py - <<'END'
from stacks import *
stack = read_stack("ldni.tif")
assert stack.keys[0]["kind"] == "ldni"
assert (stack.array == read_stack("mask.tif").array).all()
counts = np.zeros(3)
for z, samples in zip(stack.z, read_samples("ldni.tif")):
    for axis, column, row, depth, *normal in samples:
        point = np.array([stack.x[int(column)] - 0.125, stack.y[int(row)] - 0.125, z])
        point[int(axis)] += depth
        assert abs(np.abs(point).sum() - 2.1) < 1e-5
        assert abs(point @ normal - 2.1 / 3**0.5) < 1e-5
        counts[int(axis)] += 1
x, y, z = np.abs(stack.x - 0.125), np.abs(stack.y - 0.125), np.abs(stack.z)
for count, (u, v) in zip(counts, [(y, z), (x, z), (x, y)]):
    reach = np.add.outer(u, v)
    assert 2 * (reach < 2.1 - 1e-4).sum() <= count <= 2 * (reach < 2.1 + 1e-4).sum()
END
}

@test "units, scale, turns, mirror, size and move place the part as documented" {
    write_box
    bounds() { stl2ldni box.stl --pixel 0.5 --layer 0.5 "$@" | info '[.unit] + .bounds' -; }
    [ "$(bounds --unit um)" = '["micron",0,0,0,4,3,2]' ]
    [ "$(bounds --unit in)" = '["mm",0,0,0,101.6,76.2,50.8]' ]
    [ "$(bounds --unit m --scale 0.002)" = '["mm",0,0,0,8,6,4]' ]
    [ "$(bounds --scale 1,2,3)" = '["mm",0,0,0,4,6,6]' ]
    [ "$(bounds --up y)" = '["mm",0,-2,0,4,0,3]' ]
    [ "$(bounds --up x)" = '["mm",-2,0,0,0,3,4]' ]
    [ "$(bounds --rotate z:90 --rotate x:90)" = '["mm",-3,-2,0,0,0,4]' ]
    [ "$(bounds --size 8 --move 1,-1,500um)" = '["mm",1,-1,0.5,9,5,4.5]' ]
    [ "$(bounds --mirror x)" = '["mm",-4,0,0,0,3,2]' ]
    [ "$(stl2ldni box.stl --pixel 500um --layer 0.5 --mirror x | info .volume -)" = 24 ]
}

@test "--machine and --like give the pitch, and a flag overrides them" {
    write_box
    [ "$(stl2ldni box.stl --machine elegoo-saturn3 | info '[.dx, .dy, .dz]' -)" = "[0.019,0.024,0.05]" ]
    [ "$(stl2ldni box.stl --machine prusa-sl1s --layer 25um | info '[.dx, .dz]' -)" = "[0.05,0.025]" ]
    [ "$(stl2ldni box.stl --machine prusa-sl1s --unit um --scale 100 | info .dx -)" = 50 ]
    stl2ldni box.stl --pixel 0.25 --layer 0.4 -o first.tif
    stl2ldni box.stl --move 0,0,0.9 --like first.tif -o second.tif
    py -c "from stacks import *; assert np.allclose(read_stack('second.tif').z, 1 + 0.4 * np.arange(5))"
}

@test "a mesh from a pipe, and any number of threads, give the same bytes" {
    stl2ldni "${FINE[@]}" --aa 3 --threads 1 <"$SAMPLES/impeller.stl" >one.tif
    # shellcheck disable=SC2002 # a pipe, not a file
    cat "$SAMPLES/impeller.stl" | stl2ldni "${FINE[@]}" --aa 3 --threads 4 -o four.tif
    cmp one.tif four.tif
}

@test "a wrong count or a missing endsolid is a warning if the mesh is closed" {
    py -c "from meshes import *
write_stl('high.stl', box((0, 0, 0), (4, 3, 2)), 99); write_stl('low.stl', box((0, 0, 0), (4, 3, 2)), 5)"
    sed '$d' "$SAMPLES/chiral.stl" >unended.stl
    for mesh in high:24 low:24 unended:31.25; do
        run -0 --separate-stderr stl2ldni "${mesh%:*}.stl" "${FINE[@]}" -o out.tif
        [[ $stderr == "stl2ldni: warning: ${mesh%:*}.stl: "* && $stderr != *$'\n'* ]]
        near "$(info .volume out.tif)" "${mesh#*:}" 1e-9
    done
}

@test "a cut file is refused" {
    head -c $((84 + 50 * 1000)) "$SAMPLES/impeller.stl" >whole-records.stl
    head -c 30000 "$SAMPLES/impeller.stl" >part-record.stl
    head -n 50 "$SAMPLES/chiral.stl" >whole-facets.stl
    head -c 700 "$SAMPLES/chiral.stl" >part-facet.stl
    printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 1 1\nf 1 3 2\nf 1 2 4' >faces.obj
    for mesh in *.stl *.obj; do
        refuses 1 "^stl2ldni: $mesh: .*cut" stl2ldni "$mesh" "${FINE[@]}" -o out.tif
    done
}

@test "an open OBJ that only lacks its last line end is sliced" {
    printf 'v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3' >open.obj
    near "$(stl2ldni open.obj "${FINE[@]}" --aa 4 | info .volume -)" 4.5 0.01
}

@test "what is not a mesh is refused in one line" {
    : >empty.stl
    echo "Dear printer" >letter.stl
    sed '0,/vertex 10 /s//vertex nan /' "$SAMPLES/chiral.stl" >nan.stl
    py -c "from meshes import *; write_stl('flat.stl', box((0, 0, 0), (1, 1, 1))[:2])"
    mkdir folder.stl
    refuses 1 "missing.stl: No such file" stl2ldni missing.stl "${FINE[@]}" -o out.tif
    refuses 1 "empty.stl: .*empty" stl2ldni empty.stl "${FINE[@]}" -o out.tif
    refuses 1 "letter.stl: .*not" stl2ldni letter.stl "${FINE[@]}" -o out.tif
    refuses 1 "nan.stl: line 4: " stl2ldni nan.stl "${FINE[@]}" -o out.tif
    refuses 1 "flat.stl: .*no volume" stl2ldni flat.stl "${FINE[@]}" -o out.tif
    refuses 1 "folder.stl: is a folder" stl2ldni folder.stl "${FINE[@]}" -o out.tif
}

@test "a pitch that is missing, zero, absurd or too coarse is refused in one line" {
    write_box
    refuses 2 "give --pixel and --layer" stl2ldni box.stl --pixel 0.1 -o out.tif
    for pitch in 0 -1 nan 1e999 0.1kg 19,24um; do
        refuses 2 "^stl2ldni: --pixel: " stl2ldni box.stl --pixel "$pitch" --layer 0.1 -o out.tif
    done
    for pitch in 1e-5 1nm 1e-300; do
        refuses 1 "box.stl: .*too many voxels" stl2ldni box.stl --pixel "$pitch" --layer 0.1 -o out.tif
    done
    refuses 1 "too many voxels" stl2ldni box.stl --pixel 0.1 --layer 1e-7 -o out.tif
    refuses 1 "less than a voxel.*--unit" stl2ldni box.stl --pixel 0.1 --layer 50 -o out.tif
    refuses 1 "no voxel is solid" stl2ldni box.stl --pixel 50 --layer 1 -o out.tif
    refuses 1 "absurdly large" stl2ldni box.stl "${FINE[@]}" --scale 1e300 -o out.tif
}

@test "every mesh of the corpus slices, to within 1% of its volume" {
    need_corpus
    local count=0
    while IFS=, read -r mesh pitch volume; do
        stl2ldni "$LITHOPIPE_CORPUS/meshes/$mesh" --pixel "$pitch" --layer "$pitch" -o out.tif
        [[ -z $volume ]] || near "$(info .volume out.tif)" "$volume" "$volume / 100"
        count=$((count + 1))
    done < <(awk -F'\t' 'NR > 1 { print $1 "," ($6 - $3 + $7 - $4 + $8 - $5) / 2000 "," $9 }' \
        "$LITHOPIPE_CORPUS/meshes/MANIFEST.tsv")
    ((count > 20))
}

@test "the corpus's open meshes agree with the generalised winding number" {
    need_corpus
    for mesh in sphere-with-hole spider-degenerate teapot-open; do
        stl2ldni "$LITHOPIPE_CORPUS/meshes/$mesh.stl" --size 60 --pixel 0.5 --layer 0.5 -o out.tif
        py -m winding "$LITHOPIPE_CORPUS/meshes/$mesh.stl" 60 out.tif
    done
}

@test "a stack is not written over a mesh, or under the name of a job" {
    write_box
    refuses 2 "box.stl: is an input too" stl2ldni box.stl "${FINE[@]}" -o box.stl
    refuses 2 "other.stl: .*not a mesh" stl2ldni box.stl "${FINE[@]}" -o other.stl
    refuses 2 "box.SL1S: .*emit-mask" stl2ldni box.stl "${FINE[@]}" -o box.SL1S
}
