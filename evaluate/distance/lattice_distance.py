"""The squared minimum distance of a lattice, and the coding gain that follows from it."""

from dataclasses import dataclass

import numpy as np

from ...codes.lattice import Lattice
from ...support.arrays import Ints
from .proof import minimum_distance
from .result import Distance
from .short_points import ShortPoints

# The search for short points gets about a tenth of the time. Where that fails, more rarely helps.
_STEPS_A_SECOND = 50_000_000
# This share of the time may go on deciding `balanced`, which the distance does not depend on.
_BALANCE_SHARE = 1 / 30


@dataclass(frozen=True)
class LatticeDistance:
    """Bounds on a lattice's squared minimum distance.

    Attributes:
        lower: No nonzero point has a smaller squared norm.
        witness: The coordinates of the shortest point found.
        levels: The codes' distances, each followed only as far as it matters to the lattice.
    """

    lower: int
    witness: tuple[int, ...]
    levels: tuple[Distance, ...]

    @property
    def upper(self) -> int:
        """The squared norm of the witness."""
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
    lattice: Lattice, seconds: float = 30, jobs: int | None = None
) -> LatticeDistance:
    """The least squared norm of a nonzero point of `lattice`, from min(4^l d_l, 4^L) up to 4^L.

    It is exact unless a step takes more than `seconds`. `jobs` threads prove the codes' distances.

    >>> from qclattice.codes import load
    >>> str(squared_distance(load("chen2018-170")))
    '16'
    """
    top, levels = lattice.levels, []
    for level, code in enumerate(lattice.codes):
        cap = 4 ** (top - level)
        distance = minimum_distance(code, threshold=cap, seconds=seconds, jobs=jobs)
        if distance.upper and distance.upper < cap:
            distance = minimum_distance(code, count=False, seconds=seconds, jobs=jobs)
        elif distance.lower == cap and not distance.is_exact:
            # Going one weight further decides whether the levels are balanced.
            further = minimum_distance(
                code, threshold=cap + 1, seconds=seconds * _BALANCE_SHARE, jobs=jobs
            )
            distance = further if further.lower >= cap else distance
        levels.append(distance)
    lower = min(4**top, *(4**level * d.lower for level, d in enumerate(levels)))
    witness: Ints = np.zeros(lattice.n, dtype=np.int64)
    if (lightest := levels[-1].witness) and len(lightest) < 4:
        witness[list(lightest)] = 2 ** (top - 1)
    else:
        witness[0] = 2**top
    if lower < witness @ witness:
        # A light word of a lower level need not lift to a point as short, so search the points.
        search = ShortPoints(lattice, int(seconds * _STEPS_A_SECOND))
        places = [np.array(d.witness) for d in levels if d.witness] + [np.arange(lattice.n)]
        while lower < witness @ witness and not search.is_out_of_steps:
            points = (search.find(lower, coordinates) for coordinates in places)
            point = next((point for point in points if point is not None), None)
            if point is not None:
                witness = point
            elif not search.is_out_of_steps:
                lower += 1
    return LatticeDistance(lower, tuple(witness.tolist()), tuple(levels))
