"""Peers from PyPI, in a virtual environment that is made on demand in the build folder."""

import os
import subprocess
import sys
from pathlib import Path

VENV = Path(os.environ["LITHOPIPE_BUILD"]) / "bench-venv"
PYTHON = VENV / "bin/python"


def _succeeds(command, what):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        lines = (result.stderr + result.stdout).strip().splitlines() or ["no reason given"]
        print(f"  {what}, so that comparison is skipped: {lines[-1]}", flush=True)
    return result.returncode == 0


def peer_version(package):
    """The installed version of a PyPI package, or None."""
    if not PYTHON.exists():
        return None
    code = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))"
    result = subprocess.run(
        [PYTHON, "-c", code, package], capture_output=True, text=True, check=False
    )
    return result.stdout.strip() or None


def install(*packages):
    """Whether the packages are there now. If not, one line has said why."""
    if not (VENV / "bin/pip").exists() and not _succeeds(
        [sys.executable, "-m", "venv", VENV], "Python cannot make a virtual environment"
    ):
        return False
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return all(
        peer_version(package) or _succeeds([*pip, package], f"{package} will not install")
        for package in packages
    )


def run_peer(packages, program, *arguments):
    """Runs a snippet (a str) or a file (a Path) with the packages, and returns what it printed.

    Returns None if a package will not install. A program that fails raises an error.
    """
    if not install(*packages):
        return None
    source = [program] if isinstance(program, Path) else ["-c", program]
    command = [PYTHON, *source, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
