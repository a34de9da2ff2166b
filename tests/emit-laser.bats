#!/usr/bin/env bats
# emit-galvo and emit-gcode, read back by strict readers in Python and by LinuxCNC.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

galvo() {
    emit-galvo --machine shaped-beam "$@"
}

gcode() {
    emit-gcode --machine shaped-beam "$@"
}

# Runs Python from standard input, with what the tests here share.
script() {
    py -c "
import csv
import numpy as np
from numpy.testing import assert_allclose as close
from galvo_checks import *
from galvo_formats import *
$(cat)"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    stl2ldni "$SAMPLES/impeller.stl" --size 1.5 --machine shaped-beam -o part.tif
    beamcarve part.tif --machine shaped-beam 2>/dev/null | hatch -o paths.tif
    stl2ldni "$SAMPLES/chiral.stl" --size 3.33 --machine hybrid |
        hatch --machine hybrid --contours 2 --fill mask -o hybrid.tif

    # An L, which a mirror would change, a dot, a thick pass, and a loop of each hand.
    script <<'EOF'
ell = [[1.005, 2.005], [7.005, 2.005], [7.005, 4.255]]
loop = [[1, 1], [2, 1], [2, 2], [1, 1]]
first = page(0.02, [ell], role="contour")
first[1].append(("small", "texture", 0.03, [[3.005, 8.005]]))
write("ell.tif", [first, page(0.1, [ell[:2], ell[1:]], LARGE | dict(recoat=1), dz=0.1),
                  page(0.12, [loop, loop[::-1]], role="contour")])
write("slant.tif", [page(0.02, [[[-15, -15], [15, 15]]])], (-15, -15, 0, 15, 15, 1))
fit("twist.cal", twisted, [2, 15, 25, 39], [2, 20, 39])
EOF
}

given() {
    for name; do
        cp "$BATS_FILE_TMPDIR/$name" .
    done
}

# make_line LENGTH [KEY=VALUE...]: one line along x, in one.tif.
make_line() {
    script <<EOF
keys = SMALL | dict(word.split("=") for word in "${*:2}".split())
write("one.tif", [page(0.02, [[[0, 0], [$1, 0]]], keys)], (0, -1, 0, $1, 1, 1))
EOF
}

@test "each strict reader rejects broken files" {
    given ell.tif
    for name in job.txt job.ild job.cli; do
        galvo ell.tif --rate 3000 -o $name
    done
    gcode ell.tif -o job.gcode
    script <<'EOF'
check_rejects(read_lasershark, "job.txt", [
    (rb"^", b"#first\n", "first line"), (rb"r=3000", b"r=64001", "range"),
    (rb"e=1\n", b"", "disabled"), (rb"s=\d+", b"s=4096", "4095"), (rb"s=", b"s=-", "bad line"),
    (rb"e=1\n", b"e=1\n\n", "bad line"), (rb",1\n", b",1\r\n", "ASCII"), (rb"\n$", b"", "LF"),
    (rb"f=1\n", b"", "overtakes"), (rb"e=0\n", b"", "does not end"),
    (rb",1\n", b",0\n", "interlock"), (rb"0,1\nf=1", b"1,1\nf=1", "left lit"),
    (rb",0,0,0,", b",0,0,", "bad line")])
check_rejects(read_ilda, "job.ild", [
    (rb"^ILDA", b"ILDB", "bad header"), (rb".{32}$", b"", "no closing"), (rb"\Z", b"0", "after"),
    (rb".{40}$", b"", "cut short"), (rb"^(.{27}).", b"\\1\x01", "number"),
    (rb"^(.{29}).", b"\\1\x09", "total"), (rb"^(.{36}).", b"\\1\xc0", "last-point"),
    (rb"^(.{36}).", b"\\1\x41", "status"), (rb"^(.{37}).", b"\\1\x01", "colours"),
    (rb"^(.{15}).", b"\\1x", "padded"), (rb"\xc0(.{35})$", b"\x80\\1", "left lit")])
check_rejects(read_cli, "job.cli", [
    (rb"\$\$ASCII\n", b"", "required"), (rb"VERSION/200", b"VERSION/100", "version"),
    (rb"LAYERS/4", b"LAYERS/3", "count of layers"), (rb"LAYER/0.1\n", b"LAYER/0.02\n", "rise"),
    (rb"LAYER/0.02", b"LAYER/2e-2", "real"), (rb"LAYER/0.0\n", b"LAYER/0\n", "real"),
    (rb"\$\$LAYER/0.0\n", b"", "empty first"), (rb"/1,1,4", b"/1,0,4", "against"),
    (rb"/1,2,3", b"/1,1,3", "not close"), (rb"/1,2,3", b"/1,2,4", "wrong count"),
    (rb"HATCHES/2,2", b"HATCHES/2,1", "wrong count"), (rb"HATCHES/2", b"HATCHES/7", "no label"),
    (rb"DIMENSION/1", b"DIMENSION/2", "dimension"), (rb"\$\$GEOMETRYEND\n", b"", "geometry")])
check_rejects(read_gcode, "job.gcode", [
    (rb"M5\nG0 X", b"G0 X", "lit during"), (rb"M5\nM2", b"M2", "lit during"),
    (rb"(G4 P\S+\n)(M3 S\d+\n)", rb"\2\1", "lit during"), (rb"G21\n", b"", "modes"),
    (rb"G1 ", b"G2 ", "subset"), (rb"F2040", b"F2e3", "bad words"), (rb"M2\n", b"", "M2"),
    (rb"M3 S400\n", b"", "in the dark"), (rb"\(step", b"(st)ep", "bad words")])
EOF
}

