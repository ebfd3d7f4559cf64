"""The metrics below the reach of Monte Carlo simulation, which use the floor estimate.

The pruner hears of a candidate after each step, the cheapest first: the union bound of its light
words, importance sampling around its likely trapping sets, and then whole rounds of the estimate.
The first two see only some of its failures, so they mostly err in its favour.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...codes import base_of
from ...evaluate.floor.estimator import FloorEstimator
from ...evaluate.floor.known_sets import MAX_SET_SIZE, KnownSets, SetEstimate, worst_sets
from ...evaluate.floor.splitting import Splitter, starting_db
from ...evaluate.floor.summary import interval
from ...evaluate.scenarios.links import CodeLink
from ...evaluate.simulation.curve import share_at
from ...evaluate.simulation.word_floor import word_floor, word_rates
from ...support.interval import Interval
from ..study.rejection import Rejected, Rejection
from ..study.scores import Score, estimated_crossing_score, floor_score
from .evaluation import Evaluation
from .inheritance import inherited_sets, parent_estimate
from .limits import Limits
from .pruning import optimism
from .pruning.pruner import Pruner

# One round stands for this many errors of a simulation. By default that gives 6 quick rounds to a
# candidate that is not pruned, and 12 full ones to a confirmation.
_ERRORS_PER_QUICK_ROUND, _ERRORS_PER_FULL_ROUND = 16, 33
# An interval needs two rounds even when time is up, and the third makes it usable.
_FEWEST_ROUNDS_IN_TIME, _FEWEST_ROUNDS = 2, 3
# No round starts after this share of the time, since the last one still has to end.
_TIME_SHARE_FOR_ROUNDS = 0.6
# A score keeps this many of the worst sets, and an estimate starts from as many light words.
_KEPT_SETS = 30
# The two points of a crossing are this many dB over sqrt(n) apart, which shows the slope.
_SPAN_DB = 10.0
# Over a wider span than this, a curve is no longer straight in log WER.
_WIDEST_SPAN_DB = 0.8
# This share of the span lies past the guessed crossing.
_SPAN_PAST_GUESS = 0.25
# The two points are placed this many times at most, each time around the last result.
_PLACEMENTS = 3
# A crossing is extrapolated with at least this slope, in decades per dB.
_FLATTEST_SLOPE = 0.2
# A pilot run has this many Markov chains with so many samples each, and gives up after 60 spans.
_PILOT_SIZE, _PILOT_SPANS = (32, 2), 60
# The second pass of importance sampling also aims at the sets that the first has met.
_SAMPLING_PASSES = 2


def estimated_rate(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The estimated word-error rate at the study's operating point."""
    pruner.compare_with_parent(evaluation)
    estimator = _estimate(evaluation, pruner, [evaluation.operating_point], lambda rates: rates[0])
    return floor_score(_rate(estimator, 0), estimator.result(_KEPT_SETS))


