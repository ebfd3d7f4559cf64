"""Whole frames, noise included, beside the release. Each side is a process, and they take turns."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from llvmlite.binding import get_host_cpu_features
from timing import AVX2

RELEASE, TURNS = "8c66b74", 9
SERVER = """
import json, sys, time
from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate
designs = {}
for line in sys.stdin:
    name, z, axis, db, frames, settings = json.loads(line)
    design = designs.setdefault((name, z), load(name, z=z))
    limits = {"errors": 10**9, "frames": frames, "jobs": 1}
    [rate] = simulate(design, axis, [db], decoder=Decoder(**settings), **limits)
    print(rate.seconds / frames, flush=True)
"""
LAYERED = {"schedule": "layered"}
MIN_SUM = LAYERED | {"algorithm": "min-sum"}
SHORT, LONG = ("802.16e-1/2", 24, "ebn0", 2.5, 40_000), ("5g-bg1", 384, "ebn0", 1.0, 160)
# What is sent, the release's decoder, and what today's has beside that.
CASES = {
    "flooding sum-product, n=576": (SHORT, {}, {}),
    "layered sum-product, n=2304": (
        ("802.16e-1/2", 96, "ebn0", 2.0, 6000),
        LAYERED | {"iterations": 20},
        {},
    ),
    "flooding sum-product, BG1": (LONG, {"iterations": 20}, {}),
    "8-bit layered min-sum, n=576": (SHORT, MIN_SUM, {"bits": 8}),
    "8-bit layered min-sum, BG1": (LONG, MIN_SUM | {"iterations": 20}, {"bits": 8}),
    "record-1152": (("record-1152", None, "vnr", 1.75, 12_000), {}, {}),
}


def unpack_release(folder):
    (folder / "qclattice").mkdir(exist_ok=True)
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", folder / "qclattice"], input=archive, check=True)


def start(variables):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", SERVER], env=os.environ | variables, **pipes)


def seconds_a_frame(server, sent, decoder):
    print(json.dumps([*sent, decoder]), file=server.stdin, flush=True)
    return float(server.stdout.readline())


def compare(release_folder, variables, cases=CASES, turns=TURNS):
    with ExitStack() as stack:
        release = stack.enter_context(start(variables | {"PYTHONPATH": str(release_folder)}))
        today = stack.enter_context(start(variables))
        for name, (sent, decoder, extra) in cases.items():
            pairs = [
                (
                    seconds_a_frame(release, sent, decoder),
                    seconds_a_frame(today, sent, decoder | extra),
                )
                for _ in range(turns)
            ]
            ratios = sorted(old / new for old, new in pairs)
            yield (
                f"  {name}: {median(new for _, new in pairs) * 1e6:.3g} us a frame, "
                f"{median(ratios):.2f} x the release ({ratios[0]:.2f} to {ratios[-1]:.2f})"
            )


def measure(options):
    targets = {"this CPU": {}}
    if get_host_cpu_features().get("avx512f"):
        targets = {"AVX-512": {}, "AVX2 alone": AVX2}
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder))
        for target, variables in targets.items():
            yield f"{target}: the median of {TURNS} turns, and their range"
            yield from compare(Path(folder), variables)
