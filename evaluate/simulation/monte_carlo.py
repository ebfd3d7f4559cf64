"""Plain Monte Carlo on a link.

Frames are numbered, and a run ends on the very frame that reaches its limit. So the counts depend
on the seed alone: not on the number of jobs, the size of a batch, or where a run was paused.
"""

import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...support.arrays import Ints
from ...support.workers import run_all
from .error_rate import ErrorRate, clopper_pearson
from .links import Link, RandomPointLink

_BATCH_VALUES = 2**21  # of noise held at once: this is all the memory that frames take
_FEWEST_FRAMES = 32  # in a batch, so that the decoder's lanes are full
_ROUND_SECONDS = 1.0  # between looks at the count, the checkpoint and Ctrl-C
_MOST_PIECES = 32  # of a round for each job: more would only cost hand-overs


def count_errors(
    link: Link, seed: int, errors: int, frames: int, jobs: int, start: ErrorRate | None = None
) -> Iterator[ErrorRate]:
    """Simulate on from `start` until `errors` or `frames`, giving the estimate after each round."""
    if start:
        yield start
    else:
        link.send(seed, 0, 1)  # compile off the clock
    rate = start or _estimate(link, seed, 0, np.zeros(link.levels, dtype=np.int64), 0, 0.0)
    while rate.errors < errors and rate.frames < frames:
        size = min(_round_size(link, rate, errors, jobs), frames - rate.frames)
        # Several pieces a job, so that a slow core holds up no other.
        pieces = jobs * min(_MOST_PIECES, -(-size // (jobs * _batch_size(link))))
        edges = [rate.frames + size * piece // pieces for piece in range(pieces + 1)]
        tasks = [(link, seed, *span) for span in pairwise(edges) if span[0] < span[1]]
        started = time.perf_counter()
        failures = np.concatenate(run_all(_failures, tasks, jobs))[: errors - rate.errors]
        seconds = rate.seconds + time.perf_counter() - started
        done = failures[-1, 0] + 1 if rate.errors + len(failures) == errors else edges[-1]
        by_level = np.bincount(failures[:, 1], minlength=link.levels) + rate.level_errors
        undetected = rate.undetected + failures[:, 2].sum()
        rate = _estimate(link, seed, int(done), by_level, int(undetected), seconds)
        yield rate


def _batch_size(link: Link) -> int:
    return max(_FEWEST_FRAMES, _BATCH_VALUES // link.n)


def _round_size(link: Link, rate: ErrorRate, errors: int, jobs: int) -> int:
    """Enough frames to keep the workers busy for a moment, and not many more than are needed."""
    least = jobs * max(_FEWEST_FRAMES, _batch_size(link) // 8)
    if not rate.frames:
        return least
    in_time = rate.frames / rate.seconds * _ROUND_SECONDS
    to_finish = rate.frames * (errors - rate.errors) / (rate.errors + 2)
    return max(least, int(min(in_time, to_finish)))


def _failures(link: Link, seed: int, first: int, end: int) -> Ints:
    """A row of (frame, level, undetected) for each error."""
    rows = []
    for start in range(first, end, _batch_size(link)):
        outcome = link.send(seed, start, min(_batch_size(link), end - start))
        wrong = np.flatnonzero(outcome.level >= 0)
        rows.append(
            np.column_stack([start + wrong, outcome.level[wrong], outcome.converged[wrong]])
        )
    return np.concatenate(rows)


def _estimate(
    link: Link, seed: int, frames: int, by_level: Ints, undetected: int, seconds: float
) -> ErrorRate:
    errors = int(by_level.sum())
    return ErrorRate(
        "random-points" if isinstance(link, RandomPointLink) else "plain",
        link.sigma,
        seed,
        frames,
        errors,
        undetected,
        tuple(by_level.tolist()),
        errors / max(frames, 1),
        *clopper_pearson(errors, frames),
        seconds,
    )
