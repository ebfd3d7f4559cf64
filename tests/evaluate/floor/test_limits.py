"""The limits on a floor estimate's time and memory."""

import json
import math
import re
import tracemalloc

import numpy as np
import pytest
from typer.testing import CliRunner

from qclattice.cli.app import app
from qclattice.codes import BaseMatrix, load
from qclattice.codes.triangulation import Triangulation
from qclattice.evaluate import Decoder, estimate_floor
from qclattice.evaluate.decoding import propagation
from qclattice.evaluate.distance.encodable import can_encode_within
from qclattice.evaluate.floor import frames
from qclattice.evaluate.floor.estimator import FloorEstimator
from qclattice.evaluate.scenarios.registry import scenario_for
from qclattice.support import time_limit

TANNER, QUICK = load("tanner-155"), Decoder(10, "layered", "min-sum")


class DecodingClock:
    """A clock that only the decoder moves, by a second for every `speed` updates of an edge."""

    def __init__(self, monkeypatch):
        self.seconds, self.speed = 0.0, 1e9
        kernel = propagation._propagate

        def counting_kernel(wiring, memory, batch, *method):
            kernel(wiring, memory, batch, *method)
            self.seconds += int(batch.decoded.iterations.sum()) * self.edges / self.speed

        monkeypatch.setattr(propagation, "_propagate", counting_kernel)
        monkeypatch.setattr(time_limit, "wall_clock", lambda: self.seconds)

    def start(self, code, speed=1e9):
        self.seconds, self.speed, self.edges = 0.0, speed, len(code.graph.check_bits)


@pytest.fixture
def clock(monkeypatch):
    return DecodingClock(monkeypatch)


@pytest.mark.parametrize(
    ("name", "db"), [("ccsds-ar4ja-16384-1/2", 1.2), ("5g-25344-8448", 0.5), ("5g-9000-3001", 0.8)]
)
def test_the_set_up_of_a_long_code_ends_on_time(clock, name, db):
    design = load(name)
    clock.start(design.code)
    floor = estimate_floor(design, "ebn0", [db], seconds=0.3, jobs=1)
    assert 0.3 < clock.seconds < 1.3
    assert (floor.rounds, floor.points[0].wer) == (0, None)
    assert math.isnan(floor.start_db)
    assert json.loads(json.dumps(floor.to_json(), allow_nan=False))["start_db"] is None
    assert "before the two rounds" in floor.more_time
    assert "before the two rounds" in str(floor)


def test_an_elimination_that_would_outlast_the_time_is_not_begun(monkeypatch):
    shifts = np.random.default_rng(0).integers(5000, size=(6, 12))
    design = BaseMatrix.from_table(shifts.tolist(), z=5000)
    monkeypatch.delattr(Triangulation, "__init__")
    floor = estimate_floor(design, "ebn0", [3], seconds=2)
    [point] = json.loads(json.dumps(floor.to_json(), allow_nan=False))["points"]
    assert (point["wer"], point["sigma"]) == (None, None)
    advised = re.search(r"A time of (\d+) s", floor.more_time)[1]
    assert can_encode_within(design.code, float(advised))


def test_the_second_stage_ends_on_time(clock):
    """At 0 dB every frame fails, and the retries of one round take 20 s of this clock."""
    design = load("802.11n-648-1/2")
    clock.start(design.code)
    decoder = Decoder(10, "layered", "min-sum", rescue=True)
    floor = estimate_floor(design, "ebn0", [0], decoder=decoder, seconds=0.6, jobs=1)
    assert 0.6 < clock.seconds < 1.6
    assert not math.isnan(floor.start_db)
    assert "second stage" in floor.more_time


def test_a_longer_time_gives_what_was_forecast(clock):
    def run(seconds):
        clock.start(TANNER.code, speed=1e7)
        return estimate_floor(TANNER, "ebn0", [6], decoder=QUICK, seconds=seconds, jobs=1)

    too_short = run(0.01)
    needed = int(re.search(r"roughly (\d+) s", too_short.more_time)[1])
    short = run(round(1.5 * needed))
    assert 2 <= short.rounds <= 12
    seconds, rounds = map(int, re.search(r"(\d+) s would give (\d+)", short.more_time).groups())
    assert run(seconds).rounds == pytest.approx(rounds, rel=0.3)
    assert clock.seconds < seconds + 2


def test_rounds_that_end_in_time_need_no_forecast_and_outlast_a_short_resume(clock, tmp_path):
    options = {"decoder": QUICK, "jobs": 1, "checkpoint": tmp_path / "c.json"}
    clock.start(TANNER.code, speed=1e8)
    whole = estimate_floor(TANNER, "ebn0", [5], rounds=3, seconds=1000, **options)
    assert whole.more_time is None
    resumed = estimate_floor(TANNER, "ebn0", [5], rounds=5, seconds=1e-6, **options)
    assert resumed.points == whole.points
    assert "All 5 would take" in resumed.more_time


def test_the_waterfall_of_a_figure_is_within_the_time(clock, tmp_path):
    clock.start(TANNER.code, speed=3e7)
    words = "floor tanner-155 --ebn0 5 --iterations 10 --time 5 --jobs 1 --json -o"
    result = CliRunner().invoke(app, [*words.split(), str(tmp_path / "f.svg")])
    assert json.loads(result.stdout)["waterfall"]
    assert clock.seconds < 7


def test_the_size_of_a_batch_changes_no_number(monkeypatch):
    def run():
        return estimate_floor(TANNER, "ebn0", [5], decoder=QUICK, rounds=2, jobs=1)

    usual = run()
    monkeypatch.setattr(frames, "_BATCH_VALUES", 155 * 100)
    assert run() == usual


def test_a_round_holds_a_few_hundred_frames_at_most(monkeypatch):
    """That is 500 MB at n=192,000. This code is shorter, but has as few frames in a batch."""
    design, decoder = load("802.16e-1/2", z=500), Decoder(2, "layered", "min-sum")
    monkeypatch.setattr(frames, "_BATCH_VALUES", 10 * design.code.n)
    estimate_floor(TANNER, "ebn0", [5], decoder=decoder, rounds=1, jobs=1)  # This compiles.
    estimator = FloorEstimator(design, scenario_for("ebn0"), [8], None, decoder, 0)
    estimator.prepare()
    tracemalloc.start()
    try:
        estimator.advance(1)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    floor = estimator.result()
    assert floor.start_db < 8
    assert floor.points[0].errors > 100
    assert peak < 650 * 4 * design.code.n


def test_fewer_rounds_run_at_once_if_they_do_not_fit_in_memory(monkeypatch):
    advance = FloorEstimator.advance

    def advance_in_little_memory(self, most):
        if most > 1:
            raise MemoryError
        advance(self, most)

    def run():
        return estimate_floor(TANNER, "ebn0", [5], decoder=QUICK, rounds=3, jobs=4)

    usual = run()
    monkeypatch.setattr(FloorEstimator, "advance", advance_in_little_memory)
    assert run() == usual
