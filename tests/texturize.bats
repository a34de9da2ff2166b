#!/usr/bin/env bats
# texturize, checked against the analytic surfaces that its textures stand on.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

BARS=(--type bar --length 0.5 --spacing 1)

# with_helpers: runs the Python on standard input with the test helpers imported.
with_helpers() {
    py -c "from meshes import *; from paths import *; from stacks import *; from textures import *
$(cat)"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    with_helpers <<'END'
write_stl("tube.stl", tube(5, 3, 8))
write_stl("narrow.stl", tube(2, 0.6, 6))
write_stl("thin.stl", tube(4, 3.85, 8))
write_stl("block.stl", box((0, 0, 0), (8, 6, 5)))
write_stl("slot.stl", join(box((0, 0, 0), (8, 1, 4)), box((0, 1.45, 0), (8, 2.45, 4))))
END
    for mesh in *.stl; do
        stl2ldni "$mesh" -m hybrid -o "${mesh%.stl}.tif"
    done
    export PARTS=$PWD
}

@test "on a tube, bars are rooted, normal, as long as asked, apart, and leave no bare patch" {
    for kind in "" "--aa 4" --ldni; do
        # shellcheck disable=SC2086 # several options
        stl2ldni "$PARTS/tube.stl" -m hybrid $kind | texturize "${BARS[@]}" >"out${kind:2:2}.tif" 2>>said
    done
    [ ! -s said ]
    with_helpers <<'END'
for name in "out.tif", "outaa.tif", "outld.tif":
    roots, tips = read_bars(name)
    assert least_gap(read_strokes(name)) >= 0.4
    assert np.allclose(np.linalg.norm(tips - roots, axis=1), 0.525, atol=1e-4)
    for radius, outward in (5, 1), (3, -1):
        here = abs(radius_of(roots) - radius) < 1
        depths = (radius - radius_of(roots[here])) * outward
        lengths = (radius_of(tips[here]) - radius) * outward
        errors = degrees_between(roots[here] * outward, tips[here] - roots[here])
        gaps = neighbour_distances(roots[here])
        share = here.sum() / (2 * np.pi * radius * 8 / (3**0.5 / 2))
        bare = largest_bare_radius(roots[here], radius, 8)
        print(name, radius, depths.min(), depths.max(), abs(lengths - 0.5).max(), abs(errors).max())
        print(share, gaps.min(), gaps.mean(), gaps.std(), bare)
        assert depths.min() > 0.0125 and depths.max() < 0.0375
        assert abs(lengths - 0.5).max() < 0.0125
        assert abs(errors).max() < 1
        assert abs(share - 1) < 0.05
        assert gaps.min() > 0.7 and gaps.std() < 0.07 and bare < 0.8
END
}

@test "on a ball the density is even in 3D, and what is near level stays bare" {
    with_helpers <<'END'
tilts = np.linspace(-1.55, 1.55, 90)
write_stl("ball.stl", loft([circle(6 * np.cos(t), 6 * np.sin(t), 180) for t in tilts]))
END
    stl2ldni ball.stl -m hybrid -o ball.tif
    texturize ball.tif --type bar --length 0.4 --spacing 0.7 -o all.tif
    texturize ball.tif --type bar --length 0.4 --spacing 0.7 --facing z --within 60 -o top.tif
    with_helpers <<'END'
roots, _ = read_bars("all.tif")
assert 6 * np.cos(np.radians(28)) < abs(roots[:, 2]).max() < 6 * np.cos(np.radians(18))
# Bands of equal height have equal areas.
counts = np.histogram(roots[:, 2], [-5.4, -3.6, -1.8, 0, 1.8, 3.6, 5.4])[0]
assert np.allclose(counts, 2 * np.pi * 6 * 1.8 / (3**0.5 / 2 * 0.7**2), rtol=0.1), counts
heights = read_bars("top.tif")[0][:, 2]
assert 2.8 < heights.min() < 3.4, heights.min()
END
}

@test "neither side of a thin wall robs the other, and no root comes through it" {
    texturize "$PARTS/thin.tif" "${BARS[@]}" --root 0.2 -o out.tif
    with_helpers <<'END'
roots, tips = read_bars("out.tif")
assert abs(radius_of(roots) - 3.925).max() < 0.02
for radius, here in (4, radius_of(tips) > 4), (3.85, radius_of(tips) < 4):
    assert abs(here.sum() / (2 * np.pi * radius * 8 / (3**0.5 / 2)) - 1) < 0.05
    assert largest_bare_radius(roots[here], radius, 8) < 0.8
END
}

