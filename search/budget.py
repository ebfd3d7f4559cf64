"""Sharing a run's wall time between searching, confirming and exporting."""

import math
import time

from .ranking import Ranking
from .scoring.effort import UNLIMITED, Allowance

_SEARCH_SHARE = 0.75  # of what is left. A confirmation needs some ten times a trial's frames
_EXPORT_SECONDS, _EXPORT_SHARE = 2.0, 0.015
_SLACK = 0.07  # of the budget: so much may stay unused, and more goes to a further search
_SHORTEST_SEARCH = 4.0  # seconds: workers take about half of that to start
_FULL_POINTS = 2.5  # the most that a confirmed curve costs, in points of all its frames
_SPEED_KEPT = 0.7  # of a search's speed on each core, when all levels are simulated
_FEWEST_FRAMES = 2000


class Budget:
    """Without `seconds` there is no limit. The clock has run since `started`, by `time.time`."""

    def __init__(self, seconds: float | None, started: float) -> None:
        self._seconds = seconds or math.inf
        self._end = started + self._seconds * (1 - _EXPORT_SHARE) - _EXPORT_SECONDS

    @property
    def left(self) -> float:
        """Before exporting must begin."""
        return self._end - time.time()

    @property
    def search_seconds(self) -> float:
        return max(self.left * _SEARCH_SHARE, 0)

    @property
    def has_time_to_spare(self) -> bool:
        return max(_SLACK * self._seconds, _SHORTEST_SEARCH) < self.left < math.inf

    def allowance(self, ranking: Ranking, waiting: int, jobs: int) -> Allowance:
        """An even share for each of the `waiting`, at the pace of the leading trial."""
        if math.isinf(self.left):
            return UNLIMITED
        seconds = max(self.left / waiting, 0.1)
        scores = ranking.pareto[0].scores.values()
        rates = [
            rate
            for score in scores
            for rate in score.get("points") or [dict(score)]
            if rate.get("frames")
        ]
        if not rates:
            return Allowance(seconds, math.inf)
        longest = max(rates, key=lambda rate: rate["frames"])
        speed = longest["frames"] / longest["seconds"] * jobs * _SPEED_KEPT
        points = sum(_FULL_POINTS if "points" in score else "frames" in score for score in scores)
        return Allowance(seconds, max(speed * seconds / points, _FEWEST_FRAMES))
