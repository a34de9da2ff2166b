#!/usr/bin/env bats
# sdf, against scipy and analytic shapes.

load support/common

# blobs PAGES [KEYWORDS]: a random solid in in.tif.
blobs() {
    py -c "
import numpy as np, scipy.ndimage, stacks
noise = scipy.ndimage.gaussian_filter(np.random.default_rng(1).random(($1, 150, 170)), 3)
stacks.write_stack('in.tif', noise > 0.503, dx=0.03, dy=0.04, dz=0.05, ${2:-})"
}

same_values() {
    py -c "
import numpy as np, stacks
assert np.array_equal(stacks.read_stack('$1').array, stacks.read_stack('$2').array)"
}

@test "random anisotropic stacks equal scipy's, in 3D and 2D, with and without --max" {
    py -m distances random_stacks
}

@test "so do empty, full, one-page, long and thin stacks" {
    py -m distances extreme_stacks
}

@test "every vector level and thread count gives the same bits" {
    blobs 40
    py -m distances same_bits
    py -m distances same_bits --2d
    py -m distances same_bits --max 0.2
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.2 --layer 0.2 --ldni -o in.tif
    py -m distances same_bits --subvoxel --max 1
    LITHOPIPE_SIMD=sse refuses 2 "LITHOPIPE_SIMD: 'sse' is not" sdf in.tif -o new.tif
}

@test "the field has the input's grid, keys and header, and --max takes a unit" {
    blobs 5 "x0=-3, z0=7, unit='micron', resin='amber', bounds=(-2, 1, 7, 1, 5, 7.2)"
    sdf --max 70nm <in.tif | cat >out.tif
    py -c "
import numpy as np, stacks
before, after = stacks.read_stack('in.tif'), stacks.read_stack('out.tif')
assert after.array.max() == -after.array.min() == np.float32(0.07)
for old, new in zip(before.keys, after.keys, strict=True):
    assert new['kind'] == 'field'
    assert all(new[key] == old[key] for key in old if key != 'kind'), (old, new)"
}

@test "a field does not keep the paths of its mask" {
    py -c "from stacks import *; write_stack('in.tif', np.ones((2, 9, 9), bool))"
    hatch in.tif --width 2 | sdf --2d -o out.tif
    refuses 1 'has no paths' stackinfo --paths out.tif
}

@test "grey is solid from 128 up, and ldni is its mask" {
    py -c "
import numpy as np, stacks
grey = np.random.default_rng(2).choice(np.uint8([0, 127, 128, 255]), (6, 20, 30))
stacks.write_stack('grey.tif', grey)
stacks.write_stack('mask.tif', grey >= 128)"
    sdf grey.tif -o a.tif
    sdf mask.tif -o b.tif
    same_values a.tif b.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.2 --layer 0.2 --ldni | sdf -o a.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.2 --layer 0.2 | sdf -o b.tif
    same_values a.tif b.tif
}

@test "beyond --memory the stack goes to a scratch file, with the same result" {
    blobs 40
    for limit in "" --max=0.2; do
        TMPDIR=/no/such/folder sdf in.tif $limit -o a.tif
        TMPDIR=/no/such/folder refuses 1 'set TMPDIR' sdf in.tif $limit --memory 1K -o new.tif
        for memory in 1K 1M; do
            sdf in.tif $limit --memory $memory -o b.tif
            same_values a.tif b.tif
        done
    done
}

@test "a field far larger than the address space allowed is written" {
    (ulimit -v 100000 && sdf --version) || skip "this build cannot start in 100 MB"
    stl2ldni "$SAMPLES/impeller.stl" --pixel 0.04 --layer 0.05 -o in.tif
    size=$(ulimit -v 100000 && sdf in.tif --threads 16 | wc -c)
    ((size > 200000000))
}

