#!/usr/bin/env bats
# emit-gwl, read back by a GWL reader in Python.
# shellcheck disable=SC2154,SC2016 # bats sets stderr; GWL's variables start with $

load support/common

emit() {
    emit-gwl --machine nanoscribe-gt-63x "$@"
}

# Runs Python from standard input, with what the tests here share.
script() {
    py -c "
import numpy as np
from gwl import Job, check_held, check_same_paths, samples
from paths import write_paths
COARSE = dict(tool='coarse', width=0.7, height=1.5)
FINE = dict(tool='fine', width=0.5, height=0.75)
def page(z, lines, keys=FINE):
    return z, [(keys['tool'], 'fill', float(keys['width']), points) for points in lines], keys
$(cat)"
}

# An L, which a mirror would change, with a dot on it.
make_ell() {
    script <<'EOF'
ell = [[10, 20], [16, 20], [16, 22.25]]
write_paths("ell.tif", [page(5.75, [ell], COARSE), page(5.375, [[[11, 21], [12.0004, 21]]]),
                        page(6.875, [ell, [[10, 20]]])], (10, 20, 5, 16, 24, 8))
EOF
}

# make_line LENGTH Z [KEY=VALUE...]: one line along x, in one.tif.
make_line() {
    script <<EOF
keys = FINE | dict(word.split("=") for word in "${*:3}".split())
write_paths("one.tif", [page($2, [[[0, 0], [$1, 0]]], keys)], (0, -1, 0, $1, 1, $2 + 1))
EOF
}

@test "a small part is one block, centred, with the header in order and less power at the substrate" {
    make_ell
    run -0 emit ell.tif -o job.gwl
    [ -z "$output" ]
    script <<'EOF'
job = Job("job.gwl")
assert job.commands[:11] == """InvertZAxis GalvoScanMode ContinuousMode PiezoSettlingTime
    GalvoAcceleration StageVelocity XOffset YOffset ZOffset PowerScaling var""".split()
assert job.settings["InvertZAxis"] == 1 and job.settings["PiezoSettlingTime"] == 10
assert job.moves == [] and job.searches == [0.5]
assert [line.points.tolist() for line in job.lines] == [
    [[-3, -2, 0.75], [3, -2, 0.75], [3, 0.25, 0.75]], [[-2, -1, 0.375], [-1, -1, 0.375]],
    [[-3, -2, 1.875], [3, -2, 1.875], [3, 0.25, 1.875]], [[-3, -2, 1.875]]]
assert np.allclose([line.power for line in job.lines], [60 * 0.69, 22 * 0.69, 22, 22])
assert {line.speed for line in job.lines} == {10000}
EOF
    emit <ell.tif --threads 1 | grep -v '^%' | cmp - <(grep -v '^%' job.gwl)
}

@test "every voxel that reaches the substrate's surface is dimmed, however deep the anchor" {
    script <<'EOF'
write_paths("wall.tif", [page(z, [[[0, 0], [4, 0]]]) for z in (0.375, 0.75, 1.125, 1.875)],
            (0, -1, 0, 4, 1, 2.25))
EOF
    for depth in 0 0.5 1; do emit wall.tif --interface "$depth" -o "$depth.gwl"; done
    script <<'EOF'
for depth, dimmed in ("0", 1), ("0.5", 2), ("1", 3):
    powers = [line.power for line in Job(f"{depth}.gwl").lines]
    assert np.allclose(powers, [22 * 0.69] * dimmed + [22] * (4 - dimmed)), (depth, powers)
EOF
}

