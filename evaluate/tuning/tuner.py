"""Tuning a decoder for a code, in rounds that each start from the best decoder so far.

A round collects hard frames with that decoder, and compares orders of layers and settings of
min-sum on them. A better decoder fails on fewer and other frames, so each round takes new ones.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...codes.base_matrix import BaseMatrix
from ...codes.design import base_of
from ...codes.lattice import QCLattice
from ...support.errors import InputError, check_seed, warn
from ...support.time_limit import work_clock
from ...support.workers import job_count
from ..decoding.decoder import Decoder
from ..decoding.layers import Order
from ..scenarios.counting import Count
from ..scenarios.links import Link
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice, Level, Scenario
from ..simulation.error_rate import ErrorRate
from ..simulation.locating import locate
from ..simulation.monte_carlo import count_errors, count_until
from .hard_frames import HardFrames, collect
from .layer_orders import MAX_LAYERS, promising_orders
from .min_sum_settings import search_settings
from .result import Tuning

USUAL_SECONDS = 40.0


class _Round(NamedTuple):
    """A round takes this `share` of the time left, or less if it sees its `errors` sooner."""

    share: float
    errors: int
    trials: int


_ROUNDS = _Round(0.1, 100, 12), _Round(0.3, 400, 24), _Round(1.0, 1500, 36)
_SCAN_SHARE = 0.5  # A round spends this share of its time on collecting frames.
_FEWEST_ERRORS = 25  # Where a scan would see fewer, the round moves to a noisier point.
_ORDER_SHARE = 0.05  # Density evolution gets at most this share of the time.
_CONFIRMATION_SHARE, _CONFIRMATION_ERRORS = 0.25, 400
_UNTUNED_SHARE = 0.3  # The untuned decoder needs less of the confirmation, as it errs more often.
_FIRST_FRAME = 2**40  # No simulation gets this far, so the search's noise is never used again.
_MANY = 2**40  # This stands for no limit on errors or frames.


def tune(
    target: CodeOrLattice,
    axis: str | Scenario,
    point: float,
    decoder: Decoder,
    *,
    level: Level = None,
    count: Count | None = None,
    seconds: float = USUAL_SECONDS,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[str], None] = lambda text: None,
) -> Tuning:
    """Find the best offset or normalisation, step and order of layers, and confirm them.

    The decoder's iterations, schedule, algorithm, bits and second stage stay as they are. The
    search is limited by time, so it does not repeat exactly. Its confirmation does.

    Args:
        target: A code, a base matrix or a lattice. `axis`, `level` and `count` are as in
            `simulate`.
        point: Where on the axis the decoder is to be best.
        decoder: The one to start from.
        seconds: The most time, apart from compiling.
        seed: Of the search, and of the confirmation's noise.
        jobs: Threads; by default one for each core.
        progress: Called with a line of text at each step.

    >>> from qclattice.codes import load
    >>> poor = Decoder(5, normalisation=0.5, bits=5)
    >>> found = tune(load("tanner-155"), "ebn0", 3.0, poor, seconds=3)
    >>> found.rate.wer < found.untuned_rate.wer
    True
    """
    scenario, started = scenario_for(axis, count), work_clock()
    tuner = _Tuner(target, scenario, level, seed, job_count(jobs), progress)
    tuned, searched_at = tuner.search(decoder, point, seconds * (1 - _CONFIRMATION_SHARE))
    progress("confirming on fresh noise")
    left = min(seconds * _CONFIRMATION_SHARE, max(started + seconds - work_clock(), 0))
    deadline = work_clock() + left
    untuned_rate = tuner.confirm(decoder, point, work_clock() + left * _UNTUNED_SHARE)
    rate = untuned_rate if tuned == decoder else tuner.confirm(tuned, point, deadline)
    if rate.wer_low > untuned_rate.wer_high:
        warn("the search's decoder proved worse on fresh noise, so the given one is kept")
        tuned, rate = decoder, untuned_rate
    return Tuning(scenario.axis.name, tuned, decoder, rate, untuned_rate, searched_at)


def tuned_decoder(
    target: CodeOrLattice,
    scenario: Scenario,
    point: float,
    decoder: Decoder,
    *,
    wer: float | None = None,
    level: Level = None,
    seconds: float = USUAL_SECONDS * (1 - _CONFIRMATION_SHARE),
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[str], None] = lambda text: None,
) -> Decoder:
    """The search of `tune` alone, for a caller that goes on to measure the decoder itself.

    If `wer` is given, the decoder is tuned where it has about that rate, and `point` is only a
    first guess at the place.
    """
    tuner = _Tuner(target, scenario, level, seed, job_count(jobs), progress)
    return tuner.search(decoder, point, seconds, wer)[0]


@dataclass(frozen=True)
class _Tuner:
    target: CodeOrLattice
    scenario: Scenario
    level: Level
    seed: int
    jobs: int
    progress: Callable[[str], None]

    def search(
        self, given: Decoder, point: float, seconds: float, wer: float | None = None
    ) -> tuple[Decoder, float]:
        """The best decoder, and the point at which the last round compared them."""
        check_seed(self.seed)
        if not 0 < seconds < math.inf:
            raise InputError("the time for tuning must be above 0 seconds, and finite")
        deadline = work_clock() + seconds
        # The second stage would take nearly all of the time, and has no settings of its own.
        best, first = given.varied(rescue=False), _FIRST_FRAME
        frames_a_second = self._pace(best, point)
        orders = self._orders(given, seconds * _ORDER_SHARE)
        if given.algorithm != "min-sum" and not orders:
            warn(f"{given.schedule} sum-product has nothing to tune for this code")
            return given, point
        searched_at = point
        for number, step in enumerate(_ROUNDS, start=1):
            self.progress(f"round {number} of {len(_ROUNDS)}, from {best}")
            seconds = step.share * max(deadline - work_clock(), 0)
            end, scan_seconds = work_clock() + seconds, seconds * _SCAN_SHARE
            lowest_rate = min(_FEWEST_ERRORS / (frames_a_second * scan_seconds + 1), 0.1)
            searched_at = self._where_to_search(
                best, searched_at if wer else point, wer, lowest_rate, work_clock() + scan_seconds
            )
            left = max(end - work_clock(), 0)
            candidates = len(orders) + step.trials * (given.algorithm == "min-sum")
            limits = step.errors, left * _SCAN_SHARE, left * (1 - _SCAN_SHARE) / candidates
            frames = collect(self._link(best, searched_at), self.seed, first, *limits, self.jobs)
            best = self._best_on(frames, searched_at, best, orders, step.trials, end)
            first += frames.scanned
            frames_a_second = self._pace(best, searched_at)
        return best.varied(rescue=given.rescue), searched_at

    def confirm(self, decoder: Decoder, point: float, deadline: float) -> ErrorRate:
        link = self._link(decoder, point)
        rate = count_until(deadline, link, self.seed, _CONFIRMATION_ERRORS, _MANY, self.jobs)
        return replace(rate, db=float(point))

    def _link(self, decoder: Decoder, point: float) -> Link:
        return self.scenario.link(self.target, point, decoder, self.level)

    def _pace(self, decoder: Decoder, point: float) -> float:
        """The frames that are simulated in a second."""
        rate = next(count_errors(self._link(decoder, point), self.seed, _MANY, _MANY, self.jobs))
        return rate.frames / max(rate.seconds, 1e-6)

    def _orders(self, decoder: Decoder, seconds: float) -> list[Order]:
        """The orders to try. There are none unless the layers are a base matrix's block rows."""
        if decoder.schedule != "layered" or str(self.level) not in ("None", "qc", "0"):
            return []
        if not isinstance(self.target, BaseMatrix | QCLattice):
            return []
        if (base := base_of(self.target)).shape[0] > MAX_LAYERS:
            warn(f"the order of the layers is tuned only for up to {MAX_LAYERS} block rows")
            return []
        return promising_orders(base, decoder.iterations, self.scenario.count, self.seed, seconds)

    def _where_to_search(
        self, decoder: Decoder, point: float, wer: float | None, lowest: float, deadline: float
    ) -> float:
        """At `point`, or at the rate `wer` if one is given, but not below the `lowest` rate."""
        return locate(
            lambda each: self._link(decoder, each),
            self.scenario.axis,
            max(wer or 0, lowest),
            point,
            # The confirmation's noise must have no part in the search.
            self.seed ^ 1,
            self.jobs,
            deadline,
            only_noisier=wer is None,
        )

    def _best_on(
        self,
        frames: HardFrames,
        point: float,
        start: Decoder,
        orders: list[Order],
        trials: int,
        deadline: float,
    ) -> Decoder:
        """The best order for the start's settings, and then the best settings for that order."""
        rates: dict[Decoder, float] = {}

        def loss(decoder: Decoder) -> float:
            if decoder not in rates:
                to_beat = min(rates.values(), default=math.inf)
                rates[decoder] = frames.error_rate(self._link(decoder, point), self.jobs, to_beat)
            return rates[decoder]

        loss(start)
        for order in orders:
            is_from_the_top = order == tuple(range(len(order)))
            loss(start.varied(layers=None if is_from_the_top else order))
        if start.algorithm == "min-sum":
            search_settings(min(rates, key=loss), loss, trials, self.seed + len(rates), deadline)
        return min(rates, key=loss)
