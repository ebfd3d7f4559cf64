"""A fast search for light codewords, which bound the minimum distance from above.

The error impulse method: tell a min-sum decoder that one bit is surely 1 and the rest probably 0,
order the bits by their summed beliefs, and eliminate the columns of H in that order. Each column
that depends on earlier ones gives a codeword. This proves nothing about the words that it misses.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import Packed, RowBasis, pack, unpack
from ...support.arrays import Ints
from ...support.errors import check_seed
from ...support.time_limit import work_clock
from ..decoding.min_sum import MinSum
from ..decoding.propagation import Method, propagate
from ..decoding.schedules import Flooding
from .encodable import can_encode_within, some_codeword

# Enough iterations for an impulse to spread over a light word.
_SPREADING = Method(Flooding(30), MinSum(1.0, 0.0), stops_early=False)
_IMPULSES_AT_ONCE = 32  # So many fill the decoder's lanes.
_JITTER = 0.3  # Beliefs of 1 get this much noise, so that one root leads to many words.
_IMPULSE = -1000  # No sum of messages overturns this belief.
_MOST_COLUMNS = 3000  # Elimination is cubic, and a light word lies among the first columns.
_QUICK_COLUMNS = 600  # So many are eliminated where many impulses must be quick.


def find_light_word(
    code: Code, seconds: float = 1.0, seed: int = 0, target: int = 1
) -> tuple[int, ...] | None:
    """The bits of a light nonzero codeword, which bounds the distance from above.

    The word is light by `code.sent_weight`, and its bits include the punctured ones. The result is
    None if k is 0, or if the code is so long and dense that no word is found in time.

    Args:
        code: It may be far too long for a proof.
        seconds: About how long to look.
        seed: For the order of the error impulses.
        target: Stop early at a word of this weight or less.
    """
    best: tuple[int, ...] = ()
    deadline = work_clock() + seconds
    for best in lightest_so_far(code, seed, seconds):
        if (best and code.sent_weight(best) <= target) or work_clock() > deadline:
            break
    return best or None


def lightest_so_far(code: Code, seed: int, seconds: float = math.inf) -> Iterator[tuple[int, ...]]:
    """The lightest word yet after each impulse, without end; nothing if k is 0.

    The encoder gives the first word. Where setting it up would not fit into `seconds`, the word is
    empty until an impulse finds one.
    """
    check_seed(seed)
    best: tuple[int, ...] = ()
    if can_encode_within(code, seconds) and not (best := some_codeword(code)):
        return
    least, ones = code.sent_weight(best) if best else math.inf, code.ones
    for order in _impulse_orders(code, np.random.default_rng(seed)):
        word = _lightest_dependency(ones, order[:_MOST_COLUMNS], code.times_sent)
        if word and (weight := code.sent_weight(word)) < least:
            best, least = word, weight
        yield best


def impulse_words(code: Code, impulses: int) -> set[tuple[int, ...]]:
    """From each impulse, the word of fewest bits among those that it leads to."""
    orders = itertools.islice(_impulse_orders(code, np.random.default_rng(0)), impulses)
    ones, once_each = code.ones, code.whole_graph.times_sent
    words = {_lightest_dependency(ones, order[:_QUICK_COLUMNS], once_each) for order in orders}
    return words - {()}


def _impulse_orders(code: Code, rng: np.random.Generator) -> Iterator[Ints]:
    """For each impulse, the bits from the likeliest to be 1 to the least likely."""
    roots = itertools.cycle(rng.permutation(code.n // code.z) * code.z)
    while True:
        jitter = rng.standard_normal((code.n, _IMPULSES_AT_ONCE), dtype=np.float32)
        llrs = np.ascontiguousarray(1 + _JITTER * jitter.T)
        llrs[:, code.punctured_bits] = 0
        llrs[range(_IMPULSES_AT_ONCE), list(itertools.islice(roots, _IMPULSES_AT_ONCE))] = _IMPULSE
        yield from map(np.argsort, propagate(code, _SPREADING, llrs, None, "summed")[1])


def _lightest_dependency(ones: tuple[Ints, Ints], bits: Ints, weights: Ints) -> tuple[int, ...]:
    """Eliminate the columns `bits` of H in order, and return the lightest word that this shows.

    The result is empty if the columns are independent.
    """
    place = np.full(len(weights), -1)
    place[bits] = np.arange(len(bits))
    kept = place[ones[1]] >= 0
    used, checks = np.unique(ones[0][kept], return_inverse=True)
    columns = pack(place[ones[1][kept]], checks, (len(bits), len(used)))
    basis = RowBasis(columns)
    dependent = np.delete(np.arange(len(bits)), basis.rows)
    if not len(dependent):
        return ()
    sums, basis_bits = basis.express(columns[dependent])[0], bits[basis.rows]
    best = (_weigh(sums, weights[basis_bits]) + weights[bits[dependent]]).argmin()
    members = basis_bits[unpack(sums[best : best + 1], len(basis_bits))[0] == 1]
    return tuple(sorted([*members.tolist(), int(bits[dependent[best]])]))


def _weigh(rows: Packed, weights: Ints) -> Ints:
    """For each packed row, the sum of the `weights` of its ones."""
    totals = np.zeros(len(rows), dtype=np.int64)
    for weight in np.unique(weights[weights > 0]).tolist():
        places = np.flatnonzero(weights == weight)
        mask = pack(np.zeros_like(places), places, (1, 64 * rows.shape[1]))
        totals += weight * np.bitwise_count(rows & mask).sum(axis=1, dtype=np.int64)
    return totals