@test "editing the variables does what the flags do" {
    make_ell
    emit ell.tif | sed -e 's/^\(var $power_fine =\) 22/\1 30/' -e 's/^\(var $speed_coarse =\) 10000/\1 500/' \
        -e 's/^\(var $substrate_factor =\) 0.69/\1 0.5/' -e 's/^\(var $interface =\) 0.5/\1 1/' >edited.gwl
    emit ell.tif --power fine=30 --speed COARSE=500 --substrate-power 0.5 --interface 1 -o flags.gwl
    script <<'EOF'
for job in Job("edited.gwl"), Job("flags.gwl"):
    assert [line[2:4] for line in job.lines] == [(30, 500), (15, 1e4), (30, 1e4), (30, 1e4)]
    assert job.searches == [1]
EOF
}

@test "oil turns the z axis and keeps the points; the piezo counts from a corner at its own speed" {
    make_ell
    emit ell.tif -o dip.gwl
    emit ell.tif --immersion oil -o oil.gwl
    emit ell.tif --mode piezo -o piezo.gwl
    script <<'EOF'
dip, oil, piezo = Job("dip.gwl"), Job("oil.gwl"), Job("piezo.gwl")
assert oil.settings["InvertZAxis"] == 0 and piezo.settings["PiezoSettlingTime"] == 100
assert "PiezoScanMode" in piezo.commands and "GalvoScanMode" not in piezo.commands
for a, b, c in zip(dip.lines, oil.lines, piezo.lines, strict=True):
    assert (a.points == b.points).all() and (a.points + [150, 150, 0] == c.local).all()
assert piezo.lines[-1][2:4] == (12, 100)
EOF
}

@test "--keep-position keeps x and y, by the stage where the field ends, and mm become microns" {
    script <<'EOF'
keys = dict(tool="fine", width=0.0005, height=0.00075)
for name, x in ("near", 0.01), ("far", 2), ("beyond", 60):
    write_paths(name + ".tif", [page(1.000375, [[[x, 0.02], [x + 0.004, 0.02]]], keys)],
                (x, 0, 1, x + 0.004, 0.03, 1.001), unit="mm", dz=0.00075)
EOF
    emit near.tif --keep-position -o near.gwl
    emit far.tif --keep-position -o far.gwl
    script <<'EOF'
near, far = Job("near.gwl"), Job("far.gwl")
assert near.moves == [] and near.lines[0].points.tolist() == [[10, 20, 0.375], [14, 20, 0.375]]
assert far.lines[0].points.tolist() == [[2000, 20, 0.375], [2004, 20, 0.375]]
far.check_reach()
EOF
    refuses 1 'beyond.tif: reaches 60004 um .*--keep-position' emit beyond.tif --keep-position -o job.gwl
}

@test "a disc that fills the round field is one block, and long polylines are split without a gap" {
    script <<'EOF'
def ring(count):
    turn = np.linspace(0, 2 * np.pi, count)
    return 99.9 * np.c_[np.cos(turn), np.sin(turn)]
write_paths("disc.tif", [page(0.375, map(ring, (200, 201, 399, 400)))], (-100, -100, 0, 100, 100, 1))
EOF
    emit disc.tif -o job.gwl
    script <<'EOF'
job = Job("job.gwl")
job.check_reach()
assert job.moves == []
assert [len(line.points) for line in job.lines] == [200, 200, 2, 200, 200, 200, 200, 2]
assert all((a.points[-1] == b.points[0]).all() for a, b in zip(job.lines, job.lines[1:]))
EOF
}

@test "blocks hold all of a random part and nothing else, within the scanner's reach" {
    script <<'EOF'
random = np.random.default_rng(4)
pages = [page(0.375 + 9 * level + random.integers(2) * 12,
              [random.uniform([-170, -160], [170, 160], (random.integers(1, 4), 2)) for _ in range(3)])
         for level in range(14)]
write_paths("wide.tif", pages, (-170, -160, 0, 170, 160, 140))
EOF
    emit wide.tif -o 0.gwl
    emit wide.tif --block-size 40 --block-height 25 --overlap 0 --z-overlap 10 --shear 40 -o 1.gwl
    emit wide.tif --block-height 300 --shear 0 -o 2.gwl
    emit wide.tif --mode piezo -o 3.gwl
    script <<'EOF'
from paths import read_pages
for index in range(4):
    job, home = Job(f"{index}.gwl"), 150 * (index == 3)
    job.check_reach()
    check_same_paths(job, [np.c_[path.points + home, [page.z] * len(path.points)]
                           for page in read_pages("wide.tif") for path in page.paths])
    assert len(job.blocks) >= 4
EOF
}