@test "LaserShark and ILDA have the steps, places and powers worked out by hand" {
    given ell.tif
    galvo ell.tif -o job.txt
    galvo ell.tif -o job.ild
    galvo ell.tif --set scanner.output=b --set scanner.mirror_x=yes \
        --set scanner.swap_axes=yes >turned.txt
    script <<'EOF'
rate, bursts = read_lasershark("job.txt")
assert rate == 10000
assert [burst.text for burst in bursts] == [
    "step 1 z=0.02 tool=small recoat=0", "step 2 z=0.1 tool=large recoat=1",
    "step 3 z=0.12 tool=small recoat=0"]
lit = [burst.samples[burst.samples[:, 4] == 1] for burst in bursts]
# 40 e^0.8 = 89.02 per cent cures the thick layer.
assert [set(rows[:, 2:4].ravel()) for rows in lit] == [{1638}, {3645}, {1638}]
assert not any(burst.samples[burst.samples[:, 4] == 0, 2:4].any() for burst in bursts)
assert lit[0][0, :2].tolist() == [1648, 1748] and lit[1][-1, :2].tolist() == [2248, 1973]
turned = read_lasershark("turned.txt")[1][0].samples
assert turned[turned[:, 4] == 1][0].tolist() == [1748, 4095 - 1648, 0, 1638, 1, 1]

frames = read_ilda("job.ild")
assert [frame[:2] for frame in frames] == [("20", "T1R0"), ("100", "T0R1"), ("120", "T1R0")]
assert [set(frame.points["colour"][:, 0]) for frame in frames] == [{0, 102}, {0, 227}, {0, 102}]
first = frames[0].points[0]
assert [first["x"], first["y"]] == [round(mm / FIELD * 65535) - 32768 for mm in (16.48, 17.48)]
EOF
}

