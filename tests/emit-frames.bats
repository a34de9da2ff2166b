#!/usr/bin/env bats
# emit-mask for axial printers: sinograms, patterns and the flat rig.

load support/common

SMALL=(emit-mask -m cal-1080p --canvas 40x30)

check() {
    py -c "from axial_frames import *
$(cat)"
}

sinogram() {
    check <<<"write_sinogram('s.tif', random_greys() / 255)"
}

@test "frames hold the sinogram's very greys, z up, in the order that the vial turns" {
    check <<'PY'
greys = random_greys()
k = np.arange(8)
for dangle, direction, rows in [(45, "counterclockwise", -k), (45, "clockwise", k),
                                (-45, "counterclockwise", k), (-45, "clockwise", -k)]:
    write_sinogram("s.tif", greys / 255, dangle=dangle, angle0=30)
    frames, said = emit(f"s.tif --direction {direction}")
    expected = np.zeros((8, 30, 40))
    expected[:, 12:18, 15:25] = greys[::-1, rows].transpose(1, 0, 2)
    assert np.array_equal(frames, expected)
    assert said == "emit-mask: play 4 turns, 26.67 s in all: 8 frames a turn, 1.2 a second\n", said
PY
}

@test "a spot in a counterclockwise vial moves as the projector would see it" {
    check <<'PY'
t = np.radians(np.arange(12) * 30)
x, y = 0.6, 0.2
u = (np.arange(36) - 17.5) * PIXEL
spot = np.exp(-((u - (x * np.cos(t) + y * np.sin(t))[:, None]) / 0.08) ** 2)
write_sinogram("s.tif", [spot])
frames = emit("s.tif")[0]
seen = (frames * upright_centres(40, 30)[0]).sum((1, 2)) / frames.sum((1, 2))
assert np.allclose(seen, ((x + 1j * y) * np.exp(1j * t)).real, atol=0.002)
PY
}

@test "half a turn is completed by mirroring, also off centre and between pixels" {
    check <<'PY'
shares = random_greys(angles=4) / 255
for u0, offset in (-0.1, 0), (-0.11, 0.01), (-0.125, 0.025):
    write_sinogram("s.tif", shares, dangle=45, u0=u0)
    frames, said = emit(f"s.tif --direction clockwise --axis-offset {offset}")
    first = [draw(shares[:, a], u0=u0, offset=offset) for a in range(4)]
    second = [draw(shares[:, a, ::-1], u0=-u0 - 0.5, offset=offset) for a in range(4)]
    assert_rounds(frames, first + second)
    assert ("blurs" in said) == (offset == 0.01)
PY
}

@test "offsets, tilt, odd sizes and other pitches follow the manual, with their warnings" {
    check <<'PY'
shares = random_greys(slices=7, angles=2) / 255
cases = [
    (dict(offset=-0.15, z_offset=0.1), ""), (dict(offset=0.02), "0.4 of a pixel"),
    (dict(offset=0.02, u0=-0.27), ""), (dict(z_offset=0.025), "whole rows"),
    (dict(dz=0.07), "whole rows"), (dict(size=(40, 31)), ""),
    (dict(size=(41, 31)), "0.5 of a pixel"), (dict(tilt=7, offset=0.1), "tilt"),
    (dict(du=0.02), "finer projector"), (dict(dz=0.02), "thinner than a pixel"),
    (dict(du=0.12, dz=0.1), ""), (dict(dz=0.15), ""),
    (dict(du=0.03, dz=0.035, tilt=-15, z_offset=-0.21), "finer projector"),
]
for case, warning in cases:
    write_sinogram("s.tif", shares, z0=3.3, **{k: case[k] for k in ("du", "dz", "u0") if k in case})
    flags = f"--axis-offset {case.get('offset', 0)} --axis-tilt {case.get('tilt', 0)}"
    flags += f" --set projector.z_offset={case.get('z_offset', 0)}"
    frames, said = emit(f"s.tif {flags}", "{}x{}".format(*case.get("size", (40, 30))))
    print(case, said)
    assert_rounds(frames, [draw(shares[:, a], **case) for a in range(2)])
    assert warning in said if warning else "warning" not in said
PY
}

