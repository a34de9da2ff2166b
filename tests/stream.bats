#!/usr/bin/env bats
# The stream: other programs read ours, we read theirs, it flows, and it fails when it is cut.
# shellcheck disable=SC2002 # cat makes a pipe where a redirection would give a file

load support/common

# One stack of each kind, by tifffile. Page 3 is noise, which PackBits cannot shrink.
make_stacks() {
    py - "${1:-{\}}" <<'END'
import ast, sys
from stacks import *
share = np.zeros((5, 64, 301))
share[:, 4:20, 9:290] = 0.8
share[2] = np.random.default_rng(1).random((64, 301))
arrays = dict(mask=share > 0.5, ldni=share > 0.5, grey=(share * 255).astype("u1"),
              field=share - 0.5, sinogram=share)
samples = [[[2, 7, 3, 0.01, 0, 0.6, 0.8]] * count for count in (2, 0, 1, 3, 1)]
for kind, array in arrays.items():
    options = ast.literal_eval(sys.argv[1])
    if array.dtype == bool:  # tifffile cannot compress these; tiffcp does, below
        options.get("tiff", {}).pop("compression", None)
    write_stack(f"{kind}.tif", array, dx=0.05, dy=0.04, dz=0.1, x0=-2, kind=kind,
                samples=samples if kind == "ldni" else None, **options)
END
}

# reads_as STACK TWIN: from a file and from a pipe, stackcat makes the same bytes of both.
reads_as() {
    stackcat --compress none <"$2" >expected
    stackcat --compress none <"$1" | cmp - expected
    cat "$1" | stackcat --compress none | cmp - expected
}

# The offset of each directory and of each page's pixels.
boundaries() {
    py -c 'import sys, tifffile
for page in tifffile.TiffFile(sys.argv[1]).pages: print(page.offset, page.dataoffsets[0])' "$1"
}

@test "tifffile, Pillow and tiffinfo read every kind and compression, classic and BigTIFF" {
    for most in 5 1000000; do
        make_stacks "{'maxpages': $most}"
        for kind in mask grey field ldni sinogram; do
            for packing in none packbits deflate; do
                stackcat $kind.tif --compress $packing | cat >$kind-$packing.out
                tiffinfo -D $kind-$packing.out 2>warnings >listing
                [ "$(grep -c 'Image Width: 301 Image Length: 64' listing)" = 5 ]
                [ "$(grep -vc 'Unknown field with tag 65100' warnings)" = 0 ]
            done
        done
        py - $most <<'END'
import glob, sys
from PIL import Image, ImageSequence
from stacks import *
for path in glob.glob("*.out"):
    print(path)
    kind = path.split("-")[0]
    source, ours = read_stack(f"{kind}.tif"), read_stack(path)
    for axis in "array", "x", "y", "z":
        assert np.array_equal(getattr(ours, axis), getattr(source, axis))
    assert all(map(np.array_equal, read_samples(path), read_samples(f"{kind}.tif")))
    assert np.array_equal(tifffile.imread(path), source.array)
    with tifffile.TiffFile(path) as file:
        assert file.is_bigtiff == (sys.argv[1] != "5" or kind == "ldni")
        assert file.imagej_metadata["unit"] == "mm" and file.imagej_metadata["spacing"] == 0.1
        assert np.allclose(file.pages[0].resolution, (20, 25))
    with Image.open(path) as image:
        pages = [np.array(page) for page in ImageSequence.Iterator(image)]
    assert np.array_equal(pages, source.array)
END
    done
}

@test "tifffile.imread does not take a short plain stack for one block" {
    py - <<'END'
import subprocess
from stacks import *
for shape in (1, 9, 9), (2, 90, 90), (3, 90, 90), (6, 2, 3), (900, 2, 3):
    for kind in "u1", "f4":
        array = np.random.default_rng(1).integers(0, 256, shape).astype(kind)
        write_stack("in.tif", array)
        subprocess.run("stackcat in.tif --compress none -o out.tif".split(), check=True)
        assert np.array_equal(tifffile.imread("out.tif").reshape(shape), array), (shape, kind)
END
}

@test "stacks by tifffile read the same in any layout" {
    mkdir plain
    (cd plain && make_stacks)
    for options in "'tiff': {'compression': 'zlib'}" "'tiff': {'byteorder': '>'}" \
        "'tiff': {'rowsperstrip': 7, 'bigtiff': True}" "'bounds': None, 'maxpages': None"; do
        make_stacks "{$options}"
        for kind in mask grey field ldni; do
            echo "$options $kind"
            reads_as $kind.tif plain/$kind.tif
        done
    done
}