def estimated_crossing(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The dB at which the estimated word-error rate meets the study's target."""
    target = evaluation.settings.score.target_wer
    span = min(_SPAN_DB / math.sqrt(base_of(evaluation.design).code.n), _WIDEST_SPAN_DB)
    pruner.compare_with_parent(evaluation)
    similar = pruner.leader_score or parent_estimate(evaluation)
    guess = similar["value"] if similar else _pilot_crossing(evaluation, span)
    for _ in range(_PLACEMENTS):
        points = [guess + (_SPAN_PAST_GUESS - 1) * span, guess + _SPAN_PAST_GUESS * span]
        estimator = _estimate(evaluation, pruner, points, partial(_crossing, points, target))
        rates = [_rate(estimator, index) for index in range(len(points))]
        value = _crossing(points, target, [rate.value for rate in rates])
        if points[0] - span / 2 <= value <= points[1] + span / 2:
            found = _crossing_interval(points, target, rates, value)
            if math.isfinite(found.low + found.high):
                return estimated_crossing_score(found, target, estimator.result(_KEPT_SETS))
        guess = min(max(value, points[0] - 3 * span), points[1] + 3 * span)
    raise _no_value(evaluation)


def rounds_for(limits: Limits) -> int:
    """How many rounds an estimate takes, unless a deadline cuts it short."""
    per_round = _ERRORS_PER_FULL_ROUND if limits.is_confirmation else _ERRORS_PER_QUICK_ROUND
    return max(_FEWEST_ROUNDS, limits.errors // per_round)


def _estimate(
    evaluation: Evaluation,
    pruner: Pruner,
    points: list[float],
    value_of: Callable[[list[float]], float],
) -> FloorEstimator:
    """Estimate the rates at `points`. `value_of` turns such rates into the metric's value."""
    limits = evaluation.limits
    pruner.report(value_of([word_floor(evaluation.coded_links(db)[0]) for db in points]))
    estimator = FloorEstimator(
        evaluation.design,
        evaluation.scenario,
        points,
        None,
        evaluation.decoder,
        evaluation.seed,
        _starting_sets(evaluation, points[-1]),
        is_quick=not limits.is_confirmation,
    )
    for index in range(_SAMPLING_PASSES):
        pruner.report(value_of(estimator.rates_of_known_sets(index)))
    rounds = rounds_for(limits)
    last_start = time.monotonic() + limits.seconds_left * _TIME_SHARE_FOR_ROUNDS
    while estimator.rounds < rounds:
        if estimator.rounds >= _FEWEST_ROUNDS_IN_TIME and time.monotonic() >= last_start:
            evaluation.measured.is_cut_short = True
            break
        estimator.advance(min(limits.jobs, rounds - estimator.rounds))
        rates = (_rate(estimator, index).value for index in range(len(points)))
        pruner.report(value_of([optimism.estimated_rate(r, estimator.rounds) for r in rates]))
    return estimator


def _rate(estimator: FloorEstimator, point_index: int) -> Interval:
    return interval(estimator.rates(point_index))


def _starting_sets(evaluation: Evaluation, db: float) -> list[KnownSets]:
    """For each coded level, the parent's harmful sets. Level 0 also gets its own light words."""
    links, parent = evaluation.coded_links(db), parent_estimate(evaluation)
    sets = [inherited_sets(parent, link, level) for level, link in enumerate(links)]
    sets[0] = {**sets[0], **_light_words(links[0])}
    return sets


def _light_words(link: CodeLink) -> KnownSets:
    rates = {bits: rate for bits, rate in word_rates(link).items() if len(bits) <= MAX_SET_SIZE}
    return worst_sets([{bits: SetEstimate(rate, 1.0) for bits, rate in rates.items()}], _KEPT_SETS)


def _crossing(points: list[float], target: float, rates: Sequence[float]) -> float:
    """Where the line through two points meets `target`, or minus infinity if one has no failure."""
    if not min(rates):
        return -math.inf
    span = points[1] - points[0]
    first_rate = max(rates[0], rates[1] * 10 ** (_FLATTEST_SLOPE * span))
    return points[0] + span * share_at(first_rate, rates[1], target)


def _crossing_interval(
    points: list[float], target: float, rates: Sequence[Interval], value: float
) -> Interval:
    """The two points err together, so the interval moves the whole line and keeps its slope."""
    nearer = rates[abs(value - points[1]) < abs(value - points[0])]
    low, high = (
        _crossing(points, target, [rate.value * end / nearer.value for rate in rates])
        for end in (nearer.low, nearer.high)
    )
    return Interval(low, value, high)


def _pilot_crossing(evaluation: Evaluation, span: float) -> float:
    """Guess the crossing by a small run of splitting on each sparse level. The worst decides."""
    design, scenario, seed = evaluation.design, evaluation.scenario, evaluation.seed
    target, decoder = evaluation.settings.score.target_wer, evaluation.decoder.varied(rescue=False)
    threshold = scenario.waterfall_guess(design)

    def level_link(level: int, db: float) -> CodeLink:
        return scenario.link(design, db, decoder).coded_links[level]

    def crossing_of(level: int) -> float:
        link_at = partial(level_link, level)
        start = starting_db(link_at, threshold, seed)
        points = [start + step * span for step in range(1, _PILOT_SPANS)]
        splitter = Splitter(link_at, *_PILOT_SIZE, np.random.default_rng(seed))
        for db, found in zip(points, splitter.populations(start, points), strict=True):
            if found.rate < target:
                return db - span / 2
        raise _no_value(evaluation)

    links = evaluation.coded_links(threshold)
    return max(crossing_of(level) for level, link in enumerate(links) if not link.code.is_dense)


def _no_value(evaluation: Evaluation) -> Rejected:
    name, target = evaluation.metric, evaluation.settings.score.target_wer
    return Rejected(Rejection(name, f"{name} has no value: its floor does not fall to {target:g}"))
