#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load support/common

SMALL=$ROOT/tests/support/small-panel.ini

write_box() {
    py -c "from meshes import *; write_ascii_stl('box.stl', box($1, $2))"
}

chiral_stack() {
    stl2ldni "$SAMPLES/chiral.stl" --machine "$SMALL" -o chiral.tif
}

@test "SL1S layers of a chiral part equal PrusaSlicer's" {
    need_command prusa-slicer
    prusa-slicer --export-sla --load "$ROOT/tests/support/prusa.ini" --dont-arrange \
        --datadir prusa -o theirs.sl1s "$SAMPLES/chiral.stl"
    for rays in 1 4; do
        stl2ldni "$SAMPLES/chiral.stl" --machine prusa-sl1s --aa "$rays" |
            emit-mask --machine prusa-sl1s --keep-position -o ours.sl1s
        py - <<'END'
from jobs import *
(ours, our_layers), (theirs, their_layers) = read_sl1("ours.sl1s"), read_sl1("theirs.sl1s")
assert np.array_equal(our_layers, their_layers) and len(our_layers) == 20
assert set(theirs) <= set(ours)
for key in "action printerModel layerHeight expTime expTimeFirst numFade".split():
    assert ours[key] == theirs[key], key
assert abs(float(ours["usedMaterial"]) / float(theirs["usedMaterial"]) - 1) < 1e-3
END
    done
}

@test "each orientation and mirror puts a box where PrusaSlicer does" {
    write_box "(10, 10, 0)" "(40, 15, 0.05)"
    stl2ldni box.stl --machine prusa-sl1s -o box.tif
    while read -r orientation x y expected; do
        emit-mask box.tif --machine prusa-sl1s --keep-position --set "panel.orientation=$orientation" \
            --set "panel.mirror_x=$x" --set "panel.mirror_y=$y" -o box.sl1s
        py -c "from jobs import *; assert lit_box(read_sl1('box.sl1s')[1][0]) == ($expected)"
    done <<'END'
landscape 0 0 200, 799, 1320, 1419
landscape 1 0 1760, 2359, 1320, 1419
landscape 0 1 200, 799, 200, 299
portrait 0 0 1320, 1419, 1760, 2359
portrait 1 0 200, 299, 1760, 2359
portrait 0 1 1320, 1419, 200, 799
END
}

@test "random pages that fill the panel come back whole from every format" {
    py - <<'END'
import subprocess
from glob import glob
from jobs import *
from stacks import write_stack
from os import environ

generator = np.random.default_rng(3)
values = generator.choice([0, 0, 255, 255, 1, 77, 128, 254], 4000).astype(np.uint8)
pages = np.stack([np.resize(np.repeat(values, generator.integers(1, longest, 4000)), (100, 200))
                  for longest in (2, 5, 40, 700, 9000)] + [np.full((100, 200), 255, np.uint8)])
for stack in pages, pages > 127:
    write_stack("in.tif", stack, dx=0.1, dy=0.2, dz=0.25)
    for orientation in "landscape", "portrait":
        for job in "out.sl1", "out.goo", "out/":
            subprocess.run(["emit-mask", "in.tif", "-m", environ["ROOT"] + "/tests/support/small-panel.ini",
                            "--set", "job.model=SL1", "--set", f"panel.orientation={orientation}",
                            "-o", job], check=True)
        expected = stack * np.uint8(255) if stack.dtype == bool else stack
        expected = np.rot90(expected, orientation == "portrait", (1, 2))
        assert np.array_equal(read_sl1("out.sl1")[1], expected)
        assert np.array_equal([layer["image"] for layer in read_goo("out.goo")[1]], expected)
        assert np.array_equal([read_png(open(n, "rb").read()) for n in sorted(glob("out/*.png"))], expected)
END
}

@test "a GOO for non-square pixels holds the stack, centred and mirrored, and its settings" {
    stl2ldni "$SAMPLES/chiral.stl" --machine elegoo-saturn3 --layer 0.2 --aa 4 -o in.tif
    emit-mask in.tif --machine elegoo-saturn3 --exposure 3 --bottom-exposure 33 --bottom-layers 1 \
        --transition-layers 2 --lift-distance 6 --lift-speed 60 --retract-speed 180 \
        --set motion.bottom_lift_distance=9 -o out.goo
    py - <<'END'
from jobs import *
from stacks import read_stack
header, layers = read_goo("out.goo")
stack = read_stack("in.tif")
assert header["pixels"] == (11520, 5120) and header["mirrors"] == (1, 0)
assert np.allclose(header["size"], (218.88, 122.88, 250))
left = round(11520 / 2 - (14 - stack.x[0]) / 0.019 - 0.5)
top = round(5120 / 2 - (stack.y[0] - 15) / 0.024 - 0.5)
for page, layer in zip(stack.array, layers, strict=True):
    seen = layer["image"][:, ::-1]
    assert np.array_equal(seen[top:top + page.shape[0], left:left + page.shape[1]], page)
    assert np.count_nonzero(seen) == np.count_nonzero(page)
assert np.allclose([layer["z"] for layer in layers], [0.2, 0.4, 0.6, 0.8, 1])
assert [layer["exposure"] for layer in layers] == [33, 23, 13, 3, 3]
assert layers[0]["moves"] == (9, 60, 0, 0, 9, 180, 0, 0) and layers[1]["moves"][0] == 6
assert header["moves"] == (9, 60, 6, 60, 9, 180, 6, 180)
assert (header["exposure"], header["bottom_exposure"]) == (3, 33)
assert (header["bottom_layers"], header["transition_layers"]) == (1, 2)
assert header["seconds"] in (75 + 12 + 4 * 8 + 2, 75 + 12 + 4 * 8 + 3)
assert abs(header["volume"] - stack.array.sum() / 255 * 0.019 * 0.024 * 0.2) < 1e-4
assert len(set(header["small_preview"])) > 3 and len(set(header["large_preview"])) > 3
END
}

