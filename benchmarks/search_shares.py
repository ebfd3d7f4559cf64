"""The shares of a search that go to proposing designs and to the database."""

import tempfile
import time
import tomllib
from collections import Counter
from importlib.resources import files
from unittest.mock import patch

from qclattice.search import Plan, run_study
from qclattice.search.running import pool as workers
from qclattice.search.sampling.sampler import DesignSampler
from qclattice.search.scoring.scorer import Scorer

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


def bundled(name):
    return tomllib.loads((files("qclattice.studies") / f"{name}.toml").read_text("utf-8"))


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


def measure(options):
    yield f"a (648,324) code, 120 s: {shares(CODE, 120)}"
    yield f"record-1024, 180 s: {shares(bundled('record-1024'), 180)}"
