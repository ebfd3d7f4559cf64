"""Symmetric shift tables, which reach a girth at sizes where free ones are too rare to find.

A symmetry permutes rows and columns and multiplies every shift by a unit u. The cells of an orbit
then hold x, ux, u^2 x, ... for one unknown x, and whole orbits of cycles are avoided at once.
"""

import numpy as np
from numpy.random import Generator

from ...support.arrays import Ints

_ORDERS = (2, 3, 4, 6)  # Longer orbits do not fit the three or four rows of such tables.


def random_symmetry(shape: tuple[int, int], z: int, rng: Generator) -> Ints:
    """Draw a symmetry, as the matrix from its unknowns to a full table's shifts, row by row."""
    order = int(rng.choice(_ORDERS))
    unit = int(rng.choice([u for u in range(1, z + 1) if pow(u, order, z) == 1 % z]))
    rows, columns = (_permutation(size, order, rng) for size in shape)
    seen, unknowns = np.zeros(shape, dtype=np.bool_), []
    for cell in np.ndindex(shape):
        factors, factor = np.zeros(shape, dtype=np.int64), 1
        while not seen[cell]:
            seen[cell], factors[cell] = True, factor
            cell, factor = (rows[cell[0]], columns[cell[1]]), factor * unit % z
        if factors.any():
            # Round a short orbit, x must come back to itself: (u^length - 1) x = 0.
            unknowns.append(factors.ravel() * (z // np.gcd(factor - 1, z)) % z)
    return np.column_stack(unknowns)


def _permutation(size: int, order: int, rng: Generator) -> list[int]:
    """Draw a permutation with as many cycles as fit, all of one length that divides `order`."""
    length = int(rng.choice([d for d in range(1, min(order, size) + 1) if order % d == 0]))
    moved = size - size % length
    return [i - i % length + (i + 1) % length if i < moved else i for i in range(size)]