@test "CLI has layers, labels, directions and hatches, and is never mirrored or calibrated" {
    given ell.tif twist.cal
    galvo ell.tif -o job.cli
    run --separate-stderr galvo ell.tif --set scanner.mirror_x=yes --calibration twist.cal -o b.cli
    [[ $status == 0 && $stderr == *"twist.cal: is not applied"* ]]
    cmp job.cli b.cli
    galvo ell.tif --format cli -o steps/
    [ "$(sed -n 's|^..LAYER/||p' steps/*.cli | xargs)" = "0.0 0.02 0.0 0.1 0.1 0.12" ]
    script <<'EOF'
lines = read_cli("job.cli")
small, large = "small 0.02 34 mm/s 40%", "large 0.1 34 mm/s 89.022%"
assert [(line.z, line.label, line.direction) for line in lines] == [
    (0.02, small, 2), (0.02, small, 2), (0.1, large, None), (0.1, large, None), (0.12, small, 1),
    (0.12, small, 0)]
assert lines[2].comment == "step 2 z=0.1 tool=large recoat=1"
close(lines[0].points, [[16.48, 17.48], [22.48, 17.48], [22.48, 19.73]])
close(lines[1].points, [[18.48, 23.48]] * 2)
EOF
}

@test "every format holds a carved part's paths, whatever the threads" {
    given paths.tif
    for name in job.txt job.ild job.cli job.gcode; do
        emit=galvo
        [[ $name != *.gcode ]] || emit=gcode
        $emit paths.tif --threads 1 -o "one-$name"
        $emit --threads 5 -o $name < <(cat paths.tif)
        cmp "one-$name" $name
    done
    script <<'EOF'
meant = [rows[:, :2] for rows in meant_paths("paths.tif")]
assert len(meant) > 100
for path, line, stroke in zip(meant, read_cli("job.cli"), read_gcode("job.gcode"), strict=True):
    close(line.points[: len(path)], path, atol=1e-5, rtol=0)
    if not is_dot(path):
        assert distances(path, stroke.points).max() < 1e-4 > distances(stroke.points, path).max()
for name, code in ("job.txt", FIELD / 4095), ("job.ild", FIELD / 65535):
    shares, is_lit = samples_of(name)
    for path, places in zip(meant, lit_runs(shares * FIELD, is_lit), strict=True):
        ends = path[[0, 0 if is_dot(path) else -1]]
        close(places[[0, -1]], ends, atol=code * 0.501, rtol=0)
        if not is_dot(path):
            assert distances(places, path).max() < code * 0.708
            assert abs(len(places) - max(length(path) / 34 * 10000, 2)) <= 0.501
EOF
}

@test "LinuxCNC accepts the G-code and lists the moves that we meant" {
    PATH=$PATH:$ROOT/build/peers/bin
    need_command rs274
    given paths.tif
    gcode paths.tif --set 'machine.name=a (b); MSG, 100%' --set 'gcode.recoat=G91|G0 Z5' -o job.ngc
    env HOME="$PWD" rs274 -t /dev/null -g job.ngc >listing
    script <<'EOF'
from paths import read_pages
depths = [float(page.keys["dz"]) for page in read_pages("paths.tif") for _ in page.paths]
assert {0.02, 0.1} <= set(depths)
strokes = interpreted_strokes(open("listing").read())
for path, depth, (power, rows) in zip(meant_paths("paths.tif"), depths, strokes, strict=True):
    path = path + [0, 0, depth / 2]
    assert power == round(400 * np.exp((depth - 0.02) / 0.1))
    if is_dot(path):
        close(rows[1:, :3].mean(0), path[0], atol=2e-4, rtol=0)
    else:
        close(rows[:, :3], path, atol=1e-4, rtol=0)
        assert (rows[1:, 3] == 34 * 60).all()
EOF
    sed -i 's/^G1 X/G1 Q/' job.ngc
    run ! env HOME="$PWD" rs274 -t /dev/null -g job.ngc
}

