"""The plainly simulated top of a curve, which a floor estimate continues."""

import math
from dataclasses import replace

from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice
from ..simulation.error_rate import ErrorRate
from ..simulation.simulate import simulate
from .result import Floor

_STEP_DB = 6.0  # over sqrt(n): about a decade of a waterfall
_STEPS = range(-2, 5)  # from where one frame in a hundred fails
_ERRORS, _FEWEST_ERRORS = 50, 10
_BITS_A_POINT = 2 * 10**8  # a few seconds


def with_waterfall(
    floor: Floor, target: CodeOrLattice, level: int | str | None, jobs: int | None
) -> Floor:
    n, rates = scenario_for(floor.axis).link(target, 0, level=level).n, list[ErrorRate]()
    frames = max(1, _BITS_A_POINT // n)
    for step in _STEPS:
        db = round(floor.start_db + step * _STEP_DB / math.sqrt(n), 2)
        rates += simulate(
            target,
            floor.axis,
            [db],
            level=level,
            decoder=floor.decoder,
            errors=_ERRORS,
            frames=frames,
            seed=floor.seed,
            jobs=jobs,
        )
        if rates[-1].errors < _ERRORS:
            break
    return replace(floor, waterfall=[rate for rate in rates if rate.errors >= _FEWEST_ERRORS])
