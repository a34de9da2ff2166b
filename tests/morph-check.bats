#!/usr/bin/env bats
# morph's checks, against scipy.ndimage on random stacks and against parts of known shape.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

check() {
    py -c "import numpy as np
from stacks import *
from findings import *
$(cat)"
}

# A 12 x 8 x 6 block with a cavity and a blind hole from the plate, and a cube that floats beside it.
make_part() {
    check <<'EOF'
part = np.zeros((12, 20, 40), bool)
part[:, 2:18, 2:26] = True
part[4:8, 6:12, 4:10] = False
part[:6, 6:10, 16:20] = False
part[5:9, 8:12, 32:36] = True
write_stack("part.tif", part, dx=0.5, dz=0.5)
EOF
}

@test "findings and marks equal scipy's on random stacks" {
    check <<'EOF'
totals = dict.fromkeys(["islands", "loose", "cavities", "cups"], 0)
for seed in range(24):
    solid = random_solid(seed)
    write_stack("a.tif", solid, dx=0.5, dy=0.3, dz=0.2, x0=-3, z0=7)
    stack = read_stack("a.tif")
    for name in totals:
        expected = globals()[name](solid)
        report, marks = find(name, "a.tif")
        assert (marks == expected).all(), (seed, name)
        compare(report["findings"], expected, stack, (0.5, 0.3, 0.2))
        totals[name] += len(report["findings"])
    report, marks = find("check", "a.tif")
    assert (marks == islands(solid) | loose(solid) | cups(solid)).all(), seed
    for kind, mask in [("cavity", cavities(solid)), ("cup", cups(solid) & ~cavities(solid))]:
        compare([f for f in report["findings"] if f["kind"] == kind], mask, stack, (0.5, 0.3, 0.2))
assert min(totals.values()) > 50, totals
EOF
}

@test "--fix equals the naive mending, and leaves nothing to find" {
    check <<'EOF'
cascades = np.zeros(2, int)
for seed in range(100, 124):
    solid = random_solid(seed)
    write_stack("a.tif", solid)
    assert (fix("islands", "a.tif") == solid & ~islands(solid, cascades=True)).all(), seed
    assert (fix("loose", "a.tif") == solid & ~loose(solid)).all(), seed
    assert (fix("cavities", "a.tif") == solid | cavities(solid)).all(), seed
    assert (fix("cups", "a.tif") == without_cups(solid)).all(), seed
    mended = fix("check", "a.tif")
    assert not (islands(mended) | loose(mended) | cups(mended)).any(), seed
    assert not (solid & ~islands(solid, cascades=True) & ~mended).any(), seed
    cascades[0] += (islands(solid, cascades=True) != islands(solid)).any()
    cascades[1] += (without_cups(solid) != solid | cups(solid)).any()
assert cascades.all(), cascades
EOF
}

@test "--min-voxels leaves small findings out of the report, the marks and the mending" {
    check <<'EOF'
for seed in range(0, 24, 3):
    solid = random_solid(seed)
    write_stack("a.tif", solid)
    for naive in islands, loose, cavities, cups:
        every = naive(solid)
        large = at_least(every, 3)
        report, marks = find(naive.__name__, "a.tif", "--min-voxels", 3)
        assert (marks == large).all()
        assert list(report["ignored"].values()) == [ndimage.label(every & ~large)[1]]
        changed = fix(naive.__name__, "a.tif", "--min-voxels", 3) != solid
        assert (changed & every == large).all(), (seed, naive)
EOF
}

@test "the plate is the bottom of the bounds, whatever pages lie under it" {
    check <<'EOF'
for seed in range(6):
    solid = random_solid(seed)
    pages, height, width = solid.shape
    padded = np.pad(solid, ((2, 2), (0, 0), (0, 0)))
    write_stack("a.tif", padded, z0=-2, bounds=(0, 0, 0, width, height, pages))
    for naive in islands, loose, cavities, cups:
        assert (find(naive.__name__, "a.tif")[1][2:-2] == naive(solid)).all(), (seed, naive)
    assert (fix("cups", "a.tif") == np.pad(without_cups(solid), ((2, 2), (0, 0), (0, 0)))).all()
write_stack("high.tif", np.ones((3, 4, 4), bool), bounds=(0, 0, -1, 4, 4, 3))
EOF
    run --separate-stderr morph loose high.tif
    [[ $output == *"1 loose piece;"* && $stderr == *"plate is empty"* ]]
}

