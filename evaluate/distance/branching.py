"""Branch and bound over all codewords or stopping sets up to a weight, in resumable pieces.

Some bit of an open check must join the set, so the search tries each in turn, and a bit once tried
stays out of the later branches. By the cyclic symmetry it starts once a block column, at its first
bit, and leaves that column out afterwards.
"""

import time
from typing import NamedTuple

import numpy as np

from ...support.arrays import Ints, i64
from ...support.kernel import inline, kernel
from .partial_word import (
    Layout,
    Word,
    blocks_opened,
    count_bit,
    decide,
    empty_word,
    first_open_block,
    length,
    list_open,
    mark,
    packing_gain,
    release,
    row_span,
    tightest_check,
    unmark,
)

_FEWEST_NODES, _MOST_NODES = 10_000, 500_000  # a call: each pause leaves dozens of small branches
_NODES_A_SECOND = 1_000_000  # on the low side, so that a call ends before the deadline
_WORDS_A_CALL = 4096  # the kernel pauses when its buffer of words is full


class Branch(NamedTuple):
    """The sets that hold `ones`, root first, and none of `zeros` or of an earlier root's block."""

    ones: tuple[int, ...]
    zeros: tuple[int, ...]


class Harvest(NamedTuple):
    """What a spell of searching found (a set a row, root first, padded with -1) and left to do."""

    words: Ints
    pending: list[Branch]
    nodes: int


class _Stack(NamedTuple):
    """At depth d, `choices[start[d]:start[d + 1]]` are the bits to try, up to `cursor[d]` tried."""

    ones: Ints
    choices: Ints
    start: Ints
    cursor: Ints
    open_checks: Ints
    open_count: Ints
    open_blocks: Ints


def root_blocks(layout: Layout) -> list[int]:
    """Heaviest first: a heavy root opens many checks, and later searches are rid of it."""
    degrees = np.diff(layout.bit_start)[:: layout.z].astype(np.int64)
    return [int(block) for block in np.argsort(-degrees, kind="stable")]


def whole_tree(layout: Layout) -> list[Branch]:
    return [Branch((block * layout.z,), ()) for block in root_blocks(layout)]


def explore(layout: Layout, branches: list[Branch], limit: int, seconds: float) -> Harvest:
    """Search `branches`, last first, for sets of up to `limit` bits, for about `seconds`."""
    deadline = time.monotonic() + seconds
    pending, found, nodes = list(branches), [], 0
    order = np.array(root_blocks(layout))
    stack = _new_stack(layout, limit)
    words = np.empty((_WORDS_A_CALL, limit), dtype=np.int64)
    while pending:
        branch = pending.pop()
        if len(branch.ones) <= limit:
            ones, zeros = (np.array(bits, dtype=np.int64) for bits in branch)
            in_time = (deadline - time.monotonic()) * _NODES_A_SECOND
            budget = int(min(max(in_time, _FEWEST_NODES), _MOST_NODES))
            depth, count, visited = _search(layout, stack, order, ones, zeros, words, budget)
            found.append(words[:count].copy())
            nodes += visited
            pending += _untried(branch, stack, depth)
        if time.monotonic() > deadline:
            break
    return Harvest(np.concatenate([words[:0], *found]), pending, nodes)


def _new_stack(layout: Layout, limit: int) -> _Stack:
    most_open = min(len(layout.chunk_start), (limit + 1) * int(np.diff(layout.bit_start).max()))
    return _Stack(
        ones=np.zeros(limit + 1, dtype=np.int64),
        choices=np.empty((limit + 1) * len(layout.appeal), dtype=np.uint32),
        start=np.zeros(limit + 2, dtype=np.int64),
        cursor=np.zeros(limit + 1, dtype=np.int64),
        open_checks=np.zeros((limit + 1, most_open + 1), dtype=np.uint32),
        open_count=np.zeros(limit + 1, dtype=np.int64),
        open_blocks=np.zeros(limit + 1, dtype=np.int64),
    )


