"""The space of protographs: z, the rows and columns, every circulant, and the groups of H1.

A guided search screens protographs by their PEXIT threshold, which costs a thousandth of a
simulation. The threshold alone would fill a matrix with bits of degree 2 and raise its error floor,
so their number is limited, and it is taken at few iterations.
"""

import math
from copy import deepcopy

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...codes.limits import check_size
from ...evaluate import threshold_sigma
from ...support.arrays import Flags
from ..settings import MAX_SIDE, LatticeSettings, ProtographSettings
from .draft import UNSET, Draft, dual_diagonal
from .groups import cover, draw_groups, rows_needed, vary_groups

_SCREEN_ITERATIONS = 30  # a threshold that needs more holds only for far longer codes
# A child's threshold may be this much worse: so that the search drifts, or can buy a lower floor.
_SCREEN_MARGINS_DB = 0.015, 0.08
_CLIMB_STEPS = 150, 600  # of a fresh draw; an early stop keeps some protographs off the optimum
_ATTEMPTS = 500  # draws outside the limits, after which the limits count as impossible
_VARY_ATTEMPTS = 100  # children that fail the screen, after which only shifts are changed
_SAME_STRUCTURE_SHARE = 0.25  # of children: a good protograph deserves several sets of shifts
_RATE_CHANGE_SHARE = 0.01  # it redraws a whole row, so few such children survive
_MOVE_BIAS = 0.5  # a child is 1 / 0.5 moves from its parent on average
# A move, as cumulative shares; the rest changes a group. Slides keep the count of circulants.
_ADD, _REMOVE, _SLIDE_IN_COLUMN, _SLIDE_IN_ROW = 0.2, 0.4, 0.7, 0.93
_REGULARITY = 0.3, 0.95  # the chance that a column gets no extra weight: irregular to regular
_LOAD_JITTER = 2  # rows this close in weight all stand a chance of the next circulant


