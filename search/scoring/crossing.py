"""The VNR or Eb/N0 at which the word-error rate, over all levels, falls to a target.

In a search each level has a curve of its own, since level 1 falls more slowly and would be hidden
under level 0. Every simulated curve has a measured slope, or the design gets no value.
"""

import math
from collections.abc import Callable
from functools import partial

from ...codes import Design, QCLattice, base_of
from ...evaluate import ErrorRate, threshold_db, uncoded_error_rate
from ...evaluate.scenarios.bounds import dense_error_rate, pairwise_error
from ...evaluate.scenarios.links import CodeLink
from ...evaluate.simulation.importance import can_sample
from ...evaluate.simulation.word_floor import word_floor
from ..storage.record import Rejection
from ..study.scores import Score, crossing_score
from ..study.settings import DEEP_BELOW
from .deep import deep_crossing
from .effort import Effort, Rejected, axis_of
from .ladder import Level, climb_down
from .waterfall import Band, Descent, NoWaterfall, Waterfall, db_where

Curve = Callable[[float], Band]
"""The word-error rate at a dB."""

_LENGTH_OF_UNIT_SLOPE = 49  # a waterfall falls about sqrt(n / 49) decades a dB
_UPPER_SLOPE = 2.5  # decades a dB, for a level that fails through a few bits
_FIRST_DECADES = 2  # of that slope past the threshold, where about a tenth of the frames fail
_SAMPLED_DECADES = 4.5  # further on, near where the usual targets are met
_SAMPLED_MARGIN = 1 / 8  # of the target: level 0's own interval is wider than that
_POINT_SHARE = 0.3  # of a confirmation's time: the point after it costs ten times as much an error
_RACE_BELOW = 0.01  # above this rate, a slope says little about the rest of the curve
_STEEPENING = 1.15  # a waterfall can still get this much steeper
_MINOR_SHARE = 0.1  # of the target: an extrapolated level below this moves the value very little
_SIGMAS, _THEORY_ERROR = (0.05, 0.5), 3  # the range of a dense level's estimate, and its doubt
_UNION_SLACK = 2  # the doubt of a union bound


def crossing(design: Design, effort: Effort) -> Score:
    if effort.settings.score.target_wer < DEEP_BELOW:
        return deep_crossing(design, effort)
    try:
        return _Crossing(design, effort).score()
    except NoWaterfall as failure:
        name = axis_of(design)
        raise Rejected(Rejection(name, f"{name} has no value: {failure}")) from None


