"""Running a floor estimate within a time or a number of rounds, with a checkpoint."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...codes.design import code_at
from ...codes.lattice import Lattice
from ...support.checkpoint import Checkpoint
from ...support.errors import InputError
from ...support.time_limit import OutOfTime, seconds_left, time_limit, work_clock
from ...support.workers import job_count
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from ..distance.encodable import can_encode_within
from ..scenarios.counting import Count
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice, Scenario
from .estimator import FloorEstimator, checked_points
from .forecast import Pace, more_time, time_for_dimension
from .result import Floor
from .summary import floor_point

_TIES = (
    "this decoder leaves punctured bits unknown even without noise: give it more iterations, or "
    "simulate it"
)


def estimate_floor(
    target: CodeOrLattice,
    axis: str | Scenario,
    points: Iterable[float],
    *,
    level: int | str | None = None,
    decoder: Decoder = DEFAULT_DECODER,
    seconds: float | None = 50,
    rounds: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    checkpoint: str | Path | None = None,
    progress: Callable[[Floor], None] | None = None,
    count: Count | None = None,
) -> Floor:
    """Estimate word-error rates down to 1e-15, and find the trapping sets that cause them.

    The method combines splitting with importance sampling. `target`, `level`, `decoder` and `jobs`
    are as in `simulate`.

    Args:
        axis: "vnr", "ebn0" or "snr".
        points: Where to estimate the rate, in dB.
        seconds: The most time to take, compiling aside. The run ends sooner once every interval is
            within about 10%. Otherwise the result says what a longer time would give.
        rounds: How many independent estimates to average. With `seconds=None` and the same `seed`,
            this repeats a result for any number of jobs.
        checkpoint: A file to save the rounds in, and to resume from.
        progress: It is called with the estimate so far, whenever rounds have ended.
        count: With "word", the default, a frame with any wrong bit is an error. With "message",
            only one with a wrong message bit is.

    >>> from qclattice.codes import load
    >>> [point] = estimate_floor(load("tanner-155"), "ebn0", [5.5], rounds=4).points
    >>> 5e-7 < point.wer < 3e-6
    True
    """
    if rounds is None and seconds is None:
        raise InputError("a floor estimate needs a time or a number of rounds")
    if (rounds is not None and rounds < 1) or (seconds is not None and not seconds > 0):
        raise InputError("the time and the number of rounds must be above 0")
    workers, scenario = job_count(jobs), scenario_for(axis, count)
    points = checked_points(scenario, points)
    with time_limit(seconds):
        # A lattice has found its dimensions already.
        code = None if isinstance(target, Lattice) else code_at(target, "qc")
        if code and seconds and not can_encode_within(code, seconds):
            return _not_started(scenario, points, decoder, seed, time_for_dimension(code))
        estimator = FloorEstimator(target, scenario, points, level, decoder, seed)
        if estimator.has_ties:
            return _with_doubt(estimator.result(), _TIES)
        store = Checkpoint(checkpoint, "floor", estimator.settings)
        # A checkpoint that names no count is from before there was a choice.
        estimator.restore(store.load(implied=lambda _: {"count": "word"}) or [])

        def report() -> None:
            if checkpoint:
                store.save(estimator.state())
            if progress:
                progress(estimator.result())

        pace = _run_rounds(estimator, rounds, workers, report)
    if seconds is None or estimator.has_enough(rounds):
        return estimator.result()
    forecast = more_time(estimator.level_estimators, seconds, rounds, pace)
    return replace(estimator.result(), more_time=forecast)


def _not_started(
    scenario: Scenario, points: list[float], decoder: Decoder, seed: int, forecast: str
) -> Floor:
    """A result without rounds. The noise at each point depends on the rate, so it is unknown."""
    empty = [floor_point(db, math.nan, [[]], None) for db in points]
    floor = Floor(scenario.axis.name, decoder, seed, 0, empty, [], math.nan)
    return replace(floor, more_time=forecast, count=scenario.count)


def _with_doubt(floor: Floor, reason: str) -> Floor:
    return replace(floor, points=[replace(point, doubt=reason) for point in floor.points])


def _run_rounds(
    estimator: FloorEstimator, rounds: int | None, workers: int, report: Callable[[], None]
) -> Pace:
    """Run batches of rounds until there are enough, or until the next would not end in time."""
    pace, kept = Pace(workers, None), estimator.rounds
    with suppress(OutOfTime):
        estimator.prepare()
        while not estimator.has_enough(rounds) and (pace.seconds or 0) <= seconds_left():
            started = work_clock()
            try:
                estimator.advance(min(pace.workers, rounds - kept) if rounds else pace.workers)
            except MemoryError:
                # Each round holds its own population of failures, so fewer at once may fit.
                if pace.workers == 1:
                    raise
                pace = pace._replace(workers=pace.workers // 2)
            finally:
                if estimator.rounds > kept:
                    pace, kept = pace._replace(seconds=work_clock() - started), estimator.rounds
                    report()
    return pace
