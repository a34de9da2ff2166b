#!/usr/bin/env bats
# stackcat on other programs' images, against the arrays that went in and against tifffile.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

script() {
    py -c "
import os, subprocess
import numpy as np, tifffile
from PIL import Image
from stacks import *
random = np.random.default_rng(1)
def shell(command):
    subprocess.run(command, shell=True, check=True)
def imported(name='in.tif', options='--pixel 1 --layer 1'):
    shell(f'stackcat {name} {options} -o out.tif')
    return read_stack('out.tif').array
def spacing():
    keys = read_stack('out.tif').keys[0]
    return keys['unit'], *(float(keys[key]) for key in ('dx', 'dy', 'dz'))
def write(array, **options):
    tifffile.imwrite('in.tif', array, **{'photometric': 'minisblack'} | options)
def same(a, b):
    assert a.shape == b.shape and np.array_equal(a, b), (a.ravel()[:9], b.ravel()[:9])
$(cat)"
}

@test "every type of sample, byte order, layout and codec gives the stored values" {
    script <<'EOF'
for kind in "? u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8".split():
    array = (random.random((5, 37, 21)) * 255 - 100 * (kind[0] in "if")).astype(kind)
    array = random.random(array.shape) < 0.5 if kind == "?" else array
    for options in dict(byteorder=">", rowsperstrip=5), dict(tile=(16, 16), bigtiff=True, compression=None if kind == "?" else "zlib"):
        write(array, **options)
        same(imported(), array if kind in "? u1" else np.float32(array))
    assert read_stack("out.tif").keys[0]["kind"] == {"?": "mask", "u1": "grey"}.get(kind, "field")
array = random.integers(0, 65536, (5, 37, 21), np.uint16)
write(array)
for codec in "lzw:2 -B -t", "packbits -f lsb2msb", "zstd", "lzma":
    shell(f"tiffcp -c {codec} in.tif coded.tif")
    same(imported("- < coded.tif"), array)
    shell("cat coded.tif | stackcat --pixel 1 --layer 1 --reverse --compress deflate -o out.tif")
    same(read_stack("out.tif").array, array[::-1])
for options in dict(imagej=True, byteorder=">"), {}:
    write(array, truncate=True, **options)
    same(imported(), array)
with tifffile.TiffWriter("in.tif") as file:
    for page in array:
        file.write(page)
        file.write(page[::2, ::2], subfiletype=1)
same(imported(), array)
EOF
}

@test "colours, palettes, alpha, min-is-white and orientation read as they are shown" {
    script <<'EOF'
from PIL import ImageOps
colours = random.integers(0, 256, (32, 48, 3), np.uint8)
grey = np.array(Image.fromarray(colours).convert("L"))
def close(a, b, within=1):
    assert a.shape == b.shape and np.abs(np.int16(a) - b).max() <= within
for planes in "contig", "separate":
    write(colours if planes == "contig" else np.moveaxis(colours, 2, 0), photometric="rgb", planarconfig=planes)
    close(imported()[0], grey)
    same(imported(options="--pixel 1 --layer 1 --channel 3")[0], colours[..., 2])
for name in "in.tif", "in.png":
    for mode in "P", "1", "LA", "RGBA":
        image = Image.fromarray(np.dstack([colours, grey])).convert("RGB" if mode == "P" else "RGBA").convert(mode)
        image.save(name)
        shown = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA")).convert("L")
        close(imported(name)[0] * (255 if mode == "1" else 1), np.array(shown), 2)
Image.fromarray(colours).convert("CMYK").save("in.tif")
close(imported()[0], grey)
Image.fromarray(np.full((32, 48, 3), (200, 50, 90), np.uint8)).convert("YCbCr").save("in.tif", compression="jpeg")
close(imported()[0], np.full((32, 48), 99), 2)
write(grey, photometric="miniswhite")
same(imported()[0], 255 - grey)
same(imported(options="--pixel 1 --layer 1 --invert")[0], grey)
for options in dict(photometric="miniswhite"), dict(photometric="palette", colormap=np.zeros((3, 256), np.uint16)):
    write(grey, description="ImageJ=1.53\n", metadata=None, **options)
    same(imported()[0], grey)
turns = [grey, grey[:, ::-1], grey[::-1, ::-1], grey[::-1], grey.T, np.rot90(grey, -1), grey[::-1, ::-1].T, np.rot90(grey)]
for orientation, upright in enumerate(turns, 1):
    write(grey, extratags=[(274, "H", 1, orientation, True)])
    same(imported()[0], upright)
EOF
}

