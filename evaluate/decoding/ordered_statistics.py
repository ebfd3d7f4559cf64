"""Ordered-statistics decoding (Fossorier and Lin, 1995), in the form that suits few checks.

The least reliable independent columns of H are a basis, and are solved for. The other bits keep
their decisions, but for up to three that are flipped. The cheapest word by the channel wins.
Where the channel gives the order, a bit that costs more than the best word so far is never looked
at, so most frames need only their few most doubtful bits.

A dense code is as good as random. So a word that is far likelier than chance ends the search, and
a frame that has no such word goes on to `matching`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import Packed, RowBasis, add_row, pack
from ...codes.limits import MAX_DENSE_CHECKS
from ...support.arrays import Bits, Floats, Ints, u64
from ...support.errors import InputError
from ...support.kernel import inline, kernel
from .matching import cheapest_match
from .patterns import add_patterns, byte_costs, flipped_bits, pattern_cost

# The least reliable bits outside the basis that are flipped in pairs, and in threes. Each gives
# some 30,000 words, which cost about as much as a failed run of belief propagation.
_PAIRED, _TRIPLED = 256, 56
_FIRST_BOUND = 6.0  # Most errors have an LLR below this, and few other bits do.
# A word that is 2^20 times likelier than all others together is hardly ever beaten.
_SURE_BITS = 20
_WORDS = MAX_DENSE_CHECKS // 64


class _Basis(NamedTuple):
    """Row i has been cleared of the pivots of those before it, and is the sum of bits `sums[i]`."""

    rows: Packed
    sums: Packed
    bits: Ints


def likeliest_near(
    code: Code, llrs: Floats, beliefs: Floats | None, syndromes: Bits | None
) -> Bits:
    """For each frame a word with its syndrome, near the signs of `beliefs` and ordered by them.

    Without beliefs the channel is used. A frame whose coset is empty keeps its decisions.
    """
    rows, columns = _independent_checks(code)
    targets = np.zeros((len(llrs), _WORDS), dtype=np.uint64)
    if syndromes is not None:
        frames, checks = np.nonzero(syndromes[:, rows])
        targets = pack(frames, checks, (len(llrs), MAX_DENSE_CHECKS))
    words = np.empty(llrs.shape, dtype=np.uint8)
    by_channel = beliefs is None
    random_checks = len(rows) * (code.is_dense and by_channel)
    order_by = llrs if beliefs is None else beliefs
    _decode(columns, llrs, order_by, by_channel, random_checks, targets, words)
    return words


@lru_cache(maxsize=16)
def _independent_checks(code: Code) -> tuple[Ints, Packed]:
    """Their rows, and the columns of H over them."""
    checks, bits = code.ones
    rows = RowBasis(pack(checks, bits, (code.m, code.n))).rows
    if len(rows) > MAX_DENSE_CHECKS:
        raise InputError(f"ordered statistics takes {MAX_DENSE_CHECKS} checks, not {len(rows)}")
    kept = np.isin(checks, rows)
    return rows, pack(bits[kept], np.searchsorted(rows, checks[kept]), (code.n, MAX_DENSE_CHECKS))


@kernel
def _decode(
    columns: Packed,
    llrs: Floats,
    beliefs: Floats,
    by_channel: bool,
    random_checks: int,
    targets: Packed,
    words: Bits,
) -> None:
    doubtful, effects = (
        np.empty(len(columns), np.int64),
        np.empty((len(columns) + 1, _WORDS), np.uint64),
    )
    room = np.empty((2, MAX_DENSE_CHECKS + 1, _WORDS), dtype=np.uint64)
    basis = _Basis(room[0], room[1], np.empty(MAX_DENSE_CHECKS, dtype=np.int64))
    for frame in range(len(llrs)):
        word, belief, lacking = words[frame], beliefs[frame], targets[frame]
        for bit in range(len(word)):
            word[bit] = belief[bit] <= 0
        for bit in range(len(word)):
            if word[bit]:
                add_row(lacking, columns[bit])
        bound = _FIRST_BOUND if by_channel else np.inf
        while not by_channel or lacking[0] or lacking[1]:
            order = _least_reliable(belief, bound, doubtful)
            rank, others = _eliminate(columns, order, basis, effects)
            best, flips, sure = np.inf, order[:0], _sure_cost(belief, order, random_checks)
            if _express(basis, rank, lacking, effects[len(others)]):
                solved = basis.bits[:rank]
                costs = _costs(llrs[frame], word, others), _costs(llrs[frame], word, solved)
                best, flips = _cheapest_flips(effects, *costs, by_channel, sure, others, solved)
                is_last = best <= bound or len(order) == len(word)
                if random_checks and is_last and best > max(sure, _cheapest_untried(costs[0])):
                    best, flips = cheapest_match(effects, *costs, others, solved, best, flips, sure)
            if best <= max(bound, sure) or len(order) == len(word):
                for bit in flips:
                    word[bit] ^= 1
                break
            bound = min(best, 2 * bound)


@kernel
def _least_reliable(belief: Floats, bound: float, room: Ints) -> Ints:
    """The bits up to `bound`, the least reliable first."""
    count = 0
    for bit in range(len(belief)):
        if abs(belief[bit]) <= bound:
            room[count] = bit
            count += 1
    return room[:count][np.argsort(np.abs(belief[room[:count]]), kind="mergesort")]


@kernel
def _sure_cost(llrs: Floats, doubtful: Ints, random_checks: int) -> float:
    """The wrong words together are about 2^-checks likely, and a pattern exp(-cost) times as
    likely as no flip at all.
    """
    if not random_checks:
        return -np.inf
    surprise_of_none = np.log1p(np.exp(-np.abs(llrs[doubtful]))).sum()
    return float((random_checks - _SURE_BITS) * np.log(2) - surprise_of_none)


@kernel
def _cheapest_untried(costs: Floats) -> float:
    """Of the flips that `_cheapest_flips` leaves out, for rising `costs`."""
    cheapest = np.inf
    for count, pool in (2, _PAIRED), (3, _TRIPLED), (4, 3):
        if pool < len(costs):
            cheapest = min(cheapest, costs[: count - 1].sum() + costs[pool])
    return cheapest


@kernel
def _costs(llrs: Floats, word: Bits, bits: Ints) -> Floats:
    """Of flipping each."""
    return np.where(word[bits] == 1, -llrs[bits], llrs[bits])


@inline
def _express(basis: _Basis, rank: int, vector: Packed, pattern: Packed) -> bool:
    """Whether basis bits sum to `vector`, with `pattern` set to them. Row `rank` gets the rest."""
    low, high, sum_low, sum_high = vector[0], vector[1], u64(0), u64(0)
    for i in range(rank):
        row_low, row_high = basis.rows[i, 0], basis.rows[i, 1]
        # A row's pivot is its lowest one.
        pivot = (
            low & row_low & (~row_low + u64(1))
            if row_low
            else high & row_high & (~row_high + u64(1))
        )
        mask = u64(0) - u64(pivot != 0)
        low, high = low ^ row_low & mask, high ^ row_high & mask
        sum_low, sum_high = sum_low ^ basis.sums[i, 0] & mask, sum_high ^ basis.sums[i, 1] & mask
    pattern[0], pattern[1], basis.rows[rank, 0], basis.rows[rank, 1] = sum_low, sum_high, low, high
    return not (low or high)


@kernel
def _eliminate(columns: Packed, order: Ints, basis: _Basis, effects: Packed) -> tuple[int, Ints]:
    """The rank, and the other bits. `effects` gets the basis bits that flip with each of those."""
    others, rank, count = np.empty_like(order), 0, 0
    for bit in order:
        if _express(basis, rank, columns[bit], effects[count]):
            others[count] = bit
            count += 1
        else:
            basis.sums[rank], basis.bits[rank] = effects[count], bit
            basis.sums[rank, rank // 64] ^= u64(1) << u64(rank % 64)
            rank += 1
    return rank, others[:count]


@kernel
def _cheapest_flips(
    effects: Packed,
    costs: Floats,
    basis_costs: Floats,
    is_rising: bool,
    sure: float,
    others: Ints,
    solved: Ints,
) -> tuple[float, Ints]:
    """After those of the other bits, `effects` has the basis bits that must flip.

    If `is_rising`, the costs are in order and none is negative, so a loop can stop at the best.
    A word that costs at most `sure` ends the search.
    """
    patterns, count, table = effects.view(np.uint8), len(costs), byte_costs(basis_costs)
    needed, none = patterns[count], np.zeros(patterns.shape[1], dtype=np.uint8)
    best, choice = pattern_cost(table, needed, none), (-1, -1, -1)
    with_one, with_two = none.copy(), none.copy()
    for i in range(count):
        if best <= sure or (is_rising and costs[i] >= best):
            break
        add_patterns(needed, patterns[i], with_one)
        cost = costs[i] + pattern_cost(table, with_one, none)
        if cost < best:
            best, choice = cost, (i, -1, -1)
        for j in range(i if i < _PAIRED else 0):
            if is_rising and costs[i] + costs[j] >= best:
                break
            add_patterns(with_one, patterns[j], with_two)
            cost = costs[i] + costs[j] + pattern_cost(table, with_two, none)
            if cost < best:
                best, choice = cost, (i, j, -1)
            for k in range(j if i < _TRIPLED else 0):
                cost = costs[i] + costs[j] + costs[k]
                if is_rising and cost >= best:
                    break
                cost += pattern_cost(table, with_two, patterns[k])
                if cost < best:
                    best, choice = cost, (i, j, k)
    flips, pattern = [0][:0], needed.copy()
    for index in choice:
        if index >= 0:
            flips.append(others[index])
            pattern ^= patterns[index]
    return best, np.append(np.array(flips, dtype=np.int64), flipped_bits(pattern, solved))