@test "stacks saved again by tiffcp read the same" {
    make_stacks
    for kind in mask grey field; do
        stackcat $kind.tif -o ours.tif
        for options in "-c none" "-c packbits -r 7" "-c packbits -r 64" "-c lzw -8" "-c zip -B" \
            "-c packbits -f lsb2msb"; do
            echo "$kind $options"
            # shellcheck disable=SC2086 # several words
            tiffcp $options ours.tif copy.tif
            reads_as copy.tif ours.tif
        done
    done
    tiffcp -t ours.tif copy.tif
    refuses 1 'copy.tif: .*tiles.*tiffcp -s' stackinfo copy.tif
}

@test "pages flow through three stages before the input ends, with no scratch file" {
    make_stacks
    stackcat grey.tif -o ours.tif
    read -r last_directory _ < <(boundaries ours.tif | tail -n 1)
    export TMPDIR=$PWD/nowhere
    # shellcheck disable=SC2094 # the first stage watches for the output of the last
    {
        head -c "$last_directory" ours.tif
        for _ in {1..600}; do
            [[ -s out.tif ]] && touch flowed && break
            sleep 0.05
        done
        tail -c +$((last_directory + 1)) ours.tif
    } | stackcat | stackcat --threads 1 | stackcat --compress deflate >out.tif
    [ -e flowed ]
    [ "$(cat out.tif | info .volume -)" = "$(info .volume grey.tif)" ]
    refuses 1 'nowhere: .*TMPDIR' bash -c 'cat grey.tif | stackinfo'
}

@test "a stream cut at a page boundary fails and leaves nothing" {
    make_stacks
    stackcat mask.tif -o ours.tif
    for source in ours.tif mask.tif; do
        for size in $(boundaries $source) $(($(wc -c <$source) - 1)); do
            head -c "$size" $source >cut.tif
            refuses 1 'cut.tif: .*cut short' stackcat cut.tif --pages 1 -o out.tif
            refuses 1 'standard input: .*cut short' bash -c 'cat cut.tif | stackcat -o out.tif'
        done
    done
}

@test "a stage that is killed makes the next one fail, and leaves no file itself" {
    make_stacks
    stackcat grey.tif -o ours.tif
    mkfifo feed joint
    mkdir out
    stackcat feed >joint 3>&- &
    writer=$!
    tee seen <joint 3>&- | stackcat -o out/next.tif 2>message 3>&- &
    reader=$!
    exec 8>feed
    head -c -1 ours.tif >&8
    for _ in {1..600}; do
        [[ -s seen ]] && break
        sleep 0.05
    done
    kill -KILL $writer
    exec 8>&-
    wait $reader && return 1
    grep 'cut short; an earlier stage may have failed' message

    # More than a pipe holds, so that the stage has opened its output when head returns.
    py -c 'from stacks import *; write_stack("big.tif", np.ones((9, 300, 300)))'
    stackcat big.tif -o ours.tif
    stackcat feed -o out/killed.tif 3>&- &
    writer=$!
    exec 8>feed
    head -c -1 ours.tif >&8
    kill -KILL $writer
    exec 8>&-
    wait $writer && return 1
    [ -z "$(ls -A out)" ]
}

@test "a failed run leaves an old output whole" {
    make_stacks
    echo precious >out.tif
    stackcat grey.tif | head -c -1 >cut.tif
    refuses 1 'cut short' stackcat cut.tif -o out.tif
    refuses 1 'out.tif: File too large' bash -c 'ulimit -f 4; stackcat field.tif -o out.tif'
    refuses 1 'standard output: No space' bash -c 'stackcat field.tif >/dev/full'
}

