"""Nested lattice codes: the points in one Voronoi cell of a shaping lattice that lies in 4Z^n.

After Kurkoski, "Encoding and indexing of lattice codes" (2018). A triangular basis of the shaping
lattice gives a box with one point of each of its cosets. The message picks a point of that box,
and the nearest point of the shaping lattice is then taken away.

The shaping lattice is a product of small ones. Those of two neighbouring sizes are mixed, so that
any rate can be met. E8 is the Hamming code plus 2Z^8 here, and has a similar sublattice of every
norm m: its image under a matrix Q with Q Q^T = m I, made from a quaternion of that norm.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product

import numpy as np

from ...support.arrays import Bits, Ints
from ...support.errors import InputError
from ...support.kernel import kernel
from .mixed_radix import MixedRadix, holds

_HAMMING = np.array([[1] * 8, [0, 1] * 4, [0, 0, 1, 1] * 2, [0] * 4 + [1] * 4])
_HAMMING_WORDS = np.array(list(product((0, 1), repeat=4))) @ _HAMMING % 2

Layout = tuple[Sequence[int], Sequence[int]]
"""The norm of each block of E8, and then the side over 4 of each remaining coordinate."""


class NestedShaping:
    """Carries `length` bits, with a shaping lattice of this `layout`."""

    def __init__(self, layout: Layout, length: int) -> None:
        norms, sides = layout
        self._norms, self._sides = np.array(norms, dtype=np.int64), np.array(sides, dtype=np.int64)
        self._rotations = np.array([*map(_rotation, norms)], dtype=np.int64).reshape(-1, 8, 8)
        self._bases = np.array([*map(_triangular_basis, norms)], dtype=np.int64).reshape(-1, 8, 8)
        self._index = MixedRadix(_radices(layout), length)

    def shape(self, residues: Bits, bits: Bits) -> Ints:
        """The points that have these `residues` mod 4, and carry the `bits`."""
        points = residues + 4 * self._index.digits(bits)
        _into_voronoi_cells(points, self._rotations, self._norms, self._sides)
        return points

    def unshape(self, points: Ints) -> Bits:
        digits = points.astype(np.int64) >> 2
        _into_the_box(digits, self._bases, self._sides)
        return self._index.bits(digits)


def cube_layout(n: int, length: int) -> Layout:
    return _smallest(lambda total: ([], _spread(n + total, n)), length)


def e8_layout(n: int, length: int) -> Layout:
    """The last n mod 8 coordinates, and any blocks of norm 0, get a cube of a block's width."""
    if not (blocks := n // 8):
        raise InputError(f"E8 shaping needs at least 8 dimensions, not {n}")

    def layout(total: int) -> Layout:
        norms = [norm for norm in _spread(total, blocks) if norm]
        side = max((math.isqrt(8 * (total // blocks)) + 1) // 2, 1)
        return norms, [side] * (n - 8 * len(norms))

    return _smallest(layout, length)


def _spread(total: int, parts: int) -> list[int]:
    """So many nearly equal whole `parts` with that `total`, the larger ones first."""
    size, larger = divmod(total, parts)
    return [size + 1] * larger + [size] * (parts - larger)


def _smallest(layout: Callable[[int], Layout], length: int) -> Layout:
    """The first of the growing layouts that holds `length` bits."""

    def is_enough(total: int) -> bool:
        return holds(_radices(layout(total)), length)

    enough = 1
    while not is_enough(enough):
        enough *= 2
    return layout(bisect_left(range(enough), True, key=is_enough))


def _radices(layout: Layout) -> Ints:
    norms, sides = layout
    diagonals = (np.diag(_triangular_basis(norm)) for norm in norms)
    return np.concatenate([*diagonals, np.array(sides, dtype=np.int64)])


@cache
def _rotation(norm: int) -> Ints:
    """Q, from the lexicographically last a, b, c, d whose squares sum to the norm."""
    a, b, c, d = next(_as_squares(norm, 4))
    quaternion = [[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]]
    return np.kron(np.eye(2), quaternion).astype(np.int64)


def _as_squares(total: int, count: int) -> Iterator[list[int]]:
    """The lists of `count` numbers whose squares have that `total`, the largest numbers first."""
    if not count and not total:
        yield []
    for root in range(math.isqrt(total), -1, -1) if count else ():
        yield from ([root, *rest] for rest in _as_squares(total - root**2, count - 1))


@cache
def _triangular_basis(norm: int) -> Ints:
    """An upper triangular basis of E8 Q, by Euclid's algorithm on each column."""
    identity = np.eye(8, dtype=np.int64)
    rows, basis = np.vstack([_HAMMING, 2 * identity]) @ _rotation(norm), []
    for column in range(8):
        # The lattice contains 2m Z^8, so the entries can be kept small.
        pivot = 2 * norm * identity[column]
        rows %= 2 * norm
        for index, row in enumerate(rows.copy()):
            while row[column]:
                pivot, row = row, (pivot - pivot[column] // row[column] * row) % (2 * norm)
            rows[index] = row
        basis.append(pivot)
    return np.array(basis)


@kernel
def _into_voronoi_cells(points: Ints, rotations: Ints, norms: Ints, sides: Ints) -> None:
    """Take from each point x the point of the shaping lattice that is nearest to x + 1/2."""
    nearest, costs = np.empty((2, 8), dtype=np.int64), np.empty((2, 8), dtype=np.int64)
    for point in points:
        for block in range(len(norms)):
            own, rotation = point[8 * block : 8 * block + 8], rotations[block]
            _nearest_of_each_parity(own, rotation, 8 * norms[block], nearest, costs)
            word = _cheapest_word(costs)
            for i in range(8):
                for j in range(8):
                    own[j] -= 4 * nearest[_HAMMING_WORDS[word, i], i] * rotation[i, j]
        rest = point[8 * len(norms) :]
        for i in range(len(sides)):
            rest[i] -= 4 * sides[i] * (rest[i] >= 2 * sides[i])


@kernel
def _nearest_of_each_parity(x: Ints, rotation: Ints, unit: int, nearest: Ints, costs: Ints) -> None:
    """Round each coordinate of (2x + 1) Q^T to an even and to an odd multiple of the `unit`."""
    for i in range(8):
        target = 0
        for j in range(8):
            target += (2 * x[j] + 1) * rotation[i, j]
        below = target // unit
        for multiple in (below, below + 1):
            nearest[multiple & 1, i] = multiple
            costs[multiple & 1, i] = (target - multiple * unit) ** 2


@kernel
def _cheapest_word(costs: Ints) -> int:
    """The first of the Hamming words whose parities cost least."""
    cheapest, least = 0, 2**62
    for word in range(len(_HAMMING_WORDS)):
        cost = 0
        for i in range(8):
            cost += costs[_HAMMING_WORDS[word, i], i]
        if cost < least:
            cheapest, least = word, cost
    return cheapest


@kernel
def _into_the_box(digits: Ints, bases: Ints, sides: Ints) -> None:
    for frame in digits:
        for block in range(len(bases)):
            own, basis = frame[8 * block : 8 * block + 8], bases[block]
            for i in range(8):
                times = own[i] // basis[i, i]
                for j in range(i, 8):
                    own[j] -= times * basis[i, j]
        rest = frame[8 * len(bases) :]
        for i in range(len(sides)):
            rest[i] %= sides[i]
