"""Bit-packed linear algebra over GF(2). Bit i of a row is bit i % 64 of its word i // 64."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Bits, Ints
from ..support.errors import InputError
from ..support.kernel import inline, kernel

Packed = NDArray[np.uint64]


def pack(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Packed:
    """The matrix with ones at (`rows`, `columns`)."""
    packed = np.zeros((shape[0], -(-shape[1] // 64)), dtype=np.uint64)
    np.bitwise_or.at(
        packed, (rows, columns // 64), np.uint64(1) << (columns % 64).astype(np.uint64)
    )
    return packed


def unpack(packed: Packed, width: int) -> Bits:
    return np.unpackbits(packed.view(np.uint8), axis=1, count=width, bitorder="little")


def rank(matrix: Any) -> int:
    """The rank mod 2 of `matrix`: a table of whole numbers, dense or scipy-sparse.

    >>> rank([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    2
    """
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        shape, places, values = entries.shape, entries.coords, entries.data
    else:
        table = np.asarray(matrix)
        shape, places = table.shape, np.nonzero(np.atleast_1d(table))
        values = np.atleast_1d(table)[places]
    if len(shape) != 2 or values.dtype.kind not in "biuf" or (values % 1).any():
        raise InputError("a rank needs a matrix of whole numbers")
    rows, columns = (index[values % 2 == 1] for index in places)
    return len(RowBasis(pack(rows, columns, shape)).rows)


class RowBasis:
    """The first rows of a matrix that span all of its rows, and sums written in terms of them."""

    def __init__(self, matrix: Packed) -> None:
        self.rows, self._reduced, self._pivots, self._recipes = _eliminate(matrix)

    def express(self, vectors: Packed) -> tuple[Packed, Ints]:
        """Which of `rows` sum to each vector, and the vectors that are no such sum."""
        rests = vectors.copy()
        recipes = _reduce_all(rests, self._reduced, self._pivots, self._recipes)
        return recipes, np.flatnonzero(rests.any(axis=1))


@inline
def add_row(target: Packed, source: Packed) -> None:
    for word in range(len(target)):
        target[word] ^= source[word]


@inline
def has_bit(row: Packed, index: int) -> bool:
    return bool(row[index >> 6] >> np.uint64(index & 63) & np.uint64(1))


@inline
def flip_bit(row: Packed, index: int) -> None:
    row[index >> 6] ^= np.uint64(1) << np.uint64(index & 63)


@inline
def _first_bit(row: Packed) -> int:
    for word in range(len(row)):
        if row[word]:
            for index in range(64 * word, 64 * word + 64):
                if has_bit(row, index):
                    return index
    return -1


@inline
def _reduce(row: Packed, recipe: Packed, reduced: Packed, pivots: Ints, recipes: Packed) -> None:
    for i in range(len(pivots)):
        if has_bit(row, pivots[i]):
            add_row(row, reduced[i])
            add_row(recipe, recipes[i])


@kernel
def _reduce_all(rows: Packed, reduced: Packed, pivots: Ints, recipes: Packed) -> Packed:
    sums = np.zeros((len(rows), recipes.shape[1]), dtype=np.uint64)
    for i in range(len(rows)):
        _reduce(rows[i], sums[i], reduced, pivots, recipes)
    return sums


@kernel
def _eliminate(matrix: Packed) -> tuple[Ints, Packed, Ints, Packed]:
    most = min(len(matrix), 64 * matrix.shape[1]) + 1
    reduced = np.zeros((most, matrix.shape[1]), dtype=np.uint64)
    recipes = np.zeros((most, (most + 63) // 64), dtype=np.uint64)
    chosen = np.zeros(most, dtype=np.int64)
    pivots = np.zeros(most, dtype=np.int64)
    found = 0
    for index in range(len(matrix)):
        row, recipe = reduced[found], recipes[found]
        add_row(row, matrix[index])
        _reduce(row, recipe, reduced, pivots[:found], recipes)
        pivots[found] = _first_bit(row)
        if pivots[found] < 0:
            recipe[:] = 0
        else:
            flip_bit(recipe, found)
            chosen[found] = index
            found += 1
    return chosen[:found], reduced, pivots[:found], recipes
