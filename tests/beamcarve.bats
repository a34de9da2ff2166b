#!/usr/bin/env bats
# beamcarve, against scipy's morphology, a search of all orders, and the paper's parts read back.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

BEAMS=(--beam small=0.03 --beam large=0.12 --thick 0.1 --buffer 0.05)
GRID=(--set 'tool grid.width=0.03' --set 'tool grid.height=0.02' --set 'tool grid.power=40'
    --set 'tool grid.speed=34' --set 'tool grid.aperture=3x3@0.2')

# slice EXPRESSION OPTION...: part.tif, from a mesh of support/beams.py or support/meshes.py.
slice() {
    py -c "from beams import *; from meshes import *; write_stl('part.stl', $1)"
    stl2ldni part.stl --machine shaped-beam "${@:2}" -o part.tif
}

# check <SCRIPT: with the part, and the carved pages.
check() {
    py -c "
from itertools import groupby, permutations, product
from beams import *
from stacks import read_stack
part, pages = read_stack('part.tif'), list(read_pages('carved.tif'))
$(cat)"
}

# make_blobs [LAYERS]: drifting blobs, with holes, overhangs and ledges, and nothing thin.
make_blobs() {
    py - "${1:-12}" <<'EOF'
import sys
from beams import *
from stacks import write_stack
noise = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=(12, 260, 300)), (7, 24, 24))
layers = [opened(layer > np.quantile(noise, 0.35), 9) for layer in noise[: int(sys.argv[1])]]
write_stack("part.tif", layers, dx=0.005, dz=0.02)
EOF
}

# read_back OPTION...: back.tif, from carved.tif by way of a job.
read_back() {
    hatch -m shaped-beam "$@" carved.tif -o paths.tif
    emit-galvo -m shaped-beam "$@" --format cli paths.tif -o job.cli
    expose job.cli -m shaped-beam "$@" --like part.tif -o back.tif
}

exposures() {
    hatch "$1" | printtime --no-gain --json | jq -c '[.tools[] | {(.name): .paths}] | add'
}

@test "three beams take the regions of Algorithm 1, which together are the part" {
    make_blobs
    run -0 beamcarve "${BEAMS[@]}" --beam middle=0.06 part.tif -o carved.tif
    [ -z "$output" ]
    check <<'EOF'
assert (together("carved.tif", part) == part.array).all()
assert {page.keys["tool"] for page in pages} == {"small", "middle", "large"}
core = np.array([depth(layer) > 6 for layer in part.array])
for page in pages:
    width, layers = float(page.keys["width"]) / 0.005, layers_of(page, part)
    assert page.keys["height"] == page.keys["dz"]
    assert not (page.array & ~grown(opened(page.array, width), 1.5 * (width == 6))).any()
    assert width == 6 or core[layers][:, page.array].all()
    if layers.sum() > 1:
        common = core[layers].all(0)
        room = (depth(common) > 10) & core[max(layers.argmax() - 1, 0)]
        expected = opened(room, 24)
        assert not (expected & ~grown(page.array, 2)).any()
        assert not (page.array & ~grown(expected, 2)).any()

# No beam is given what a wider one could have had.
small = together("carved.tif", part, lambda page: page.keys["tool"] == "small")
assert not any(opened(mask & inner, 14).any() for mask, inner in zip(small, core))
EOF
}

@test "a group is its thin layers, one recoat and its interior, and the last may be short" {
    slice 'pyramid(1.2, 0.6)'
    py -c "
from stacks import *
write_stack('part.tif', read_stack('part.tif').array[:13], dx=0.005, dz=0.02, z0=1)"
    beamcarve "${BEAMS[@]}" part.tif -o carved.tif
    check <<'EOF'
thick = [page for page in pages if page.keys.get("recoat") == "1"]
assert [(page.z, page.keys["dz"]) for page in thick] == [(1.05, "0.1"), (1.15, "0.1"), (1.23, "0.06")]
assert {page.keys["tool"] for page in thick} == {"large"} and pages[-1] is thick[-1]
tops = [round(page.z + float(page.keys["dz"]) / 2, 6) for page in pages]
assert tops == sorted(tops)
assert all(b > a for page, a, b in zip(pages, tops, tops[1:]) if "recoat" in page.keys)
assert (together("carved.tif", part) == part.array).all()
EOF
}

