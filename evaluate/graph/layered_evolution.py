"""Density evolution of a protograph under a layered schedule, with Gaussian messages.

It follows the variances of the LLRs as `threshold.py` does, but takes the block rows one after
another, and stops after the decoder's own number of iterations.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from ...codes.base_matrix import BaseMatrix
from ...support.arrays import Floats, Ints
from ...support.kernel import kernel
from .threshold import reciprocal, reciprocal_table

_KNOWN = 1e6  # A shortened column counts as sent this often, which leaves no doubt about it.
_LEAST_VARIANCE, _MOST_VARIANCE = 0.01, 200.0  # No code's threshold lies outside these.
_PRECISION = 1.001  # The variance is found to this factor, or 0.004 dB.


class LayeredProtograph(NamedTuple):
    """The edges of a base matrix row by row, and what becomes of its columns.

    Attributes:
        row_start: Where each block row begins in `columns`, and at last where they all end.
        columns: The block column of each edge.
        uses: How often a bit of each column is sent, on average.
        counted: How many bits of each column count when they are wrong.
    """

    row_start: Ints
    columns: Ints
    uses: Floats
    counted: Floats

    @classmethod
    def of(cls, base: BaseMatrix, counted_bits: Ints) -> Self:
        """`counted_bits` are bits of `base.code`, which has no shortened columns."""
        (rows, width), code = base.shape, base.code
        column_of_bit = np.delete(np.arange(width * base.z), base.rate_matching.shortened) // base.z
        bits, sent, counted = (
            np.bincount(column_of_bit[each], minlength=width).astype(np.float64)
            for each in (np.arange(code.n), code.transmitted_bits, counted_bits)
        )
        edges = base.edges[np.argsort(base.edges[:, 0], kind="stable")].astype(np.int64)
        row_start = np.searchsorted(edges[:, 0], np.arange(rows + 1))
        uses = np.where(bits > 0, sent / np.maximum(bits, 1), _KNOWN)
        return cls(row_start, np.ascontiguousarray(edges[:, 1]), uses, counted)

    def wrong_bits(self, order: Ints, iterations: int, variance: float) -> float:
        """The expected number of wrong bits that count, if a sent bit's LLR has this `variance`."""
        return _wrong_bits(self, order, iterations, variance, reciprocal_table())

    def least_variance(self, order: Ints, iterations: int, wrong_bits: float) -> float:
        """The channel's variance from which at most so many `wrong_bits` are expected."""
        low, high = _LEAST_VARIANCE, _MOST_VARIANCE
        while high > _PRECISION * low:
            middle = math.sqrt(low * high)
            if self.wrong_bits(order, iterations, middle) <= wrong_bits:
                high = middle
            else:
                low = middle
        return high


@kernel
def _wrong_bits(
    graph: LayeredProtograph, order: Ints, iterations: int, variance: float, table: Floats
) -> float:
    at_bit = graph.uses * variance
    to_bit, to_check = np.zeros(len(graph.columns)), np.zeros(len(graph.columns))
    for _ in range(iterations):
        for row in order:
            first, end, at_check = graph.row_start[row], graph.row_start[row + 1], 0.0
            for edge in range(first, end):
                to_check[edge] = reciprocal(at_bit[graph.columns[edge]] - to_bit[edge], table)
                at_check += to_check[edge]
            for edge in range(first, end):
                message = reciprocal(at_check - to_check[edge], table)
                at_bit[graph.columns[edge]] += message - to_bit[edge]
                to_bit[edge] = message
    wrong = 0.0
    for column in range(len(at_bit)):
        wrong += graph.counted[column] * math.erfc(math.sqrt(max(at_bit[column], 0.0) / 8)) / 2
    return wrong
