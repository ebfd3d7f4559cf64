"""A word-error rate as a function of dB, from simulated points.

Between two points a waterfall is nearly straight in the normal quantile of its rate, and an error
floor in the logarithm. The interval covers both shapes, and both ends of each point's own interval.
Past the last point the estimate follows the logarithm, and cannot see a floor further down.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, product

from ...evaluate import ErrorRate
from ...evaluate.simulation.curve import LOGARITHM, NORMAL_QUANTILE, rate_between
from ...support.interval import Interval

# A point with fewer errors says only that the simulation has gone too far down the curve.
FEWEST_ERRORS = 3
# A root is sought this far to either side of its guess, which is beyond any simulated point.
_ROOT_RANGE_DB = 90


class Waterfall:
    """The curve through simulated points. Calling it gives the rate at a dB, with its interval.

    Attributes:
        points: All the points, in rising dB.
        knots: Those that the curve passes through. They have enough errors, and their intervals do
            not overlap, so the slope between two of them is real.
    """

    def __init__(self, points: Sequence[ErrorRate]) -> None:
        self.points = sorted(points, key=db_of)
        self.knots: list[ErrorRate] = []
        for point in reversed(self.points):
            is_apart = not self.knots or point.wer_low > self.knots[0].wer_high
            if is_apart and FEWEST_ERRORS <= point.errors < point.frames:
                self.knots.insert(0, point)

    @property
    def has_slope(self) -> bool:
        return len(self.knots) > 1

    def spans(self, db: float) -> bool:
        """Whether the rate at `db` is interpolated, and not extrapolated."""
        return db_of(self.knots[0]) <= db <= db_of(self.knots[-1])

    def __call__(self, db: float) -> Interval:
        upper, lower = self.segment(db)
        share = (db - db_of(upper)) / (db_of(lower) - db_of(upper))
        corners = product(
            (upper.wer_low, upper.wer_high),
            (lower.wer_low, lower.wer_high),
            (LOGARITHM, NORMAL_QUANTILE),
        )
        rates = [rate_between(first, second, share, scale) for first, second, scale in corners]
        scale = LOGARITHM if share > 1 else NORMAL_QUANTILE
        return Interval(min(rates), rate_between(upper.wer, lower.wer, share, scale), max(rates))

    def segment(self, db: float) -> tuple[ErrorRate, ErrorRate]:
        """The two neighbouring knots around `db`, or the two nearest if it is outside them all."""
        segments = list(pairwise(self.knots))
        return next((pair for pair in segments if db <= db_of(pair[1])), segments[-1])


def db_where(rate_at: Callable[[float], float], wer: float, guess: float) -> float:
    """The dB at which the falling curve `rate_at` meets `wer`, or infinity if it never does."""
    from scipy.optimize import brentq

    first, last = guess - _ROOT_RANGE_DB, guess + _ROOT_RANGE_DB
    if rate_at(last) >= wer:
        return math.inf
    if rate_at(first) <= wer:
        return first
    return float(brentq(lambda db: rate_at(db) - wer, first, last, xtol=1e-5))


def db_of(rate: ErrorRate) -> float:
    assert rate.db is not None
    return rate.db