@test "the dose is true for each role, for tiny segments and for dots, and corners are kept" {
    script <<'EOF'
turn = np.linspace(0, 2 * np.pi, 20001)
circle = 5 + np.stack([np.cos(turn), np.sin(turn)], 1)
corners = np.array([[1, 1], [2.0013, 1.3], [1.1, 1.4007], [1.7, 3], [1, 1]])
fine = np.concatenate([np.linspace(a, b, 4000) for a, b in zip(corners, corners[1:])])
lines = [("contour", circle), ("fill", fine), ("texture", corners), ("texture", [[9, 9]]),
         ("fill", [[8, 8]] * 3)]
write("in.tif", [(0.01, [("small", role, 0.03, points) for role, points in lines], SMALL)])
flags = ("-m shaped-beam in.tif --keep-position --speed 20 --contour-speed small=50 "
         "--texture-speed 5 --fill-speed large=7")
run(f"emit-galvo {flags} -o job.ild && emit-gcode {flags} -o job.gcode")
seconds = np.array([2 * np.pi / 50, length(corners) / 20, length(corners) / 5, 0.03 / 5, 0.03 / 20])

shares, is_lit = samples_of("job.ild")
runs = lit_runs(shares * FIELD, is_lit)
close([len(places) for places in runs], seconds * 10000, atol=0.51, rtol=0)
for places in runs[1:3]:
    assert np.linalg.norm(places[:, None] - corners, axis=2).min(0).max() < 0.00045
angles = np.unwrap(np.arctan2(*(runs[0] - 5).T[::-1]))
close(angles, np.linspace(0, 2 * np.pi, len(angles)), atol=0.003)

strokes = read_gcode("job.gcode")
times = [(np.hypot(*np.diff(s.points, axis=0).T) / s.feeds).sum() * 60 for s in strokes]
close(times, seconds, rtol=0.01)
close(strokes[3].points, [[9, 9]] * 9, atol=0.002, rtol=0)
EOF
}

@test "jumps are dark and no faster than jump_speed, and the mirrors settle before the light" {
    given ell.tif
    galvo ell.tif --jump-speed 100 --settling 0.002 -o job.ild
    gcode ell.tif --settling 0.002 --feed-unit mm/s --max-power 255 \
        --set gcode.dwell_unit=ms -o opal.gcode
    script <<'EOF'
shares, is_lit = samples_of("job.ild")
places = shares * FIELD
moves = np.hypot(*np.diff(places, axis=0).T)
dark = moves[~is_lit[1:]]
assert dark.max() < 0.01 + 0.001 and abs(dark[dark > 0].mean() - 0.01) < 0.0002
starts = np.flatnonzero(is_lit[1:] & ~is_lit[:-1])
assert len(starts) == 6 and not any(moves[start - 19 : start + 1].any() for start in starts)
assert not moves[is_lit[:-1] & ~is_lit[1:]].any()
strokes = read_gcode("opal.gcode")
assert {s.wait for s in strokes} == {2} and set(strokes[0].feeds) == {34}
assert [s.power for s in strokes] == [102, 102, 227, 227, 102, 102]
EOF
}

@test "a long step goes on from frame to frame, in a file and in a folder" {
    make_line 20 recoat=1
    galvo one.tif --speed 1 -o job.ild
    galvo one.tif --speed 1 --format ilda -o job/
    cmp job.ild job/00001.ild
    script <<'EOF'
assert [frame.company for frame in read_ilda("job.ild")] == ["T1R1", "T1R0", "T1R0", "T1R0"]
shares, is_lit = samples_of("job.ild")
(places,) = lit_runs(shares * FIELD, is_lit)
close(places[:, 0], np.linspace(10.475, 30.475, 200000), atol=0.00032, rtol=0)
EOF
    refuses 1 "more than the 65535 frames" galvo one.tif --speed 0.00004 -o long.ild
}

@test "a calibration bends every sample, and G-code is split until it is straight and in time" {
    given slant.tif twist.cal
    galvo slant.tif --calibration twist.cal -o job.ild
    gcode slant.tif --calibration twist.cal -o fine.gcode
    gcode slant.tif --calibration twist.cal --tolerance 0.05 -o rough.gcode
    script <<'EOF'
line = np.array([[5.475] * 2, [35.475] * 2])
shares, is_lit = samples_of("job.ild")
(places,) = lit_runs(untwisted(shares), is_lit)
close(places, np.linspace(*line, len(places)), atol=0.0006, rtol=0)
for name, tolerance in ("fine.gcode", 0.002), ("rough.gcode", 0.05):
    (stroke,) = read_gcode(name)
    between = np.linspace(stroke.points[:-1], stroke.points[1:], 20).reshape(-1, 2)
    assert tolerance / 8 < distances(untwisted(between / FIELD), line).max() < tolerance
    seconds = np.hypot(*np.diff(stroke.points, axis=0).T) / stroke.feeds * 60
    on_bed = np.hypot(*np.diff(untwisted(stroke.points / FIELD), axis=0).T)
    close(on_bed / seconds, 34, rtol=0.001)
EOF
}

