"""The samplers at equal time on one core. What each has found is judged on fresh noise."""

import tempfile
from collections import defaultdict
from datetime import timedelta
from itertools import product
from statistics import geometric_mean

from qclattice.evaluate import simulate
from qclattice.search import Plan, run_study

SEEDS, JUDGE_SEED, JUDGE_ERRORS = range(1, 6), 99, 400
SPACES = {
    "small: the 15 shifts of example-170": (
        10,
        ("vnr", 3.5),
        {
            "code": {"shape": [3, 5], "z": 34},
            "lattice": {"groups": [[0]]},
            "constraints": {"distance": 16},
        },
    ),
    "large: the 76 shifts of 802.16e 1/2 at z=24": (
        30,
        ("ebn0", 2.5),
        {"code": {"base": "802.16e-1/2", "z": 24}},
    ),
}


def best_by(results, seconds):
    end = results.all_trials[0].datetime_start + timedelta(seconds=seconds)
    done = [trial for trial in results.complete if trial.datetime_complete <= end]
    return results.design(min(done, key=lambda trial: trial.value).number) if done else None


def judge(design, axis, db):
    limits = {"errors": JUDGE_ERRORS, "frames": 10**8, "seed": JUDGE_SEED, "jobs": 1}
    return simulate(design, axis, [db], **limits)[0].wer if design else 1.0


def search(sections, sampler, **limits):
    run = {"sampler": sampler, "finalists": 3, "confirm_frames": 1}
    with tempfile.TemporaryDirectory() as folder:
        return run_study(Plan.from_settings(sections | {"run": run}), folder, jobs=1, **limits)


def measure(options):
    for name, (seconds, (axis, db), sections) in SPACES.items():
        yield f"{name}; {seconds} s, {len(SEEDS)} seeds, WER at {db} dB from {JUDGE_ERRORS} errors"
        sections = sections | {"score": {"objectives": ["wer"], f"{axis}_db": db}}
        search(sections, "local", trials=3)  # loads the kernels off the clock
        rates = defaultdict(list)
        for seed, sampler in product(SEEDS, ("random", "tpe", "local")):
            results = search(sections, sampler, seconds=seconds, seed=seed)
            rates[sampler].append(judge(best_by(results, seconds), axis, db))
            if sampler == "local":
                early = best_by(results, seconds / 5)
                rates["local, a fifth of the time"].append(judge(early, axis, db))
        for label, each in rates.items():
            mean = geometric_mean(each)
            ratio = mean / geometric_mean(rates["random"])
            yield f"  {label}: {mean:.2e} ({min(each):.2e} - {max(each):.2e}), {ratio:.2f} x random"