@test "the picture is mirrored and then turned, alike in video and PNGs" {
    check <<'PY'
write_sinogram("s.tif", random_greys(columns=70) / 255)
placed = "s.tif --axis-offset 0.1 --set projector.z_offset=0.2"
upright = emit(placed, "80x31")[0]
for quarters, up in enumerate(["top", "right", "bottom", "left"]):
    for mirror in "no", "yes":
        flags = f"{placed} --set projector.up={up} --set projector.mirror={mirror}"
        canvas = "31x80" if quarters % 2 else "80x31"
        expected = np.rot90(upright[..., ::-1] if mirror == "yes" else upright, -quarters, (1, 2))
        assert np.array_equal(emit(flags, canvas)[0], expected)
        run_emit(f"{flags} -o job/", canvas).check_returncode()
        assert np.array_equal(read_folder("job")[1], expected)
PY
}

@test "microns, a pipe and the number of threads change nothing" {
    sinogram
    check <<<"write_sinogram('um.tif', random_greys() / 255, du=50, dz=50, unit='micron')"
    for tilt in 0 3; do
        "${SMALL[@]}" s.tif --axis-tilt $tilt --threads 1 -o one.y4m
        stackcat um.tif | "${SMALL[@]}" --axis-tilt $tilt --threads 5 | cmp - one.y4m
    done
}

@test "every grey comes back through a gamma or a measured curve" {
    check <<'PY'
greys = np.arange(256)
measured = np.interp(greys, [0, 85, 170, 255], [0, 1, 4, 10]) / 10
for flag, curve in [("--curve 0,1,4,10", measured)] + [
        (f"--gamma {gamma}", (greys / 255) ** gamma) for gamma in (0.2, 2.2, 5)]:
    write_sinogram("s.tif", [[curve]])
    assert np.array_equal(emit(f"s.tif {flag}", "256x2")[0][0, 1], greys), flag
PY
}

@test "light is dimmed so that whole turns give the threshold the curing dose" {
    check <<'PY'
shares = np.random.default_rng(2).random((2, 3, 40)) ** 3
write_sinogram("s.tif", shares, threshold=1.3)
result = run_emit("s.tif --gamma 2.2 --intensity 7 --rpm 5 --direction clockwise -o job/")
job, frames = read_folder("job")
assert job == dict(process="axial", machine="Tomographic printer, 1080p", resin="Generic acrylate",
                   frames="3", frame_rate="0.25", turns="6", seconds="72", angle0="0", rpm="5",
                   direction="clockwise"), job
assert b"play 6 turns, 72 s in all" in result.stderr and b"dimmed to 83.9%" in result.stderr
wanted = shares[::-1].transpose(1, 0, 2) * FULL / 1.3 * 110
doses = (np.arange(256) / 255) ** 2.2 * 7 * 72
assert np.array_equal(frames[:, 14:16], np.abs(doses - wanted[..., None]).argmin(-1))
PY
}

@test "a folder's frame rate is exact enough for a print of many turns" {
    check <<'PY'
write_sinogram("s.tif", random_greys(2, 7, 8) / 255)
run_emit("s.tif --intensity 0.01 --rpm 1 -o job/")
job, _ = read_folder("job")
assert int(job["turns"]) > 500 and abs(float(job["frame_rate"]) * 60 / 7 - 1) < 1e-11, job
PY
}