@test "every type stands on the curved wall with all its feet, and keeps the gap" {
    for type in hook triangle tricross; do
        texturize "$PARTS/tube.tif" --type $type --length 0.7 --spacing 1.1 -o $type.tif
    done
    texturize "$PARTS/tube.tif" "${BARS[@]}" --angle 30 -o turned.tif
    with_helpers <<'END'
def heights(stroke):
    return abs(radius_of(stroke) - 4) - 1

for name, each, feet in ("hook", 1, [0]), ("triangle", 1, [0, -1]), ("tricross", 3, [0, -1]):
    strokes = read_strokes(f"{name}.tif")
    assert len(strokes) > 350 * each and least_gap(strokes, each) >= 0.4
    for first in range(0, len(strokes), each):
        assert np.allclose(heights(strokes[first])[feet], -0.025, atol=0.015)
        assert abs(heights(np.concatenate(strokes[first : first + each])).max() - 0.7) < 0.025
hook = read_strokes("hook.tif")[0]
assert heights(hook)[-1] < 0.6
roots, tips = read_bars("turned.tif")
outward = roots * np.sign(radius_of(roots) - 4)[:, None]
assert np.allclose(degrees_between(outward, tips - roots), 30, atol=3)
END
}

@test "a shape of the user's is scaled, rooted and saved; one that would float is refused" {
    printf 'path,x,y\nbar,10,-3\nbar,10,3\nstalk,10,0\nstalk,0,0\n' >tee.csv
    texturize "$PARTS/block.tif" --shape tee.csv --length 0.5 --spacing 2 --facing +x \
        --save cloud.csv -o out.tif
    with_helpers <<'END'
strokes = read_strokes("out.tif")
assert len(strokes) >= 14
for stalk, bar in zip(strokes[::2], strokes[1::2], strict=True):
    at = (8, *stalk[0, 1:])
    assert np.allclose(stalk - at, [(-0.025, 0, 0), (0.5, 0, 0)], atol=1e-3)
    assert np.allclose(bar - at, [(0.5, -0.15, 0), (0.5, 0.15, 0)], atol=1e-3)
END
    texturize "$PARTS/block.tif" --load cloud.csv --shape tee.csv | stackinfo --paths |
        cmp - <(stackinfo --paths out.tif)
    refuses 1 'cloud.csv: line 2: .*--shape' texturize "$PARTS/block.tif" --load cloud.csv -o bad.tif
    printf 'path,x,y\n1,0,0\n1,1,0\n2,1,1\n2,2,1\n' >loose.csv
    printf 'x,y\n0,0\n-1,0\n' >inward.csv
    printf 'x,y\n0,0\n' >dot.csv
    printf 'x,y\n0,0\n0,1\n' >flat.csv
    for pair in 'loose:would float' 'inward:line 3.*inside the wall' 'dot:line 2.*only this point' 'flat:no line'; do
        refuses 1 "${pair%%:*}.csv: .*${pair#*:}" texturize "$PARTS/block.tif" \
            --shape "${pair%%:*}.csv" --length 0.5 --spacing 1 -o bad.tif
    done
}

@test "the seed alone decides the arrangement, whatever the threads" {
    texturize --type bar --length 0.1 --spacing 0.2 --gap 0.1 --threads 1 <"$PARTS/tube.tif" >one.tif
    texturize --type bar --length 0.1 --spacing 0.2 --gap 0.1 --threads 3 <"$PARTS/tube.tif" | cmp - one.tif
    for seed in 1 2; do
        texturize "$PARTS/block.tif" "${BARS[@]}" --seed $seed --save $seed.csv >/dev/null
    done
    run -1 cmp 1.csv 2.csv
}