@test "a hybrid's calibration may count pixels from the back left, and angles may fall" {
    script <<'EOF'
fit("pixel.cal", lambda column, row: (column / 100 - 6, row / 100 - 4), [0, 600, 1279], [0, 799])
write("in.tif", [page(0.05, [[[30.05, 59.95]]], dict(tool="laser", width=0.05), dz=0.05)])
run("emit-galvo in.tif -m hybrid --keep-position --calibration pixel.cal -o job.ild "
    "--set scanner.calibration_unit=pixel --set scanner.lowest_angle=8 "
    "--set scanner.highest_angle=-8")
close(samples_of("job.ild")[0][-1], [11 / 16, 10 / 16], atol=1e-5)
EOF
}

@test "a hybrid job pairs masks and laser files, which lie on each other" {
    given hybrid.tif
    emit-galvo -m hybrid hybrid.tif --format cli --set resin.bottom_layers=2 \
        --set resin.bottom_exposure=30 --set panel.mirror_x=yes -o job/
    script <<'EOF'
from PIL import Image
from paths import read_pages
rows = list(csv.DictReader(open("job/job.csv")))
assert list(rows[0]) == "step layer z thickness tool recoat laser mask exposure".split()
assert list(rows[2].values()) == "3 3 0.15 0.05 laser 1 00003.cli 00003.png 8".split()
assert [row["exposure"] for row in rows[:3]] == ["30", "30", "8"]
for row, page in zip(rows, read_pages("hybrid.tif"), strict=True):
    lines = read_cli(f"job/{row['laser']}")
    assert {line.z for line in lines} == {float(row["z"])} and len(lines) == len(page.paths)
    shift = lines[0].points[0] - page.paths[0].points[0]
    close(shift * 10, np.round(shift * 10), atol=1e-3, rtol=0)
    assert bool(row["mask"]) == page.array.any()
    if row["mask"]:
        down, across = np.nonzero(np.asarray(Image.open(f"job/{row['mask']}"))[:, ::-1] == 255)
        own_down, own_across = np.nonzero(page.array)
        close((across + 0.5) / 10, page.x[own_across] + shift[0], atol=1e-4)
        close(80 - (down + 0.5) / 10, page.y[own_down] + shift[1], atol=1e-4)
EOF
    emit-gcode -m hybrid hybrid.tif -o job
    [[ -f job/00001.gcode && ! -e job/00001.cli ]]
    touch job/notes
    refuses 1 "not an earlier job's" emit-gcode -m hybrid hybrid.tif -o job
}

@test "a step may have a mask alone, a change of tool starts a step, and no recoat is lost" {
    script <<'EOF'
from stacks import write_stack
write_stack("masks.tif", np.ones((2, 4, 4), bool), dx=0.1, dz=0.05, fill="mask")
write_stack("shifted.tif", np.ones((2, 4, 4), bool), dx=0.1, dz=0.05, x0=0.03, fill="mask")
write_stack("fine.tif", np.ones((2, 4, 4), bool), dx=0.025, dz=0.05, fill="mask")
line = [[1, 1], [2, 2]]
write("two.tif", [(0.01, [("beam", "contour", 0.03, line), ("large", "fill", 0.12, line),
                          ("texture", "texture", 0.01, line)])])
write("late.tif", [page(0.02, [], SMALL | dict(recoat=1)), page(0.02, [line], LARGE)])
EOF
    emit-galvo -m hybrid masks.tif -o job/
    [[ $(tail -n 1 job/job.csv) == 2,2,0.1,0.05,laser,1,,00002.png,8 ]]
    [[ $(galvo two.tif | grep ^p= | xargs) == *"small recoat=1 p=step 2 z=0.02 tool=large recoat=0" ]]
    [[ $(galvo late.tif | grep ^p=) == "p=step 1 z=0.02 tool=large recoat=1" ]]
    refuses 1 "0.3 of a pixel off the panel's" emit-galvo -m hybrid shifted.tif -o new/
    refuses 1 "0.025 x 0.025 mm and the panel's are 0.1 x 0.1" emit-galvo -m hybrid fine.tif -o new/
    refuses 1 "outside the panel" \
        emit-galvo -m hybrid masks.tif -o new/ --set panel.pixels_x=2 --set panel.width=0.2
    refuses 1 "has no projector" galvo masks.tif -o new/
    refuses 2 "give -o DIR/" emit-gcode -m hybrid masks.tif -o job.gcode
    refuses 1 "elephant_foot" emit-galvo -m hybrid masks.tif --set resin.elephant_foot=0.1 -o new/
}

