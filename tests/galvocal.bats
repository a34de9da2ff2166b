#!/usr/bin/env bats
# galvocal, against a simulated two-mirror scanner and SciPy.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

# alpha = 100 + 4 x + x^3 / 10^6 + y / 8, beta = 3800 - 4 y + x y^2 / 10^6.
cubic_grid() {
    awk 'BEGIN {
        print "x,y,alpha,beta"
        for (y = 0; y <= 800; y += 160)
            for (x = 0; x <= 640; x += 160)
                printf "%d,%d,%.4f,%.4f\n", x, y, 100 + 4 * x + x^3 / 1e6 + y / 8,
                    3800 - 4 * y + x * y^2 / 1e6
    }' >grid.csv
    galvocal fit grid.csv --model cubic -o good.cal
    sed -n '1p; 2p; 6p; 27p; 31p' grid.csv >corners.csv
}

@test "a two-mirror scanner is within 1 pixel bilinear and 0.15 cubic, also after a drift" {
    py -m galvocal_checks accuracy
}

@test "both models equal SciPy's, on uneven grids of any size with rows in any order" {
    py -m galvocal_checks scipy
}

@test "drifts compose, and more than four points give the least squares" {
    py -m galvocal_checks drifts
}

@test "distortion and noise raise no alarm" {
    py -m galvocal_checks false_alarms
}

@test "a slip in any row is named, and so are three at once" {
    py -m galvocal_checks wild_points
}

@test "a slip in any corner is named" {
    py -m galvocal_checks wild_corners
}

@test "the residuals are those of the beam itself" {
    py -m galvocal_checks residuals
}

@test "the pattern's crosses lie on its table's places" {
    py -m galvocal_checks patterns
}

@test "a pattern fits its machine, or is refused" {
    galvocal pattern -m shaped-beam --grid 3x2 --spacing 10 -o grid.csv
    [ "$(sed -n '1p; 2p; $p' grid.csv | xargs)" = "x,y,alpha,beta 10.475,15.475,, 30.475,25.475,," ]
    corners() {
        galvocal pattern "$@" | sed -n '2p; $p' | xargs
    }
    [ "$(corners -m shaped-beam --grid 3x2 --spacing 10 --set scanner.offset_y=-5)" = \
        "10.475,10.475,, 30.475,20.475,," ]
    # This field runs from x = 69 to 129, past the panel's 128, and from y = 15 to 75.
    [ "$(corners -m hybrid --spacing 10 --set=scanner.{field=60,offset_x=35,offset_y=5})" = \
        "73.55,64.95,, 123.55,24.95,," ]
    refuses 1 "grid.csv: line 2: alpha is empty" galvocal fit grid.csv -o cal
    refuses 2 "do not fit in the field" galvocal pattern -m shaped-beam --spacing 10
    refuses 2 "needs a machine with a projector" galvocal pattern -m shaped-beam --image a.png
    refuses 2 "do not fit in the 800 pixels along y" galvocal pattern -m hybrid --spacing 20
    refuses 2 "whole number" galvocal pattern -m hybrid --spacing 1.05
    refuses 2 "either --machine or --canvas" galvocal pattern
    refuses 2 "not two whole numbers" galvocal pattern --canvas 1280
}

@test "tables as spreadsheets save them give the same calibration" {
    cubic_grid
    { printf '\xef\xbb\xbfScanner 2;;;\n;;;\n' && tr ',.' ';,' <grid.csv && echo ';;;'; } |
        sed 's/$/\r/' >german.csv
    tr , '\t' <grid.csv | iconv -t UTF-16 >wide.csv
    awk -F, -v OFS=, 'NR == 1 { print "Beta,No.,Y (px),ALPHA,X (px)," }
        NR > 1 { print "\"" $4 "\"", NR, " " $2, $3, $1, "\n" }' grid.csv >shuffled.csv
    { echo 'sep=;' && tr , ';' <grid.csv; } | tr '\n' '\r' | head -c -1 >mac.csv
    for form in german wide shuffled mac; do
        galvocal fit $form.csv --model cubic | cmp - good.cal
    done
    galvocal fit --model cubic <german.csv | cmp - good.cal
    tr . , <grid.csv >commas.csv
    refuses 1 "commas.csv: line 2: has 6 fields.*decimal commas" galvocal fit commas.csv -o cal
}

