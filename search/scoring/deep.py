"""Scores below the reach of plain simulation, by the floor estimate.

A candidate is raced after each step, the cheapest first: its light words, pushes towards its
likely sets, and then whole rounds. The first two see only some failures, so they mostly favour it.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...codes import Design, QCLattice, base_of
from ...evaluate import threshold_db
from ...evaluate.floor.estimator import FloorEstimator, code_link
from ...evaluate.floor.known_sets import MAX_SET_SIZE, KnownSets, SetEstimate, worst_sets
from ...evaluate.floor.splitting import Splitter, starting_db
from ...evaluate.floor.summary import interval
from ...evaluate.scenarios.links import CodeLink
from ...evaluate.scenarios.registry import usual_scenario
from ...evaluate.simulation.word_floor import word_floor, word_harms
from ..storage.record import Rejection
from ..study.scores import Score, deep_crossing_score, floor_score
from .effort import Effort, Rejected, axis_of, operating_point
from .inheritance import inherited_sets, parent_score, try_on_parent

# By default 6 quick rounds for a candidate that stays in the race, and 12 full ones to confirm it.
_ERRORS_A_ROUND = 16, 33
_LUCK = 1  # after r rounds a rate may be 1 + _LUCK / r times lower: few rounds mostly err low
_TIME_FOR_ROUNDS = 0.6  # of what is allowed: the pilot comes before, and the last round ends after
_KEPT_SETS = 30
_SPAN_DB = 10.0  # over sqrt(n), between the two points: far enough apart to show the slope
_WIDEST_SPAN_DB = 0.8  # over more, a curve is no longer straight in log WER
_SPAN_BEYOND = 0.25  # of it lies past the guess
_PILOT_SIZE, _PILOT_STEPS = (32, 2), 60  # chains and samples; and spans, before it gives up
_RECENTRINGS = 3
_FLATTEST = 0.2  # decades a dB: a floor flatter than this gives no crossing worth the name
_SCOUTINGS = 2  # the second pushes towards the sets that the first has met
_KEPT_WORDS = 30


def floor_wer(design: Design, effort: Effort) -> Score:
    """The estimated rate at the study's VNR or Eb/N0."""
    db = operating_point(design, effort.settings)
    parent = parent_score(design, effort, "floor_wer")
    try_on_parent(design, effort, "floor_wer", parent)
    estimator = _estimate(design, effort, parent, [db], lambda rates: rates[0])
    return floor_score(interval(estimator.rates(0)), estimator.result(_KEPT_SETS))


def deep_crossing(design: Design, effort: Effort) -> Score:
    """The dB at which the estimated rate meets the target."""
    name, target = axis_of(design), effort.settings.score.target_wer
    span = min(_SPAN_DB / math.sqrt(base_of(design).code.n), _WIDEST_SPAN_DB)
    parent = parent_score(design, effort, name)
    try_on_parent(design, effort, name, parent)
    known = effort.leader.get(name) or parent
    value = known["value"] if known else _pilot(design, effort, span)
    for _ in range(_RECENTRINGS):
        points = [value + (_SPAN_BEYOND - 1) * span, value + _SPAN_BEYOND * span]
        cross = partial(_cross, points, target)
        estimator = _estimate(design, effort, parent, points, cross)
        lows, rates, highs = zip(*(interval(estimator.rates(at)) for at in (0, 1)), strict=True)
        value = cross(rates)
        if points[0] - span / 2 <= value <= points[1] + span / 2:
            # The two points err together, so the interval moves the curve and keeps its slope.
            near = int(abs(value - points[1]) < abs(value - points[0]))
            low, high = (
                cross([r * end[near] / rates[near] for r in rates]) for end in (lows, highs)
            )
            if math.isfinite(low + high):
                return deep_crossing_score((low, value, high), target, estimator.result(_KEPT_SETS))
        value = min(max(value, points[0] - 3 * span), points[1] + 3 * span)
    raise _no_value(design, target)


def _estimate(
    design: Design,
    effort: Effort,
    parent: Score | None,
    points: list[float],
    value_of: Callable[[list[float]], float],
) -> FloorEstimator:
    """`value_of` turns the rates at the points into the score that is raced."""
    effort.race(value_of([word_floor(effort.coded_links(design, db)[0]) for db in points]))
    links, decoder = effort.coded_links(design, points[-1]), effort.settings.score.decoder
    sets = [inherited_sets(parent, link, level) for level, link in enumerate(links)]
    sets[0] = {**sets[0], **_light_words(links[0])}
    estimator = FloorEstimator(
        design, usual_scenario(design), points, None, decoder, effort.seed, sets, not effort.plain
    )
    for turn in range(_SCOUTINGS):
        effort.race(value_of(estimator.rates_of_known_sets(turn)))
    rounds = rounds_for(effort.errors, effort.plain)
    deadline = time.monotonic() + effort.seconds * _TIME_FOR_ROUNDS
    while estimator.rounds < rounds and (estimator.rounds < 2 or time.monotonic() < deadline):
        estimator.advance(min(effort.jobs, rounds - estimator.rounds))
        luck = 1 + _LUCK / estimator.rounds
        rates = [interval(estimator.rates(at))[1] for at in range(len(points))]
        effort.race(value_of([rate / luck for rate in rates]))
    if estimator.rounds < rounds:
        effort.hurried.set()
    return estimator


def rounds_for(errors: int, confirming: bool) -> int:
    """The rounds of a floor estimate that stand for so many errors of a simulation."""
    return max(3, errors // _ERRORS_A_ROUND[confirming])


def _light_words(link: CodeLink) -> KnownSets:
    harms = {bits: harm for bits, harm in word_harms(link).items() if len(bits) <= MAX_SET_SIZE}
    return worst_sets([{bits: SetEstimate(harm, 1.0) for bits, harm in harms.items()}], _KEPT_WORDS)


def _cross(points: list[float], target: float, rates: Sequence[float]) -> float:
    """On the line through both points in log WER. Minus infinity if a point has no failures."""
    if not min(rates):
        return -math.inf
    slope = max(math.log10(rates[0] / rates[1]) / (points[1] - points[0]), _FLATTEST)
    return points[1] + math.log10(rates[1] / target) / slope


def _pilot(design: Design, effort: Effort, span: float) -> float:
    """Where a small population falls below the target, at the sparse level that is last."""
    target, crossings = effort.settings.score.target_wer, []
    sparse = range(design.levels - bool(design.dense)) if isinstance(design, QCLattice) else [None]
    for level in sparse:
        link_at = partial(
            code_link,
            design,
            usual_scenario(design),
            level,
            effort.settings.score.decoder.varied(rescue=False),
        )
        start = starting_db(link_at, min(threshold_db(design), 20), effort.seed)
        ladder = [start + step * span for step in range(1, _PILOT_STEPS)]
        splitter = Splitter(link_at, *_PILOT_SIZE, np.random.default_rng(effort.seed))
        steps = zip(ladder, splitter.populations(start, ladder), strict=True)
        if (below := next((db for db, found in steps if found.rate < target), None)) is None:
            raise _no_value(design, target)
        crossings.append(below - span / 2)
    return max(crossings)


def _no_value(design: Design, target: float) -> Rejected:
    name = axis_of(design)
    return Rejected(Rejection(name, f"{name} has no value: its floor does not fall to {target:g}"))
