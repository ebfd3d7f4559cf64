"""The samplers at equal time on one core. What each has found is judged on fresh noise."""

import tempfile
from datetime import timedelta
from statistics import geometric_mean

from qclattice.evaluate import simulate
from qclattice.search import Plan, run_study

SEEDS, JUDGE_SEED, JUDGE_ERRORS = range(1, 6), 99, 500
SPACES = {
    "small: the 15 shifts of example-170": (
        15,
        ("vnr", 3.5),
        {
            "code": {"shape": [3, 5], "z": 34},
            "lattice": {"groups": [[0]]},
            "constraints": {"distance": 16},
        },
    ),
    "large: the 76 shifts of 802.16e 1/2 at z=24": (
        40,
        ("ebn0", 2.5),
        {"code": {"base": "802.16e-1/2", "z": 24}},
    ),
}


def best_by(results, seconds):
    end = results.all_trials[0].datetime_start + timedelta(seconds=seconds)
    done = [trial for trial in results.complete if trial.datetime_complete <= end]
    return results.design(min(done, key=lambda trial: trial.value).number) if done else None


def measure(options):
    for name, (seconds, (axis, db), sections) in SPACES.items():
        yield f"{name}; {seconds} s, {len(SEEDS)} seeds, WER at {db} dB from {JUDGE_ERRORS} errors"

        def judge(design, axis=axis, db=db):
            if design is None:
                return 1.0
            return simulate(
                design, axis, [db], errors=JUDGE_ERRORS, frames=10**8, seed=JUDGE_SEED, jobs=1
            )[0].wer

        rates = {}
        for sampler in "random", "tpe", "local":
            run = {"sampler": sampler, "finalists": 3, "confirm_frames": 1}
            score = {"objectives": ["wer"], f"{axis}_db": db}
            plan = Plan.from_settings(sections | {"run": run, "score": score})
            for seed in SEEDS:
                with tempfile.TemporaryDirectory() as folder:
                    if not rates:  # load the kernels off the clock
                        run_study(plan, f"{folder}/warm", trials=3, jobs=1)
                    results = run_study(plan, folder, seconds=seconds, seed=seed, jobs=1)
                    rates.setdefault(sampler, []).append(judge(best_by(results, seconds)))
                    if sampler == "local":
                        rates.setdefault("local, a fifth of the time", []).append(
                            judge(best_by(results, seconds / 5))
                        )
        for label, each in rates.items():
            mean = geometric_mean(each)
            ratio = mean / geometric_mean(rates["random"])
            yield f"  {label}: {mean:.2e} ({min(each):.2e} - {max(each):.2e}), {ratio:.2f} x random"