def _untried(branch: Branch, stack: _Stack, depth: int) -> list[Branch]:
    """What a search of `branch` that stopped at `depth` has yet to do."""
    branches, zeros = [], branch.zeros
    for level in range(len(branch.ones), depth + 1):
        ones = tuple(stack.ones[:level].tolist())
        choices = tuple(stack.choices[stack.start[level] : stack.start[level + 1]].tolist())
        tried = stack.cursor[level] - stack.start[level]
        for i in range(tried, len(choices)):
            branches.append(Branch((*ones, choices[i]), zeros + choices[:i]))
        zeros += choices[:tried]
    return branches


@inline
def _push(layout: Layout, word: Word, stack: _Stack, depth: int, bit: int) -> None:
    stack.ones[depth] = bit
    stack.open_blocks[depth + 1] = stack.open_blocks[depth] + blocks_opened(layout, word, bit)
    decide(word, bit)
    count_bit(layout, word, bit, 1)
    before, after = (
        stack.open_checks[depth, : stack.open_count[depth]],
        stack.open_checks[depth + 1],
    )
    stack.open_count[depth + 1] = list_open(layout, word, before, bit, after)


@inline
def _choose_in_check(layout: Layout, word: Word, stack: _Stack, depth: int, room: int) -> None:
    """List the bits of the tightest check. Hopeless ones go first, and count as tried."""
    open_checks = stack.open_checks[depth, : stack.open_count[depth]]
    cursor = end = stack.start[depth]
    slack = room - mark(layout, word, open_checks)
    if slack >= 0:
        first, last = row_span(layout, tightest_check(layout, word, open_checks))
        for slot in range(first, last):
            bit = layout.chunks[slot]
            if word.free[bit]:
                hopeless = packing_gain(layout, word, bit) >= slack
                hopeless |= stack.open_blocks[depth] + blocks_opened(layout, word, bit) >= room
                stack.choices[end] = stack.choices[cursor]
                stack.choices[cursor if hopeless else end] = bit
                cursor, end = cursor + hopeless, end + 1
    unmark(layout, word, open_checks)
    for i in range(stack.start[depth], cursor):
        decide(word, stack.choices[i])
    stack.cursor[depth], stack.start[depth + 1] = cursor, end


@inline
def _choose_anywhere(layout: Layout, word: Word, stack: _Stack, depth: int, room: int) -> None:
    """With no open check, go on in an open block, or else from any bit: a set may hold another."""
    first, last = 0, length(layout) if room else 0
    if room and stack.open_blocks[depth]:
        first = first_open_block(layout, word) * layout.z
        last = first + layout.z
    end = stack.cursor[depth] = stack.start[depth]
    for bit in range(first, last):
        if word.free[bit]:
            stack.choices[end] = bit
            end += 1
    stack.start[depth + 1] = end


@kernel
def _search(
    layout: Layout, stack: _Stack, order: Ints, ones: Ints, zeros: Ints, words: Ints, budget: int
) -> tuple[int, int, int]:
    """Returns the depth at which it paused (0 when done), the words found and the nodes visited."""
    word, limit = empty_word(layout), words.shape[1]
    for block in order:
        if block * layout.z == ones[0]:
            break
        for bit in range(block * layout.z, (block + 1) * layout.z):
            decide(word, bit)
    for bit in zeros:
        decide(word, bit)
    for depth in range(len(ones)):
        _push(layout, word, stack, depth, ones[depth])
    depth, found, nodes = len(ones), 0, 0
    stack.start[depth] = 0
    while True:
        nodes += 1
        if stack.open_count[depth]:
            _choose_in_check(layout, word, stack, depth, limit - depth)
        else:
            if not stack.open_blocks[depth]:
                for i in range(limit):
                    words[found, i] = stack.ones[i] if i < depth else -1
                found += 1
            _choose_anywhere(layout, word, stack, depth, limit - depth)
        if found == len(words) or (nodes >= budget and stack.open_count[depth]):
            return depth, found, nodes
        while stack.cursor[depth] == stack.start[depth + 1]:
            for i in range(stack.start[depth], stack.start[depth + 1]):
                release(layout, word, stack.choices[i])
            depth -= 1
            if depth < len(ones):
                return 0, found, nodes
            count_bit(layout, word, stack.ones[depth], -1)
        _push(layout, word, stack, depth, i64(stack.choices[stack.cursor[depth]]))
        stack.cursor[depth] += 1
        depth += 1