@test "seams overlap and lean back over finished blocks, each of which finds the interface" {
    script <<'EOF'
lines = [[[-150, 0], [150, 0]]]
write_paths("wall.tif", [page(0.75 + 1.5 * i, lines, COARSE) for i in range(20)], (-150, -1, 0, 150, 1, 30))
EOF
    emit wall.tif -o job.gwl
    script <<'EOF'
job = Job("job.gwl")
assert len(job.blocks) == len(job.searches) == 3
for before, after in zip(job.blocks, job.blocks[1:]):
    ends = np.array([line.points[1] for line in before])
    starts = np.array([line.points[0] for line in after])
    assert np.allclose(ends - starts, [2, 0, 0], atol=0.002)
    assert np.allclose(np.diff(ends, axis=0), [-1.5 * np.tan(np.radians(15)), 0, 1.5], atol=0.002)
EOF
}

@test "a beam that hangs from a later block waits for it" {
    script <<'EOF'
pages = [page(0.75 + 1.5 * i, [[[-140, 0], [-135, 0]], [[60, 0], [65, 0]]], COARSE) for i in range(8)]
pages[4:] = [page(z, [[[60, 0], [65, 0]]], COARSE) for z, _, _ in pages[4:]]
pages += [page(12.75 + 1.5 * i, [[[-150, 0], [150, 0]]], COARSE) for i in range(2)]
write_paths("crane.tif", pages, (-150, -1, 0, 150, 1, 15))
EOF
    emit crane.tif --block-size 50 -o job.gwl
    script <<'EOF'
job = Job("job.gwl")
check_held(job, 1.7)
assert len(job.searches) == 1
assert np.isclose(sum(line.length for line in job.lines), 12 * 5 + 2 * (300 + 6 * 2), atol=0.02)
EOF
}

@test "above the piezo's range the z drive moves, and storeys overlap" {
    script <<'EOF'
write_paths("mast.tif", [page(0.75 + 1.5 * i, [[[0, 0], [2, 0]]], COARSE) for i in range(220)], (0, -1, 0, 2, 1, 330))
EOF
    emit mast.tif --z-overlap 2 -o job.gwl
    script <<'EOF'
job = Job("job.gwl")
job.check_reach()
assert job.moves == [("AddZDrivePosition", 297.75)] and len(job.searches) == 1
assert [line.points[0, 2] for line in job.lines] == [0.75 + 1.5 * i for i in [*range(200), *range(198, 220)]]
assert [line.power for line in job.lines[1:]] == [60] * 221
EOF
    refuses 1 'mast.tif: is 330 um high, and oil immersion allows 150' emit mast.tif --immersion oil -o oil.gwl
    refuses 1 'dip-in allows 200' emit mast.tif --set objective.max_height=200 -o oil.gwl
}

@test "removal has its own power, undimmed, and reaches past all that its block adds" {
    script <<'EOF'
lines = [[[-150, 0], [150, 0]]]
write_paths("cut.tif", [page(0.75, lines, COARSE), page(0.375, lines, FINE | dict(action="remove"))],
            (-150, -1, 0, 150, 1, 2))
EOF
    refuses 1 "no remove_power; give --set 'tool fine.remove_power=" emit cut.tif -o job.gwl
    emit cut.tif --set 'tool fine.remove_power=90' -o job.gwl
    script <<'EOF'
blocks = Job("job.gwl").blocks
assert len(blocks) == 3 and all(cut.power == 90 for _, cut in blocks)
assert all(cut.points[1, 0] >= added.points[1, 0] + 0.35 for added, cut in blocks[:-1])
assert all(cut.points[0, 0] <= added.points[0, 0] - 0.35 for added, cut in blocks[1:])
EOF
}

