#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr
# shellcheck disable=SC2016 # CLI's commands begin with $$

load support/common

setup_file() {
    py -c 'import laser_jobs; print(laser_jobs.PROFILE)' >"$BATS_FILE_TMPDIR/m.ini"
}

# check PYTHON: runs it beside m.ini, with all of laser_jobs at hand.
check() {
    cp "$BATS_FILE_TMPDIR/m.ini" .
    py -c "from laser_jobs import *
$1"
}

lines() {
    cp "$BATS_FILE_TMPDIR/m.ini" .
    printf '%s\n' "${@:2}" >"$1"
}

# warns PATTERN JOB [OPTION...]: it succeeds with just this warning.
warns() {
    run --separate-stderr expose "${@:2}" -m m.ini -o out.tif
    echo "status $status, stderr: $stderr"
    [[ $status == 0 && ${#stderr_lines[@]} == 1 && $stderr =~ $1 ]]
}

fails() {
    refuses 1 "$1" expose "${@:2}" -m m.ini -o refused.tif
}

# edited FILE SCRIPT: the file through sed, as "edited".
edited() {
    sed -E "$2" "$1" >edited
    ! cmp -s "$1" edited
}

# same_solid A B [OPTION...], and B gives no warning.
same_solid() {
    expose "$1" -m m.ini -o a.tif
    expose "${@:2}" -m m.ini -o b.tif 2>warnings
    cat warnings
    [ ! -s warnings ]
    stackcmp a.tif b.tif --min-iou 1
}

square_gcode() {
    lines a.gcode G21 G90 '(step 1 z=0.02 tool=large recoat=1)' 'G0 Z0.02' 'G0 X20 Y20' 'M3 S400' \
        'G1 X21.27 Y20 F2040' 'G1 X21.27 Y22.54' M5 M2
}

line_lasershark() {
    lines a.txt r=3400 e=1 'p=step 1 z=0.02 tool=large recoat=1' s=2000,2000,0,0,0,1 \
        s={2000..2100},2000,1638,1638,1,1 s=2100,2000,0,0,0,1 f=1 e=0
}

square_cli() {
    lines a.cli '$$HEADERSTART' '$$ASCII' '$$UNITS/1.0' '$$LABEL/1,large 0.02' '$$LAYERS/2' \
        '$$HEADEREND' '$$GEOMETRYSTART' '$$LAYER/0.0' '$$LAYER/0.02' \
        '$$POLYLINE/1,2,3,20.0,20.0,21.27,20.0,21.27,22.54' '$$GEOMETRYEND'
}

@test "random paths, dots and grids of spots equal a naive rasteriser in all four formats" {
    check 'check_formats()'
    expose job.ild -m m.ini --threads 1 -o 1.tif
    expose job.ild -m m.ini --threads 3 | cmp - 1.tif
    expose -m m.ini <job.ild | stackcmp 1.tif --min-iou 1
}

@test "a line cures the volume that geometry gives, as deep as its power says" {
    line_lasershark
    expose a.txt -m m.ini --pixel 0.001 -o a.tif
    near "$(info .volume a.tif)" '(0.12 + 3.14159 * 0.0036) * 0.02' 2e-6
    edited a.txt 's/1638/3276/g; s/z=0.02/z=1/'
    expose edited -m m.ini --layer 0.001 -o a.tif
    near "$(info .pages a.tif)" '20 + 100 * (2 | log)' 0.5
}

@test "rounding of the power neither costs nor adds a layer" {
    check 'check_rounded_power()'
}

@test "placement, mirrors and swapped axes are undone" {
    check 'check_placement()
check_formats("--set", "scanner.mirror_x=yes", "--set", "scanner.swap_axes=yes",
    to_shares=lambda points: (ideal(points) * (-1, 1) + (1, 0))[:, ::-1])'
}

@test "a calibration is the true scanner, and without it the distortion shows" {
    check 'check_calibration()'
    expose job.gcode -m m.ini --like like.tif --keep-position -o ideal.tif
    expose job.gcode -m m.ini --like like.tif --keep-position --calibration true.cal -o true.tif
    run -1 stackcmp true.tif ideal.tif --min-iou 0.1
    square_gcode
    edited a.gcode 's/X20 /X40.9 /'
    fails 'line 7: .*outside the calibrated area' edited --calibration true.cal
    square_cli
    warns 'does not apply' a.cli --calibration true.cal
}

@test "a calibration in pixels counts from the centre of the back left one" {
    check 'Path("m.ini").write_text(HYBRID)
write_calibration(lambda column, row: (9 * column + 100, 10 * row + 50), (0, 409), (0, 299))
def to_shares(points):
    x, y = np.transpose(points)
    return np.c_[9 * (10 * x - 0.5) + 100, 10 * (10 * (30 - y) - 0.5) + 50] / 4095
check_formats("--calibration", "true.cal", "--set", "scanner.calibration_unit=pixel",
    to_shares=to_shares, names=["gcode"], spare=0.01)'
}

@test "a hybrid folder is the union of its masks and lines" {
    check 'check_hybrid()'
    fails 'job.csv: line 2: it names a mask, but m.ini has no projector' job
    cp h.ini m.ini
    truncate -s 60 job/00002.png
    fails 'job/00002.png: the PNG is damaged' job
    fails 'job/00001.png: the image is 410 x 300' job --set panel.pixels_x=400
}

@test "a list that disagrees with its folder is refused, or named" {
    check 'steps = random_steps(3)
write_folder("job", steps)
assert_cures(steps, expose("job"), DOUBTS["txt"])'
    cp job/job.csv clean.csv
    list() { sed -E "$1" clean.csv >job/job.csv; }
    expose job -m m.ini -o a.tif
    list '1s/^/\xef\xbb\xbf/; s/,/;/g; s/0\.([0-9]+;)/0,\1/g; s/$/\r/'
    expose job/ -m m.ini | stackcmp a.tif --min-iou 1
    list 's/00002.gcode/lost.gcode/'
    fails 'job.csv: line 3: it names lost.gcode: No such file' job
    list '3s/grid/small/'
    fails '00002.gcode: line 4: the tool is grid, but line 3 of job.csv says small' job
    list '4s/0.12/0.1/'
    fails '00003.ild: frame 1: z is 0.12, but line 4 of job.csv says 0.1' job
    list '2s/small,1/small,0/'
    fails '00001.txt: line 3: recoat is 1, but' job
    list 's/00005.txt/00001.txt/'
    fails 'this is step 1, but line 6 of job.csv says 5' job
    list '3s/grid/huge/'
    fails "line 3: m.ini has no tool 'huge', only large, grid, small" job
    list '5s/0.1,/0.08,/'
    warns '00004.cli: line .*cures 0.1 deep, but line 5 of job.csv says 0.08' job
    list '$d'
    warns 'job.csv: it leaves out 00005.txt' job
    list 4d
    warns 'line 4: step 4 comes where step 3 should' job
    fails 'is the list of a job; give its folder' job/job.csv
    refuses 1 'is a job for a laser printer' expose job -m elegoo-mars4 -o refused.tif
    rm job/job.csv
    fails 'no job.csv' job
}

@test "LaserShark: what the host or the board would get wrong is named" {
    line_lasershark
    bad() { edited a.txt "$1" && fails "edited: $2" edited; }
    odd() { edited a.txt "$1" && warns "edited: $2" edited; }
    bad 1d 'line 1: the very first line must be r='
    bad '1s/3400/70000/' 'line 1: .*max_rate'
    bad '50,$d' 'line 49: the job is cut short: the samples from line 5 on'
    bad '$d' 'line 107: the job is cut short'
    bad /f=1/d 'line 107: the samples from line 5 on are never flushed'
    bad '9s/2000/4096/' 'line 9: a sample must be'
    bad '9s/.*//' 'line 9: a blank line'
    bad '9s/.*/z=1/' "line 9: 'z=1' is no LaserShark command"
    bad 's/large/huge/' "line 3: m.ini has no tool 'huge'"
    odd '2d; 20a e=1' 'line 4: a lit sample comes before e=1.*and 15 more'
    odd 106d 'line 106: the beam stays lit during a flush'
    odd '1s/3400/34/' 'line 106: .* 0.33. mm/s, below the min_speed'
    odd '1s/3400/7000/' 'line 106: .*far from any speed of large'
    odd '50,59s/.*/&\n&\n&\n&\n&\n&\n&\n&\n&\n&\n&/' 'line 206: .*far from any'
    odd '9s/1$/0/' 'line 9: .*interlock'
    odd '9s/1638/1000/' 'line 9: A and B differ'
    odd '9s/1,1$/0,1/' 'line 9: a sample has power but C = 0'
    odd '106a p=step 2 z=0.04 tool=small recoat=1' 'line 107: a step begins while samples'
    odd '107a p=step 3 z=0.04 tool=small recoat=1' 'line 108: step 3 follows step 1'
    odd '1s/^/\xef\xbb\xbf/; s/$/\r/' '.*plain text with LF'
    expose a.txt -m m.ini | stackcmp out.tif --min-iou 1
    edited a.txt 's/,1638,1,/,0,1,/'
    same_solid a.txt edited --set scanner.output=a
    edited a.txt 3d
    fails 'line 4: .*give --tool' edited
    warns 'line 4: .*z = 0.02 is assumed' edited --tool large
    stackcmp a.tif out.tif --min-iou 1
}

@test "ILDA: foreign frames are layers, and damage is named" {
    check 'step = Step(0.02, 0.02, "small", [[(20, 20), (20.3, 20.1)]])
points = ilda_points(step)
Path("ours.ild").write_bytes(ilda([step, step._replace(z=0.04)]))
for code in (0, 1, 4, 5):
    Path(f"{code}.ild").write_bytes(ilda_file([("show", "someone", points)] * 2, code))
Path("lit.ild").write_bytes(ilda_file([("20", "T2R1", points[:-1])]))
Path("falls.ild").write_bytes(ilda([step._replace(z=0.04), step]))
Path("tool.ild").write_bytes(ilda_file([("20", "T3R1", points)]))
Path("3.ild").write_bytes(ilda_file([("20", "T2R1", points)], 3))'
    expose ours.ild -m m.ini -o ours.tif
    for code in 0 1 4 5; do
        warns 'frame 1: .*each frame is taken as a layer of 0.02' $code.ild --tool small
        stackcmp ours.tif out.tif --min-iou 1
    done
    fails 'frame 1: .*give --tool' 1.ild
    warns 'frame 1: the beam is still lit at the end' lit.ild
    warns 'frame 2: z falls from 0.04 to 0.02' falls.ild
    warns 'far from any speed' ours.ild --set scanner.rate=30000
    warns '--tool has no effect' ours.ild --tool large
    fails 'frame 1: it takes tool T3' tool.ild
    fails 'frame 1: format 3' 3.ild
    head -c -32 ours.ild >cut.ild
    fails 'frame 3: the job is cut short' cut.ild
    head -c -33 ours.ild >cut.ild
    fails 'frame 2: the job is cut short' cut.ild
}

@test "CLI: other writers' files read, and damage is named" {
    square_cli
    square_gcode
    same_solid a.gcode a.cli
    edited a.cli 's|,21.27,20.0,|, // a corner // 21.27 ,\n 20.0,|; s/LAYER/layer/; s/$/\r/'
    same_solid a.cli edited
    edited a.cli 's/large 0.02/part 1/'
    fails 'line 10: .*give --tool' edited
    warns 'line 10: id 1 has no label' edited --tool large
    stackcmp a.tif out.tif --min-iou 1
    bad() { edited a.cli "$1" && fails "edited: $2" edited; }
    odd() { edited a.cli "$1" && warns "edited: $2" edited; }
    bad '$d' 'line 10: the job is cut short'
    bad 's/1,2,3,/1,2,4,/' 'line 10: it promises 8 coordinates, but has 6'
    bad 's/22.54/22.5.4/' 'line 10: its parameter 9'
    bad /UNITS/d 'line 7: ..UNITS must come'
    bad s/ASCII/BINARY/ 'is binary CLI'
    odd '9a $$POWER/100' 'line 10: ..POWER is not modelled'
    odd 's|LAYERS/2|LAYERS/3|' 'it has 2 layers'
    odd '9a // step 1 z=0.02 tool=small recoat=1 //' 'line 11: id 1 is labelled large'
    odd 's/22.54/41/' 'line 10: .*outside the field'
}

@test "G-code reads the same however it is spelled" {
    square_gcode
    lines b.gcode % '; by hand' 'n10 g21g90 (Step 1  z = 0.02 tool=LARGE)' 'N20 G00 z.02x20y+20. ; go' '' \
        '/m04 s400*71' 'g01f2040' $'\tX 21.27' 'Y22.54 (a (nested) note)' 'S0' 'X30' M05 %
    same_solid a.gcode b.gcode
    edited b.gcode '1s/^/\xef\xbb\xbf/; s/$/\r/'
    same_solid a.gcode edited
    iconv -t UTF-16 b.gcode >wide.gcode
    same_solid a.gcode wide.gcode
    lines b.gcode 'G0 Z0.02 X20 Y20' 'G20 G91' 'M3 S400' 'G1 X0.05 F80.3' Y0.1 M5 M30
    same_solid a.gcode b.gcode --tool large
    lines b.gcode 'G0 Z0.02 X20 Y20' 'G92 X0 Y0' 'G1 X1.27 F34 M3 S102' Y2.54 M5 M2
    same_solid a.gcode b.gcode --tool large --set gcode.feed_unit=mm/s --set gcode.max_power=255
}

@test "G-code arcs cure the ring that geometry gives" {
    arc() {
        lines arc.gcode 'G0 Z0.02 X21 Y20' 'M3 S400 F2040' "$1" M5 M2
        expose arc.gcode -m m.ini --tool large --pixel 0.002 -o arc.tif
        near "$(info .volume arc.tif)" "3.14159 * ($2) * 0.02" 5e-6
        [[ $(stackinfo arc.tif | grep ^bounds) == *"$3"* ]]
    }
    arc 'G2 I-1' 0.24 'x 18.94 to 21.06, y 18.94 to 21.06'
    arc 'G3 X20 Y21 I-1 J0' '0.06 + 0.0036' 'x 19.94 to 21.06, y 19.94 to 21.06'
    arc 'G2 X20 Y21 I-1' '0.18 + 0.0036' 'x 18.94 to 21.06, y 18.94 to 21.06'
    arc 'G2 X20 Y19 R1' '0.06 + 0.0036' 'x 19.94 to 21.06, y 18.94 to 20.06'
    arc 'G3 X20 Y19 R-1' '0.18 + 0.0036' 'x 18.94 to 21.06, y 18.94 to 21.06'
}

@test "G-code that would print wrongly is named" {
    square_gcode
    expose a.gcode -m m.ini -o a.tif
    bad() { edited a.gcode "$1" && fails "edited: $2" edited; }
    odd() { edited a.gcode "$1" && warns "edited: $2" edited; }
    harmless() { odd "$@" && stackcmp a.tif out.tif --min-iou 1; }
    bad '$d' 'line 9: the job is cut short'
    bad 's/21.27/21,27/' 'line 7: .*write decimals with a point'
    bad 's/$/\r/; s/ F2040//' 'line 7: .*no feed'
    bad '8s/G1/G2 I1/' 'line 8: the arc starts 1 from its centre'
    bad '8s/$/ X3/' 'line 8: it has X twice'
    harmless '8a G0 X30' 'line 9: the beam is on during a G0'
    harmless '8a G1 Z1' 'line 9: the beam is lit during a Z move'
    harmless 9d 'line 9: the beam is still lit at the end'
    harmless '7a M106 S255' 'line 8: M106 is not modelled'
    harmless '7a M117 Going on, slowly' 'line 8: M117 is not modelled'
    harmless '1a G28 X0 Y' 'line 2: G28 is not modelled'
    harmless '1a $H' 'line 2: .H is not modelled'
    harmless '7,8s/$/E5/' 'line 7: the word E is not modelled.*and 1 more'
    harmless '$a G1 X5' 'line 11: .*after the end'
    harmless s/F2040/F34/ 'line 7: .*below the min_speed'
    harmless s/F2040/F6000/ 'line 7: .*100 mm/s, far from any speed of large'
    harmless s/F2040/F200000/ 'line 7: .*above the max_speed'
    harmless '7a G4 P1' 'line 8: .*below the min_speed'
    odd s/Z0.02/Z0.04/ 'line 7: .*z = 0.04, but its step says 0.02'
    odd s/S400/S2000/ 'line 7: S2000 is above the max_power'
    odd '8s/$/ S100/' 'line 8: a power of 10% is too low'
    odd s/Y22.54/Y41/ 'line 8: .*outside the field'
    edited a.gcode '3d; $d'
    warns 'no M2 or M30' edited --tool large
}

@test "the emitters' jobs read back as the part, in every format" {
    stl2ldni "$SAMPLES/chiral.stl" -m shaped-beam --scale 0.25 -o part.tif
    beamcarve part.tif -m shaped-beam | hatch -o paths.tif
    emit-gcode paths.tif -m shaped-beam -o job.gcode
    for format in lasershark ilda cli; do
        emit-galvo paths.tif -m shaped-beam --format $format -o job.$format
    done
    for job in job.*; do
        expose "$job" -m shaped-beam --like part.tif 2>>warnings | stackcmp part.tif --min-iou 0.98
    done
    [ ! -s warnings ]
}

@test "jobs and options of other printers are refused" {
    square_gcode
    lines a.gwl GalvoScanMode '0 0 0' Write
    fails 'a.gwl: is not LaserShark, ILDA, CLI or G-code' a.gwl
    : >empty
    fails 'empty: is empty' empty
    refuses 1 'a.gcode: is a job for a laser printer' expose a.gcode -m nanoscribe-gt-63x -o a.tif
    refuses 2 'only for laser' expose a.gwl -m nanoscribe-gt-63x --tool fine -o a.tif
    refuses 2 "no tool 'huge'" expose a.gcode -m m.ini --tool huge -o a.tif
    refuses 2 'only for the jobs of mask' expose a.gcode -m m.ini --grey -o a.tif
    refuses 2 'only for axial' expose a.gcode -m m.ini --dose -o a.tif
    edited a.gcode 's/Y22.54/Y99999999/'
    fails 'more than a stack holds' edited
}
