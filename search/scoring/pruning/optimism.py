"""Optimistic error rates from unfinished measurements, for metrics to report to their pruner."""

from collections.abc import Callable

from ....evaluate.simulation.curve import rate_between
from ..waterfall import Waterfall, db_of

# The true rate may be this many times below the union bound of the light words.
_UNION_BOUND_SLACK = 2
# Above this rate, a slope says little about the rest of the curve.
_HIGHEST_TELLING_RATE = 0.01
# A waterfall can still get this many times steeper below its last point.
_STEEPENING = 1.15


def union_rate(union_bound: float) -> float:
    """The lowest plausible error rate of a code whose light words have this union bound."""
    return union_bound / _UNION_BOUND_SLACK


def estimated_rate(rate: float, rounds: int) -> float:
    """The lowest plausible rate behind a floor estimate of so many `rounds`.

    The margin is small, because an estimate from few rounds is more often too low than too high.
    """
    return rate / (1 + 1 / rounds)


def unfinished_curve(curve: Waterfall) -> Callable[[float], float] | None:
    """The lowest plausible rate at each dB further down, or None if it is too early to tell.

    It takes the steepest line that the intervals of the last two knots allow, and steepens that.
    """
    if not curve.has_slope or curve.knots[-1].wer >= _HIGHEST_TELLING_RATE:
        return None
    upper, lower = curve.knots[-2:]

    def rate_at(db: float) -> float:
        beyond = (db - db_of(lower)) / (db_of(lower) - db_of(upper))
        return rate_between(upper.wer_high, lower.wer_low, 1 + _STEEPENING * beyond)

    return rate_at
