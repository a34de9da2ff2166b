#!/usr/bin/env bats
# printtime, against sums done by hand, a stopwatch on the GWL, and the real fine-only pipe.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

MACHINE=(--machine nanoscribe-gt-63x)

# Coarse: 70 long, a jump of 30, and 40 long. Then a jump of 50, and fine: 20 long, a jump of 5, a dot.
make_sums() {
    py - <<'EOF'
from paths import write_paths
coarse = [("coarse", "contour", 0.7, [[0, 0], [40, 0], [40, 30]]), ("coarse", "fill", 0.7, [[40, 0], [0, 0]])]
fine = dict(tool="fine", width=0.5, height=0.75)
write_paths("sums.tif", [(0.75, coarse, dict(tool="coarse", width=0.7, height=1.5)),
                         (1.875, [("fine", "fill", 0.5, [[40, 30], [20, 30]])], fine),
                         (1.875, [("fine", "fill", 0.5, [[17, 26]])], fine)], (0, 0, 0, 40, 30, 2.25))
EOF
}

value() {
    jq -cr "$1" time.json
}

# slice MESH OPTION...
slice() {
    stl2ldni "$@" --unit um -o part.tif
}

@test "the times are those done by hand" {
    make_sums
    printtime "${MACHINE[@]}" --set 'tool fine.speed=100' --no-gain --json sums.tif -o time.json
    [ "$(value '[.tools[] | [.name, .layers, .paths, .path_length, .jump_length]]')" = \
        '[["coarse",1,2,110,30],["fine",1,2,20,55]]' ]
    near "$(value '.tools[0].seconds')" '110 / 1e4 + 30 / 1e5 + 2 * 0.001 + 0.01' 1e-9
    near "$(value '.tools[1].seconds')" '20 / 100 + 55 / 1e5 + 2 * 0.001 + 0.01' 1e-9
    near "$(value .seconds)" '2 + 0.0233 + 0.21255' 1e-9
    [ "$(value '[.blocks, .stage_moves, .interface_searches, .unit, .gain, .baseline]')" = '[1,0,1,"micron",null,null]' ]

    printtime "${MACHINE[@]}" --mode piezo --no-gain --json <sums.tif >time.json
    near "$(value .seconds)" '130 / 100 + 85 / 300 + 4 * 0.101 + 2 * 0.01 + 2' 1e-9
}

@test "without a machine there is one speed, and the text says so" {
    make_sums
    run -0 printtime --no-gain sums.tif
    [[ $output == *'assumed 10 mm/s'*'total'*'0.0215 s'* ]]
    printtime --no-gain --json --speed 0.05mm sums.tif >time.json
    near "$(value .seconds)" '215 / 50' 1e-9
    [ "$(value '[.machine, .tools[].speed]')" = '[null,50,50]' ]
    [[ $(printtime --no-gain --speed 1 sums.tif) == *'3 min 35 s'* ]]
    [[ $(printtime --no-gain --speed 0.01 sums.tif) == *'5 h 58 min'* ]]
}

@test "the total is that of a stopwatch on the GWL, in one block and in many" {
    slice "$SAMPLES/impeller.stl" --pixel 0.05 --layer 0.75
    mlmcarve "${MACHINE[@]}" part.tif | hatch -o paths.tif
    for blocks in '' '--block-size 9' '--block-size 12 --block-height 4'; do
        read -ra flags <<<"$blocks"
        emit-gwl "${MACHINE[@]}" "${flags[@]}" paths.tif -o job.gwl
        printtime "${MACHINE[@]}" "${flags[@]}" --no-gain --json paths.tif -o time.json
        near "$(value .seconds)" "$(py -c 'import gwl; print(gwl.Job("job.gwl").seconds())')" 0.001
        [ "$(value '[.tools[].paths] | add')" = "$(grep -c ^Write job.gwl)" ]
        [ "$(value .blocks)" = "$(grep -c '^% BLOCK' job.gwl)" ]
    done
    (($(value .blocks) > 4))
}

