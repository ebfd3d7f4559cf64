"""Choosing the points to simulate, from the top of a waterfall down to a target error rate."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from ...evaluate import ErrorRate
from ...evaluate.simulation.curve import NORMAL_QUANTILE, bisect_db
from .waterfall import FEWEST_ERRORS, Waterfall, db_of

# A probe with these limits tells whether a dB is before the waterfall, on it, or past it.
_PROBE_ERRORS, _PROBE_FRAMES = 12, 200
# Above this rate the curve is too flat to show where its waterfall is.
_FLAT_ABOVE = 0.7
# This limits the probes, and again the points. A bisection over 60 dB needs half as many.
_MOST_POINTS = 30
# A design that needs this much more than the first guess is taken never to decode.
_FURTHEST_DB = 60
# A step of more decades than this would overshoot more often than it saves a point.
_STEP_DECADES = 1.1
# The last point aims this many times below the target, so that it lands beyond it.
_PAST_TARGET = 1.4
# Once a point is within this factor of the lowest measurable rate, another would add nothing.
_NEAR_ENOUGH = 1.8
# With a point this many decades from the aim, the result depends little on the curve's shape.
_CLOSE_DECADES = 0.5
# A step back up multiplies the rate by this, which parts the intervals of a dozen errors.
_BACK_STEP = 6
# The rate falls by this many decades for each normal quantile, near 0.05 where slopes are guessed.
_DECADES_PER_QUANTILE = 0.9


class Simulator(Protocol):
    def __call__(self, db: float, errors: int = ..., frames: int = ...) -> Iterator[ErrorRate]:
        """Yield ever better estimates at `db`. `errors` and `frames` lower the usual limits."""


class NoWaterfall(Exception):
    """No slope could be measured. The message says why."""


class WaterfallSweep(NamedTuple):
    """Simulates points until the curve reaches `target`, or the lowest rate that can be measured.

    Attributes:
        simulate: Measures one point.
        target: The word-error rate to reach.
        lowest_rate: Gives the lowest rate that a point can still measure within its limits.
        usual_slope: The decades per dB to assume until a slope has been measured.
    """

    simulate: Simulator
    target: float
    lowest_rate: Callable[[], float]
    usual_slope: float

    def run(
        self, first_db: float, report: Callable[[Waterfall], None], known: Sequence[ErrorRate] = ()
    ) -> Waterfall:
        """Go on from the `known` points, or else from `first_db`. `report` sees the curve grow."""
        points = [*known]
        if any(knot.wer <= _FLAT_ABOVE for knot in Waterfall(points).knots):
            db = self._next_db(Waterfall(points))
        else:
            db = find_waterfall(self.simulate, first_db, 1 / self.usual_slope)
        while db is not None:
            if len(points) == _MOST_POINTS or abs(db - first_db) > _FURTHEST_DB:
                raise NoWaterfall(f"its error rate does not fall steadily to {self._aim:.1e}")
            for rate in self.simulate(db):
                report(Waterfall([*points, rate]))
            points.append(rate)
            db = self._next_db(Waterfall(points))
        return Waterfall(points)

    def goes_below(self, curve: Waterfall) -> bool:
        """Whether the curve needs a point below its lowest, and such a point can be measured."""
        return curve.knots[-1].wer >= max(self.target, self.lowest_rate() * _NEAR_ENOUGH)

    @property
    def _aim(self) -> float:
        """The rate that the last point should have."""
        return max(self.target / _PAST_TARGET, self.lowest_rate())

    def _next_db(self, curve: Waterfall) -> float | None:
        if not curve.knots:
            raise NoWaterfall(f"a slope needs points of {FEWEST_ERRORS} errors or more")
        if (wanted := self._next_rate(curve)) is None:
            return None
        guess = self._guess_db(curve, wanted)
        too_noisy = max((db_of(p) for p in curve.points if p.wer > wanted), default=-math.inf)
        too_clean = min((db_of(p) for p in curve.points if p.wer <= wanted), default=math.inf)
        if too_noisy < guess < too_clean:
            return guess
        return bisect_db(too_noisy, too_clean, 1 / self.usual_slope)

    def _next_rate(self, curve: Waterfall) -> float | None:
        """The rate at which the curve most needs a point, or None if it has all that it needs."""
        highest, lowest = curve.knots[0].wer, curve.knots[-1].wer
        if self.goes_below(curve):
            decades = math.log10(lowest / self._aim)
            return lowest / math.pow(10, decades / math.ceil(decades / _STEP_DECADES))
        if not curve.has_slope or highest <= self.target:
            higher = max(point.wer for point in curve.points if point.wer <= _FLAT_ABOVE)
            return min(_BACK_STEP * higher, (1 + higher) / 2)
        misses = (abs(math.log10(point.wer / self._aim)) for point in curve.points if point.errors)
        return self._aim if min(misses) > _CLOSE_DECADES else None

    def _guess_db(self, curve: Waterfall, wer: float) -> float:
        """Guess where the rate is `wer`, from the nearest knot and the slope there."""
        quantile = NORMAL_QUANTILE.of_rate
        near = min(curve.knots, key=lambda knot: abs(math.log(knot.wer / wer)))
        quantiles_per_db, longest_step = self.usual_slope / _DECADES_PER_QUANTILE, math.inf
        if curve.has_slope:
            upper, lower = curve.segment(db_of(near))
            fall = quantile(upper.wer) - quantile(lower.wer)
            quantiles_per_db = fall / (db_of(lower) - db_of(upper))
            # The slope of an error floor would send the next point much too far.
            longest_step = 2 * (db_of(curve.points[-1]) - db_of(curve.points[0]))
        step = (quantile(near.wer) - quantile(wer)) / quantiles_per_db
        return db_of(near) + math.copysign(min(abs(step), longest_step), step)


def find_waterfall(simulate: Simulator, first_db: float, step: float) -> float:
    """Find a dB at which some frames fail and some do not, by doubling steps and then bisection."""
    db, too_noisy, too_clean = first_db, -math.inf, math.inf
    for _ in range(_MOST_POINTS):
        *_, rate = simulate(db, _PROBE_ERRORS, _PROBE_FRAMES)
        if rate.wer > _FLAT_ABOVE:
            too_noisy = db
        elif rate.errors < FEWEST_ERRORS:
            too_clean = db
        else:
            return db
        db = bisect_db(too_noisy, too_clean, step)
        step *= 2
        if abs(db - first_db) > _FURTHEST_DB:
            break
    raise NoWaterfall("no noise level was found at which only some of its frames fail")
