#!/usr/bin/env bats
# calopt. Doses are checked by a naive projection, or by expose, which shares no code with it.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

TARGETS=$SAMPLES/cal-targets.tif
SMALL=(--machine cal-1080p --set projector.pixels_x=96 --set projector.pixels_y=40 --set vial.diameter=4)

check() {
    py -c "
import json
import numpy as np
from stacks import *
from tomography import *
$1"
}

# part.tif: three slices with no symmetry, in a circle of 2.4 mm; rod.tif: an insert through them.
small_part() {
    check "
y, x = (np.mgrid[:48, :48] - 23.5) * 0.05
ring = (np.hypot(x, y) < 1.1) & (np.hypot(x - 0.2, y) > 0.4)
ell = (abs(x) < 0.8) & (abs(y) < 0.7) & ((x < -0.3) | (y > 0.2))
write_stack('part.tif', [ring, ell, ring & (x + 2 * y < 0.9)], dx=0.05, dz=0.05, x0=3, y0=-1)
write_stack('rod.tif', [np.hypot(x - 0.2, y) <= 0.3] * 3, dx=0.05, dz=0.05, x0=3, y0=-1)"
}

@test "band prints all eight targets at one threshold, and reports their true scores" {
    run -0 --separate-stderr calopt "$TARGETS" --vial 12.8 --angles 360 --iterations 25 \
        --report report.json --dose dose.tif --histogram doses.png -o light.tif
    [[ $stderr =~ ^calopt:\ error\ rate\ 0,\ process\ window\ 0.0[6-9].,\ speed\ figure\ 0.1[78].$ ]]
    check "
design, light, report = read_stack('$TARGETS'), read_stack('light.tif'), json.load(open('report.json'))
threshold, full = ({float(keys[name]) for keys in light.keys} for name in ('threshold', 'full'))
assert threshold == {0.85} and full == {5} and light.array.min() == 0 and light.array.max() <= 5
assert np.allclose(light.array * 51, (light.array * 51).round(), atol=1e-4)
resin = in_vial(design, 12.8)
for page, told in enumerate(report['slices']):
    dose = mean_of_rays(light, page, design.x, design.y)
    found = score(dose, design.array[page], resin)
    assert found.highest_void < 0.85 < found.lowest_part and found.window >= 0.06
    assert found.lowest_part / light.array[page].max() >= 0.17
    assert abs(told['window'] - found.window) < 1e-4 and told['voxels'] == design.array[page].sum()
    assert abs(read_stack('dose.tif').array[page] - dose)[resin].max() < 1e-4
from PIL import Image
assert len(Image.open('doses.png').getcolors(99999)) > 5"
    calopt "$TARGETS" --vial 12.8 --iterations 100 --report - -o light.tif | jq -e '.window >= 0.09'
}

@test "kelly reaches no error on the paper's rectangle within 25 iterations" {
    check "write_stack('rectangle.tif', np.pad(np.ones((1, 150, 250), bool), ((0, 0), (175, 175), (125, 125))))"
    calopt rectangle.tif --vial 500 --angles 500 --span 180 --method kelly --iterations 25 -o light.tif
    radon --back light.tif | morph threshold 0.85 -o cured.tif
    check "
design = read_stack('rectangle.tif')
assert not ((read_stack('cured.tif').array != design.array) & in_vial(design, 500)).any()"
}

