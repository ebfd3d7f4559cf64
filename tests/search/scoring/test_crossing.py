"""The dB at a target rate, against curves that are known and against long plain runs."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

from qclattice.codes import BaseMatrix, load
from qclattice.evaluate import ErrorRate, clopper_pearson, simulate
from qclattice.search.scoring.crossing import crossing
from qclattice.search.scoring.evaluation import Candidate, Evaluation
from qclattice.search.scoring.limits import Limits
from qclattice.search.scoring.pruning.pruner import NO_PRUNING
from qclattice.search.scoring.waterfall_sweep import NoWaterfall, WaterfallSweep
from qclattice.search.study.rejection import Rejected
from samples import plan


def sampled_from(true_rate, rng, most_errors, most_frames):
    seeds = defaultdict(lambda: rng.integers(2**32))  # a point that is run again has its frames

    def measure(db, errors=most_errors, frames=most_frames):
        rate = min(max(true_rate(db), 1e-12), 1)
        arrivals = np.cumsum(
            np.random.default_rng(seeds[db]).geometric(rate, min(errors, most_errors))
        )
        sent = int(min(arrivals[-1], frames, most_frames))
        count = int((arrivals <= sent).sum())
        interval = clopper_pearson(count, sent)
        yield ErrorRate("plain", 1, 0, sent, count, 0, (count,), count / sent, *interval, 0, db)

    return measure


@pytest.mark.parametrize("n", [128, 1000, 26_112])
@pytest.mark.parametrize("target", [0.1, 1e-2, 1e-4, 1e-6])
def test_the_interval_covers_a_known_waterfall_from_any_first_guess(n, target):
    def true_rate(db):
        return stats.norm.sf(db * math.sqrt(n) / 9)

    truth, rng, covered = stats.norm.isf(target) * 9 / math.sqrt(n), np.random.default_rng(n), 0
    cases = list(product([-8, -1, 0, 0.3, 5], [12, 100], range(4)))
    for first_db, errors, _ in cases:
        measure = sampled_from(true_rate, rng, errors, 300_000)
        sweep = WaterfallSweep(measure, target, lambda e=errors: e / 450_000, math.sqrt(n) / 7)
        curve = sweep.run(first_db, lambda curve: None)
        covered += curve(truth).low <= target <= curve(truth).high
        value = optimize.brentq(lambda db, at=curve: at(db).value - target, -20, 20)
        factor = 3 if curve.spans(value) else 100
        assert 1 / factor < true_rate(value) / target < factor
        assert curve.spans(value) == (target >= 1e-2) or target == 1e-4
    assert covered >= 0.9 * len(cases)


@pytest.mark.parametrize(
    "true_rate", [lambda db: 1, lambda db: 0, lambda db: 0.01 + stats.norm.sf(3 * db)]
)
def test_a_rate_that_never_meets_the_target_has_no_value(true_rate):
    measure = sampled_from(true_rate, np.random.default_rng(0), 50, 100_000)
    with pytest.raises(NoWaterfall):
        WaterfallSweep(measure, 1e-3, lambda: 3e-4, 3).run(0, lambda curve: None)


def evaluation(design, seed, errors, frames, **score):
    study = plan(lattice=None, score={"objectives": ["ebn0"], **score})
    candidate = Candidate(design, study.settings.score.decoder)
    return Evaluation(study, candidate, seed, Limits(errors, frames, jobs=2)).of_metric("ebn0")


def test_a_code_that_cannot_be_decoded_is_rejected():
    base = BaseMatrix.from_table([[0, 0, 0, 1], [0, 1, 2, 4]], 8, punctured=[0, 1])
    with pytest.raises(Rejected, match="has no value"):
        crossing(evaluation(base, 0, 20, 1000), NO_PRUNING)


MIN_SUM = {"algorithm": "min-sum", "schedule": "layered", "iterations": 5}


@pytest.mark.parametrize(
    ("name", "z", "decoder", "target", "frames"),
    [
        ("5g-bg2", 3, {}, 0.1, 10_000),
        ("tanner-155", 31, MIN_SUM, 1e-3, 100_000),
        ("tanner-155", 31, {}, 2e-4, 10_000),
        ("802.16e-1/2", 24, {"iterations": 3}, 1e-2, 10_000),
        ("802.16e-1/2", 96, MIN_SUM, 0.1, 10_000),
        ("5g-bg1", 384, {"iterations": 10}, 0.1, 600),
    ],
)
def test_the_interval_holds_by_plain_simulation(name, z, decoder, target, frames):
    """The rate at the interval's low end is not below the target, nor at its high end above."""
    design, misses, seeds = load(name, z=z), 0, range(1, 2 if z == 384 else 6)
    for seed in seeds:
        tried = evaluation(design, seed, 24, frames, target_wer=target, **decoder)
        score = crossing(tried, NO_PRUNING)
        measured = [point["db"] for point in score["points"] if 0 < point["wer"] < 1]
        is_between = min(measured) <= score["value"] <= max(measured)
        assert score["method"] == ("interpolated" if is_between else "extrapolated")
        assert is_between == (target * frames > 24)
        limits = {"errors": 40, "frames": round(40 / target), "seed": 99}
        ends = score["low"], score["high"]
        low, high = simulate(design, "ebn0", ends, decoder=tried.decoder, **limits)
        misses += low.wer_high < target or high.wer_low > target
    assert misses <= len(seeds) // 5
