"""Timing pipes, and printing the results."""

import os
import resource
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(os.environ["ROOT"]).resolve()


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peaks of all stages, added up

    def __str__(self):
        return f"{self.seconds:8.3f} s {self.cpu_seconds:8.3f} CPU s {self.megabytes:7.0f} MB"


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_once(stages):
    Path("peaks").write_text("")
    pipe = " | ".join(f"/usr/bin/time -a -o peaks -f %M {stage}" for stage in stages)
    cpu_before, before = children_cpu_seconds(), time.perf_counter()
    subprocess.run(["bash", "-o", "pipefail", "-c", pipe], check=True, stdout=subprocess.DEVNULL)
    seconds = time.perf_counter() - before
    peak = sum(int(line) for line in Path("peaks").read_text().split()) * 1024 / 1e6
    return Cost(seconds, children_cpu_seconds() - cpu_before, peak)


def measure(*stages, runs=7, output=None):
    """The run with the median wall time. Each run starts without the output file."""
    costs = []
    for _ in range(runs):
        if output:
            Path(output).unlink(missing_ok=True)
        costs.append(run_once(stages))
    return sorted(costs)[runs // 2]


def show(label, *values):
    print(f"  {label:<52}", *values, flush=True)


def corpus_file(name):
    """The file's path, or None with a word on why."""
    if folder := os.environ.get("LITHOPIPE_CORPUS"):
        return Path(folder) / name
    print(f"  LITHOPIPE_CORPUS is not set, so {name} is skipped and a sample stands in for it")
    return None


def dragon(scale=7):
    """The arguments with which stl2ldni reads the dragon upright, or a sample as tall."""
    path = corpus_file("meshes/dragon.obj")
    if path:
        return f"'{path}' --up y --scale {scale}"
    return f"'{ROOT}/samples/impeller.stl' --scale {scale / 3},{scale / 3},{scale * 0.6627}"
