"""Plain Monte Carlo on a link.

Frames are numbered, and a run ends on the very frame that reaches its limit. So the counts depend
on the seed alone: not on the number of jobs, the size of a batch, or where a run was paused.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...support.stopwatch import timed
from ...support.time_limit import work_clock
from ...support.workers import run_all
from ..scenarios.links import Link
from .error_rate import ErrorRate, clopper_pearson

_BATCH_VALUES = 2**21  # So many noise values are held at once, which bounds the memory.
_FEWEST_FRAMES = 32  # A smaller batch would leave some of the decoder's lanes empty.
_ROUND_SECONDS = 1.0  # The count, the checkpoint and Ctrl-C are attended to between rounds.
_MOST_PIECES = 32  # Splitting a job's share of a round further would only cost hand-overs.

# A stretch is a run of right frames, and the wrong frame that ends it. Its level is -1 if that
# frame's errors do not count, or if the batch ended first.
_STRETCH_FIELDS = (
    *("end", "level", "undetected", "likelier", "bit_errors", "word_errors", "message_errors"),
    *("iterations", "most"),
)
_STRETCH = np.dtype([(name, np.int64) for name in _STRETCH_FIELDS])
Stretches = NDArray[np.void]


def count_errors(
    link: Link, seed: int, errors: int, frames: int, jobs: int, start: ErrorRate | None = None
) -> Iterator[ErrorRate]:
    """Simulate on from `start` until `errors` or `frames`, giving the estimate after each round."""
    if start:
        yield start
    else:
        link.send(seed, np.arange(1))  # This wires the decoder before the clock starts.
    rate = start or _nothing_yet(link, seed)
    while rate.errors < errors and rate.frames < frames:
        size = min(_round_size(link, rate, errors, jobs), frames - rate.frames)
        # Each job gets several pieces, so that a slow core holds up no other.
        pieces = jobs * min(_MOST_PIECES, -(-size // (jobs * batch_size(link))))
        edges = [rate.frames + size * piece // pieces for piece in range(pieces + 1)]
        tasks = [(link, seed, *span) for span in pairwise(edges) if span[0] < span[1]]
        batches, seconds = timed(partial(run_all, _stretches, tasks, jobs))
        stretches = np.concatenate(batches)
        last = np.searchsorted(np.cumsum(stretches["level"] >= 0), errors - rate.errors)
        rate = _added(rate, stretches[: last + 1], seconds)
        yield rate


def count_until(
    deadline: float, link: Link, seed: int, errors: int, frames: int, jobs: int
) -> ErrorRate:
    """The last estimate of `count_errors`, or the first after the `deadline` of `work_clock`."""
    for rate in count_errors(link, seed, errors, frames, jobs):
        if work_clock() > deadline:
            return rate
    return rate


def batch_size(link: Link) -> int:
    return max(_FEWEST_FRAMES, _BATCH_VALUES // link.n)


def _round_size(link: Link, rate: ErrorRate, errors: int, jobs: int) -> int:
    """Enough frames to keep the workers busy for a moment, and not many more than are needed."""
    least = jobs * max(_FEWEST_FRAMES, batch_size(link) // 8)
    if link.decoder.rescue:  # A failure may then cost as much as thousands of frames.
        least = jobs * _FEWEST_FRAMES
    if not rate.frames:
        return least
    in_time = rate.frames / rate.seconds * _ROUND_SECONDS
    to_finish = rate.frames * (errors - rate.errors) / (rate.errors + 2)
    return max(least, int(min(in_time, to_finish)))


def _stretches(link: Link, seed: int, first: int, end: int) -> Stretches:
    batches = []
    for start in range(first, end, batch_size(link)):
        outcome = link.send(seed, np.arange(start, min(start + batch_size(link), end)))
        last = np.flatnonzero(np.append(outcome.wrong_word[:-1], True))
        firsts, is_error = np.append(0, last[:-1] + 1), outcome.level[last] >= 0
        stretches = np.empty(len(last), dtype=_STRETCH)
        stretches["end"], stretches["level"] = start + last + 1, outcome.level[last]
        stretches["undetected"] = outcome.converged[last] & is_error
        stretches["likelier"] = outcome.likelier[last] & is_error
        stretches["bit_errors"] = outcome.bit_errors[last]
        stretches["word_errors"] = outcome.wrong_word[last]
        stretches["message_errors"] = outcome.wrong_message[last]
        stretches["iterations"] = np.add.reduceat(outcome.iterations, firsts)
        stretches["most"] = np.maximum.reduceat(outcome.iterations, firsts)
        batches.append(stretches)
    return np.concatenate(batches)


def _nothing_yet(link: Link, seed: int) -> ErrorRate:
    counts = 0, 0, 0, (0,) * link.levels
    return ErrorRate(
        link.method,
        link.sigma,
        seed,
        *counts,
        wer=0.0,
        wer_low=0.0,
        wer_high=1.0,
        seconds=0.0,
        likelier=0,
        message_length=link.message_length or None,
        bit_errors=0 if link.message_length else None,
        iterations=0,
        most_iterations=0,
        count=link.count,
        word_errors=0,
        message_errors=0,
    )


def _added(rate: ErrorRate, stretches: Stretches, seconds: float) -> ErrorRate:
    """Add the `stretches` to the `rate`. A count that an older checkpoint lacks stays unknown."""

    def plus(count: int | None, name: str) -> int | None:
        return None if count is None else count + int(stretches[name].sum())

    levels = stretches["level"][stretches["level"] >= 0]
    by_level = np.bincount(levels, minlength=len(rate.level_errors)) + rate.level_errors
    frames, errors, most = int(stretches["end"][-1]), int(by_level.sum()), rate.most_iterations
    low, high = clopper_pearson(errors, frames)
    return replace(
        rate,
        frames=frames,
        errors=errors,
        undetected=rate.undetected + int(stretches["undetected"].sum()),
        level_errors=tuple(by_level.tolist()),
        wer=errors / frames,
        wer_low=low,
        wer_high=high,
        seconds=rate.seconds + seconds,
        likelier=plus(rate.likelier, "likelier"),
        bit_errors=plus(rate.bit_errors, "bit_errors"),
        word_errors=plus(rate.word_errors, "word_errors"),
        message_errors=plus(rate.message_errors, "message_errors"),
        iterations=plus(rate.iterations, "iterations"),
        most_iterations=None if most is None else max(most, int(stretches["most"].max())),
    )
