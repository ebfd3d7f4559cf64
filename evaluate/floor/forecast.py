"""What a longer time would give, for an estimate that its time limit has ended."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...codes.code import Code
from ...support.time_limit import work_clock
from ..distance.encodable import time_that_allows_encoding
from ..scenarios.links import CodeLink
from ..scenarios.noise import gaussian_noise
from .level_estimator import LevelEstimator
from .summary import averaged_rounds

_LONGER = 4  # Four times the rounds make an interval half as wide.
_FEWEST_MORE_BATCHES = 4  # With fewer, dropping the first generation could cancel the gain.
_SHORTEST_ROUND = 1e-3  # A coarse clock can read no time at all for a round.
_TIMED_ITERATIONS = 20  # These take under a second on the longest code.
_TIMED_VALUES, _TIMED_DENSE_FRAMES = 2**16, 2
# The mean cost of a round's frames, as a share of the cost of a frame that never converges. It was
# 0.5 to 1.1 on six designs of 155 to 10,240 bits.
_MEAN_COST = 0.75


class Pace(NamedTuple):
    """Up to `workers` rounds run at once, and take `seconds`, which is None until some have."""

    workers: int
    seconds: float | None


def more_time(
    levels: Sequence[LevelEstimator], seconds: float, wanted_rounds: int | None, pace: Pace
) -> str:
    """Say what a longer time would give, after a limit of `seconds` has ended the estimate."""
    rounds = len(levels[0].rounds)
    batch_seconds = max(pace.seconds or _predicted_round_seconds(levels), _SHORTEST_ROUND)
    omits_rescue = pace.seconds is None and levels[0].first_link.decoder.rescue
    caveat = " That leaves out the second stage, which can take far longer." * omits_rescue
    if rounds < 2:
        needed = seconds + math.ceil((2 - rounds) / pace.workers) * batch_seconds
        return (
            "The time ran out before the two rounds that an estimate needs. "
            f"They would take roughly {_about(needed)} s.{caveat}"
        )
    ended = f"The time ran out after {rounds} rounds."
    if wanted_rounds:
        rest = math.ceil((wanted_rounds - rounds) / pace.workers) * batch_seconds
        return f"{ended} All {wanted_rounds} would take about {_about(rest)} s more.{caveat}"
    more_batches = max(_FEWEST_MORE_BATCHES, round((_LONGER - 1) * seconds / batch_seconds))
    then = rounds + more_batches * pace.workers
    used_now, used_then = (len(range(each)[averaged_rounds(each)]) for each in (rounds, then))
    return (
        f"{ended} About {_about(seconds + more_batches * batch_seconds)} s would give {then} "
        f"rounds, and intervals about {math.sqrt(used_now / used_then):.0%} as wide.{caveat}"
    )


def time_for_dimension(code: Code) -> str:
    """Say what a longer time would give, if it is too short even to find the dimension k."""
    least = _about(1.1 * time_that_allows_encoding(code))  # The margin covers the rounding.
    return (
        "Finding the dimension of this code cannot be interrupted, and might not end in time. "
        f"A time of {least} s would allow it, and would show how long the rounds take."
    )


def _predicted_round_seconds(levels: Sequence[LevelEstimator]) -> float:
    """A round's time without any second stage, from its frames and the decoder's measured speed."""
    return _MEAN_COST * sum(
        level.expected_frames() * _seconds_of_a_failure(level.first_link) for level in levels
    )


def _seconds_of_a_failure(link: CodeLink) -> float:
    """Time the decoder on frames of pure noise, for a few iterations."""
    code, iterations = link.code, min(link.decoder.iterations, _TIMED_ITERATIONS)
    brief = link.decoder.varied(iterations=iterations, rescue=False)
    frames = _TIMED_DENSE_FRAMES if code.is_dense else max(_TIMED_VALUES // code.n, 32 // code.z, 1)
    llrs = gaussian_noise(0, 0, frames, code.n, deviation=4)
    brief.decode_unchecked(code, llrs[:1])  # The first call also lays out the graph.
    started = work_clock()
    brief.decode_unchecked(code, llrs)
    scale = 1 if code.is_dense else link.decoder.iterations / iterations
    return (work_clock() - started) / frames * scale


def _about(seconds: float) -> str:
    """Round up to whole seconds, and keep two significant digits."""
    return f"{float(f'{math.ceil(seconds):.2g}'):,.0f}"
