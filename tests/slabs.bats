#!/usr/bin/env bats
# Slabs, joined, against the whole run in every voxel.

load support/common

SLICE=(stl2ldni "$SAMPLES/impeller.stl" --size 12 --pixel 0.2 --layer 0.1)

same_pages() {
    py -c "
from stacks import *
a, b = read_stack('$1'), read_stack('$2')
for keys in a.keys[0], b.keys[0]:
    for key in [key for key in keys if key.startswith('command')]:
        del keys[key]
assert a.keys == b.keys, (a.keys[0], b.keys[0])
assert a.array.any() and a.array.shape == b.array.shape and np.allclose(a.array, b.array, 0, ${ROUNDING:-0})
assert all((x == y).all() for x, y in zip(read_samples('$1'), read_samples('$2')))"
}

# in_slabs COUNT OVERLAP FLAGS PIPE
in_slabs() {
    local slab flags
    read -ra flags <<<"$3"
    rm -f slab*.tif
    "${SLICE[@]}" "${flags[@]}" | bash -o pipefail -c "$4" >whole.tif
    for slab in $(seq "$1"); do
        "${SLICE[@]}" "${flags[@]}" --slab "$slab/$1" --overlap "$2" | bash -o pipefail -c "$4" >"slab$slab.tif"
    done
    stackcat slab*.tif -o joined.tif
    same_pages whole.tif joined.tif
}

@test "slices join to the whole, in any order and with any overlap" {
    in_slabs 11 0 "" cat
    [[ $(info '.history[0]' joined.tif) == "$(info '.history[0]' whole.tif)" ]]
    in_slabs 3 0.25 "--aa 4" cat
    in_slabs 1 0 "" cat
    in_slabs 4 100 --ldni cat
    stackcat slab4.tif <(cat slab2.tif) - slab3.tif <slab1.tif | stackcat -o joined.tif
    same_pages whole.tif joined.tif
}

@test "work across layers joins to the whole, given just the overlap that it asks for" {
    in_slabs 4 0.5 "" 'morph dilate 0.5 --3d'
    in_slabs 9 0.6 "" 'morph close 0.3 --3d'
    in_slabs 5 1.1 "" 'morph dilate 0.4 --3d | morph erode 0.3 --3d | morph hollow 0.4'
    in_slabs 4 0.6 "" 'sdf --max 0.65'
    ROUNDING=1e-5 in_slabs 4 0.8 --ldni 'sdf --subvoxel --max 0.5'
    "${SLICE[@]}" --mirror x -o other.tif
    in_slabs 4 0.3 "" 'morph or other.tif | morph erode 0.3 --3d'
    in_slabs 3 0 "" 'hatch --width 0.3 --overlap 0.4'
    [[ $(info '.history[1]' joined.tif) == 'hatch --width 0.3 --overlap 0.4' ]]
    cmp <(stackinfo --paths whole.tif) <(stackinfo --paths joined.tif)
}

@test "light for a tomographic print joins to the whole, bit for bit" {
    in_slabs 3 0 "" 'calopt --angles 60 --iterations 5'
    in_slabs 2 0 "" 'calopt --angles 36 --iterations 3 --method osmo'
    in_slabs 3 0 "" 'radon --angles 20'
}

@test "overlap is used up, and a tool that lacks it says how much to give" {
    "${SLICE[@]}" --slab 2/3 --overlap 0.5 -o slab.tif
    morph dilate 0.3 --3d slab.tif -o once.tif
    refuses 1 'once.tif: slab 2 of 3 .*--overlap 0.6' morph erode 0.3 --3d once.tif -o out.tif
    sdf --max 0.35 slab.tif | morph threshold 0.2 -o once.tif
    refuses 1 '--overlap 0.6' morph erode 0.3 --3d once.tif -o out.tif
    "${SLICE[@]}" -o whole.tif
    morph or whole.tif slab.tif -o once.tif
    refuses 1 '--overlap 0.6' morph erode 0.6 --3d once.tif -o out.tif
    refuses 1 'slab.tif: is slab 2 of 3, and does not cover' morph sub slab.tif whole.tif -o out.tif
    refuses 1 'give --max' sdf slab.tif -o out.tif
    refuses 1 'only slab 2 of 3' mlmcarve slab.tif --voxel coarse=0.8x0.4 --voxel fine=0.4x0.2 -o out.tif
    refuses 1 'only slab 2 of 3' beamcarve slab.tif --beam small=0.2 --beam large=0.8 --thick 0.4 --buffer 0.4 -o out.tif
    refuses 1 'only slab 2 of 3' printtime slab.tif
}

