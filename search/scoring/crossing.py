"""The dB at which the word-error rate, over all levels, falls to the study's target.

In a search each level of a lattice has a curve of its own, since level 1 falls more slowly and
would be hidden under level 0. A design gets a value only if each simulated curve has a slope.
"""

import math
from collections.abc import Callable
from functools import partial

from ...codes import base_of
from ...evaluate import ErrorRate
from ...evaluate.scenarios.bounds import dense_error_rate
from ...evaluate.simulation.importance import can_sample
from ...evaluate.simulation.word_floor import word_floor
from ...support.interval import Interval
from ..study.rejection import Rejected, Rejection
from ..study.scores import Score, crossing_score
from ..study.settings import ScoreSettings
from .evaluation import Evaluation
from .floor_estimates import estimated_crossing
from .measurements import Level
from .pruning import optimism
from .pruning.pruner import KnownPoints, Pruner
from .waterfall import Waterfall, db_of, db_where
from .waterfall_sweep import NoWaterfall, WaterfallSweep

Curve = Callable[[float], Interval]
"""One part of the word-error rate, as a function of the dB."""

# A target at or above this is near enough to what Monte Carlo simulation reaches.
_LOWEST_SIMULATED_TARGET = 1e-5
# The waterfall of a code of length n falls by about sqrt(n / 49) decades per dB.
_LENGTH_OF_UNIT_SLOPE = 49
# An upper level fails through a few bits, so at any length it falls this many decades per dB.
_UPPER_LEVEL_SLOPE = 2.5
# The first point is this many decades past the threshold, where about a tenth of the frames fail.
_FIRST_POINT_DECADES = 2
# Level 1 is sampled this many decades further on, near where the usual targets are met.
_SAMPLED_POINT_DECADES = 4.5
# It is sampled to within this share of the target, since level 0's own interval is wider than that.
_SAMPLED_MARGIN = 1 / 8
# A point gets this share of the time left, because an error costs ten times as much at the next.
_POINT_TIME_SHARE = 0.3
# An extrapolated level that makes less than this share of the target hardly moves the value.
_MINOR_SHARE = 0.1
# The theory of a dense level holds for this range of sigma, and to within the factor below.
_DENSE_SIGMAS = 0.05, 0.5
_DENSE_THEORY_FACTOR = 3


def is_below_simulation(score: ScoreSettings) -> bool:
    """Whether the study's target is so low that it takes the floor estimate."""
    return score.target_wer < _LOWEST_SIMULATED_TARGET


def crossing(evaluation: Evaluation, pruner: Pruner) -> Score:
    if is_below_simulation(evaluation.settings.score):
        return estimated_crossing(evaluation, pruner)
    try:
        return _SimulatedCrossing(evaluation, pruner).score()
    except NoWaterfall as failure:
        name = evaluation.metric
        raise Rejected(Rejection(name, f"{name} has no value: {failure}")) from None


