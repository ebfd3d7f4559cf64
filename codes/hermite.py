"""A triangular basis of a lattice that contains q Z^n, for q a power of two up to 128."""

import numpy as np

from ..support.arrays import Bits, Ints, i64
from ..support.kernel import inline, kernel


def hermite_form(generators: Bits, modulus: int) -> Ints:
    """An upper triangular basis of the span of `generators` and `modulus` Z^n."""
    return _triangulate(generators % modulus, modulus).astype(np.int32)


@inline
def _add_multiple(target: Bits, factor: int, source: Bits, modulus: int) -> None:
    for i in range(len(target)):
        target[i] = (target[i] + factor * source[i]) & (modulus - 1)


@kernel
def _triangulate(rows: Bits, modulus: int) -> Bits:
    n = rows.shape[1]
    basis = np.zeros((n, n), dtype=np.uint8)
    for j in range(n):
        # The entry with the fewest factors of two divides the others.
        pivot, step = -1, i64(modulus)
        for i in range(len(rows)):
            entry = i64(rows[i, j])
            if entry and entry & -entry < step:
                pivot, step = i, entry & -entry
        if pivot < 0:
            basis[j, j] = modulus
            continue
        inverse = 1
        while inverse * rows[pivot, j] % modulus != step:
            inverse += 2
        vector = basis[j, j:]
        _add_multiple(vector, inverse, rows[pivot, j:], modulus)
        for i in range(len(rows)):
            if rows[i, j]:
                _add_multiple(rows[i, j:], modulus - rows[i, j] // step, vector, modulus)
        # This multiple is zero in column j, and may still reach later columns.
        _add_multiple(rows[pivot, j:], modulus // step, vector, modulus)
    return basis
