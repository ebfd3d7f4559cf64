"""Sharing a run's wall time between searching, confirming and exporting."""

import math
import time

# The search gets this share of the time left. A confirmation needs some ten times a trial's frames.
_SEARCH_SHARE = 0.75
# Exporting is allowed these seconds, plus this share of the budget.
_EXPORT_SECONDS, _EXPORT_SHARE = 2.0, 0.015
# This share of the budget may stay unused. If more is left, it goes to a further search.
_UNUSED_SHARE = 0.07
# A search of fewer seconds is not worth starting, since its workers take half of that to start.
_SHORTEST_SEARCH = 4.0


class Budget:
    """A limit of `seconds`, or none, on a run that began at the `time.time` given as `started`."""

    def __init__(self, seconds: float | None, started: float) -> None:
        self._seconds = seconds or math.inf
        self._end = started + self._seconds * (1 - _EXPORT_SHARE) - _EXPORT_SECONDS

    @property
    def left(self) -> float:
        """The seconds until exporting must begin."""
        return self._end - time.time()

    @property
    def search_seconds(self) -> float:
        return max(self.left * _SEARCH_SHARE, 0)

    @property
    def has_time_to_spare(self) -> bool:
        return max(_UNUSED_SHARE * self._seconds, _SHORTEST_SEARCH) < self.left < math.inf
