"""A time limit holds whatever the code, and says what a longer one would give.

Time here is the CPU time of this thread, which the load on the machine does not change.
"""

import time
from dataclasses import replace

import numpy as np
import pytest

from qclattice.codes import BaseMatrix, QCLattice, RateMatching, load
from qclattice.evaluate import find_light_word, minimum_distance
from qclattice.evaluate.distance import encodable
from qclattice.evaluate.distance.outlook import Forecast, Pass
from qclattice.support import time_limit
from samples import qclattice

# Each of these codes took minutes in a step that ignored the limit.
MOST_SECONDS = 15


@pytest.fixture(autouse=True)
def cpu_clock(monkeypatch):
    monkeypatch.setattr(time_limit, "wall_clock", time.thread_time)


def full_matrix(rows, columns, z):
    shifts = np.random.default_rng(0).integers(z, size=(rows, columns))
    return BaseMatrix.from_table(shifts.tolist(), z)


def half_punctured():
    bits = np.random.default_rng(0).choice(200_000, 99_000, replace=False)
    return full_matrix(5, 10, 20_000).sent_as(rate_matching=RateMatching.of(punctured=bits)).code


LONG_CODES = {
    "a dense level": lambda: QCLattice(full_matrix(3, 10, 3000), staircase=False, dense=120).codes[
        1
    ],
    "heavy rows": lambda: full_matrix(5, 20_000, 10).code,
    "heavy columns": lambda: full_matrix(10, 20, 10_000).code,
    "punctured bits that peeling does not recover": half_punctured,
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["codeword", "stopping set"])
@pytest.mark.parametrize("name", LONG_CODES)
def test_the_limit_covers_the_set_up(name, kind):
    code, started = LONG_CODES[name](), time_limit.work_clock()
    found = minimum_distance(code, kind=kind, seconds=0.1, jobs=1)
    assert time_limit.work_clock() - started < MOST_SECONDS
    assert found.outlook or found.is_exact


@pytest.mark.slow
def test_the_search_for_a_light_word_keeps_its_limit():
    code, started = LONG_CODES["heavy columns"](), time_limit.work_clock()
    find_light_word(code, seconds=0.1)
    assert time_limit.work_clock() - started < MOST_SECONDS


def test_a_dense_level_stops_with_the_bound_that_it_has_proven():
    found = minimum_distance(LONG_CODES["a dense level"](), seconds=0.01, jobs=1)
    assert (found.lower, found.upper) == (3, None)
    assert "every word of weight 3 would take" in found.outlook


def test_without_time_for_the_encoder_the_bounds_are_still_sound(monkeypatch):
    monkeypatch.setattr(encodable, "_STEPS_A_SECOND", 0)
    code = load("tanner-155").code
    assert minimum_distance(code, seconds=600, threshold=10, jobs=1).lower == 10
    undecided = minimum_distance(replace(code, punctured=(0, 1, 2)), seconds=600, jobs=1)
    assert (undecided.lower, undecided.upper) == (0, None)
    assert "weight 0" in undecided.outlook


def test_the_command_says_what_a_longer_time_would_give():
    stopped = qclattice("distance", "chen2018-1152", "--level", 0, "--time", 0.2, "--jobs", 1)
    assert "The time ran out. A lower bound of" in stopped.stderr
    assert "ran out" not in qclattice("distance", "chen2018-170", "--time", 600).stderr


def test_the_forecast_follows_the_growth_of_the_passes():
    forecast = Forecast([Pass(10, 1.0), Pass(11, 3.0)], Pass(12, 2.0), bit_weight=1)
    assert forecast.in_words("13", last_limit=14, spent=6.0) == (
        "The time ran out. 13 would take an estimated 13 s in all, and the exact distance 94 s."
    )
    assert "out of reach" in forecast.in_words("13", last_limit=400, spent=6.0)
