"""A search for 1e-8 against one for 1e-4: the same space and time, judged where the first aims.

The two run side by side, each on one core.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean

from qclattice.evaluate import Decoder, estimate_floor, simulate
from qclattice.search import Plan, run_study

SECONDS, SEEDS, FRESH_SEED, FRESH_ROUNDS, PLAIN_FRAMES = 120, range(5), 77, 8, 1_000_000
DECODER = {"schedule": "layered", "iterations": 50}
SPACE = {"z": 32, "n": 512, "rate": 0.5, "column_weight": [1, 8], "hidden": [0, 1]}
PLAIN_DB = 3.0  # the lowest point at which plain simulation still sees both


def best_for(target, seed):
    score = {"objectives": ["ebn0"], "target_wer": target, "errors": 64, **DECODER}
    run = {"finalists": 2, "confirm_errors": 130, "confirm_frames": 500_000}
    plan = Plan.from_settings({"protograph": SPACE, "score": score, "run": run})
    with tempfile.TemporaryDirectory() as folder:
        return run_study(plan, folder, seconds=SECONDS, seed=seed, jobs=1).best


def judged(design, db):
    fresh = {"decoder": Decoder(**DECODER), "seed": FRESH_SEED, "jobs": 1}
    floor = estimate_floor(design, "ebn0", [PLAIN_DB, db], rounds=FRESH_ROUNDS, **fresh)
    [plain] = simulate(design, "ebn0", [PLAIN_DB], errors=30, frames=PLAIN_FRAMES, **fresh)
    above, there = floor.points
    return sum(there.level_wers), (
        f"{there} at {db:.2f} dB; at {PLAIN_DB} dB {above}, "
        f"and plainly {plain.errors}/{plain.frames:,} = {plain.wer:.1e}"
    )


def measure(options):
    ratios = []
    with ProcessPoolExecutor(2) as pool:
        for seed in SEEDS:
            deep, shallow = pool.map(best_for, [1e-8, 1e-4], [seed] * 2)
            db = deep.scores["ebn0"]["value"]
            rates, texts = zip(
                *pool.map(judged, [deep.design, shallow.design], [db] * 2), strict=True
            )
            yield f"seed {seed}, for 1e-8: {texts[0]}"
            yield f"seed {seed}, for 1e-4: {texts[1]}"
            ratios.append(rates[1] / rates[0])
    yield f"lower by {', '.join(f'{r:.1f}' for r in ratios)}: {geometric_mean(ratios):.1f} x"
