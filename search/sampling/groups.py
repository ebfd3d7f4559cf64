"""The space of lattices on a given base matrix: which block rows form H1, and what must be added.

This is the rule of Chen, Kurkoski and Rosnes: pick rows that cover many block columns and overlap
little, add circulants where they miss a column, and perhaps remove some where they overlap.
"""

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...support.arrays import Flags, Ints
from ..study.settings import LatticeSettings
from .cells import CellSpace
from .draft import UNSET, Draft

# A guided draw keeps the best of this many sets of groups, each of which costs microseconds.
_GUIDED_DRAWS = 20
# These are the cumulative shares of a child's moves. The other 40% change only shifts.
_REGROUP, _MOVE_ADDED, _REMOVE_OVERLAP = 0.3, 0.5, 0.6
# Only this share of regroupings switches the staircase, because that upsets a design the most.
_STAIRCASE_SHARE = 0.1
# Removing a circulant must not leave a column lighter than this, which would raise the floor.
_LIGHTEST_COLUMN = 3
# A cell that is taken counts as more than any row's weight, so an empty cell is always preferred.
_TAKEN_CELL_LOAD = 1000
# Rows whose weights are this close all have a chance of getting the next circulant.
_LOAD_JITTER = 3
# A circulant that must be added harms H0, so it costs this many times as much as a surplus in H1.
_LACK_COST = 3


class GroupSpace:
    def __init__(self, cells: CellSpace, lattice: LatticeSettings) -> None:
        self._cells, self._lattice = cells, lattice
        self._base = cells.template.protograph
        check_groups_fit(lattice, len(self._base))

    def draw(self, rng: Generator, guided: bool) -> Draft:
        drafts = [self._cells.draw(rng, guided) for _ in range(_GUIDED_DRAWS if guided else 1)]
        for draft in drafts:
            draw_groups(draft, self._lattice, rng)
        draft = min(drafts, key=_misfit)
        for _ in range(rng.integers(self._lattice.max_removed + 1)):
            self._remove_overlap(draft, rng)
        cover(draft, rng)
        return draft

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        move = rng.random()
        cells = draft.edges[:, 0], draft.edges[:, 1]
        added = self.searched(draft) & (self._cells.searched_protograph == 0)[cells]
        if move < _REGROUP:
            vary_groups(draft, self._lattice, rng)
            draft.remove(added)
        elif move < _MOVE_ADDED and added.any():
            draft.remove(int(rng.choice(np.flatnonzero(added))))
        elif move < _REMOVE_OVERLAP:
            self._remove_overlap(draft, rng)
        cover(draft, rng)
        return draft

    def searched(self, draft: Draft) -> Flags:
        return self._cells.searched(draft)

    def why_outside(self, draft: Draft) -> str | None:
        if difference := draft.other_size_than(self._cells.template):
            return difference
        changes = draft.protograph - self._base
        is_added_outside = (np.delete(changes, draft.grouped_rows, axis=0) > 0).any()
        if is_added_outside or (changes < 0).sum() > self._lattice.max_removed:
            return "it differs from code.base by more than its groups need"
        return None

    def _remove_overlap(self, draft: Draft, rng: Generator) -> None:
        """Remove a circulant where grouped rows overlap. At the limit, it first restores one."""
        removed = np.argwhere((self._base > 0) & (draft.protograph == 0))
        if len(removed) and len(removed) >= self._lattice.max_removed:
            template = self._cells.template
            restored = template.edges[template.in_cell(*rng.choice(removed))]
            draft.edges = np.vstack([draft.edges, restored])
        rows, columns = draft.edges[:, 0], draft.edges[:, 1]
        spare = (_lacking(draft) < 0) & (draft.protograph.sum(axis=0) > _LIGHTEST_COLUMN)
        single = (self._base[rows, columns] == 1) & np.isin(rows, draft.grouped_rows)
        if self._lattice.max_removed and len(choices := np.flatnonzero(spare[columns] & single)):
            draft.remove(int(rng.choice(choices)))