@test "the profile's G-code comes where it applies, and names stay text" {
    given ell.tif
    gcode ell.tif --set 'machine.name=a) M3 S9 (é;%!' --set 'gcode.start=G28 | M8' \
        --set gcode.end=M9 --set 'gcode.recoat=G91|G0 Z5' --set 'gcode.tool_change=T{index} ({tool})' \
        --set 'gcode.layer_change=M101 P{layer} Q{z}' -o job.gcode
    [[ $(head -n 1 job.gcode) == "(lithopipe job for a_ M3 S9 ______)" ]]
    [[ $(grep -vE '^(G0 X|G[14] |M[35]|G21|G90|\(li|\(st)' job.gcode | xargs) == "G28 M8 \
M101 P1 Q0.02 T1 (small) G0 Z0.02 G91 G0 Z5 M101 P5 Q0.1 T0 (large) G0 Z0.1 \
M101 P6 Q0.12 T1 (small) G0 Z0.12 M9 M2" ]]
    [[ $(grep -A 3 '^G0 Z5' job.gcode | xargs) == "G0 Z5 G21 G90 M5" ]]
    make_line 1 tool=-x
    galvo one.tif -o job/ --set='tool -x.'{width=0.03,height=0.02,power=40,speed=9}
    [[ $(cut -d , -f 5 job/job.csv | tail -n 1) == *"'-x"* ]]
}

@test "what is out of reach is refused, with a scale that fits, and a pipe gets nothing" {
    given twist.cal slant.tif ell.tif
    make_line 50
    refuses 1 "outside the field .*scale it by 0.81[89]$" galvo one.tif
    [[ -z $output ]]
    refuses 1 "outside the field .*scale it by 0.73[89]$" gcode one.tif --calibration twist.cal
    make_line 40.95
    galvo one.tif --speed 100 -o edge.txt
    grep -q '^s=0,2048,1638' edge.txt
    grep -q '^s=4095,2048,1638' edge.txt
    refuses 1 "outside the calibrated area" galvo one.tif --calibration twist.cal
    refuses 1 "leave out --keep-position" galvo slant.tif --keep-position
    refuses 1 "0.12 mm high, too tall .* scale it by" galvo ell.tif --set scanner.max_z=0.11
    script <<'EOF'
write("late.tif", [page(0.02, [[[5, 5], [5, 20]]])])
laser = dict(tool="laser", width=0.05)
write("hair.tif", [page(0.05, [[[5, 79], [5, 80.5]]], laser, "texture", 0.05)], (0, 0, 0, 9, 79, 1))
write("grid.tif", [page(0.02, [[[0, 0], [40.9, 0]]], SMALL | dict(aperture="3x1@0.2"))],
      (-0.2, 0, 0, 41.1, 1, 1))
EOF
    refuses 1 "twist.cal: .* needs beta = 899.*from 900 to 4095" \
        galvo late.tif --calibration twist.cal --speed 1 --set scanner.lowest_angle=900
    [[ -z $output ]]
    refuses 1 "outside the panel .*scale it by 0.973" emit-galvo -m hybrid hair.tif
    refuses 1 "outside the field" galvo grid.tif --set 'tool small.aperture=3x1@0.2'
}

