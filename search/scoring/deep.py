"""Scores below the reach of plain simulation, by the floor estimate.

A child starts from its parent's sets, as far as it still has them. Before that it gets the frames
on those sets that its parent loses: if it loses them too, its change has mended nothing.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...codes import Design, QCLattice, base_of
from ...evaluate import threshold_db
from ...evaluate.floor.estimate import FloorEstimator, code_link
from ...evaluate.floor.pushes import Pushes, Target
from ...evaluate.floor.rounds import Targets, first_stage, pushed_failures
from ...evaluate.floor.splitting import Splitter, fails, starting_db
from ...evaluate.floor.summary import interval
from ...evaluate.simulation.links import CodeLink
from ..score import Score, deep_crossing_score, floor_score
from ..storage.record import RACE, Rejection, TrialRecord
from .effort import Effort, Rejected, axis_of, operating_point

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
_PARENT_FRAMES = 1024
_STILL_LOST = 0.85  # of the parent's rate: a child that keeps more is within the noise of it


def floor_wer(design: Design, effort: Effort) -> Score:
    """The estimated rate at the study's VNR or Eb/N0."""
    db = operating_point(design, effort.settings)
    _try_on_parent(design, effort, "floor_wer")
    estimator = _estimate(design, effort, "floor_wer", [db], lambda rates: effort.race(rates[0]))
    return floor_score(interval(estimator.rates(0)), estimator.result(_KEPT_SETS))


def deep_crossing(design: Design, effort: Effort) -> Score:
    """The dB at which the estimated rate meets the target."""
    name, target = axis_of(design), effort.settings.score.target_wer
    span = min(_SPAN_DB / math.sqrt(base_of(design).code.n), _WIDEST_SPAN_DB)
    parent = _parent(design, effort, name)
    _try_on_parent(design, effort, name)
    known = (parent.scores if parent else effort.leader).get(name)
    value = known["value"] if known else _pilot(design, effort, span)
    for _ in range(_RECENTRINGS):
        points = [value + (_SPAN_BEYOND - 1) * span, value + _SPAN_BEYOND * span]
        cross = partial(_cross, points, target)
        estimator = _estimate(design, effort, name, points, lambda r, f=cross: effort.race(f(r)))  # type: ignore[misc]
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
    name: str,
    points: list[float],
    race: Callable[[list[float]], None],
) -> FloorEstimator:
    """`race` gets the best rates still in reach, after each round."""
    parent, decoder = _parent(design, effort, name), effort.settings.score.decoder
    inherited = (
        [
            _inherit(parent, name, link, level)
            for level, link in enumerate(_links(design, effort, points[0]))
        ]
        if parent
        else []
    )
    estimator = FloorEstimator(
        design, axis_of(design), points, None, decoder, effort.seed, inherited, not effort.plain
    )
    rounds = max(3, effort.errors // _ERRORS_A_ROUND[effort.plain])
    deadline = time.monotonic() + effort.seconds * _TIME_FOR_ROUNDS
    while estimator.rounds < rounds and (estimator.rounds < 2 or time.monotonic() < deadline):
        estimator.advance(min(effort.jobs, rounds - estimator.rounds))
        luck = 1 + _LUCK / estimator.rounds
        race([interval(estimator.rates(at))[1] / luck for at in range(len(points))])
    return estimator


def _cross(points: list[float], target: float, rates: Sequence[float]) -> float:
    """On the line through both points in log WER. Minus infinity if a point has no failures."""
    if not min(rates):
        return -math.inf
    slope = max(math.log10(rates[0] / rates[1]) / (points[1] - points[0]), _FLATTEST)
    return points[1] + math.log10(rates[1] / target) / slope


def _pilot(design: Design, effort: Effort, span: float) -> float:
    """Where a small population falls below the target, at the level that gets there last."""
    target, crossings = effort.settings.score.target_wer, []
    for level in _levels(design):
        link_at = partial(
            code_link,
            design,
            axis_of(design),
            level,
            effort.settings.score.decoder.varied(rescue=False),
        )
        start = starting_db(link_at, min(threshold_db(design), 20), effort.seed)
        ladder = [start + step * span for step in range(1, _PILOT_STEPS)]
        splitter = Splitter(link_at, *_PILOT_SIZE, np.random.default_rng(effort.seed), math.inf)
        steps = zip(ladder, splitter.descend(start, ladder), strict=True)
        if (below := next((db for db, found in steps if found.rate < target), None)) is None:
            raise _no_value(design, target)
        crossings.append(below - span / 2)
    return max(crossings)


def _no_value(design: Design, target: float) -> Rejected:
    name = axis_of(design)
    return Rejected(Rejection(name, f"{name} has no value: its floor does not fall to {target:g}"))


def _levels(design: Design) -> list[int | None]:
    return [*range(design.levels)] if isinstance(design, QCLattice) else [None]


def _links(design: Design, effort: Effort, db: float) -> list[CodeLink]:
    decoder = effort.settings.score.decoder
    return [code_link(design, axis_of(design), level, decoder, db) for level in _levels(design)]


def _parent(design: Design, effort: Effort, name: str) -> TrialRecord | None:
    """If it has this score, and bits that mean the same."""
    parent = effort.parent
    if parent is None or "sets" not in parent.scores.get(name, {}):
        return None
    own, other = base_of(design), base_of(parent.design)
    return parent if (own.z, own.code.n) == (other.z, other.code.n) else None


def _inherit(parent: TrialRecord, name: str, link: CodeLink, level: int) -> Targets:
    """The parent's sets that leave no more checks odd in the code of `link`."""
    score = parent.scores[name]
    rate = score["floor_points"][-1]["level_wers"]
    return {
        tuple(each["bits"]): Target(each["share"] * sum(rate), each["strength"])
        for each in score["sets"]
        if (each["level"] or 0) == level
        and link.code.graph.odd_checks(tuple(each["bits"])) <= each["b"]
    }


def _try_on_parent(design: Design, effort: Effort, name: str) -> None:
    """Only where this is the one objective: with others, a child may win elsewhere."""
    parent = _parent(design, effort, name)
    if parent is None or effort.settings.score.objectives != [name]:
        return
    point, rng = parent.scores[name]["floor_points"][-1], np.random.default_rng(effort.seed)
    pairs = zip(
        _links(parent.design, effort, point["db"]),
        _links(design, effort, point["db"]),
        strict=False,
    )
    still_lost = 0.0
    for level, (old, new) in enumerate(pairs):
        if targets := _inherit(parent, name, old, level):
            pushes = Pushes(old, targets)
            failed, ratios = pushed_failures(first_stage(old), pushes, _PARENT_FRAMES, rng)
            # No one frame may stand for much of the harm, or chance would decide.
            harm = sum(target.harm for target in targets.values())
            weights = 1 / (ratios + math.sqrt(_PARENT_FRAMES) / (_PARENT_FRAMES * harm))
            if len(failed):
                still_lost += harm * weights[fails(first_stage(new), failed)].sum() / weights.sum()
    if (share := still_lost / sum(point["level_wers"])) > _STILL_LOST:
        reason = f"unlikely to win: it loses {share:.0%} of what trial {parent.number} loses"
        raise Rejected(Rejection(RACE + name, reason))
