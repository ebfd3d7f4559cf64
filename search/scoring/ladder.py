"""Cheap looks at a candidate, at the leader's own points and on the same noise.

The gap in rate at a point is a gap in dB, by the leader's slope there. The points go from the
cheapest down, and most candidates are out at the first, for a hundredth of a full score.
"""

import math
from itertools import pairwise

from ...codes import Design
from ...evaluate import ErrorRate
from .effort import Effort, axis_of
from .waterfall import Waterfall

_HIGHEST_RATE = 0.05  # above it, all designs are much alike
_DOUBT = 1.0  # standard deviations: a candidate is cheap to replace, so some good ones may go
_CATCHING_UP = 0.04  # decades that a candidate may yet gain, for each that is left to the target


def climb_down(design: Design, effort: Effort, most_points: int | None = None) -> list[ErrorRate]:
    """The candidate's rates at the points that it got through; or the race raises."""
    score, target = effort.leader.get(axis_of(design)), effort.settings.score.target_wer
    if not score or not score.get("points"):
        return []
    rungs = Waterfall([ErrorRate.from_json(point) for point in score["points"]]).rungs
    steps = [(above, rung) for above, rung in pairwise(rungs) if rung.wer < _HIGHEST_RATE]
    level, rates = 0 if effort.splits(design) else None, []
    for above, rung in steps[:most_points]:
        slope = math.log10(above.wer / rung.wer) / ((rung.db or 0) - (above.db or 0))
        allowance = _CATCHING_UP * max(0, math.log10(rung.wer / target))
        for rate in effort.simulate(design, level, rung.db or 0):
            if rate.errors:
                doubt = _DOUBT * math.sqrt(1 / rate.errors + 1 / rung.errors) / math.log(10)
                behind = math.log10(rate.wer / rung.wer) - doubt - allowance
                effort.race(score["value"] + behind / slope)
        rates.append(rate)
        if rate.errors < effort.errors or rate.wer <= target:  # it is far ahead, and on its own
            break
    return rates