def check_groups_fit(lattice: LatticeSettings, rows: int) -> None:
    if (needed := rows_needed(lattice)) > rows:
        raise InputError(f"lattice: the groups need {needed} block rows, but there are {rows}")


def rows_needed(lattice: LatticeSettings) -> int:
    if lattice.groups == "search":
        return lattice.group_count[0] * lattice.group_size[0]
    return max([1, *(row + 1 for group in lattice.given_groups for row in group)])


def draw_groups(draft: Draft, lattice: LatticeSettings, rng: Generator) -> None:
    draft.staircase = bool(rng.integers(2) if lattice.staircase == "search" else lattice.staircase)
    if lattice.groups != "search":
        draft.groups = lattice.given_groups
        return
    (fewest, most), rows = lattice.group_size, rng.permutation(draft.shape[0]).tolist()
    most_groups = min(lattice.group_count[1], len(rows) // fewest)
    count = int(rng.integers(lattice.group_count[0], most_groups + 1))
    sizes = rng.integers(fewest, min(most, len(rows) // count) + 1, size=count)
    draft.groups = sorted(sorted(rows.pop() for _ in range(size)) for size in sizes)


def vary_groups(draft: Draft, lattice: LatticeSettings, rng: Generator) -> None:
    """Switch the staircase, or add, drop or swap a row of one group."""
    if lattice.staircase == "search" and (
        lattice.groups != "search" or rng.random() < _STAIRCASE_SHARE
    ):
        draft.staircase = not draft.staircase
    elif lattice.groups == "search" and draft.groups:
        group = draft.groups[rng.integers(len(draft.groups))]
        outside = [row for row in range(draft.shape[0]) if row not in draft.grouped_rows]
        drops, adds = [(1, 0), (0, 1), (1, 1)][rng.integers(3)]
        size = len(group) - drops + adds
        if lattice.group_size[0] <= size <= lattice.group_size[1] and len(outside) >= adds:
            kept = rng.permutation(group)[drops:].tolist()
            group[:] = sorted(kept + rng.permutation(outside)[:adds].tolist())
            draft.groups.sort()


def cover(draft: Draft, rng: Generator) -> None:
    """Add circulants to light grouped rows until each column of H1 has the weight that it needs."""
    rows = np.array(draft.grouped_rows, dtype=np.int64)
    for column, lacking in enumerate(_lacking(draft)):
        for _ in range(lacking if len(rows) else 0):
            protograph = draft.protograph
            load = protograph[rows].sum(axis=1) + _TAKEN_CELL_LOAD * protograph[rows, column]
            draft.add(rows[np.argmin(load + _LOAD_JITTER * rng.random(len(rows)))], column)


def cover_needed(draft: Draft) -> Ints:
    """How many circulants each block column must have in the grouped rows."""
    if not draft.groups:
        return np.zeros(draft.shape[1], dtype=np.int64)
    return np.asarray(_lacking(draft) + draft.protograph[draft.grouped_rows].sum(axis=0))


def _lacking(draft: Draft) -> Ints:
    """How many circulants each block column of H1 lacks. A surplus is negative.

    A column needs weight 2 to tell the bits of its block apart, and the staircase gives it 1.
    """
    weights = draft.protograph[draft.grouped_rows].sum(axis=0)
    for group in draft.groups or []:  # Equal shifts cancel, as those of a dual diagonal do.
        is_set = draft.edges[:, 2] != UNSET
        _, columns, shifts = draft.edges[np.isin(draft.edges[:, 0], group) & is_set].T
        keys, counts = np.unique(columns * draft.z + shifts, return_counts=True)
        np.subtract.at(weights, keys // draft.z, counts - counts % 2)
    return np.asarray(2 - draft.staircase - weights)


def _misfit(draft: Draft) -> float:
    lacking = _lacking(draft)
    return float(_LACK_COST * lacking.clip(min=0).sum() - lacking.clip(max=0).sum())