@test "ffprobe takes the video with its exact rate, and the manual's mp4 keeps every grey" {
    need_command ffmpeg
    check <<<"write_sinogram('s.tif', random_greys(20, 7, 40) / 255, angle0=-382.125)"
    emit-mask s.tif -m cal-1080p --rpm 33.333 -o job.y4m
    [ "$(head -n 1 job.y4m)" = "YUV4MPEG2 W1920 H1080 F77777:20000 Ip A1:1 Cmono XCOLORRANGE=FULL XTURNS=15 XANGLE0=-22.125" ]
    [ "$(ffprobe -v error -count_frames -of csv=p=0 job.y4m \
        -show_entries stream=width,height,pix_fmt,color_range,r_frame_rate,nb_read_frames)" \
        = 1920,1080,gray,pc,77777/20000,7 ]
    refuses 1 "x.y4m: .*too long for ffmpeg" emit-mask s.tif -m cal-1080p --rpm 33.3333337 -o x.y4m

    "${SMALL[@]}" s.tif -o job.y4m
    sed -n '/^ffmpeg /,/mp4$/{s/\\-/-/g; s/\\e/\\/; p}' "$ROOT/man/emit-mask.1" >convert.sh
    bash convert.sh </dev/null
    ffmpeg -v error -i job.mp4 -pix_fmt gray -f yuv4mpegpipe back.y4m </dev/null
    cmp <(tail -n +2 job.y4m) <(tail -n +2 back.y4m)
    [ "$(ffprobe -v error -show_entries stream=color_range -of csv=p=0 job.mp4)" = pc ]
}

@test "light may fill the canvas but not leave it, and the suggested scale fits" {
    check <<'PY'
import re
write_sinogram("s.tif", np.pad(np.ones((30, 2, 40)), [(4, 4), (0, 0), (9, 9)]))
assert emit("s.tif")[0].min() == 255
for flags in ["--axis-offset 0.01", "--axis-offset -0.05", "--axis-tilt 2",
              "--set projector.z_offset=0.05", "--set projector.z_offset=-0.025"]:
    result = run_emit(f"s.tif {flags}")
    assert result.returncode == 1 and not result.stdout and b"fall off" in result.stderr, flags
assert b"check axis_offset" in run_emit("s.tif --axis-offset 2").stderr

write_sinogram("s.tif", np.ones((100, 2, 40)))
said = run_emit("s.tif").stderr.decode()
assert "2 mm wide and 5 mm tall" in said, said
scale = float(re.search(r"scale the part by (.*)", said)[1])
assert 0.27 < scale <= 0.3

write_sinogram("s.tif", np.ones((2, 2, 4)), u0=0.5, dangle=90)
assert b"fall off" in run_emit("s.tif --axis-offset -0.5").stderr
PY
}

@test "other optics, light beyond the vial and a rate above 60 a second are pointed out" {
    check <<'PY'
write_sinogram("s.tif", random_greys() / 255, optics="turning")
assert "warning" not in emit("s.tif --set vial.diameter=0.5")[1]
assert "beyond the vial's radius of 0.15" in emit("s.tif --set vial.diameter=0.3")[1]
said = emit("s.tif --set resin.attenuation=0.1")[1]
assert '"turning", but the machine\'s are "turning, attenuation 0.1/mm' in said
assert "--rpm 450 or less" in emit("s.tif --rpm 451")[1]
assert "60 Hz" not in emit("s.tif --rpm 450")[1]
PY
}