@test "speeds, rates, powers, tools and streams that the machine cannot serve are refused" {
    given ell.tif part.tif
    refuses 1 "scans texture at 0.5 mm/s, below the min_speed of 1" \
        galvo ell.tif --texture-speed 0.5 --set scanner.min_speed=1
    refuses 1 "large scans fill at 3000 mm/s, above the max_speed" gcode ell.tif --speed large=3000
    refuses 1 "jump_speed .* above the max_speed" galvo ell.tif --jump-speed 3000
    refuses 1 "above the max_rate" galvo ell.tif --rate 64001
    refuses 2 "has no tool 'huge'" galvo ell.tif --fill-speed huge=3
    refuses 1 "page 2: the tool large needs 111.3% power" galvo ell.tif --power 50
    refuses 1 "nearest of the format's 255 steps" galvo ell.tif --power 1 -o job.ild
    refuses 1 "0.03 mm wide, but the machine's tool small is 0.04" \
        galvo ell.tif --set 'tool small.width=0.04'
    refuses 1 "a single spot, but .* the aperture 2x2@0.1" \
        gcode ell.tif --set 'tool small.aperture=2x2@0.1'
    refuses 1 "hybrid has no tool 'small'" emit-galvo -m hybrid ell.tif
    refuses 1 "has no paths; pass it through hatch" galvo part.tif -o job.txt
    refuses 1 "is a mask printer" emit-gcode -m prusa-sl1s ell.tif
    refuses 2 "means ilda, but --format says cli" galvo ell.tif --format cli -o job.ild
    refuses 2 "emit-gcode writes" galvo ell.tif -o job.gcode
    refuses 2 "emit-galvo writes" gcode ell.tif -o job.cli
    head -c -40 ell.tif >cut.tif
    refuses 1 "cut.tif" galvo cut.tif
    [[ -z $output ]]
    script <<'EOF'
line = [[[1, 1], [2, 2]]]
write("remove.tif", [page(0.02, line, SMALL | dict(action="remove"))])
write("slab.tif", [page(0.02, line, SMALL | dict(slab="1/2", own="0 0.5"))])
write("falling.tif", [page(0.04, line), page(0.02, line)])
EOF
    refuses 1 "action=remove" galvo remove.tif
    refuses 1 "only slab 1 of 2" gcode slab.tif
    refuses 1 "page 2: .*cannot go back down" galvo falling.tif
}

@test "coarse codes, sparse samples, bare pages, gaps and odd units get a warning, and a sound job none" {
    given paths.tif ell.tif
    [[ -z $(galvo paths.tif -o job.txt 2>&1) ]]
    [[ $(galvo ell.tif --set scanner.field=100 -o job.txt 2>&1) == *"is 0.0244 mm, too coarse"* ]]
    [[ -z $(galvo ell.tif --set scanner.field=100 -o job.ild 2>&1) ]]
    [[ $(galvo ell.tif --rate 1000 -o job.ild 2>&1) == *"samples are 0.034 mm apart"* ]]
    script <<'EOF'
line = [[[1, 1], [2, 2]]]
write("gap.tif", [page(0.02, line), page(0.04, []), page(0.06, line)])
fit("degrees.cal", lambda x, y: (x / 2, y / 2), [0, 41], [0, 41])
fit("pixels.cal", lambda x, y: (10.5 * x, 10.5 * y), [0, 390], [0, 390])
EOF
    [[ $(gcode ell.tif --calibration pixels.cal -o job.gcode 2>&1) == *"pixels.cal: "*"sweep 390 mm"* ]]
    [[ $(galvo gap.tif -o job.txt 2>&1) == *"page 2 has something solid"*"just below page 3"* ]]
    [[ $(galvo ell.tif --calibration degrees.cal -o job.txt 2>&1) == *"code is 2 mm"* ]]
}