@test "a diagonal contact neither holds nor drains" {
    check <<'EOF'
steps = np.zeros((2, 3, 3), bool)
steps[0, 0, 0] = steps[1, 0, 0] = steps[1, 1, 1] = True
write_stack("steps.tif", steps)
assert find("check", "steps.tif")[0]["counts"] == dict(island=1, loose=1, cavity=0, cup=0)
block = np.ones((3, 3, 3), bool)
block[1, 1, 1] = block[1, 0, 0] = block[2, 1, 2] = False
write_stack("block.tif", block)
assert find("check", "block.tif")[0]["counts"] == dict(island=0, loose=0, cavity=1, cup=0)
EOF
}

@test "a cup reaches up to its vent, and a vent at the plate ends it" {
    check <<'EOF'
tube = np.ones((10, 7, 7), bool)
tube[:, 2:5, 2:5] = False
for vent, pages in [(6, [[1, 6]]), (0, [])]:
    vented = tube.copy()
    vented[vent, 3, :3] = False
    write_stack("a.tif", vented)
    assert [cup["pages"] for cup in find("cups", "a.tif")[0]["findings"]] == pages
EOF
}

@test "mending a grey stack leaves no halo or seam, and keeps the other edges" {
    check <<'EOF'
z, y, x = np.indices((30, 40, 80))
def ball(centre, radius):
    distance = np.sqrt((x - centre) ** 2 + (y - 20.3) ** 2 + (z - 14.6) ** 2)
    return np.uint8(255 * np.clip((radius - distance) / 3 + 0.5, 0, 1))
post = np.uint8(255 * np.clip((16 - np.hypot(x - 20, y - 20)) / 2 + 0.5, 0, 1))
write_stack("a.tif", post - ball(20, 7) + ball(60, 8), note="kept")
assert (fix("loose", "a.tif") == post - ball(20, 7)).all()
assert (fix("islands", "a.tif") == post - ball(20, 7)).all()
assert (fix("cavities", "a.tif") == post + ball(60, 8)).all()
assert (fix("check", "a.tif") == post).all()
assert read_stack("fixed.tif").keys[-1]["note"] == "kept"
touching = np.zeros((2, 1, 8), np.uint8)
touching[:, 0, :3] = 255, 255, 90
touching[1, 0, 3:] = 40, 255, 255, 60, 0
write_stack("b.tif", touching)
assert (fix("loose", "b.tif") == touching[0]).all()
EOF
}

@test "walls and slots of the size pass at any angle, with their corners; narrower ones do not" {
    check <<'EOF'
random = np.random.default_rng(1)
for pitch in (1, 1), (0.6, 1):
    for size in 3, 4, 6.5, 9, 25:
        for width in size, size + 0.4, size - 1.5:
            walls = turned_box((24, 170, 110), pitch, (width, 70), random)
            for name, solid in ("thin", walls), ("gaps", ~walls):
                write_stack("a.tif", solid, dy=pitch[0], dx=pitch[1])
                marks = find(name, size, "a.tif")[1]
                if width >= size:
                    assert not marks.any(), (name, pitch, size, width, marks.sum((1, 2)))
                else:
                    share = marks.sum((1, 2)) / walls.sum((1, 2))
                    assert share.min() > 0.5 and not (marks & ~walls).any(), (size, pitch, share)
EOF
}

