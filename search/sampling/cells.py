"""The space of one fixed structure, in which the shifts of some cells are searched."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix, InputError
from ...codes.limits import check_size
from ...evaluate import smallest_z
from ...support.arrays import Flags, Ints
from ..plan import Plan
from .draft import UNSET, Draft

MAX_CIRCULANTS = 2000  # the closed walks are held as a dense table, a column a circulant


class CellSpace:
    def __init__(self, plan: Plan) -> None:
        code, lattice = plan.settings.code, plan.settings.lattice
        if plan.base is None:
            assert code.shape and code.z
            check_size(*code.shape, code.z, code.shape[0] * code.shape[1])
        base = plan.base or BaseMatrix.from_table(np.zeros(code.shape or 0, dtype=int), code.z or 0)
        if len(base.edges) > MAX_CIRCULANTS or max(base.shape) > MAX_CIRCULANTS:
            raise InputError(f"a study's base matrix is limited to {MAX_CIRCULANTS:,} circulants")
        draft = Draft.of(base)
        search = code.search
        if search is None:  # a study of groups keeps its base, and searches what it adds
            search = [] if plan.base and lattice and lattice.groups == "search" else "all"
        for key, cells in (("remove", code.remove), ("search", [] if search == "all" else search)):
            if outside := [
                list(c) for c in cells if c[0] >= base.shape[0] or c[1] >= base.shape[1]
            ]:
                raise InputError(
                    f"code.{key}: cell {outside[0]} is outside the "
                    f"{base.shape[0]} x {base.shape[1]} base matrix (indices start at 0)"
                )
        for cell in code.remove:
            if not draft.protograph[cell]:
                raise InputError(f"code.remove: cell {list(cell)} is already a zero block")
            draft.remove(draft.in_cell(*cell))
        if search == "all":
            draft.edges[:, 2] = UNSET
        else:
            for cell in dict.fromkeys(search):
                count = max(search.count(cell), draft.protograph[cell])
                draft.remove(draft.in_cell(*cell))
                for _ in range(count):
                    draft.add(*cell)
        if lattice:
            draft.groups = [] if lattice.groups == "search" else lattice.groups
            draft.staircase = bool(lattice.staircase)
        self.template = draft
        self._kept = self._keys(draft)[draft.edges[:, 2] != UNSET]
        self.searched_protograph = replace(
            draft, edges=draft.edges[self.searched(draft)]
        ).protograph
        self._check_girth_is_possible(plan.settings.constraints.girth)

    def draw(self, rng: Generator, guided: bool) -> Draft:
        return deepcopy(self.template)

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        return draft

    def searched(self, draft: Draft) -> Flags:
        return ~np.isin(self._keys(draft), self._kept)

    def check_something_is_searched(self) -> None:
        if not self.searched(self.template).any():
            raise InputError("code.search names no cell, so there is nothing to search")

    def _keys(self, draft: Draft) -> Ints:
        rows, columns, shifts = draft.edges.T
        return np.asarray((rows * draft.shape[1] + columns) * (draft.z + 1) + shifts)

    def _check_girth_is_possible(self, girth: int) -> None:
        least = smallest_z(self.searched_protograph, girth)
        if self.template.z < least:
            raise InputError(
                f"constraints.girth: no shifts give girth {girth} at z={self.template.z}; "
                f"a counting bound on the searched cells requires z >= {least}"
            )
