"""When a measurement ends: at so many errors, at so many frames, or at a deadline."""

import math
import time
from dataclasses import dataclass, replace
from typing import Self

from ...evaluate import ErrorRate
from ..study.settings import Settings

# The last point of a curve may have this many times fewer errors than the limit asks for.
_LAST_POINT_SHORTFALL = 1.5
# This many errors at the target say more than any number of errors far above it.
_AMPLE_ERRORS = 100
# A point that is out of time still runs until it has one of these two counts.
_FEWEST_ERRORS, _FEWEST_FRAMES = 25, 2000
# A point that still lacks those errors may take this share of the time left.
_SHARE_FOR_FEWEST_ERRORS = 0.8
# Every measurement gets this long, even after the deadline.
_FEWEST_SECONDS = 0.1


@dataclass(frozen=True)
class Limits:
    """How much work a measurement may take.

    Attributes:
        errors: A simulated point ends at this many errors, or else at `frames` frames.
        jobs: The threads to use.
        is_confirmation: A confirmation takes none of the search's shortcuts. It simulates all the
            levels of a lattice together, counts the lightest words, and runs full rounds of the
            floor estimate.
        deadline: The `time.monotonic` at which simulations, proofs and estimates are cut short.
    """

    errors: int
    frames: int
    jobs: int = 1
    is_confirmation: bool = False
    deadline: float = math.inf

    @classmethod
    def for_search(cls, settings: Settings, jobs: int = 1) -> Self:
        return cls(settings.score.errors, settings.score.frames, jobs)

    @classmethod
    def for_confirmation(cls, settings: Settings, jobs: int = 1) -> Self:
        run = settings.run
        return cls(run.confirm_errors, run.confirm_frames, jobs, is_confirmation=True)

    def within(self, seconds: float) -> Self:
        """These limits, with a deadline `seconds` from now."""
        return replace(self, deadline=time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), _FEWEST_SECONDS)

    def are_reached(self, errors: int, frames: int) -> bool:
        """Whether a point with these counts is finished."""
        return errors >= self.errors or frames >= self.frames

    def lowest_rate(self, frames_per_second: float = math.inf) -> float:
        """The lowest error rate that a point can measure, within the frames and in time."""
        frames_in_time = frames_per_second * self.seconds_left * _SHARE_FOR_FEWEST_ERRORS
        by_time = _FEWEST_ERRORS / max(frames_in_time, _FEWEST_FRAMES)
        by_frames = min(self.errors, _AMPLE_ERRORS) / self.frames
        return max(by_frames, by_time) / _LAST_POINT_SHORTFALL


class PointTimer:
    """Tells when a simulated point, which starts now, has used its `share` of the time left."""

    def __init__(self, limits: Limits, share: float) -> None:
        self._started, self._seconds, self._share = time.monotonic(), limits.seconds_left, share

    def is_up(self, rate: ErrorRate) -> bool:
        """A point with too few errors to be of use gets more than its share."""
        spent = (time.monotonic() - self._started) / self._seconds
        if rate.errors >= _FEWEST_ERRORS:
            return spent > self._share
        return rate.frames >= _FEWEST_FRAMES and spent > max(self._share, _SHARE_FOR_FEWEST_ERRORS)
