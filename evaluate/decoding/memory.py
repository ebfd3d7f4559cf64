"""A decoder's state, laid out as its wiring says."""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...support.arrays import Floats, Ints, i64
from ...support.kernel import inline
from .lanes import Lanes, aligned_ones, lane_width, load, store, width_of
from .wiring import Wiring

SCRATCH_VECTORS = 4  # Each edge of one check needs so many vectors of scratch space.


class Memory(NamedTuple):
    """The arrays of the frames that are being decoded.

    Attributes:
        channel: The channel values, as the rule stores them.
        beliefs: The posteriors, as the rule stores them. Their home blocks come first.
        exponents: Layered sum-product keeps the exponents of its beliefs here, since those of
            float32 would saturate. It is empty for other decoders.
        totals: The sums of the posterior LLRs over the iterations, if they are asked for.
        messages: From each check to each of its bits.
        parities: -1 where a check must be odd, and 1 where it must be even.
        scratch: For the update of one vector of checks.
        fresh: One vector, with -1 in the lanes whose frame has sent no message yet, and else 0.
        in_order: One frame's values in the order of its bits, on their way in or out.
        laid_out: The same values as the home blocks hold them, but without other frames.
    """

    channel: NDArray[Any]
    beliefs: NDArray[Any]
    exponents: Ints
    totals: Floats
    messages: NDArray[Any]
    parities: NDArray[Any]
    scratch: NDArray[Any]
    fresh: NDArray[Any]
    in_order: NDArray[Any]
    laid_out: NDArray[Any]

    @classmethod
    def of(
        cls, wiring: Wiring, dtype: DTypeLike, needs_exponents: bool, needs_totals: bool
    ) -> "Memory":
        homes, width = wiring.stride * (len(wiring.column_start) - 1), lane_width(dtype)
        most_edges = int(np.diff(wiring.layer_start).max())
        # This leaves room for a copy that runs past the end.
        one_frame = (homes // wiring.frames // width + 2) * width
        sizes = {
            "channel": homes,
            "beliefs": wiring.size,
            "messages": wiring.stride * len(wiring.writes),
            "parities": wiring.stride * (len(wiring.layer_start) - 1),
            "scratch": SCRATCH_VECTORS * width * (most_edges + 1),
            "fresh": width,
            "in_order": one_frame,
            "laid_out": one_frame,
        }
        # One allocation is quicker than eight. Each size is of whole vectors, so all are aligned.
        room, ends = aligned_ones(sum(sizes.values()), dtype), accumulate(sizes.values())
        return cls(
            exponents=aligned_ones(wiring.size * needs_exponents, np.int32),
            totals=np.ones(homes * needs_totals, np.float32),
            **{name: room[end - sizes[name] : end] for name, end in zip(sizes, ends, strict=True)},
        )


class Check(NamedTuple):
    """A vector of checks of one layer, and where its values are.

    Attributes:
        first: The index of the layer's first circulant, in `Wiring.writes`.
        degree: The number of circulants in the layer.
        entry: The index of the vector's first edge, in `Wiring.reads`.
        along: The offset of the vector within a block.
        parity: Its offset in `Memory.parities`.
        message: The offset of its first edge's messages, and `message_step` that to the next's.
        fresh: The vector `Memory.fresh`.
        scratch: `Memory.scratch`, or an array that lives in registers.
    """

    first: int
    degree: int
    entry: int
    along: int
    parity: int
    message: int
    message_step: int
    fresh: Lanes
    scratch: NDArray[Any]


@inline
def vector_width(memory: Memory) -> int:
    """The number of lanes, which is a constant when the kernel is compiled."""
    return i64(width_of(load(memory.channel, 0)))


@inline
def wrap(wiring: Wiring, array: Any, block: int) -> None:
    """Repeat a block's first vector after its end. `block` is the offset of its start."""
    # With z=1 a block is one vector, and has no repeated part.
    if wiring.stride > width_of(load(array, 0)):
        store(array, block + wiring.period, load(array, block))
