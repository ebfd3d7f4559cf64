"""What a longer time limit would give, estimated from the passes that have ended."""

import math
from collections.abc import Sequence
from typing import NamedTuple

USUAL_GROWTH = 2.5  # A pass takes about this many times as long with each further bit.
_LEAST_GROWTH = 1.2  # The first passes are all overhead, and seem not to grow at all.
_MEASURABLE_SECONDS = 0.02
_OUT_OF_REACH_SECONDS = 30 * 86_400


class Pass(NamedTuple):
    """A search of every set of weight up to `limit`, and the time that it has taken."""

    limit: int
    seconds: float


class Forecast(NamedTuple):
    """The passes that have `ended`, the `current` one, and the least weight of a sent bit."""

    ended: Sequence[Pass]
    current: Pass
    bit_weight: int

    def in_words(self, result: str, last_limit: int | None, spent: float) -> str:
        """How long the current pass, which gives `result`, and the whole proof would take.

        The last pass would go up to `last_limit`, if a witness sets one.
        """
        if not self.ended:
            return f"The time ran out. {result} takes more than {about(spent)}."
        last, current, rate = self.ended[-1], self.current, self._log_growth()
        predicted = last.seconds * math.exp(rate * (current.limit - last.limit))
        # A pass that is near or past its predicted time is taken to be two thirds done.
        needed = max(predicted, 1.5 * current.seconds)
        total = spent + needed - current.seconds
        text = f"The time ran out. {result} would take an estimated {about(total)} in all"
        if last_limit is None or last_limit <= current.limit:
            return f"{text}."
        log_factor = rate * (last_limit - current.limit)
        if log_factor > math.log(_OUT_OF_REACH_SECONDS / needed):
            return f"{text}. Unless a lighter witness turns up, the exact distance is out of reach."
        return f"{text}, and the exact distance {about(total + needed * math.exp(log_factor))}."

    def _log_growth(self) -> float:
        """The logarithm of the factor on the time of a pass, for each unit of weight."""
        if len(self.ended) < 2 or self.ended[-2].seconds < _MEASURABLE_SECONDS:
            return math.log(USUAL_GROWTH) / self.bit_weight
        before, last = self.ended[-2:]
        measured = math.log(last.seconds / before.seconds) / (last.limit - before.limit)
        return max(measured, math.log(_LEAST_GROWTH) / self.bit_weight)


def about(seconds: float) -> str:
    """A time to two figures, in a unit that suits it.

    >>> about(0.0123), about(4321), about(90_000)
    ('0.012 s', '4,300 s', '25 hours')
    """
    value, unit = (seconds, "s") if seconds < 7200 else (seconds / 3600, "hours")
    return f"{float(f'{value:.2g}'):,.12g} {unit}"
