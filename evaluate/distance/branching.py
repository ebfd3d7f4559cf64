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
    added_cost,
    blocks_opened,
    count_bit,
    decide,
    empty_word,
    first_open_block,
    length,
    list_open,
    mark,
    release,
    row_span,
    tightest_check,
    unmark,
)

# A call of the kernel may read only so many chunks of rows. The speed is a low guess, so that a
# call ends before the deadline. A pause leaves dozens of small branches, so no call is very short.
_CHUNKS_A_SECOND, _FEWEST_CHUNKS, _MOST_CHUNKS = 20_000_000, 200_000, 10_000_000
_WORDS_A_CALL = 4096  # The kernel pauses when its buffer of words is full.
_SPARE_DEPTH = 64  # The stack has room for so many punctured bits, and is enlarged for more.
_MOST_FULL_LEVELS = 16  # The stack has room for so many levels that try every bit of the code.
_MOST_SPLITS = 24  # A pause turns so many choices of a node into branches, and the rest into one.


class Branch(NamedTuple):
    """The sets that hold `ones`, root first, and none of `zeros` or of an earlier root's block.

    With `is_revisit`, the set `ones` itself has been reported already, if it is a solution.
    """

    ones: tuple[int, ...]
    zeros: tuple[int, ...]
    is_revisit: bool = False


class Explored(NamedTuple):
    """The sets that `explore` found (a row each, root first, padded with -1), and what is left."""

    words: Ints
    pending: list[Branch]
    nodes: int


class _Stack(NamedTuple):
    """At depth d, `choices[start[d]:start[d + 1]]` are the bits to try, up to `cursor[d]` tried."""

    ones: Ints
    weight: Ints
    choices: Ints
    start: Ints
    cursor: Ints
    open_checks: Ints
    open_count: Ints
    open_blocks: Ints


def root_blocks(layout: Layout) -> list[int]:
    """The block columns in the order in which they are searched, which is by falling degree.

    A root of high degree opens many checks, and the later searches can leave its block out.
    """
    degrees = np.diff(layout.bit_start)[:: layout.z].astype(np.int64)
    return list(np.argsort(-degrees, kind="stable").tolist())


def whole_tree(layout: Layout) -> list[Branch]:
    return [Branch((block * layout.z,), ()) for block in root_blocks(layout)]


def explore(layout: Layout, branches: list[Branch], limit: int, seconds: float) -> Explored:
    """Search `branches`, last first, for sets of weight up to `limit`, for about `seconds`."""
    deadline = time.monotonic() + seconds
    pending, nodes = list(branches), 0
    order, chunks_a_row = np.array(root_blocks(layout)), _chunks_a_row(layout)
    stack, words = _new_stack(layout, limit, 0)
    found = [words[:0]]
    while pending:
        branch = pending.pop()
        ones, zeros = (np.array(bits, dtype=np.int64) for bits in (branch.ones, branch.zeros))
        if layout.weights[ones].sum() <= limit:
            if len(ones) > words.shape[1]:
                stack, words = _new_stack(layout, limit, len(ones))
            in_time = (deadline - time.monotonic()) * _CHUNKS_A_SECOND
            rows = int(min(max(in_time, _FEWEST_CHUNKS), _MOST_CHUNKS) / chunks_a_row)
            depth, count, visited = _search(layout, stack, order, ones, zeros, words, limit, rows)
            is_repeat = branch.is_revisit and count and (words[0] >= 0).sum() == len(ones)
            found.append(words[int(is_repeat) : count].copy())
            nodes += visited
            pending += _untried(branch, stack, depth)
        if time.monotonic() > deadline:
            break
    return Explored(join_words(found), pending, nodes)


def join_words(parts: list[Ints]) -> Ints:
    """One array of the rows of all `parts`, the narrower ones padded with -1."""
    width = max(part.shape[1] for part in parts)
    return np.concatenate(
        [
            np.hstack([part, np.full((len(part), width - part.shape[1]), -1)])
            if part.shape[1] < width
            else part
            for part in parts
        ]
    )


def _chunks_a_row(layout: Layout) -> float:
    """The mean length of the check at an edge, in chunks."""
    lengths = np.diff(layout.chunk_start).astype(np.int64)
    return max(1.0, float((lengths**2).sum() / max(lengths.sum(), 1)))