@test "each of kelly's forms, and osmo, mends most of its start's errors, and scores itself truly" {
    small_part
    wrong() {
        calopt part.tif --vial 2.4 --angles 90 "$@" --report report.json -o light.tif 2>/dev/null
        cksum <light.tif >>sums
        jq '.missing + .excess' report.json
    }
    for form in kelly 'kelly --threshold double' 'kelly --threshold sigmoid --softness 0.02' \
        'kelly --start offset' osmo; do
        # shellcheck disable=SC2086 # a form is several words
        (($(wrong --method $form --iterations 0) > 3 * $(wrong --method $form --iterations 80)))
    done
    wrong --method osmo --iterations 2
    check "
design, light, report = read_stack('part.tif'), read_stack('light.tif'), json.load(open('report.json'))
doses = np.array([mean_of_rays(light, page, design.x, design.y) for page in range(3)])
resin = np.broadcast_to(in_vial(design, 2.4), doses.shape)
found = score(doses, design.array, resin)
assert found.error_rate > 0.01 and abs(report['error_rate'] - found.error_rate) < 1e-3
assert abs(report['window'] - found.window) < 1e-4
assert abs(report['missing'] + report['excess'] - ((doses >= 0.85) != design.array)[resin].sum()) <= 1"
}

@test "values are the projector's greys, for every method" {
    small_part
    for method in band kelly osmo; do
        calopt part.tif --angles 40 --iterations 3 --gamma 2.2 --peak 8 --method $method -o light.tif
        check "
greys = (read_stack('light.tif').array / 8) ** (1 / 2.2) * 255
assert np.allclose(greys, greys.round(), atol=1e-3) and len(np.unique(greys)) > 50"
    done
}

@test "each effect, when modelled, gives the dose that expose finds and a wider window" {
    small_part
    printed() {
        local name=$1 modelled=$2 real=$3 still=(--set vial.motion=stepped)
        # shellcheck disable=SC2086 # each is several words
        calopt part.tif "${SMALL[@]}" "${still[@]}" $modelled --angles 70 --dose "$name-model.tif" |
            emit-mask "${SMALL[@]}" "${still[@]}" ${modelled%--insert*} |
            expose - "${SMALL[@]}" "${still[@]}" $real --like part.tif --dose -o "$name.tif"
    }
    for effect in '--set vial.motion=steady' '--set resin.attenuation=0.5' '--set projector.blur=0.05' \
        '--set vial.bath_index=1' '--set vial.bath_index=1.33 --set vial.wall=0.3' \
        '--set projector.axis_offset=0.07' '--insert rod.tif'; do
        printed ignored '' "$effect"
        printed modelled "$effect" "$effect"
        check "
design, rod = read_stack('part.tif'), 'rod.tif' if 'insert' in '$effect' else None
ignored, modelled = (min(windows(name, 'part.tif', 4, rod)) for name in ('ignored.tif', 'modelled.tif'))
miss = abs(read_stack('modelled.tif').array / 110 - read_stack('modelled-model.tif').array / 0.85)
print('$effect', ignored, modelled, miss.mean(), miss.max())
assert modelled > max(ignored + 0.01, 0) and miss.mean() < 0.005 and miss.max() < 0.07"
    done
}

@test "the optimiser finds no flaw in its model of turning, on a part of full size" {
    local machine=(--machine cal-1080p --set projector.pixels_x=256 --set projector.pixels_y=8 --set vial.diameter=12.8)
    calopt "$TARGETS" "${machine[@]}" --iterations 25 --report report.json | emit-mask "${machine[@]}" |
        expose - "${machine[@]}" --like "$TARGETS" --dose -o dose.tif
    check "
told = [each['window'] for each in json.load(open('report.json'))['slices']]
assert min(told) > 0.06 and np.allclose(windows('dose.tif', '$TARGETS', 12.8), told, atol=0.002)"
}

