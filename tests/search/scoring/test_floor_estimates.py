import numpy as np
import pytest
from optuna.trial import TrialState
from scipy.stats import norm

from oracles import dense
from qclattice.codes import BaseMatrix, load
from qclattice.codes.formats.design_json import design_to_json
from qclattice.evaluate import estimate_floor, simulate
from qclattice.evaluate.floor.estimator import FloorEstimator
from qclattice.search import Plan, run_study
from qclattice.search.sampling.draft import Draft
from qclattice.search.sampling.sampler import _redraw_odds
from qclattice.search.scoring.evaluation import Candidate
from qclattice.search.scoring.pruning.race import Standings
from qclattice.search.scoring.scorer import Scorer
from qclattice.search.storage.record import TrialRecord
from qclattice.search.study.pareto import Ranked
from qclattice.search.study.rejection import Rejected

DECODER = {"iterations": 10, "schedule": "layered", "algorithm": "min-sum"}


def scored(design, parent=None, constraints=None, bar=np.inf, **score):
    values = {"code": {"shape": [2, 2], "z": 3}, "score": DECODER | score}
    plan, scores = Plan.from_settings(values | {"constraints": constraints or {}}), {}
    candidate = Candidate(design, plan.settings.score.decoder, parent)
    rival = Ranked((bar,), dict.fromkeys(plan.settings.score.objectives))
    Scorer(plan).score(candidate, design.edges[:0], 1, Standings([rival]), scores)
    return scores


def test_a_target_of_1e_12_is_met_where_the_exact_curve_meets_it():
    repetition = BaseMatrix.from_table([[0, 0, -1], [-1, 0, 0]], z=1)
    score = scored(repetition, objectives=["ebn0"], target_wer=1e-12, normalisation=1.0)["ebn0"]
    assert score["value"] == pytest.approx(10 * np.log10(norm.isf(1e-12) ** 2 / 2), abs=0.25)
    assert "estimated" in score["text"]


def test_a_child_that_mends_nothing_is_stopped_and_its_sets_are_blamed():
    base = load("802.16e-1/2", z=12)
    options = {"objectives": ["floor_wer"], "ebn0_db": 6.0}
    scores = scored(base, **options)
    parent = TrialRecord(
        0, TrialState.COMPLETE, (), 0, None, "", design_to_json(base), scores, None
    )
    with pytest.raises(Rejected, match="of what trial 0 loses"):
        scored(base, parent, **options)
    odds = _redraw_odds(Draft.of(base), parent)
    cells = [tuple(cell) for each in scores["floor_wer"]["sets"] for cell in each["circulants"]]
    assert tuple(base.edges[odds.argmax(), :2]) in cells
    assert odds.max() > 2 * odds.min()
    with pytest.raises(Rejected, match="floor_wer is"):
        scored(base, constraints={"floor_wer": scores["floor_wer"]["value"] / 5}, **options)


def deep_study(folder, target_wer):
    score = {"objectives": ["ebn0"], "target_wer": target_wer, "errors": 50, **DECODER}
    run = {"trials": 11, "finalists": 1, "confirm_errors": 200}
    plan = Plan.from_settings({"code": {"shape": [3, 6], "z": 13}, "score": score, "run": run})
    return run_study(plan, folder, jobs=1)


@pytest.mark.slow
def test_a_study_aims_below_plain_simulation(tmp_path):
    results = deep_study(tmp_path, 1e-7)
    best, decoder = results.best, results.plan.settings.score.decoder
    score, in_search = best.scores["ebn0"], results.ranking.trials[best.trial].scores["ebn0"]
    assert (best.status, score["rounds"], in_search["rounds"]) == ("confirmed", 6, 3)
    assert score["seed"] != in_search["seed"]
    assert in_search["value"] == min(trial.value for trial in results.complete)
    assert score["low"] < score["value"] < score["high"] < score["low"] + 0.5
    assert score["value"] == pytest.approx(in_search["value"], abs=0.3)
    assert results.rejections.keys() == {"race: ebn0"} and len(results.pruned) >= 5

    def rate_at_the_value(design):
        floor = estimate_floor(design, "ebn0", [score["value"]], decoder=decoder, rounds=6, seed=9)
        return floor.points[0].wer

    assert 0.5e-7 < rate_at_the_value(best.design) < 2e-7
    for pruned in results.pruned[:3]:
        assert rate_at_the_value(results.design(pruned.number)) > 0.5e-7
    checks = dense(best.design.code)
    for each in score["sets"]:
        odd_checks = (checks[:, each["bits"]].sum(axis=1) % 2).sum()
        assert (len(each["bits"]), odd_checks) == (each["a"], each["b"])


@pytest.mark.slow
def test_a_deep_study_agrees_with_plain_simulation_where_that_still_reaches(tmp_path):
    results = deep_study(tmp_path, 9e-6)
    score, decoder = results.best.scores["ebn0"], results.plan.settings.score.decoder
    assert "estimated" in score["text"]
    limits = {"errors": 50, "frames": 12_000_000, "seed": 9}
    [rate] = simulate(results.best.design, "ebn0", [score["value"]], decoder=decoder, **limits)
    assert 9e-6 / 1.7 < rate.wer < 9e-6 * 1.7


@pytest.mark.slow
def test_a_high_floor_loses_the_race_before_any_round(monkeypatch):
    design = load("802.16e-1/2", z=12)
    options = {"objectives": ["floor_wer"], "ebn0_db": 6.0}
    rate = scored(design, **options)["floor_wer"]["value"]
    assert scored(design, bar=3 * rate, **options)
    monkeypatch.delattr(FloorEstimator, "advance")
    with pytest.raises(Rejected, match="unlikely to win"):
        scored(design, bar=rate / 4, **options)
