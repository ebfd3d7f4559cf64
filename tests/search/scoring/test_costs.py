"""The cost of a design, and the front along which a study trades it against dB."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate
from qclattice.search import Objective, Plan, run_study
from qclattice.search.scoring.pruning.race import Race, Standings
from qclattice.search.study.pareto import Ranked, no_worse, spread
from samples import qclattice


def test_work_is_the_edges_times_the_mean_iterations_per_message_bit(tmp_path):
    values = {
        "code": {"base": "tanner-155"},
        "constraints": {"circulants": 15, "work": 30},
        "score": {"objectives": ["work", "circulants"], "ebn0_db": 3.0, "iterations": 10},
        "run": {"trials": 2, "finalists": 1},
    }
    scores = run_study(Plan.from_settings(values), tmp_path, jobs=1).start.scores
    limits = {"errors": 10**6, "frames": 20_000, "seed": 5}
    [rate] = simulate(load("tanner-155"), "ebn0", [3.0], decoder=Decoder(10), **limits)
    assert scores["work"]["value"] == pytest.approx(465 * rate.mean_iterations / 64, rel=0.02)
    assert scores["work"]["low"] < scores["work"]["value"] < scores["work"]["high"]
    assert scores["circulants"]["value"] == 15


@pytest.mark.parametrize("limit", [{"circulants": 14}, {"work": 10}])
def test_a_cost_is_a_constraint_too(tmp_path, limit):
    score = {"objectives": ["girth"], "ebn0_db": 3.0}
    values = {"code": {"shape": [3, 5], "z": 31}, "constraints": limit, "score": score}
    results = run_study(Plan.from_settings(values), tmp_path, trials=2, jobs=1)
    assert (results.best, results.rejections) == (None, dict.fromkeys(limit, 2))


def test_a_users_objective_may_still_have_the_name_of_a_cost(tmp_path):
    values = {"code": {"shape": [3, 5], "z": 31}, "score": {"objectives": ["work"]}}
    own = Objective("work", lambda design: 7)
    results = run_study(Plan.from_settings(values), tmp_path, trials=2, jobs=1, objectives=[own])
    assert results.best.scores["work"]["value"] == 7


def test_a_candidate_must_beat_the_best_rival_that_costs_no_more():
    front = {60: 4.0, 80: 3.2, 100: 3.0}
    rivals = [Ranked((db, cost), {"dB": {"value": db}}) for cost, db in front.items()]
    race = Race({"dB": "minimize", "cost": "minimize"}, Standings(rivals))
    assert race.leader("dB") is None
    for cost, db in (60, 4.0), (99, 3.2), (120, 3.0):
        race.report("cost", cost)
        assert race.leader("dB") == {"value": db}


def test_finalists_span_the_front():
    line = [Ranked((x, 10 - x), x) for x in range(11)]
    assert [entry.item for entry in spread(line, 3)] == [0, 10, 5]


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=12), st.integers(1, 6))
def test_spreading_never_prefers_a_design_to_one_that_beats_it(points, count):
    taken = [entry.losses for entry in spread([Ranked(p, None) for p in sorted(points)], count)]
    assert len(set(taken)) == min(count, len(points))
    assert not any(no_worse(left, chosen) for left in points - set(taken) for chosen in taken)


@pytest.mark.slow
def test_a_study_spreads_along_its_front_and_still_prunes_early(tmp_path):
    values = {
        "protograph": {"z": 16, "n": 192, "rate": 0.5, "column_weight": [2, 5], "max_edges": 44},
        "score": {"objectives": ["ebn0", "circulants"], "target_wer": 1e-2, "errors": 30},
        "run": {"trials": 60, "finalists": 3, "confirm_errors": 50},
    }
    values["score"] |= {"schedule": "layered", "iterations": 10, "bits": 6}
    results = run_study(Plan.from_settings(values), tmp_path, jobs=1)
    front = results.front
    assert sorted(front["trial"]) == [trial.number for trial in results.pareto]
    assert len(front) >= 3 and front["circulants"].is_monotonic_increasing
    assert (front["ebn0_low"] < front["ebn0"]).all()
    assert list(front["scores"].iloc[[0, -1]]) == ["confirmed", "confirmed"]
    assert results.rejections["race: ebn0"] > 20


def test_inspect_prints_the_number_of_circulants():
    rows = [line.split() for line in qclattice("inspect", "802.11n-648-1/2").stdout.splitlines()]
    assert ["circulants", "88"] in rows
