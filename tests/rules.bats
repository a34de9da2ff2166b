#!/usr/bin/env bats
# The Make rules: what is rebuilt, what a failure leaves, and slabs under each runner.
# shellcheck disable=SC2030,SC2031 # each test has its own output

load support/common

# part PROCESS LINE...
part() {
    cp "$SAMPLES/ledges.stl" .
    printf '%s\n' 'MESH = ledges.stl' "${@:2}" "include \$(shell lithopipe --rules $1)" >Makefile
}

# The tools that begin the stages which make runs.
stages() {
    make "$@" 2>/dev/null | grep -Eo '^(stl2ldni|stackcat|[a-z]*carve|calopt|emit-[a-z]*|expose|stackcmp|printtime|morph|cat)' | xargs
}

@test "a change rebuilds just what depends on it" {
    lithopipe --profile nanoscribe-gt-63x >mine.ini
    part two-photon 'MACHINE = mine.ini' 'SLICE = --unit um'
    [[ $(stages) == 'stl2ldni mlmcarve emit-gwl' ]]
    [[ $(stages all) == 'expose stackcmp printtime cat' ]]
    make -q job report
    [[ $(stages all) == '' && $(stages all SLABS=1 RUNNER=parallel) == '' ]]
    [[ $(stages all MAX_ERROR=2) == 'stackcmp cat' ]]
    [[ $(stages EMIT=--immersion=oil) == emit-gwl ]]
    [[ $(stages HATCH='--contours 2') == 'mlmcarve emit-gwl' ]]
    echo 'HATCH = --contours 2' | cat - Makefile >changed && mv changed Makefile
    [[ $(stages) == '' ]]
    echo '; a note' >>mine.ini
    [[ $(stages) == 'stl2ldni mlmcarve emit-gwl' ]]
    cp "$SAMPLES/chiral.stl" ledges.stl && touch -d 2001-01-01 ledges.stl
    [[ $(stages) == 'stl2ldni mlmcarve emit-gwl' ]]
    rm out/ledges.gwl
    [[ $(stages) == emit-gwl ]]
    make clean
    [[ $(echo *) == 'Makefile ledges.stl mine.ini' ]]
}

@test "a file that an option names counts too, and the format follows the machine" {
    part resin 'SLICE = --size 4' 'SHAPE = morph sub hole.tif'
    stl2ldni ledges.stl --size 1 -m prusa-sl1s -o hole.tif
    make
    [[ -f out/ledges.sl1s && $(stages) == '' ]]
    touch hole.tif
    [[ $(stages) == 'stl2ldni emit-mask' ]]
    make verify SHAPE= MACHINE=elegoo-mars4 EMIT=--keep-position SLICE='--size 4 --move 20,20,0'
    make verify SHAPE= FORMAT=folder
    mv ledges.stl out/
    make SHAPE= MESH=out/ledges.stl
    touch out/ledges.stl
    [[ $(stages SHAPE= MESH=out/ledges.stl) == 'stl2ldni emit-mask' ]]
    [[ -f out/ledges.goo && -f out/ledges.job/job.ini ]]
}

@test "a file counts however a shell would find it, unless the command writes it" {
    part resin 'SLICE = --size 1'
    stl2ldni ledges.stl --size 0.5 -m prusa-sl1s | tee a.tif b.tif >c.tif
    local shape='SHAPE=morph sub a.tif|morph sub <(cat ~/b.tif) | morph sub c*.tif | tee out.tif'
    export HOME=$PWD
    make "$shape"
    make -q "$shape"
    [[ $(grep -c ' bytes, ' out/steps/slice.cmd) == 4 ]]
    touch b.tif
    run -1 make -q "$shape"
}