# check_baseline 'CARVING' 'HATCHING' OPTION...: within 3% of really printing part.tif fine.
check_baseline() {
    local carving hatching
    read -ra carving <<<"$1"
    read -ra hatching <<<"$2"
    mlmcarve "${MACHINE[@]}" "${carving[@]}" part.tif | hatch "${hatching[@]}" | printtime --json "${@:3}" >time.json
    mlmcarve --voxel fine=0.5x0.75 part.tif | hatch "${hatching[@]}" | printtime --json --no-gain "${@:3}" >fine.json
    near "$(value '.baseline.tools[0].seconds') / $(jq '.tools[0].seconds' fine.json)" 1 0.03
    near "$(value '.baseline.seconds / .seconds')" "$(value .gain)" 1e-6
}

@test "the baseline is what the fine-only pipe takes" {
    for mesh in chiral:2,2,8 impeller:1.5; do
        slice "$SAMPLES/${mesh%:*}.stl" --scale "${mesh#*:}" --pixel 0.05 --layer 0.75
        check_baseline '' ''
        check_baseline '' '' "${MACHINE[@]}"
    done
}

@test "the baseline is hatched as the stack was" {
    slice "$SAMPLES/impeller.stl" --scale 1.5 --pixel 0.05 --layer 0.75
    check_baseline '' '--overlap=0.6 --angle 45'
    check_baseline '' '--spacing 200nm --fill concentric'
    check_baseline '' '--fill none --contours 2'
}

@test "the baseline of an overprint is the part that is left" {
    slice "$SAMPLES/impeller.stl" --scale 1.5 --pixel 0.05 --layer 0.75
    check_baseline --subtractive ''
}

@test "a block gains by the ratio of the voxels' sections, though the fine one is not used" {
    py -c 'import numpy, stacks; stacks.write_stack("part.tif", numpy.pad(numpy.ones((8, 700, 700), bool), ((0, 0), (2, 2), (2, 2))), dx=0.1, dz=0.75, unit="micron")'
    mlmcarve --voxel a=1x3 --voxel b=0.5x0.75 --sliver 0.5 part.tif | hatch | printtime --json >time.json
    [ "$(value '[.tools[].layers, .baseline.tools[].layers]')" = '[2,8]' ]
    near "$(value .gain)" 8 0.3
}

@test "a plain mask gains nothing with the finest tool, and something with a coarser one" {
    slice "$SAMPLES/chiral.stl" --scale 2,2,6 --pixel 0.05 --layer 0.75
    hatch --width 0.5 part.tif | printtime "${MACHINE[@]}" --json >time.json
    [ "$(value '[.gain, .tools[].name]')" = '[1,"fine"]' ]
    slice "$SAMPLES/chiral.stl" --scale 2,2,6 --pixel 0.05 --layer 1.5
    hatch --width 0.7 part.tif | printtime "${MACHINE[@]}" --json >time.json
    [ "$(value '.gain > 1 and .baseline.tools[0].layers == 2 * .tools[0].layers')" = true ]
}

@test "a finest voxel that the machine lacks leaves the time, with a warning and no gain" {
    py - <<'EOF'
from paths import write_paths
keys = dict(tool="coarse", width=0.7, height=1.5, finest="0.1x0.2")
write_paths("one.tif", [(0.75, [("coarse", "fill", 0.7, [[0, 0], [9, 0]])], keys)], (0, 0, 0, 9, 1, 1.5))
EOF
    run -0 --separate-stderr printtime "${MACHINE[@]}" --json one.tif -o time.json
    [[ $stderr == *'no gain'* && $(value '.gain == null and .seconds > 2') == true ]]
}

@test "what cannot be timed is refused" {
    make_sums
    slice "$SAMPLES/chiral.stl" --pixel 0.1 --layer 0.75
    mlmcarve "${MACHINE[@]}" part.tif -o carved.tif
    head -c -40 sums.tif >cut.tif
    refuses 1 'carved.tif: has no paths; .*hatch' printtime carved.tif -o time.txt
    refuses 1 'cut.tif: .*cut short' printtime cut.tif -o time.txt
    refuses 1 "galvo's limit" printtime "${MACHINE[@]}" --speed 30mm sums.tif
    refuses 1 'sums.tif: .*sinogram' printtime --machine cal-1080p sums.tif
    refuses 2 'needs --machine' printtime --tool fine sums.tif
}

