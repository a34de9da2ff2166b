#!/usr/bin/env bats
# stackreport's page in a real browser, against areas and totals found from the stacks.

load support/common

script() {
    need_command chromium
    py -c "
import json
import numpy as np
from browser import ask
from stacks import *
$(cat)"
}

@test "the slider shows each layer's design, and what the print lacks or adds" {
    py -c "
import numpy as np
from stacks import *
z, y, x = np.indices((30, 60, 80))
design = (np.hypot(x - 40, y - 30) < z) & (x % 20 > 2)
write_stack('design.tif', design, dx=0.1, dy=0.2, dz=0.5, x0=-3)
write_stack('print.tif', design & (y > 20) | (x < 5) & (y > 49), dx=0.1, dy=0.2, dz=0.5, x0=-3)"
    run -1 stackcmp design.tif print.tif --min-filled 0.99 --json -o verdict.json
    stackreport design.tif --print print.tif --verdict verdict.json -o report.html
    run -1 grep -E 'https?:|src="[^d]' report.html
    script <<'EOF'
design = read_stack("design.tif").array
seen = ask("report.html", """[text("verdict"), ...[8, 29].map((layer) => [slide(layer), area(74, 80, 92)]),
    (press("Print against design"), area(61, 139, 255)), area(255, 138, 30),
    (press("Below"), [...document.images].filter((image) => image.width > 0 && !image.hidden).map((image) => image.alt))]""")
assert seen[0].startswith("Failed") and seen[2][0] == "layer 30 of 30, z = 14.75 mm" and seen[5] == ["Below"], seen
wanted = np.array([design[8].sum(), design[29].sum(), design[29, :21].sum(), 50]) * 0.02
assert np.allclose([seen[1][1], seen[2][1], seen[3], seen[4]], wanted, rtol=0.02), (seen, wanted)
EOF
}

@test "a part called <b>&\"x stays text, and tools have their colours, times and volumes" {
    lithopipe --profile multi-nozzle | sed 's,^name = .*,name = </script><i>,' >'<i>.ini'
    cp "$SAMPLES/bracket.stl" '<b>&"x.stl'
    # shellcheck disable=SC2016 # this is for Make
    printf '%s\n' 'MESH = <b>&"x.stl' 'MACHINE = <i>.ini' 'SLICE = --scale 0.4' \
        'SHAPE = (cat; echo "x: warning: </li><u>{{name}}" >&2)' 'include $(shell lithopipe --rules multi-size)' >Makefile
    make report
    script <<'EOF'
seen = ask("out/report.html", """[document.title, document.querySelector("h1").textContent,
    document.querySelectorAll("b, u, i:not(#legend i)").length, text("facts"), text("warnings"), text("commands"),
    text("legend").split(/\\s+/), rows("tools"), (slide(4), [area(235, 150, 50), area(240, 230, 110)])]""")
assert seen[:3] == ['<b>&"x', '<b>&"x', 0] and "</script><i>" in seen[3], seen
assert seen[4].strip() == "x: warning: </li><u>{{name}}" and "stl2ldni '<b>&\"x.stl'" in seen[5], seen
assert seen[6] == ["design", "level0", "level1", "level2", "level3"] and min(seen[8]) > 0.1, seen
volumes = {row[0]: float(row[2].split()[0]) for row in seen[7][1:] if row[2]}
whole = read_stack("out/design.tif").array.sum() * 0.008
assert np.allclose([volumes.pop("The whole job"), sum(volumes.values())], whole, rtol=1e-3) and len(volumes) == 4
minutes, seconds = divmod(round(json.load(open("out/time.json"))["seconds"]), 60)
assert seen[3].endswith(f"{minutes} min {seconds} s")
EOF
}

@test "a resin part's islands are warnings, and a tall part shows fewer layers" {
    cp "$SAMPLES/ledges.stl" .
    make -f "$(lithopipe --rules resin)" report MESH=ledges.stl SLICE='--rotate x:140 --layer 0.02'
    script <<'EOF'
seen = ask("out/report.html", '[text("warnings"), text("verdict"), slide(1), rows("tools")[1][0]]')
assert "Unsupported island" in seen[0] and seen[1] == "Verified" and seen[2].startswith("layer 3 of"), seen
assert seen[3] == "projector"
EOF
    unzip -p out/ledges.sl1s config.ini | grep "^printTime = $(jq '.seconds | floor' out/time.json)"
}

@test "the slider reaches the top of a design whose layers are uneven" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 1 --layer 0.25 | stackcat --z 0,0.5 -o low.tif
    stl2ldni "$SAMPLES/chiral.stl" --pixel 1 --layer 0.5 | stackcat --z 0.5,1 | stackcat low.tif - -o design.tif
    stackreport design.tif -o report.html
    [[ $(grep -o '"layers":[^]]*' report.html | cut -d[ -f2 | xargs) == '0,1 1,2 2,4' ]]
}

@test "wrong inputs are refused" {
    cp "$ROOT"/tests/frozen/{mask,field}-1.tif .
    echo '{"seconds": 1' >cut.json
    local run=(stackreport mask-1.tif -o out.html)
    refuses 1 'field-1.tif' stackreport field-1.tif -o out.html
    refuses 1 'give a file and not a pipe' "${run[@]}" --print <(cat mask-1.tif)
    refuses 1 'cut.json: is not what printtime --json writes' "${run[@]}" --time cut.json
    refuses 1 'mask-1.tif: is not a PNG' "${run[@]}" --picture mask-1.tif
    refuses 1 'none.log: No such file' "${run[@]}" --log none.log
}
