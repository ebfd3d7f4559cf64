"""Ordered statistics of a higher order, by matching (Valembois and Fossorier, 2004).

The most reliable bits of the basis are a box, and are flipped like those outside it. The cheapest
sets of flips are listed. Two of them are tried together only if they leave the box right, so a
list of N sets covers N^2 pairs for the work of about N. Lists grow until a word is sure.
"""

from typing import NamedTuple

import numpy as np

from ...codes.gf2 import Packed
from ...support.arrays import Floats, Ints, i64, u64
from ...support.kernel import inline, kernel
from .patterns import add_patterns, byte_costs, flipped_bits, pattern_cost

# Bits in the box, each with a list of 2^bits sets. The last takes some 45 MB.
_SMALLEST_BOX, _BOX_STEP, _LARGEST_BOX = 8, 4, 20
# Flips that cost up to this many times a list's limit can be split into two of its sets.
_SPLIT = 1.5
# Both are LLRs. No error that occurs costs more than the second.
_COST_STEP, _DEAREST_SET = 0.25, 64.0


class _Sets(NamedTuple):
    """Each is its `parent` with the flip `last`. The first is empty."""

    patterns: Packed
    costs: Floats
    parent: Ints
    last: Ints


@kernel
def largest_box(checks: int) -> int:
    """With few checks, what a longer list could find would lose to a wrong word anyway."""
    return min(max(checks // 3 // _BOX_STEP * _BOX_STEP, _SMALLEST_BOX) + _BOX_STEP, _LARGEST_BOX)


@kernel
def cheapest_match(
    effects: Packed,
    costs: Floats,
    basis_costs: Floats,
    others: Ints,
    solved: Ints,
    best: float,
    flips: Ints,
    sure: float,
) -> tuple[float, Ints]:
    """`best` and its `flips`, or cheaper ones. The rest is as ordered statistics has it."""
    needed, table = effects[len(others)], byte_costs(basis_costs)
    for most in range(_SMALLEST_BOX, largest_box(len(solved)) + 1, _BOX_STEP):
        box = np.arange(max(len(solved) - most, 0), len(solved))
        bits, own_costs = np.append(solved[box], others), np.append(basis_costs[box], costs)
        own_effects = np.vstack((_single_flips(box, len(needed)), effects[: len(others)]))
        rising = np.argsort(own_costs)
        limit = _cost_limit(own_costs[rising], 1 << len(box), best / _SPLIT)
        sets = _list_sets(own_effects[rising], own_costs[rising], limit, 1 << len(box))
        cost, first, second = _cheapest_pair(sets, needed, box, table, sure)
        if cost < best:
            pattern = needed ^ sets.patterns[first] ^ sets.patterns[second]
            members = np.append(_members(sets, first), _members(sets, second))
            best = cost
            flips = np.append(bits[rising[members]], flipped_bits(pattern.view(np.uint8), solved))
        if best <= sure or best / _SPLIT <= limit or len(box) == len(solved):
            break
    return best, flips


@kernel
def _single_flips(places: Ints, words: int) -> Packed:
    patterns = np.zeros((len(places), words), dtype=np.uint64)
    for row, place in enumerate(places):
        patterns[row, place // 64] = u64(1) << u64(place % 64)
    return patterns


@kernel
def _cost_limit(costs: Floats, count: int, highest: float) -> float:
    """The cost, `highest` at most, up to which there are no more than about `count` sets."""
    sets = np.zeros(int(min(highest, _DEAREST_SET) / _COST_STEP) + 2)
    sets[0] = 1
    for cost in costs[:count]:
        steps = round(min(cost / _COST_STEP, len(sets)))
        for total in range(len(sets) - 1, steps - 1, -1):
            sets[total] = min(sets[total] + sets[total - steps], count + 1)
    return min(float(np.searchsorted(np.cumsum(sets), count) - 0.5) * _COST_STEP, highest)


@kernel
def _list_sets(effects: Packed, costs: Floats, limit: float, most: int) -> _Sets:
    """Up to `most` sets of the rising `costs` that stay within `limit`, the smallest first."""
    patterns, totals = np.empty((most, effects.shape[1]), np.uint64), np.empty(most, np.float32)
    parent, last = np.empty(most, np.int64), np.empty(most, np.int64)
    patterns[0], totals[0], last[0], count, grown = 0, 0, -1, 1, 0
    while grown < count:
        for flip in range(last[grown] + 1, len(costs)):
            if count == most or totals[grown] + costs[flip] > limit:
                break
            add_patterns(patterns[grown], effects[flip], patterns[count])
            totals[count], parent[count], last[count] = totals[grown] + costs[flip], grown, flip
            count += 1
        grown += 1
    return _Sets(patterns[:count], totals[:count], parent[:count], last[:count])


@inline
def _in_box(pattern: Packed, box: Ints) -> int:
    word, shift = divmod(box[0], 64)
    bits = pattern[word] >> u64(shift)
    if shift + len(box) > 64:
        bits |= pattern[word + 1] << u64(64 - shift)
    return i64(bits)


@kernel
def _cheapest_pair(
    sets: _Sets, needed: Packed, box: Ints, table: Floats, sure: float
) -> tuple[float, int, int]:
    """Each set joins the chain of its bits in the box, and meets the chain that completes it."""
    heads, next_in_chain = np.full(1 << len(box), -1, np.int32), np.empty(len(sets.costs), np.int32)
    rest = needed.copy()
    rest_bytes, set_bytes = rest.view(np.uint8), sets.patterns.view(np.uint8)
    best, pair = np.inf, (0, 0)
    for first in range(len(sets.costs)):
        key = _in_box(sets.patterns[first], box)
        next_in_chain[first], heads[key] = heads[key], first
        add_patterns(needed, sets.patterns[first], rest)
        second = i64(heads[_in_box(rest, box)])
        while second >= 0:
            cost = sets.costs[first] + sets.costs[second]
            cost += pattern_cost(table, rest_bytes, set_bytes[second])
            if cost < best:
                best, pair = cost, (first, second)
            second = i64(next_in_chain[second])
        if best <= sure:
            break
    return best, pair[0], pair[1]


@kernel
def _members(sets: _Sets, index: int) -> Ints:
    members = [0][:0]
    while index:
        members.append(sets.last[index])
        index = sets.parent[index]
    return np.array(members, dtype=np.int64)