@test "on blobs, thin and gaps lie between two openings by scipy's distances" {
    check <<'EOF'
from scipy.ndimage import distance_transform_edt, gaussian_filter


def beyond_wide(phase, size, pitch):
    """How far each voxel is from the balls of this diameter that fit, on a grid thrice as fine."""
    fine = np.kron(phase, np.ones((3,) * phase.ndim, bool))
    fits = distance_transform_edt(fine, pitch / 3) - pitch.min() / 6 >= size / 2
    return distance_transform_edt(~fits, pitch / 3)[(slice(1, None, 3),) * phase.ndim] - size / 2


random = np.random.default_rng(3)
for pitch, shape, grain, size, under, blind, options in (
    (np.array([0.6, 1]), (70, 60), 4, 8.3, 1.5, 0.21 * 8.3 + 2.1, []),
    (np.array([1, 0.8, 0.9]), (14, 15, 16), 1.7, 4.5, 2, 0.37 * 4.5 + 1.6, ["--3d"]),
):
    # The border keeps the void beyond the page, which is wide, away from the gaps.
    blobs = np.pad(gaussian_filter(random.normal(size=shape), grain) > 0, 6)
    allowed = blobs & (beyond_wide(blobs, size, pitch) > 0)
    needed = blobs & (beyond_wide(blobs, size - under, pitch) > blind)
    for name, solid in ("thin", blobs), ("gaps", ~blobs):
        pages = solid.reshape(-1, *solid.shape[-2:])
        write_stack("a.tif", pages, dz=pitch[0], dy=pitch[-2], dx=pitch[-1], x0=-7, z0=-3.3)
        marks = find(name, size, *options, "a.tif")[1].reshape(solid.shape)
        assert needed.any() and marks[needed].all() and allowed[marks].all(), (name, options)
EOF
}

@test "along an axis, one pixel under the size is found, odd or even" {
    check <<'EOF'
walls = np.zeros((1, 60, 300), bool)
for width in range(1, 12):
    walls[0, :, 25 * width : 26 * width] = True
for name, solid in ("thin", walls), ("gaps", ~walls):
    write_stack("a.tif", solid, dx=0.05)
    for size in range(2, 12):
        found = find(name, f"{50 * size}um", "a.tif")[0]["findings"]
        widths = sorted(round(finding["size"][0] / 0.05) for finding in found)
        assert widths == list(range(1, size)), (name, size, widths)
EOF
}

@test "a short pin is found, though a corner reaches as far" {
    check <<'EOF'
block = np.zeros((1, 120, 120), bool)
block[0, 10:110, 10:100] = block[0, 60:62, 100:106] = True
write_stack("a.tif", block)
(pin,) = find("thin", 40, "a.tif")[0]["findings"]
assert pin["box"][0] >= 100 and pin["box"][3] == 106, pin
EOF
}

@test "--3d finds thin plates and slits in any direction, and passes a box's corners" {
    check <<'EOF'
random = np.random.default_rng(2)
for trial, size in enumerate([4, 5, 5, 6]):
    for width in size, size - 2:
        plate = turned_box((56, 56, 56), 1, (width, 30, 30), random, is_aligned=trial < 2)
        for name, solid in ("thin", plate), ("gaps", ~plate):
            write_stack("a.tif", solid)
            share = find(name, size, "--3d", "a.tif")[1].sum() / plate.sum()
            assert share == 0 if width == size else share > 0.9, (name, size, width, share)
write_stack("flat.tif", np.ones((3, 30, 30), bool))
assert not find("thin", 4, "flat.tif")[1].any() and find("thin", 4, "--3d", "flat.tif")[1].all()
EOF
}

@test "the table, from a file or a pipe" {
    make_part
    morph check part.tif >table.txt
    diff - <(tr -s ' ' <table.txt) <<'EOF'
kind x y z width depth height volume voxels pages
island 17.25 4.75 2.75 2 2 0.5 2 16 6
loose 17.25 4.75 2.75 2 2 2 8 64 6-9
cavity 3.75 5.25 2.25 3 3 2 18 144 5-8
cup 9.25 5.75 0.25 2 2 3 12 96 1-6
1 island, 1 loose piece, 1 sealed cavity, 1 suction cup; lengths in mm
EOF
    stackcat part.tif | morph check --fix --report piped.txt 2>summary.txt | morph check >after.txt
    cmp table.txt piped.txt
    grep -q "removed 64 voxels (1.4% of the solid) and filled 240" summary.txt
    [[ $(<after.txt) == "0 islands, 0 loose pieces, 0 sealed cavities, 0 suction cups" ]]
    [[ $(morph check --size 2.5 --json part.tif | jq '.counts.gap') == 1 ]]
}

