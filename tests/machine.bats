#!/usr/bin/env bats
# Machine profiles.

load support/common

PROFILE=$ROOT/pipelines/machines/elegoo-mars4.ini

job_with() {
    stl2ldni "$SAMPLES/chiral.stl" -m "$1" | emit-mask -m "$1" --format goo | cksum
}

@test "every shipped profile loads by name from any folder, and says what is assumed" {
    for profile in "$ROOT"/pipelines/machines/*.ini; do
        grep -q '^assumed = ' "$profile"
        stl2ldni "$SAMPLES/chiral.stl" --size 0.3 -m "$(basename "$profile" .ini)" --layer 0.01 -o out.tif
    done
}

@test "a profile as people save it gives the same job" {
    { printf '\xef\xbb\xbf' && sed 's/$/\r/' "$PROFILE"; } >bom-crlf.ini
    iconv -t UTF-16 "$PROFILE" >wide.ini
    tr '\n' '\r' <"$PROFILE" >cr.ini
    sed -E 's/^(\[.*\]|[a-z_]+ )/  \U\1/' "$PROFILE" >upper-indented.ini
    sed -E 's/= ([0-9]+)\.([0-9]+)$/= \1,\2 ; measured/' "$PROFILE" >comma.ini
    sed -E 's/^layer = .*/layer: "50 um"/; s/^exposure.*/&  # tested/' "$PROFILE" >typed.ini
    sed -E 's/^[a-z].*/& # checked/' "$PROFILE" >remarks.ini
    for profile in *.ini; do
        [ "$(job_with "$profile")" = "$(job_with elegoo-mars4)" ]
    done
}

@test "a mistake in a profile is named with its line" {
    mistake() {
        sed "$1" "$PROFILE" >my.ini
        refuses 1 "^stl2ldni: my.ini: $2" stl2ldni "$SAMPLES/chiral.stl" -m my.ini -o out.tif
    }
    mistake 's/^exposure/exposur/' 'line 27: .*did you mean exposure'
    mistake 's/^exposure.*/exposure = -1/' 'line 27: exposure: -1 is not between'
    mistake 's/^exposure.*/&\n&/' 'line 28: exposure is already set on line 27'
    mistake 's/^exposure.*/exposure 2/' 'line 27: expected'
    mistake 's/8520/8,520/' 'line 12: .*ambiguous'
    mistake 's/^.motion./[moton]/' 'line 33: unknown section'
    mistake '/mirror_x/d' '.panel. lacks the key mirror_x'
    mistake 'd' 'is empty'
    PROFILE=$ROOT/pipelines/machines/multi-nozzle.ini mistake 's/^start = G28/& ; home | G29/' 'line 43: its comment hides'
    refuses 1 "prusa: no such file or machine.*prusa-sl1s" stl2ldni "$SAMPLES/chiral.stl" -m prusa
    refuses 2 "--set: .*did you mean light" stl2ldni -m prusa-sl1s --set resin.ligth=1
}

AXIAL=$ROOT/pipelines/machines/cal-1080p.ini

# The greys that give a quarter, a half, three quarters and all of the light.
greys_with() {
    emit-mask --pattern matrix --squares 4x2 --canvas 16x16 -o m.y4m "$@" 2>/dev/null |
        sed -n 2,5p | cut -d , -f 5 | xargs
}

@test "a projector's curve reads the same however its numbers are parted" {
    for curve in '0 2.5 5 20' '0,2.5,5,20' '0, 2.5, 5, 20' '0 2,5 5 20' '0,1,2,8' '0, 1, 2, 8,' \
        $'0\t1\t2\t8' '0,1,2,8 # measured' '0 1 2 8 ; in mW' '"0 1 2 8"'; do
        sed "s/^gamma.*/curve = $curve/" "$AXIAL" >my.ini
        [ "$(greys_with -m my.ini)" = "170 198 227 255" ]
    done
    [ "$(greys_with -m my.ini --gamma 2)" = "127 180 221 255" ]
    [ "$(greys_with -m cal-1080p --curve 0,0,1,1)" = "106 128 149 170" ] # 127.5 goes to the even
}

@test "a mistake in an axial profile is named with its line" {
    mistake() {
        sed "$1" "$AXIAL" >my.ini
        refuses 1 "^emit-mask: my.ini: $2" emit-mask -m my.ini --pattern white -o out.y4m
    }
    mistake 's/^gamma.*/curve = 0 5 4/' 'line 18: curve: 4 is less than'
    mistake 's/^gamma.*/curve = 1 2 3/' 'line 18: curve: .*subtract the reading at black'
    mistake 's/^gamma.*/curve = 0 0/' 'line 18: curve: it must rise'
    mistake 's/^gamma.*/curve =/' 'line 18: curve: it must rise'
    mistake 's/^gamma.*/curve = 0 half 1/' "line 18: curve: 'half' is not a number"
    mistake 's/^gamma.*/curve = 0, 1,5, 7/' 'line 18: curve: .*ambiguous'
    mistake 's/^gamma.*/&\ncurve = 0 1/' 'line 19: give either gamma or curve'
    mistake 's/^direction.*/direction = left/' 'line 25: .*counterclockwise, clockwise'
    mistake '/^rpm/d' '.vial. lacks the key rpm'
    mistake 's/^.job./[panel]/' 'line 41: unknown section'
    refuses 2 "either gamma or curve" emit-mask -m cal-1080p --gamma 2 --curve 0,1 --pattern white
}

@test "profiles as they were first released still load, with their meaning" {
    local entry process pitch
    for entry in mask:0.018 two-photon:0.05 axial:0.05 laser:0.005 hybrid:0.025 nozzles:0.2; do
        process=${entry%:*} pitch=${entry#*:}
        stl2ldni "$SAMPLES/chiral.stl" --size 2 --layer 0.2 -m "$ROOT/tests/frozen/$process-1.ini" \
            --unit "$([[ $process == two-photon ]] && echo um || echo mm)" -o part.tif
        near "$(info .dx part.tif)" "$pitch" 1e-9
    done
}

@test "a # between quotes is no comment" {
    stl2ldni "$SAMPLES/ledges.stl" --size 3 -m "$ROOT/tests/support/small-panel.ini" -o part.tif
    for pair in '"Mars #A" # the "old" one=Mars #A' '10" panel # ours=10" panel'; do
        printf '[machine]\nname = %s\n' "${pair%=*}" | cat - "$ROOT/tests/support/small-panel.ini" >my.ini
        printtime part.tif -m my.ini | grep -x "machine  *${pair#*=}"
    done
}
