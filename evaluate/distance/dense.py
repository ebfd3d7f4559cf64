"""The words of weight up to 4 of a dense code, from sums of two columns that are equal.

Branch and bound would try every bit of a check at every step, and here that is half of all bits.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints

_LONGEST_FOR_FOURS = 3000  # all pairs are sorted at once: 40 MB
_MOST_MATCHES = 50_000  # with more, the words are not counted


def lightest_words(code: Code) -> tuple[int, tuple[int, ...] | None, int | None]:
    """A proven bound on the distance; and if that is met, a word and how many there are."""
    checks, bits = code.ones
    # A random linear hash: columns that sum to zero still do, and each match is checked after.
    weights = np.random.default_rng(0).integers(2**63, size=code.m)
    keys = np.zeros(code.n, dtype=np.int64)
    np.bitwise_xor.at(keys, bits, weights[checks])
    searches = _ones, _equal_pairs, _threes, _fours
    for weight, search in enumerate(searches[: 3 + (code.n <= _LONGEST_FOR_FOURS)], start=1):
        found = list(islice(search(keys), _MOST_MATCHES))
        matches = sorted({tuple(sorted(word)) for word in found if len(set(word)) == weight})
        if words := [word for word in matches if not code.graph.odd_checks(word)]:
            return weight, words[0], len(words) if len(found) < _MOST_MATCHES else None
    return weight + 1, None, None


def _ones(keys: Ints) -> Iterator[list[int]]:
    return ([bit] for bit in np.flatnonzero(keys == 0).tolist())


def _threes(keys: Ints) -> Iterator[list[int]]:
    order = np.argsort(keys)
    rising = keys[order]
    for first in range(len(keys)):
        sums = rising[first] ^ rising[first + 1 :]
        places = np.searchsorted(rising, sums).clip(max=len(keys) - 1)
        for second in np.flatnonzero(rising[places] == sums).tolist():
            yield order[[first, first + 1 + second, places[second]]].tolist()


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