# Rasters are one pixel of 4 x 4 mm, so every cured band counts as 8 mm wide.
make_laser_sums() {
    py - <<'EOF'
from paths import write_paths
small, large = dict(tool="small", width=0.03), dict(tool="large", width=0.12)
write_paths("sums.tif", [
    (0.01, [("small", "contour", 0.03, [[0, 0], [4, 0], [4, 3]]), ("small", "fill", 0.03, [[0, 0]])], small),
    (0.01, [("large", "fill", 0.12, [[0, 0], [2, 0]])], large),
    (0.03, [("small", "texture", 0.03, [[2, 1], [2, 2]])], small),
    (0.02, [("large", "fill", 0.12, [[2, 4], [0, 4]])], large | dict(dz=0.04, recoat=1)),
], (0, 0, 0, 4, 4, 0.04), unit="mm", dz=0.02)
EOF
}

@test "a laser's times are those done by hand" {
    make_laser_sums
    local speeds=(--set 'tool small.speed=3' --set 'tool small.contour_speed=7'
        --set 'tool small.texture_speed=0.5' --set 'tool large.speed=8')
    printtime -m shaped-beam "${speeds[@]}" --no-gain --json sums.tif -o time.json
    [ "$(value '[.tools[] | [.name, .layers, .paths, .path_length, .jump_length]]')" = \
        '[["large",2,2,4,2],["small",2,3,8,6]]' ]
    [ "$(value '[.aperture_changes, .aperture_seconds, .recoats, .recoat_seconds]')" = '[3,1.5,1,30]' ]
    near "$(value '.tools[0].seconds')" '4 / 8 + 2 / 500 + 0.0005' 1e-9
    near "$(value '.tools[1].seconds')" '7 / 7 + 0.03 / 3 + 1 / 0.5 + 6 / 500 + 3 * 0.0005' 1e-9
    near "$(value .seconds)" "0.5045 + 3.0235 + 31.5 + $(value .flow_seconds)" 1e-9

    printtime -m shaped-beam --tool small --speed 2 --no-gain --json sums.tif -o time.json
    [ "$(value '[.aperture_changes, .tools[].write_seconds]')" = '[0,6.015]' ]
    refuses 1 'page 2 is for the beam large, 0.12 wide.*--set' \
        printtime -m shaped-beam --set 'tool large.width=0.2' sums.tif
    refuses 2 "no tool 'huge'" printtime -m shaped-beam --tool huge sums.tif
}

@test "the resin's flow takes the paper's 7.4 ms under 0.5 mm, and never longer than the move" {
    py - <<'EOF'
import numpy as np
from stacks import write_stack
write_stack("wall.tif", np.ones((3, 100, 300), bool), dx=0.005, dz=0.02, tool="large", width=0.12)
EOF
    hatch wall.tif -o paths.tif
    printtime -m shaped-beam --json paths.tif -o time.json
    near "$(value '.flow_seconds / 3')" 0.0074 0.00001
    [ "$(value '[.recoats, .baseline.recoats, .baseline.flow_seconds]')" = '[0,3,0]' ]
    printtime -m shaped-beam --set vat.viscosity=1000 --json paths.tif -o time.json
    near "$(value .flow_seconds)" 90 1e-9
    refuses 1 'hatch first' printtime -m shaped-beam wall.tif
}

