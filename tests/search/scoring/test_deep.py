import numpy as np
import pytest
from optuna.trial import TrialState
from scipy.stats import norm

from qclattice.codes import BaseMatrix, load
from qclattice.codes.formats.design_json import design_to_json
from qclattice.evaluate.floor.estimator import FloorEstimator
from qclattice.search import Plan, run_study
from qclattice.search.sampling.draft import Draft
from qclattice.search.sampling.sampler import _blame
from qclattice.search.scoring import Rejected, Scorer
from qclattice.search.storage.record import TrialRecord

DECODER = {"iterations": 10, "schedule": "layered", "algorithm": "min-sum"}


def scored(design, parent=None, constraints=None, bar=np.inf, **score):
    values = {"code": {"shape": [2, 2], "z": 3}, "score": DECODER | score}
    settings = Plan.from_settings(values | {"constraints": constraints or {}}).settings
    scores = {}
    Scorer(settings).score(
        design, design.edges[:0], 1, lambda losses: losses[0] > bar, scores, parent
    )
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
    odds = _blame(Draft.of(base), parent)
    cells = [tuple(cell) for each in scores["floor_wer"]["sets"] for cell in each["circulants"]]
    assert tuple(base.edges[odds.argmax(), :2]) in cells
    assert odds.max() > 2 * odds.min()
    with pytest.raises(Rejected, match="floor_wer is"):
        scored(base, constraints={"floor_wer": scores["floor_wer"]["value"] / 5}, **options)


def test_a_study_aims_below_plain_simulation(tmp_path):
    score = {"objectives": ["ebn0"], "target_wer": 1e-7, "errors": 50, **DECODER}
    run = {"trials": 11, "finalists": 1, "confirm_errors": 130}
    plan = Plan.from_settings({"code": {"shape": [3, 6], "z": 13}, "score": score, "run": run})
    best = run_study(plan, tmp_path, jobs=1).best
    assert best.confirmed
    assert best.scores["ebn0"]["low"] < best.scores["ebn0"]["value"] < best.scores["ebn0"]["high"]


def test_a_high_floor_loses_the_race_before_any_round(monkeypatch):
    design = load("802.16e-1/2", z=12)
    options = {"objectives": ["floor_wer"], "ebn0_db": 6.0}
    rate = scored(design, **options)["floor_wer"]["value"]
    assert scored(design, bar=3 * rate, **options)
    monkeypatch.delattr(FloorEstimator, "advance")
    with pytest.raises(Rejected, match="unlikely to win"):
        scored(design, bar=rate / 4, **options)
