"""Projection and tomographic optimisation, beside ASTRA's CPU code."""

import json
import subprocess
from pathlib import Path

import numpy as np
from measure import ROOT, corpus_file, measure, run_once, show
from peers import peer_version, run_peer
from stacks import read_stack, write_stack
from tomography import in_vial, score

TARGETS = read_stack(ROOT / "samples/cal-targets.tif")

# Only the calls are timed, on arrays that are in memory already.
ASTRA = """
import json, time
import astra, numpy as np

def operator(side, columns):
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    rays = astra.create_proj_geom("parallel", 1.0, columns, angles)
    return astra.OpTomo(astra.create_projector("linear", rays, astra.create_vol_geom(side, side)))
"""

PAIR = """
project = operator(512, 512)
image = np.load("slice.npy")
costs = []
for _ in range(5):
    before = time.process_time()
    project.BP(project.FP(image))
    costs.append(time.process_time() - before)
print(sorted(costs)[2])
"""

OSMO = """
project = operator(256, 256)
resin = np.load("resin.npy")

def dose_of(light):
    dose = project.BP(light) * resin
    return dose / dose.max()

doses = []
before = time.process_time()
for part in np.load("targets.npy"):
    model = part.astype(np.float32)
    for _ in range(100):
        dose = dose_of(project.FP(model).clip(0))
        model -= (dose - 0.7).clip(0) * ~part
        dose = dose_of(project.FP(model).clip(0))
        model += (0.8 - dose).clip(0) * part
    light = project.FP(model).clip(0)
    doses.append(dose_of((light / light.max() * 255).round()))
print(time.process_time() - before)
np.save("doses.npy", doses)
"""


def astra(program):
    printed = run_peer(["astra-toolbox"], ASTRA + program)
    return printed and float(printed)


def gain(theirs, ours):
    return f"{theirs / ours:6.0f}x" if theirs else ""


def projection_pair(slices=256):
    print(
        "Forward and back projection of a dense 512^2 slice at 360 angles, in CPU seconds a slice"
    )
    field = np.random.default_rng(1).random((slices, 512, 512), np.float32)
    np.save("slice.npy", field[0])
    write_stack("field.tif", field)
    if theirs := astra(PAIR):
        show(f"ASTRA {peer_version('astra-toolbox')}, the calls alone", f"{theirs:8.4f}")
    for label, simd, angles in [
        ("whole processes", "", "360"),
        ("359 angles, so that none mirrors another", "", "359"),
        ("AVX2 code", "env LITHOPIPE_SIMD=avx2", "360"),
        ("portable code", "env LITHOPIPE_SIMD=portable", "360"),
    ]:
        stages = f"{simd} radon field.tif --angles {angles} --vial 512", f"{simd} radon --back"
        ours = measure(*stages, runs=3).cpu_seconds / slices
        show(f"radon, {label}", f"{ours:8.4f}", gain(theirs, ours))
    Path("field.tif").unlink()


def targets():
    print("The eight targets in turn, to 64 slices, at 360 angles; then each one's process window")
    resin = in_vial(TARGETS, 12.8)
    np.save("targets.npy", TARGETS.array)
    np.save("resin.npy", resin)
    if theirs := astra(OSMO):
        theirs *= 8
        found = [
            score(*pair, resin) for pair in zip(np.load("doses.npy"), TARGETS.array, strict=True)
        ]
        show("OSMO on ASTRA, 100 iterations: 8 slices, times 8", f"{theirs:8.0f} CPU s")
        show("", *(f"{each.window:6.3f}" for each in found))
    write_stack("targets.tif", np.tile(TARGETS.array, (8, 1, 1)), dx=0.05, dz=0.05)
    for label, flags in ("as it comes", ""), ("25 iterations", "--iterations 25"):
        cost = measure(
            f"calopt targets.tif --vial 12.8 {flags} --report r.json 2>/dev/null", runs=3
        )
        show(f"calopt, {label}", cost, gain(theirs, cost.cpu_seconds))
        slices = json.loads(Path("r.json").read_text())["slices"]
        show("", *(f"{each['window']:6.3f}" for each in slices[:8]))


def scores():
    report = json.loads(Path("r.json").read_text())
    return f"window {report['window']:.3f}, {report['missing'] + report['excess']} wrong"


def large_part():
    print("A gyroid in a cylinder, 512^3 voxels at 360 angles, on two threads")
    z, y, x = np.ix_(*[np.linspace(-3 * np.pi, 3 * np.pi, 512, dtype=np.float32)] * 3)
    gyroid = np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x)
    write_stack("large.tif", (gyroid > 0.3) & (np.hypot(x, y) < 2.9 * np.pi), dx=0.05, dz=0.05)
    cost = measure("calopt large.tif --threads 2 --report r.json 2>/dev/null", runs=1)
    show("calopt", cost, scores())


def whole_job():
    print("The dragon, 18 mm long, from mesh to 1080p video and back")
    path = corpus_file("meshes/dragon.obj")
    mesh = f"'{path}' --up y --scale 1.3" if path else f"'{ROOT}/samples/impeller.stl' --size 18"
    machine = "--machine cal-1080p"
    run_once([f"stl2ldni {mesh} {machine} -o part.tif"])
    stages = f"calopt part.tif {machine} --report r.json", f"emit-mask {machine} -o part.y4m"
    show("calopt | emit-mask", run_once([f"{stage} 2>/dev/null" for stage in stages]), scores())
    cost = run_once([f"expose part.y4m {machine} --like part.tif -o cured.tif"])
    found = json.loads(subprocess.check_output("stackcmp part.tif cured.tif --json", shell=True))
    show("expose", cost, f"IoU {found['iou']:.6f}")
    Path("part.y4m").unlink()


projection_pair()
targets()
large_part()
whole_job()
