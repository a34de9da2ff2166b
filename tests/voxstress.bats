#!/usr/bin/env bats
# voxstress, against closed forms, an assembled matrix and CalculiX.

load support/common

check() {
    py -c "
import json
import numpy as np
from elasticity import *
from stacks import *
$1"
}

block() {
    check "write_stack('$1', np.ones($2, bool), $3)"
}

solve() {
    voxstress --young 2000 --poisson 0.3 --report report.json "$@"
}

@test "a cube on rollers, pushed down, has the same stress throughout" {
    block cube.tif '(20, 20, 20)' 'dx=2, dz=2'
    rollers=(--fix zmin:z --fix xmin:x --fix ymin:y)
    solve cube.tif "${rollers[@]}" --move zmax:,,-200um -o moved.tif
    near "$(jq .strain_energy report.json)" 1600 0.1
    solve cube.tif "${rollers[@]}" --load zmax:0,0,-16000 --coarsen 4 -o pushed.tif
    near "$(jq .stiffness report.json)" 80000 10
    solve cube.tif "${rollers[@]}" --load zmax:0,0,-16000 --field uy -o uy.tif
    check "
assert np.allclose([read_stack(name).array for name in ('moved.tif', 'pushed.tif')], 10, rtol=1e-3)
uy = read_stack('uy.tif')
assert np.allclose(uy.array, 0.3 * 0.005 * uy.y[:, None], atol=1e-5)"
}

@test "a cantilever bends by 2 mm, in iterations that stay flat as it is refined" {
    for cells in 10 20 30; do
        block beam.tif "($cells, $cells, 10 * $cells)" "dx=10 / $cells, dz=10 / $cells"
        solve beam.tif --fix xmin --load xmax:0,0,-10 --field uz -o uz.tif
        near "$(jq .max_displacement report.json)" 2 0.04
        (($(jq .iterations report.json) <= 14))
    done
    solve beam.tif --fix xmin --load xmax:0,0,-10 --field uz --coarsen 3 -o coarse.tif
    check "
uz = read_stack('uz.tif').array
assert abs(uz.min() + 2) < 0.04 and abs(read_stack('coarse.tif').array - uz).max() < 0.04"
}

@test "a support that only carries the part along changes no stress" {
    block beam.tif '(6, 6, 60)' 'dx=1'
    local steel=(voxstress beam.tif --young 200000 --load "xmax:0,0,1")
    "${steel[@]}" --fix xmin -o still.tif
    "${steel[@]}" --move xmin:5,0,0 -o carried.tif
    solve beam.tif --move xmin:5,0,0 -o free.tif
    refuses 1 'too large to solve' solve beam.tif --fix xmin --move xmax:1e300,, -o out.tif
    check "
still, carried, free = (read_stack(name + '.tif').array for name in ('still', 'carried', 'free'))
assert np.abs(carried - still).max() < 1e-3 * still.max() and free.max() < 1e-5"
}

@test "no report appears if the field's last page cannot be written" {
    block plate.tif '(1, 4, 4)' 'dx=1'
    local run=(voxstress plate.tif --young 2000 --fix xmin --load "xmax:1,0,0" --report report.json -o out.tif)
    "${run[@]}"
    size=$(wc -c <out.tif)
    rm report.json out.tif
    refuses 1 'too large' prlimit --fsize=$((size - 1)) "${run[@]}"
}

@test "a hanging column stretches under its own weight, in microns too" {
    block column.tif '(100, 4, 4)' "dx=50, dz=100, unit='micron'"
    voxstress column.tif --young 2 --poisson 0 --fix zmax --density 1.2 --field uz -o uz.tif
    check "
uz = read_stack('uz.tif')
exact = -1200 * 9.81 / 2e6 * (0.01**2 - (uz.z * 1e-6) ** 2) / 2 * 1e6
assert np.allclose(uz.array[:, 1, 2], exact, atol=1e-3 * -exact.min())"
}

