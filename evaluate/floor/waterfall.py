"""Plain simulation of the waterfall, which a figure shows above the estimated floor."""

import math
from contextlib import suppress
from dataclasses import replace

from ...support.time_limit import OutOfTime, check_time
from ..scenarios.scenario import CodeOrLattice, Scenario
from ..simulation.curve import DECADE_DB
from ..simulation.error_rate import ErrorRate
from ..simulation.simulate import simulate
from .result import Floor

# The points lie about so many decades from where one frame in a hundred fails.
_STEPS = range(-2, 5)
# A point ends at the first count of errors, and is shown only if it reaches the second.
_ERRORS, _FEWEST_ERRORS = 50, 10
# A point also ends after so many bits, which take a few seconds.
_BITS_A_POINT = 2 * 10**8


def with_waterfall(
    floor: Floor,
    target: CodeOrLattice,
    scenario: Scenario,
    level: int | str | None,
    jobs: int | None,
) -> Floor:
    """Add simulated points around the floor's start, as many as any time limit allows."""
    if math.isnan(floor.start_db):
        return floor
    n, rates = scenario.link(target, 0, level=level).n, dict[float | None, ErrorRate]()

    def keep(rate: ErrorRate) -> None:
        rates[rate.db] = rate
        check_time()

    with suppress(OutOfTime):
        for step in _STEPS:
            check_time()
            db = round(floor.start_db + step * DECADE_DB / math.sqrt(n), 2)
            [rate] = simulate(
                target,
                scenario,
                [db],
                level=level,
                decoder=floor.decoder,
                errors=_ERRORS,
                frames=max(1, _BITS_A_POINT // n),
                seed=floor.seed,
                count=floor.count,
                jobs=jobs,
                progress=keep,
            )
            if rate.errors < _ERRORS:
                break
    return replace(floor, waterfall=[r for r in rates.values() if r.errors >= _FEWEST_ERRORS])