@test "with --max, pages leave before the input ends" {
    blobs 60
    stackcat in.tif -o ours.tif
    mkfifo pipe
    sdf --max 0.1 <pipe >out.tif 3>&- &
    {
        head -c -2000 ours.tif
        for _ in {1..300}; do
            early=$(stat -c %s out.tif)
            ((early < 30 * 150 * 170 * 4)) || break
            sleep 0.1
        done
        tail -c 2000 ours.tif
    } >pipe
    wait $!
    ((early >= 30 * 150 * 170 * 4))
    [ "$(info .pages out.tif)" = 60 ]
}

@test "fields, and in 3D carved, uneven or missing layers, are refused" {
    blobs 6 "tool='fine', width=0.1, height=0.1"
    refuses 1 '^sdf: in.tif: is carved.*--2d' sdf in.tif -o new.tif
    sdf --2d in.tif -o field.tif
    refuses 1 '^sdf: field.tif: is a field.*morph threshold' sdf --2d field.tif -o new.tif
    blobs 6
    stackcat in.tif --pages 1-2,4- -o gap.tif
    refuses 1 '^sdf: gap.tif: page 3 is at z = 0.175, not 0.125' sdf gap.tif -o new.tif
    py -c "
import numpy as np, stacks
stacks.write_stack('top.tif', np.ones((1, 150, 170), bool), dx=0.03, dy=0.04, dz=0.1, z0=0.3)"
    stackcat in.tif top.tif -o uneven.tif
    refuses 1 '^sdf: uneven.tif: page 7 is 0.1 thick.*--2d' sdf --max 0.1 uneven.tif -o new.tif
    [ "$(sdf --2d uneven.tif | info .pages -)" = 7 ]
}

@test "a cut stream and bad options are refused" {
    blobs 20
    stackcat in.tif -o ours.tif
    head -c -3000 ours.tif >cut.tif
    for flags in --2d --max=0.1 --memory=1K; do
        refuses 1 '^sdf: cut.tif: ' sdf $flags cut.tif -o new.tif
    done
    refuses 2 '^sdf: --max' sdf --max 0 in.tif -o new.tif
    refuses 2 "^sdf: --memory: 'lots' is not a size" sdf --memory lots in.tif -o new.tif
    refuses 1 '^sdf: in.tif: .*--ldni' sdf --subvoxel in.tif -o new.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.2 --layer 0.2 --ldni -o ldni.tif
    refuses 1 '^sdf: ldni.tif: .*--max' sdf --subvoxel --memory 1K ldni.tif -o new.tif
}

@test "--subvoxel from ldni samples is as close as the manual says" {
    py -m distances subvoxel plane ldni 0.001 0.001
    py -m distances subvoxel sphere ldni 0.01 0.04
    py -m distances subvoxel cube ldni 0.22 0.9
    py -m distances subvoxel_in_layers ldni 0.03
}

@test "--subvoxel from coverage is as close as the manual says" {
    py -m distances subvoxel plane aa 0.08 0.24
    py -m distances subvoxel sphere aa 0.08 0.52
    py -m distances subvoxel cube aa 0.14 0.9
    py -m distances subvoxel plane coverage 0.02 0.05
    py -m distances subvoxel sphere coverage 0.03 0.07
    py -m distances subvoxel cube coverage 0.12 0.9
    py -m distances subvoxel_in_layers aa 0.05
}

@test "--subvoxel takes the cut through a selection of pages as surface" {
    py -c "import meshes; meshes.write_stl('box.stl', meshes.box([0, 0, 0], [3, 3, 3]))"
    for how in --ldni --aa=4; do
        stl2ldni box.stl --pixel 0.1 --layer 0.1 $how | stackcat --pages 11-14 | sdf --subvoxel -o out.tif
        py -c "
import numpy as np, stacks
assert np.allclose(stacks.read_stack('out.tif').array[:, 15, 15], [0.05, 0.15, 0.15, 0.05])"
    done
}

@test "the remedy for a sinogram works" {
    cp "$ROOT/tests/frozen/sinogram-1.tif" rays.tif
    refuses 1 'is a sinogram; .* with radon --back and morph threshold' sdf rays.tif -o out.tif
    radon --back rays.tif | morph threshold 0.85 | sdf -o out.tif
}