@test "the spacing is ImageJ's, OME's or the tags', and one channel and time are taken" {
    script <<'EOF'
array = random.integers(0, 999, (2, 5, 3, 6, 7), np.uint16)
write(array, imagej=True, resolution=(1 / 0.3, 5), metadata=dict(axes="TZCYX", unit="um", spacing=1.5))
same(imported(options="--channel 2 --frame 2"), array[1, :, 1])
assert spacing() == ("micron", 0.3, 0.2, 1.5)
imported(options="--channel 1 --frame 1 --unit mm --layer 4um")
assert spacing() == ("mm", 0.0003, 0.0002, 0.004)
os.rename("in.tif", "channels.tif")
sizes = dict(PhysicalSizeX=0.25, PhysicalSizeY=250, PhysicalSizeYUnit="nm", PhysicalSizeZ=0.002, PhysicalSizeZUnit="mm")
write(array, ome=True, metadata=dict(axes="CZTYX") | sizes)
same(imported(options="--channel 2 --frame 3"), array[1, :, 2])
assert spacing() == ("micron", 0.25, 0.25, 2)
write(array[0, :, 0], resolution=(200, 400), resolutionunit="CENTIMETER")
imported(options="--layer 0.1")
assert spacing() == ("mm", 0.05, 0.025, 0.1)
os.rename("in.tif", "no-z.tif")
write(array[0, :, 0], resolution=(72, 72), resolutionunit="INCH")
tifffile.imwrite("array.tif", array, photometric="minisblack")
EOF
    refuses 1 'in.tif: its 72 dpi is a placeholder; give --pixel and --layer' stackcat in.tif -o new.tif
    refuses 1 'no-z.tif: .*slices are; give --layer' stackcat no-z.tif -o new.tif
    refuses 1 'it has 3 channels; choose one with --channel' stackcat channels.tif -o new.tif
    refuses 1 'it has 2 frames' stackcat channels.tif --channel 1 -o new.tif
    refuses 1 'no channel 4' stackcat channels.tif --channel 4 -o new.tif
    refuses 1 'more than three axes' stackcat array.tif --pixel 1 --layer 1 -o new.tif
    refuses 2 'is an input too' stackcat no-z.tif --layer 1 -o ./no-z.tif
    refuses 2 'is a stack already' stackcat out.tif --layer 1 -o new.tif
    refuses 1 'in.tif: .*import it with stackcat' sdf in.tif -o new.tif
    head -c 500 channels.tif >cut.tif
    refuses 1 'cut.tif: .*cut short' stackcat cut.tif --channel 1 --frame 1 -o new.tif
}

@test "a folder is read in natural order, and a gap or a stranger in it is refused" {
    script <<'EOF'
os.mkdir("scan")
array = random.integers(0, 256, (12, 9, 11), np.uint8)
array[[0, 5]] = 255 * (array[[0, 5]] > 99)
for index, page in enumerate(array):
    image = Image.fromarray(page).convert("1" if index in (0, 5) else "L" if index % 2 else "RGB")
    image.save(f"scan/{'Slice' if index == 3 else 'slice'} {index + 1}.{'PNG' if index == 7 else 'png'}", dpi=(508, 508))
for stranger in "._slice 1.png", "notes.txt":
    open("scan/" + stranger, "w").close()
same(imported("scan/", "--layer 0.1"), array)
assert spacing() == ("mm", 0.05, 0.05, 0.1)
os.mkdir("deep")
for index in range(3):
    Image.fromarray(np.uint16(array[index]) * 200).save(f"deep/{index:03}.png")
same(imported("deep"), array[:3] * 200.0)
Image.new("L", (5, 5)).save("small.png")
EOF
    run -0 stackcat "scan/slice 12.png" "scan/slice 2.png" --layer 1 -o out.tif
    [[ $output == *'comes before'* ]]
    stackcat --layer 1 <"scan/slice 2.png" | morph threshold 127 | stackinfo
    local run=(stackcat scan --layer 1 -o new.tif)
    refuses 1 'scan: is a folder; .*stackcat' morph erode 1 scan -o new.tif
    refuses 1 'small.png: is a PNG.*stackcat' stackinfo small.png
    cp small.png scan/preview.png
    refuses 1 'preview.png and slice 1.png are not slices of one series' "${run[@]}"
    mv scan/preview.png "scan/slice 13.png"
    refuses 1 'slice 13.png: it is 5 x 5 pixels' "${run[@]}"
    head -c 90 "scan/slice 12.png" >"scan/slice 13.png"
    refuses 1 'slice 13.png: the PNG is damaged' "${run[@]}"
    rm "scan/slice 10.png"
    refuses 1 'missing between slice 9.png and slice 11.png' "${run[@]}"
}

