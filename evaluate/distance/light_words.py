"""A fast search for light codewords, which bound the minimum distance from above.

The error impulse method: tell a min-sum decoder that one bit is surely 1 and the rest probably 0,
order the bits by their summed beliefs, and eliminate the columns of H in that order. Each column
that depends on earlier ones gives a codeword. This proves nothing about the words that it misses.
"""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import RowBasis, pack, unpack
from ...support.arrays import Ints
from ...support.errors import check_seed
from ..decoding.min_sum import MinSum
from ..decoding.propagation import Method, propagate
from ..decoding.schedules import Flooding

# Enough iterations for an impulse to spread over a light word.
_SPREADING = Method(Flooding(30), MinSum(1.0, 0.0), stops_early=False)
_IMPULSES_AT_ONCE = 32  # fills the decoder's lanes
_JITTER = 0.3  # on beliefs of 1, so that one root leads to many words
_IMPULSE = -1000  # a belief that no sum of messages overturns
_MOST_COLUMNS = 3000  # elimination is cubic, and a light word lies among the first columns
_NEAREST = 600  # columns, where many impulses must be quick


def find_light_word(
    code: Code, seconds: float = 1.0, seed: int = 0, target: int = 1
) -> tuple[int, ...] | None:
    """The bits of a light nonzero codeword, which bounds the distance from above; None if k is 0.

    Args:
        code: It may be far too long for a proof.
        seconds: About how long to look.
        seed: For the order of the error impulses.
        target: Stop early at a word of this weight or less.
    """
    deadline, best = time.monotonic() + seconds, None
    for best in lightest_so_far(code, seed):
        if len(best) <= target or time.monotonic() > deadline:
            break
    return best


def lightest_so_far(code: Code, seed: int) -> Iterator[tuple[int, ...]]:
    """The lightest word yet after each impulse, without end; nothing if k is 0."""
    check_seed(seed)
    if not code.k:
        return
    rng = np.random.default_rng(seed)
    best: Ints = np.flatnonzero(code.encode(np.arange(code.k) == 0))
    ones = code.ones
    for order in _impulse_orders(code, rng):
        word = _lightest_dependency(code, ones, order[:_MOST_COLUMNS])
        best = word if 0 < len(word) < len(best) else best
        yield tuple(sorted(best.tolist()))


def impulse_words(code: Code, impulses: int) -> set[tuple[int, ...]]:
    """A light word from each impulse, with punctured bits taken as free."""
    orders = _impulse_orders(code, np.random.default_rng(0), code.punctured_bits)
    ones = code.ones
    words = (
        _lightest_dependency(code, ones, order[:_NEAREST])
        for order in itertools.islice(orders, impulses)
    )
    return {tuple(sorted(word.tolist())) for word in words if len(word)}


def _impulse_orders(
    code: Code, rng: np.random.Generator, free: Ints | None = None
) -> Iterator[Ints]:
    roots = itertools.cycle(rng.permutation(code.n // code.z) * code.z)
    while True:
        jitter = rng.standard_normal((code.n, _IMPULSES_AT_ONCE), dtype=np.float32)
        llrs = np.ascontiguousarray(1 + _JITTER * jitter.T)
        llrs[:, [] if free is None else free] = 0
        llrs[range(_IMPULSES_AT_ONCE), list(itertools.islice(roots, _IMPULSES_AT_ONCE))] = _IMPULSE
        yield from np.argsort(propagate(code, _SPREADING, llrs, None, "summed")[1])


def _lightest_dependency(code: Code, ones: tuple[Ints, Ints], bits: Ints) -> Ints:
    place = np.full(code.n, -1)
    place[bits] = np.arange(len(bits))
    kept = place[ones[1]] >= 0
    used, checks = np.unique(ones[0][kept], return_inverse=True)
    columns = pack(place[ones[1][kept]], checks, (len(bits), len(used)))
    basis = RowBasis(columns)
    dependent = np.delete(np.arange(len(bits)), basis.rows)
    if not len(dependent):
        return dependent
    sums = basis.express(columns[dependent])[0]
    best = np.bitwise_count(sums).sum(axis=1).argmin()
    members = basis.rows[unpack(sums[best : best + 1], len(basis.rows))[0] == 1]
    return bits.take(np.append(members, dependent[best]))
