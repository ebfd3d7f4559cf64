"""Density evolution of a protograph under a layered schedule, with Gaussian messages.

It follows the variances of the LLRs as `threshold.py` does, but takes the block rows one after
another, and stops after the decoder's own number of iterations. Flooding is the case in which no
row sees what the others have done in the same iteration.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from ...codes.base_matrix import BaseMatrix
from ...support.arrays import Floats, Ints
from ...support.kernel import inline, kernel
from .threshold import reciprocal, reciprocal_table

_KNOWN = 1e6  # A shortened column counts as sent this often, which leaves no doubt about it.
_LEAST_VARIANCE, _MOST_VARIANCE = 0.01, 200.0  # No code's threshold lies outside these.
_PRECISION = 1.001  # The variance is found to this factor, or 0.004 dB.

DB_GRID = np.linspace(-10, 50, 601)
"""The points of a scenario's axis at which an `Analysis` knows the channel."""
_LOWEST_DB, _HIGHEST_DB = float(DB_GRID[0]), float(DB_GRID[-1])
# A threshold is bracketed this closely, and then interpolated, which is good to about 0.001 dB.
_BRACKET_DB = 0.02
_TINY = 1e-300  # This keeps a logarithm finite.
_LEAST_WIDTH = 1e-6  # A column without sent bits takes the channel at its place all the same.


class LayeredProtograph(NamedTuple):
    """The edges of a base matrix row by row, and what becomes of its columns.

    Attributes:
        row_start: Where each block row begins in `columns`, and at last where they all end.
        columns: The block column of each edge.
        uses: How often a bit of each column is sent, on average.
        sent: How many bits are sent for each column.
        counted: How many bits of each column count when they are wrong.
    """

    row_start: Ints
    columns: Ints
    uses: Floats
    sent: Floats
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
        return cls(row_start, np.ascontiguousarray(edges[:, 1]), uses, sent, counted)

    def wrong_bits(self, order: Ints, iterations: int, variance: float) -> float:
        """The expected number of wrong bits that count, if a sent bit's LLR has this `variance`."""
        return _wrong_bits(self, order, iterations, True, self.uses * variance, reciprocal_table())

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


class Analysis(NamedTuple):
    """The channel, the decoder and the goal that a threshold is taken for.

    Attributes:
        variances: The scenario's `llr_variances` on `DB_GRID`.
        order: The block rows in the order in which they are decoded.
        wrong_bits: At the threshold, a frame is expected to have so many wrong bits that count.
        reciprocals: The `reciprocal_table`.
    """

    variances: Floats
    order: Ints
    iterations: int
    layered: bool
    wrong_bits: float
    reciprocals: Floats


@kernel
def with_counts(graph: LayeredProtograph, counts: Ints) -> LayeredProtograph:
    """The same columns, joined by the edge `counts` of another protograph."""
    rows, width = counts.shape
    row_start, columns = np.empty(rows + 1, np.int64), np.empty(counts.sum(), np.int64)
    row_start[0] = edge = 0
    for row in range(rows):
        for column in range(width):
            for _ in range(counts[row, column]):
                columns[edge] = column
                edge += 1
        row_start[row + 1] = edge
    return LayeredProtograph(row_start, columns, graph.uses, graph.sent, graph.counted)


@kernel
def log_excess(graph: LayeredProtograph, mapping: Ints, analysis: Analysis, db: float) -> float:
    """The log of the wrong bits at `db` over the goal, so it is negative above the threshold.

    The columns of `mapping`, in that order, fill the channel's levels. The others are not sent.
    """
    at_bit = _channel(graph, mapping, analysis.variances, db)
    order, iterations, table = analysis.order, analysis.iterations, analysis.reciprocals
    wrong = _wrong_bits(graph, order, iterations, analysis.layered, at_bit, table)
    return math.log(wrong / analysis.wrong_bits + _TINY)


@kernel
def threshold_near(graph: LayeredProtograph, mapping: Ints, analysis: Analysis, db: float) -> float:
    """The dB at which `log_excess` is zero. It is found the sooner, the nearer it is to `db`.

    A graph that never decodes gets the end of `DB_GRID`.
    """
    low, high, at_low, at_high, step = -math.inf, math.inf, 0.0, 0.0, 0.99 * _BRACKET_DB
    while high - low > _BRACKET_DB:
        excess = log_excess(graph, mapping, analysis, db)
        if excess > 0:
            low, at_low = db, excess
        else:
            high, at_high = db, excess
        if low >= _HIGHEST_DB or high <= _LOWEST_DB:
            return _HIGHEST_DB if excess > 0 else _LOWEST_DB
        if high - low < math.inf:
            db = (low + high) / 2
        else:
            db, step = db + (step if excess > 0 else -step), 2 * step
    return low + (high - low) * at_low / (at_low - at_high)


@inline
def _interpolated(variances: Floats, level: int, db: float) -> float:
    last = len(variances) - 1
    place = last * min(max((db - _LOWEST_DB) / (_HIGHEST_DB - _LOWEST_DB), 0.0), 1.0)
    below = min(int(place), last - 1)
    low, high = variances[below, level], variances[below + 1, level]
    return float(low + (place - below) * (high - low))


@kernel
def _channel(graph: LayeredProtograph, mapping: Ints, variances: Floats, db: float) -> Floats:
    """The variance of each column's LLRs. One that straddles two levels gets the weighted mean."""
    at_bit, levels, total = np.zeros(len(graph.uses)), variances.shape[1], 0.0
    for column in mapping:
        total += graph.sent[column] + _LEAST_WIDTH
    for level in range(levels):
        variance, start = _interpolated(variances, level, db), 0.0
        for column in mapping:
            width = (graph.sent[column] + _LEAST_WIDTH) * levels / total
            overlap = min(start + width, level + 1.0) - max(start, float(level))
            at_bit[column] += graph.uses[column] * variance * max(overlap, 0.0) / width
            start += width
    return at_bit


@kernel
def _wrong_bits(
    graph: LayeredProtograph,
    order: Ints,
    iterations: int,
    layered: bool,
    at_bit: Floats,
    table: Floats,
) -> float:
    """`at_bit` begins as the channel's variances, and ends as those of the posteriors."""
    row_start, columns = graph.row_start, graph.columns
    to_bit, to_check = np.zeros(len(columns)), np.zeros(len(columns))
    for _ in range(iterations):
        seen = at_bit if layered else at_bit.copy()
        for row in order:
            first, end, at_check = row_start[row], row_start[row + 1], 0.0
            for edge in range(first, end):
                to_check[edge] = reciprocal(seen[columns[edge]] - to_bit[edge], table)
                at_check += to_check[edge]
            for edge in range(first, end):
                message = reciprocal(at_check - to_check[edge], table)
                at_bit[columns[edge]] += message - to_bit[edge]
                to_bit[edge] = message
    wrong = 0.0
    for column in range(len(at_bit)):
        wrong += graph.counted[column] * math.erfc(math.sqrt(max(at_bit[column], 0.0) / 8)) / 2
    return wrong