@test "a stack that is not a whole sinogram of light is refused" {
    check <<'PY'
shares = random_greys() / 255
write_sinogram("s.tif", shares)
write_stack("mask.tif", shares > 0.5, PIXEL)
write_sinogram("radon.tif", shares, threshold=None, full=None)
write_sinogram("slab.tif", shares, slab="1/2", own=(0, 0.3))
write_sinogram("span.tif", shares, dangle=30)
write_sinogram("dark.tif", shares * 0)
write_sinogram("short.tif", shares, bounds=(0, 0, 0, 1, 1, 0.35))
write_sinogram("late.tif", shares, bounds=(0, 0, -0.05, 1, 1, 0.3))
whole = Path("s.tif").read_bytes()
Path("gap.tif").write_bytes(whole.replace(b"\nz=0.275", b"\nz=0.325"))
Path("mixed.tif").write_bytes(b"full=6".join(whole.rsplit(b"full=5", 1)))
Path("cut.tif").write_bytes(whole[:-200])
for name, value in dict(negative=-0.01, nan=np.nan, inf=np.inf, bright=1.001).items():
    shares[4, 3, 2] = value
    write_sinogram(f"{name}.tif", shares)
PY
    bad() {
        refuses 1 "^emit-mask: $1.tif: $2" "${SMALL[@]}" "$1.tif"
        [ -z "$output" ]
    }
    echo old >old.y4m
    refuses 1 "cut.tif" "${SMALL[@]}" cut.tif -o old.y4m
    refuses 1 "cut.tif" "${SMALL[@]}" cut.tif -o job/
    refuses 1 "s.tif: is a sinogram.*axial --machine" emit-mask s.tif -m prusa-sl1s -o a.sl1s
    bad mask "is a mask stack.*calopt"
    bad radon "lacks threshold or full.*calopt"
    bad slab "is only slab 1 of 2.*stackcat"
    bad span "its angles span 240 degrees"
    bad dark "has no light"
    bad short ".*slices are missing"
    bad late ".*slices are missing"
    bad gap "page 6 .*missing"
    bad mixed "page 6 has full=6"
    for name in negative nan inf bright; do
        bad $name "page 5 has the value"
    done
}

@test "options and names for another kind of job are refused" {
    sinogram
    for flag in --keep-position --exposure=2 --lift-speed=60; do
        refuses 2 "${flag%=*} does not apply to an axial" "${SMALL[@]}" s.tif "$flag"
    done
    for flag in --rpm=3 --canvas=9x9 --flat=1 --pattern=axis; do
        refuses 2 "${flag%=*} does not apply to a mask" emit-mask s.tif -m prusa-sl1s "$flag"
    done
    refuses 2 "y4m is for an axial" emit-mask s.tif -m prusa-sl1s --format y4m
    refuses 2 "goo is for a mask" "${SMALL[@]}" s.tif --format goo
    refuses 2 "not .mp4; ffmpeg" "${SMALL[@]}" s.tif -o job.mp4
    refuses 2 "the name means y4m" "${SMALL[@]}" s.tif --format png -o job.y4m
    refuses 2 "name it with -o" "${SMALL[@]}" s.tif --set job.format=png
    refuses 2 "needs --pattern matrix" "${SMALL[@]}" s.tif --times 1,2
    refuses 2 "takes no stack" "${SMALL[@]}" s.tif --pattern axis
    refuses 2 "--axis-tilt does not apply to --flat" "${SMALL[@]}" s.tif --flat 0.1 --axis-tilt 1
    refuses 2 "--canvas: " emit-mask s.tif -m cal-1080p --canvas 1920
}

@test "the flat rig's frames smear one slice along the light" {
    check <<'PY'
shares = random_greys(angles=4, columns=20) / 255
write_sinogram("s.tif", shares, dangle=45, angle0=10, z0=-0.2, u0=-0.4)
words, frames = read_y4m(run_emit("s.tif --flat -70um").stdout)
assert words[-2:] == ["XCOLORRANGE=FULL", "XKIND=flat"]
x, y = upright_centres(40, 30)
for k, frame in enumerate(frames):
    t = np.radians(10 - 45 * k)
    u = (x * np.cos(t) + y * np.sin(t)) * (1 if -k % 8 < 4 else -1)
    assert_rounds(frame, interpolate(shares[2, -k % 4], u, -0.4, PIXEL))
assert len(frames) == 8
PY
    "${SMALL[@]}" s.tif --flat 0 -o job/
    grep -qx 'kind = flat' job/job.ini
    refuses 1 "no slice at z = 0.1; .* between -0.2 and 0.1" "${SMALL[@]}" s.tif --flat 0.1
    refuses 1 "no slice at z = -1;" "${SMALL[@]}" s.tif --flat -1
    refuses 1 "circle of 1.2 mm.*scale" emit-mask s.tif -m cal-1080p --canvas 40x20 --flat 0
}

