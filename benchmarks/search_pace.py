"""Today's search in a fifth of the time, against the release's in all of it.

Each search has one core, and two run at once. The trial with the best score is judged on fresh
noise, so that neither side gains from a long confirmation.
"""

import json
import sys
import tempfile
import time
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from against_release import unpack_release
from timing import output

from qclattice.codes.formats.design_json import design_from_json
from qclattice.evaluate import simulate
from qclattice.search import Plan, run_study
from qclattice.search.running import pool as workers
from qclattice.search.sampling.sampler import DesignSampler
from qclattice.search.scoring.scorer import Scorer

SEEDS, JUDGE_SEED = range(1, 6), 99
SEARCH = """
import json, sys, tempfile
from qclattice.codes.formats.design_json import design_to_json
from qclattice.search import Plan, run_study
values, limits = json.loads(sys.argv[1])
values["run"] = {"finalists": 3, "confirm_errors": 12, "confirm_frames": 2000}
with tempfile.TemporaryDirectory() as folder:
    results = run_study(Plan.from_settings(values), folder, jobs=1, **limits)
    best = min(results.complete, key=lambda trial: trial.value)
    print(json.dumps(design_to_json(results.design(best.number))))
"""
CODE = {
    "protograph": {
        "z": [27, 27],
        "n": [648, 648],
        "rate": [0.5, 0.5],
        "dual_diagonal": True,
        "column_weight": [3, 12],
        "max_edges": 88,
    },
    "score": {
        "objectives": ["ebn0"],
        "target_wer": 1e-4,
        "schedule": "layered",
        "algorithm": "min-sum",
        "iterations": 10,
    },
}


def search(values, variables, **limits):
    found = output(sys.executable, "-c", SEARCH, json.dumps([values, limits]), **variables)
    return design_from_json(json.loads(found))


def compare(values, seconds, axis, db, errors):
    decoder = Plan.from_settings(values).settings.score.decoder
    judging = {"decoder": decoder, "errors": errors, "frames": 10**8, "seed": JUDGE_SEED, "jobs": 1}
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        unpack_release(Path(folder), "8c66b74")
        sides = {"release": ({"PYTHONPATH": folder}, seconds), "today": ({}, seconds / 5)}

        def judged(side, seed):
            variables, allowed = sides[side]
            design = search(values, variables, seconds=allowed, seed=seed)
            return simulate(design, axis, [db], **judging)[0].wer

        # The kernels are compiled off the clock, by trials that pass their proof.
        easy = values | {"constraints": {"distance": 4}}
        list(pool.map(lambda side: search(easy, side[0], trials=2), sides.values()))
        runs = {run: pool.submit(judged, *run) for run in product(sides, SEEDS)}
        means = {}
        for side, (_, allowed) in sides.items():
            rates = [runs[side, seed].result() for seed in SEEDS]
            means[side] = geometric_mean(rates)
            listed = ", ".join(f"{rate:.2e}" for rate in rates)
            yield f"{side}, {allowed:.0f} s: {means[side]:.2e} at {db} dB ({listed})"
    yield f"{means['today'] / means['release']:.2f} x the release's rate, from {errors} errors each"


def measure_code(options):
    yield from compare(CODE, 120, "ebn0", 2.9, 200)


def bundled(name):
    return tomllib.loads((files("qclattice.studies") / f"{name}.toml").read_text("utf-8"))


def measure_lattice(options):
    values = bundled("record-1024")
    yield from compare(values, values["run"]["seconds"], "vnr", 1.7, 100)


def shares(values, seconds):
    """How one worker's time divides. What is neither proposing nor scoring is the database."""
    spent = Counter()

    def timing(owner, name):
        function = getattr(owner, name)

        def timed(*arguments):
            started = time.perf_counter()
            try:
                return function(*arguments)
            finally:
                spent[name] += time.perf_counter() - started

        return patch.object(owner, name, timed)

    plan = Plan.from_settings(values | {"run": {"confirm_errors": 12, "confirm_frames": 2000}})
    with tempfile.TemporaryDirectory() as folder:
        run_study(plan, folder, trials=1, jobs=1)  # The kernels are compiled off the clock.
        with timing(workers, "work"), timing(DesignSampler, "propose"), timing(Scorer, "score"):
            trials = run_study(plan, folder, seconds=seconds, jobs=1).finished - 1
    proposing, scoring = (spent[name] / spent["work"] for name in ("propose", "score"))
    return f"proposing {proposing:.1%}, database {1 - proposing - scoring:.1%}, in {trials} trials"


def measure_shares(options):
    yield f"a (648,324) code, 120 s: {shares(CODE, 120)}"
    yield f"record-1024, 180 s: {shares(bundled('record-1024'), 180)}"
