"""Reading an error-rate curve between its points, where it is taken as straight in log WER."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

from ...support.interval import Interval
from .error_rate import ErrorRate

DECADE_DB = 6.0  # A waterfall falls by about a decade in this many dB, divided by sqrt(n).

Curve = Sequence[tuple[float, float]]
"""Points on the axis in rising order, each with its error rate."""


class Scale(NamedTuple):
    """A transform of error rates under which a curve is straight, and its inverse."""

    of_rate: Callable[[float], float]
    to_rate: Callable[[float], float]


LOGARITHM = Scale(math.log, lambda value: math.exp(min(value, 0)))
NORMAL_QUANTILE = Scale(NormalDist().inv_cdf, lambda value: math.erfc(-value / math.sqrt(2)) / 2)
"""It fits the upper part of a waterfall better than the logarithm does."""


def rate_between(first: float, second: float, share: float, scale: Scale = LOGARITHM) -> float:
    """The rate at `share` of the way from one point to the next. Beyond 0 to 1 it extrapolates."""
    return scale.to_rate((1 - share) * scale.of_rate(first) + share * scale.of_rate(second))


def share_at(first: float, second: float, wer: float) -> float:
    """The share of the way at which `rate_between` gives `wer`."""
    return math.log(wer / first) / math.log(second / first)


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


def bisect_db(too_noisy: float, too_clean: float, step: float) -> float:
    """The dB midway between two ends. While one end is infinite, it is a `step` from the other.

    >>> bisect_db(1, 2, step=4), bisect_db(1, math.inf, step=4)
    (1.5, 5)
    """
    if math.isinf(too_noisy):
        return too_clean - step
    if math.isinf(too_clean):
        return too_noisy + step
    return (too_noisy + too_clean) / 2


def _span(rates: Sequence[float], wer: float) -> tuple[int, float] | None:
    """The first point that spans `wer` with the next one, and the share of the way to it."""
    for index, (first, second) in enumerate(pairwise(rates)):
        if first != second and 0 < min(first, second) <= wer <= max(first, second):
            return index, share_at(first, second, wer)
    return None
