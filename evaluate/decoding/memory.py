"""A decoder's state, laid out as its wiring says."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...support.arrays import Floats, Ints
from .lanes import aligned_ones, lane_width
from .wiring import Wiring

SCRATCH_VECTORS = 4  # for each edge of one check


class Memory(NamedTuple):
    channel: NDArray[Any]
    beliefs: NDArray[Any]
    exponents: Ints  # of layered sum-product's beliefs, whose own would saturate
    decisions: NDArray[Any]  # negative where a bit is 1
    totals: Floats  # of the posterior LLRs over the iterations, where they are asked for
    messages: NDArray[Any]  # check to bit
    parities: NDArray[Any]  # negative where a check must be odd
    scratch: NDArray[Any]

    @classmethod
    def of(
        cls, wiring: Wiring, dtype: DTypeLike, needs_exponents: bool, needs_totals: bool
    ) -> "Memory":
        homes = wiring.stride * (len(wiring.column_start) - 1)
        most_edges = int(np.diff(wiring.layer_start).max())
        return cls(
            channel=aligned_ones(homes, dtype),
            beliefs=aligned_ones(wiring.size, dtype),
            exponents=aligned_ones(wiring.size * needs_exponents, np.int32),
            decisions=aligned_ones(homes, dtype),
            totals=aligned_ones(homes * needs_totals, np.float32),
            messages=aligned_ones(wiring.stride * len(wiring.writes), dtype),
            parities=aligned_ones(wiring.stride * (len(wiring.layer_start) - 1), dtype),
            scratch=aligned_ones(SCRATCH_VECTORS * lane_width(dtype) * (most_edges + 1), dtype),
        )


class Check(NamedTuple):
    """A vector of checks, with offsets into the wiring and the memory."""

    first: int  # in `writes`
    degree: int
    entry: int  # in `reads`
    along: int  # within a block
    parity: int
    message: int  # of the first edge
    message_step: int
    scratch: NDArray[Any]
