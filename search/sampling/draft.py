"""A design in the making, and what a design space does with one."""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix, Design, QCLattice, base_of
from ...codes.rate_matching import AS_IT_IS, RateMatching
from ...support.arrays import Flags, Ints

UNSET = -1


@dataclass
class Draft:
    """A design that can be changed in place, and whose shifts need not all be chosen yet.

    `edges` has a row (row, column, shift) for each circulant, where the shift may be UNSET.
    `groups` is None for a plain code, and empty for a lattice with one level or a `dense` level.
    `mapping` lists the block columns that are not punctured, in the order in which their bits fill
    a symbol's levels of reliability. If it is empty, they do so from left to right.
    `member_rows` has the block rows of each member of a family, whose shifts must suit them all.
    """

    shape: tuple[int, int]
    z: int
    edges: Ints
    groups: list[list[int]] | None = None
    staircase: bool = True
    punctured: tuple[int, ...] = ()
    rate_matching: RateMatching = AS_IT_IS
    dense: int = 0
    mapping: tuple[int, ...] = ()
    member_rows: tuple[int, ...] = ()

    @classmethod
    def of(cls, design: Design) -> Self:
        base = base_of(design)
        draft = cls(base.shape, base.z, base.edges.copy())
        draft.punctured, draft.rate_matching = base.punctured, base.rate_matching
        draft.mapping = base.mapping
        if isinstance(design, QCLattice):
            draft.groups = [list(group) for level in design.groups for group in level]
            draft.staircase, draft.dense = design.staircase, design.dense
        return draft

    def build(self) -> Design:
        sending = self.punctured, self.rate_matching, self.mapping
        base = BaseMatrix(self.shape, self.z, self.edges, *sending)
        if self.groups is None:
            return base
        levels = [self.groups] if self.groups else []
        return QCLattice(base, *levels, staircase=self.staircase, dense=self.dense)

    @property
    def protograph(self) -> Ints:
        cells = self.edges[:, 0] * self.shape[1] + self.edges[:, 1]
        return np.bincount(cells, minlength=self.shape[0] * self.shape[1]).reshape(self.shape)

    @property
    def grouped_rows(self) -> list[int]:
        return [row for group in self.groups or [] for row in group]

    @property
    def n(self) -> int:
        return (self.shape[1] - len(self.punctured)) * self.z

    @property
    def mapped_columns(self) -> Ints:
        """The columns that are sent, in the order of the mapping."""
        sent = (column for column in range(self.shape[1]) if column not in self.punctured)
        return np.array(self.mapping or list(sent), dtype=np.int64)

    def other_size_than(self, other: Self) -> str | None:
        """How its size, or the bits that it sends, differ from those of `other`, if they do."""
        if (self.shape, self.z) != (other.shape, other.z):
            ours, theirs = (
                "{} x {} with z={}".format(*each.shape, each.z) for each in (self, other)
            )
            return f"it is {ours}, and the study's matrix is {theirs}"
        is_alike = (self.punctured, self.rate_matching) == (other.punctured, other.rate_matching)
        return None if is_alike else "it sends other bits than the study's matrix does"

    def copy(self) -> Self:
        groups = None if self.groups is None else [list(group) for group in self.groups]
        return replace(self, edges=self.edges.copy(), groups=groups)

    def with_protograph(self, counts: Ints) -> Self:
        """A copy with these edge `counts`. What stays keeps its shift, and what is new is UNSET."""
        other, cells = self.copy(), self.edges[:, 0] * self.shape[1] + self.edges[:, 1]
        by_cell = np.argsort(cells, kind="stable")
        earlier_in_cell = np.arange(len(cells)) - np.searchsorted(cells[by_cell], cells[by_cell])
        kept = np.sort(by_cell[earlier_in_cell < counts.ravel()[cells[by_cell]]])
        added = np.repeat(np.arange(counts.size), (counts - self.protograph).clip(min=0).ravel())
        new_edges = np.column_stack([*np.divmod(added, self.shape[1]), np.full(len(added), UNSET)])
        other.edges = np.vstack([self.edges[kept], new_edges])
        return other

    def in_cell(self, row: int, column: int) -> Flags:
        return np.asarray((self.edges[:, 0] == row) & (self.edges[:, 1] == column))

    def add(self, row: int, column: int) -> None:
        self.edges = np.vstack([self.edges, (row, column, UNSET)])

    def remove(self, edges: int | Flags) -> None:
        self.edges = np.delete(self.edges, edges, axis=0)


def dual_diagonal(rows: int, columns: int, z: int) -> list[tuple[int, int, int]]:
    """The parity part of the IEEE codes, which encodes by back-substitution alone."""
    first = columns - rows
    edges = [(0, first, 1 % z), (rows // 2, first, 0), (rows - 1, first, 1 % z)]
    return edges + [(row + down, first + 1 + row, 0) for row in range(rows - 1) for down in (0, 1)]


class Space(Protocol):
    """A set of designs. `guided` lets it favour promising ones over a plain random choice."""

    def draw(self, rng: Generator, guided: bool) -> Draft:
        """Draw a structure, with the searched shifts unset."""

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        """Return a neighbouring structure, or the same one."""

    def searched(self, draft: Draft) -> Flags:
        """Flag the edges whose shifts are for the search to choose."""

    def why_outside(self, draft: Draft) -> str | None:
        """What keeps the draft's base matrix out of this space, or None if it lies within."""
