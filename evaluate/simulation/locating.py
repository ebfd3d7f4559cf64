"""Finding, roughly and quickly, the point of an axis at which a link has a given error rate."""

import math
from collections.abc import Callable

from ...support.time_limit import work_clock
from ..scenarios.links import Link
from ..scenarios.scenario import Axis
from .curve import bisect_db
from .monte_carlo import count_until

_ERRORS = 6  # So many tell the rate to within a factor of about 2.
_NEAR_ENOUGH = 0.5  # This is in decades of the error rate.
_CHEAP_RATE = 0.03  # A point at this rate takes only about a hundred frames.
_MOST_STEPS = 16
_LENGTH_OF_UNIT_SLOPE = 49  # A waterfall falls by about sqrt(n / 49) decades a dB.
_FLAT_ABOVE = 0.5  # A higher rate says nothing of how far away the waterfall is.


def locate(
    link_at: Callable[[float], Link],
    axis: Axis,
    wer: float,
    guess: float,
    seed: int,
    jobs: int,
    deadline: float = math.inf,
    *,
    only_noisier: bool = False,
) -> float:
    """A point whose rate is within a few times of `wer`, found by steps from `guess`.

    With `only_noisier` it has no less noise than the guess. At the `deadline` of
    `work_clock`, the best guess so far is returned.
    """
    slope = math.sqrt(link_at(guess).n / _LENGTH_OF_UNIT_SLOPE)
    quietest = 0.0 if only_noisier else math.inf

    def steps_to(goal: float, db: float) -> float:
        """Both `db` and the result say how much less noise there is than at the guess."""
        too_noisy, too_quiet, blind_decades = -math.inf, math.inf, 1.0
        for _ in range(_MOST_STEPS):
            link = link_at(axis.quieter(guess, db))
            rate = count_until(deadline, link, seed, _ERRORS, math.ceil(_ERRORS / 2 / goal), jobs)
            if not rate.errors or rate.wer > _FLAT_ABOVE:
                decades = blind_decades if rate.errors else -blind_decades
                blind_decades *= 2
            else:
                decades = math.log10(rate.wer / goal)
            is_stuck = decades > 0 and db == quietest
            if abs(decades) < _NEAR_ENOUGH or is_stuck or work_clock() > deadline:
                break
            too_noisy, too_quiet = (db, too_quiet) if decades > 0 else (too_noisy, db)
            db = min(db + decades / slope, quietest)
            if not too_noisy < db < too_quiet:
                db = bisect_db(too_noisy, too_quiet, 1 / slope)
        return db

    # Learning that a point is too quiet takes as long as finding the goal, so a low rate is
    # approached from the noisy side, a decade at a time.
    decades_to_go = max(math.floor(math.log10(_CHEAP_RATE / wer)), 0)
    db = steps_to(wer * 10**decades_to_go, 0.0)
    while decades_to_go and work_clock() <= deadline:
        decades_to_go -= 1
        db = steps_to(wer * 10**decades_to_go, min(db + 1 / slope, quietest))
    return axis.quieter(guess, db)
