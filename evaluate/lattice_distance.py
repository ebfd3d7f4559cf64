"""The squared minimum distance of a lattice, and the coding gain that follows from it."""

import time
from dataclasses import dataclass

import numpy as np

from ..codes.arrays import Ints
from ..codes.lattice import Lattice
from .distance import Distance, minimum_distance


@dataclass(frozen=True)
class LatticeDistance:
    """Bounds on the squared distance: `lower` is proven, and `witness` is a point of norm `upper`.

    `levels` holds the codes' distances, each followed only as far as it matters to the lattice.
    """

    lower: int
    witness: tuple[int, ...]
    levels: tuple[Distance, ...]

    @property
    def upper(self) -> int:
        return sum(x * x for x in self.witness)

    @property
    def balanced(self) -> bool | None:
        """Whether 4^l d_l is the same at every level; None if the bounds do not tell."""
        lowers = [4**level * d.lower for level, d in enumerate(self.levels)]
        uppers = [4**level * (d.upper or np.inf) for level, d in enumerate(self.levels)]
        if max(lowers) > min(uppers):
            return False
        return True if all(d.is_exact for d in self.levels) else None

    def __str__(self) -> str:
        return str(self.lower) if self.lower == self.upper else f"{self.lower} to {self.upper}"


def squared_distance(
    lattice: Lattice, seconds: float = 10, jobs: int | None = None
) -> LatticeDistance:
    """At least min(4^l d_l, 4^L), and exact unless a level or the last step takes over `seconds`."""
    top, levels = lattice.levels, []
    for level, code in enumerate(lattice.codes):
        cap = 4 ** (top - level)
        distance = minimum_distance(code, threshold=cap + 1, seconds=seconds, jobs=jobs)
        if distance.lower <= cap and not distance.is_exact:
            distance = minimum_distance(code, count=False, seconds=seconds, jobs=jobs)
        levels.append(distance)
    lower = min(4**top, *(4**level * d.lower for level, d in enumerate(levels)))
    witness = np.zeros(lattice.n, dtype=np.int64)
    if (lightest := levels[-1].witness) and len(lightest) < 4:
        witness[list(lightest)] = 2 ** (top - 1)
    else:
        witness[0] = 2**top
    if lower < witness @ witness:
        search = _ShortVectors(lattice, time.monotonic() + seconds)
        try:
            while lower < witness @ witness:
                if search.finds(lower):
                    witness = search.point
                else:
                    lower += 1
        except TimeoutError:
            pass
    return LatticeDistance(lower, tuple(witness.tolist()), tuple(levels))


class _ShortVectors:
    """A light word of a lower level need not lift to a point as short, so search the points."""

    def __init__(self, lattice: Lattice, deadline: float) -> None:
        from scipy.sparse import vstack

        blocks = [congruences.rows for congruences in lattice.congruences]
        self._rows = vstack(blocks).tocsr()
        self._columns = self._rows.tocsc()
        self._moduli = np.repeat(2 << np.arange(lattice.levels), [b.shape[0] for b in blocks])
        self._first_level = blocks[0].shape[0]
        self._degree = max(1, int(blocks[0].sum(axis=0).max()))
        self._half, self._deadline = 2 ** (lattice.levels - 1), deadline
        self.point = np.zeros(lattice.n, dtype=np.int64)
        self._free = np.ones(lattice.n, dtype=np.bool_)

    def finds(self, norm: int) -> bool:
        """Whether a nonzero point has at most this norm. If so, it is left in `point`."""
        self._free[:] = True
        return self._branch(np.arange(len(self.point)), np.zeros_like(self._moduli), norm)

    def _branch(self, choices: Ints, sums: Ints, room: int) -> bool:
        """Try each of `choices` as the first of them that is not zero."""
        if time.monotonic() > self._deadline:
            raise TimeoutError
        for j in choices:
            self._free[j] = False
            rows = self._columns.indices[self._columns.indptr[j] : self._columns.indptr[j + 1]]
            for value in range(1 - self._half, self._half + 1):
                if 0 < value**2 <= room:
                    self.point[j], after = value, sums.copy()
                    after[rows] += value
                    if self._complete(after, room - value**2):
                        return True
            self.point[j] = 0
        self._free[choices] = True
        return False

    def _complete(self, sums: Ints, room: int) -> bool:
        broken = np.flatnonzero(sums % self._moduli)
        if not len(broken):
            return True
        if (broken < self._first_level).sum() > room * self._degree:
            return False
        row = broken[(self._rows @ self._free.astype(np.int64))[broken].argmin()]
        bits = self._rows.indices[self._rows.indptr[row] : self._rows.indptr[row + 1]]
        return self._branch(bits[self._free[bits]], sums, room)
