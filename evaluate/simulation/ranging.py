"""The points of a sweep: given, or chosen as it goes from the top of the waterfall to a target."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..decoding.decoder import Decoder
from ..scenarios.links import Link
from ..scenarios.scenario import CodeOrLattice, Level, Scenario
from .curve import DECADE_DB, share_at
from .error_rate import ErrorRate
from .locating import locate

USUAL_TARGET = 1e-4
_TOP_RATE = 0.1
# The points are about a decade apart, which is rounded to one of these steps in dB.
_ROUND_STEPS = 0.05, 0.1, 0.2, 0.25, 0.5
# The last point aims this many times below the target, since a lower one would only take longer.
_PAST_TARGET = 1.5
_MOST_POINTS = 40  # A curve that needs more has a floor above the target.


class GivenPoints(NamedTuple):
    """Points that are all `planned` before the sweep begins."""

    planned: Sequence[float]

    def after(self, rates: Sequence[ErrorRate]) -> float | None:
        return self.planned[len(rates)] if len(rates) < len(self.planned) else None


class AutomaticPoints:
    """The points of `design` down to the rate `target`. The axis of `scenario` must be in dB.

    Attributes:
        planned: Just the first point, which is near the top of the waterfall.
    """

    def __init__(
        self,
        design: CodeOrLattice,
        scenario: Scenario,
        decoder: Decoder,
        level: Level,
        target: float,
        seed: int,
        jobs: int,
    ) -> None:
        def link_at(db: float) -> Link:
            return scenario.link(design, db, decoder.varied(rescue=False), level)

        signal, usual_step = scenario.signal(design), DECADE_DB / math.sqrt(link_at(0).n)
        self._target = target
        self._step = min(_ROUND_STEPS, key=lambda step: abs(math.log(step / usual_step)))
        guess = signal.capacity_db + 1 if signal else 2
        top = locate(link_at, scenario.axis, _TOP_RATE, guess, seed, jobs)
        self.planned = [round(math.floor(top / self._step) * self._step, 2)]

    def after(self, rates: Sequence[ErrorRate]) -> float | None:
        """The point that follows the `rates` so far, or None if the curve is whole."""
        if not rates:
            return self.planned[0]
        first, last = rates[0], rates[-1]
        if min(rate.wer for rate in rates) <= self._target:
            # A curve that began below the target goes back up, so that it can be interpolated.
            is_bracketed = max(rate.wer for rate in rates) > self._target
            back = round((first.db or 0) - len(rates) * self._step, 2)
            return None if is_bracketed or len(rates) == _MOST_POINTS else back
        step = self._step
        if len(rates) > 1 and last.wer < (before := rates[-2]).wer:
            beyond = share_at(before.wer, last.wer, self._target / _PAST_TARGET) - 1
            step = min(step, max(beyond * ((last.db or 0) - (before.db or 0)), step / 5))
        return round((last.db or 0) + step, 2) if len(rates) < _MOST_POINTS else None
