#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr
# shellcheck disable=SC2016 # GWL has its own $variables

load support/common

SMALL=$ROOT/tests/support/small-panel.ini

# job FILE LINE...: a job for m.ini that starts with the small tool, of 1 x 1 um.
job() {
    [[ -f m.ini ]] || py -c 'import expose_checks; print(expose_checks.PROFILE)' >m.ini
    printf '%s\n' 'InvertZAxis 1' GalvoScanMode 'ScanSpeed 1000' 'LaserPower 20' "${@:2}" >"$1"
}

# same_solid A.gwl B.gwl, and neither gives a warning.
same_solid() {
    expose "$1" -m m.ini -o a.tif 2>warnings
    expose "$2" -m m.ini -o b.tif 2>>warnings
    cat warnings
    [ ! -s warnings ]
    stackcmp a.tif b.tif --min-iou 1
}

# bounds_are BOX [OPTION...] of what a.gwl cures.
bounds_are() {
    expose a.gwl -m m.ini "${@:2}" -o a.tif
    [ "$(stackinfo a.tif | sed -n 's/^bounds[^,]*, //p')" = "$1" ]
}

bad_job() {
    job bad.gwl "${@:2}"
    refuses 1 "bad.gwl: $1" expose bad.gwl -m m.ini -o bad.tif
}

@test "random lines, slanted or not, that add and remove, equal a naive rasteriser" {
    job a.gwl
    py -c 'from expose_checks import *
for seed in range(6): check_random_lines(seed, ("cylinder", "ellipsoid")[seed % 2])'
    expose random.gwl -m m.ini --threads 1 -o 1.tif
    expose random.gwl -m m.ini --threads 3 | cmp - 1.tif
}

@test "a line cures the volume that geometry gives" {
    job a.gwl 'LaserPower 60' '0 0 5' '6 8 5' Write
    expose a.gwl -m m.ini --pixel 0.02 --layer 0.02 -o a.tif
    near "$(info .volume a.tif)" '(20 + 3.14159) * 3' 0.1
    expose a.gwl -m m.ini --pixel 20nm --layer 0.02 --profile ellipsoid -o a.tif
    near "$(info .volume a.tif)" '3.14159 * 1.5 * (10 + 4 / 3)' 0.1
}

@test "cylinders that abut leave no gap and do not overlap, even with faces on voxel centres" {
    job a.gwl '0 0 1.125' Write
    bounds_are 'x -0.5 to 0.5, y -0.5 to 0.5, z 0.5 to 1.5'
    one=$(info .volume a.tif)
    job a.gwl 'for $i = 0 to 9' '0 0 1.125+$i' Write end
    bounds_are 'x -0.5 to 0.5, y -0.5 to 0.5, z 0.5 to 10.5'
    near "$(info .volume a.tif)" "10 * $one" 1e-6
}

@test "variables, arithmetic and blocks give the points that they should" {
    job a.gwl 'var $A = 2 + 3 * 2 ^ 2 / (1 - -2)' 'var $n = 0' \
        'for $i = 3 to 0 step -1.5' 'if $i > 2' '$a -$i 1' 'elif $I == 1.5 and $n < 1' '$a - 9 $i 2' \
        else 'if 0' '9 9 9' else '-2^2 sqrt(16) 7 mod 4' end end end Write \
        'while $n < 2 % twice' 'set $n = $n + 1' 'abs(-$n) 9 1' END wRITE \
        'for $i = 1 to 0' '8 8 8' Write end
    job b.gwl '6 -3 1' '-3 1.5 2' '-4 4 3' '-999 -999 -999' '1 9 1' '2 9 1' Write
    same_solid a.gwl b.gwl
}

@test "includes are found as on Windows, repeat, and keep their locals" {
    mkdir -p 'My Parts/deep'
    job a.gwl 'var $x = 1' 'var $count = 0' 'Repeat 2' 'include my parts\ROW.gwl  % three' '$x $count 4' Write
    printf '%s\r\n' 'local $x = 5' 'set $count = $count + 1' 'include Deep\dot.gwl' '$x 0 1' Write \
        'AddYOffset 2' >'My Parts/Row.GWL'
    printf '$x 0 1' >'My Parts/deep/dot.gwl'
    job b.gwl '1 0 1' '5 0 1' Write '1 2 1' '5 2 1' Write '1 4 1' '5 4 1' Write '1 9 4' Write
    same_solid a.gwl b.gwl
}