def _new_stack(layout: Layout, limit: int, bits_so_far: int) -> tuple[_Stack, Ints]:
    """A stack that can go on from a set of so many bits, and a buffer for the sets found."""
    punctured = int((layout.weights == 0).sum())
    most_bits = limit // layout.least_weight + min(punctured, 2 * bits_so_far + _SPARE_DEPTH)
    levels = most_bits + 1
    most_open = min(len(layout.chunk_start), levels * int(np.diff(layout.bit_start).max()))
    stack = _Stack(
        ones=np.zeros(levels, dtype=np.int64),
        weight=np.zeros(levels, dtype=np.int64),
        choices=np.empty(_MOST_FULL_LEVELS * len(layout.subtree_sizes), dtype=np.uint32),
        start=np.zeros(levels + 1, dtype=np.int64),
        cursor=np.zeros(levels, dtype=np.int64),
        open_checks=np.zeros((levels, most_open + 1), dtype=np.uint32),
        open_count=np.zeros(levels, dtype=np.int64),
        open_blocks=np.zeros(levels, dtype=np.int64),
    )
    return stack, np.empty((_WORDS_A_CALL, most_bits), dtype=np.int64)


def _untried(branch: Branch, stack: _Stack, depth: int) -> list[Branch]:
    """What a search of `branch` that paused at `depth` has yet to do."""
    branches, zeros = [], branch.zeros
    for level in range(len(branch.ones), depth + 1):
        ones = tuple(stack.ones[:level].tolist())
        choices = tuple(stack.choices[stack.start[level] : stack.start[level + 1]].tolist())
        tried = stack.cursor[level] - stack.start[level]
        split = min(len(choices), tried + _MOST_SPLITS)
        if split < len(choices):
            branches.append(Branch(ones, zeros + choices[:split], is_revisit=True))
        for i in range(tried, split):
            branches.append(Branch((*ones, choices[i]), zeros + choices[:i]))
        zeros += choices[:tried]
    return branches


@inline
def _push(layout: Layout, word: Word, stack: _Stack, depth: int, bit: int) -> None:
    stack.ones[depth] = bit
    stack.weight[depth + 1] = stack.weight[depth] + layout.weights[bit]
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
    """List the bits of the tightest check. Those that exceed the `room` go first, as tried."""
    open_checks = stack.open_checks[depth, : stack.open_count[depth]]
    cursor = end = stack.start[depth]
    slack = room - mark(layout, word, open_checks) * layout.least_weight
    if slack >= 0:
        first, last = row_span(layout, tightest_check(layout, word, open_checks))
        for slot in range(first, last):
            bit = layout.chunks[slot]
            if word.free[bit]:
                too_heavy = added_cost(layout, word, bit) > slack
                if layout.staircase:
                    too_heavy |= stack.open_blocks[depth] + blocks_opened(layout, word, bit) >= room
                stack.choices[end] = stack.choices[cursor]
                stack.choices[cursor if too_heavy else end] = bit
                cursor, end = cursor + too_heavy, end + 1
    unmark(layout, word, open_checks)
    for i in range(stack.start[depth], cursor):
        decide(word, stack.choices[i])
    stack.cursor[depth], stack.start[depth + 1] = cursor, end


@inline
def _choose_anywhere(layout: Layout, word: Word, stack: _Stack, depth: int, room: int) -> None:
    """List the bits to try when no check is open: those of an open block, or else all of them.

    The search goes on past a solution, because a heavier solution may contain it.
    """
    has_room = room > 0 or layout.has_punctured
    first, last = 0, length(layout) if has_room else 0
    if has_room and stack.open_blocks[depth]:
        first = first_open_block(layout, word) * layout.z
        last = first + layout.z
    end = stack.cursor[depth] = stack.start[depth]
    for bit in range(first, last):
        if word.free[bit] and layout.weights[bit] <= room:
            stack.choices[end] = bit
            end += 1
    stack.start[depth + 1] = end


@inline
def _is_full(layout: Layout, stack: _Stack, depth: int) -> bool:
    """Whether the stack lacks the space for a child of this node."""
    is_deepest = depth + 1 == len(stack.ones)
    return is_deepest or stack.start[depth + 1] + length(layout) > len(stack.choices)


@kernel
def _search(
    layout: Layout,
    stack: _Stack,
    order: Ints,
    ones: Ints,
    zeros: Ints,
    words: Ints,
    limit: int,
    rows: int,
) -> tuple[int, int, int]:
    """Search one branch, until about so many `rows` have been read or a buffer is full.

    It returns the depth at which it paused (0 when done), the words found and the nodes visited.
    """
    word = empty_word(layout)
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
        room = limit - stack.weight[depth]
        if stack.open_count[depth]:
            _choose_in_check(layout, word, stack, depth, room)
        else:
            if not stack.open_blocks[depth]:
                for i in range(words.shape[1]):
                    words[found, i] = stack.ones[i] if i < depth else -1
                found += 1
            _choose_anywhere(layout, word, stack, depth, room)
        rows -= 1 + stack.open_count[depth] + stack.start[depth + 1] - stack.start[depth]
        has_child = stack.cursor[depth] < stack.start[depth + 1]
        if found == len(words) or rows < 0 or (has_child and _is_full(layout, stack, depth)):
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