class _SimulatedCrossing:
    """Collects one curve for each source of errors, and finds where their sum meets the target."""

    def __init__(self, evaluation: Evaluation, pruner: Pruner) -> None:
        self._evaluation, self._pruner = evaluation, pruner
        self._target = evaluation.settings.score.target_wer
        self._slope = math.sqrt(base_of(evaluation.design).code.n / _LENGTH_OF_UNIT_SLOPE)
        threshold = evaluation.scenario.threshold(evaluation.design)
        self._first_db = threshold + _FIRST_POINT_DECADES / self._slope
        self._curves: list[Curve] = []
        self._known: KnownPoints = {}

    def score(self) -> Score:
        evaluation, pruner, limits = self._evaluation, self._pruner, self._evaluation.limits
        # Light words matter only if the curve will be extrapolated, since they hide below its end.
        adds_words = not limits.is_confirmation and self._target < limits.errors / limits.frames
        adds_words &= evaluation.coded_links(self._first_db)[0].channel.has_pairwise_error
        if adds_words:
            pruner.compare_with_leader(evaluation, cheap_points_only=True)
            pruner.report(self._solve(lambda db: optimism.union_rate(self._union_bound(db))))
        self._known = pruner.compare_with_leader(evaluation)
        level_1_points = self._add_upper_levels() if evaluation.splits_levels else []
        main = self._add_simulated(0 if evaluation.splits_levels else None, self._slope)
        if adds_words:
            self._curves.append(partial(self._unseen_word_errors, main))
        interval = Interval(
            self._solve(lambda db: self._total(db).low),
            self._solve(lambda db: self._total(db).value),
            self._solve(lambda db: self._total(db).high),
        )
        if math.isinf(interval.high):
            raise NoWaterfall(f"its slope is too uncertain to follow to {self._target:.1e}")
        method = "interpolated" if self._is_interpolated(main, interval.value) else "extrapolated"
        return crossing_score(
            interval, method, self._target, evaluation.decoder, main.points, level_1_points
        )

    def _is_interpolated(self, main: Waterfall, db: float) -> bool:
        simulated = (curve for curve in self._curves if isinstance(curve, Waterfall))
        extrapolated_rate = sum(curve(db).value for curve in simulated if not curve.spans(db))
        return main.spans(db) and extrapolated_rate < _MINOR_SHARE * self._target

    def _union_bound(self, db: float) -> float:
        return word_floor(self._evaluation.coded_links(db)[0])

    def _unseen_word_errors(self, main: Waterfall, db: float) -> Interval:
        """The errors of light words past the last point, as far as the extrapolation lacks them."""
        last = main.knots[-1]
        if db <= db_of(last):
            return Interval.around(0)
        bound_at_last = self._union_bound(db_of(last))
        share = min(1, bound_at_last / last.wer)  # A union bound can exceed what was counted.
        as_words_fall = last.wer * self._union_bound(db) / max(bound_at_last, 1e-300)
        rate = max(0, share * (as_words_fall - main(db).value))
        return Interval(0, rate, rate)

    def _add_upper_levels(self) -> list[ErrorRate]:
        """Add the curves of the uncoded level and of level 1, and return the points of level 1."""
        evaluation = self._evaluation
        self._curves.append(lambda db: Interval.around(evaluation.uncoded_rate(db)))
        db = self._first_db + _SAMPLED_POINT_DECADES / self._slope
        link = evaluation.coded_links(db)[1]
        if link.code.is_dense:
            self._curves.append(self._dense_level)
            return []
        if not can_sample(link):
            return self._add_simulated(1, _UPPER_LEVEL_SLOPE).points
        sampled = evaluation.importance_sample(link, db, _SAMPLED_MARGIN * self._target)
        distance = evaluation.prove(link.code, math.inf, count=False).lower
        self._curves.append(partial(self._sampled_level, sampled, distance))
        return [sampled]

    def _dense_level(self, db: float) -> Interval:
        """A dense level is left to theory, since it errs little and is slow to simulate."""
        link = self._evaluation.coded_links(db)[1]
        sigma = min(max(link.sigma, _DENSE_SIGMAS[0]), _DENSE_SIGMAS[1])
        rate = dense_error_rate(link.code.n, link.code.n - link.code.k, sigma)
        return Interval(rate / _DENSE_THEORY_FACTOR, rate, rate * _DENSE_THEORY_FACTOR)

    def _sampled_level(self, sampled: ErrorRate, distance: int, db: float) -> Interval:
        """Level 1's curve passes through its sampled point, in the shape of the union bound."""
        here, at_sample = (
            self._evaluation.coded_links(point)[1].channel.pairwise_error(distance)
            for point in (db, db_of(sampled))
        )
        factor = here / max(at_sample, 1e-300)
        return Interval(sampled.wer_low * factor, sampled.wer * factor, sampled.wer_high * factor)

    def _add_simulated(self, level: Level, usual_slope: float) -> Waterfall:
        limits, measured = self._evaluation.limits, self._evaluation.measured
        sweep = WaterfallSweep(
            partial(self._evaluation.simulate, level, time_share=_POINT_TIME_SHARE),
            self._target,
            lambda: limits.lowest_rate(measured.frames_per_second),
            usual_slope,
        )
        curve = sweep.run(self._first_db, self._report, self._known.get(level, ()))
        with_ample_time = sweep._replace(lowest_rate=limits.lowest_rate)
        measured.is_cut_short |= with_ample_time.goes_below(curve)
        self._curves.append(curve)
        return curve

    def _report(self, unfinished: Waterfall) -> None:
        if rate_at := optimism.unfinished_curve(unfinished):
            self._pruner.report(self._solve(lambda db: rate_at(db) + self._total(db).low))

    def _total(self, db: float) -> Interval:
        parts = [curve(db) for curve in self._curves]
        return Interval(
            sum(part.low for part in parts),
            sum(part.value for part in parts),
            sum(part.high for part in parts),
        )

    def _solve(self, rate_at: Callable[[float], float]) -> float:
        return db_where(rate_at, self._target, self._first_db)
