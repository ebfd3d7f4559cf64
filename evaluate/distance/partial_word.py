"""A set of bits on its way to being a codeword or a stopping set, as the search grows it.

A check is open while it needs another bit: it meets the set an odd number of times (codewords) or
exactly once (stopping sets). Open checks that share no free bit each need a bit of their own, so a
greedy packing of them bounds the bits still needed. Staircase rows would spoil that packing, and
are counted apart, as open blocks.

A bit weighs as much as it is sent. A punctured bit closes a check at no cost, so a check that still
has a free punctured bit is left out of the packing.
"""

from typing import Literal, NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Flags, Floats, Ints, i64, u32
from ...support.kernel import inline, kernel

Kind = Literal["codeword", "stopping set"]
_CHUNK = 8  # Rows are padded to whole chunks, since loops of one length cost no branch misses.
_PADDING_BITS = 64  # They are distinct, so that stores to them do not wait for each other.
_HEAVIEST = 60  # Past this degree, 2^-degree would underflow.
_MOST_PAIRS_IN_CHECKS = 300_000_000  # Finding `alone` visits each pair, and this takes a second.
f32 = np.float32


class Layout(NamedTuple):
    """The Tanner graph, laid out for the search.

    Attributes:
        chunk_start, chunks: The bits of each check, padded with bits past n that are never free.
        bit_start, bit_checks: The checks of each bit.
        alone: For each edge of a bit, whether its check is known to share no second bit with the
            bit's earlier checks.
        subtree_sizes: A guess at the relative size of the subtree below each bit. It is 2^-degree,
            since each check that a bit opens about halves it, and is negative for a punctured bit.
        weights: How often each bit is sent.
        least_weight: The least of those weights above 0.
        has_punctured: Whether some weight is 0.
        z: The size of the cyclic symmetry that both H and the weights have.
        staircase: Whether the staircase rows are left out, and counted as open blocks.
        count_mask: A check is open if its count, masked with this, is 1.
    """

    chunk_start: Ints
    chunks: Ints
    bit_start: Ints
    bit_checks: Ints
    alone: Flags
    subtree_sizes: Floats
    weights: Ints
    least_weight: int
    has_punctured: bool
    z: int
    staircase: bool
    count_mask: int

    @classmethod
    def of(cls, code: Code, kind: Kind) -> "Layout":
        weights = code.times_sent
        # The bound from open blocks takes each block to cost one bit.
        staircase = code.staircase and bool((weights == 1).all())
        m = code.m - staircase * (code.n // code.z)
        checks, bits = (index[: code.graph.check_start[m]] for index in code.ones)
        graph = TannerGraph.of(checks, bits, m, code.n) if staircase else code.graph
        chunk_start = np.concatenate([[0], np.cumsum(-(-code.row_weights[:m] // _CHUNK))])
        chunks = code.n + np.arange(chunk_start[-1] * _CHUNK) % _PADDING_BITS
        place_in_row = np.arange(len(bits)) - graph.check_start[checks]
        chunks[chunk_start[checks] * _CHUNK + place_in_row] = bits
        subtree_sizes = np.zeros(code.n + _PADDING_BITS, dtype=f32)
        subtree_sizes[: code.n] = 0.5 ** np.minimum(np.diff(graph.bit_start), _HEAVIEST)
        subtree_sizes[code.punctured_bits] *= -1
        is_sparse = (code.row_weights[:m] ** 2).sum() <= _MOST_PAIRS_IN_CHECKS
        return cls(
            chunk_start.astype(np.uint32),
            chunks.astype(np.uint32),
            graph.bit_start,
            graph.bit_checks,
            _alone(graph) if is_sparse else np.zeros(len(bits), dtype=np.bool_),
            subtree_sizes,
            weights.astype(np.int32),
            int(weights[weights > 0].min()),
            bool(code.punctured),
            symmetry_of(code),
            staircase,
            1 if kind == "codeword" else -1,
        )


def symmetry_of(code: Code) -> int:
    """The code's z, or 1 if the bits of some block are not all sent equally often."""
    by_block = code.times_sent.reshape(-1, code.z)
    return code.z if (by_block == by_block[:, :1]).all() else 1


class Word(NamedTuple):
    """The state of the search at one node.

    Attributes:
        counts, block_counts: How often the set meets each check, and each block column.
        free: A bit's entry of `subtree_sizes`, or 0 once it is decided to be in the set or out.
        marks: Equal to `free`, except between `mark` and `unmark`.
    """

    counts: Ints
    block_counts: Ints
    free: Floats
    marks: Floats


@inline
def length(layout: Layout) -> int:
    return len(layout.bit_start) - 1


@kernel
def empty_word(layout: Layout) -> Word:
    counts = np.zeros(len(layout.chunk_start) - 1, dtype=np.int32)
    block_counts = np.zeros(length(layout) // layout.z, dtype=np.int32)
    return Word(counts, block_counts, layout.subtree_sizes.copy(), layout.subtree_sizes.copy())


@inline
def is_open(layout: Layout, count: int) -> bool:
    return count & layout.count_mask == 1


@inline
def decide(word: Word, bit: int) -> None:
    word.free[bit] = word.marks[bit] = 0


@inline
def release(layout: Layout, word: Word, bit: int) -> None:
    word.free[bit] = word.marks[bit] = layout.subtree_sizes[bit]


@inline
def blocks_opened(layout: Layout, word: Word, bit: int) -> int:
    """The change in open blocks if `bit` is added."""
    if not layout.staircase:
        return 0
    count = word.block_counts[u32(bit) // u32(layout.z)]
    return int(is_open(layout, count + 1)) - int(is_open(layout, count))


@inline
def count_bit(layout: Layout, word: Word, bit: int, step: int) -> None:
    """Add `bit` to the set with a step of 1, or take it out with -1."""
    if layout.staircase:
        word.block_counts[u32(bit) // u32(layout.z)] += step
    for slot in range(layout.bit_start[bit], layout.bit_start[bit + 1]):
        word.counts[layout.bit_checks[slot]] += step


@inline
def list_open(layout: Layout, word: Word, before: Ints, bit: int, after: Ints) -> int:
    """List the open checks once `bit` is counted, oldest first, and return their number."""
    count = u32(0)
    for i in range(len(before)):
        after[count] = before[i]
        count = u32(count + is_open(layout, word.counts[before[i]]))
    for slot in range(layout.bit_start[bit], layout.bit_start[bit + 1]):
        after[count] = layout.bit_checks[slot]
        count = u32(count + is_open(layout, word.counts[after[count]]))
    return i64(count)


@inline
def row_span(layout: Layout, check: int) -> tuple[int, int]:
    """Where a check's bits are in `chunks`."""
    first, end = layout.chunk_start[check], layout.chunk_start[check + 1]
    return u32(first * _CHUNK), u32(end * _CHUNK)


@inline
def _slot(chunk: int, i: int) -> int:
    return int(np.uint64(chunk) * np.uint64(_CHUNK) + np.uint64(i))


@inline
def _is_covered(layout: Layout, word: Word, check: int) -> bool:
    covered = False
    for chunk in range(layout.chunk_start[check], layout.chunk_start[check + 1]):
        for i in range(_CHUNK):
            covered |= word.marks[layout.chunks[_slot(chunk, i)]] < 0
    return covered


@inline
def mark(layout: Layout, word: Word, open_checks: Ints) -> int:
    """Pack the open checks, and return how many fit.

    A free bit's mark doubles for each open check that it would close. In a packed check it doubles
    again and turns negative: the bit is covered. A free punctured bit is covered from the start.
    """
    packed = 0
    for index in range(len(open_checks)):
        check = open_checks[index]
        fits = not _is_covered(layout, word, check)
        packed += fits
        factor = f32(2 - 6 * fits)
        for chunk in range(layout.chunk_start[check], layout.chunk_start[check + 1]):
            for i in range(_CHUNK):
                word.marks[layout.chunks[_slot(chunk, i)]] *= factor
    return packed


@inline
def unmark(layout: Layout, word: Word, open_checks: Ints) -> None:
    for index in range(len(open_checks)):
        check = open_checks[index]
        for chunk in range(layout.chunk_start[check], layout.chunk_start[check + 1]):
            for i in range(_CHUNK):
                bit = layout.chunks[_slot(chunk, i)]
                word.marks[bit] = word.free[bit]


@inline
def tightest_check(layout: Layout, word: Word, open_checks: Ints) -> int:
    """The open check whose marked bits promise the smallest subtree."""
    best, least = open_checks[0], f32(np.inf)
    for index in range(len(open_checks)):
        check, size = open_checks[index], f32(0)
        for chunk in range(layout.chunk_start[check], layout.chunk_start[check + 1]):
            for i in range(_CHUNK):
                size += abs(word.marks[layout.chunks[_slot(chunk, i)]])
        best, least = check if size < least else best, min(size, least)
    return u32(best)


@inline
def added_cost(layout: Layout, word: Word, bit: int) -> int:
    """The least that adding `bit` adds to the weight of the set and of its marked packing."""
    own, weight = word.marks[bit], layout.weights[bit]
    word.marks[bit] = 0
    packed = -int((own < 0) & (weight > 0))
    for slot in range(layout.bit_start[bit], layout.bit_start[bit + 1]):
        if layout.alone[slot]:
            check = layout.bit_checks[slot]
            opens = is_open(layout, word.counts[check] + 1)
            packed += opens & (not _is_covered(layout, word, check))
    word.marks[bit] = own
    return i64(weight + packed * layout.least_weight)


@inline
def first_open_block(layout: Layout, word: Word) -> int:
    block = 0
    while not is_open(layout, word.block_counts[block]):
        block += 1
    return block


def _alone(graph: TannerGraph) -> Flags:
    alone = np.ones(len(graph.bit_checks), dtype=np.bool_)
    _mark_alone(graph, alone, np.full(len(graph.bit_start) - 1, -1))
    return alone


@kernel
def _mark_alone(graph: TannerGraph, alone: Flags, seen_from: Ints) -> None:
    for bit in range(len(seen_from)):
        for slot in range(graph.bit_start[bit], graph.bit_start[bit + 1]):
            check = graph.bit_checks[slot]
            for other in graph.check_bits[graph.check_start[check] : graph.check_start[check + 1]]:
                alone[slot] &= other == bit or seen_from[other] != bit
                seen_from[other] = bit