@test "no other order within a group changes the aperture less" {
    make_blobs
    beamcarve --beam a=0.03 --beam b=0.06 --beam c=0.12 --thick 0.08 part.tif -o carved.tif
    check <<'EOF'
def changes(tools):
    return sum(a != b for a, b in zip(tools, tools[1:]))
in_place = "c"
for _, group in groupby(pages, lambda page: page.z // 0.08):
    group = list(group)
    layers = [[page.keys["tool"] for page in layer] for _, layer in groupby(group, lambda page: page.z)]
    least = min(changes(sum(order, (in_place,))) for order in product(*map(permutations, layers)))
    assert changes(sum(layers, [in_place])) == least
    in_place = layers[-1][-1]
EOF
}

@test "the rim of a ceiling is held while its interior is still liquid" {
    slice 'join(box([0.3, 0.3, 0], [0.9, 0.9, 0.1]), box([0, 0, 0.1], [1.2, 1.2, 0.3]))'
    beamcarve "${BEAMS[@]}" part.tif -o carved.tif
    check <<'EOF'
cured = np.zeros_like(part.array)
for _, layer in groupby(pages, lambda page: (page.z, page.keys["dz"])):
    layer = list(layer)
    spanned, mask = layers_of(layer[0], part), np.any([page.array for page in layer], 0)
    labels, count = ndimage.label(mask)
    below = spanned.argmax() - 1
    assert below < 0 or set(labels[cured[below] & mask]) == set(range(1, count + 1))
    cured[spanned] |= mask
assert (cured == part.array).all()
EOF
}

@test "a thin layer too wide for the resin's flow is recoated" {
    slice 'join(box([0, 0, 0], [0.2, 0.2, 0.1]), box([0, 0, 0.1], [1.2, 1.2, 0.3]))'
    recoats() {
        beamcarve -m shaped-beam --set "vat.viscosity=$1" part.tif -o carved.tif
        check <<<'print(sum("recoat" in page.keys for page in pages))'
    }
    # The flow under 1.2 mm takes 0.43 s for each Pa s, and the move 30 s.
    [ "$(recoats 60)" = 3 ]
    [ "$(recoats 80)" = 7 ]
}

@test "thin features are widened or left out, and both are reported" {
    py - <<'EOF'
import numpy as np
from stacks import write_stack
part = np.zeros((5, 80, 200), bool)
part[:, :, :80] = part[:, 20:24, 80:] = part[:, 60, 80:] = True
write_stack("part.tif", part, dx=0.005, dz=0.02)
EOF
    run -0 --separate-stderr beamcarve "${BEAMS[@]}" --unreached lost.tif part.tif -o carved.tif
    [[ $stderr == *"out of every beam's reach"*"narrower than the finest beam"* ]]
    check <<'EOF'
cured, lost = together("carved.tif", part), read_stack("lost.tif").array
assert (cured ^ lost == part.array).all() and not (cured & lost).any()
assert lost[:, 60, 86:].all() and lost.sum() == lost[:, 60].sum()
EOF
    run -0 beamcarve "${BEAMS[@]}" --thinnest 0.004 part.tif -o carved.tif
    [[ $output != *reach* ]]
}

@test "the paper's pyramid is whole, has no excess, and is mostly thick layers" {
    slice 'pyramid()'
    beamcarve -m shaped-beam part.tif -o carved.tif
    read_back
    py -c "from beams import *; assert thick_volume('carved.tif') > 0.7 * 36"
    stackcmp part.tif --skin 0.01 --min-filled 1 --max-excess 0 <back.tif
    printtime -m shaped-beam --json paths.tif >time.json
    near "$(jq '.baseline.seconds / 60' time.json)" 117 1
    [ "$(jq -c '[.recoats, .baseline.recoats]' time.json)" = '[30,150]' ]
    jq -e '.gain > 4 and .gain < 6.7' time.json
}

@test "lines of different beams leave no gap between them" {
    make_blobs 5
    beamcarve "${BEAMS[@]}" --beam middle=0.06 part.tif | hatch -m shaped-beam -o carved.tif
    check <<'EOF'
assert_printed(pages, part)
EOF
}

@test "a lattice of pillars takes a ninth of the exposures, and reads back the same" {
    slice 'pillars(9, 0.03)'
    beamcarve -m shaped-beam part.tif -o carved.tif
    [ "$(exposures carved.tif)" = '{"small":405}' ]
    read_back
    mv back.tif single.tif
    run -0 beamcarve -m shaped-beam "${GRID[@]}" part.tif -o carved.tif
    [ -z "$output" ]
    [ "$(exposures carved.tif)" = '{"grid":45}' ]
    read_back "${GRID[@]}"
    check <<'EOF'
assert [page.keys.get("recoat") for page in pages] == [None] * 4 + ["1"]
assert {page.keys["aperture"] for page in pages} == {"3x3@0.2"}
assert (together("carved.tif", part) == part.array).all()
assert (read_stack("back.tif").array == read_stack("single.tif").array).all()
assert (read_stack("back.tif").array == part.array).all()
EOF
}

@test "an oblong pattern reads back from every format, with the mirrors turned too" {
    slice 'pillars(6, 0.03, height=0.02)'
    local grid=(-m shaped-beam "${GRID[@]}" --set 'tool grid.aperture=3x2@0.2')
    beamcarve "${grid[@]}" part.tif -o carved.tif
    [ "$(exposures carved.tif)" = '{"grid":6}' ]
    hatch "${grid[@]}" carved.tif -o paths.tif
    for turned in no yes; do
        local machine=("${grid[@]}" --set "scanner.swap_axes=$turned" --set "scanner.mirror_x=$turned"
            --set scanner.field=4.095)
        for job in job.txt job.ild job.cli job.gcode; do
            emit="emit-galvo"
            [[ $job != *.gcode ]] || emit="emit-gcode"
            $emit "${machine[@]}" paths.tif -o $job
            expose $job "${machine[@]}" --like part.tif |
                stackcmp part.tif --skin 0.005 --min-filled 1 --max-excess 0
        done
    done
}

@test "single spots take what the pattern leaves, and a flawed pillar costs no more" {
    slice 'pillars(10, 0.03, height=0.02)'
    beamcarve "${BEAMS[@]}" --aperture grid=0.03:3x3@0.2 part.tif -o carved.tif
    [ "$(exposures carved.tif)" = '{"grid":9,"small":19}' ]
    check <<<'assert (sum(page.array.astype(int) for page in pages) == part.array[0]).all()'

    py - <<'EOF'
from stacks import *
part = read_stack("part.tif").array
rows, columns = part[0].nonzero()
part[0, rows[0], columns[0]] = False
write_stack("part.tif", part, dx=0.005, dz=0.02)
EOF
    beamcarve "${BEAMS[@]}" --aperture grid=30um:3x3@200um part.tif -o carved.tif
    [ "$(exposures carved.tif)" = '{"grid":9,"small":19}' ]
}

@test "a woodpile's rods are drawn nine at a time, with no gap at the joints" {
    for rods in '6, 1.2' '3, 0.6' '7, 1.43, 0.05'; do
        slice "woodpile($rods, height=0.02)"
        beamcarve "${BEAMS[@]}" --aperture grid=0.03:3x3@0.2 part.tif | hatch -o carved.tif
        check <<'EOF'
assert (together("carved.tif", part) == part.array).all()
assert_printed(pages, part)
assert together("carved.tif", part, lambda page: "aperture" in page.keys).sum() > 0.7 * part.array.sum()
EOF
    done
    slice 'woodpile(6, 1.2, height=0.02)'
    beamcarve "${BEAMS[@]}" --aperture grid=0.03:3x3@0.2 part.tif -o carved.tif
    [ "$(exposures carved.tif)" = '{"grid":8}' ]
}

@test "apertures of any spot leave a solid part whole" {
    make_blobs 2
    for aperture in 0.02:2x1@0.1 0.05:2x2@0.1 0.15:1x2@0.2; do
        beamcarve "${BEAMS[@]}" --aperture "grid=$aperture" part.tif | hatch -o carved.tif
        check <<'EOF'
assert any("aperture" in page.keys for page in pages)
assert not (together("carved.tif", part) & ~part.array).any()
assert_printed(pages, part, slack=2.5)
EOF
    done
}

@test "textures stay on the finest beam's page" {
    py - <<'EOF'
from paths import write_paths
paths = [("old", "fill", 0.1, [[0, 0], [1, 1]]), ("texture", "texture", 0.05, [[1, 0.5], [1.5, 0.5]])]
write_paths("part.tif", [(0.5, paths), (1.5, [])], (0, 0, 0, 1, 1, 2), unit="mm")
EOF
    beamcarve --beam small=0.5 --beam large=4 part.tif -o carved.tif
    [ "$(stackinfo --paths carved.tif | tail -n +2 | cut -f 1-3,5 | tr '\t\n' '  ')" = \
        '1 texture texture 1 1 texture texture 1.5 ' ]
}

@test "a machine, flags, microns and any number of threads give the same pages" {
    slice 'pyramid(1, 0.5)'
    beamcarve -m shaped-beam --threads 1 part.tif -o carved.tif
    beamcarve --beam large=120um --beam small=30um --buffer 0.05 --threads 4 <part.tif >flags.tif
    stl2ldni part.stl --scale 1000 --unit um -m shaped-beam | beamcarve -m shaped-beam -o microns.tif
    check <<'EOF'
for name in "flags.tif", "microns.tif":
    for page, other in zip(pages, read_pages(name), strict=True):
        assert page.keys["tool"] == other.keys["tool"] and (page.array == other.array).all()
EOF
}

@test "bad requests are refused with the remedy" {
    slice 'box([0, 0, 0], [0.3, 0.3, 0.1])'
    beamcarve "${BEAMS[@]}" part.tif -o carved.tif
    head -c 900 part.tif >cut.tif
    local run=(beamcarve part.tif -o out.tif)
    refuses 2 'give --machine or --beam' "${run[@]}" --aperture g=0.03:3x3@0.2
    refuses 2 'NAME=DIAMETER' "${run[@]}" --beam 0.03
    refuses 2 'NAME=DIAMETER' "${run[@]}" --beam a=0
    refuses 2 'two tools called' "${run[@]}" --beam a=0.03 --beam A=0.1
    refuses 2 'SPOT:COLSxROWS@PITCH' "${run[@]}" --beam a=0.03 --aperture g=0.03
    refuses 2 'touch at a pitch' "${run[@]}" --beam a=0.03 --aperture g=0.03:2x2@0.02
    refuses 2 'at most the finest' "${run[@]}" --beam a=0.03 --thinnest 0.04
    refuses 2 'is an input too' "${run[@]}" --beam a=0.03 --unreached part.tif
    refuses 2 'two outputs' "${run[@]}" --beam a=0.03 --unreached ./out.tif
    refuses 1 'part.tif: .*give --thick 0.08 or 0.1$' "${run[@]}" --beam a=0.03 --thick 0.09
    refuses 1 'slice with --pixel 0.00492682927$' "${run[@]}" --beam a=0.03 --aperture g=0.03:3x3@0.202
    refuses 1 'no beam fits' "${run[@]}" --beam a=30
    refuses 1 'laser' "${run[@]}" -m prusa-sl1s
    refuses 1 'carved' beamcarve "${BEAMS[@]}" carved.tif -o out.tif
    refuses 1 'cut.tif' beamcarve "${BEAMS[@]}" cut.tif -o out.tif

    stl2ldni part.stl --layer 0.02 --pixel 0.00492682927 |
        beamcarve --beam a=0.03 --aperture g=0.03:3x3@0.202 -o out.tif
}
