#!/usr/bin/env bats
# radon, against analytic chords and naive projections.

load support/common

# check PYTHON: with numpy, the stack helpers and the naive projections at hand.
check() {
    py -c "
import numpy as np
from stacks import *
from tomography import *
random = np.random.default_rng(3)
$1"
}

@test "an off-centre disc gives its analytic chords at every angle" {
    check "
y, x = (np.mgrid[:2048, :2048] + 0.5) / 160
inside = np.hypot(x - 8.1, 12.8 - y - 4.7) < 3.2
write_stack('grey.tif', (inside.reshape(1, 256, 8, 256, 8).mean(axis=(2, 4)) * 255).round().astype(np.uint8), dx=0.05)
write_stack('mask.tif', np.hypot(*(np.mgrid[:512, :512] + 0.5) / 40 - [[[8.1]], [[8.1]]])[None] < 3.2, dx=0.025)"
    radon grey.tif --angles 360 -o grey-rays.tif
    radon mask.tif --angles 360 -o mask-rays.tif
    check "
for name in 'grey', 'mask':
    sinogram = read_stack(name + '-rays.tif')
    t, u, (cx, cy) = geometry(sinogram)
    miss = u - ((8.1 - cx) * np.cos(t) + (4.7 - cy) * np.sin(t))[:, None]
    chords = 2 * np.sqrt(np.maximum(3.2**2 - miss**2, 0))
    error = sinogram.array[0] - chords
    assert (abs(error) / np.maximum(chords, 1e-9))[abs(miss) < 0.8 * 3.2].max() < 0.01
    assert (np.linalg.norm(error, axis=1) / np.linalg.norm(chords, axis=1)).max() < 0.01
    assert abs(sinogram.array[0][abs(miss) > 3.3]).max() == 0"
}

@test "every kind of slice, on oblong pixels, equals rays marched one by one" {
    check "
place = dict(dx=0.3, dy=0.2, x0=-40, y0=7, bounds=(-39, 0, 0, -30, 6.3, 18))
write_stack('mask.tif', random.random((18, 37, 41)) < 0.4, **place)
write_stack('grey.tif', random.integers(0, 256, (18, 37, 41), np.uint8), **place)
write_stack('field.tif', random.normal(size=(18, 37, 41)), **place)"
    radon mask.tif --angles 24 -o mask-rays.tif
    radon grey.tif --angles 13 --vial 9mm -o grey-rays.tif
    radon field.tif --angles 10 --span 100 -o field-rays.tif
    check "
for name in 'mask', 'grey', 'field':
    stack, sinogram = read_stack(name + '.tif'), read_stack(name + '-rays.tif')
    assert geometry(sinogram)[2] == (-34.5, 3.15) and np.allclose(sinogram.z, stack.z)
    for page in 0, 15, 17:
        assert np.allclose(sinogram.array[page], march_rays(stack, page, sinogram), atol=1e-4)
assert read_stack('grey-rays.tif').array.shape == (18, 13, 30)
assert float(read_stack('field-rays.tif').keys[0]['dangle']) == 10"
}

@test "islands on a wide slice equal marched rays, to the same bits with or without other slices" {
    check "
field = random.normal(size=(6, 75, 141))
field[0] *= np.kron(random.random((15, 47)) < 0.03, np.ones((5, 3)))
place = dict(dx=0.2, dy=0.25, bounds=(0, 0, 0, 28.2, 18.75, 6))
write_stack('all.tif', field, **place)
write_stack('alone.tif', field[:1], **place)"
    radon all.tif --angles 17 -o all-rays.tif
    radon alone.tif --angles 17 -o alone-rays.tif
    check "
stack, sinogram = read_stack('all.tif'), read_stack('all-rays.tif')
for page in 0, 5:
    assert np.allclose(sinogram.array[page], march_rays(stack, page, sinogram), atol=1e-4)
assert sinogram.array[0].any() and np.array_equal(read_stack('alone-rays.tif').array[0], sinogram.array[0])"
}

@test "a ray that grazes a pixel gives the same bits with or without other slices" {
    check "
dots = np.zeros((3, 3001), bool)
dots[2, 7::8] = True
write_stack('alone.tif', [dots])
write_stack('all.tif', [dots, np.ones_like(dots)])"
    radon all.tif --angles 12 -o all-rays.tif
    radon alone.tif --angles 12 -o alone-rays.tif
    check "
alone = read_stack('alone-rays.tif').array[0]
assert alone.any() and np.array_equal(alone, read_stack('all-rays.tif').array[0])"
}