@test "an SL1S has its thumbnails, volume and time, and unzip accepts it" {
    stl2ldni "$SAMPLES/chiral.stl" --machine prusa-sl1s | emit-mask --machine prusa-sl1s >out.zip
    unzip -tq out.zip
    py - <<'END'
from jobs import *
config, layers = read_sl1("out.zip")
assert lit_box(layers[0]) == (710, 909, 1200, 1359)
assert float(config["usedMaterial"]) == 0.03125
assert abs(float(config["printTime"]) - (np.linspace(25, 2, 11).sum() + 9 * 2 + 20 * 2.5)) < 1e-3
archive = zipfile.ZipFile("out.zip")
assert read_ini(archive.read("prusaslicer.ini").decode())["display_orientation"] == "portrait"
for size in (400, 400), (800, 480):
    image = Image.open(archive.open("thumbnail/thumbnail%dx%d.png" % size))
    assert image.size == size and np.ptp(np.array(image)) > 100
END
}

@test "a stack in microns, and any number of threads, give the same job" {
    chiral_stack
    emit-mask chiral.tif -m "$SMALL" --threads 1 -o one.goo
    emit-mask chiral.tif -m "$SMALL" --threads 4 -o four.goo
    cmp one.goo four.goo
    stl2ldni "$SAMPLES/chiral.stl" --unit um --scale 1000 -m "$SMALL" | emit-mask -m "$SMALL" -o um.goo
    cmp -i 195310 one.goo um.goo
}

@test "elephant-foot compensation shrinks the body, fades out, and keeps a thin fin joined" {
    py -c "from meshes import *
write_stl('p.stl', join(box((10, 10, 0), (15, 15, 0.25)), box((15, 12, 0), (20, 12.3, 0.25))))"
    for rays in 1 4; do
        stl2ldni p.stl -m prusa-sl1s --aa "$rays" -o p.tif
        emit-mask p.tif -m prusa-sl1s -o plain.sl1s
        emit-mask p.tif -m prusa-sl1s --elephant-foot 0.2 --bottom-layers 4 -o foot.sl1s
        py - <<'END'
from jobs import *
from scipy.ndimage import label
plain, foot = read_sl1("plain.sl1s")[1], read_sl1("foot.sl1s")[1]
left, right, tip, back = lit_box(plain[0])
assert (right - left, back - tip) == (99, 199)
for layer, inset in zip(foot, [4, 3, 2, 1, 0], strict=True):
    assert lit_box(layer) == (left + inset, right - inset, tip, back - inset)
    assert np.array_equal(layer[:tip + 95], plain[0][:tip + 95])
    assert label(layer)[1] == 1
END
    done
    run -0 emit-mask p.tif -m prusa-sl1s --elephant-foot 0.04 -o foot.sl1s
    [[ $output == *"0.04 mm is less than a pixel"* ]]
    cmp foot.sl1s plain.sl1s
    run -0 emit-mask p.tif -m prusa-sl1s --elephant-foot 0.05 -o foot.sl1s
    [ -z "$output" ]
    run -1 cmp foot.sl1s plain.sl1s
}

@test "a part that is too large, too tall or off the panel is refused, never cropped" {
    write_box "(0, 0, 0)" "(25, 5, 1)"
    stl2ldni box.stl -m "$SMALL" -o wide.tif
    stl2ldni box.stl -m "$SMALL" --up x -o tall.tif
    stl2ldni box.stl -m "$SMALL" --scale 0.5 --move -0.1,0,0 -o left.tif
    stl2ldni box.stl -m "$SMALL" --scale 0.8 --move 0,16,0 -o corner.tif
    py -c "from stacks import *
write_stack('liar.tif', np.ones((1, 9, 201), bool), 0.1, 0.2, 0.25, bounds=(0, 0, 0, 5, 1, 0.25))
write_stack('high.tif', np.ones((41, 2, 2), bool), 0.1, 0.2, 0.25, bounds=(0, 0, 0, 1, 1, 1))"
    refuses 1 "wide.tif: .*too large.*scale it by 0.79" emit-mask wide.tif -m "$SMALL" -o out.goo
    refuses 1 "tall.tif: .*too tall" emit-mask tall.tif -m "$SMALL" -o out.goo
    refuses 1 "high.tif: .*too tall" emit-mask high.tif -m "$SMALL" -o out.goo
    refuses 1 "left.tif: .*off the" emit-mask left.tif -m "$SMALL" --keep-position -o out.goo
    refuses 1 "liar.tif: .*off the" emit-mask liar.tif -m "$SMALL" -o out/
    emit-mask left.tif -m "$SMALL" -o out.goo
    emit-mask corner.tif -m "$SMALL" --keep-position -o out.goo
}