@test "patterns show the axis, the vial, the pixel, the hand and the greys" {
    check <<'PY'
vial = "--set vial.diameter=6"
x, y = upright_centres(200, 100)
frame = emit(f"--pattern axis {vial} --axis-offset 0.32 --axis-tilt 3", "200x100")[0][0]
for row in 5, 90:
    for u in -3, 0, 3:
        expected = 0.32 + u / np.cos(np.radians(3)) + y[row, 0] * np.tan(np.radians(3))
        line = frame[row] * (np.abs(x[row] - expected) < 0.3)
        assert abs((line * x[row]).sum() / line.sum() - expected) < 0.001
assert "off the canvas" in emit("--pattern axis")[1]

frame = emit("--pattern grid", "200x100")[0][0]
assert np.flatnonzero(frame[5]).tolist() == [*range(0, 200, 20), 199]

frame = emit(f"--pattern chiral {vial}", "200x100")[0][0]
assert (frame * x).sum() > 0 and (frame * y).sum() > 0
mirrored = emit(f"--pattern chiral {vial} --set projector.mirror=yes", "200x100")[0][0]
assert np.array_equal(mirrored, frame[:, ::-1])

assert emit("--pattern white")[0].min() == 255
words, frames = read_y4m(run_emit("--pattern greys").stdout)
assert "F1:5" in words and words[-1] == "XKIND=pattern"
assert np.array_equal(frames.mean((1, 2)), np.linspace(0, 255, 16))
PY
}

@test "each square of the matrix gets the dose that its table gives" {
    check <<'PY'
import csv
for flags, count, last in [("", 48, (20, 22.2)),
                           ("--squares 3x4 --square 0.3 --intensities 2,10 --times 1,5.5", 12, (10, 5.5))]:
    result = run_emit(f"--pattern matrix --gamma 2 {flags} -o m.y4m", "100x90")
    words, frames = read_y4m(Path("m.y4m").read_bytes())
    rate = eval(words[3][1:].replace(":", "/"))
    dose = ((frames / 255) ** 2).sum(0) * 20 / rate
    squares = [{k: float(v) for k, v in row.items()}
               for row in csv.DictReader(result.stdout.decode().splitlines())]
    assert len(squares) == count and not frames[-1].any()
    assert np.allclose([squares[-1]["intensity"], squares[-1]["seconds"]], last, rtol=0.01)
    x, y = upright_centres(100, 90)
    for square in squares:
        inside = np.maximum(abs(x - square["x"]), abs(y - square["y"])) < 0.15
        assert inside.sum() == 36 and np.allclose(dose[inside], square["dose"], rtol=1e-5)
        assert (frames[0][inside] == square["grey"]).all()
        dose[inside] = 0
    assert (dose > 0).sum() == 72 and x[dose > 0].max() < 0 and y[dose > 0].max() < squares[0]["y"]
PY
    matrix=("${SMALL[@]}" --pattern matrix)
    "${matrix[@]}" --table m.csv >m.y4m
    [ "$(wc -l <m.csv)" = 49 ]
    refuses 2 "a place each" "${matrix[@]}"
    refuses 2 "at most 20 mW" "${matrix[@]}" --intensities 5,25 -o a.y4m
    refuses 2 "no 8 greys" "${matrix[@]}" --intensities 5,5.1 -o a.y4m
    refuses 2 "at least 0.1 s" "${matrix[@]}" --times 1,1.2 -o a.y4m
    refuses 2 "from 0.05 to 0.1 mm" "${matrix[@]}" --square 1 -o a.y4m
    refuses 2 "do not fit" "${matrix[@]}" --squares 30x2 -o a.y4m
}
