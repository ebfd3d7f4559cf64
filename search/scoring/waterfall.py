"""A word-error rate against dB, from simulated points, and the walk that chooses those points.

Between two points a waterfall is nearly straight in the normal quantile of its rate, and a floor
in the logarithm. The interval spans both shapes and both ends of each point's own interval. Past
the last point the estimate follows the logarithm, and cannot see a floor that sets in further down.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from statistics import NormalDist
from typing import NamedTuple, Protocol

from ...evaluate import ErrorRate

_SCOUT_FRAMES, _SCOUT_ERRORS = 200, 12  # enough to tell a waterfall from its top and its foot
_FEWEST_ERRORS = 3  # a point with fewer only says that the walk has gone too far
_TOP = 0.7  # above this rate the curve is too flat to steer by
_MOST_POINTS = 30  # of scouting, and again of descent: a bisection over 60 dB needs half of them
_FURTHEST_DB = 60  # from the first guess: a design that needs more never decodes
_WIDEST_DB = 90  # either side of a guess, and so beyond any point of a descent
_STEP_DECADES = 1.1  # a longer step would overshoot more often than it saves a point
_PAST_TARGET = 1.4  # the last point aims this far below the target, so as to land beyond it
_NEAR_ENOUGH = 1.8  # times the lowest rate in reach: one more point would add nothing
_CLOSE_DECADES = 0.5  # a point this close to the aim leaves little to the shape of the curve
_BACK_STEP = 6  # times the rate: enough for the intervals of a dozen errors to part
_DECADES_A_QUANTILE = 0.9  # near a rate of 0.05, where a guessed slope is used


class Band(NamedTuple):
    """An estimate between the ends of its interval."""

    low: float
    middle: float
    high: float


class Measure(Protocol):
    def __call__(self, db: float, errors: int = ..., frames: int = ...) -> Iterator[ErrorRate]:
        """Ever better estimates at `db`, up to the effort's limits or these lower ones."""


class NoWaterfall(Exception):
    """No slope could be measured. The message says why."""


class Waterfall:
    """`rungs` are the points that have errors and whose intervals are apart, highest rate first."""

    def __init__(self, points: Sequence[ErrorRate]) -> None:
        self.points = sorted(points, key=_db)
        self.rungs: list[ErrorRate] = []
        for point in reversed(self.points):
            is_apart = not self.rungs or point.wer_low > self.rungs[0].wer_high
            if is_apart and _FEWEST_ERRORS <= point.errors < point.frames:
                self.rungs.insert(0, point)

    @property
    def has_slope(self) -> bool:
        return len(self.rungs) > 1

    def spans(self, db: float) -> bool:
        return _db(self.rungs[0]) <= db <= _db(self.rungs[-1])

    def __call__(self, db: float) -> Band:
        upper, lower = self._segment(db)
        share = (db - _db(upper)) / (_db(lower) - _db(upper))
        ends = product((upper.wer_low, upper.wer_high), (lower.wer_low, lower.wer_high))
        rates = [shape(a, b, share) for a, b in ends for shape in (_by_logarithm, _by_quantile)]
        shape = _by_logarithm if share > 1 else _by_quantile
        return Band(min(rates), shape(upper.wer, lower.wer, share), max(rates))

    def hope(self, db: float, steepening: float) -> float:
        """The rate at `db` if the last two points erred on the high side of the slope."""
        upper, lower = self.rungs[-2:]
        beyond = (db - _db(lower)) / (_db(lower) - _db(upper))
        return _by_logarithm(upper.wer_high, lower.wer_low, 1 + steepening * beyond)

    def db_at(self, wer: float, usual_slope: float) -> float:
        """A guess at where the rate is `wer`, good enough to place the next point."""
        near = min(self.rungs, key=lambda rung: abs(math.log(rung.wer / wer)))
        quantiles_a_db, longest = usual_slope / _DECADES_A_QUANTILE, math.inf
        if self.has_slope:
            upper, lower = self._segment(_db(near))
            quantiles_a_db = (_quantile(upper.wer) - _quantile(lower.wer)) / (
                _db(lower) - _db(upper)
            )
            # A floor's slope is a poor guide.
            longest = 2 * (_db(self.points[-1]) - _db(self.points[0]))
        step = (_quantile(near.wer) - _quantile(wer)) / quantiles_a_db
        return _db(near) + math.copysign(min(abs(step), longest), step)

    def _segment(self, db: float) -> tuple[ErrorRate, ErrorRate]:
        segments = list(pairwise(self.rungs))
        return next((pair for pair in segments if db <= _db(pair[1])), segments[-1])


