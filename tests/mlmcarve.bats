#!/usr/bin/env bats

load support/common

@test "the bulk goes to the coarse voxel, and only ledges and fins to the fine one" {
    py - <<'END'
from carving import *
solid, tower, ledge, fin = ledged_tower(0.75)
carved = Carved(solid, 0.75, TWO)
assert carved.said == "" and (carved.layers("coarse"), carved.layers("fine")) == (4, 6)
cured = carved.cured(0.75 * np.arange(8) + 0.375)
assert not (cured & ~solid).any() and cured[level_depth(solid) > 0.11].all()
coarse = carved.masks[carved.tools == "coarse"].any(0)
assert not coarse[ledge.any(0)].any() and coarse[level_depth(tower)[0] > 0.16].all()
assert level_depth(tower)[0][carved.masks[carved.tools == "fine"].any(0)].max() < 0.55
assert carved.hanging() == 0 and carved.is_bottom_up()
END
}

@test "any voxel types, in step or not, fill random parts with no gap at any height" {
    py - <<'END'
from carving import *
from scipy.ndimage import gaussian_filter
generator = np.random.default_rng(4)
for trial in range(6):
    noise = gaussian_filter(generator.normal(size=(30, 140, 150)), (9, 22, 22))
    solid = np.pad(noise > np.quantile(noise, 0.3), ((0, 1), (0, 0), (0, 0)))
    heights = np.sort(generator.uniform(0.45, 3.5, trial % 3 + 1)).round(2)
    options = [f"--voxel t{i}={0.5 + 0.3 * i:.1f}x{height}" for i, height in enumerate(heights)]
    carved = Carved(solid, 0.3, " ".join([*options, "--voxel fine=0.3x0.3"]))
    z = np.arange(0.02, 9.29, 0.07)
    cured, wanted = carved.cured(z), solid[(z / 0.3).astype(int)]
    assert not (cured & ~wanted).any()
    assert cured[level_depth(solid)[(z / 0.3).astype(int)] > 0.16].all(), trial
    assert carved.is_bottom_up() and carved.layers(f"t{len(heights) - 1}") > 0
    assert ("hangs free" in carved.said) >= (carved.hanging() > 0)
END
}

@test "an ellipsoid goes as near the surface as its profile allows, and no nearer" {
    py - <<'END'
from carving import *
z, y, x = grid((3, 10, 10), 0.1)
cone = np.hypot(x - 5, y - 5) < 4.5 - 0.5 * z
radii = {}
for profile in "cylinder", "ellipsoid":
    carved = Carved(cone, 0.1, f"--voxel coarse=2x3:{profile} --voxel fine=0.3x0.1")
    assert carved.keys[0]["profile"] == profile
    radii[profile] = np.sqrt(carved.masks[0].sum() / np.pi) * PIXEL
assert abs(radii["cylinder"] - 3.025) < 0.05
# An ellipse with half-axes a and b touches a side of slope s when its centre is hypot(a, s b) inside.
assert abs(radii["ellipsoid"] - (3.75 - np.hypot(1, 0.75) + 1)) < 0.07

# The fine voxel fills what the ellipsoid leaves towards its ends.
fine = carved.masks[(carved.tools == "fine") & (abs(carved.bottoms - 0.2) < 1e-6)][0]
section = radii["ellipsoid"] - 1 + np.sqrt(1 - (1.25 / 1.5) ** 2)
assert abs(np.hypot(x - 5, y - 5)[fine].min() - (section - 0.15)) < 0.08
END
}

@test "a coarse region waits for the fine bridge that holds it" {
    py - <<'END'
from carving import *
centres = grid((4.5, 3, 9), 0.75)
solid = (block(centres, (0, 0, 0), (3, 3, 3)) | block(centres, (3, 1, 1.5), (6, 2, 2.25))
         | block(centres, (6, 0, 1.5), (9, 3, 4.5)))
carved = Carved(solid, 0.75, TWO)
assert list(carved.tools) == ["coarse", "coarse", "fine", "coarse", "coarse"]
assert carved.said == "" and carved.hanging() == 0
END
}