@test "a laser's baseline is the real pipe with the finest beam, textures included" {
    py -c "from beams import *; from meshes import *; write_stl('part.stl', pyramid(1.6, 0.4))"
    stl2ldni part.stl -m shaped-beam -o part.tif
    hatch -m shaped-beam part.tif | printtime -m shaped-beam --json -o time.json
    [ "$(value '[.gain, .recoats]')" = '[1,20]' ]
    local alone
    alone=$(value .seconds)
    beamcarve -m shaped-beam part.tif | hatch -m shaped-beam -o paths.tif
    printtime -m shaped-beam --json <paths.tif >time.json
    near "$(value .baseline.seconds)" "$alone" 1e-6
    near "$(value .gain)" "$alone / $(value .seconds)" 1e-6
    hatch -m shaped-beam --tool large part.tif | printtime -m shaped-beam --json -o time.json
    near "$(value .baseline.seconds)" "$alone" 1e-6

    printtime --json paths.tif -o time.json
    [ "$(value '[.machine, [.tools[].name], .gain > 2]')" = '[null,["large","small"],true]' ]

    make_laser_sums
    textured() {
        printtime -m shaped-beam --set 'tool small.width=1' --set 'tool large.width=2' --tool small \
            --set "tool small.texture_speed=$1" --json sums.tif | jq .baseline.seconds
    }
    near "$(textured 0.1) - $(textured 1)" 9 1e-6
}

@test "a hybrid layer takes the longer of mask and laser, and then its recoat" {
    py -c "from meshes import *; write_stl('part.stl', box([0, 0, 0], [20, 20, 0.2]))"
    stl2ldni part.stl -m hybrid -o part.tif
    hatch -m hybrid --contours 2 --fill mask part.tif -o paths.tif
    printtime -m hybrid --json paths.tif -o time.json
    [ "$(value '[.seconds, .projector_alone_seconds, .masks, .mask_seconds]')" = '[52,52,4,32]' ]
    local laser
    laser=$(hatch -m hybrid --contours 2 part.tif | printtime -m hybrid --json | jq .seconds)
    near "$(value .laser_alone_seconds)" "$laser" "0.02 * $laser"

    printtime -m hybrid --set resin.exposure=0.1 --json paths.tif -o time.json
    near "$(value .seconds)" "$(value '.tools[0].seconds') + 4 * 5" 1e-9
    run -0 printtime -m hybrid paths.tif
    [[ $output == *'projector alone     52'*'laser alone'* ]]
    refuses 1 'no projector' printtime -m shaped-beam paths.tif
    run -0 --separate-stderr printtime paths.tif
    [[ $stderr == *'only the laser is timed'* ]]
}

@test "recoats, specks and bottom layers count as in the job, and a missing beam is told of" {
    py - <<'EOF'
import numpy as np
from galvo_checks import SMALL, page, write
from stacks import write_stack
speck = [[[1, 1], [1.0001, 1]]]
write("owed.tif", [page(0.02, [], SMALL | dict(recoat=1)), page(0.02, speck)])
solid = np.ones((6, 20, 20), bool)
solid[[0, 1, 3]] = False
write_stack("gap.tif", solid, dx=0.05, dz=0.05, bounds=(0, 0, 0.1, 1, 1, 0.3))
EOF
    printtime -m shaped-beam --no-gain --json owed.tif -o time.json
    emit-galvo -m shaped-beam owed.tif -o job.txt
    [ "$(value .recoats)" = "$(grep -c recoat=1 job.txt)" ]
    near "$(value '.tools[0].write_seconds')" "$(grep -c ',1,1$' job.txt) / 10000" 0.0001

    local hybrid=(-m hybrid '--set=resin.'{bottom_layers=3,bottom_exposure=20})
    hatch -m hybrid --fill mask gap.tif -o paths.tif
    printtime "${hybrid[@]}" --json paths.tif -o time.json
    emit-galvo "${hybrid[@]}" paths.tif -o job/
    [ "$(value .mask_seconds)" = "$(awk -F, '{ sum += $9 } END { print sum }' job/job.csv)" ]

    [ "$(printtime -m prusa-sl1s --json gap.tif | jq .masks)" = 4 ]

    [[ $(hatch --width 0.2 gap.tif | printtime -m hybrid 2>&1) == *"page 3 is hatched for a beam that hybrid lacks"* ]]
}

@test "the baseline adds no warnings of its own" {
    stl2ldni "$SAMPLES/ledges.stl" --unit um --size 15 -m nanoscribe-gt-63x | morph erode 0.75 --3d |
        mlmcarve -m nanoscribe-gt-63x | hatch -o floating.tif
    [[ $(printtime floating.tif -m nanoscribe-gt-63x 2>&1 | grep -c 'nothing holds') == 1 ]]
}