@test "the window is expose's too where the stack's pixels are wider than the projector's" {
    for case in '0.055 0.055 vial.motion=steady' '0.1 0.1 projector.blur=0.03' '0.04 0.08 projector.axis_offset=0.012'; do
        read -r dx dy setting <<<"$case"
        check "
x, y = (np.arange(2.4 // $dx) + 0.5) * $dx - 1.2, (np.arange(2.4 // $dy)[:, None] + 0.5) * $dy - 1.2
write_stack('part.tif', [(abs(x) < 0.8) & (abs(y) < 0.7) & ((x < -0.3) | (y > 0.2))], dx=$dx, dy=$dy, dz=0.05)"
        local machine=("${SMALL[@]}" --set "$setting")
        calopt part.tif "${machine[@]}" --angles 90 --report report.json | emit-mask "${machine[@]}" |
            expose - "${machine[@]}" --like part.tif --dose -o dose.tif
        check "
told, found = json.load(open('report.json'))['window'], windows('dose.tif', 'part.tif', 4)[0]
assert told > 0.05 and abs(found - told) < 0.004, (told, found)"
    done
}

@test "the dose counts the rounding of pixels that lie between wider columns" {
    check "
y, x = (np.mgrid[:32, :32] - 15.5) * 0.075
write_stack('part.tif', [(abs(x) < 0.8) & (abs(y) < 0.7) & ((x < -0.3) | (y > 0.2))], dx=0.075, dz=0.05)"
    for case in 'kelly 1' 'band 0.5'; do
        read -r method gamma <<<"$case"
        local machine=("${SMALL[@]}" --set vial.motion=stepped --set "projector.gamma=$gamma")
        calopt part.tif "${machine[@]}" --method "$method" --angles 40 --iterations 20 --dose "$method-told.tif" |
            emit-mask "${machine[@]}" | expose - "${machine[@]}" --like part.tif --dose -o "$method-found.tif"
    done
    check "
for method in 'kelly', 'band':
    told, found = (read_stack(f'{method}-{each}.tif').array for each in ('told', 'found'))
    assert abs(told / 0.85 - found / 110).max() < 0.001, method"
}

@test "slices stay on whole rows when the bounds do not start at a layer's bottom" {
    small_part
    check "write_stack('part.tif', read_stack('part.tif').array, dx=0.05, dz=0.05, bounds='0 0 0.02 2.4 2.4 0.14')"
    calopt part.tif "${SMALL[@]}" --angles 90 | emit-mask "${SMALL[@]}" |
        expose - "${SMALL[@]}" --like part.tif | stackcmp part.tif --min-filled 1 --max-excess 0
}

@test "bounds that are too narrow do not coarsen the model of a lens" {
    small_part
    check "write_stack('part.tif', read_stack('part.tif').array, dx=0.05, dz=0.05, bounds='1.1 1.1 0 1.3 1.3 0.15')"
    local machine=("${SMALL[@]}" --set vial.bath_index=1)
    calopt part.tif "${machine[@]}" --angles 40 --iterations 20 --report report.json | emit-mask "${machine[@]}" |
        expose - "${machine[@]}" --like part.tif --dose -o dose.tif
    check "
told = [each['window'] for each in json.load(open('report.json'))['slices']]
assert np.allclose(windows('dose.tif', 'part.tif', 4), told, atol=0.01)"
}

@test "what the scores cannot see is pointed out, by emit-mask too" {
    small_part
    said() {
        { calopt "$1" "${SMALL[@]}" --angles 20 --iterations 2 "${@:2}" -o light.tif &&
            emit-mask light.tif "${SMALL[@]}" -o frames/; } 2>&1
    }
    check "
for dz in 0.075, 0.125:
    write_stack(f'{dz}.tif', read_stack('part.tif').array, dx=0.05, dz=dz)
write_stack('high.tif', read_stack('rod.tif').array, dx=0.05, dz=0.05, x0=3, y0=-1, z0=1)"
    [[ $(said 0.075.tif) == *calopt:*'whole rows'*emit-mask:*'whole rows'* ]]
    [[ $(said part.tif --set projector.z_offset=0.02) == *calopt:*'whole rows'* ]]
    [[ $(said part.tif --vial 2.4) == *"a vial of 2.4 mm, so the rest of this one's 4 mm may cure"* ]]
    [[ $(said part.tif --insert high.tif) == *'high.tif: it has nothing solid at the part'* ]]
    [[ $(said rod.tif --insert rod.tif) == *'nothing solid outside the insert'* ]]
    [[ $(said part.tif --peak 200) == *'try a lower --peak, since the light uses only greys 0 to'* ]]
    [[ $(said part.tif --set projector.intensity=9000) == *'try a lower intensity or a higher rpm'* ]]
    [[ ! $(said 0.125.tif; said part.tif --insert rod.tif) =~ rows|may\ cure|shadow ]]
    # 110 mJ/cm2 x 5.15 / 0.85 is 5% of a turn's 2000 mW/cm2 x 6.67 s.
    [[ $(emit-mask light.tif "${SMALL[@]}" --intensity 2000 -o frames/ 2>&1) == *'leaves only greys 0 to 13,'* ]]
    said part.tif --span 180
    [[ $(emit-mask light.tif "${SMALL[@]}" --axis-offset 0.012 -o frames/ 2>&1) == *'make it over 360 degrees'* ]]
}

@test "no output replaces an input or another output, however it is spelled" {
    small_part
    radon part.tif --angles 4 -o rays.tif
    refuses 2 'part.tif: is an input too' calopt part.tif --report ./part.tif -o out.tif
    refuses 2 'rod.tif: is an input too' calopt part.tif --insert rod.tif --dose rod.tif -o out.tif
    refuses 2 'rod.tif: is an input too' calopt part.tif --insert rod.tif -o rod.tif
    refuses 2 'two outputs' calopt part.tif --dose ./out.tif -o out.tif
    refuses 2 'standard output: two outputs' calopt part.tif --report -
    refuses 2 'only one stack' calopt --insert - -o out.tif <part.tif
    refuses 2 'part.tif: is an input too' radon --back rays.tif --like part.tif -o part.tif
    refuses 2 'two outputs' emit-mask "${SMALL[@]}" --pattern matrix --table ./job.y4m -o job.y4m
}

@test "a part comes back from its frames, but not if the vial turns the other way" {
    stl2ldni "$SAMPLES/chiral.stl" --scale 0.25,0.25,1 "${SMALL[@]}" -o part.tif
    run -0 --separate-stderr calopt part.tif "${SMALL[@]}" --angles 120 -o light.tif
    # 110 mJ/cm2 at 20 mW/cm2 and 0.85 / 5 of full light is 32.4 s, which at 9 rpm is 4.9 turns.
    [[ $stderr == *"expose for 33.33 s: 5 turns at 9 rpm" ]]
    emit-mask light.tif "${SMALL[@]}" -o part.y4m
    expose part.y4m "${SMALL[@]}" --like part.tif | stackcmp part.tif --min-filled 1 --max-excess 0
    expose part.y4m "${SMALL[@]}" --direction clockwise --like part.tif -o mirrored.tif
    run -1 stackcmp part.tif mirrored.tif --min-filled 0.9
}

@test "a slice's frames depend on neither its neighbours, the threads nor the vector code" {
    stl2ldni "$SAMPLES/impeller.stl" --pixel 0.5 --layer 0.25 -o part.tif
    for flags in '--motion steady --blur 0.3 --vial 60' '--method kelly' '--method osmo --index 1.05 --vial 33'; do
        # shellcheck disable=SC2086 # several words
        optimise() { calopt --angles 40 --iterations 8 $flags "$@"; }
        optimise part.tif --threads 3 -o whole.tif
        stackcat part.tif --pages 12-21 | LITHOPIPE_SIMD=portable optimise --threads 1 -o some.tif
        check "
whole, some = read_stack('whole.tif').array, read_stack('some.tif').array
assert some.any(axis=(1, 2)).all() and (whole[11:21] == some).all()"
    done
}

@test "empty and repeated slices keep their places, and stray cure anywhere in the vial counts" {
    check "
mask = np.zeros((300, 20, 120), bool)
mask[1:280, 9:11] = mask[290, :, 50:70] = True
write_stack('part.tif', mask)"
    calopt part.tif --angles 6 --vial 240 --report report.json -o light.tif 2>said
    grep 'warning: part.tif: no threshold prints the part.*pi N/2 rule gives --angles 374' said
    check "
light, report = read_stack('light.tif'), json.load(open('report.json'))
assert light.array.any(axis=(1, 2)).nonzero()[0].tolist() == [*range(1, 280), 290]
assert (light.array[1:280] == light.array[1]).all() and report['voxels'] == 279 * 240 + 400
x, y = np.arange(-59.5, 180), np.arange(129.5, -110, -1)
void = np.hypot(x - 60, y[:, None] - 10) <= 120
void[110:130, 60:180] &= ~read_stack('part.tif').array[290]
assert abs(mean_of_rays(light, 290, x, y)[void].max() - report['slices'][290]['highest_void_dose']) < 1e-4"
}

@test "a part beyond the usable circle is refused, with a scale that fits" {
    slice() { stl2ldni "$SAMPLES/impeller.stl" --pixel 0.25 --layer 0.5 "$@"; }
    slice -o part.tif
    refuses 1 'part.tif: .*usable circle is 13.33; scale it by' calopt part.tif --vial 20 --index 1.5 -o out.tif
    scale=${stderr##* }
    slice --scale "$scale" | calopt --vial 20 --index 1.5 --angles 8 --iterations 1 -o out.tif
    slice --scale "$(jq -n "$scale * 1.1")" -o part.tif
    refuses 1 'usable circle' calopt part.tif --vial 20 --index 1.5 -o new.tif
    stl2ldni "$SAMPLES/chiral.stl" --scale 0.2,0.2,4 "${SMALL[@]}" -o part.tif
    refuses 1 '4 mm tall, but the canvas has room for 2; scale it by 0.5' calopt part.tif "${SMALL[@]}" -o new.tif
    check "write_stack('round.tif', [np.hypot(*(np.mgrid[:70, :70] - 34.5)) < 35] * 50, dx=0.05, dz=0.05)"
    refuses 1 '2.5 mm tall.*scale it by 0.8$' calopt round.tif "${SMALL[@]}" -o new.tif
    refuses 1 'usable circle is 2;' calopt round.tif "${SMALL[@]}" --vial 2 -o new.tif
    refuses 1 'check z_offset' calopt round.tif "${SMALL[@]}" --set projector.z_offset=3 -o new.tif
}

@test "what cannot be optimised is refused" {
    small_part
    sdf part.tif -o field.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.07 --layer 0.05 -o coarse.tif
    head -c -40 part.tif >cut.tif
    refuses 1 'field.tif: is a field' calopt field.tif -o out.tif
    refuses 1 'cut.tif: ' calopt cut.tif --report report.json --dose dose.tif -o out.tif
    refuses 1 'coarse.tif: .*--like' calopt part.tif --insert coarse.tif -o out.tif
    refuses 1 'an axial printer is needed' calopt part.tif --machine prusa-sl1s -o out.tif
    refuses 1 'next to no light' calopt part.tif --attenuation 50 -o out.tif
    refuses 1 'nowhere/report.json' calopt part.tif --report nowhere/report.json -o out.tif
    refuses 2 'half turns differ' calopt part.tif --span 180 --attenuation 0.1 -o out.tif
    refuses 2 '180 or 360' calopt part.tif --span 90 -o out.tif
    refuses 2 '--step does not apply to band' calopt part.tif --step 0.1 -o out.tif
    refuses 2 'axis_offset.*leave out --span' calopt part.tif "${SMALL[@]}" --span 180 --set projector.axis_offset=0.012 -o out.tif
    check "write_stack('far.tif', read_stack('rod.tif').array, dx=0.05, dz=0.05, x0=30, y0=-1)"
    refuses 1 'far.tif: page 1 reaches outside the vial' calopt part.tif --insert far.tif -o out.tif
}
