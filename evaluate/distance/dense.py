"""The words of weight up to 4 of a dense code, from sums of two columns that are equal.

Branch and bound would try every bit of a check at every step, and here that is half of all bits.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints
from ...support.time_limit import work_clock
from .outlook import about
from .result import Distance

_LONGEST_FOR_FOURS = 3000  # All pairs of columns are sorted at once, which then takes 40 MB.
_MOST_MATCHES = 50_000  # With more matches than this, the words are not counted.


class _Unfinished(Exception):
    def __init__(self, share_done: float) -> None:
        self.share_done = share_done


def lightest_words(code: Code, deadline: float) -> Distance:
    """The distance of a code that sends each bit once if it is small, and otherwise a bound.

    It stops at the `deadline`, which is by `work_clock`.
    """
    started = work_clock()
    checks, bits = code.ones
    # A random linear hash: columns that sum to zero still do, and each match is checked after.
    weights = np.random.default_rng(0).integers(2**63, size=code.m)
    keys = np.zeros(code.n, dtype=np.int64)
    np.bitwise_xor.at(keys, bits, weights[checks])
    searches = _ones, _equal_pairs, partial(_threes, deadline=deadline), _fours
    for weight, search in enumerate(searches[: 3 + (code.n <= _LONGEST_FOR_FOURS)], start=1):
        found, outlook = list[list[int]](), None
        try:
            found.extend(islice(search(keys), _MOST_MATCHES))
        except _Unfinished as stop:
            outlook = (
                f"The time ran out. Trying every word of weight {weight} would take an estimated "
                f"{about((work_clock() - started) / stop.share_done)} in all."
            )
        matches = sorted({tuple(sorted(word)) for word in found if len(set(word)) == weight})
        if words := [word for word in matches if not code.graph.odd_checks(word)]:
            is_counted = not outlook and len(found) < _MOST_MATCHES
            return Distance(weight, words[0], len(words) if is_counted else None, outlook=outlook)
        if outlook:
            return Distance(weight, outlook=outlook)
    return Distance(weight + 1)


def _ones(keys: Ints) -> Iterator[list[int]]:
    return ([bit] for bit in np.flatnonzero(keys == 0).tolist())


def _threes(keys: Ints, deadline: float) -> Iterator[list[int]]:
    order = np.argsort(keys)
    rising = keys[order]
    for first in range(len(keys)):
        sums = rising[first] ^ rising[first + 1 :]
        places = np.searchsorted(rising, sums).clip(max=len(keys) - 1)
        for second in np.flatnonzero(rising[places] == sums).tolist():
            yield order[[first, first + 1 + second, places[second]]].tolist()
        if work_clock() > deadline:
            raise _Unfinished(1 - (len(sums) / len(keys)) ** 2)


def _fours(keys: Ints) -> Iterator[list[int]]:
    firsts, seconds = np.triu_indices(len(keys), 1)
    for pair in _equal_pairs(keys[firsts] ^ keys[seconds]):
        yield [*firsts[pair].tolist(), *seconds[pair].tolist()]


def _equal_pairs(values: Ints) -> Iterator[list[int]]:
    order = np.argsort(values)
    rising = values[order]
    for gap in range(1, len(values)):
        if not len(equal := np.flatnonzero(rising[gap:] == rising[:-gap])):
            return
        yield from np.column_stack([order[equal], order[equal + gap]]).tolist()
