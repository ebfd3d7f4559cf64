"""Reading an error-rate curve between its points, where it is taken as straight in log WER."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...support.interval import Interval
from .error_rate import ErrorRate

Curve = Sequence[tuple[float, float]]
"""Points on the axis in rising order, each with its error rate."""


def rate_between(first: float, second: float, share: float) -> float:
    """The rate at `share` of the way from one point to the next. Beyond 0 to 1 it extrapolates."""
    return math.exp(min((1 - share) * math.log(first) + share * math.log(second), 0))


def db_at(curve: Curve, wer: float) -> float | None:
    """Where the curve first passes `wer`, or None if no two neighbouring points span that rate.

    >>> db_at([(1.0, 1e-2), (2.0, 1e-4)], 1e-3)
    1.5
    """
    if not (span := _span([rate for _, rate in curve], wer)):
        return None
    index, share = span
    return curve[index][0] + share * (curve[index + 1][0] - curve[index][0])


def crossing(rates: Iterable[ErrorRate], wer: float) -> Interval | None:
    """`db_at` for measured rates, with the interval that follows from those of its two points."""
    points = sorted((rate for rate in rates if rate.wer), key=lambda rate: rate.db or 0)
    if not (span := _span([point.wer for point in points], wer)):
        return None
    index, share = span
    first, second = points[index : index + 2]
    step = (second.db or 0) - (first.db or 0)
    log_margin = math.log(rate_between(first.wer_high, second.wer_high, share) / wer)
    log_slope = math.log(second.wer / first.wer)
    return Interval.around((first.db or 0) + share * step, abs(log_margin * step / log_slope))


def _span(rates: Sequence[float], wer: float) -> tuple[int, float] | None:
    """The first point that spans `wer` with the next one, and the share of the way to it."""
    for index, (first, second) in enumerate(pairwise(rates)):
        if first != second and 0 < min(first, second) <= wer <= max(first, second):
            return index, math.log(wer / first) / math.log(second / first)
    return None
