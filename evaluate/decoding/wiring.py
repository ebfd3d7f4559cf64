"""Where a code's bits and messages lie in memory, so that a vector holds checks that act alike.

The lanes run along a circulant. A block of z bits is stored for a few frames at once, the frames
interleaved, and a shift is then only an offset into it. Its first vector is repeated after its end,
so that a read may wrap round. The fewer the frames, the smaller the state: a long code takes one.
A code without such structure counts as z=1, and has a frame in every lane.

In the layered schedule a check writes its beliefs rotated into its own order, to another copy of
the block. So no write wraps round, and the next check reads at the difference of the two shifts.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints
from .lanes import VECTOR_BYTES
from .layers import Order, check_order

_WRAP_COST = 0.6  # of a block's repeated vector and its loops' ends, in vectors of work
_FRAME_COST = 0.03  # of each further frame, which idles at the end of a batch and slows refilling
_CACHE_BYTES = 2**19  # of messages, past which they leave a core's own cache
_SPILL_COST = 1.6  # times the work, when they do


class Wiring(NamedTuple):
    """Offsets are in elements. A layer is a block row; its chunks are the vectors along it."""

    frames: int
    period: int  # z times the frames
    chunks: int
    stride: int  # from one block to the next
    size: int  # of the beliefs, with every copy
    layer_start: Ints  # in circulants
    reads: Ints  # of beliefs, for each layer, chunk and circulant
    writes: Ints  # of beliefs, for each circulant
    homes: Ints  # as `reads`, but between iterations
    column_start: Ints  # in circulants
    gathers: Ints  # of messages, for each block column, chunk and circulant
    rotations: Ints  # of each block column's beliefs, against its channel
    bit_places: Ints  # of each belief of the first frame
    check_places: Ints


@lru_cache(maxsize=16)
def wiring_of(code: Code, width: int, layered: bool, layers: Order | None = None) -> Wiring:
    """Lay `code` out for vectors of `width` lanes, with its block rows in the order `layers`."""
    z, frames = _cheapest_layout(code, width, layered)
    turns = np.argsort(check_order(code, layers))  # of each check, in the schedule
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
        """For each group of circulants, each chunk, and each circulant of the group."""
        group = np.repeat(np.arange(len(start) - 1), np.diff(start))
        chunk = np.arange(chunks)[:, None]
        table = block * stride + (chunk * width + shift % z * frames) % period
        order = np.argsort((group * chunks + chunk).ravel(), kind="stable")
        return np.asarray(table.ravel()[order], dtype=np.uint32)

    rotation: Ints = np.zeros(blocks, dtype=np.int64)
    source, target, lag = columns, columns, shifts
    if layered and z > 1:
        rotation, source, target, lag = _rotations(columns, shifts, by_column, column_start)
    bits = np.arange(code.n)
    return Wiring(
        frames,
        period,
        chunks,
        stride,
        size=stride * max(blocks, int(target.max(initial=0)) + 1),
        layer_start=layer_start.astype(np.uint32),
        reads=offsets(layer_start, source, lag),
        writes=(target * stride).astype(np.uint32),
        homes=offsets(layer_start, columns, shifts - rotation[columns]),
        column_start=column_start.astype(np.uint32),
        gathers=offsets(column_start, by_column, -shifts[by_column]),
        rotations=(rotation * frames).astype(np.uint32),
        bit_places=(bits // z * stride + (bits - rotation[bits // z]) % z * frames).astype(
            np.uint32
        ),
        check_places=(turns // z * stride + turns % z * frames).astype(np.uint32),
    )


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
    """Each block's rotation at home; the copies that each circulant reads and writes; its lag.

    A column's last circulant writes home, and the others write to two spare copies in turn.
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
