#!/usr/bin/env bats
# shellcheck disable=SC2154 # bats sets stderr

load support/common

# vials CODE: Python with tests/support/vials.py at hand.
vials() {
    py -c "from vials import *
$1"
}

# A job whose light meets in a rod 0.8 mm wide, 1.5 mm to the right of the axis, at z = 0 to 1.
rod_job() {
    vials '
write_profile(curing_dose=90)
write_like(side=20)
u = (np.arange(72) - 35.5) / 10
frames = np.zeros((40, 48, 72), np.uint8)
frames[:, 14:24] = 255 * (abs(u - 1.5 * np.cos(np.arange(40) * np.pi / 20)[:, None]) < 0.5)[:, None]
frames[:, 14:24, 30:42] |= 7
frames = np.roll(frames, -10, axis=0)
write_y4m("job.y4m", frames, "Cmono XCOLORRANGE=FULL XTURNS=1 XANGLE0=-90")
write_folder("job", frames, angle0=-90)'
}

@test "even light gives the dose that the formulas do, also where refracted rays cross" {
    vials '
write_y4m("job.y4m", np.full((90, 48, 72), 255))
write_like(side=64, layers=1)
write_profile()
dose = expose("--dose", "--turns", 3)
radius = np.hypot(dose.x - 5.2, dose.y[:, None] + 4.2)
assert_close(dose.array[0][radius < 3], 300, 1e-4)
assert not dose.array[0][radius > 3].any()

# By the conservation of etendue, a ring gets n times the mean of what its rays keep.
for index, attenuation, tolerance in (1.5, 0.3, 0.001), (1, 0, 0.01):
    write_profile(bath_index=index, attenuation=attenuation)
    inside = radius[32] < 2.9
    angle = (np.arange(20000)[:, None] + 0.5) * np.pi / 10000
    offset, depth = radius[32][inside] * np.sin(angle), radius[32][inside] * np.cos(angle)
    n = 1.5 / index
    before, after = np.sqrt(np.maximum(1 - (n * offset / 3) ** 2, 0)), np.sqrt(1 - offset**2 / 9)
    kept = 2 * n * before * after * ((before + n * after) ** -2 + (after + n * before) ** -2)
    kept *= np.exp(-attenuation * (depth + 3 * after))
    assert_close(expose("--dose").array[0, 32][inside], 100 * n * kept.mean(0), tolerance)'
}

@test "spiky frames give a naive printer's dose, however the vial moves" {
    vials '
check_dose(0.001)
check_dose(0.001, motion="stepped", direction="clockwise", gamma=2.2)
check_dose(0.001, frames=4, voxels=4, like=dict(side=45, layers=3))'
}

@test "the canvas is turned, mirrored, shifted, tilted and blurred as the profile says" {
    vials '
quick = dict(motion="stepped", frames=60, voxels=20)
for up in "top", "right", "bottom", "left":
    for mirror in "yes", "no":
        check_dose(1e-4, up=up, mirror=mirror, pixels_x=71, pixels_y=66, axis_offset=0.23,
                   z_offset=-0.11, **quick)
check_dose(0.004, radii=(0.3, 2.9), axis_tilt=7, up="left", pixels_y=70, voxels=6)
check_dose(1e-4, blur=0.08, axial_blur=0.13, like=dict(layers=37), **quick)'
}

@test "attenuation and refraction, with a wall or none, equal a naive ray tracer" {
    vials '
check_dose(attenuation=0.4, voxels=6)
check_dose(radii=(0, 1.9), bath_index=1, voxels=6)
check_dose(radii=(0, 2.2), bath_index=1, wall=0.5, attenuation=0.2, voxels=6)
check_dose(radii=(0, 2.6), bath_index=1.6, wall=0.5, motion="stepped")'
}

@test "an insert casts the shadows that a naive ray tracer finds, and is not cured" {
    vials 'check_insert(bath_index=1)'
    refuses 1 'insert.tif: page 1 reaches outside the vial, of 2 mm' \
        expose job.y4m -m m.ini --like like.tif --insert insert.tif --set vial.diameter=2 -o a.tif
    vials 'write_like("insert.tif", x0=2.03)'
    refuses 1 'insert.tif: its pixels .* do not line up' \
        expose job.y4m -m m.ini --like like.tif --insert insert.tif -o a.tif
}