@test "offsets, the stage and the z drive add up, and an interface search undoes the drive" {
    job a.gwl 'FindInterfaceAt 0.5' 'XOffset 1' 'AddXOffset 2' 'YOffset -1' 'ZOffset 1' 'AddZOffset 1' \
        'MoveStageX 4' 'MoveStageX 1' 'MoveStageY -3' 'AddZDrivePosition 5' '1 1 1' Write \
        'StageGotoX -8' 'StageGotoY 2' 'FindInterfaceAt 0.5' '0 0 0' Write CenterStage '0 0 0' Write
    job b.gwl '9 -3 8' Write '-5 1 2' Write '3 -1 2' Write
    same_solid a.gwl b.gwl
}

@test "the voxel follows the power: column, scaling, substrate and piezo" {
    job a.gwl '% tool: small' '0 0 5 60' '3 0 5 60' Write PowerValuesOff '0 4 5 60' Write \
        PowerValuesOn '0 8 5 0' Write '0 12 5 20' '4 12 5 60' Write \
        'PowerScaling 3' '9 0 5' Write 'PowerScaling 1' 'LaserPower 30' '9 4 1.5' Write \
        PiezoScanMode 'LaserPower 8' 'ScanSpeed 50' '9 8 5' Write
    job b.gwl '0 4 5' Write '0 12 5' '2 12 5' Write 'LaserPower 60' '2 12 5' '4 12 5' Write \
        '0 0 5' '3 0 5' Write '9 0 5' Write '9 4 1.5' Write '9 8 5' Write
    same_solid a.gwl b.gwl

    job a.gwl 'FindInterfaceAt 1' 'LaserPower 10' '0 0 1.5' Write
    job b.gwl '0 0 1.5' Write
    same_solid a.gwl b.gwl
}