@test "a missing, repeated or mismatched slab is refused" {
    in_slabs 3 0.2 "" 'morph erode 0.2'
    local join=(stackcat -o out.tif slab1.tif slab3.tif)
    refuses 1 'slab 2 of 3 is missing' "${join[@]}"
    refuses 1 'slab 3 of 3 is missing' stackcat -o out.tif slab1.tif slab2.tif
    refuses 1 'slab 1 of 3 is missing' stackcat -o out.tif slab2.tif
    refuses 1 'slab 3 is repeated' "${join[@]}" slab2.tif slab3.tif
    refuses 1 'whole.tif: .*must both be slabs' "${join[@]}" whole.tif
    "${SLICE[@]}" --slab 2/4 | morph erode 0.2 -o odd.tif
    refuses 1 'odd.tif: it is one of 4 slabs' "${join[@]}" odd.tif
    "${SLICE[@]}" --slab 2/3 | morph erode 0.4 -o odd.tif
    refuses 1 "odd.tif: .*'0.4' in place of '0.2'" "${join[@]}" odd.tif
    "${SLICE[@]}" --slab 2/3 -o odd.tif
    refuses 1 "odd.tif: .*in place of 'morph'" "${join[@]}" odd.tif
    morph erode 0.2 odd.tif | "${join[@]}" -

    py -c "
from meshes import *
write_stl('a.stl', join(box((0, 0, 0), (1, 1, 1)), box((0, 0, 8), (4, 4, 9))))
write_stl('b.stl', join(box((0, 0, 0), (2, 1, 1)), box((0, 0, 8), (4, 4, 9))))"
    for slab in a1 a2 a3 b1; do
        stl2ldni "${slab:0:1}.stl" --pixel 1 --layer 1 --slab "${slab:1}/3" -o $slab.tif
    done
    [[ $(stackcat a?.tif | info .volume -) == 17 ]]
    refuses 1 'another mesh' stackcat b1.tif a2.tif a3.tif -o out.tif
    stl2ldni a.stl --pixel 1 --layer 0.5 -o thin.tif
    stl2ldni a.stl --like thin.tif --slab 1/3 -o b1.tif
    stl2ldni a.stl --like a1.tif --slab 2/3 -o b2.tif
    refuses 1 'b2.tif: .*another mesh or grid' stackcat b1.tif b2.tif -o out.tif
    refuses 1 'its 9 layers cannot make 10 slabs' stl2ldni a.stl --pixel 1 --layer 1 --slab 1/10 -o out.tif
    refuses 2 'is not K/N' "${SLICE[@]}" --slab 0/3
    refuses 2 'give --slab' "${SLICE[@]}" --overlap 1
}

@test "slabs of format version 1 still join, and remember the overlap that they have used" {
    cp "$ROOT"/tests/frozen/slab?of2-1.tif .
    stl2ldni "$SAMPLES/chiral.stl" --pixel 1 --layer 0.25 | morph dilate 0.25 --3d -o whole.tif
    stackcat slab?of2-1.tif | stackcmp whole.tif --min-iou 1
    refuses 1 '--overlap 0.5' morph erode 0.25 --3d slab2of2-1.tif -o out.tif
}

@test "a selection from a slab never passes spoilt overlap off as sound" {
    "${SLICE[@]}" --slab 2/3 --overlap 0.3 -o slab.tif
    morph erode 0.2 --3d slab.tif -o eroded.tif
    stackcat slab.tif --pages 1- -o all.tif
    last=$(info .pages eroded.tif)
    refuses 1 'eroded.tif: the selection reaches into overlap' stackcat eroded.tif --pages 2-5 -o part.tif
    refuses 1 'reaches into overlap' stackcat eroded.tif --pages "5-$((last - 1))" -o part.tif
    stackcat eroded.tif --pages "3-$((last - 2))" -o part.tif
    "${SLICE[@]}" | morph erode 0.2 --3d -o whole.tif
    py -c "
from stacks import *
part, whole = read_stack('part.tif'), read_stack('whole.tif')
shared = (whole.z > part.z[0] - 0.05) & (whole.z < part.z[-1] + 0.05)
assert part.array.any() and np.array_equal(part.array, whole.array[shared])"
}
