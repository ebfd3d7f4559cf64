"""Base matrices of quasi-cyclic codes.

A shift s stands for the z x z identity shifted right: row r has its one in column (r + s) mod z.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from html import escape
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Ints
from ..support.errors import InputError, check_choice
from ..support.tables import html_table
from .code import Code
from .limits import check_punctured, check_size
from .rate_matching import AS_IT_IS, RateMatching, match_rate
from .tanner_graph import TannerGraph

Lifting = Literal["floor", "modulo"]
Cell = int | list[int]
"""A shift, -1 for a zero block, or the shifts of a multi-edge cell."""
Groups = Sequence[Sequence[int]]
_MOST_SHOWN_CELLS = 10_000  # A notebook shows no larger table than this.


class BaseMatrix:
    """An immutable matrix of z x z circulants, which expands to the H of a quasi-cyclic code.

    A shift s is the identity shifted right: row r has its one in column (r + s) mod z. A cell with
    several shifts is their sum. `from_table` is the usual way to make one.

    Args:
        shape: The numbers of block rows and block columns.
        z: The size of a circulant.
        edges: A (row, column, shift) for each circulant. The attribute holds them sorted.
        punctured: The block columns that are not transmitted.
        rate_matching: Single bits that are shortened, punctured or repeated.
        mapping: The block columns that are sent, in the order in which they fill the bit levels of
            QAM, the most reliable first. By default they go from left to right.

    >>> base = BaseMatrix.from_table([[0, -1, 1], [2, [0, 1], 0]], z=3)
    >>> base.code.n, base.code.k
    (9, 4)
    """

    def __init__(
        self,
        shape: tuple[int, int],
        z: int,
        edges: ArrayLike,
        punctured: Iterable[int] = (),
        rate_matching: RateMatching = AS_IT_IS,
        mapping: Iterable[int] = (),
    ) -> None:
        circulants = np.asarray(edges, dtype=np.int64).reshape(-1, 3)
        self.shape = int(shape[0]), int(shape[1])
        self.z = int(z)
        check_size(*self.shape, self.z, len(circulants))
        self.edges: Ints = circulants[np.lexsort(circulants.T[::-1])]
        self.edges.flags.writeable = False
        self.punctured = check_punctured(punctured, self.shape[1])
        self.rate_matching = rate_matching
        self.mapping = self._checked_mapping(tuple(map(int, mapping)))
        self._check()

    @classmethod
    def from_table(
        cls, table: Iterable[Iterable[Cell]], z: int, punctured: Iterable[int] = ()
    ) -> BaseMatrix:
        """The matrix of a table, as standards and papers print it.

        Args:
            table: Rows of cells: a shift, -1 for a zero block, or a list of shifts.
            z: The size of a circulant. Shifts are 0 to z - 1.
            punctured: The block columns that are not transmitted.
        """
        rows = [list(row) for row in table]
        width = len(rows[0]) if rows else 0
        check_size(len(rows), width, z)
        edges = []
        for i, row in enumerate(rows):
            if len(row) != width:
                raise InputError(f"row {i} has {len(row)} cells, but row 0 has {width}")
            for j, cell in enumerate(row):
                for shift in cell if isinstance(cell, list | tuple | np.ndarray) else [cell]:
                    if shift not in range(-1, z):
                        raise _bad_shift(i, j, shift, z)
                    if shift >= 0:
                        edges.append((i, j, shift))
        return cls((len(rows), width), z, edges, punctured)

    def table(self) -> list[list[Cell]]:
        """The inverse of `from_table`."""
        table: list[list[Cell]] = [[-1] * self.shape[1] for _ in range(self.shape[0])]
        for i, j, shift in self.edges.tolist():
            cell = table[i][j]
            earlier = cell if isinstance(cell, list) else [cell]
            table[i][j] = shift if cell == -1 else [*earlier, shift]
        return table

    @property
    def protograph(self) -> Ints:
        """The number of circulants in each cell."""
        counts = np.zeros(self.shape, dtype=np.int64)
        np.add.at(counts, (self.edges[:, 0], self.edges[:, 1]), 1)
        return counts

    @cached_property
    def code(self) -> Code:
        """The expansion, H_qc. With rate matching it lacks the shortened columns, and has z=1."""
        z, offsets = self.z, np.arange(self.z)
        row, column, shift = self.edges.T[:, :, None]
        checks, bits = row * z + offsets, column * z + (offsets + shift) % z
        graph = TannerGraph.of(checks.ravel(), bits.ravel(), self.shape[0] * z, self.shape[1] * z)
        code = Code(graph, z, punctured=self.punctured, mapping=self.mapping)
        return match_rate(code, self.rate_matching) if self.rate_matching else code

    def sent_as(
        self, punctured: Iterable[int] = (), rate_matching: RateMatching = AS_IT_IS
    ) -> BaseMatrix:
        """The same circulants, with these `punctured` block columns and this `rate_matching`.

        A mapping keeps its order, and any column that was not sent before comes last.
        """
        unsent = check_punctured(punctured, self.shape[1])
        order = (*self.mapping, *self.punctured) if self.mapping else ()
        mapping = (column for column in order if column not in unsent)
        return BaseMatrix(self.shape, self.z, self.edges, unsent, rate_matching, mapping)

    def mapped_as(self, mapping: Iterable[int]) -> BaseMatrix:
        """The same code, whose block columns fill the bit levels of QAM in the order `mapping`."""
        sending = self.punctured, self.rate_matching
        return BaseMatrix(self.shape, self.z, self.edges, *sending, mapping)

    def lift(self, z: int, lifting: Lifting) -> BaseMatrix:
        """The matrix for circulants of size `z`, where the present size is z0.

        `lifting` takes a shift s to floor(s z / z0) ("floor"), or to s mod z ("modulo").

        >>> BaseMatrix.from_table([[94, -1, 7]], 96).lift(24, "floor").table()
        [[23, -1, 1]]
        """
        check_choice(lifting, Lifting)
        if self.rate_matching:
            raise InputError(
                f"the shortened and punctured bits are for z={self.z}, which must stay"
            )
        check_size(*self.shape, z, len(self.edges))
        edges = self.edges.copy()
        edges[:, 2] = edges[:, 2] * z // self.z if lifting == "floor" else edges[:, 2] % z
        return BaseMatrix(self.shape, z, edges, self.punctured, mapping=self.mapping)

    def sum_rows(self, groups: Groups) -> BaseMatrix:
        """The matrix with a block row for each of `groups`: the sum of those block rows, mod 2.

        >>> BaseMatrix.from_table([[0, 1, -1], [0, 2, 3]], 5).sum_rows([[0, 1]]).table()
        [[-1, [1, 2], 3]]
        """
        if not groups:
            raise InputError("a level needs at least one group of block rows")
        sums = []
        for index, group in enumerate(groups):
            if not group or len(set(group)) != len(group):
                raise InputError(f"group {list(group)} must name one or more distinct block rows")
            if outside := [row for row in group if row not in range(self.shape[0])]:
                raise InputError(
                    f"group {list(group)} names block row {outside[0]}, "
                    f"but the rows are 0 to {self.shape[0] - 1}"
                )
            members = self.edges[np.isin(self.edges[:, 0], group)]
            keys, counts = np.unique(members[:, 1] * self.z + members[:, 2], return_counts=True)
            sums += [(index, *divmod(key, self.z)) for key in keys[counts % 2 == 1].tolist()]
        return BaseMatrix((len(groups), self.shape[1]), self.z, sums, self.punctured)

    def _checked_mapping(self, mapping: tuple[int, ...]) -> tuple[int, ...]:
        """The usual order is stored as no mapping, so that equal designs compare as equal."""
        sent = sorted({*range(self.shape[1])} - {*self.punctured}) if mapping else []
        if sorted(mapping) != sent:
            raise InputError("the mapping must list each block column that is sent, once")
        return () if list(mapping) == sent else mapping

    def _check(self) -> None:
        outside = (self.edges < 0) | (self.edges >= (*self.shape, self.z))
        for i, j, _ in self.edges[outside[:, :2].any(axis=1)]:
            raise InputError(
                f"cell ({i}, {j}) is outside a {self.shape[0]} x {self.shape[1]} matrix"
            )
        for i, j, shift in self.edges[outside[:, 2]].tolist():
            raise _bad_shift(i, j, shift, self.z)
        for i, j, shift in self.edges[1:][(self.edges[1:] == self.edges[:-1]).all(axis=1)]:
            raise InputError(
                f"cell ({i}, {j}) has shift {shift} twice at z={self.z}: the two cancel"
            )
        if self.rate_matching:
            _ = self.code  # Building the code checks the bits.

    def _identity(self) -> tuple[object, ...]:
        sending = self.punctured, self.rate_matching, self.mapping
        return self.shape, self.z, self.edges.tobytes(), sending

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BaseMatrix) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _repr_html_(self) -> str:
        title = f"<p>{escape(repr(self))}</p>"
        if self.shape[0] * self.shape[1] > _MOST_SHOWN_CELLS:
            return title
        cells = [
            ["" if c == -1 else "+".join(map(str, np.atleast_1d(c))) for c in row]
            for row in self.table()
        ]
        rows = [[f"{index}:", *row] for index, row in enumerate(cells)]
        return title + html_table([["", *range(self.shape[1])], *rows])

    def __repr__(self) -> str:
        return f"<BaseMatrix {self.shape[0]} x {self.shape[1]}, z={self.z}>"


def spc_product(p: int, q: int) -> Code:
    """The product of single parity-check codes of lengths `p` and `q`: (pq, (p - 1)(q - 1), 4).

    >>> code = spc_product(3, 4)
    >>> code.n, code.k
    (12, 6)
    """
    return BaseMatrix.from_table([[0] * p], q).code.with_staircase()


def _bad_shift(row: int, column: int, shift: object, z: int) -> InputError:
    return InputError(f"cell ({row}, {column}) has shift {shift!r}, but z={z} allows 0 to {z - 1}")
