"""A parity-check matrix as index arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..support.arrays import Ints


class TannerGraph(NamedTuple):
    """H by rows and by columns, as kernels take it. Edges are numbered row by row."""

    check_start: Ints
    check_bits: Ints
    bit_start: Ints
    bit_checks: Ints
    bit_edges: Ints

    @classmethod
    def of(cls, checks: Ints, bits: Ints, m: int, n: int) -> TannerGraph:
        """The graph with an edge from each of `checks` to its entry in `bits`."""
        by_row = np.lexsort((bits, checks))
        checks, bits = checks[by_row], bits[by_row]
        by_column = np.argsort(bits, kind="stable")
        check_start = np.searchsorted(checks, np.arange(m + 1))
        bit_start = np.searchsorted(bits[by_column], np.arange(n + 1))
        arrays = check_start, bits, bit_start, checks[by_column], by_column
        # Unsigned indices spare the kernels numba's test for negative ones.
        return cls(*(array.astype(np.uint32) for array in arrays))

    def odd_checks(self, bits: tuple[int, ...]) -> int:
        """How many checks meet one or more `bits` an odd number of times: none, for a codeword."""
        checks = [self.bit_checks[self.bit_start[bit] : self.bit_start[bit + 1]] for bit in bits]
        return int((np.bincount(np.concatenate(checks)) % 2).sum())