@test "square-root kinetics and oxygen follow time in order" {
    vials '
check_kinetics(0)
check_kinetics(12, direction="clockwise")
# With linear kinetics, oxygen takes the first part of the same curing dose.
write_profile(curing_dose=26, oxygen_dose=20)
dose = expose("--dose", "--turns", 3).array
assert_close(expose("--dose", "--turns", 3, "--oxygen").array, np.maximum(dose - 20, 0), 1e-5)'
}

@test "the shipped constants gel steady light at the curing dose" {
    vials '
write_like(side=2, layers=1)
for name, grey in ("under", 41), ("over", 43):  # 110 mJ/cm2 in five turns is grey 42.1
    write_y4m(name, np.full((1, 8, 8), grey), "Cmono XTURNS=5")'
    sed -i '1s/F1:10/F3:20/' under over
    local options=(-m cal-1080p --set projector.pixels_x=8 --set projector.pixels_y=8
        --like like.tif --kinetics sqrt --oxygen --dose)
    expose under "${options[@]}" -o under.tif
    expose over "${options[@]}" -o over.tif
    vials 'assert read_stack("under.tif").array.max() < 0.2 < read_stack("over.tif").array.min()'
}

@test "the solid is all that reaches the threshold, whatever is skipped and on any threads" {
    vials '
frames = spiky_frames(60)
frames[:, :, :22] = frames[:, :, 50:] = 0
write_y4m("job.y4m", frames)
write_like(layers=48)
for changes, options, level in [
    ({}, [], 16),
    (dict(bath_index=1, attenuation=0.05), [], 16),
    (dict(oxygen_dose=4, cure_rate=0.045), ["--kinetics", "sqrt", "--oxygen"], 0.2),
]:
    write_profile(curing_dose=16, **changes)
    solid = expose(*options).array
    assert 0.02 < solid.mean() < 0.4
    assert np.array_equal(solid, expose("--dose", *options).array >= np.float32(level))'
    expose job.y4m -m m.ini --threads 1 -o 1.tif
    expose job.y4m -m m.ini --threads 3 | cmp - 1.tif
}

@test "the part lies where the light meets, and elsewhere if the vial turns the other way" {
    rod_job
    run --separate-stderr expose job.y4m -m m.ini -o a.tif
    [[ $status == 0 && -z $stderr ]]
    expose job.y4m -m m.ini --direction clockwise -o b.tif
    expose job.y4m -m m.ini --like like.tif -o c.tif
    vials '
write_like("like.tif", side=20, dx=100, dz=100, x0=2000, y0=-1000, z0=700, unit="micron")
expose()
for name, middle, scale in [("a", (1.5, 0, 0.5), 1), ("b", (-1.5, 0, 0.5), 1),
                            ("c", (4.5, -2, 1.4), 1), ("out", (4.5, -2, 1.4), 1000)]:
    solid = read_stack(name + ".tif")
    page, row, column = np.nonzero(solid.array)
    found = np.array([solid.x[column].mean(), solid.y[row].mean(), solid.z[page].mean()])
    assert np.allclose(found / scale, middle, atol=0.01), (name, found)'
    expose job.y4m -m m.ini --dose -o dose.tif
    [ "$(stackinfo dose.tif | sed -n 's/^bounds[^,]*, //p')" = "x -3 to 3, y -3 to 3, z 0 to 1" ]
}

@test "a folder, a pipe and a coloured video of limited range give the file's dose" {
    rod_job
    expose job.y4m -m m.ini --dose -o file.tif
    expose job -m m.ini --dose -o folder.tif
    dd if=job.y4m bs=777 status=none | expose -m m.ini --dose -o pipe.tif
    vials '
frames = np.array([np.array(Image.open(f"job/{index:05}.png")) for index in range(40)])
for name, share in ("420mpeg2", 0.5), ("422", 1), ("444", 2):
    write_y4m("colour", np.round(16 + frames / 255 * 219), "C" + name, int(72 * 48 * share))
    subprocess.run("expose colour -m m.ini --dose --turns 1 --angle0 -90 -o colour.tif".split())
    assert_close(read_stack("colour.tif").array, read_stack("file.tif").array, 1e-9)
for name in "folder.tif", "pipe.tif":
    assert np.array_equal(read_stack(name).array, read_stack("file.tif").array)'
}

