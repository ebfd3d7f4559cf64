import math
from functools import cache

import pytest

from qclattice.codes import QCLattice, load
from qclattice.search import Plan
from qclattice.search.scoring import Rejected, ladder
from qclattice.search.scoring.crossing import crossing
from qclattice.search.scoring.effort import Effort, axis_of
from qclattice.search.scoring.ladder import climb_down
from qclattice.search.storage.record import Rejection

SCORE = {"objectives": ["ebn0"], "target_wer": 1e-3}
SETTINGS = Plan.from_settings({"code": {"base": "tanner-155"}, "score": SCORE}).settings
GOOD = load("802.16e-1/2", z=24)


def effort(**options):
    return Effort(SETTINGS, 1, 50, 100_000, **options)


@cache
def score_of(design):
    return crossing(design, effort())


def behind(leader, **options):
    """An effort in a race for one place."""

    def race(hope):
        if hope > score_of(leader)["value"]:
            raise Rejected(Rejection("race", "at best"))

    return effort(race=race, leader={axis_of(leader): score_of(leader)}, **options)


def frames_spent(effort):
    return sum(rate.frames for rate in effort.counted.values())


@pytest.fixture
def cheap_points(monkeypatch):
    monkeypatch.setattr(ladder, "_COSTLY_WORK", math.inf)


def test_a_poor_candidate_is_out_after_few_frames_and_an_equal_one_is_not(cheap_points):
    assert climb_down(GOOD, behind(GOOD))[None][-1].wer < 2e-3
    with pytest.raises(Rejected):
        climb_down(load("802.16e-1/2", z=8), racing := behind(GOOD))
    assert frames_spent(racing) < 1000


def test_the_cheapest_point_is_handed_on_from_leader_to_leader(cheap_points):
    scores = [score_of(GOOD)]
    for _ in range(3):
        scores.append(crossing(GOOD, effort(leader={"ebn0": scores[-1]})))
    first, last = ([p["db"] for p in s["points"] if p["wer"] < 0.05] for s in scores[::3])
    assert last[0] == first[0] and len(last) > 1


def test_a_poor_level_1_is_seen_before_level_0_costs_much():
    good = load("record-1024")
    poor = QCLattice(good.base, [good.groups[0][0][:5]], staircase=False)
    assert poor.sigma(1) == pytest.approx(good.sigma(1), rel=0.01)
    with pytest.raises(Rejected):
        climb_down(poor, racing := behind(good))
    assert frames_spent(racing) < score_of(good)["points"][-1]["frames"] / 5


def test_costly_points_need_a_lead_until_the_search_has_stalled(monkeypatch):
    monkeypatch.setattr(ladder, "_COSTLY_WORK", 0)
    with pytest.raises(Rejected, match="not ahead of the leader"):
        climb_down(GOOD, behind(GOOD))
    assert climb_down(GOOD, behind(GOOD, trials_since_score=100))[None][-1].wer < 2e-3
    assert len(climb_down(load("802.16e-1/2", z=32), behind(GOOD))[None]) > 1
