import math
import time

import pytest

from qclattice.codes import InputError, load
from qclattice.evaluate import Decoder
from qclattice.evaluate.scenarios.bounds import dense_error_rate
from qclattice.evaluate.scenarios.links import CodeLink
from qclattice.search import Objective, Plan, run_study
from qclattice.search.scoring.evaluation import Candidate
from qclattice.search.scoring.scorer import Scorer
from samples import plan


def test_a_length_is_enough_for_a_lattice(tmp_path):
    values = {"protograph": {"n": 128}, "lattice": {}, "score": {"target_wer": 1e-2}}
    results = run_study(Plan.from_settings(values), tmp_path, trials=3, jobs=1)
    assert (results.best.design.n, results.best.confirmed) == (128, True)
    assert load(tmp_path).dense == results.best.design.dense > 0
    with pytest.raises(InputError, match="needs a rate"):
        Plan.from_settings({"protograph": {"n": 128}})


def test_a_budget_gives_up_a_trial_that_would_never_end_and_still_confirms(tmp_path):
    first = tmp_path / "first"

    def stalls_on_other_designs(lattice):
        import threading

        if not first.exists():
            first.write_text(str(lattice.base.table()))
        if first.read_text() != str(lattice.base.table()):
            threading.Event().wait()
        return 1.0

    study, stalls = plan(score={"objectives": ["own"]}), Objective("own", stalls_on_other_designs)
    results = run_study(study, tmp_path / "study", budget=8, jobs=1, objectives=[stalls])
    assert (len(results.complete), results.best.confirmed) == (1, True)
    assert (tmp_path / "study" / "best" / "design.json").exists()


@pytest.mark.parametrize("n", [128, 2304, 10_000, 26_000])
def test_the_default_rates_leave_a_dense_level_that_decodes(n):
    """At a VNR of 0.9 dB, which no search has passed by much."""
    rate = Plan.from_settings({"protograph": {"n": n}, "lattice": {}}).settings.protograph.rate[0]
    sigma = (4 ** (1 - rate) / (2 * math.pi * math.e * 10**0.09)) ** 0.5
    assert dense_error_rate(n, 128, sigma / 2) < 3e-5


@pytest.fixture
def frame_clock(monkeypatch):
    """Time passes only as frames are simulated: a millisecond each, whatever the machine."""
    now, send = [0.0], CodeLink.send

    def timed_send(link, seed, frames):
        now[0] += len(frames) / 1000
        return send(link, seed, frames)

    monkeypatch.setattr(CodeLink, "send", timed_send)
    for clock in "monotonic", "perf_counter":
        monkeypatch.setattr(time, clock, lambda: now[0])
    return now


@pytest.mark.parametrize(
    ("objective", "target", "method"),
    [("wer", 1e-3, "plain"), ("ebn0", 1e-3, "interpolated"), ("ebn0", 1e-5, "extrapolated")],
)
def test_a_confirmation_fills_its_time_and_no_more(frame_clock, objective, target, method):
    score = {"objectives": [objective], "ebn0_db": 4.0, "target_wer": target}
    study = Plan.from_settings({"code": {"base": "tanner-155"}, "score": score})
    scores = Scorer(study).confirm(Candidate(study.start, Decoder()), 1, 1, seconds=100)
    assert 30 < frame_clock[0] < 105
    assert scores[objective]["method"] == method
    if method == "extrapolated":
        assert scores[objective]["cut_short"]