@test "an mp4 is named with its remedy, and comes back through ffmpeg" {
    need_command ffmpeg
    rod_job
    ffmpeg -v error -i job.y4m -pix_fmt yuv420p -crf 10 "my job.mp4"
    refuses 1 "ffmpeg -i 'my job.mp4' -f yuv4mpegpipe" expose "my job.mp4" -m m.ini -o a.tif
    ffmpeg -v error -i "my job.mp4" -f yuv4mpegpipe back.y4m
    refuses 1 'back.y4m: .*give --turns' expose back.y4m -m m.ini -o a.tif
    expose job.y4m -m m.ini -o a.tif
    expose back.y4m -m m.ini --turns 1 --angle0 -90 | stackcmp a.tif --min-iou 0.95
}

@test "it warns when nothing cures, and when the cure touches the wall" {
    rod_job
    run expose job.y4m -m m.ini --like like.tif --set resin.curing_dose=101 -o a.tif
    [[ $status == 0 && $output == *'cures no voxel' ]]
    run expose job.y4m -m m.ini --like like.tif --turns 20 -o a.tif
    [[ $status == 0 && $output == *"touches the vial's wall"* ]]
}

@test "jobs that are cut, damaged, too fast or no print are refused" {
    rod_job
    bad() {
        refuses 1 "bad: $1" expose bad -m m.ini -o a.tif
    }
    head -c -1 job.y4m >bad && bad 'it is cut short in frame 40'
    head -c -3459 job.y4m >bad && bad 'it is cut short in frame 40'
    head -c -3462 job.y4m >bad && bad 'it has 39 frames, but .* takes 40'
    head -c 20 job.y4m >bad && bad 'its header is cut short'
    head -n 1 job.y4m >bad && bad 'it has no frames'
    : >bad && bad 'is empty'
    cp like.tif bad && bad 'is a stack'
    echo '0 0 0' >bad && bad 'is no Y4M'
    sed '1s/F40:10/F41:10/' job.y4m >bad && bad '.*made for another speed'
    sed '1s/F40:10/F40:0/' job.y4m >bad && bad 'its frame rate'
    sed '1s/W72/W70/' job.y4m >bad && bad '.*the projector takes 72 x 48'
    sed '1s/Cmono/C420p10/' job.y4m >bad && bad '.*-pix_fmt gray'
    sed '1s/Cmono/C420/' job.y4m >bad && bad 'it is damaged'
    sed '1s/XTURNS=1/XTURNS=1.5/' job.y4m >bad && bad '.*not a whole number'
    sed '1s/$/ XKIND=pattern/' job.y4m >bad && bad 'it is a test pattern'
    rm bad && cp -r job bad
    echo 'kind = flat' >>bad/job.ini && bad '.*flat test rig'
    sed -i /process/d bad/job.ini && bad 'its job.ini lacks process = axial'
    cp job/job.ini bad && truncate -s -20 bad/00007.png && bad '00007.png: the PNG is damaged'
    rm bad/00007.png && bad 'it has 39 images, but job.ini says frames = 40'
}

@test "options and profiles that do not suit the job are refused" {
    rod_job
    refuses 2 'keep-position does not apply' expose job.y4m -m m.ini --keep-position -o a.tif
    refuses 2 'only for axial printers' expose job.y4m -m elegoo-mars4 --dose -o a.tif
    refuses 1 'for an axial printer' expose job.y4m -m elegoo-mars4 -o a.tif
    refuses 1 'for an axial printer' expose job -m elegoo-mars4 -o a.tif
    refuses 1 'must be less' expose job -m m.ini --oxygen --set resin.oxygen_dose=90 -o a.tif
    sed -i '/oxygen_dose\|gel_point/d' m.ini
    refuses 1 'm.ini: .*needs gel_point' expose job -m m.ini --kinetics sqrt -o a.tif
    refuses 1 'm.ini: .*needs oxygen_dose' expose job -m m.ini --oxygen -o a.tif
}

@test "a chiral part comes back through calopt and emit-mask, but not if the vial is reversed" {
    local machine=(-m cal-1080p --set projector.pixel=0.2 --set projector.pixels_x=192
        --set projector.pixels_y=108 --set resin.attenuation=0.03 --set vial.bath_index=1.33)
    stl2ldni "$SAMPLES/chiral.stl" "${machine[@]}" -o part.tif
    calopt part.tif "${machine[@]}" --angles 120 | emit-mask "${machine[@]}" -o job.y4m
    expose job.y4m "${machine[@]}" --like part.tif | stackcmp part.tif --min-iou 1
    expose job.y4m "${machine[@]}" --like part.tif --direction clockwise -o wrong.tif
    run ! stackcmp part.tif wrong.tif --min-iou 0.7
}