@test "what hangs free is reported, and removed on request" {
    py - <<'END'
from carving import *
centres = grid((6, 3, 9), 0.75)
arch = block(centres, (0, 0, 0), (3, 3, 6)) | block(centres, (0, 0, 4.5), (9, 3, 6))
stalactite = block(centres, (6, 0, 1.5), (9, 3, 4.5))
z = 0.75 * np.arange(8) + 0.375
kept = Carved(arch | stalactite, 0.75, TWO)
assert "hangs free" in kept.said and " 7.5" in kept.said and kept.cured(z)[stalactite].mean() > 0.95
removed = Carved(arch | stalactite, 0.75, f"{TWO} --remove-hanging")
assert "hung free" in removed.said and removed.hanging() == 0
assert not removed.cured(z)[stalactite].any() and removed.cured(z)[level_depth(arch) > 0.16].all()
END
}

@test "fine regions reach as far into the bulk as asked" {
    py - <<'END'
from carving import *
solid, tower, ledge, fin = ledged_tower(0.75)
for depth in 0, 0.25, 1:
    carved = Carved(tower | ledge, 0.75, f"{TWO} --attach {depth}")
    (fine,) = carved.masks[carved.tools == "fine"]
    assert abs(5 - np.flatnonzero(fine[60]).min() * PIXEL - depth) < 1e-6
END
}

@test "no fine detail is printed in a box or a stack that says so" {
    py - <<'END'
from carving import *
solid, tower, ledge, fin = ledged_tower(0.75)
write_stack("plain.tif", np.ones((4, 120, 70), bool), PIXEL, dz=0.75, x0=4.5, z0=-0.5, unit="micron")
for option in "--no-detail 9,9,3,4.5,-1,-0.5", "--no-detail-in plain.tif":
    carved = Carved(solid, 0.75, f"{TWO} {option}")
    cured = carved.cured(0.75 * np.arange(8) + 0.375)
    assert carved.said == "" and not cured[ledge].any() and cured[fin].mean() > 0.9
END
}

@test "walls down to half a voxel are kept and named, and thinner ones are reported as out of reach" {
    py - <<'END'
from carving import *
centres = grid((1.5, 6, 9), 0.75)
body, thin, hair = (block(centres, (x0, y0, 0), (x1, y1, 1.5))
                    for x0, y0, x1, y1 in [(0, 0, 3, 6), (3, 1, 9, 1.3), (3, 4, 9, 4.1)])
carved = Carved(body | thin | hair, 0.75, f"{TWO} --unreached missed.tif")
cured, missed = carved.cured(np.array([0.375, 1.125])), read_stack("missed.tif").array
assert cured[thin].mean() > 0.97 and cured[hair].mean() < 0.1
assert not (missed & ~hair).any() and missed[hair].mean() > 0.85
assert f"{missed.sum() * PIXEL**2 * 0.75:.4g} micron^3 is out of every voxel's reach" in carved.said
assert "narrower than the finest voxel" in carved.said and carved.hanging() == 0
assert Carved(body | hair, 0.75, f"{TWO} --thinnest 0.1").cured(np.array([0.375, 1.125]))[hair].all()
END
}

@test "adaptive layers keep the surface within the stated error, with fewer layers for a looser one" {
    py - <<'END'
from carving import *
z, y, x = grid((5, 3, 30), 0.05)
ramp = np.broadcast_to((z < 2 + x / 10) & (z > (x - 20) / 10), (100, 60, 600))
inner = np.s_[:, 10:-10, 10:-10]

def errors(carved):
    cured = carved.cured(z.ravel())
    return ((distance_transform_edt(~b) * PIXEL)[inner][a[inner]].max() for a, b in ((ramp, cured), (cured, ramp)))

assert max(errors(Carved(ramp, 0.05, TWO))) > 0.34
counts = []
for error in 0.1, 0.2, 0.4:
    carved = Carved(ramp, 0.05, f"{TWO} --adaptive {error}")
    missing, excess = errors(carved)
    print(error, missing, excess, carved.layers("coarse"), carved.layers("fine"))
    assert missing <= error + 1e-6 and excess == 0 and carved.is_bottom_up()
    counts.append(len(carved.masks))
assert counts[0] > counts[1] > counts[2]

z, y, x = grid((5, 10, 10), 0.05)
ramp, inner = (x - 5) ** 2 + (y - 5) ** 2 + (z + 2) ** 2 < 6.5**2, np.s_[10:, 20:-20, 20:-20]
ramp &= np.hypot(x - 5, y - 5) < 4.5
missing, excess = errors(Carved(ramp, 0.05, f"{TWO} --adaptive 0.25"))
assert missing <= 0.25 and excess == 0, missing
END
}

