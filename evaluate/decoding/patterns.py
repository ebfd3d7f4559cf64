"""Patterns of flips among the basis bits of ordered statistics, as bytes, and what they cost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.arrays import Bits, Floats, Ints
from ...support.kernel import inline, kernel


@kernel
def byte_costs(costs: Floats) -> Floats:
    """The cost of each byte of a pattern of basis bits."""
    table = np.zeros(((len(costs) + 7) // 8, 256), dtype=np.float32)
    for bit in range(len(costs)):
        row, place = table[bit // 8], 1 << bit % 8
        for lower in range(place):
            row[place + lower] = row[lower] + costs[bit]
    return table


@inline
def pattern_cost(table: Floats, a: Bits, b: Bits) -> float:
    total = np.float32(0)
    for byte in range(len(table)):
        total += table[byte, a[byte] ^ b[byte]]
    return float(total)


@inline
def add_patterns(a: NDArray[Any], b: NDArray[Any], total: NDArray[Any]) -> None:
    """As bytes, or as words."""
    for i in range(len(total)):
        total[i] = a[i] ^ b[i]


@kernel
def flipped_bits(pattern: Bits, bits: Ints) -> Ints:
    """Those of `bits` whose place is set."""
    places = np.arange(len(bits))
    return np.asarray(bits[pattern[places // 8] >> places % 8 & 1 == 1])