@test "other doses are interpolated, with one warning" {
    # Midway in the log of the dose, each size squared is the mean of the tools'.
    job a.gwl 'LaserPower sqrt(20 * 60)' '0 0 5' Write 'LaserPower 60' 'ScanSpeed 3000' '9 0 5' Write \
        'LaserPower 2' '0 9 5' Write
    run -0 --separate-stderr expose a.gwl -m m.ini --pixel 0.02 --layer 0.01 -o a.tif
    [[ ${#stderr_lines[@]} == 1 && $stderr == *"a.gwl: line 7: no tool has"*"1.58 x 2.24 um" ]]
    near "$(info .volume a.tif)" '2 * 3.14159 * 2.5 / 4 * (5 | sqrt)' 0.05
}

@test "--like undoes the placement in either unit, and grows for what falls outside" {
    job a.gwl '-1 0 0.5' '2 0 0.5' Write
    py - <<'END'
from stacks import *
place = dict(dx=0.1, dz=0.25, x0=10, y0=24, z0=7)
write_stack("um.tif", np.ones((8, 40, 60), bool), unit="micron", **place)
write_stack("mm.tif", np.ones((8, 40, 60), bool), **{key: v / 1000 for key, v in place.items()})
END
    bounds_are 'x 10 to 16, y 20 to 24, z 7 to 9' --like um.tif
    stackinfo a.tif | grep '^extent.*x 11.5 to 15.5, y 21.5 to 22.5, z 7 to 8$'
    expose a.gwl -m m.ini --like mm.tif -o b.tif
    py -c 'from stacks import *; assert np.array_equal(*(read_stack(f"{n}.tif").array for n in "ab"))'
    bounds_are 'x -1.5 to 16, y -0.5 to 24, z 7 to 9' --like um.tif --keep-position

    job a.gwl PiezoScanMode 'LaserPower 8' 'ScanSpeed 50' '153 150 1' Write
    bounds_are 'x 10 to 17, y 20 to 24, z 6.5 to 9.5' --like um.tif
    refuses 1 'excess' stackcmp um.tif a.tif --max-excess 0
}

@test "commands that are not modelled are named once, and points out of reach are reported" {
    job a.gwl 'WriteText "a"' 'writetext "b"' 'Wait 1' '50 0 1' '40 40 1' '0 0 301' Write TiltCorrectionOn '1 1 1'
    run -0 --separate-stderr expose a.gwl -m m.ini --pixel 0.5 --layer 1 -o a.tif
    [ "${#stderr_lines[@]}" = 4 ]
    [[ ${stderr_lines[0]} == *"a.gwl: line 5: WriteText is not modelled"* ]]
    [[ ${stderr_lines[1]} == *"line 12: TiltCorrectionOn is not modelled"* ]]
    [[ ${stderr_lines[2]} == *"line 13: the points from here on have no Write"* ]]
    [[ ${stderr_lines[3]} == *"line 9: the point 40 40 1 is beyond the field of 100 um (2 out"* ]]
    job a.gwl PiezoScanMode 'LaserPower 8' 'ScanSpeed 50' '-1 0 1' Write
    run -0 expose a.gwl -m m.ini -o a.tif
    [[ $output == *"line 8: the point -1 0 1 is beyond the piezo's range"* ]]
}

@test "GWL reads the same however it was saved" {
    job a.gwl '% 5 µm' $' 0\t0  1 ' '' '3 2 1 % note' Write
    sed 's/$/\r/' a.gwl | iconv -f UTF-8 -t UTF-16 >b.gwl
    same_solid a.gwl b.gwl
    tr '\n' '\r' <a.gwl | iconv -f UTF-8 -t LATIN1 >b.gwl
    same_solid a.gwl b.gwl
    { printf '\xef\xbb\xbf' && sed 's/ /\xc2\xa0/' a.gwl; } >b.gwl
    same_solid a.gwl b.gwl
}

@test "bad GWL is refused with its line" {
    bad_job 'line 5: .*too few' '1 2'
    bad_job 'line 5: .*too many' '1 2 3 4 5'
    bad_job 'line 5: unexpected comma' '1,5 2 3'
    bad_job 'line 5: expected a blank' '1.2.3 4'
    bad_job 'line 6: .b is not declared' Unknown 'LaserPower $b'
    bad_job 'line 5: .b is not declared' 'set $b = 1'
    bad_job 'line 5: .*not finite' 'XOffset 1 / 0'
    bad_job 'line 5: a number is missing' LaserPower
    bad_job 'line 5: this block has no end' 'if 1' '0 0 1' Write
    bad_job 'line 5: there is no for' end
    bad_job 'line 7: .*into the substrate' 'InvertZAxis 0' '0 0 1' Write
    bad_job 'it writes nothing' '0 0 1'
    job a.gwl '0 0 1' Write
    refuses 1 'oil immersion needs InvertZAxis 0' expose a.gwl -m m.ini --set objective.immersion=oil
    refuses 1 'm.ini: the tools big and small differ' expose a.gwl -m m.ini --set 'tool small.power=60'
    refuses 1 'a.gwl: .*not such a printer' expose a.gwl -m prusa-sl1s
    refuses 1 'more than a stack holds' expose a.gwl -m m.ini --pixel 1e-6
    refuses 2 'leave out --pixel' expose a.gwl -m m.ini --pixel 1 --like a.tif
    refuses 1 'is a stack, not a job' expose "$ROOT/tests/frozen/mask-1.tif" -m m.ini
}

@test "loops and includes have limits, and every missing include is named" {
    bad_job 'line 5: .*limit of 2000000 steps' 'for $i = 0 to 1e15' end
    bad_job 'line 5: .*limit of 2000000 steps' 'while 1' end
    bad_job 'line 5: .*step 0' 'for $i = 0 to 1 step 0' end
    bad_job 'line 5: .*cycle' 'include BAD.gwl'
    for depth in {1..33}; do
        echo "include $((depth + 1)).gwl" >"$depth.gwl"
    done
    bad_job 'missing includes: a b.gwl .line 5., c.d.gwl .line 8., 34.gwl .line 1 of 33.gwl.$' \
        'include a b.gwl' 'XOffset $unknown' 'include A B.gwl' 'include c\d.gwl' 'include 30.gwl'
    job a.gwl 'include 1.gwl'
    refuses 1 '32.gwl: line 1: .*deeper than the limit of 32' expose a.gwl -m m.ini
}

@test "other people's GWL reads, or names its missing includes" {
    need_corpus
    local folder=$LITHOPIPE_CORPUS/gwl
    expose "$folder/woodpile06um.gwl" -m nanoscribe-gt-63x -o pile.tif
    stackinfo pile.tif | grep '^extent.*x -5.75 to 5.75, y -5.75 to 5.75'
    refuses 1 'Sample11Bottom_data.gwl.*Sample11uChannel_data.gwl' expose "$folder/saleh1_job.gwl" -m nanoscribe-gt-63x
    refuses 1 'Compartment_data.gwl.*QGyroid_data.gwl.*QGyroid_data90.gwl' expose "$folder/saleh2_job.gwl" -m nanoscribe-gt-63x
}

@test "mask jobs give the part back in every voxel, in every format and orientation" {
    py - <<'END'
from stacks import *
grey = np.random.default_rng(1).choice(np.uint8([0, 0, 127, 128, 255]), (3, 21, 33))
write_stack("part.tif", grey, dx=0.1, dy=0.2, dz=0.25, x0=1.3, y0=7.4, z0=-2)
END
    for setting in {landscape,portrait},{yes,no},{yes,no}; do
        IFS=, read -r turn x y <<<"$setting"
        machine=(-m "$SMALL" --set job.model=SL1S --set "panel.orientation=$turn" --set "panel.mirror_x=$x" --set "panel.mirror_y=$y")
        for name in job.sl1 job.goo folder/; do
            for position in --threads=2 --keep-position; do
                emit-mask part.tif "${machine[@]}" "$position" -o "$name"
                expose "$name" "${machine[@]}" "$position" --like part.tif 2>warnings | stackcmp part.tif --min-iou 1
                [ ! -s warnings ]
            done
        done
    done
    expose "${machine[@]}" --keep-position --like part.tif --grey -o back.tif <job.sl1
    py -c 'from stacks import *; assert np.array_equal(read_stack("part.tif").array, read_stack("back.tif").array)'
}

@test "a sliced part comes back from shipped printers, and a mirrored job does not" {
    for machine in prusa-sl1 prusa-sl1s elegoo-saturn3; do
        stl2ldni "$SAMPLES/chiral.stl" -m "$machine" --layer 0.25 -o part.tif
        emit-mask part.tif -m "$machine" -o job
        expose job -m "$machine" --like part.tif | stackcmp part.tif --min-iou 1
        emit-mask part.tif -m "$machine" --set panel.mirror_x=no -o job
        expose job -m "$machine" --like part.tif -o mirrored.tif 2>warnings
        grep 'mirror_x is 0' warnings
        refuses 1 'IoU' stackcmp part.tif mirrored.tif --min-iou 0.9
    done
    refuses 1 'job: the image is 11520 x 5120 .* 8520 x 4320' expose job -m elegoo-mars4
}

@test "PrusaSlicer's own job reads back as the mesh, on the panel's voxels or on finer ones" {
    need_command prusa-slicer
    prusa-slicer --export-sla --load "$ROOT/tests/support/prusa.ini" --dont-arrange \
        --datadir prusa -o theirs.sl1s "$SAMPLES/chiral.stl"
    stl2ldni "$SAMPLES/chiral.stl" -m prusa-sl1s -o part.tif
    expose theirs.sl1s -m prusa-sl1s | stackcmp part.tif --min-iou 1
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.025 --layer 0.025 -o fine.tif
    expose theirs.sl1s -m prusa-sl1s --keep-position --like fine.tif | stackcmp fine.tif --min-iou 1
}

@test "GOO of every run type is decoded, and damage is refused" {
    py - <<'END'
from expose_checks import *
random = np.random.default_rng(2)
values = random.choice(np.uint8([0, 3, 120, 128, 135, 250, 255]), 3000)
image = np.repeat(values, random.choice([1, 1, 2, 17, 450], 3000, p=[0.3, 0.3, 0.2, 0.19, 0.01]))
image = image[:20000].reshape(1, 100, 200)
runs, types = goo_runs(image.ravel(), random)
assert len(types) == 16
write_goo("job.goo", [runs])
write_goo("short.goo", [runs, b"\x2f\x04\xe1"])
write_goo("long.goo", [runs + b"\x01"])
write_stack("image.tif", image, dx=0.1, dy=0.2, dz=0.25)
data = bytearray(open("job.goo", "rb").read())
open("cut.goo", "wb").write(data[:-20])
open("endless.goo", "wb").write(data[:-11])
data[-30] ^= 1
open("flipped.goo", "wb").write(data)
END
    expose job.goo -m "$SMALL" --like image.tif --grey -o back.tif
    py -c 'from stacks import *; assert np.array_equal(read_stack("image.tif").array, read_stack("back.tif").array)'
    refuses 1 'short.goo: layer 2: .*only 19999 of' expose short.goo -m "$SMALL" -o out.tif
    refuses 1 'layer 1: .*more than' expose long.goo -m "$SMALL" -o out.tif
    refuses 1 'cut short in layer 1' expose cut.goo -m "$SMALL" -o out.tif
    refuses 1 'trailer' expose endless.goo -m "$SMALL" -o out.tif
    refuses 1 'checksum' expose flipped.goo -m "$SMALL" -o out.tif
}

@test "an SL1 or a folder with a layer lost or damaged is refused" {
    stl2ldni "$SAMPLES/chiral.stl" -m "$SMALL" -o part.tif
    emit-mask part.tif -m "$SMALL" --set job.model=SL1S -o job.sl1
    emit-mask part.tif -m "$SMALL" -o folder/
    py - <<'END'
from zipfile import ZipFile
with ZipFile("job.sl1") as job, ZipFile("lost.sl1", "w") as lost:
    for name in job.namelist():
        if not name.endswith("00002.png"):
            lost.writestr(name, job.read(name))
END
    head -c 900 job.sl1 >cut.sl1
    refuses 1 'lost.sl1: it has 3 images' expose lost.sl1 -m "$SMALL"
    refuses 1 'cut.sl1: the zip is damaged' expose cut.sl1 -m "$SMALL"
    refuses 1 'layer 1: the image is 200 x 100' expose job.sl1 -m "$SMALL" --set panel.pixels_x=400
    truncate -s -20 folder/00001.png
    refuses 1 'folder: layer 2: the PNG is damaged' expose folder -m "$SMALL"
    rm folder/00001.png
    refuses 1 'folder: it has 3 images' expose folder -m "$SMALL"
}

@test "a folder whose names have six digits reads back" {
    py -c "from stacks import *; write_stack('p.tif', np.ones((2, 3, 4), bool), 0.1, 0.2, maxpages=200000)"
    emit-mask p.tif -m "$SMALL" -o folder/
    [ -f folder/000001.png ]
    expose folder -m "$SMALL" --like p.tif | stackcmp p.tif --min-iou 1
}

@test "a job of our own that ends early is warned of" {
    stl2ldni "$SAMPLES/ledges.stl" --unit um -m nanoscribe-gt-63x | hatch -m nanoscribe-gt-63x |
        emit-gwl -m nanoscribe-gt-63x -o whole.gwl
    sed '/^% Layer at z = 3.375/,$d' whole.gwl >cut.gwl
    run -0 expose whole.gwl -m nanoscribe-gt-63x -o a.tif
    [ -z "$output" ]
    run -0 expose cut.gwl -m nanoscribe-gt-63x -o a.tif
    [[ ${#lines[@]} == 1 && $output == *'cut.gwl: '*'cut short' ]]
}
