"""Small elementary trapping sets.

An (a, b) set is a connected set of a bits that meets no check more than twice, and b checks once.
The search takes each check that is met once and either leaves it so, or pairs it with another bit.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints, i64
from ...support.errors import InputError
from ...support.kernel import inline, kernel
from ..distance.branching import root_blocks
from ..distance.partial_word import (
    Layout,
    Word,
    count_bit,
    decide,
    empty_word,
    list_open,
    mark,
    release,
    row_span,
    tightest_check,
    unmark,
)
from .orbits import Bitset, first_of_orbit

MAX_SIZE, MAX_MEMBERS = 20, 1000
# This is added to the count of a check that is left odd, so that it neither needs nor admits a bit.
_LEFT_ODD = 2


def trapping_sets(code: Code, max_size: int, max_odd: int) -> dict[tuple[int, int], int]:
    """How many elementary trapping sets `code` has of each kind (a, b).

    Such a set is a connected set of a <= `max_size` bits that meets no check more than twice, and
    b <= `max_odd` checks once. With b = 0 it is a codeword.

    >>> from qclattice.codes import load
    >>> trapping_sets(load("tanner-155").code, 5, 3)[5, 3]
    155
    """
    counts, _ = _search(code, max_size, max_odd, 0)
    return _by_kind(counts)


def trapping_set_members(
    code: Code, max_size: int, max_odd: int, most: int = 10
) -> dict[tuple[int, int], list[Bitset]]:
    """The bits of the sets that `trapping_sets` counts for `code`, `max_size` and `max_odd`.

    Each kind has one member of each cyclic orbit, for `most` orbits at most.

    >>> from qclattice.codes import load
    >>> len(trapping_set_members(load("tanner-155").code, 5, 3)[5, 3])
    5
    """
    _, members = counts_and_members(code, max_size, max_odd, most)
    return members


def counts_and_members(
    code: Code, max_size: int, max_odd: int, most: int
) -> tuple[dict[tuple[int, int], int], dict[tuple[int, int], list[Bitset]]]:
    """The results of `trapping_sets` and `trapping_set_members`, from one search."""
    if not 1 <= most <= MAX_MEMBERS:
        raise InputError(f"1 to {MAX_MEMBERS} members of a kind can be listed, not {most}")
    kept = most * max_size  # The search meets an orbit at most once for each of a set's bits.
    counts, found = _search(code, max_size, max_odd, kept)
    members = {}
    for a, b in np.argwhere(counts).tolist():
        sets = np.sort(found.bits[a, b, : found.met[a, b], :a]).tolist()
        members[a, b] = sorted({first_of_orbit(tuple(bits), code.z) for bits in sets})[:most]
    return _by_kind(counts), members


def _by_kind(counts: Floats) -> dict[tuple[int, int], int]:
    return {(a, b): round(counts[a, b]) for a, b in np.argwhere(counts).tolist()}


class _Found(NamedTuple):
    """For each kind (a, b), the `bits` of the first sets that were met, and their number."""

    bits: Ints
    met: Ints


def _search(code: Code, max_size: int, max_odd: int, kept: int) -> tuple[Floats, _Found]:
    if not (1 <= max_size <= MAX_SIZE and 0 <= max_odd <= MAX_SIZE):
        raise InputError(
            f"trapping sets are limited to {MAX_SIZE} bits and {MAX_SIZE} odd checks, "
            f"not ({max_size}, {max_odd})"
        )
    layout = Layout.of(replace(code.whole_graph, staircase=False), "stopping set")
    word, counts = empty_word(layout), np.zeros((max_size + 1, max_odd + 1))
    found = _Found(
        np.zeros((*counts.shape, kept, max_size), np.int32), np.zeros(counts.shape, np.int64)
    )
    for block in root_blocks(layout):
        _count_from(layout, word, block * code.z, counts, found)
        bits = slice(block * code.z, (block + 1) * code.z)
        word.free[bits] = word.marks[bits] = 0
    return counts, found


@inline
def _fits(layout: Layout, word: Word, bit: int) -> bool:
    """Whether `bit` is free, and adding it would meet no check more than twice."""
    if not word.free[bit]:
        return False
    for slot in range(layout.bit_start[bit], layout.bit_start[bit + 1]):
        if word.counts[layout.bit_checks[slot]] > 1:
            return False
    return True


@inline
def _toggle(layout: Layout, word: Word, check: int, bit: int, step: int) -> None:
    """Make (step 1) or undo (-1) a choice: add `bit`, or if it is negative leave `check` odd."""
    if bit < 0:
        word.counts[check] += step * _LEFT_ODD
        return
    count_bit(layout, word, bit, step)
    if step > 0:
        decide(word, bit)
    else:
        release(layout, word, bit)


@inline
def _without(checks: Ints, left_odd: int, rest: Ints) -> int:
    """Copy all `checks` but the one `left_odd` to `rest`, and return their number."""
    count = 0
    for check in checks:
        rest[count] = check
        count += check != left_odd
    return count


@inline
def _keep(found: _Found, a: int, b: int, choices: Ints) -> None:
    if found.met[a, b] < found.bits.shape[2]:
        row, size = found.bits[a, b, found.met[a, b]], 0
        for bit in choices:
            if bit >= 0:
                row[size] = bit
                size += 1
        found.met[a, b] += 1


@kernel
def _count_from(layout: Layout, word: Word, root: int, counts: Floats, found: _Found) -> None:
    """Add the sets that hold the bit `root`, and their cyclic shifts, to `counts`."""
    max_size, max_odd = counts.shape[0] - 1, counts.shape[1] - 1
    depths = max_size + max_odd + 2
    open_checks = np.zeros((depths, len(word.counts) + 1), dtype=np.uint32)
    open_count, check, chosen, slot, end = np.zeros((5, depths), dtype=np.int64)
    size = odd = depth = 0
    bit = root
    while True:
        chosen[depth], before = bit, open_checks[depth, : open_count[depth]]
        _toggle(layout, word, check[depth], bit, 1)
        size, odd, depth = size + (bit >= 0), odd + (bit < 0), depth + 1
        if bit < 0:
            open_count[depth] = _without(before, check[depth - 1], open_checks[depth])
        else:
            open_count[depth] = list_open(layout, word, before, bit, open_checks[depth])
        undecided = open_checks[depth, : open_count[depth]]
        # A slot before `end` pairs the check with that slot's bit, and `end` itself leaves it odd.
        slot[depth], end[depth] = 1, 0
        if size == max_size or not len(undecided):
            if odd + len(undecided) <= max_odd:
                in_root = 0
                for member in chosen[:depth]:
                    in_root += root <= member < root + layout.z
                counts[size, odd + len(undecided)] += layout.z / in_root
                _keep(found, size, odd + len(undecided), chosen[:depth])
        else:
            if mark(layout, word, undecided) <= max_size - size + max_odd - odd:
                check[depth] = tightest_check(layout, word, undecided)
                slot[depth], end[depth] = row_span(layout, check[depth])
            unmark(layout, word, undecided)
        while True:
            while slot[depth] < end[depth] and not _fits(layout, word, layout.chunks[slot[depth]]):
                slot[depth] += 1
            if slot[depth] < end[depth] + (odd < max_odd):
                break
            depth -= 1
            _toggle(layout, word, check[depth], chosen[depth], -1)
            size, odd = size - (chosen[depth] >= 0), odd - (chosen[depth] < 0)
            if depth == 0:
                return
        bit = i64(layout.chunks[slot[depth]]) if slot[depth] < end[depth] else -1
        slot[depth] += 1