@test "a tool is found by name, else by size, and a carved voxel that fits none is refused" {
    make_line 5 2 tool=big width=0.72 height=1.4
    emit one.tif | grep -q '^LaserPower $power_coarse'
    make_line 5 2 tool=big width=1 height=1.5
    refuses 1 "one.tif: .*nearest tool coarse.*--set 'tool coarse.width=1'" emit one.tif -o job.gwl
    make_line 5 2 height=0.9
    refuses 1 "--set 'tool fine.height=0.9'" emit one.tif -o job.gwl
    emit one.tif --set 'tool fine.height=0.9' | grep -q '^LaserPower $power_fine'
    emit one.tif --tool coarse | grep -q '^LaserPower $power_coarse'
    refuses 2 "no tool 'huge', only coarse, fine" emit one.tif --tool huge -o job.gwl
    refuses 2 "--power: .* no tool 'huge'" emit one.tif --power huge=3 -o job.gwl
    refuses 2 'not a number above 0' emit one.tif --speed fine=-3 -o job.gwl
}

@test "paths of a plain mask take the nearest tool, with one warning if it is not near" {
    script <<'EOF'
for name, width in ("near", 0.7), ("far", 0.9):
    paths = [("default", "fill", width, [[0, 0], [5, 0]])]
    write_paths(name + ".tif", [(0.75, paths), (2.25, paths)], (0, -1, 0, 5, 1, 3), dz=1.5)
EOF
    run -0 emit near.tif -o job.gwl
    [ -z "$output" ]
    run -0 emit far.tif -o job.gwl
    [[ ${#lines[@]} == 1 && $output == *'0.9 um wide'*'tool coarse'* ]]
    grep -q '^LaserPower $power_coarse' job.gwl
}

@test "a carved stack that was hatched for another width is warned of" {
    stl2ldni "$SAMPLES/ledges.stl" --unit um --pixel 0.05 --layer 0.75 |
        mlmcarve --machine nanoscribe-gt-63x -o carved.tif
    hatch carved.tif -o own.tif
    hatch carved.tif --width 0.3 -o narrow.tif
    run -0 emit own.tif -o job.gwl
    [ -z "$output" ]
    run -0 emit narrow.tif -o job.gwl
    [[ ${#lines[@]} == 1 && $output == *'0.3 um wide'*'tool coarse'*'0.7 x 1.5' ]]
}

@test "a job outside the machine's limits is refused" {
    make_line 300 2
    refuses 1 'power 101, and LaserPower ends at 100' emit one.tif --power 101 -o job.gwl
    refuses 1 'scaling of 2, above the limit of 100' emit one.tif --power 60 --power-scaling 2 -o job.gwl
    refuses 1 "galvo's limit of 20000" emit one.tif --speed 20001 -o job.gwl
    refuses 1 "piezo's limit of 300" emit one.tif --mode piezo --speed 301 -o job.gwl
    refuses 1 "stage's range is 250" emit one.tif --set scan.stage_range=250 -o job.gwl
    refuses 1 'the largest --block-size is 138.8' emit one.tif --block-size 140 -o job.gwl
    refuses 1 "do not fit the piezo's 300" emit one.tif --block-height 400 -o job.gwl
    refuses 1 'take all of the' emit one.tif --overlap 150 -o job.gwl
    refuses 1 'no piezo_power' emit-gwl --machine two-photon-wide one.tif --tool fine --mode piezo --set 'tool fine.width=0.5' --set 'tool fine.height=0.75' -o job.gwl
    emit one.tif --block-size 138.8 --power coarse=500 -o job.gwl
    script <<<'Job("job.gwl").check_reach()'
}

@test "the wrong input, machine or output is refused, and an old job stays" {
    make_ell
    echo old >job.gwl
    head -c -40 ell.tif >cut.tif
    refuses 1 'mask-1.tif: has no paths; .*hatch' emit "$ROOT/tests/frozen/mask-1.tif" -o job.gwl
    refuses 1 'cut.tif' emit cut.tif -o job.gwl
    refuses 1 'a two-photon printer is needed' emit-gwl --machine prusa-sl1s ell.tif -o job.gwl
    refuses 2 'machine is required' emit-gwl ell.tif -o job.gwl
    refuses 2 'a job is a .gwl file' emit ell.tif -o job.tif
}

@test "a solid page with no paths is warned of" {
    script <<<'write_paths("gap.tif", [page(0.375, [[[0, 0]]]), page(1.125, [])], (0, 0, 0, 1, 1, 2))'
    run -0 emit gap.tif -o job.gwl
    [[ $output == *'page 2 has something solid but no paths'* ]]
}

@test "a job that lies wholly above the substrate, or wholly in it, is warned of" {
    make_line 5 1.125
    run -0 emit one.tif -o job.gwl
    [[ ${#lines[@]} == 1 && $output == *'0.25 um above the substrate'*'above 0.75' ]]
    run -0 emit one.tif --set scan.interface=0.8 -o job.gwl
    [ -z "$output" ]
    run -0 emit one.tif --set scan.interface=1.5 -o job.gwl
    [[ ${#lines[@]} == 1 && $output == *'1.5 um high'*'sinks all of it'* ]]
    make_line 5 0.8
    run -0 emit one.tif -o job.gwl
    [ -z "$output" ]
}

@test "users' text stays a comment, and odd tool names make distinct variables" {
    script <<'EOF'
pages = [page(2, [[[0, 0]]], FINE | dict(tool=name)) for name in ("1-a", "1_a")]
write_paths("µ\rLaserPower 99\nWrite.tif", pages, (0, 0, 0, 1, 1, 3))
EOF
    local tools=()
    for setting in 1-a.{width=0.5,height=0.75,power=11,speed=9} 1_a.{width=0.5,height=0.75,power=12,speed=9}; do
        tools+=(--set "tool $setting")
    done
    emit ./*.tif "${tools[@]}" --set $'machine.name=Büro\rWrite' -o job.gwl
    script <<<'assert [line.power for line in Job("job.gwl").lines] == [11, 12]'
}

@test "a carved part in blocks is held at every step, and all of it is written" {
    stl2ldni "$SAMPLES/chiral.stl" --unit um --scale 2,2,12 --pixel 0.1 --layer 0.75 |
        mlmcarve --machine nanoscribe-gt-63x | hatch -o paths.tif
    emit paths.tif --keep-position --block-size 6 --block-height 5 -o job.gwl
    script <<'EOF'
from paths import read_pages
job = Job("job.gwl")
check_held(job, 2.5)
check_same_paths(job, [np.c_[path.points, [page.z] * len(path.points)]
                       for page in read_pages("paths.tif") for path in page.paths])
assert len(job.blocks) > 8 and len(job.searches) == 1
lifts = [i for i, command in enumerate(job.commands) if command == "AddZDrivePosition"]
assert lifts and not any(job.commands[i - 1].startswith("MoveStage") for i in lifts)
EOF
}

@test "layers that are missing from the middle get a warning" {
    script <<'EOF'
for name, heights in ("whole", (0.375, 1.125, 1.875)), ("cut", (0.375, 1.875)):
    write_paths(name + ".tif", [page(z, [[[0, 0], [4, 0]]]) for z in heights], (0, -1, 0, 4, 1, 2.25))
EOF
    run -0 emit whole.tif -o job.gwl
    [ -z "$output" ]
    run -0 emit cut.tif -o job.gwl
    [[ $output == *"nothing is printed from z = 0.75 to 1.5 um"* ]]
}