@test "a mesh is first made by the part's own rule, and the report of an earlier job goes" {
    part resin 'MESH = made.stl' 'SLICE = --size 1' 'SET = job.format=goo' 'made.stl: ledges.stl; cp $< $@'
    make
    touch out/report.html
    cp "$SAMPLES/chiral.stl" ledges.stl
    make
    make -q
    [[ $(echo out/*) == 'out/design.tif out/made.goo out/steps' ]]
    stl2ldni "$SAMPLES/chiral.stl" --size 1 -m prusa-sl1s | stackcmp out/design.tif --min-iou 1
}

@test "a variable that comes too late to count is refused" {
    part resin
    echo 'quick: EMIT = --exposure 1' >>Makefile
    echo 'quick: job' >>Makefile
    run -2 make quick
    [[ $output == *'set EMIT before the rules are included'* ]]
    echo 'SET = resin.exposure=9' >>Makefile
    run -2 make
    [[ $output == *'set SET before'* && $(echo out/*) == out/steps ]]
    run -2 make clean OUT='*'
    [[ $output == *'OUT must be'* ]]
}

@test "a failure anywhere in a pipe fails the build, and leaves nothing stale" {
    part resin 'SLICE = --size 4'
    local shape
    for shape in 'false | cat' 'head -c 3000 | morph erode 0.1' '(cat; exit 3) | stackcat' 'morph erode'; do
        make all
        run -2 make SHAPE="$shape"
        [[ $(echo out/*) == out/steps && -z $(find out -name '*.part') ]]
        run -2 make SHAPE="$shape"
    done
    make all
    run -2 make SET=panel.max_z=0.1
    [[ $(echo out/*) == 'out/design.tif out/steps' ]]
    rm ledges.stl
    run -2 make
    [[ $output == *'ledges.stl: No such file'* ]]
    run -2 make SLABS=two
    [[ $output == *'SLABS must be'* ]]
}

@test "verify fails while the print would be wrong, and the report says so" {
    part shaped-beam 'SLICE = --size 1'
    make verify
    for _ in 1 2; do
        run -2 make verify HATCH='--fill none'
        [[ $output == *'is below 0.99'*'would be wrong'* ]]
    done
    make report HATCH='--fill none'
    grep -q 'passed&#34;: false' out/report.html
    grep -q '<li>stackcmp: .*is below 0.99' out/report.html
    make verify FORMAT=gcode
}

@test "names with blanks and quotes stay names" {
    mkdir "it's here"
    lithopipe --profile prusa-sl1s >"it's here/my \"panel\".ini"
    part resin 'SLICE = --size 2' "MACHINE = it's here/my \"panel\".ini" "MESH = it's here/<b>&\"x; touch oops.stl"
    mv ledges.stl "it's here/<b>&\"x; touch oops.stl"
    make all
    [[ -f out/_b___x__touch_oops.sl1s && $(echo *) == "Makefile it's here out" && $(stages all) == '' ]]
    touch "it's here/"*.stl
    [[ $(stages) == 'stl2ldni emit-mask' ]]
}

slabs_equal_the_whole() {
    part axial 'SLICE = --size 2' 'SHAPE = morph close 0.1 --3d' 'OVERLAP = 0.2' 'ANGLES = 60' 'OPTIMISE = --iterations 4'
    mkdir slabs
    make OUT=whole
    make SLABS=3 "$@"
    cmp whole/ledges.y4m out/ledges.y4m
    [[ $(stages SLABS=3 "$@") == '' ]]

    # Slab 2 fails once. The others are not run again.
    local shape="SHAPE=morph close 0.1 --3d | (test \$\$SLAB != 2 -o -e mended && cat)"
    run -2 make -k SLABS=3 "$@" "$shape"
    [[ $(echo out/*.*) == 'out/light-1.tif out/light-3.tif out/slab-1.tif out/slab-3.tif' ]]
    mv slabs mended
    [[ $(stages SLABS=3 "$@" "$shape" | xargs -n 1 | sort | xargs) == 'calopt emit-mask stackcat stl2ldni' ]]
    cmp whole/ledges.y4m out/ledges.y4m
    make verify MIN_FILLED=0.5 MAX_EXCESS= MAX_ERROR= SLABS=3 "$@" "$shape"
    stackcmp whole/design.tif out/design.tif --min-iou 1
    run -2 make SLABS=3 OVERLAP=0.1 "$@"
    [[ $output == *'slice it with --overlap 0.2'* ]]
}

@test "slabs under make -j equal the whole, and a failed one is run again alone" {
    slabs_equal_the_whole -j3
    make slab-2 SLABS=3
    [[ -f out/light-2.tif ]]
}

@test "the same under GNU parallel" {
    need_command parallel
    slabs_equal_the_whole RUNNER=parallel
}
