"""Sharing a run's wall time between searching, confirming and exporting."""

import math
import time

_SEARCH_SHARE = 0.75  # of what is left. A confirmation needs some ten times a trial's frames
_EXPORT_SECONDS, _EXPORT_SHARE = 2.0, 0.015
_SLACK = 0.07  # of the budget: so much may stay unused, and more goes to a further search
_SHORTEST_SEARCH = 4.0  # seconds: workers take about half of that to start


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