@test "--strict fails after the report, and only on what is not mended" {
    make_part
    run --separate-stderr -1 morph cavities --strict part.tif -o report.txt
    [[ $stderr == "morph: part.tif: found 1 sealed cavity" ]]
    grep -q "^cavity" report.txt
    morph check --fix --strict part.tif | morph check --strict
    run -1 morph check --size 5 --fix --strict part.tif -o fixed.tif --report thin.txt
    [[ ! -e fixed.tif ]]
    grep -q "^thin" thin.txt
}

@test "what cannot be checked is refused" {
    make_part
    check <<'EOF'
write_stack("slab.tif", np.ones((2, 4, 4), bool), slab="2/3", own=(0, 2))
write_stack("field.tif", np.ones((2, 4, 4)))
EOF
    head -c -200 part.tif >cut.tif
    refuses 2 "fix" morph thin 1 part.tif --fix -o out.tif
    refuses 2 "report" morph check part.tif --report out.txt
    refuses 2 "cannot share" morph check part.tif --marks out -o out
    refuses 2 "part.tif: is an input too" morph check part.tif -o part.tif
    refuses 1 "part.tif: .*under two pixels" morph gaps 0.9 part.tif
    refuses 1 "slab.tif: .*stackcat" morph cups slab.tif
    refuses 1 "field.tif" morph check field.tif
    refuses 1 "cut.tif" morph check cut.tif --marks marks.tif -o report.txt
}

@test "the bracket's cavity has the volume of the mesh's inward shell" {
    need_corpus
    stl2ldni "$LITHOPIPE_CORPUS/meshes/cad-bracket-cavity.stl" --pixel 0.05 --layer 0.05 -o a.tif
    check <<'EOF'
import os
from scipy.sparse import coo_matrix, csgraph
path = os.environ["LITHOPIPE_CORPUS"] + "/meshes/cad-bracket-cavity.stl"
mesh = np.array([line.split()[1:] for line in open(path) if "vertex" in line], float)
mesh = mesh.reshape(-1, 3, 3)
points, corners = np.unique(mesh.reshape(-1, 3), axis=0, return_inverse=True)
corners = corners.reshape(-1, 3)
edges = (corners.ravel(), np.roll(corners, 1, 1).ravel())
graph = coo_matrix((np.ones(corners.size), edges), (len(points),) * 2)
shells = csgraph.connected_components(graph, directed=False)[1][corners[:, 0]]
volumes = np.bincount(shells, np.linalg.det(mesh) / 6)
inward = mesh[shells == volumes.argmin()].reshape(-1, 3)
(cavity,) = json.loads(morph("cavities", "--json", "a.tif"))["findings"]
print(cavity, volumes)
assert np.isclose(cavity["volume"], -volumes.min(), rtol=0.005)
assert np.allclose(cavity["box"], [*inward.min(0), *inward.max(0)], atol=0.05)
EOF
}

@test "a stack with no solid does not pass without a warning" {
    check <<<'write_stack("faint.tif", np.ones((3, 4, 5), np.uint8))'
    run -0 --separate-stderr morph check faint.tif
    [[ $stderr == *"faint.tif: it has no solid"* ]]
    make_part
    run -0 --separate-stderr morph check part.tif
    [ -z "$stderr" ]
}

@test "the marks and the report replace neither the stack nor the output, however those are named" {
    make_part
    refuses 2 "is an input too" morph check part.tif --marks ./part.tif
    refuses 2 "is an input too" morph check part.tif --fix --report "$PWD/part.tif" -o out.tif
    refuses 2 "is an input too" bash -c 'morph check --marks part.tif <part.tif'
    refuses 2 "cannot share" morph check part.tif --marks ./out.txt -o out.txt
    refuses 2 "cannot share" morph check part.tif --fix --report out.tif -o "$PWD/out.tif"
}

@test "no report appears if the mended stack's last page cannot be written" {
    py -c "from stacks import *; write_stack('plate.tif', np.ones((1, 4, 4), bool))"
    local run=(morph check plate.tif --fix --report report.txt -o out.tif)
    "${run[@]}"
    size=$(wc -c <out.tif)
    rm report.txt out.tif
    refuses 1 'too large' prlimit --fsize=$((size - 1)) "${run[@]}"
}