class Descent(NamedTuple):
    """`reach` gives the lowest rate that can be measured. `usual_slope` is in decades a dB."""

    measure: Measure
    target: float
    reach: Callable[[], float]
    usual_slope: float

    def run(
        self, first_db: float, watch: Callable[[Waterfall], None], known: Sequence[ErrorRate] = ()
    ) -> Waterfall:
        """Walk to the target, or as near as is in reach, on from the `known` points.

        `watch` sees the curve as it grows.
        """
        points = [*known]
        is_under_way = any(rung.wer <= _TOP for rung in Waterfall(points).rungs)
        if is_under_way:
            db = self._next_db(Waterfall(points))
        else:
            db = find_waterfall(self.measure, first_db, 1 / self.usual_slope)
        while db is not None:
            if len(points) == _MOST_POINTS or abs(db - first_db) > _FURTHEST_DB:
                raise NoWaterfall(f"its error rate does not fall steadily to {self._aim:.1e}")
            for rate in self.measure(db):
                watch(Waterfall([*points, rate]))
            points.append(rate)
            db = self._next_db(Waterfall(points))
        return Waterfall(points)

    @property
    def _aim(self) -> float:
        return max(self.target / _PAST_TARGET, self.reach())

    def goes_below(self, curve: Waterfall) -> bool:
        """Whether the curve needs a point below its lowest, and such a point is in reach."""
        return curve.rungs[-1].wer >= max(self.target, self.reach() * _NEAR_ENOUGH)

    def _next_db(self, curve: Waterfall) -> float | None:
        if not curve.rungs:
            raise NoWaterfall(f"a slope needs points of {_FEWEST_ERRORS} errors or more")
        if (goal := self._next_rate(curve)) is None:
            return None
        db = curve.db_at(goal, self.usual_slope)
        above = max((_db(p) for p in curve.points if p.wer > goal), default=-math.inf)
        below = min((_db(p) for p in curve.points if p.wer <= goal), default=math.inf)
        if above < db < below:
            return db
        # The guess contradicts a point: bisect, or step past the outermost one.
        step = 1 / self.usual_slope
        if math.isinf(above) or math.isinf(below):
            return below - step if math.isinf(above) else above + step
        return (above + below) / 2

    def _next_rate(self, curve: Waterfall) -> float | None:
        """The rate that the curve most needs a point at, or None if it has all that it needs."""
        highest, lowest = curve.rungs[0].wer, curve.rungs[-1].wer
        if self.goes_below(curve):
            decades = math.log10(lowest / self._aim)
            return lowest / math.pow(10, decades / math.ceil(decades / _STEP_DECADES))
        if not curve.has_slope or highest <= self.target:
            higher = max(point.wer for point in curve.points if point.wer <= _TOP)
            return min(_BACK_STEP * higher, (1 + higher) / 2)
        misses = (abs(math.log10(point.wer / self._aim)) for point in curve.points if point.errors)
        return self._aim if min(misses) > _CLOSE_DECADES else None


def find_waterfall(measure: Measure, first_db: float, step: float) -> float:
    """A dB at which some frames fail and some do not: by doubling steps, then by bisection."""
    db, failing, clean = first_db, -math.inf, math.inf
    for _ in range(_MOST_POINTS):
        *_, rate = measure(db, _SCOUT_ERRORS, _SCOUT_FRAMES)
        if rate.wer > _TOP:
            failing = db
        elif rate.errors < _FEWEST_ERRORS:
            clean = db
        else:
            return db
        db = min(max((failing + clean) / 2, db - step), db + step)
        step *= 2
        if abs(db - first_db) > _FURTHEST_DB:
            break
    raise NoWaterfall("no noise level was found at which only some of its frames fail")


def db_where(rate_at: Callable[[float], float], wer: float, guess: float) -> float:
    """Where a falling rate meets `wer`; infinite if it never does."""
    from scipy.optimize import brentq

    first, last = guess - _WIDEST_DB, guess + _WIDEST_DB
    if rate_at(last) >= wer:
        return math.inf
    if rate_at(first) <= wer:
        return first
    return float(brentq(lambda db: rate_at(db) - wer, first, last, xtol=1e-5))


def _db(rate: ErrorRate) -> float:
    assert rate.db is not None
    return rate.db


def _quantile(rate: float) -> float:
    return NormalDist().inv_cdf(rate)


def _by_quantile(first: float, second: float, share: float) -> float:
    quantile = (1 - share) * _quantile(first) + share * _quantile(second)
    return math.erfc(-quantile / math.sqrt(2)) / 2


def _by_logarithm(first: float, second: float, share: float) -> float:
    return math.exp(min((1 - share) * math.log(first) + share * math.log(second), 0))
