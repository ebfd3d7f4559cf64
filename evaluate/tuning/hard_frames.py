"""A stratified sample of frames, on which many decoders are compared quickly.

Decoders that differ little fail on much the same frames, and those are the frames that take any of
them many iterations. So one decoder runs on all frames, and sorts them into strata by its
iterations. The sample keeps all of the hardest strata, and ever less of the easier ones. A frame
has the weight of all those that it stands for, so any decoder's weighted errors are unbiased.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.time_limit import work_clock
from ...support.workers import run_all
from ..scenarios.links import Link
from ..simulation.monte_carlo import batch_size

_MOST_FRAMES = 200_000  # A stratum keeps no more, which bounds the memory.
_FRAMES_AN_ERROR = 20  # Other decoders hardly ever fail beyond this many of the hardest frames.
_FIRST_FRAMES = 32  # A scan starts this small and doubles, because a frame's cost is unknown.
_PARTS = 8  # A decoder that is clearly worse is stopped after one or two of these.
_DEVIATIONS = 3.0  # It is clearly worse if its errors exceed the best one's by so many.
# Bit errors decide between decoders that fail on every frame, and iterations between those that
# never fail. Both count so little that they decide nothing else.
_BIT_WEIGHT, _ITERATION_WEIGHT = 1e-3, 1e-9


class HardFrames(NamedTuple):
    """The frames of a `seed`'s noise by their `numbers`, with `weights` that sum to 1.

    `scanned` is the number of frames that they were chosen from.
    """

    seed: int
    numbers: Ints
    weights: Floats
    scanned: int

    def error_rate(self, link: Link, jobs: int, to_beat: float = math.inf) -> float:
        """An estimate for the link. It is a rough one if that is clearly above `to_beat`."""
        total = squares = 0.0
        for first in range(0, _PARTS, jobs):
            parts = range(first, min(first + jobs, _PARTS))
            tasks = [(link, self.seed, self.numbers[part::_PARTS]) for part in parts]
            for part, losses in zip(parts, run_all(_losses, tasks, jobs), strict=True):
                weighted = losses * self.weights[part::_PARTS]
                total, squares = total + weighted.sum(), squares + float(weighted @ weighted)
            share = parts.stop / _PARTS
            if total - _DEVIATIONS * math.sqrt(squares * (1 - share)) > to_beat * share:
                break
        return total / share


def collect(
    link: Link, seed: int, first: int, errors: int, seconds: float, pass_seconds: float, jobs: int
) -> HardFrames:
    """Scan the frames from number `first` on, until so many `errors` or `seconds`.

    The sample is as large as can be decoded in about `pass_seconds`.
    """
    started, failed = work_clock(), _failed_stratum(link)
    sizes, kept, scanned = Counter[int](), defaultdict[int, list[int]](list), 0
    for numbers, strata in _scan(link, seed, first, jobs):
        for stratum in np.unique(strata).tolist():
            members = numbers[strata == stratum]
            sizes[stratum] += len(members)
            kept[stratum] += members[: _MOST_FRAMES - len(kept[stratum])].tolist()
        scanned += len(numbers)
        if sizes[failed] >= errors or work_clock() - started > seconds:
            break
    work = sum(_cost(stratum) * size for stratum, size in sizes.items())
    affordable = work * pass_seconds / max(work_clock() - started, 1e-3)
    # With few iterations, many frames need them all, and any of those may fail another decoder.
    enough = _FRAMES_AN_ERROR * max(sizes[failed], errors // 10) + sizes[failed - 1]
    taken = _allotted(+sizes, affordable, enough)
    # The frames are independent, so the first ones of a stratum are a random sample of it.
    numbers = np.concatenate([kept[stratum][:size] for stratum, size in taken.items()])
    weights = np.repeat([sizes[s] / size / scanned for s, size in taken.items()], [*taken.values()])
    return HardFrames(seed, numbers, weights, scanned)


def _scan(link: Link, seed: int, first: int, jobs: int) -> Iterator[tuple[Ints, Ints]]:
    """Ever more frames, with the stratum of each."""
    size = _FIRST_FRAMES
    while True:
        numbers = np.arange(first, first + jobs * size)
        tasks = [(link, seed, part) for part in np.split(numbers, jobs)]
        yield numbers, np.concatenate(run_all(_strata, tasks, jobs))
        first, size = first + len(numbers), min(2 * size, 4 * batch_size(link))


def _allotted(sizes: Counter[int], affordable: float, enough: int) -> dict[int, int]:
    """How many frames to take from each stratum, within an `affordable` number of iterations.

    The `whole` hardest frames are all taken. A frame that is r times as far down that ranking is
    taken with a chance of 1 / r.
    """
    hardest_first = sorted(sizes, reverse=True)
    counts = np.array([sizes[stratum] for stratum in hardest_first])
    costs, whole = np.array([*map(_cost, hardest_first)]), float(enough)
    while True:
        taken = np.ceil(counts * np.minimum(1, whole / np.cumsum(counts))).clip(max=_MOST_FRAMES)
        if taken @ costs <= affordable or whole < _FIRST_FRAMES:
            return dict(zip(hardest_first, taken.astype(int).tolist(), strict=True))
        whole *= 0.9


def _cost(stratum: int) -> int:
    """In iterations. The noise of a frame costs about as much as one."""
    return stratum + 1


def _failed_stratum(link: Link) -> int:
    return link.decoder.iterations + 1


def _strata(link: Link, seed: int, numbers: Ints) -> Ints:
    outcomes = [*map(partial(link.send, seed), _batches(link, numbers))]
    iterations = np.concatenate([outcome.iterations for outcome in outcomes])
    is_error = np.concatenate([outcome.level >= 0 for outcome in outcomes])
    return np.where(is_error, _failed_stratum(link), iterations.clip(max=link.decoder.iterations))


def _losses(link: Link, seed: int, numbers: Ints) -> Floats:
    """For each frame about 1 if it is an error, and about 0 if not."""
    losses: list[Floats] = [np.zeros(0)]
    for outcome in map(partial(link.send, seed), _batches(link, numbers)):
        wrong_share = outcome.bit_errors / max(link.message_length, 1)
        tie_breaks = _BIT_WEIGHT * wrong_share + _ITERATION_WEIGHT * outcome.iterations
        losses.append(np.where(outcome.level >= 0, 1.0, 0.0) + tie_breaks)
    return np.concatenate(losses)


def _batches(link: Link, numbers: Ints) -> list[Ints]:
    size = batch_size(link)
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]