@test "a ragged part on oblong voxels equals the assembled matrix, with every kind of condition" {
    check "
from scipy.ndimage import label
solid = np.random.default_rng(2).random((9, 11, 37)) < 0.7
solid[:, :, 14:20] &= np.arange(11)[:, None] < 4
pieces, _ = label(solid)
write_stack('part.tif', pieces == np.bincount(pieces[solid]).argmax(), dx=0.5, dy=0.8, dz=1.7, x0=-3, y0=20, z0=5)"
    for field in mises ux uy uz; do
        voxstress part.tif --young 70 --poisson 0.4 --fix xmin:xz --move ymax:,0.01, --fix zmin:x --tolerance 1e-9 \
            --load xmax:1,-2,3 --load 8,12,6.7,9,99,11.8:0,0,-4 --density 9 --gravity 5000,-9000,0 \
            --field $field -o $field.tif
    done
    check "
bricks = Bricks(read_stack('part.tif'))
held = np.full(bricks.nodes.shape, np.nan)
held[bricks.on_face(0, min), ::2] = held[bricks.on_face(2, min), 0] = 0
held[bricks.on_face(1, max), 1] = 0.01
in_box = (abs(bricks.nodes - (8.5, 55.5, 9.25)) < np.array([0.5, 43.5, 2.55]) + 1e-6).all(axis=1)
forces = bricks.spread(bricks.on_face(0, max), (1, -2, 3)) + bricks.spread(in_box, (0, 0, -4))
forces += np.outer(bricks.shares / 8 * bricks.size.prod() * 9e-6, (5000, -9000, 0))
moves = bricks.solve(hooke(70, 0.4), held, forces)
exact = [bricks.middle_stress(hooke(70, 0.4), moves), *bricks.middle_moves(moves).T]
for name, values in zip(('mises', 'ux', 'uy', 'uz'), exact):
    ours = read_stack(name + '.tif').array
    assert abs(ours[bricks.solid] - values).max() < 1e-5 * abs(values).max() and not ours[~bricks.solid].any()"
}

@test "a plate with a hole agrees with CalculiX on the same bricks" {
    need_command ccx
    check "
y, x = np.mgrid[:20, :40] + 0.5
write_stack('plate.tif', [np.hypot(x - 17, y - 9) > 5] * 4, dx=0.5, dz=0.5)"
    solve plate.tif --fix xmin --load xmax:100,5,-2 -o mises.tif
    solve plate.tif --fix xmin --load xmax:100,5,-2 --field u -o u.tif
    check "
bricks = Bricks(read_stack('plate.tif'))
bricks.write_deck('plate', 2000, 0.3, bricks.on_face(0, min), bricks.spread(bricks.on_face(0, max), (100, 5, -2)))
moves, stress = run_calculix('plate')
assert np.allclose(read_stack('mises.tif').array[bricks.solid], stress, atol=1e-4 * stress.max())
assert np.allclose(read_stack('u.tif').array[bricks.solid], np.linalg.norm(bricks.middle_moves(moves), axis=1), atol=1e-5)"
}

@test "the bits depend on neither the threads nor the vector code" {
    stl2ldni "$SAMPLES/impeller.stl" --pixel 0.3 --layer 0.3 -o part.tif
    sum() { solve part.tif --fix zmin --load zmax:3,0,-5 "$@" | cksum; }
    expected=$(LITHOPIPE_SIMD=portable sum --threads 1)
    [ "$(sum --threads 3)" = "$expected" ]
    if grep -qw avx2 /proc/cpuinfo; then
        [ "$(LITHOPIPE_SIMD=avx2 sum)" = "$expected" ]
    fi
}

