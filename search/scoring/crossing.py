"""The VNR or Eb/N0 at which the word-error rate, over all levels, falls to a target.

The simulation steps down the waterfall as far as its frames allow, and a line through the last
points, in log WER, goes on to the target. So an extrapolated value cannot see an error floor of
level 0 below the last point. Level 1 is sampled near the answer, and follows its lightest words.
"""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from ...codes import Design, QCLattice, base_of
from ...evaluate import ErrorRate, minimum_distance, threshold_db, uncoded_error_rate
from ...evaluate.bounds import pairwise_error
from .effort import Effort, Score

Curve = Callable[[float], float]
_MOST_POINTS = 25
_STEP_DECADES = 1.1
_STEEPENING = 1.15  # a waterfall can still get this much steeper


def crossing(design: Design, effort: Effort) -> Score:
    target = effort.settings.score.target_wer
    lowest = max(target, effort.errors / effort.frames / 1.5)
    usual_slope = math.sqrt(base_of(design).code.n) / 7  # decades a dB
    db = threshold_db(design) + 2 / usual_slope
    rest = _other_levels(design, effort, db + 4.5 / usual_slope, math.inf)[0]
    effort.race(_solve(lambda x: rest(x) / 2, target, db))
    points: list[ErrorRate] = []
    for _ in range(_MOST_POINTS):
        for rate in effort.simulate(design, db):
            slope = _slope(points, rate, usual_slope, lambda r: r.wer_high, lambda r: r.wer_low)
            if rate.errors and rate.wer < 0.01:
                hope = _line(db, rate.wer_low, slope * _STEEPENING)
                effort.race(_solve(lambda x: hope(x) + rest(x) / 2, target, db))  # noqa: B023
        slope = _slope(points, rate, usual_slope, _middle, _middle)
        points.append(rate)
        remaining = math.log10(_middle(rate) / lowest)
        if remaining < 0.25:
            break
        db += remaining / math.ceil(remaining / _STEP_DECADES) / max(slope, 0.7 * usual_slope)
    line = _line(rate.db or db, _middle(rate), slope)
    rest, sampled = _other_levels(
        design, effort, _solve(lambda x: line(x) + rest(x), target, db), target / 8
    )
    value = _solve(lambda x: line(x) + rest(x), target, db)
    ends = []
    for before, last in ((_high, _low), (_low, _high)):
        edge = _line(
            rate.db or db, last(rate), _slope(points[:-1], rate, usual_slope, before, last)
        )
        share = last(sampled) / _middle(sampled) if sampled else 1
        ends.append(_solve(lambda x: edge(x) + share * rest(x), target, db))  # noqa: B023
    method = "interpolated" if line(value) >= rate.wer else "extrapolated"
    low, high = min(value, *ends), max(value, *ends)
    return {
        "value": value,
        "text": f"{value:.3f} dB [{low:.2f}, {high:.2f}] ({method})",
        "low": low,
        "high": high,
        "method": method,
        "target_wer": target,
        "decoder": str(effort.settings.score.decoder),
        "points": [point.to_json() for point in points],
        "level_1": sampled and sampled.to_json(),
    }


def _low(rate: ErrorRate) -> float:
    return max(rate.wer_low, rate.wer_high / 100)


def _middle(rate: ErrorRate) -> float:
    return rate.wer or rate.wer_high / 4


def _high(rate: ErrorRate) -> float:
    return rate.wer_high


def _slope(
    earlier: list[ErrorRate],
    rate: ErrorRate,
    usual: float,
    before: Callable[[ErrorRate], float],
    last: Callable[[ErrorRate], float],
) -> float:
    """Decades a dB, from the nearest earlier point that is clearly higher."""
    for point in reversed(earlier):
        if point.wer > 3 * rate.wer:
            fall = math.log10(before(point) / max(last(rate), 1e-300))
            return min(max(fall / ((rate.db or 0) - (point.db or 0)), usual / 10), 3 * usual)
    return usual


def _line(db: float, wer: float, slope: float) -> Curve:
    return lambda x: wer * math.pow(10, min(slope * (db - x), 100))


def _other_levels(
    design: Design, effort: Effort, db: float, margin: float
) -> tuple[Curve, ErrorRate | None]:
    """The errors that the simulated part leaves out, as a curve through their estimate at `db`."""
    sampled = effort.sample_level_one(design, db, margin)
    if sampled is None or not isinstance(design, QCLattice):
        return lambda x: 0.0, None
    weight = minimum_distance(design.codes[1], count=False, jobs=1).lower
    words = sampled.wer / max(pairwise_error(weight, sampled.sigma), 1e-300)

    def curve(x: float) -> float:
        sigma = design.sigma(x)
        return words * pairwise_error(weight, sigma / 2) + uncoded_error_rate(design, sigma)

    return curve, sampled


def _solve(curve: Curve, target: float, near: float) -> float:
    """Where a falling curve meets the target, within 30 dB of `near`."""
    low, high = near - 30, near + 30
    if not curve(high) < target < curve(low):
        return low if curve(low) <= target else high
    return float(
        brentq(lambda x: math.log(curve(x) + 1e-300) - math.log(target), low, high, xtol=1e-5)
    )