@test "boxes, directions and a second stack choose the surface" {
    with_helpers <<<'write_stack("low.tif", np.ones((2, 9, 9), bool), dx=1000, dz=1000, unit="micron")'
    pick() {
        texturize "$PARTS/block.tif" "${BARS[@]}" "${@:2}" -o "$1.tif"
    }
    pick all
    pick boxed --box 0,0,0,3,6,5 --box 8,0,4,9,6,5
    pick faced --facing -y --facing 1,0,0
    pick halfway --facing 1,1,0
    pick inside --in low.tif
    pick rest --in low.tif --invert
    with_helpers <<'END'
def check(name, area, is_right):
    roots, tips = read_bars(f"{name}.tif")
    assert is_right(*tips.T).all(), name
    assert abs(len(roots) * 3**0.5 / 2 / area - 1) < 0.1, (name, len(roots))
    return tips - roots

ways = check("all", 140, lambda x, y, z: (abs(x - 4) > 4.3) | (abs(y - 3) > 3.3))
assert np.mean(abs(ways[:, :2]).min(axis=1) < 0.01) > 0.95
check("boxed", 66, lambda x, y, z: (x < 3.02) | ((x > 8) & (z > 4)))
check("faced", 70, lambda x, y, z: (y < 0) | (x > 8))
check("halfway", 70, lambda x, y, z: (x > 8) | (y > 6))
check("inside", 56, lambda x, y, z: z < 2)
check("rest", 84, lambda x, y, z: z > 2)
END
    refuses 1 'block.tif: .*none of its surface' pick bad --facing z
}

@test "a field grades the spacing or the length" {
    with_helpers <<'END'
heights = (np.arange(80) + 0.5) / 10
write_stack("z.tif", heights[:, None, None] * np.ones((6, 6)), dx=2, dz=0.1, x0=-6, y0=6)
write_stack("short.tif", heights[:9, None, None] * np.ones((6, 6)), dx=2, dz=0.1, x0=-6, y0=6)
END
    texturize "$PARTS/tube.tif" --type bar --length 0.3 --spacing 0.6,1.2 --field z.tif -o dense.tif
    texturize "$PARTS/tube.tif" --type bar --length 0.7,0.3 --spacing 1 --field z.tif --range 2,6 -o long.tif
    with_helpers <<'END'
edges = np.array([0, 2, 4, 6, 8])
counts = np.histogram(read_bars("dense.tif")[0][:, 2], edges)[0]
expected = 2 * np.pi * 8 / (3**0.5 / 2) * -np.diff(1 / (0.6 + 0.075 * edges)) / 0.075
assert np.allclose(counts, expected, rtol=0.1), (counts, expected)
roots, tips = read_bars("long.tif")
wanted = np.interp(roots[:, 2], (2, 6), (0.7, 0.3))
assert np.allclose(np.linalg.norm(tips - roots, axis=1) - 0.025, wanted, atol=0.006)
END
    refuses 1 'short.tif: has no value at' texturize "$PARTS/tube.tif" --type bar --length 0.3,0.5 \
        --spacing 1 --field short.tif -o bad.tif
}

@test "a second run keeps the first one's textures, and its distance from them" {
    texturize "$PARTS/tube.tif" "${BARS[@]}" --box -9,-9,0,9,9,5 -o first.tif
    run -0 texturize first.tif --type triangle --length 0.5 --spacing 1 -o both.tif
    [[ $output == *"would fuse with others: "* ]]
    with_helpers <<'END'
strokes = read_strokes("both.tif")
assert np.array_equal([s for s in strokes if len(s) == 2], read_strokes("first.tif"))
assert sum(len(s) == 3 for s in strokes) > 170 and least_gap(strokes) >= 0.4
END
}

@test "the stem has another texture on each of its four leaves" {
    py -m textures
    stl2ldni stem.stl --pixel 0.05 --layer 0.1 -o part.tif
    for type in bar hook triangle tricross; do
        stl2ldni leaf-$type.stl --like part.tif -o $type.tif
        texturize part.tif --type $type --length 0.5 --spacing 1 --in $type.tif --save $type.csv -o next.tif
        mv next.tif part.tif
    done
    with_helpers <<'END'
for name in "bar", "hook", "triangle", "tricross":
    cloud, blade = read_cloud(f"{name}.csv"), read_stack(f"{name}.tif")
    pages, rows, columns = np.nonzero(blade.array)
    solid = cKDTree(np.column_stack([blade.x[columns], blade.y[rows], blade.z[pages]]))
    assert len(cloud) > 70 and set(cloud["type"]) == {name}
    assert solid.query(np.column_stack([cloud["x"], cloud["y"], cloud["z"]]))[0].max() < 0.1
END
}