@test "another pitch, missing layers, a field and an empty stack are refused" {
    chiral_stack
    stackcat chiral.tif --pages 1,3 -o gap.tif 2>/dev/null
    py -c "from stacks import *
write_stack('field.tif', np.ones((1, 2, 2)), 0.1, 0.2); write_stack('dark.tif', np.zeros((1, 2, 2), bool), 0.1, 0.2)"
    refuses 1 "chiral.tif: .*stl2ldni --machine prusa-sl1s" emit-mask chiral.tif -m prusa-sl1s -o out.sl1s
    refuses 1 "gap.tif: page 2 .*missing" emit-mask gap.tif -m "$SMALL" -o out.goo
    refuses 1 "field.tif: is a field" emit-mask field.tif -m "$SMALL" -o out.goo
    refuses 1 "dark.tif: has nothing solid" emit-mask dark.tif -m "$SMALL" -o out.goo
}

@test "an empty layer under the part, or a format that the printer does not read, gets a warning" {
    py -c "from stacks import *; write_stack('p.tif', np.array([1, 0, 1], bool).reshape(3, 1, 1), 0.05, dz=0.05)"
    run -0 --separate-stderr emit-mask p.tif -m prusa-sl1s -o out.goo
    [[ $stderr == *"layer 2 is empty"* && $stderr == *"the printer reads sl1"* ]]
}

@test "settings that the format or firmware cannot take are refused" {
    stl2ldni "$SAMPLES/chiral.stl" -m prusa-sl1s -o p.tif
    refuses 1 "firmware takes 0.1 to 60" emit-mask p.tif -m prusa-sl1s --exposure 61 -o out.sl1s
    refuses 2 "^emit-mask: --exposure: " emit-mask p.tif -m prusa-sl1s --exposure soon -o out.sl1s
    refuses 2 "--format says goo" emit-mask p.tif -m prusa-sl1s --format goo -o out.sl1s
    refuses 2 "not .ctb" emit-mask p.tif -m prusa-sl1s -o out.ctb
    refuses 2 "not .obj" emit-mask p.tif -m prusa-sl1s -o out.obj
    refuses 2 "not .y4m" emit-mask p.tif -m prusa-sl1s -o out.y4m
    refuses 2 "name it with -o" emit-mask p.tif -m prusa-sl1s --format png
    refuses 2 "--machine is required" emit-mask p.tif -o out.sl1s
}

@test "a stream cut anywhere leaves no job, and the old one whole" {
    chiral_stack
    echo old >old.goo
    local boundaries
    boundaries=$(py -c "import tifffile
for page in tifffile.TiffFile('chiral.tif').pages: print(page.offset, page.dataoffsets[0])")
    for size in 0 3 100 $boundaries $(($(wc -c <chiral.tif) - 1)); do
        for job in old.goo new.sl1 folder/; do
            refuses 1 "^emit-mask: standard input: " \
                emit-mask -m "$SMALL" --set job.model=SL1 -o "$job" < <(head -c "$size" chiral.tif)
        done
    done
    [ "$(head -c 2000 chiral.tif | emit-mask -m "$SMALL" --format goo | wc -c)" = 0 ]
}

@test "a folder of PNGs replaces an earlier job whole, and nothing else" {
    chiral_stack
    emit-mask chiral.tif -m "$SMALL" -o layers
    stackcat chiral.tif --pages 1-2 | emit-mask -m "$SMALL" -o layers
    [ "$(echo layers*/*)" = "layers/00000.png layers/00001.png layers/job.ini" ]
    touch layers/notes.txt
    refuses 1 "layers: holds files" emit-mask chiral.tif -m "$SMALL" -o layers
    rm layers/notes.txt layers/job.ini
    refuses 1 "layers: holds files" emit-mask chiral.tif -m "$SMALL" -o layers
}

@test "a resin's name stays text" {
    stl2ldni "$SAMPLES/chiral.stl" -m prusa-sl1s -o p.tif
    emit-mask p.tif -m prusa-sl1s --set $'resin.name=Grün\nexpTime = 60' -o out.sl1s
    py -c "from jobs import *
config = read_sl1('out.sl1s')[0]
assert config['expTime'] == '2' and config['materialName'] == 'Grün?expTime = 60'"
}

@test "a job never replaces its own stack" {
    chiral_stack
    refuses 2 "chiral.tif: is an input too" emit-mask chiral.tif -m "$SMALL" --format goo -o ./chiral.tif
}
