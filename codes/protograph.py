"""A protograph: how many circulants each cell has, before any has a shift."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Flags, Ints
from ..support.errors import InputError
from .limits import check_punctured, check_size


class Protograph:
    """A table of edge multiplicities. `describe` gives its threshold, and a study lifts it.

    Args:
        counts: The number of edges in each cell.
        punctured: The columns that are not transmitted.

    >>> Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4]).rate
    0.5
    """

    def __init__(self, counts: Any, punctured: Iterable[int] = ()) -> None:
        try:
            table = np.array(counts)
        except ValueError:
            table = np.zeros(0)
        if table.ndim != 2 or table.dtype.kind not in "iu" or (table < 0).any():
            raise InputError("a protograph is a table of edge counts, each 0 or more")
        self.counts: Ints = table.astype(np.int64)
        self.counts.flags.writeable = False
        self.shape = len(table), len(table.T)
        check_size(*self.shape, 1, int(table.sum(dtype=np.float64)))
        self.punctured = check_punctured(punctured, self.shape[1])

    @property
    def rate(self) -> float:
        """The design rate: that of a lifting whose checks are independent."""
        rows, columns = self.shape
        return (columns - rows) / (columns - len(self.punctured))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Protograph) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"<Protograph {self.shape[0]} x {self.shape[1]}, {self.counts.sum()} edges>"

    def _identity(self) -> tuple[object, ...]:
        return self.shape, self.counts.tobytes(), self.punctured


class GirthCap(NamedTuple):
    """A pattern of cells that closes a cycle of length `girth`, whatever the shifts and z."""

    girth: int
    cause: str


def girth_cap(counts: Ints, through: Flags | None = None) -> GirthCap | None:
    """The lowest cap below 12, by a pattern that has one of the cells in `through`."""
    through = counts > 0 if through is None else through
    for i, j in np.argwhere((counts > 2) & through).tolist():
        return GirthCap(6, f"cell ({i}, {j}) has weight {counts[i, j]}")
    doubles = np.argwhere(counts > 1).tolist()
    for i, j in np.argwhere((counts > 1) & through).tolist():
        for a, b in doubles:
            if (a == i) != (b == j):
                line = "row" if a == i else "column"
                return GirthCap(8, f"cells ({i}, {j}) and ({a}, {b}) have weight 2 in one {line}")
    for i, j in doubles:
        corners = (counts > 0) & (counts[:, [j]] > 0) & (counts[i] > 0)
        corners &= through | through[:, [j]] | through[i] | through[i, j]
        corners[i, :] = corners[:, j] = False
        for a, b in np.argwhere(corners).tolist():
            return GirthCap(10, f"cell ({i}, {j}) of weight 2 is on a 4-cycle with ({a}, {b})")
    return None