@test "no texture runs into a wall, a floor or another texture, and the count is told" {
    run -0 texturize "$PARTS/slot.tif" "${BARS[@]}" -m hybrid --save slot.csv -o slot.tif
    [[ $output == *"run into a wall"*": $(grep -vc ',bar,0\.5,\|^x' slot.csv) shortened"* ]]
    stl2ldni "$SAMPLES/ledges.stl" --pixel 0.1 --layer 0.1 -o ledges.tif
    texturize ledges.tif --type hook --length 1.5 --spacing 1.2 --angle 20 -o hooks.tif
    with_helpers <<'END'
roots, tips = read_bars("slot.tif")
within = (abs(tips[:, 1] - 1.225) < 0.225) & (abs(tips[:, 0] - 4) < 4)
assert within.sum() > 40 and abs(tips[within, 1] - 1.225).max() <= 0.125 + 1e-9
assert least_gap(read_strokes("slot.tif")) >= 0.4
part = read_stack("ledges.tif")
for stroke in read_strokes("hooks.tif"):
    x, y, z = along(stroke, 0.05)[6:].T
    columns, rows = np.rint((x - part.x[0]) / 0.1).astype(int), np.rint((part.y[0] - y) / 0.1).astype(int)
    on_page = (columns >= 0) & (columns < len(part.x)) & (rows >= 0) & (rows < len(part.y))
    page = abs(part.z - z[0]).argmin()
    assert not part.array[max(page - 1, 0) : page + 2, rows[on_page], columns[on_page]].any()
END
}

@test "slanted textures stay rooted and apart on a thin pillar, and a clearance may be many layers" {
    with_helpers <<'END'
from galvo_checks import run

y, x = np.ogrid[-0.49:0.5:0.02, -0.49:0.5:0.02]
pillar = np.repeat([np.hypot(x, y) < 0.12], 400, 0)
write_stack("pillar.tif", pillar, dx=0.02, dz=0.05, x0=-0.5, y0=0.5)
run("texturize pillar.tif --type triangle --length 0.3 --spacing 0.45 --angle 75 -o out.tif")
strokes = read_strokes("out.tif")
assert len(strokes) > 60 and least_gap(strokes) > 0.1
assert max(radius_of(stroke[[0, -1]]).max() for stroke in strokes) < 0.125

fin = np.zeros((150, 100, 100), bool)
fin[:5] = fin[:, 45:55, 10:90] = True
write_stack("fin.tif", fin, dx=0.05, dz=0.02)
run("texturize fin.tif --type bar --length 0.3 --spacing 0.9 --clearance 0.8 --box 0,1,0.1,5,4,3 -o out.tif")
above_floor = read_bars("out.tif")[1][:, 2] - 0.1
assert len(above_floor) > 15 and 0.8 <= above_floor.min() < 1
END
}

@test "tips that would fuse in a bore are told of and kept apart" {
    run -0 texturize "$PARTS/narrow.tif" --type bar --length 0.55 --spacing 0.6 -o out.tif
    [[ $output =~ "would fuse with others: "[1-9][0-9]*" shortened" ]]
    with_helpers <<<'assert least_gap(read_strokes("out.tif")) >= 0.4'
}

@test "textures too long or too dense are made as asked, with a warning that a flag moves" {
    run -0 texturize "$PARTS/block.tif" --type bar --length 0.9 --spacing 1 -o out.tif
    [[ $output == *"longer than 0.85 mm and may collapse"* ]]
    run -0 texturize "$PARTS/block.tif" --type bar --length 0.9 --spacing 1 --collapse 900um -o out.tif
    [ -z "$output" ]
    run -0 texturize "$PARTS/block.tif" --type bar --length 0.5 --spacing 0.3 --save dense.csv -o out.tif
    [[ $output == *"within 0.4 mm of another and may fuse"* ]]
    near "$(wc -l <dense.csv)" "140 / 0.866 / 0.09" 60
    run -0 texturize "$PARTS/block.tif" --type bar --length 0.5 --spacing 0.3 --gap 0.1 -o out.tif
    [ -z "$output" ]
}

@test "a saved cloud gives the same paths, also after a spreadsheet has had it" {
    for part in narrow slot; do
        texturize "$PARTS/$part.tif" --type tricross --length 0.5 --spacing 0.8 --angle 10 \
            --save cloud.csv | stackinfo --paths >first
        run -0 texturize "$PARTS/$part.tif" --load cloud.csv --save again.csv -o out.tif
        [ -z "$output" ]
        stackinfo --paths out.tif | cmp - first
        cmp <(sort cloud.csv) <(sort again.csv)
    done
    {
        printf '\xef\xbb\xbfMy textures;;\n\n'
        { head -1 cloud.csv && tail -n +2 cloud.csv | sort -r; } |
            awk -F, -v OFS=';' '{ kept = $1; $1 = $5; $5 = kept; print toupper($0) }' | tr . ,
    } | sed 's/$/\r/' >sheet.csv
    texturize "$PARTS/slot.tif" --load sheet.csv | stackinfo --paths | cmp - first
}