class ProtographSpace:
    def __init__(
        self,
        limits: ProtographSettings,
        lattice: LatticeSettings | None,
        girth: int,
        is_deep: bool = False,
    ) -> None:
        """With `is_deep` the study is after a low floor, which a good threshold works against."""
        self._is_deep = is_deep
        self._limits, self._lattice, self._girth = limits, lattice, girth
        check_size(1, limits.n[1], 1)
        self._fewest_rows = max(
            rows_needed(lattice) if lattice else 1,
            3 if limits.dual_diagonal else 1,
            -(-limits.column_weight[0] // limits.max_cell),
        )
        self._sizes = [
            (z, columns)
            for z in range(limits.z[0], limits.z[1] + 1)
            for columns in range(-(-limits.n[0] // z), min(limits.n[1] // z, MAX_SIDE) + 1)
            if self._row_counts(columns)
        ]
        if not self._sizes:
            raise InputError(f"protograph: {self._why_nothing_fits()}")

    def draw(self, rng: Generator, guided: bool) -> Draft:
        for _ in range(_ATTEMPTS):
            z, columns = self._sizes[rng.integers(len(self._sizes))]
            rows = int(rng.choice(self._row_counts(columns)))
            draft = self._draw_sized((rows, columns), z, rng)
            if self._allows(draft):
                return self._climb(draft, rng) if guided and self._limits.screen else draft
        raise InputError(
            "protograph: no matrix was found within column_weight, max_edges, max_cell and "
            "max_degree_two that covers H1 and can reach the girth"
        )

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        if rng.random() < _SAME_STRUCTURE_SHARE:
            return draft
        bar = self._threshold_db(draft) + _SCREEN_MARGINS_DB[self._is_deep]
        for _ in range(_VARY_ATTEMPTS):
            other = deepcopy(draft)
            if rng.random() < _RATE_CHANGE_SHARE:
                self._change_rate(other, rng)
            for _ in range(rng.geometric(_MOVE_BIAS)):
                self._move(other, rng)
            if self._allows(other) and self._threshold_db(other) <= bar:
                return other
        return draft

    def searched(self, draft: Draft) -> Flags:
        rows, columns = draft.shape
        return np.asarray(draft.edges[:, 1] < columns - rows * self._limits.dual_diagonal)

    def _why_nothing_fits(self) -> str:
        (low, high), (least_z, most_z) = self._limits.n, self._limits.z
        z, n, rate = (_span(each) for each in (self._limits.z, self._limits.n, self._limits.rate))
        widths = {
            c
            for size in range(least_z, most_z + 1)
            for c in range(-(-low // size), high // size + 1)
        }
        if not widths:
            return f"no multiple of z={z} lies in n={n}"
        if min(widths) > MAX_SIDE:
            return f"n={n} needs more than {MAX_SIDE} block columns at z={z}"
        if not any(self._row_counts(columns, 1) for columns in widths):
            columns = _span((min(widths), max(widths)))
            return f"no number of block rows gives rate={rate} with {columns} block columns"
        rows = self._fewest_rows
        return f"column_weight and the groups need {rows} block rows, too many for rate={rate}"

    def _row_counts(self, columns: int, at_least: int = 0) -> range:
        most, fewest = (round((1 - rate) * columns, 9) for rate in self._limits.rate)
        return range(
            max(math.ceil(fewest), at_least or self._fewest_rows),
            min(math.floor(most) + 1, columns),
        )

    def _draw_sized(self, shape: tuple[int, int], z: int, rng: Generator) -> Draft:
        limits, (rows, columns) = self._limits, shape
        edges = dual_diagonal(rows, columns, z) if limits.dual_diagonal else []
        low, high = limits.column_weight[0], min(limits.column_weight[1], rows * limits.max_cell)
        load, spread = np.zeros(rows), rng.uniform(*_REGULARITY)
        for column in range(columns - rows * limits.dual_diagonal):
            weight = min(high, max(low, 3) + rng.geometric(spread) - 1)
            if (
                low < 3
                and column < rows * limits.max_degree_two * spread
                and not limits.dual_diagonal
            ):
                weight = min(high, 2)
            slots = np.tile(np.arange(rows), limits.max_cell)
            lightest_first = np.argsort(load[slots] + _LOAD_JITTER * rng.random(len(slots)))
            for row in slots[lightest_first[:weight]]:
                edges.append((row, column, UNSET))
                load[row] += 1
        draft = Draft(shape, z, np.array(edges, dtype=np.int64))
        if self._lattice:
            draw_groups(draft, self._lattice, rng)
            cover(draft, rng)
        return draft

    def _climb(self, draft: Draft, rng: Generator) -> Draft:
        best = self._threshold_db(draft)
        most_degree_two = _degree_two(draft) if self._is_deep else math.inf
        for _ in range(rng.integers(*_CLIMB_STEPS)):
            other = deepcopy(draft)
            self._move(other, rng)
            if _degree_two(other) > most_degree_two:
                continue
            if self._allows(other) and (threshold := self._threshold_db(other)) <= best:
                draft, best = other, threshold
        return draft

    def _move(self, draft: Draft, rng: Generator) -> None:
        """Add, remove or slide a circulant, or change a group."""
        free = np.flatnonzero(self.searched(draft))
        edge, move = int(rng.choice(free)), rng.random()
        row, column = int(rng.integers(draft.shape[0])), draft.edges[rng.choice(free), 1]
        if move < _ADD:
            draft.add(row, column)
        elif move < _REMOVE and len(free) > 1:
            draft.remove(edge)
        elif move < _SLIDE_IN_COLUMN:
            draft.edges[edge] = row, draft.edges[edge, 1], UNSET
        elif move < _SLIDE_IN_ROW or not self._lattice:
            draft.edges[edge] = draft.edges[edge, 0], column, UNSET
        else:
            vary_groups(draft, self._lattice, rng)
        cover(draft, rng)

    def _change_rate(self, draft: Draft, rng: Generator) -> None:
        """Split a new last row off the others, or spread the last row over them."""
        (rows, columns), step = draft.shape, int(rng.choice([-1, 1]))
        if self._limits.dual_diagonal or rows + step not in self._row_counts(columns):
            return
        if step > 0:
            moved = rng.choice(len(draft.edges), len(draft.edges) // (rows + 1), replace=False)
            draft.edges[moved, 0] = rows
        else:
            moved = np.flatnonzero(draft.edges[:, 0] == rows - 1)
            draft.edges[moved, 0] = rng.integers(rows - 1, size=len(moved))
        draft.shape, draft.edges[moved, 2] = (rows + step, columns), UNSET
        if self._lattice:
            draw_groups(draft, self._lattice, rng)

    def _allows(self, draft: Draft) -> bool:
        limits, protograph = self._limits, draft.protograph
        weights = protograph.sum(axis=0)
        searched = weights[: draft.shape[1] - draft.shape[0] * limits.dual_diagonal]
        most_degree_two = 0 if limits.dual_diagonal else limits.max_degree_two * draft.shape[0]
        shared = protograph @ protograph.T - np.diag(protograph.sum(axis=1) - 1)
        return bool(
            limits.column_weight[0] <= searched.min()
            and searched.max() <= limits.column_weight[1]
            and (searched == 2).sum() <= most_degree_two
            and protograph.max() <= limits.max_cell
            and protograph.sum(axis=1).min() >= 2
            and weights.sum() <= (limits.max_edges or math.inf)
            and (self._girth == 4 or shared.max() <= draft.z)
            and (self.searched(draft) | (draft.edges[:, 2] != UNSET)).all()
        )

    def _threshold_db(self, draft: Draft) -> float:
        """Up to a constant, with the rates that the rows would give if independent."""
        if not self._limits.screen:
            return 0.0
        (rows, columns), mod2 = draft.shape, self._lattice is not None
        sigma = threshold_sigma(draft.protograph, mod2=mod2, iterations=_SCREEN_ITERATIONS)
        scale = 4 ** (rows / columns) if mod2 else columns / (columns - rows)
        return 10 * math.log10(scale / sigma**2)


def _degree_two(draft: Draft) -> int:
    return int((draft.protograph.sum(axis=0) == 2).sum())


def _span(ends: tuple[float, float]) -> str:
    return f"{ends[0]:g}" if ends[0] == ends[1] else f"[{ends[0]:g}, {ends[1]:g}]"
