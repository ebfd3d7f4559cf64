"""The study `quickstart`: its time from an empty cache of kernels, and how often it wins."""

import os
import subprocess
import sys
import tempfile
import time

from qclattice.search import run_study

SEEDS = range(20)


def seconds_of_a_run(cache):
    with tempfile.TemporaryDirectory() as folder:
        command = sys.executable, "-m", "qclattice.cli", "run", "quickstart", "--out", folder
        started = time.perf_counter()
        variables = os.environ | {"NUMBA_CACHE_DIR": cache}
        subprocess.run(command, env=variables, check=True, capture_output=True)
        return time.perf_counter() - started


def times():
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = seconds_of_a_run(cache), seconds_of_a_run(cache)
    return f"from an empty cache {cold:.1f} s, {cold / warm:.1f} times a second run's {warm:.1f} s"


def wins(jobs):
    verdicts, ratios = [], []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            results = run_study("quickstart", folder, seed=seed, jobs=jobs)
            verdicts.append(results.summary()["verdict"])
            best, start = (each.scores["wer"]["value"] for each in (results.best, results.start))
            ratios.append(start / best)
    return (
        f"--jobs {jobs}: better on {verdicts.count('better')} of {len(SEEDS)} seeds, "
        f"by {min(ratios):.1f} to {max(ratios):.1f} times"
    )


def measure(options):
    yield times()
    yield from map(wins, (1, 2))