@test "a missing, repeated, stray, swapped or folded point is named" {
    cubic_grid
    bad() {
        sed -E "$1" grid.csv >bad.csv
        refuses 1 "^galvocal: bad.csv: $2" galvocal fit bad.csv -o cal "${@:3}"
    }
    bad 8d 'the point \(160, 160\) is missing from the 5 x 6 grid'
    bad 8p 'line 9: the point \(160, 160\) is repeated from line 8'
    bad '8s/^160/106/' 'line 8: the point \(106, 160\) is off the grid'
    bad '8s/,([^,]*),([^,]*)$/,\2,\1/' 'line 8: .* is wild: .* 764.1 and 3164.1, .* look swapped'
    bad '8s/,764/,864/' 'line 8: .* is wild.*--keep-wild'
    run -0 galvocal fit bad.csv --keep-wild -o kept.cal
    [[ $output == *"warning: bad.csv: line 8"* && -s kept.cal ]]
    bad '7,31d' 'every point has y = 0'
    bad '2,31d' 'has no points'
    printf '%s\n' x,y,alpha,beta 0,0,0,0 1,0,9,0 0,1,9,9 1,1,0,9 >grid.csv
    bad '' 'lines 2, 3, 4 and 5: the angles fold' --keep-wild
}

@test "corners that cannot give a drift are refused" {
    cubic_grid
    bad() {
        sed -E "$1" "${3:-corners.csv}" >bad.csv
        refuses 1 "^galvocal: bad.csv: $2" galvocal drift good.cal bad.csv -o cal
    }
    bad 5d 'a drift needs four points or more, and this has 3'
    bad '5d; 4p' 'line 5: .* is repeated from line 4'
    bad '5,30d' 'lines 2, 3 and 4: these points are collinear' grid.csv
    bad '1s/alpha,beta/beta,alpha/' 'these angles mirror the field'
    bad '2,5s/([0-9])\./.\1/g' 'the angles have moved by .* another unit'
    bad '5s/^640/641/' 'line 5: \(641, 800\) is outside the calibrated area'
    sed '2s/,100\./,200./' corners.csv >odd.csv
    run -0 galvocal drift good.cal odd.csv -o cal
    [[ $output == *"warning: odd.csv: line 2: this corner has moved unlike"* ]]
}

@test "map refuses a point outside the area, and writes nothing" {
    cubic_grid
    for place in -0.001,5 640.001,5 5,-0.001 5,800.001; do
        printf 'x,y\n640,800\n%s\n' $place >points.csv
        refuses 1 "points.csv: line 3: .* outside the calibrated area, where x is 0 to 640" \
            galvocal map good.cal points.csv
        [ -z "$output" ]
    done
}

@test "the report draws a picture, and --max-error judges the check points" {
    cubic_grid
    printf 'x,y,alpha,beta\n100,200,526,3004\n100,400,551,2224\n' >checks.csv
    run -0 galvocal report good.cal checks.csv --max-error 2.1 --picture report.png
    [[ $output =~ check\ points\ +1.4[0-9]\ +2.0[0-9]\ +\(100,\ 400\),\ line\ 3 ]]
    py -c 'import numpy, PIL.Image
left, right = numpy.hsplit(numpy.array(PIL.Image.open("report.png")), 2)
count = lambda half, colour: (half == colour).all(-1).sum()
assert count(left, (90, 180, 255)) > 2000 and count(left, (255, 160, 60)) == 0
assert count(right, (255, 160, 60)) > 20'
    refuses 1 "checks.csv: line 3: the beam misses \(100, 400\) by 2" \
        galvocal report good.cal checks.csv --max-error 1.9
}

@test "the frozen calibrations still map as they did" {
    # The cubic one is exact, and has drifted by 10 and -20. The bilinear one is a cell's mean.
    [ "$(printf 'x,y\n100,200\n' | galvocal map "$ROOT/tests/frozen/cubic-1.cal")" = \
        $'x,y,alpha,beta\n100,200,536,2984' ]
    [ "$(printf 'x,y\n80,80\n' | galvocal map "$ROOT/tests/frozen/bilinear-1.cal")" = \
        $'x,y,alpha,beta\n80,80,432.048,3481.024' ]
}

@test "a damaged or later calibration is refused" {
    cubic_grid
    bad() {
        sed -E "$1" good.cal >bad.cal
        refuses 1 "^galvocal: bad.cal: $2" galvocal map bad.cal corners.csv
    }
    bad '1s/1/2/' 'is a calibration of version 2'
    bad 1d 'is not a calibration'
    bad '/^end/d' 'is cut short'
    bad '4s/160/480/' 'line 4: x must rise'
    bad '7s/ [^ ]*$//' "line 7: 'alpha' needs 5 numbers"
    bad 's/^drift 1/drift 0/' 'line 18: the drift folds'
    sed 's/$/\r/' good.cal | galvocal map - corners.csv | cmp - <(galvocal map good.cal corners.csv)
}

@test "misuse is refused" {
    cubic_grid
    refuses 2 "name an action" galvocal
    refuses 2 "map needs a calibration" galvocal map
    refuses 2 "--model.*map" galvocal map good.cal grid.csv --model cubic
    refuses 2 "cannot both come from standard input" galvocal map - -
    refuses 2 "needs a table of check points" galvocal report good.cal --max-error 1
    refuses 2 "is an input too" galvocal fit grid.csv -o grid.csv
    refuses 1 "nowhere/a.png" galvocal fit grid.csv --picture nowhere/a.png -o cal
}