@test "back projection is the mean of the rays, on the slice's grid, another's or its own" {
    check "
write_stack('like.tif', np.ones((1, 33, 50), bool), dx=0.17, dy=0.31, x0=-3, y0=6)
keys = dict(kind='sinogram', cx=1, cy=2, du=0.25, resin='amber')
write_stack('centred.tif', random.normal(size=(17, 20, 30)), u0=-3.75, angle0=7, dangle=-18, **keys)
write_stack('aside.tif', random.normal(size=(17, 9, 31)), u0=-2.1, angle0=0, dangle=40, **keys)"
    radon --back centred.tif -o centred-out.tif
    radon --back aside.tif --like like.tif -o aside-out.tif
    check "
for name, shape in ('centred', (17, 30, 30)), ('aside', (17, 33, 50)):
    out = read_stack(name + '-out.tif')
    assert out.array.shape == shape and out.keys[16]['resin'] == 'amber' and 'du' not in out.keys[0]
    for page in 0, 16:
        assert np.allclose(out.array[page], mean_of_rays(read_stack(name + '.tif'), page, out.x, out.y), atol=1e-5)"
}

@test "the filter gives the slices back, and its window is the paper's" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.1 --layer 0.5 --margin 0.5 -o part.tif
    for span in 180 360; do
        radon part.tif --angles 300 --span $span | radon --back --filter | morph threshold 0.5 |
            stackcmp part.tif --min-filled 1 --max-excess 0
    done
    # Rays that vary as cos(ku) come back, on the axis, as pi k exp(-(k/k0)^4); k is in cycles.
    check "
u = (np.arange(401) - 200) * 0.5
waves = np.array([np.tile(np.cos(2 * np.pi * k * u), (4, 1)) for k in (0.1, 0.4, 0.6)])
write_stack('waves.tif', waves, kind='sinogram', cx=0, cy=0, u0=-100.25, du=0.5, angle0=0, dangle=45)"
    radon --back --filter --cutoff 0.5 waves.tif -o out.tif
    check "
k = np.array([0.1, 0.4, 0.6])
assert np.allclose(read_stack('out.tif').array[:, 200, 200], np.pi * k * np.exp(-((k / 0.5) ** 4)), atol=0.005)"
}

@test "the bits depend on neither the threads nor the vector code" {
    stl2ldni "$SAMPLES/impeller.stl" --pixel 0.4 --layer 0.25 -o part.tif
    there_and_back() { radon part.tif --angles 30 "$@" | radon --back --filter "$@" | cksum; }
    expected=$(LITHOPIPE_SIMD=portable there_and_back --threads 1)
    [ "$(there_and_back --threads 4)" = "$expected" ]
    if grep -qw avx2 /proc/cpuinfo; then
        [ "$(LITHOPIPE_SIMD=avx2 there_and_back)" = "$expected" ]
    fi
}

@test "a frozen sinogram still reads" {
    radon --back "$ROOT/tests/frozen/sinogram-1.tif" | morph threshold 0.85 -o cured.tif
    check "
assert read_stack('cured.tif').array.astype(int).tolist() == [[[1, 1, 1, 1], [1, 0, 0, 0], [1, 1, 0, 0]]]"
    [ "$(info .extent cured.tif | jq -c flatten)" = '[2,0,0,4,1.5,1]' ]
}

@test "what cannot be projected is refused" {
    check "
write_stack('mask.tif', np.ones((2, 8, 8), bool))
write_stack('infinite.tif', np.full((2, 8, 8), -np.inf))
write_stack('huge.tif', np.full((2, 8, 8), 3e38))
write_stack('bare.tif', np.ones((2, 8, 8)), kind='sinogram')"
    radon mask.tif --angles 4 --span 90 -o rays.tif
    refuses 2 'give --angles N or --back' radon mask.tif -o out.tif
    refuses 2 '--angles does not apply to --back' radon --back --angles 4 rays.tif -o out.tif
    refuses 1 'mask.tif: is a mask stack, and a sinogram is needed' radon --back mask.tif -o out.tif
    refuses 1 'rays.tif: is a sinogram already' radon --angles 4 rays.tif -o out.tif
    refuses 1 'rays.tif: .*span 90 degrees' radon --back --filter rays.tif -o out.tif
    refuses 1 'infinite.tif: page 1 .*not finite' radon --angles 4 infinite.tif -o out.tif
    refuses 1 'huge.tif: page 1 .*too large' radon --angles 4 huge.tif -o out.tif
    refuses 1 'bare.tif: .*lacks the key cx' radon --back bare.tif -o out.tif
    refuses 1 'mask.tif: the sinogram' radon --angles 4 --vial 1e9 mask.tif -o out.tif
    head -c -40 rays.tif >cut.tif
    refuses 1 'cut.tif: ' radon --back cut.tif -o out.tif
    radon mask.tif --angles 4 --vial 5 -o out.tif 2>&1 | grep 'warning: .*leaves out some of its rays'
}
