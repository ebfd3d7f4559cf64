"""Sharing a run's wall time between tuning, searching, confirming and exporting."""

import math
import time

from ..study.settings import Settings

# The search gets this share of the time left. A confirmation needs some ten times a trial's frames.
_SEARCH_SHARE = 0.75
# Exporting is allowed these seconds, plus this share of the budget.
_EXPORT_SECONDS, _EXPORT_SHARE = 2.0, 0.015
# Tuning takes at most this share of the budget, in equal parts for all the designs that get it.
_TUNING_SHARE = 0.15
# This share of the budget may stay unused. If more is left, it goes to a further search.
_UNUSED_SHARE = 0.07
# A search of fewer seconds is not worth starting, since its workers take half of that to start.
_SHORTEST_SEARCH = 4.0


class Budget:
    """The budget in `settings`, if any, of a run that began at the `time.time` given as `started`.

    Attributes:
        tuning_seconds: The time for tuning one design. It is the same for all, which is fair.
    """

    def __init__(self, settings: Settings, started: float) -> None:
        run = settings.run
        self._seconds = run.budget or math.inf
        self._end = started + self._seconds * (1 - _EXPORT_SHARE) - _EXPORT_SECONDS
        # The finalists and the start are tuned after the search, and the start before it too.
        later_tunings = run.finalists + 1
        affordable = self._seconds * _TUNING_SHARE / (later_tunings + 1)
        self.tuning_seconds = min(run.tune_seconds, affordable) if settings.score.tune else 0.0
        self._kept_for_tuning = later_tunings * self.tuning_seconds

    @property
    def left(self) -> float:
        """The seconds until exporting must begin."""
        return self._end - time.time()

    @property
    def search_seconds(self) -> float:
        return max((self.left - self._kept_for_tuning) * _SEARCH_SHARE, 0)

    @property
    def has_time_to_spare(self) -> bool:
        spare = self.left - self._kept_for_tuning
        return max(_UNUSED_SHARE * self._seconds, _SHORTEST_SEARCH) < spare < math.inf
