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
    refuses 1 'a two-photon printer is needed' printtime --machine prusa-sl1s sums.tif
    refuses 2 'needs --machine' printtime --tool fine sums.tif
}
