"""The space of one fixed structure, in which the shifts of some cells are searched."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...codes.limits import check_size
from ...codes.protograph import girth_cap
from ...evaluate import smallest_z
from ...support.arrays import Flags, Ints
from ..study.plan import Plan, protograph_of
from .draft import UNSET, Draft, dual_diagonal

# This is limited because the closed walks are a dense table, with a column for each circulant.
MAX_CIRCULANTS = 2000


class CellSpace:
    """`template` is the study's matrix, with the shifts of the searched cells unset."""

    def __init__(self, plan: Plan) -> None:
        code, lattice = plan.settings.code, plan.settings.lattice
        draft = first_draft(plan)
        (rows, columns), kept_columns = draft.shape, _kept_columns(plan, draft)
        search = code.search
        if plan.protograph and search not in (None, "all"):
            raise InputError("code.search: a protograph has no shifts to keep, so leave this out")
        if not plan.base and search not in (None, "all"):
            # The cells of a shape that the study does not search get the shift 0.
            draft.edges[draft.edges[:, 2] == UNSET, 2] = 0
        if search is None:  # A study of groups keeps its base, and searches what it adds.
            keeps_base = plan.base and lattice and lattice.groups == "search"
            search = [] if keeps_base and not kept_columns else "all"
        for key, cells in (("remove", code.remove), ("search", [] if search == "all" else search)):
            if outside := [[i, j] for i, j in cells if i >= rows or j >= columns]:
                raise InputError(
                    f"code.{key}: cell {outside[0]} is outside the "
                    f"{rows} x {columns} base matrix (indices start at 0)"
                )
        for cell in code.remove:
            if not draft.protograph[cell]:
                raise InputError(f"code.remove: cell {list(cell)} is already a zero block")
            draft.remove(draft.in_cell(*cell))
        if search == "all":
            draft.edges[~np.isin(draft.edges[:, 1], kept_columns), 2] = UNSET
        else:
            if clash := [[i, j] for i, j in search if j in kept_columns]:
                raise InputError(f"code.search: cell {clash[0]} is in a column that is kept")
            for cell in dict.fromkeys(search):
                count = max(search.count(cell), draft.protograph[cell])
                draft.remove(draft.in_cell(*cell))
                for _ in range(count):
                    draft.add(*cell)
        if lattice:
            draft.groups = lattice.given_groups
            draft.staircase = bool(lattice.staircase)
        self.template = draft
        self._kept = self._keys(draft)[draft.edges[:, 2] != UNSET]
        searched_part = replace(draft, edges=draft.edges[self.searched(draft)])
        self.searched_protograph = searched_part.protograph
        self._check_girth_is_possible(plan.settings.constraints.girth)

    def draw(self, rng: Generator, guided: bool) -> Draft:
        return self.template.copy()

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        return draft

    def searched(self, draft: Draft) -> Flags:
        return ~np.isin(self._keys(draft), self._kept)

    def why_outside(self, draft: Draft) -> str | None:
        if difference := draft.other_size_than(self.template):
            return difference
        if not np.array_equal(draft.protograph, self.template.protograph):
            return "its circulants are in other cells, which takes a [protograph] search"
        return None if np.isin(self._kept, self._keys(draft)).all() else "it changes kept shifts"

    def check_something_is_searched(self) -> None:
        if not self.searched(self.template).any():
            raise InputError("code.search names no cell, so there is nothing to search")

    def _keys(self, draft: Draft) -> Ints:
        rows, columns, shifts = draft.edges.T
        return np.asarray((rows * draft.shape[1] + columns) * (draft.z + 1) + shifts)

    def _check_girth_is_possible(self, girth: int) -> None:
        cap = girth_cap(self.template.protograph, self.searched_protograph > 0)
        if cap and cap.girth < girth:
            raise InputError(
                f"constraints.girth: {cap.cause}, which caps the girth at {cap.girth} whatever "
                "the shifts and z. Ask for less, or lift in two steps with code.prelift"
            )
        least = smallest_z(self.searched_protograph, girth)
        if self.template.z < least:
            raise InputError(
                f"constraints.girth: no shifts give girth {girth} at z={self.template.z}; "
                f"a counting bound on the searched cells requires z >= {least}"
            )


def first_draft(plan: Plan) -> Draft:
    """The study's base matrix, or else its protograph or full shape with no shift set."""
    code = plan.settings.code
    if plan.base:
        check_circulants(plan.base.shape, len(plan.base.edges))
        return Draft.of(plan.base)
    assert code.z
    protograph = protograph_of(plan)
    counts = protograph.counts
    check_circulants(counts.shape, int(counts.sum()))
    check_size(*protograph.shape, code.z, int(counts.sum()))
    return unset_draft(counts, code.z, protograph.punctured)


def unset_draft(counts: Ints, z: int, punctured: tuple[int, ...]) -> Draft:
    cells = np.repeat(np.argwhere(counts), counts[counts > 0], axis=0)
    edges = np.column_stack([cells, np.full(len(cells), UNSET)])
    return Draft((len(counts), len(counts.T)), z, edges, punctured=punctured)


def check_circulants(shape: tuple[int, ...], circulants: int) -> None:
    if max(circulants, *shape) > MAX_CIRCULANTS:
        raise InputError(f"a study's base matrix is limited to {MAX_CIRCULANTS:,} circulants")


def _kept_columns(plan: Plan, draft: Draft) -> list[int]:
    """The columns whose shifts stay. A draft without shifts is given the IEEE dual diagonal."""
    code, (rows, columns) = plan.settings.code, draft.shape
    keep = [*range(max(columns - rows, 0), columns)] if code.keep == "parity" else code.keep
    if keep and not (plan.base and max(keep) < columns):
        raise InputError(f"code.keep needs a base with shifts, and columns from 0 to {columns - 1}")
    if not code.dual_diagonal:
        return keep
    first = columns - rows
    steps = np.eye(rows, rows - 1) + np.eye(rows, rows - 1, -1)
    is_full = code.shape and code.base is None
    fits = first > 0 and rows > 2 and (is_full or (draft.protograph[:, first + 1 :] == steps).all())
    if not fits:
        raise InputError(
            "code.dual_diagonal: the matrix does not end in one of three rows or more. "
            "code.keep takes any block columns"
        )
    if not plan.base:
        draft.remove(draft.edges[:, 1] >= first)
        draft.edges = np.vstack([draft.edges, dual_diagonal(rows, columns, draft.z)])
    return [*keep, *range(first, columns)]
