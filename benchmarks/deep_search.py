"""A search for 1e-8 against one for 1e-4: the same space and time, judged where the first aims."""

import tempfile
from statistics import geometric_mean

from qclattice.evaluate import Decoder, estimate_floor, simulate
from qclattice.search import Plan, run_study

SECONDS, SEEDS, FRESH_SEED, PLAIN_FRAMES = 45, range(5), 77, 1_000_000
DECODER = {"schedule": "layered", "iterations": 50}
SPACE = {"z": 32, "n": 512, "rate": 0.5, "column_weight": [1, 8], "hidden": [0, 1]}
PLAIN_DB = 3.0  # the lowest point at which plain simulation still sees both


def best_for(target, seed):
    score = {"objectives": ["ebn0"], "target_wer": target, **DECODER}
    run = {"finalists": 2, "confirm_errors": 130, "confirm_frames": 500_000}
    plan = Plan.from_settings({"protograph": SPACE, "score": score, "run": run})
    with tempfile.TemporaryDirectory() as folder:
        return run_study(plan, folder, seconds=SECONDS, seed=seed, jobs=1).best


def measure(options):
    fresh, ratios = {"decoder": Decoder(**DECODER), "seed": FRESH_SEED, "jobs": 1}, []
    for seed in SEEDS:
        deep, shallow = best_for(1e-8, seed), best_for(1e-4, seed)
        db, rates = deep.scores["ebn0"]["value"], []
        for target, best in (("1e-8", deep), ("1e-4", shallow)):
            above, there = estimate_floor(
                best.design, "ebn0", [PLAIN_DB, db], rounds=6, **fresh
            ).points
            [plain] = simulate(
                best.design, "ebn0", [PLAIN_DB], errors=30, frames=PLAIN_FRAMES, **fresh
            )
            rates.append(sum(there.level_wers))
            yield (
                f"seed {seed}, for {target}: {there} at {db:.2f} dB; at {PLAIN_DB} dB {above}, "
                f"and plainly {plain.errors}/{plain.frames:,} = {plain.wer:.1e}"
            )
        ratios.append(rates[1] / rates[0])
    yield f"lower by {', '.join(f'{r:.1f}' for r in ratios)}: {geometric_mean(ratios):.1f} x"