@test "subtractive mode overprints, and then removes all but the part" {
    py - <<'END'
from carving import *
solid, tower, ledge, fin = ledged_tower(0.75)
for coarse in "1.5x1.5", "2x2.6":
    carved = Carved(solid, 0.75, f"--voxel coarse={coarse} --voxel fine=0.5x0.75 --subtractive")
    assert [keys["action"] for keys in carved.keys] == ["add" if t == "coarse" else "remove" for t in carved.tools]
    z = np.arange(0.05, 8.9, 0.1)
    wanted = np.pad(solid, ((0, 4), (carved.margin,) * 2, (carved.margin,) * 2))[(z / 0.75).astype(int)]
    cured = carved.cured(z)
    assert cured[wanted].all()
    assert level_depth(~wanted)[cured].max() < 0.21 and cured.sum() < 1.05 * wanted.sum()
END
}

@test "subtractive mode reports a groove that is too narrow to be cut back, and no wider one" {
    py - <<'END'
from carving import *
centres = grid((1.5, 6, 9), 0.75)
body = block(centres, (0, 0, 0), (9, 6, 1.5))
narrow, wide = (block(centres, (1, y0, 0.75), (8, y1, 1.5)) for y0, y1 in [(1, 1.3), (3, 4)])
options = f"{TWO} --subtractive --unreached missed.tif"
assert "reach" not in Carved(body & ~wide, 0.75, options).said
carved = Carved(body & ~narrow & ~wide, 0.75, options)
narrow = np.pad(narrow, ((0, 0), (carved.margin,) * 2, (carved.margin,) * 2))
assert carved.cured(np.array([0.375, 1.125]))[narrow].all()
assert np.array_equal(read_stack("missed.tif").array, narrow)
assert "1.575 micron^3 of overprint is out of every voxel's reach" in carved.said
END
}

@test "a machine's voxels serve a stack in mm as they do one in microns" {
    stl2ldni "$SAMPLES/chiral.stl" --unit um --scale 1,1,3 -m nanoscribe-gt-63x |
        mlmcarve -m nanoscribe-gt-63x -o um.tif
    stl2ldni "$SAMPLES/chiral.stl" --scale 0.001,0.001,0.003 -m nanoscribe-gt-63x |
        mlmcarve --voxel fine=500nmx0.75um --voxel coarse=0.7x1.5um -o mm.tif
    py -c "from stacks import *
um, mm = read_stack('um.tif'), read_stack('mm.tif')
assert np.array_equal(um.array, mm.array) and np.allclose(um.z, 1000 * mm.z)
assert [um.keys[0][key] for key in ('tool', 'width', 'height', 'dz')] == ['coarse', '0.7', '1.5', '1.5']"
}

@test "--voxel replaces all of a machine's tools, and a known name keeps its profile" {
    stl2ldni "$SAMPLES/chiral.stl" --unit um --scale 1,1,3 -m nanoscribe-gt-63x |
        mlmcarve -m nanoscribe-gt-63x --set 'tool fine.profile=ellipsoid' \
            --voxel fine=0.6x0.75 -o out.tif
    py -c "from stacks import *
found = {(keys['tool'], keys['width'], keys['profile']) for keys in read_stack('out.tif').keys}
assert found == {('fine', '0.6', 'ellipsoid')}, found"
}

