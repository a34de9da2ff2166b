#!/usr/bin/env bats
# Filament printers: emit-gcode against a reader of the tests' own, expose against PrusaSlicer's
# G-code and broken jobs, printtime against sums by hand, and the way from a load to graded infill.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

script() {
    py -c "
import itertools, json, subprocess
import numpy as np
from filament import *
from stacks import *
def shell(command):
    return subprocess.run(command, shell=True, check=True, stdout=subprocess.PIPE, text=True).stdout
$(cat)"
}

make_job() {
    stl2ldni "$SAMPLES/bracket.stl" -m multi-nozzle -o part.tif
    octcarve part.tif --levels 4 --report levels.json | hatch -o hatched.tif
    emit-gcode hatched.tif -m multi-nozzle "$@" -o job.gcode
}

# A job by hand, after a start that heats nozzle 1.
by_hand() {
    printf '%s\n' G28 M83 T1 'M109 S210' 'G1 X10 Y10 Z0.4 F600' "$@" >hand.gcode
}

@test "each nozzle lays its level's volume, at its heights, within its flow and while hot" {
    make_job
    script <<'EOF'
moves = read_moves("job.gcode")
for slot, level in enumerate(json.load(open("levels.json"))["levels"]):
    beads = [move for move in moves if move.slot == slot and move.volume > 0]
    assert (0.97 if slot else 0.8) < sum(move.volume for move in beads) / level["volume"] < 1.001, slot  # level0 is mostly single pixels
    layers = np.array([move.end[2] for move in beads]) / (0.2 * 2**slot)
    assert np.allclose(layers, layers.round()) and layers.min() > 0.99
    assert max(move.volume / move.seconds for move in beads) < [3, 12, 24, 40][slot] * 1.01
    assert all(move.temperatures[slot] == [210, 210, 220, 230][slot] for move in beads)
    assert all(move.speed <= 20 for move, layer in zip(beads, layers) if layer < 1.5)
places = np.array([move.end for move in moves if move.volume > 0])
assert np.allclose((places.min(0) + places.max(0))[:2] / 2, 150, atol=0.5)
assert any(move.temperatures[3] == 160 for move in moves[len(moves) // 3 :])
EOF
    emit-gcode hatched.tif -m multi-nozzle --threads 1 | cmp - job.gcode
}

@test "nothing is ever above the tip, and there are no more changes than that allows" {
    make_job
    script <<'EOF'
moves, highest = read_moves("job.gcode"), 0
for move in moves:
    assert min(move.start[2], move.end[2]) >= highest
    highest = move.end[2] if move.volume > 0 else highest
beads = [move for move in moves if move.volume > 0]
least = {None: -1}  # the fewest changes so far, by the nozzle that is left in place
for _, layer in itertools.groupby(beads, lambda move: move.end[2]):
    orders = list(itertools.permutations({move.slot for move in layer}))
    least = {last: min(count + len(order) - (order[0] == old) for old, count in least.items()
                       for order in orders if order[-1] == last) for last in orders[0]}
assert sum(a.slot != b.slot for a, b in zip(beads, beads[1:])) == min(least.values())
EOF
}

@test "expose gives the part back, and less of it if less is extruded" {
    make_job
    run -0 --separate-stderr expose job.gcode -m multi-nozzle --like part.tif -o print.tif
    [[ -z $stderr ]]
    stackcmp part.tif --min-filled 0.995 --max-excess 0.002 <print.tif
    expose job.gcode -m multi-nozzle --set filament.diameter=1.2 --like part.tif -o starved.tif
    run -1 stackcmp part.tif --min-filled 0.9 <starved.tif

    stl2ldni "$SAMPLES/ledges.stl" --unit um --size 9000 --pixel 100 --layer 200 -o small.tif
    hatch small.tif --width 400 | emit-gcode -m multi-nozzle -o one.gcode
    [[ $(grep '^T' one.gcode) == T1 ]]
    expose one.gcode -m multi-nozzle --like small.tif | stackcmp small.tif --skin 200 --min-filled 0.99 --max-excess 0
}

@test "expose reads PrusaSlicer's G-code as the solid that it sliced" {
    need_command prusa-slicer
    prusa-slicer --export-gcode "$SAMPLES/bracket.stl" --dont-arrange \
        --fill-density 100% --fill-pattern rectilinear --skirts 0 --layer-height 0.2 --first-layer-height 0.2 \
        --gcode-flavor marlin -o theirs.gcode
    stl2ldni "$SAMPLES/bracket.stl" --pixel 0.1 --layer 0.2 -o part.tif
    expose theirs.gcode -m multi-nozzle --keep-position --like part.tif | stackcmp part.tif --min-filled 0.99 --max-excess 0.003
}

@test "a bead is as wide as its filament makes it, however the job counts E" {
    # 20 mm long, 0.4 high and 1 wide with round sides, is 7.313 mm3 or 3.0405 mm of filament.
    local job volume
    for job in 'G1 X30 E3.0405' 'G1 E-2|G1 X10|G1 E2|G1 X30 E3.0405' 'M82|G92 E5|G1 X20 E6.52025|G1 X30 E8.0405' \
        'G91|G1 X20 E3.0405'; do
        IFS='|' read -ra job <<<"$job"
        by_hand "${job[@]}"
        volume=$(expose hand.gcode -m multi-nozzle --pixel 0.01 --layer 0.1 | info .volume -)
        near "$volume" '(20 + 3.14159 / 4) * 0.4' 0.05
    done
}

@test "expose refuses a collision, a cold nozzle and a cut job, and warns of too much flow" {
    local run=(expose hand.gcode -m multi-nozzle -o out.tif)
    local wall=('G1 Z2' 'G1 X20 E1.5' 'G1 Z9')
    by_hand "${wall[@]}" 'G1 Y11.2' 'G1 Z0.4'
    refuses 1 'line 10: the nozzle level1, at a height of 0.4, hits what is printed at' "${run[@]}"
    by_hand "${wall[@]}" 'G1 Y12.2' 'G1 Z0.4' 'G1 X10 E1'
    "${run[@]}"
    by_hand "${wall[@]}" 'G1 X15 Y5' 'G1 Z1.9' 'G1 Y20'
    refuses 1 'line 11: .*hits' "${run[@]}"
    by_hand 'G1 Z8' 'G1 X20 E1.5' 'G1 Y30' 'G1 Z0.4'
    refuses 1 'line 9: .*hits' "${run[@]}"
    "${run[@]}" --set head.radius=15
    by_hand T2 'G1 X20 E1'
    refuses 1 'line 7: the nozzle level2 extrudes, but no M109' "${run[@]}"
    by_hand 'M104 S100' 'M104 S210' 'G1 X20 E1'
    refuses 1 'no M109' "${run[@]}"
    by_hand T7
    refuses 1 'no nozzle in slot 7' "${run[@]}"
    by_hand 'G1 Z-1'
    refuses 1 'into the bed' "${run[@]}"
    by_hand 'G1 X20'
    refuses 1 'lays no filament' "${run[@]}"
    by_hand 'G1 X20 E1 F6000' 'G1 X400'
    run -0 "${run[@]}"
    [[ $output == *'above its max_flow of 12'*"beyond the printer's reach"* ]]
    make_job
    head -n 5000 job.gcode >hand.gcode
    refuses 1 'cut short' "${run[@]}"
}

@test "printtime is the sum of the job's moves, and counts acceleration" {
    make_job
    script <<'EOF'
from paths import write_paths
moves = read_moves("job.gcode")[1:-2]
timed = json.loads(shell("printtime hatched.tif -m multi-nozzle --set motion.acceleration=1e12 --json"))
changes = sum(a.slot != b.slot for a, b in zip(moves, moves[1:]))
assert timed["tool_changes"] == changes
assert abs(timed["seconds"] / (sum(move.seconds for move in moves) + 180 + 5 * changes) - 1) < 0.002
volume = sum(tool["filament_volume"] for tool in timed["tools"])
assert abs(volume / sum(move.volume for move in moves) - 1) < 1e-4
alone = json.loads(shell("hatch part.tif --width 0.2 | printtime -m multi-nozzle --set motion.acceleration=1e12 --json"))
assert abs(timed["baseline"]["seconds"] / alone["seconds"] - 1) < 1e-6 and timed["gain"] > 4

write_stack("square.tif", np.ones((1, 102, 102), bool), dx=0.2, dz=0.2)
timed = json.loads(shell("hatch square.tif --width 0.4 --fill none | printtime -m multi-nozzle "
                         "--set motion.acceleration=100 --set motion.corner_speed=0 --json"))
assert abs(timed["tools"][0]["write_seconds"] / (4 * (20 / 20 + 20 / 100)) - 1) < 0.08
EOF
}

@test "own commands come in their places, and the machine's name stays a comment" {
    make_job --set 'gcode.tool_change=M400 | M117 {tool} in {slot}' --set 'gcode.layer_change=G91 | M117 z {z}' \
        --set 'machine.name=a;(M112)' --set 'gcode.end=M300'
    [[ $(grep -A3 -m1 '^T3' job.gcode | xargs) == 'T3 M109 S230 M400 M117 level3 in 3' ]]
    [[ $(grep -c '^M117 z' job.gcode) == 60 && $(grep M112 job.gcode) == '; machine: a__M112_' ]]
    [[ $(tail -n 2 job.gcode | head -n 1) == M300 ]]
    expose job.gcode -m multi-nozzle --like part.tif | stackcmp part.tif --min-filled 0.995
}

@test "what no nozzle can print is refused" {
    make_job
    local run=(emit-gcode -m multi-nozzle -o out.gcode)
    refuses 1 'part.tif: it has no paths' "${run[@]}" part.tif
    refuses 1 'hatched.tif: page 1: .*beyond the bed' "${run[@]}" hatched.tif --set bed.width=40
    refuses 1 'printer reaches 10' "${run[@]}" hatched.tif --set bed.max_z=10
    refuses 2 'does not apply to a filament printer' "${run[@]}" hatched.tif --power 50
    octcarve part.tif --levels 5 | hatch -o five.tif
    refuses 1 'no nozzle of multi-nozzle lays the beads of level4, 3.2 mm wide' "${run[@]}" five.tif
    stl2ldni "$SAMPLES/bracket.stl" --pixel 0.2 --layer 0.6 | hatch --width 0.4 -o thick.tif
    refuses 1 '0.4 mm wide and 0.6 high' "${run[@]}" thick.tif
}

@test "pages that fill the same place are warned of, whatever made them" {
    script <<'EOF'
def warning(command):
    command += " | emit-gcode -m multi-nozzle -o job.gcode"
    return subprocess.run(command, shell=True, check=True, stderr=subprocess.PIPE, text=True).stderr
def beside_coarse(x0, z0):
    write_stack("fine.tif", np.ones((1, 5, 8), bool), dx=0.2, dz=0.2, x0=x0, z0=z0, tool="level0", width=0.2)
    return warning("stackcat coarse.tif fine.tif 2>/dev/null | hatch")
write_stack("coarse.tif", np.ones((3, 10, 10), bool), dx=0.2, dz=0.4, tool="level1", width=0.4)
assert "pages 2 and 4 overlap, as at 1.9, 0.9, 0.7," in beside_coarse(1.8, 0.6)
assert beside_coarse(2, 0.6) == beside_coarse(1.8, 1.2) == ""
write_stack("part.tif", np.ones((9, 21, 21), bool), dx=0.2, dz=0.2)
assert warning("mlmcarve part.tif --voxel fine=0.4x0.2 | hatch") == ""
assert warning("octcarve part.tif --levels 4 | hatch") == ""
EOF
}

@test "a loaded bracket becomes graded infill and G-code in one pipe, and is stiffer than uniform" {
    local load=(voxstress --young 2000 --fix xmin --load "xmax:0,-100,0") lattice=(--type G --cell 6 --skin 0.8)
    stl2ldni "$SAMPLES/bracket.stl" --pixel 0.4 --layer 0.4 -o part.tif
    "${load[@]}" part.tif |
        tpms part.tif "${lattice[@]}" --density 0.2,0.9 --grade - --report graded.json | tee graded.tif |
        octcarve --levels 3 | hatch | emit-gcode -m multi-nozzle -o job.gcode
    expose job.gcode -m multi-nozzle --like graded.tif | stackcmp graded.tif --min-filled 0.98 --max-excess 0.01
    tpms part.tif "${lattice[@]}" --density "$(jq .density graded.json)" -o uniform.tif
    near "$(info .volume uniform.tif) / $(info .volume graded.tif)" 1 0.002
    "${load[@]}" graded.tif --report a.json -o /dev/null
    "${load[@]}" uniform.tif --report b.json -o /dev/null
    jq -s '.[0].stiffness, .[1].stiffness' a.json b.json
    jq -es '.[0].stiffness > 1.1 * .[1].stiffness' a.json b.json
}

@test "layers that are missing from the middle get a warning" {
    py -c "from stacks import *; write_stack('block.tif', np.ones((5, 20, 20), bool), dx=0.2, dz=0.2)"
    octcarve block.tif --levels 1 | hatch -o whole.tif
    run -0 emit-gcode whole.tif -m multi-nozzle -o job.gcode
    [ -z "$output" ]
    stackcat whole.tif --pages 1-2,4- -o cut.tif
    run -0 emit-gcode cut.tif -m multi-nozzle -o job.gcode
    [[ $output == *"nothing is printed from z = 0.4 to 0.6 mm"* ]]
}