@test "a part that is not held, an idle load, a loose piece and a failed solve are each named" {
    check "
solid = np.zeros((12, 12, 40), bool)
solid[:8, :8] = True
write_stack('bar.tif', solid)
solid[8:10, 8:10, 10:13] = True
write_stack('hinged.tif', solid)
write_stack('empty.tif', solid & False)"
    pull=(--load "xmax:1,0,0" -o out.tif)
    refuses 2 'the part is not held' solve bar.tif "${pull[@]}"
    refuses 2 'nothing loads the part' solve bar.tif --fix xmin -o out.tif
    refuses 1 'bar.tif: the part is not held: it can slide along y' solve bar.tif --fix xmin:xz "${pull[@]}"
    refuses 1 'not held: it can turn about x' solve bar.tif --fix 0,4,0,40,4,0 "${pull[@]}"
    refuses 1 'bar.tif: --load 0,0,10,9,3,12:1,0,0 touches nothing' solve bar.tif --fix xmin --load 0,0,10,9,3,12:1,0,0 -o out.tif
    refuses 1 'pushes a loose piece, of 12 voxels at 11.5, ' solve hinged.tif --fix xmin --load zmax:0,0,1 -o out.tif
    refuses 1 'bar.tif: the solve did not converge' solve bar.tif --fix xmin --iterations 2 "${pull[@]}"
    refuses 1 'ymax:,0.1, takes a place that an earlier support' solve bar.tif --fix xmin --move ymax:,0.1, -o out.tif
    refuses 1 'empty.tif: has nothing solid' solve empty.tif --fix xmin "${pull[@]}"
    refuses 2 "'left' is neither a face" solve bar.tif --fix left "${pull[@]}"
    refuses 2 'is not WHERE:FX,FY,FZ' solve bar.tif --fix xmin --load xmax:1,2 -o out.tif
    solve hinged.tif --fix xmin "${pull[@]}" 2>&1 | grep 'warning: hinged.tif: 1 loose piece is left out'
    solve bar.tif --fix xmin --load xmax:1,0,0 -o bar-out.tif
    check "assert np.allclose(read_stack('out.tif').array, read_stack('bar-out.tif').array, atol=1e-5)"
    solve bar.tif --fix xmin --load xmin:1,0,0 -o out.tif 2>&1 | grep 'warning: .*nothing moves'
    solve bar.tif --fix xmin --load xmax:0,0,1e4 -o out.tif 2>&1 | grep 'warning: .*moves too far'
}

@test "bricks that stiffen a part are warned of, and a slender comb still converges" {
    py -c "
import numpy as np
from stacks import write_stack
for across in 2, 6:
    write_stack(f'beam{across}.tif', np.ones((across, across, 60), bool))
fork = np.ones((8, 18, 80), bool)
fork[:, 8:10, 8:] = False
write_stack('fork.tif', fork)
comb = np.ones((4, 24, 80), bool)
comb[:, 3::4, 8:] = False
write_stack('comb.tif', comb)
apart = np.ones((8, 8, 40), bool)
apart[..., 4] = False
write_stack('apart.tif', apart)"
    local run=(voxstress --young 2000 --fix xmin -o out.tif --report r.json)
    run -0 "${run[@]}" beam2.tif --load xmax:0,0,0.01
    [[ $output == *'too few bricks'* ]]
    near "$(jq .bending_share r.json)" 0.3 0.06
    run -0 "${run[@]}" beam6.tif --load xmax:0,0,0.01
    [[ $output != *warning* ]]
    run -0 "${run[@]}" fork.tif --load xmax:0,0,0.01 --coarsen 4
    [[ $output == *'closes gaps'* ]]
    "${run[@]}" comb.tif --load 80,0,0,80,4,4:0,0.001,0 --iterations 400
    refuses 1 'is loose and would fall' "${run[@]}" apart.tif --density 1.2
    refuses 1 'less --coarsen' voxstress beam6.tif --young 2000 --fix 0,0,0,0,1,1 --load xmax:0,0,1 --coarsen 6 -o out.tif
}
