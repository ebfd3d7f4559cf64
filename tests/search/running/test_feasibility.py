"""What counts as feasible, and what counts as confirmed."""

import json
from dataclasses import replace

import pytest
from optuna.trial import TrialState

from qclattice.codes import InputError, load
from qclattice.evaluate import Decoder, simulate
from qclattice.search import Plan, open_study, run_study
from qclattice.search.scoring.evaluation import Candidate
from qclattice.search.scoring.metrics import METRICS
from qclattice.search.scoring.scorer import Scorer
from qclattice.search.storage.record import TrialRecord
from qclattice.search.study.scores import number_score
from samples import plan

FLOOR = {"objectives": ["floor_wer"], "errors": 16, "iterations": 10}


@pytest.fixture
def lucky_floors(monkeypatch):
    """Every design has 1e-6 in the search. Confirmed, the first two have 1e-3 and the rest 2e-6."""
    seen = []

    def measure(evaluation, pruner):
        design = evaluation.design
        if design not in seen:
            seen.append(design)
        confirmed = 1e-3 if seen.index(design) < 2 else 2e-6
        return number_score(
            confirmed if evaluation.limits.is_confirmation else 1e-6 + 1e-9 * seen.index(design)
        )

    monkeypatch.setitem(METRICS, "floor_wer", replace(METRICS["floor_wer"], measure=measure))


def limited(objective, **run):
    constraints = {"distance": None, "floor_wer": 1e-5}
    return plan(constraints=constraints, score={"objectives": [objective]}, run=run)


@pytest.mark.parametrize("objective", ["floor_wer", "girth"])
def test_a_design_whose_confirmed_score_breaks_a_constraint_is_not_feasible(
    tmp_path, lucky_floors, objective
):
    study = limited(objective, finalists=1)
    for results in run_study(study, tmp_path, trials=2, jobs=1), open_study(tmp_path):
        assert (results.best, results.summary()["feasible"]) == (None, 0)
        assert "its confirmed floor_wer is 0.001" in results.verdict()
    assert not list(tmp_path.glob("*/*.json"))
    resumed = run_study(study, tmp_path, trials=3, jobs=1)
    assert (resumed.best.trial, resumed.best.scores["floor_wer"]["value"]) == (2, 2e-6)
    assert load(tmp_path) == resumed.design(2)


def test_a_search_for_a_feasible_design_goes_on_after_a_refutation(tmp_path, lucky_floors):
    results = run_study(limited("floor_wer", feasible=1), tmp_path, jobs=1)
    assert (results.finished, results.summary()["feasible"], results.best.trial) == (3, 1, 2)


@pytest.mark.parametrize("feasible", [1, None])
@pytest.mark.slow
def test_a_trial_stopped_inside_a_constraint_is_not_feasible(tmp_path, feasible):
    light_word = [[0, 0, 0, 0, 0, 0], [0, 0, 1, 3, 7, 12], [0, 0, 5, 2, 9, 4]]
    values = {
        "code": {"base": light_word, "z": 13, "search": [[1, 5], [2, 5]]},
        "constraints": {"girth": 4, "floor_wer": 1e-14},
        "score": FLOOR | {"ebn0_db": 8.0},
        "run": {"trials": 14, "feasible": feasible},
    }
    results = run_study(Plan.from_settings(values), tmp_path, jobs=1)
    assert (results.finished, results.summary()["feasible"]) == (14, 0)
    assert ("first look: floor_wer" in results.rejections) == (feasible is None)
    assert "In the closest, floor_wer is" in results.verdict()


@pytest.mark.parametrize(
    ("stored", "is_feasible"),
    [
        ({"stage": "race: floor_wer"}, True),
        ({"stage": "race: floor_wer", "shortfall": -11.0}, False),
        ({"stage": "race: coding_gain"}, False),
        ({"stage": "race: coding_gain", "scores": {"coding_gain": {"value": 7.0}}}, True),
    ],
)
def test_the_lost_races_that_a_release_stored(stored, is_feasible):
    assert TrialRecord.from_parts(0, TrialState.PRUNED, (), None, stored).is_feasible == is_feasible


@pytest.mark.parametrize("is_marked", [True, False], ids=["today", "as a release stored it"])
@pytest.mark.parametrize("objective", ["wer", "ebn0"])
def test_a_confirmation_that_was_cut_short_is_completed(
    tmp_path, monkeypatch, objective, is_marked
):
    score = {"objectives": [objective], "ebn0_db": 3.5, "target_wer": 1e-3, "iterations": 10}
    values = {
        "code": {"base": "tanner-155", "search": [[0, 1]]},
        "score": score | {"errors": 10},
        "run": {"trials": 1, "confirm_errors": 200},
    }
    study, confirm = Plan.from_settings(values), Scorer.confirm

    def out_of_time(scorer, candidate, seed, jobs, seconds, earlier):
        scores = confirm(scorer, candidate, seed, jobs, -1, earlier)
        assert scores[objective].pop("cut_short")
        return {objective: scores[objective] | ({"cut_short": True} if is_marked else {})}

    with monkeypatch.context() as patch:
        patch.setattr(Scorer, "confirm", out_of_time)
        patch.setattr("qclattice.search.scoring.limits._FEWEST_SECONDS", 1e-9)
        hurried = run_study(study, tmp_path, jobs=1)
    assert [row[-1] for row in hurried.table()[1:]] == ["cut short"] * 2
    assert "the next run continues it" in hurried.verdict()
    results = run_study(study, tmp_path, jobs=1)
    for each in results.best, results.start:
        assert (each.confirmed, each.cut_short) == (True, False)
        score, decoder = each.scores[objective], study.settings.score.decoder
        for point in score.get("points", [score]):
            limits = {"errors": 200, "seed": point["seed"], "decoder": decoder}
            [whole] = simulate(each.design, "ebn0", [point["db"]], **limits)
            assert (point["errors"], point["frames"]) == (200, whole.frames)
    saved = json.loads((tmp_path / "best" / "design.json").read_text())
    assert saved["scores"][objective] == results.best.scores[objective]


def test_a_proof_that_the_budget_ends_is_marked_and_loses_nothing():
    study = Plan.from_settings({"code": {"base": "802.11n-1944-1/2"}})
    earlier = {"distance": {"value": 26, "text": "at least 26", "lower": 26, "upper": None}}
    scores = Scorer(study).confirm(Candidate(study.start, Decoder()), 1, 1, 0, earlier)
    assert (scores["distance"]["lower"], scores["distance"]["cut_short"]) == (26, True)


@pytest.mark.parametrize(
    "code", [{"base": "code-128-64"}, {"shape": [3, 6], "z": 16, "punctured": [0]}]
)
@pytest.mark.parametrize(
    ("lattice", "cause"),
    [
        ({"groups": "search"}, "groups cannot be searched on a matrix with hidden"),
        ({"groups": "search", "staircase": False}, "groups cannot be searched"),
        ({"groups": [[0]]}, "Use staircase = false"),
        ({"staircase": "search"}, "Use staircase = false"),
    ],
)
def test_hidden_columns_are_named_where_they_rule_out_a_lattice(code, lattice, cause):
    with pytest.raises(InputError, match=cause):
        Plan.from_settings({"code": code, "lattice": lattice})
    assert Plan.from_settings({"code": code | {"punctured": "none"}, "lattice": lattice})
    assert Plan.from_settings({"code": code, "lattice": {"groups": "dense"}})
