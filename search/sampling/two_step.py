"""The space of two-step liftings of a protograph, as the CCSDS AR4JA codes are made.

The first step replaces each edge by any small permutation, which parts the edges of a heavy cell
and so lifts its cap on girth and distance. The second gives each new edge a circulant.
"""

import numpy as np
from numpy.random import Generator

from ...codes import InputError, rank
from ...codes.limits import check_size
from ...codes.protograph import girth_cap
from ...support.arrays import Flags, Ints
from ..study.plan import Plan, protograph_of
from .cells import check_circulants, unset_draft
from .draft import Draft

# A guided draw makes this many first steps, and keeps the one with the fewest flaws.
_GUIDED_DRAWS = 30
# This share of children gets another permutation in one cell. The others get only other shifts.
_REDRAW_SHARE = 0.25


class TwoStepSpace:
    def __init__(self, plan: Plan) -> None:
        code, self._lattice = plan.settings.code, plan.settings.lattice
        if (
            plan.base
            or code.search not in (None, "all")
            or code.remove
            or code.keep
            or code.dual_diagonal
        ):
            raise InputError(
                "code.prelift searches a whole protograph or shape: give cells = 'edges' with a "
                "base, and leave out search, remove, keep and dual_diagonal"
            )
        if self._lattice and "search" in (self._lattice.groups, self._lattice.staircase):
            raise InputError("code.prelift needs a fixed staircase and groups, of the lifted rows")
        assert code.z
        self._protograph, self._size, self._z = protograph_of(plan), code.prelift, code.z
        counts, girth = self._protograph.counts, plan.settings.constraints.girth
        shape = [side * self._size for side in counts.shape]
        check_circulants(tuple(shape), int(counts.sum()) * self._size)
        check_size(shape[0], shape[1], self._z, int(counts.sum()) * self._size)
        heaviest = -(-int(counts.max()) // self._size)
        if (cap := girth_cap(np.array([[heaviest]]))) and cap.girth < girth:
            raise InputError(
                f"constraints.girth: the first step leaves cells of weight {heaviest}, which cap "
                f"the girth at {cap.girth}. Raise code.prelift"
            )

    def draw(self, rng: Generator, guided: bool) -> Draft:
        size = self._size
        draws = (self._first_step(rng) for _ in range(_GUIDED_DRAWS if guided else 1))
        punctured = [j * size + i for j in self._protograph.punctured for i in range(size)]
        draft = unset_draft(min(draws, key=_flaws), self._z, tuple(punctured))
        if self._lattice and self._lattice.groups != "search":
            draft.groups, draft.staircase = (
                self._lattice.given_groups,
                bool(self._lattice.staircase),
            )
        return draft

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        if rng.random() >= _REDRAW_SHARE:
            return draft
        counts, size, child = self._protograph.counts, self._size, draft.copy()
        cell = rng.choice(np.argwhere(counts))
        child.remove(np.asarray((child.edges[:, :2] // size == cell).all(axis=1)))
        block = unset_draft(_permutations(counts[tuple(cell)], size, rng), self._z, ())
        child.edges = np.vstack([child.edges, block.edges + np.append(cell * size, 0)])
        return child if rank(child.protograph) >= rank(draft.protograph) else draft

    def searched(self, draft: Draft) -> Flags:
        return np.ones(len(draft.edges), dtype=np.bool_)

    def why_outside(self, draft: Draft) -> str | None:
        if difference := draft.other_size_than(self.draw(np.random.default_rng(0), guided=False)):
            return difference
        counts, size = self._protograph.counts, self._size
        blocks = draft.protograph.reshape(len(counts), size, -1, size)
        by_row, by_column = blocks.sum(axis=3), blocks.sum(axis=1)
        is_lifting = (by_row == counts[:, None]).all() and (by_column == counts[..., None]).all()
        return None if is_lifting else "it is no lifting of the study's protograph"

    def _first_step(self, rng: Generator) -> Ints:
        rows = self._protograph.counts.tolist()
        return np.block([[_permutations(count, self._size, rng) for count in row] for row in rows])


def _permutations(count: int, size: int, rng: Generator) -> Ints:
    """The sum of `count` permutation matrices that overlap as little as they can."""
    weights = np.full(size, count // size)
    weights[rng.choice(size, count % size, replace=False)] += 1
    return weights[(rng.permutation(size)[:, None] - rng.permutation(size)) % size]


def _flaws(counts: Ints) -> tuple[int, int]:
    """Count the dependent rows, which change k in every lifting, and then the 4-cycles."""
    shared = np.triu(counts @ counts.T, 1)
    return len(counts) - rank(counts), int((shared * (shared - 1)).sum()) // 2
