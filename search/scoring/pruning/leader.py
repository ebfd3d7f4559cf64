"""Comparing a candidate with the leader, at the leader's own points and on the same noise.

As in successive halving, the points go from the cheapest up, and only a candidate that survives one
gets the next. Most are out at the first, for a hundredth of the cost of a full score. At each level
the candidate's curve is taken to be the leader's, moved sideways by the gap at its latest point.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ....codes import base_of
from ....evaluate import ErrorRate
from ...study.scores import Score
from ..evaluation import Evaluation
from ..measurements import Level
from ..waterfall import Waterfall, db_of, db_where
from .pruner import KnownPoints

# Points above this rate are skipped, because all designs are much alike there.
_HIGHEST_RATE = 0.05
# Simulate at most this many times the leader's frames. Too few errors by then means that the
# candidate is clearly better.
_MOST_FRAMES_FACTOR = 3
# The confidence bound is this many standard deviations. It is narrow, and so loses some good
# candidates, because a new candidate costs less than a surer decision.
_BOUND_DEVIATIONS = 1.0
# A candidate may yet gain this many decades on the leader, for each decade left to the target.
_CATCH_UP_DECADES = 0.04
# A point is costly above this work, in bits times iterations. That is about a second, and more
# than the rest of a trial takes.
_COSTLY_WORK = 3e8
# Drawing the noise of a frame costs as much as this many iterations.
_NOISE_ITERATIONS = 3
# To get a costly point, a candidate must be ahead of the leader by this many standard deviations.
_REQUIRED_LEAD = 0.5
# That lead falls by this much with each trial since the last full score. So the search stalls
# neither on an overrated leader, nor on gains that show only at lower rates.
_LEAD_DECAY = 0.01


class _LeaderPoint(NamedTuple):
    """A point of the leader's curve at one level, and the work that it took."""

    work: float
    level: Level
    rate: ErrorRate


class LeaderComparison:
    """Simulates a candidate beside the `leader`'s score, and passes its bounds to `report`.

    Attributes:
        finished_points: The candidate's points that reached their limits, for its own curve.
    """

    def __init__(
        self,
        evaluation: Evaluation,
        leader: Score,
        trials_since_score: int,
        report: Callable[[float], None],
    ) -> None:
        self._evaluation, self._report, self._leader_db = evaluation, report, leader["value"]
        self._target = evaluation.settings.score.target_wer
        self._lead = _REQUIRED_LEAD - _LEAD_DECAY * trials_since_score
        stored = {0 if evaluation.splits_levels else None: leader["points"]}
        stored[1] = leader.get("level_1_points", [])
        curves = {
            level: Waterfall([ErrorRate.from_json(point) for point in points])
            for level, points in stored.items()
        }
        self._curves = {level: curve for level, curve in curves.items() if curve.has_slope}
        # For each level, this holds the candidate's latest rate and the leader's at the same dB.
        self._latest: dict[Level, tuple[ErrorRate, ErrorRate]] = {}
        self.finished_points: KnownPoints = {level: [] for level in self._curves}

    def run(self, cheap_points_only: bool) -> bool:
        """Return whether the candidate stayed far enough ahead of the leader at the costly points.

        Such a point is worth its frames only for a new leader, and not for a further finalist.
        """
        limits, ended_levels = self._evaluation.limits, set[Level]()
        for work, level, theirs in self._points_by_cost():
            if level in ended_levels:
                continue
            is_costly = work > _COSTLY_WORK and level in self._latest
            if is_costly and not self._is_ahead(-self._lead):
                return False
            if is_costly and cheap_points_only:
                break
            frames = _MOST_FRAMES_FACTOR * theirs.frames
            for ours in self._evaluation.simulate(level, db_of(theirs), frames=frames):
                self._latest[level] = ours, theirs
                self._report(self._optimistic_db(_BOUND_DEVIATIONS, _CATCH_UP_DECADES))
                if is_costly and not self._is_ahead(max(_BOUND_DEVIATIONS, -self._lead)):
                    return False
            if limits.are_reached(ours.errors, ours.frames):
                self.finished_points[level].append(ours)
            if ours.errors < limits.errors or ours.wer <= self._target:
                ended_levels.add(level)
        return True

    def _points_by_cost(self) -> list[_LeaderPoint]:
        n = base_of(self._evaluation.design).code.n
        points = [
            _LeaderPoint(
                n * (_NOISE_ITERATIONS * rate.frames + (rate.iterations or 0)), level, rate
            )
            for level, curve in self._curves.items()
            for rate in curve.knots
            if rate.wer < _HIGHEST_RATE
        ]
        return sorted(points, key=lambda point: point.work)

    def _is_ahead(self, deviations: float) -> bool:
        return self._optimistic_db(deviations) <= self._leader_db

    def _optimistic_db(self, deviations: float, catch_up: float = 0) -> float:
        """The candidate's dB at the target, with each rate lowered by so many standard deviations.

        A level that has not been simulated yet is taken never to fail.
        """
        gaps = {level: self._gap_db(level, deviations, catch_up) for level in self._latest}

        def rate_at(db: float) -> float:
            return sum(self._curves[level](db - gap).value for level, gap in gaps.items())

        leaders_rate = sum(curve(self._leader_db).value for curve in self._curves.values())
        return db_where(rate_at, leaders_rate, self._leader_db)

    def _gap_db(self, level: Level, deviations: float, catch_up: float) -> float:
        """How far the candidate is behind the leader at `level`. It is negative for a lead."""
        (ours, theirs), curve = self._latest[level], self._curves[level]
        errors = max(ours.errors, 1)
        noise_factor = math.exp(deviations * math.sqrt(1 / errors + 1 / theirs.errors))
        catch_up_factor = max(1, theirs.wer / self._target) ** catch_up
        optimistic_rate = errors / ours.frames / noise_factor / catch_up_factor
        leaders_db = db_where(lambda db: curve(db).value, optimistic_rate, self._leader_db)
        return db_of(theirs) - leaders_db