@test "a cloud follows a part that is sliced anew, and names what is not on it" {
    texturize "$PARTS/tube.tif" "${BARS[@]}" --save cloud.csv >/dev/null
    stl2ldni "$PARTS/tube.stl" --scale 1000 --unit um --pixel 40 --layer 30 |
        texturize --load cloud.csv -o anew.tif
    near "$(stackinfo --paths anew.tif | wc -l)" "2 * $(wc -l <cloud.csv) - 1" 0
    printf 'x,y,z,type,length\n5,0,1,bar,0.5\n4,0,1,bar,0.5\n5,0,9,bar,0.5\n' >mine.csv
    refuses 1 'mine.csv: line 3: the texture at 4, 0, 1 is not on .*line 4 .2 of 3' \
        texturize "$PARTS/tube.tif" --load mine.csv -o bad.tif
    run -0 texturize "$PARTS/tube.tif" --load mine.csv --skip-strays -o one.tif
    [[ $output == *"line 3"*"left out" ]]
    near "$(stackinfo --paths one.tif | tail -1 | cut -f5)" 5.5 0.0125
    printf 'x,y,z,type,length\n5,0,1,bar,0.5\n5,0,1,bar,0.5\n5,0,1.3,bar,0.5\n' >close.csv
    run -0 texturize "$PARTS/tube.tif" --load close.csv -o two.tif
    [[ $output == *"0 shortened, 1 left out"*"2 of 2 textures are within 0.4 mm"* ]]
}

@test "a unit in a cloud's header counts, and a doubtful one is refused" {
    load_row() {
        printf '%s\n' "$@" >c.csv
        texturize "$PARTS/tube.tif" --load c.csv | stackinfo --paths
    }
    cmp <(load_row x,y,z,type,length 5,0,1,bar,0.5) \
        <(load_row 'x (um),y,z [mm],type,length (µm)' 5000,0,1,bar,500)
    for pair in 'length (cm),angle:0.05,0:not mm or micron' 'length,angle (rad):0.5,0.1:in degrees' \
        'length (um),unit:500,mm:the header has length in um'; do
        IFS=: read -r header row cause <<<"$pair"
        printf '%s\n' "x,y,z,type,$header" "5,0,1,bar,$row" >bad.csv
        refuses 1 "bad.csv: line 2.*$cause" texturize "$PARTS/tube.tif" --load bad.csv -o bad.tif
    done
    printf 'x (mm),y (um)\n0,0\n1,100\n' >mixed.csv
    refuses 1 'mixed.csv: x is in mm but y is in um' texturize "$PARTS/tube.tif" --shape mixed.csv \
        --length 0.5 --spacing 1 -o bad.tif
}

@test "a frozen cloud still loads, and a later version or a bad row is named" {
    texturize "$PARTS/block.tif" --load "$ROOT/tests/frozen/cloud-1.csv" -o out.tif
    with_helpers <<'END'
bar, turned, hook, triangle, *tricross = read_strokes("out.tif")
assert np.allclose(bar, [(7.975, 1, 0.525), (8.5, 1, 0.525)])
assert np.allclose(turned[-1], (2 + 0.6 * 0.5, -0.6 * 3**0.5 / 2, 1.025))
assert np.allclose(hook[[0, 5, -1], :2], [(0.025, 3), (-0.5, 2.9), (-0.4, 2.8)])
assert np.allclose(triangle[1], (4, 6.4, 3.025)) and np.allclose(triangle[[0, 2], 1], 5.95)
assert np.allclose(tricross[1][:, 0], (8.35, 8.5))
assert np.allclose(tricross[2][:, :2], [(8.35, 3.875), (8.35, 4.125)])
END
    for pair in 's/,1$/,2/:version 2' 's/,bar,/,barb,/:barb' 's/,0.5,/,-1,/:above 0' \
        's/,mm,/,ft,/:unit' 's/^8,/eight,/:eight'; do
        sed "${pair%:*}" "$ROOT/tests/frozen/cloud-1.csv" >bad.csv
        refuses 1 "bad.csv: line 2.*${pair##*:}" texturize "$PARTS/block.tif" --load bad.csv -o bad.tif
    done
}

