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
    refuses 1 "prusa: no such file or machine.*prusa-sl1s" stl2ldni "$SAMPLES/chiral.stl" -m prusa
    refuses 2 "--set: .*did you mean light" stl2ldni -m prusa-sl1s --set resin.ligth=1
}
