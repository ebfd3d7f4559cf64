"""Ordered-statistics decoding (Fossorier and Lin, 1995), in the form that suits few checks.

The least reliable independent columns of H are a basis, and are solved for. The other bits keep
their decisions, but for up to three that are flipped. The cheapest word by the channel wins.
"""

from functools import lru_cache

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import Packed, RowBasis, pack
from ...support.arrays import Bits, Floats, Ints
from ...support.kernel import inline, kernel

# The least reliable bits outside the basis that are flipped in pairs, and in threes. Each gives
# some 30,000 words, which cost about as much as a failed run of belief propagation.
_PAIRED, _TRIPLED = 256, 56


def likeliest_near(code: Code, llrs: Floats, beliefs: Floats, syndromes: Bits) -> Bits:
    """For each frame a word with its syndrome, near the signs of `beliefs` and ordered by them."""
    rows, columns = _independent_checks(code)
    words = (beliefs <= 0).astype(np.uint8)
    lacking = (syndromes ^ code.syndrome(words))[:, rows]
    frames, checks = np.nonzero(lacking)
    targets = pack(frames, checks, lacking.shape)
    costs = np.where(words, -llrs, llrs)  # of flipping each bit
    for word, belief, cost, target in zip(words, beliefs, costs, targets, strict=True):
        order = np.argsort(np.abs(belief), kind="stable")
        basis = RowBasis(columns[order])
        others = np.delete(order, basis.rows)
        effects, _ = basis.express(np.vstack([columns[others], target]))
        solved = order[basis.rows]
        word[_cheapest_flips(effects, cost[others], cost[solved], others, solved)] ^= 1
    return words


@lru_cache(maxsize=16)
def _independent_checks(code: Code) -> tuple[Ints, Packed]:
    """Their rows, and the columns of H over them."""
    checks, bits = code.ones
    rows = RowBasis(pack(checks, bits, (code.m, code.n))).rows
    kept = np.isin(checks, rows)
    return rows, pack(bits[kept], np.searchsorted(rows, checks[kept]), (code.n, len(rows)))


@inline
def _byte_costs(costs: Floats, table: Floats) -> None:
    """The cost of each byte of a pattern of basis bits."""
    for bit in range(len(costs)):
        row, place = table[bit // 8], 1 << bit % 8
        for lower in range(place):
            row[place + lower] = row[lower] + costs[bit]


@inline
def _pattern_cost(table: Floats, a: Bits, b: Bits) -> float:
    total = np.float32(0)
    for byte in range(len(table)):
        total += table[byte, a[byte] ^ b[byte]]
    return float(total)


@inline
def _add(a: Bits, b: Bits, total: Bits) -> None:
    for byte in range(len(total)):
        total[byte] = a[byte] ^ b[byte]


@kernel
def _cheapest_flips(
    effects: Packed, costs: Floats, basis_costs: Floats, others: Ints, solved: Ints
) -> Ints:
    """`effects` has the basis bits that flip with each other bit, and last those that must."""
    patterns, count = effects.view(np.uint8), len(costs)
    table = np.zeros(((len(basis_costs) + 7) // 8, 256), dtype=np.float32)
    _byte_costs(basis_costs, table)
    needed, none = patterns[count], np.zeros(patterns.shape[1], dtype=np.uint8)
    best, choice = _pattern_cost(table, needed, none), (-1, -1, -1)
    with_one, with_two = none.copy(), none.copy()
    for i in range(count):
        _add(needed, patterns[i], with_one)
        cost = costs[i] + _pattern_cost(table, with_one, none)
        if cost < best:
            best, choice = cost, (i, -1, -1)
        for j in range(i if i < _PAIRED else 0):
            _add(with_one, patterns[j], with_two)
            cost = costs[i] + costs[j] + _pattern_cost(table, with_two, none)
            if cost < best:
                best, choice = cost, (i, j, -1)
            for k in range(j if i < _TRIPLED else 0):
                cost = costs[i] + costs[j] + costs[k] + _pattern_cost(table, with_two, patterns[k])
                if cost < best:
                    best, choice = cost, (i, j, k)
    flips, pattern = [0][:0], needed.copy()
    for index in choice:
        if index >= 0:
            flips.append(others[index])
            pattern ^= patterns[index]
    flips += [solved[bit] for bit in range(len(solved)) if pattern[bit // 8] >> bit % 8 & 1]
    return np.array(flips, dtype=np.int64)