@test "heights in names are sorted by value, and some number must count the slices" {
    script <<'EOF'
def folder(name, files):
    os.mkdir(name)
    for index, file in enumerate(files.split()):
        Image.new("L", (1, 1), index).save(f"{name}/{file}.png")
for index, files in enumerate(["z0.25 z0.5 z0.75 z1 z1.25", "0.03 0.07 0.10", "v1.8 v1.9 v1.10 v1.11", "1159_1 1200_2 1201_3"]):
    folder(str(index), files)
    same(imported(str(index)).ravel(), np.arange(len(files.split())))
folder("channels", "z0_ch0 z0_ch1 z1_ch0 z1_ch1")
folder("gap", "0.00 0.50 1.00 2.00")
EOF
    local run=(stackcat --pixel 1 --layer 1)
    refuses 1 'z0_ch0.png and z0_ch1.png are not slices of one series' "${run[@]}" channels -o new.tif
    refuses 1 'missing between 1.00.png and 2.00.png' "${run[@]}" gap -o new.tif
    mkdir below
    for name in z=-0.3 z=-0.2 z=-0.1; do cp 0/z1.png "below/$name.png"; done
    refuses 1 'the number in z=-0.2.png looks negative' "${run[@]}" below -o new.tif
    refuses 2 'is an input too' "${run[@]}" 0 -o 0/z1.png
}

@test "an unknown unit, unlike spacings, shuffled planes and damage that libtiff mends are refused" {
    script <<'EOF'
array = random.integers(0, 256, (4, 64, 64), np.uint8)
def save(name, description):
    write(array, description=description, metadata=None, resolution=(4, 4))
    os.rename("in.tif", name + ".tif")
for name, keys in dict(thin="mm", thick="mm\nzunit=cm", odd="Angstrom", time="mm\nzunit=s").items():
    save(name, f"ImageJ=1.53\nspacing=2\nunit={keys}\n")
same(imported("thin.tif thick.tif", "--layer 1"), np.concatenate([array, array]))
planes = "".join(f'<TiffData IFD="{i}" FirstZ="{i % 2}" FirstC="{i // 2}"/>' for i in range(4))
save("ome", f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Pixels DimensionOrder="XYCZT" SizeZ="2" SizeC="2">{planes}</Pixels></OME>')
for codec, image, damage in ("jpeg", array[0], b"\xff\xd9"), ("group4", array[0] > 127, bytes(40)):
    Image.fromarray(image).save(codec + ".tif", compression=codec)
    with open(codec + ".tif", "r+b") as file:
        file.seek(300)
        file.write(damage)
EOF
    refuses 1 'odd.tif: .*give --pixel' stackcat odd.tif --layer 1 -o new.tif
    refuses 1 'time.tif: .*give --layer' stackcat time.tif -o new.tif
    refuses 1 'thick.tif: its slices are 20 mm apart, .* are 2;' stackcat thin.tif thick.tif -o new.tif
    refuses 1 'ome.tif: .*another order' stackcat ome.tif --channel 1 --pixel 1 --layer 1 -o new.tif
    for codec in jpeg group4; do
        refuses 1 "$codec.tif: .*damaged" stackcat $codec.tif --pixel 1 --layer 1 -o new.tif
    done
}

@test "the corpus's TIFFs have the values that tifffile reads, and the spacing of their manifest" {
    need_corpus
    ln -s "$LITHOPIPE_CORPUS"/tiffs/*.tif .
    script <<'EOF'
for name in ("imagej-spacing-16bit imagej-micron-no-z imagej-ct-fibres ome-z-series.ome mixed-photometric "
             "float32-single-page tifffile-float64-planar bigtiff-subifd").split():
    with tifffile.TiffFile(name + ".tif") as file:
        stored = np.stack([page.asarray() for page in file.pages])
    if stored.ndim == 4:
        stored = stored[:, 1] if "planar" in name else stored[..., 1]
    same(imported(name + ".tif", "--pixel 1 --layer 1" + " --channel 2" * ("planar" in name or "big" in name)), np.float32(stored))
from PIL import ImageSequence
for name, mode in ("tiled-lzw-rgb", "L"), ("g4-min-is-white", "1"):
    shown = np.stack([np.array(page.convert(mode)) for page in ImageSequence.Iterator(Image.open(name + ".tif"))])
    assert np.abs(np.int16(imported(name + ".tif")) - shown).max() <= (mode == "L")
for name, options, wanted in [("imagej-spacing-16bit", "", ("mm", 1.5, 1.5, 1.5)),
                              ("imagej-micron-no-z", "--layer 2", ("micron", 0.064, 0.064, 2)),
                              ("g4-min-is-white", "--layer 2", ("mm", 0.0635, 0.0635, 2))]:
    imported(name + ".tif", options)
    assert spacing() == wanted, spacing()
EOF
    for name in imagej-ct-fibres mixed-photometric tiled-lzw-rgb; do
        refuses 1 'placeholder' stackcat $name.tif --layer 1 -o new.tif
    done
    refuses 1 'give --pixel and --layer' stackcat ome-z-series.ome.tif -o new.tif
    refuses 1 'page 3: it is 20 x 20 pixels' stackcat palette-mixed-sizes.tif --pixel 1 --layer 1 -o new.tif
    stackcat imagej-ct-fibres.tif --pixel 0.05 --layer 0.05 | morph threshold 100 | emit-mask -m prusa-sl1s -o scan.sl1s
}
