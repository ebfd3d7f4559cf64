"""The VNR or Eb/N0 at which the word-error rate, over all levels, falls to a target.

A simulation steps down its waterfall as far as its frames allow, and a line through the last
points, in log WER, goes on to the target. So an extrapolated value cannot see an error floor that
sets in below the last point. In a search each level has a curve of its own, since level 1 falls
more slowly and would be hidden under level 0.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...codes import Design, QCLattice, base_of
from ...evaluate import ErrorRate, minimum_distance, threshold_db, uncoded_error_rate
from ...evaluate.simulation.bounds import pairwise_error
from ...evaluate.simulation.importance import can_sample
from ...evaluate.simulation.links import CodeLink
from ..score import Score, crossing_score
from .effort import Effort

Curve = Callable[[float], float]
_MOST_POINTS = 25
_STEP_DECADES = 1.1
_STEEPENING = 1.15  # a waterfall can still get this much steeper
_UPPER_SLOPE = 2.5  # decades a dB, for a level that fails through a few bits


class _Fit(NamedTuple):
    """The WER against dB, with its interval, and the points behind it."""

    low: Curve
    middle: Curve
    high: Curve
    points: list[ErrorRate]


def crossing(design: Design, effort: Effort) -> Score:
    target = effort.settings.score.target_wer
    usual_slope = math.sqrt(base_of(design).code.n) / 7
    first = threshold_db(design) + 2 / usual_slope
    fits: list[_Fit] = []

    def solve(*curves: Curve) -> float:
        return _solve(lambda db: sum(curve(db) for curve in curves), target, first)

    def race(hope: Curve) -> None:
        effort.race(solve(hope, *(fit.low for fit in fits)))

    if isinstance(design, QCLattice) and effort.splits(design):
        uncoded = lambda db: uncoded_error_rate(design, design.sigma(db))  # noqa: E731
        fits.append(_Fit(uncoded, uncoded, uncoded, []))
        upper = effort.link(design, near := first + 4.5 / usual_slope, 1)
        assert isinstance(upper, CodeLink)
        if can_sample(upper):
            fits.append(_sampled(upper, near, effort))
        else:
            fits.append(_descend(design, 1, first, _UPPER_SLOPE, effort, race))
    fits.append(_descend(design, 0 if fits else None, first, usual_slope, effort, race))
    low, value, high = (solve(*curves) for curves in zip(*(fit[:3] for fit in fits), strict=True))
    low, high = min(low, value, high), max(low, value, high)
    method = "interpolated" if value <= (fits[-1].points[-1].db or 0) else "extrapolated"
    upper_points = [point for fit in fits[:-1] for point in fit.points]
    decoder = effort.settings.score.decoder
    return crossing_score(
        (low, value, high), method, target, decoder, fits[-1].points, upper_points
    )


def _descend(
    design: Design,
    level: int | None,
    db: float,
    usual: float,
    effort: Effort,
    race: Callable[[Curve], None],
) -> _Fit:
    """Simulate one level or the whole design, ever further down. `usual` is the likely slope."""
    lowest = max(effort.settings.score.target_wer, effort.errors / effort.frames / 1.5)
    points: list[ErrorRate] = []
    for _ in range(_MOST_POINTS):
        for rate in effort.simulate(effort.link(design, db, level), db):
            low, middle, high = _bounds(rate)
            steep, slope, shallow = _slopes(points, rate, usual)
            if rate.errors and rate.wer < 0.01:
                race(_line(db, low, steep * _STEEPENING))
        points.append(rate)
        remaining = math.log10(middle / lowest)
        if remaining < 0.25:
            break
        db += remaining / math.ceil(remaining / _STEP_DECADES) / max(slope, 0.7 * usual)
    last = rate.db or 0.0
    return _Fit(
        _line(last, low, steep), _line(last, middle, slope), _line(last, high, shallow), points
    )


def _sampled(link: CodeLink, db: float, effort: Effort) -> _Fit:
    """One point by importance sampling. The curve through it follows the lightest words."""
    rate = effort.sample(link, db, effort.settings.score.target_wer / 8)
    weight = minimum_distance(link.code, count=False, jobs=1).lower
    there = max(pairwise_error(weight, link.sigma), 1e-300)

    def through(wer: float) -> Curve:
        return lambda x: (
            wer * pairwise_error(weight, link.sigma * math.pow(10, (db - x) / 20)) / there
        )

    return _Fit(through(rate.wer_low), through(rate.wer), through(rate.wer_high), [rate])


def _bounds(rate: ErrorRate) -> tuple[float, float, float]:
    """The low end, the estimate and the high end, all above zero even without errors."""
    middle = rate.wer or rate.wer_high / 4
    return max(rate.wer_low, middle / 25), middle, rate.wer_high


def _slopes(earlier: list[ErrorRate], rate: ErrorRate, usual: float) -> list[float]:
    """Steepest, likeliest and shallowest, in decades a dB, from the last clearly higher point."""
    for point in reversed(earlier):
        if point.wer > 3 * rate.wer:
            ends, gap = (
                zip(_bounds(point)[::-1], _bounds(rate), strict=True),
                (rate.db or 0) - (point.db or 0),
            )
            return [min(max(math.log10(a / b) / gap, usual / 10), 3 * usual) for a, b in ends]
    return [2 * usual, usual, usual / 2]


def _line(db: float, wer: float, slope: float) -> Curve:
    return lambda x: wer * math.pow(10, min(slope * (db - x), 100))


def _solve(curve: Curve, target: float, near: float) -> float:
    """Where a falling curve meets the target, within 30 dB of `near`."""
    from scipy.optimize import brentq

    low, high = near - 30, near + 30
    if not curve(high) < target < curve(low):
        return low if curve(low) <= target else high
    return float(brentq(lambda x: math.log((curve(x) + 1e-300) / target), low, high, xtol=1e-5))