@test "pixels, bounds and other paths stay, and the textures get the right tool either side of hatch" {
    texturize "$PARTS/block.tif" "${BARS[@]}" -o plain.tif
    hatch plain.tif -m hybrid --fill none -o before.tif
    hatch "$PARTS/block.tif" -m hybrid --fill none | texturize "${BARS[@]}" -o after.tif
    texturize "$PARTS/block.tif" "${BARS[@]}" -m shaped-beam --width 40um -o named.tif \
        '--set=tool grid.'{width=0.03,height=0.02,power=40,speed=34,aperture=3x3@0.2}
    with_helpers <<END
original, plain = read_stack("$PARTS/block.tif"), read_stack("plain.tif")
assert np.array_equal(original.array, plain.array)
assert original.keys[0]["bounds"] == plain.keys[0]["bounds"]
for name, tool in ("plain", ("texture", 0.025)), ("after", ("laser", 0.05)), ("named", ("small", 0.04)):
    assert {(p.tool, p.width) for page in read_pages(f"{name}.tif") for p in page.paths} == {tool}
END
    cmp <(stackinfo --paths before.tif) <(stackinfo --paths after.tif)
}

@test "what is not a whole solid is refused, with the right order of the pipe" {
    with_helpers <<'END'
solid = np.ones((3, 40, 40), bool)
write_stack("carved.tif", solid, dx=0.05, tool="small", width=0.05)
write_stack("hybrid.tif", solid, dx=0.05, fill="mask")
write_stack("slab.tif", solid, dx=0.05, slab="1/2", own=(0, 3))
write_stack("field.tif", solid * 1.0, dx=0.05)
write_stack("void.tif", ~solid, dx=0.05)
END
    head -c 20000 "$PARTS/tube.tif" >cut.tif
    for pair in 'carved:before the carver' 'hybrid:before hatch --fill mask' slab:stackcat \
        field:threshold 'void:no surface' cut:; do
        refuses 1 "${pair%%:*}.tif: .*${pair#*:}" \
            texturize "${pair%%:*}.tif" "${BARS[@]}" --save bad.csv -o bad.tif
    done
}

@test "misuse is refused" {
    cp "$PARTS/block.tif" .
    refuses 2 'give --type' texturize block.tif --length 1 --spacing 1 -o bad.tif
    refuses 2 'both --length and --spacing' texturize block.tif --type bar -o bad.tif
    refuses 2 'need a --field' texturize block.tif --type bar --length 1,2 --spacing 1 -o bad.tif
    refuses 2 'does not apply to --load' texturize block.tif --load c.csv --seed 2 -o bad.tif
    refuses 2 'not a direction' texturize block.tif "${BARS[@]}" --facing 0,0,0 -o bad.tif
    refuses 2 'is an input too' texturize block.tif "${BARS[@]}" --save ./block.tif -o bad.tif
    refuses 2 'two outputs' texturize block.tif "${BARS[@]}" --save ./bad.tif -o bad.tif
    refuses 1 'check the units' texturize block.tif --type bar --length 0.5 --spacing 1um -o bad.tif
    refuses 1 'cannot print textures' texturize block.tif "${BARS[@]}" -m prusa-sl1s -o bad.tif
}

@test "tools that use only the pixels say that they leave textures out" {
    stl2ldni "$SAMPLES/ledges.stl" --size 3 --pixel 0.1,0.2 --layer 0.25 | hatch --width 0.1 -o plain.tif
    texturize plain.tif --type bar --length 0.3 --spacing 1 -o rough.tif
    cp "$ROOT/tests/support/small-panel.ini" .
    for command in 'morph dilate 0.2' 'morph open 0.25 --3d' 'morph hollow 0.3' 'morph threshold 0' \
        'morph or plain.tif' 'morph islands --fix' sdf 'sdf --2d' 'tpms --type G --cell 2 --density 0.5' \
        'mlmcarve --voxel fine=0.2x0.25' 'emit-mask -m small-panel.ini --format goo' emit-stl \
        'calopt --angles 8 --iterations 1'; do
        echo "$command"
        [[ $($command rough.tif -o out 2>&1) == *'rough.tif: its textures are paths'* ]]
        [[ $($command plain.tif -o out 2>&1) != *textures* ]]
    done
    [[ $(morph or rough.tif plain.tif -o out 2>&1) == *'rough.tif: its textures are paths'* ]]
}
