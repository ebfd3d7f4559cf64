"""The decoders beside those of the last release, on one AVX2 core.

Each side is a process that runs `release_cases.py`. They take turns, so that a busy spell of the
machine slows both, and each side's least CPU time counts.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from llvmlite.binding import get_host_cpu_features
from release_cases import CASES
from timing import AVX2, QCLATTICE, peak_megabytes

RELEASE, TURNS = "a98e3de", 25


def unpack_release(folder, commit):
    (folder / "qclattice").mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", folder / "qclattice"], input=archive, check=True)


def start(variables):
    command = [sys.executable, Path(__file__).with_name("release_cases.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=os.environ | variables, **pipes)


def ask(side, name):
    print(name, file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())


def compare(release, today):
    """A round has a turn of every case, so that each case's turns spread over the whole run."""
    rounds = [
        {name: (ask(release, name), ask(today, name)) for name in CASES} for _ in range(TURNS)
    ]
    for name in CASES:
        old, new = (min(turns[name][side]["time"] for turns in rounds) for side in (0, 1))
        first_old, first_new = rounds[0][name]
        agreement = "the same" if first_old["counts"] == first_new["counts"] else "DIFFERENT"
        yield (
            f"{name}: {new:.3g} {first_new['unit']} against {old:.3g}, "
            f"{old / new:.2f} x as fast, with {agreement} counts"
        )


def measure(options):
    target = AVX2 if get_host_cpu_features().get("avx512f") else {}
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder), RELEASE)
        with start(target | {"PYTHONPATH": folder}) as release, start(target) as today:
            yield from compare(release, today)
    point = "5g-bg1", "--z", 384, "--ebn0", 1.0, "--frames", 2000, "--jobs", 1
    decoder = "--bits", 6, "--offset", 0.5, "--schedule", "layered", "--iterations", 20
    megabytes = peak_megabytes(*QCLATTICE, "simulate", *point, *decoder)
    yield f"memory, 5G graph 1: {megabytes:.0f} MB"