@test "what is not a sound stack gets one line" {
    py - <<'END'
from stacks import *
solid = np.ones((3, 4, 4), bool)
write_stack("later.tif", solid, lithopipe=2, kind="hologram")
write_stack("liar.tif", solid, maxpages=2)
write_stack("wrong.tif", solid, kind="field")
write_stack("flat.tif", solid, dx=0)
write_stack("lost.tif", solid, z=None)
write_stack("astray.tif", solid, kind="ldni", samples=[[0, 4, 0, 0, 1, 0, 0]] * 3)
tifffile.imwrite("photo.tif", solid)
END
    touch empty.tif
    echo 'solid part' >part.stl
    refuses 1 'later.tif: has format version 2.*upgrade' stackinfo later.tif
    refuses 1 'liar.tif: page 3: .*no more than 2' stackinfo liar.tif
    refuses 1 'wrong.tif: a field page must have one 32-bit float' stackinfo wrong.tif
    refuses 1 'flat.tif: dx=0 is not valid' stackinfo flat.tif
    refuses 1 'lost.tif: the key z is missing' stackinfo lost.tif
    refuses 1 'astray.tif: page 1: its surface samples are damaged' stackinfo astray.tif
    refuses 1 'photo.tif: .*not a lithopipe stack' stackinfo photo.tif
    refuses 1 'empty.tif: is empty' stackinfo empty.tif
    refuses 1 'part.stl: is not a TIFF.*stl2ldni' stackinfo part.stl
    refuses 1 'missing.tif: No such file' stackinfo missing.tif
    refuses 1 'is a folder' stackinfo .
}

@test "unknown keys are passed on" {
    make_stacks "{'resin': 'grün = 5 µm'}"
    stackcat mask.tif | stackcat --pages 2- -o out.tif
    py -c 'from stacks import *
assert [page["resin"] for page in read_stack("out.tif").keys] == ["grün = 5 µm"] * 4'
}

@test "two stacks run together by cat are refused" {
    make_stacks
    stackcat mask.tif -o ours.tif
    stackcat ldni.tif -o big.tif
    for first in ours.tif big.tif mask.tif; do
        cat $first ours.tif >both.tif
        refuses 1 'second stack.*stackcat' stackinfo both.tif
        refuses 1 'second stack.*stackcat' stackcat both.tif --pages 1 -o out.tif
        refuses 1 'second stack.*stackcat' bash -c 'cat both.tif | stackinfo'
    done
}

@test "a chain of pages that loops is refused" {
    make_stacks "{'maxpages': 1000000}"
    stackcat mask.tif -o loop.tif
    py - <<'END'
import struct, tifffile
with tifffile.TiffFile("loop.tif") as file:
    link, target = file.pages.next_page_offset, file.pages[1].offset
with open("loop.tif", "r+b") as file:
    file.seek(link)
    file.write(struct.pack("=Q", target))
END
    refuses 1 'loop.tif: .*damaged' stackinfo loop.tif
    refuses 1 'standard input: .*damaged' bash -c 'cat loop.tif | stackinfo'
}

@test "no stack goes to a terminal, or is awaited from one" {
    py -c 'import os; os.openpty()' || skip "there are no pseudo-terminals, as in a bare chroot"
    need_command script
    make_stacks
    run -2 script -qec 'stackcat mask.tif' /dev/null </dev/null
    [[ ${#lines[@]} == 1 && $output == *'is a terminal; use -o'* ]]
    run -1 script -qec stackinfo /dev/null </dev/null
    [[ $output == *'standard input: is a terminal'* ]]
    run -0 script -qec 'stackinfo mask.tif' /dev/null </dev/null
}

@test "stacks of format version 1 keep their meaning" {
    for kind in mask grey field ldni; do
        cat "$ROOT/tests/frozen/$kind-1.tif" | stackcat --compress deflate -o $kind.tif
        [ "$(info '[.kind, .unit, .bounds]' $kind.tif)" = "[\"$kind\",\"mm\",[-1,1,2,4,1.75,2.3]]" ]
    done
    py - <<'END'
from stacks import *
page, row, column = np.indices((3, 3, 10))
ramp = 60 * page + 20 * row + column
mask = column > page + 2 * row
for kind, array in dict(mask=mask, ldni=mask, grey=ramp, field=ramp / 4 - 8).items():
    stack = read_stack(f"{kind}.tif")
    assert np.array_equal(stack.array, array)
    assert np.allclose([stack.x[0], stack.y[0], *stack.z], [-0.75, 1.625, 2.05, 2.15, 2.25])
END
    diff <(stackinfo --samples "$ROOT/tests/frozen/ldni-1.tif" | tr '\t' ' ') - <<'END'
page axis x y z nx ny nz
1 x -0.5 1.625 2.05 -1 0 0
3 y 3.75 1 2.25 0 -1 0
3 z 1.75 1.375 2.28125 0 0.6 0.8
END
}
