"""Cheap looks at a candidate, at the leader's own points and on the same noise.

At each level the candidate's curve is taken for the leader's, moved sideways by the gap that the
last look showed. The looks go from the cheapest up, and most candidates are out at the first, for a
hundredth of a full score. A costly look is only for a candidate that seems to be ahead.
"""

import math
from typing import NamedTuple

from ...codes import Design, base_of
from ...evaluate import ErrorRate
from ..storage.record import RACE, Rejection
from ..study.scores import Score
from .effort import Effort, Rejected, axis_of
from .waterfall import Waterfall, db_where

Level = int | None
"""None for a whole design."""

_HIGHEST_RATE = 0.05  # above it, all designs are much alike
_MOST_FRAMES = 3  # times the leader's: a candidate that needs more is far ahead, and on its own
_DOUBT = 1.0  # standard deviations: a candidate is cheap to replace, so some good ones may go
_CATCHING_UP = 0.04  # decades that a candidate may yet gain, for each that is left to the target
_COSTLY_WORK = 3e8  # bits times iterations: about a second, and more than the rest of a trial
_NOISE_ITERATIONS = 3  # what drawing a frame costs
# Standard deviations by which a candidate must lead. That falls with each trial since the last full
# score, so that neither a lucky leader nor a gain that only shows lower down can stall the search.
_LEAD, _LEAD_A_TRIAL = 0.5, 0.01


class _Step(NamedTuple):
    """A point of the leader's, and the work that it took."""

    work: float
    level: Level
    rung: ErrorRate


def climb_down(
    design: Design, effort: Effort, cheaply: bool = False
) -> dict[Level, list[ErrorRate]]:
    """The candidate's rates at the points that it got through; or Rejected."""
    score = effort.leader.get(axis_of(design))
    if not score or not score.get("points"):
        return {}
    return _Ladder(design, effort, score).climb(cheaply)


class _Ladder:
    def __init__(self, design: Design, effort: Effort, leader: Score) -> None:
        self._design, self._effort, self._value = design, effort, leader["value"]
        self._target = effort.settings.score.target_wer
        stored = {0 if effort.splits(design) else None: leader["points"]}
        stored[1] = leader.get("level_1_points", [])
        curves = {
            level: Waterfall([ErrorRate.from_json(point) for point in points])
            for level, points in stored.items()
        }
        self._curves = {level: curve for level, curve in curves.items() if curve.has_slope}
        self._looks: dict[Level, tuple[ErrorRate, ErrorRate]] = {}  # its last, and the leader's

    def climb(self, cheaply: bool) -> dict[Level, list[ErrorRate]]:
        effort, ended = self._effort, set[Level]()
        lead = _LEAD - _LEAD_A_TRIAL * effort.trials_since_score
        known: dict[Level, list[ErrorRate]] = {level: [] for level in self._curves}
        for work, level, rung in self._steps():
            if level in ended:
                continue
            if is_costly := work > _COSTLY_WORK and level in self._looks:
                self._race_the_leader(doubt=-lead)
                if cheaply:
                    break
            frames = _MOST_FRAMES * rung.frames
            for rate in effort.simulate(self._design, level, rung.db or 0, frames=frames):
                self._looks[level] = rate, rung
                effort.race(self._hope(_DOUBT, _CATCHING_UP))
                if is_costly:
                    self._race_the_leader(doubt=max(_DOUBT, -lead))
            if rate.errors >= effort.errors or rate.frames >= effort.frames:
                known[level].append(rate)
            if rate.errors < effort.errors or rate.wer <= self._target:
                ended.add(level)
        return known

    def _steps(self) -> list[_Step]:
        n = base_of(self._design).code.n
        steps = [
            _Step(n * (_NOISE_ITERATIONS * rung.frames + (rung.iterations or 0)), level, rung)
            for level, curve in self._curves.items()
            for rung in curve.rungs
            if rung.wer < _HIGHEST_RATE
        ]
        return sorted(steps, key=lambda step: step.work)

    def _race_the_leader(self, doubt: float) -> None:
        """Where frames are costly, a place among the finalists is not worth them."""
        if self._hope(doubt) > self._value:
            reason = "unlikely to win: in short simulations it is not ahead of the leader"
            raise Rejected(Rejection(RACE + axis_of(self._design), reason))

    def _hope(self, doubt: float, catching_up: float = 0) -> float:
        """Its value if each look erred by `doubt`, and the levels not yet seen never fail."""
        gaps = {level: self._gap(level, doubt, catching_up) for level in self._looks}

        def rate_at(db: float) -> float:
            return sum(self._curves[level](db - gap).middle for level, gap in gaps.items())

        leaders_rate = sum(curve(self._value).middle for curve in self._curves.values())
        return db_where(rate_at, leaders_rate, self._value)

    def _gap(self, level: Level, doubt: float, catching_up: float) -> float:
        """In dB, and positive if the candidate is behind."""
        (rate, rung), curve = self._looks[level], self._curves[level]
        errors = max(rate.errors, 1)
        luck = math.exp(doubt * math.sqrt(1 / errors + 1 / rung.errors))
        gain = max(1, rung.wer / self._target) ** catching_up
        hoped = errors / rate.frames / luck / gain
        return (rung.db or 0) - db_where(lambda db: curve(db).middle, hoped, self._value)
