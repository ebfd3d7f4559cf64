"""Where a code's bits and messages lie in memory, so that a vector holds checks that act alike.

The lanes run along a circulant. A block of z bits is stored for a few frames at once, with the
frames interleaved, and a cyclic shift is then only an offset into the block. The block's first
vector is repeated after its end, so that a read may wrap round. Fewer frames make a smaller state,
so a long code takes one at a time. A code without circulants counts as z=1, and has a frame in
every lane.

In the layered schedule, a layer writes its beliefs to another copy of the block, rotated into the
order of its own checks. So no write wraps round, and the next layer reads at the difference of the
two shifts. A column's last layer writes to its home block, which holds the beliefs between
iterations. The channel values are stored with the rotation of the home blocks.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints, i64, u64
from ...support.kernel import inline
from .layers import Order, check_order
from .vector_ir import VECTOR_BYTES

# A block's repeated vector and the ends of its loops cost the work of so many vectors.
_WRAP_COST = 0.6
# Each further frame costs this, since it idles at the end of a batch and slows refilling.
_FRAME_COST = 0.03
_CACHE_BYTES = 2**19  # Past so many bytes, the messages leave a core's own cache.
_SPILL_COST = 1.6  # The work then costs so many times as much.


class Wiring(NamedTuple):
    """Tables of offsets into `Memory`, in elements. A chunk is one of the vectors along a block.

    Attributes:
        frames: How many frames are interleaved.
        period: The elements in a block: z times `frames`.
        chunks: The vectors that cover a block.
        stride: The offset from one block to the next.
        size: The elements in all copies of the beliefs.
        layer_start: The index of each layer's first circulant, with the layers in decoding order.
        reads: For each layer, chunk and circulant, where the beliefs are during an iteration.
        home_reads: As `reads`, but between iterations. They hold for the channel values too.
        writes: For each circulant, the block that its new beliefs go to.
        column_start: The index of each block column's first circulant, counted by columns.
        gathers: For each block column, chunk and circulant, where the messages are.
        chunk_places: Where each chunk of each home block is.
        moves_in: Pairs of a source and a target: copy a vector for each, in order, to lay one
            frame out as the home blocks are. `moves_out` puts it back in the order of its bits.
        bit_places: Where the first frame's belief of each bit is.
        check_places: Where the first frame's parity of each check is.
    """

    frames: int
    period: int
    chunks: int
    stride: int
    size: int
    layer_start: Ints
    reads: Ints
    home_reads: Ints
    writes: Ints
    column_start: Ints
    gathers: Ints
    chunk_places: Ints
    moves_in: Ints
    moves_out: Ints
    bit_places: Ints
    check_places: Ints


@inline
def span(start: Ints, index: int) -> tuple[int, int]:
    """The first circulant of a layer or a block column, and how many it has."""
    first = i64(start[u64(index)])
    return first, i64(start[u64(index + 1)]) - first


@lru_cache(maxsize=16)
def wiring_of(code: Code, width: int, layered: bool, layers: Order | None = None) -> Wiring:
    """Lay `code` out for vectors of `width` lanes, with its block rows in the order `layers`."""
    z, frames = _cheapest_layout(code, width, layered)
    turns = np.argsort(check_order(code, layers))  # This is each check's place in the schedule.
    rows, columns, shifts = _circulants(code, z)
    by_turn = np.argsort(turns[rows * z], kind="stable")
    rows, columns, shifts = turns[rows * z][by_turn] // z, columns[by_turn], shifts[by_turn]
    blocks, period = code.n // z, z * frames
    chunks = -(-period // width)
    stride = width * (chunks + (z > 1))
    by_column = np.argsort(columns, kind="stable")
    layer_start = np.searchsorted(rows, np.arange(code.m // z + 1))
    column_start = np.searchsorted(columns[by_column], np.arange(blocks + 1))

    def offsets(start: Ints, block: Ints, shift: Ints) -> Ints:
        """List the offsets by group of circulants, then by chunk, and then by circulant."""
        group = np.repeat(np.arange(len(start) - 1), np.diff(start))
        chunk = np.arange(chunks)[:, None]
        table = block * stride + (chunk * width + shift % z * frames) % period
        order = np.argsort((group * chunks + chunk).ravel(), kind="stable")
        return np.asarray(table.ravel()[order])

    rotation: Ints = np.zeros(blocks, dtype=np.int64)
    source, target, lag = columns, columns, shifts
    if layered and z > 1:
        rotation, source, target, lag = _rotations(columns, shifts, by_column, column_start)
    bits, each_block = np.arange(code.n), np.arange(blocks)[:, None]
    bit_at_place = each_block * z + (np.arange(stride // frames) + rotation[:, None]) % z
    bit_places = bits // z * stride + (bits - rotation[bits // z]) % z * frames
    tables = {
        "layer_start": layer_start,
        "reads": offsets(layer_start, source, lag),
        "home_reads": offsets(layer_start, columns, shifts - rotation[columns]),
        "writes": target * stride,
        "column_start": column_start,
        "gathers": offsets(column_start, by_column, -shifts[by_column]),
        "chunk_places": (each_block * stride + np.arange(chunks) * width).ravel(),
        "moves_in": _moves(bit_at_place.ravel(), width),
        "moves_out": _moves(bit_places // frames, width),
        "bit_places": bit_places,
        "check_places": turns // z * stride + turns % z * frames,
    }
    size = stride * max(blocks, int(target.max(initial=0)) + 1)
    unsigned = {name: table.astype(np.uint32) for name, table in tables.items()}
    return Wiring(frames, period, chunks, stride, size, **unsigned)


def _moves(sources: Ints, width: int) -> Ints:
    """The copies of whole vectors that put element `sources[i]` at place i.

    A copy may write too much, which the next one corrects.
    """
    places = np.arange(len(sources))
    starts_a_run = np.diff(sources, prepend=sources[0]) != 1
    run_start = np.maximum.accumulate(places * starts_a_run)
    targets = np.flatnonzero((places - run_start) % width == 0)
    return np.column_stack([sources[targets], targets]).ravel()


def _circulants(code: Code, z: int) -> tuple[Ints, Ints, Ints]:
    checks, bits = code.ones
    is_first = checks % z == 0
    return checks[is_first] // z, bits[is_first] // z, bits[is_first] % z


def _cheapest_layout(code: Code, width: int, layered: bool) -> tuple[int, int]:
    """The z to lay the code out by, and the number of frames."""

    def cost(layout: tuple[int, int]) -> float:
        z, frames = layout
        vectors = -(-z * frames // width) + _WRAP_COST * (z > 1)
        message_bytes = VECTOR_BYTES * vectors * len(code.graph.check_bits) / z
        spill = _SPILL_COST if message_bytes > _CACHE_BYTES else 1
        return vectors / (z * frames) * spill * (1 + _FRAME_COST * frames)

    layouts = [(1, width)]
    if _has_parallel_rows(code, layered):
        counts = (2**power for power in range(width.bit_length() - 1))
        layouts += [(code.z, frames) for frames in counts if code.z * frames >= width]
    return min(layouts, key=cost)


def _has_parallel_rows(code: Code, layered: bool) -> bool:
    """Layered rows that share a bit must go in turn, as those of a multi-edge cell do."""
    if code.z == 1 or code.staircase or code.m % code.z:
        return False
    rows, columns, _ = _circulants(code, code.z)
    return not layered or len(np.unique(rows * code.n + columns)) == len(rows)


def _rotations(
    columns: Ints, shifts: Ints, by_column: Ints, column_start: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """Plan the copies of the beliefs in a layered schedule.

    A column's last circulant writes home, and the others write to two spare copies in turn.

    Returns:
        The rotation of each home block; and for each circulant the block that it reads, the block
        that it writes, and its shift against the circulant that wrote before it.
    """
    blocks, degrees = len(column_start) - 1, np.diff(column_start)
    column = columns[by_column]
    turn = np.arange(len(column)) - column_start[column]
    spare = blocks + 2 * (np.cumsum(degrees > 1) - 1)[column] + turn % 2
    written = np.where(turn == degrees[column] - 1, column, spare)
    before = column_start[column] + (turn - 1) % degrees[column]
    rotation = np.zeros(blocks, dtype=np.int64)
    rotation[degrees > 0] = shifts[by_column][column_start[1:][degrees > 0] - 1]
    lag = shifts[by_column] - shifts[by_column][before]
    back = np.argsort(by_column)
    return rotation, written[before][back], written[back], lag[back]