@test "the pages and the warnings are the same on any number of threads" {
    stl2ldni "$SAMPLES/impeller.stl" --unit um -m nanoscribe-gt-63x -o in.tif
    for threads in 1 4; do
        mlmcarve in.tif --voxel a=2x2.6 --voxel b=0.7x0.75 --threads $threads >$threads.tif 2>$threads.txt
    done
    cmp 1.tif 4.tif
    diff 1.txt 4.txt
}

@test "what cannot be carved is refused in one line" {
    stl2ldni "$SAMPLES/chiral.stl" --pixel 0.05 --layer 0.25 -o mm.tif
    stl2ldni "$SAMPLES/chiral.stl" --unit um --pixel 0.05 --layer 0.25 -o um.tif
    mlmcarve um.tif --voxel a=0.5x0.25 -o carved.tif
    head -c -200 um.tif >cut.tif
    refuses 2 "give --machine or --voxel" mlmcarve um.tif -o out.tif
    refuses 2 "NAME=WIDTHxHEIGHT" mlmcarve um.tif --voxel 0.5x1 -o out.tif
    refuses 2 "tool name" mlmcarve um.tif --voxel 'a b=0.5x1' -o out.tif
    refuses 2 "two tools called a" mlmcarve um.tif --voxel a=1x1 --voxel a=2x2 -o out.tif
    refuses 2 "two voxels" mlmcarve um.tif --voxel a=1x1 --subtractive -o out.tif
    refuses 2 "two voxels" mlmcarve um.tif --voxel a=1x1 --no-detail 0,0,0,1,1,1 -o out.tif
    refuses 2 "two voxels" mlmcarve um.tif --voxel a=1x1 --no-detail-in um.tif -o out.tif
    refuses 2 "subtractive cannot keep to the error of --adaptive" \
        mlmcarve um.tif -m nanoscribe-gt-63x --subtractive --adaptive 0.25 -o out.tif
    refuses 2 "um.tif: is an input too" mlmcarve um.tif --voxel a=1x1 --unreached um.tif -o out.tif
    refuses 2 "two outputs" mlmcarve um.tif --voxel a=1x1 --unreached ./out.tif -o out.tif
    refuses 2 "two outputs" mlmcarve um.tif --voxel a=1x1 --unreached -
    refuses 2 "only one stack" mlmcarve -m nanoscribe-gt-63x --no-detail-in - -o out.tif <um.tif
    refuses 1 "mm.tif: its pixels .*--unit" mlmcarve mm.tif -m nanoscribe-gt-63x -o out.tif
    refuses 1 "prusa-sl1s: is a mask printer" mlmcarve um.tif -m prusa-sl1s -o out.tif
    refuses 1 "um.tif: no voxel fits" mlmcarve um.tif --voxel a=9x9 -o out.tif
    refuses 1 "um.tif: .*surface error" mlmcarve um.tif --voxel a=0.5x0.5 --adaptive 0.1 -o out.tif
    refuses 1 "carved.tif: is carved" mlmcarve carved.tif --voxel a=1x1 -o out.tif
    refuses 1 "cut.tif: .*cut" mlmcarve cut.tif --voxel a=0.5x0.25 --unreached missed.tif -o out.tif
}

@test "the paper's meshes carve into the expected layers" {
    need_corpus
    for case in filter:20:1:40 tower:9:5:18 stairs.A:7:7:15; do
        IFS=: read -r name coarse fine alone <<<"$case"
        for pixel in 0.05 0.1; do
            stl2ldni "$LITHOPIPE_CORPUS/mlm/$name.stl" --unit um --scale 1000 --pixel "$pixel" --layer 0.75 -o in.tif
            for profile in cylinder ellipsoid; do
                mlmcarve in.tif -m nanoscribe-gt-63x --profile "$profile" -o out.tif
                [ "$(tiffinfo out.tif 2>&1 | grep -c '^tool=coarse')" = "$coarse" ]
                [ "$(tiffinfo out.tif 2>&1 | grep -c '^tool=fine')" = "$fine" ]
            done
            [ "$(mlmcarve in.tif --voxel fine=0.5x0.75 | info .pages -)" = "$alone" ]
        done
    done
}