class _Crossing:
    def __init__(self, design: Design, effort: Effort) -> None:
        self._design, self._effort = design, effort
        self._target = effort.settings.score.target_wer
        self._slope = math.sqrt(base_of(design).code.n / _LENGTH_OF_UNIT_SLOPE)
        self._first_db = threshold_db(design) + _FIRST_DECADES / self._slope
        self._curves: list[Curve] = []
        self._known: dict[Level, list[ErrorRate]] = {}

    def score(self) -> Score:
        design, effort = self._design, self._effort
        is_split = effort.splits(design)
        # Light words matter only where the curve is extrapolated, and could hide below its end.
        minds_words = not effort.plain and self._target < effort.errors / effort.frames
        if minds_words:
            climb_down(design, effort, cheaply=True)
            effort.race(self._solve(lambda db: self._words(db) / _UNION_SLACK))
        self._known = climb_down(design, effort)
        upper_points = self._add_upper_levels() if is_split else []
        main = self._add_descent(0 if is_split else None, self._slope)
        if minds_words:
            self._curves.append(partial(self._hidden_words, main))
        low, value, high = (self._solve(partial(self._total, end)) for end in range(3))
        if math.isinf(high):
            raise NoWaterfall(f"its slope is too uncertain to follow to {self._target:.1e}")
        simulated = (curve for curve in self._curves if isinstance(curve, Waterfall))
        beyond = sum(curve(value).middle for curve in simulated if not curve.spans(value))
        is_between = main.spans(value) and beyond < _MINOR_SHARE * self._target
        return crossing_score(
            (low, value, high),
            "interpolated" if is_between else "extrapolated",
            self._target,
            self._effort.settings.score.decoder,
            main.points,
            upper_points,
        )

    def _words(self, db: float) -> float:
        return word_floor(self._effort.coded_links(self._design, db)[0])

    def _hidden_words(self, main: Waterfall, db: float) -> Band:
        """Past the last point, the words' errors that the extrapolated curve does not hold."""
        last = main.rungs[-1]
        if db <= (last.db or 0):
            return Band(0, 0, 0)
        there = self._words(last.db or 0)
        share = min(1, there / last.wer)  # the union bound can exceed what was counted
        rate = max(0, share * (last.wer * self._words(db) / max(there, 1e-300) - main(db).middle))
        return Band(0, rate, rate)

    def _add_upper_levels(self) -> list[ErrorRate]:
        """Returns the points of level 1. The uncoded level is exact."""
        lattice = self._design
        assert isinstance(lattice, QCLattice)
        self._curves.append(partial(_uncoded, lattice))
        if lattice.codes[1].is_dense:
            self._curves.append(partial(_by_theory, lattice))
            return []
        db = self._first_db + _SAMPLED_DECADES / self._slope
        link = self._effort.link(lattice, db, 1)
        assert isinstance(link, CodeLink)
        if not can_sample(link):
            return self._add_descent(1, _UPPER_SLOPE).points
        rate = self._effort.sample(link, db, _SAMPLED_MARGIN * self._target)
        weight = self._effort.prove(link.code, math.inf, count=False).lower
        self._curves.append(partial(_along_lightest_words, lattice, rate, weight))
        return [rate]

    def _add_descent(self, level: Level, usual_slope: float) -> Waterfall:
        effort = self._effort
        measure = partial(effort.simulate, self._design, level, share=_POINT_SHARE)
        descent = Descent(measure, self._target, effort.lowest_rate, usual_slope)
        curve = descent.run(self._first_db, self._race, self._known.get(level, ()))
        if descent._replace(reach=lambda: effort.lowest_rate_given_time).goes_below(curve):
            effort.hurried.set()
        self._curves.append(curve)
        return curve

    def _race(self, so_far: Waterfall) -> None:
        def best_rate(db: float) -> float:
            return so_far.hope(db, _STEEPENING) + self._total(0, db)

        if so_far.has_slope and so_far.rungs[-1].wer < _RACE_BELOW:
            self._effort.race(self._solve(best_rate))

    def _total(self, end: int, db: float) -> float:
        """`end` picks the low end, the estimate or the high end of every level."""
        return sum(curve(db)[end] for curve in self._curves)

    def _solve(self, rate_at: Callable[[float], float]) -> float:
        return db_where(rate_at, self._target, self._first_db)


def _uncoded(lattice: QCLattice, db: float) -> Band:
    rate = uncoded_error_rate(lattice, lattice.sigma(db))
    return Band(rate, rate, rate)


def _by_theory(lattice: QCLattice, db: float) -> Band:
    """A dense level is a small share of the target, and as costly to simulate as level 0."""
    code, sigma = lattice.codes[1], min(max(lattice.sigma(db) / 2, _SIGMAS[0]), _SIGMAS[1])
    rate = dense_error_rate(code.n, code.n - code.k, sigma)
    return Band(rate / _THEORY_ERROR, rate, rate * _THEORY_ERROR)


def _along_lightest_words(lattice: QCLattice, sampled: ErrorRate, weight: int, db: float) -> Band:
    """Level 1's curve through one sampled point, in the shape of the union bound."""
    there = max(pairwise_error(weight, sampled.sigma), 1e-300)
    factor = pairwise_error(weight, lattice.sigma(db) / 2) / there
    return Band(sampled.wer_low * factor, sampled.wer * factor, sampled.wer_high * factor)
