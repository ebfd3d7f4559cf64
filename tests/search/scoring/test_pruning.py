import math
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qclattice.codes import QCLattice, load
from qclattice.evaluate import Decoder
from qclattice.search import Plan
from qclattice.search.scoring.crossing import crossing
from qclattice.search.scoring.evaluation import Candidate, Evaluation
from qclattice.search.scoring.limits import Limits
from qclattice.search.scoring.pruning import leader as leader_module
from qclattice.search.scoring.pruning.pruner import NO_PRUNING
from qclattice.search.scoring.pruning.race import Race, Standings
from qclattice.search.study.pareto import Ranked
from qclattice.search.study.rejection import Rejected

GOOD = load("802.16e-1/2", z=24)


def evaluation(design):
    values = {"code": {"base": "tanner-155"}, "score": {"target_wer": 1e-3}}
    plan = Plan.from_settings(values | ({"lattice": {}} if isinstance(design, QCLattice) else {}))
    return Evaluation(plan, Candidate(design, Decoder()), 1, Limits(50, 100_000))


@cache
def score_of(design):
    return crossing(evaluation(design), NO_PRUNING)


def against(leader_score, places=1, trials_since_score=0):
    """The pruner of a race in which one trial has finished."""
    rival = Ranked((leader_score["value"],), {"dB": leader_score})
    standings = Standings([rival], places, trials_since_score)
    return Race({"dB": "minimize"}, standings).objective_pruner("dB")


def frames_spent(evaluation):
    return sum(rate.frames for rate in evaluation.measured.rates.values())


@pytest.fixture
def cheap_points(monkeypatch):
    monkeypatch.setattr(leader_module, "_COSTLY_WORK", math.inf)


def test_a_poor_candidate_is_out_after_few_frames_and_an_equal_one_is_not(cheap_points):
    pruner = against(score_of(GOOD))
    assert pruner.compare_with_leader(evaluation(GOOD))[None][-1].wer < 2e-3
    with pytest.raises(Rejected):
        pruner.compare_with_leader(poor := evaluation(load("802.16e-1/2", z=8)))
    assert frames_spent(poor) < 1000


def test_the_cheapest_point_is_handed_on_from_leader_to_leader(cheap_points):
    scores = [score_of(GOOD)]
    for _ in range(3):
        scores.append(crossing(evaluation(GOOD), against(scores[-1], places=2)))
    first, last = ([p["db"] for p in s["points"] if p["wer"] < 0.05] for s in scores[::3])
    assert last[0] == first[0] and len(last) > 1


def test_a_poor_level_1_is_seen_before_level_0_costs_much():
    good = load("record-1024")
    poor = QCLattice(good.base, [good.groups[0][0][:5]], staircase=False)
    assert poor.sigma(1) == pytest.approx(good.sigma(1), rel=0.01)
    with pytest.raises(Rejected):
        against(score_of(good)).compare_with_leader(tried := evaluation(poor))
    assert frames_spent(tried) < score_of(good)["points"][-1]["frames"] / 5


def test_costly_points_need_a_lead_until_the_search_has_stalled(monkeypatch):
    monkeypatch.setattr(leader_module, "_COSTLY_WORK", 0)
    pruner, stalled = against(score_of(GOOD)), against(score_of(GOOD), trials_since_score=100)
    with pytest.raises(Rejected, match="not ahead of the leader"):
        pruner.compare_with_leader(evaluation(GOOD))
    assert stalled.compare_with_leader(evaluation(GOOD))[None][-1].wer < 2e-3
    assert len(pruner.compare_with_leader(evaluation(load("802.16e-1/2", z=32)))[None]) > 1


pairs = st.tuples(st.integers(0, 3), st.integers(0, 3))


@given(st.lists(pairs, max_size=6), pairs, st.integers(1, 3))
def test_a_race_is_lost_to_as_many_dominating_rivals_as_there_are_places(rivals, own, places):
    """The first objective is minimised, and the second maximised."""
    standings = Standings([Ranked((cost, -gain), {}) for cost, gain in rivals], places)
    race = Race({"cost": "minimize", "gain": "maximize"}, standings)
    race.report("cost", own[0])  # An objective that is not yet measured may still win.
    dominating = [r for r in rivals if r != own and r[0] <= own[0] and r[1] >= own[1]]
    try:
        race.objective_pruner("gain").report(own[1])
    except Rejected as stop:
        assert (len(dominating) >= places, stop.rejection.stage) == (True, "race: gain")
    else:
        assert len(dominating) < places
