"""The space of protographs: z, the rows and columns, every circulant, and the groups of H1.

A guided search screens them by their threshold. Hidden columns come first, and each adds a row.
"""

import math

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...codes.derived_levels import can_be_peeled
from ...codes.limits import check_size
from ...support.arrays import Flags, Floats
from ..scoring.metrics import optimises_floor
from ..study.plan import Plan
from ..study.settings import MAX_SIDE, ProtographSettings
from .draft import UNSET, Draft, dual_diagonal
from .floor_guard import FloorGuard
from .groups import cover, draw_groups, rows_needed, vary_groups
from .screen import Screen

# A child's threshold may be this many dB worse than its parent's, so that the search can drift.
_SCREEN_MARGIN_DB = 0.015
# A study that optimises the floor allows more, because it has to trade threshold for floor.
_FLOOR_SCREEN_MARGIN_DB = 0.08
# A fresh draw is improved by a random number of hill-climbing steps in this range. Stopping early
# keeps some protographs away from the best threshold, which is not always the best code.
_CLIMB_STEPS = 150, 600
# Hidden columns multiply the steps by this, as they pay off only once the other columns fit them.
_HIDDEN_CLIMB_FACTOR = 4
# Above this length the steps grow with n, as do a trial's cost and the importance of a threshold.
_LONG_CLIMB_N = 512
# After this many draws outside the study's limits, the limits count as impossible.
_ATTEMPTS = 500
# After this many children have failed the screen, the parent's structure is kept.
_VARY_ATTEMPTS = 100
# This share of children keeps the structure anyway: a good protograph deserves several liftings.
_SAME_STRUCTURE_SHARE = 0.25
# Only this share changes the rate. That redraws a whole row, which few children survive.
_RATE_CHANGE_SHARE = 0.01
# The number of moves from a parent to its child is geometric with this parameter, so it averages 2.
_MOVES_PARAMETER = 0.5
# These are the cumulative shares of the moves, and the rest change a group. A slide moves a
# circulant to another cell.
_ADD, _REMOVE, _SLIDE_IN_COLUMN, _SLIDE_IN_ROW = 0.2, 0.4, 0.7, 0.93
# The probability that a column gets no extra weight is drawn from this range. High is regular.
_REGULARITY = 0.3, 0.95
# The share of rows with a column of weight 1 is drawn from this range. 5G has 2/3 at rate 1/2.
_SINGLES = 0.1, 0.65
# A hidden column joins each row with this probability, and must have at least the weight below.
_HIDDEN_FILL = 0.7
_LIGHTEST_HIDDEN = 3
# A row with a column of weight 1 counts as this much heavier, so that it gets fewer other columns.
_SINGLE_ROW_LOAD = 3
# Rows whose weights are this close all have a chance of getting the next circulant.
_LOAD_JITTER = 2


class ProtographSpace:
    def __init__(self, limits: ProtographSettings, plan: Plan) -> None:
        settings = plan.settings
        self._limits, self._plan, self._screen = limits, plan, Screen(plan)
        self._girth = settings.constraints.girth
        self._lattice = lattice = settings.lattice
        self._optimises_floor = optimises_floor(settings)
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
            hidden = int(rng.integers(self._limits.hidden[0], self._limits.hidden[1] + 1))
            draft = self._draw_sized((rows + hidden, columns + hidden), z, hidden, rng)
            if self._allows(draft):
                return self._hill_climb(draft, rng) if guided and self._limits.screen else draft
        raise InputError(
            "protograph: no matrix was found within column_weight, max_edges, max_cell and "
            "max_degree_two that covers H1 and can reach the girth"
        )

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        if rng.random() < _SAME_STRUCTURE_SHARE:
            return draft
        margin = _FLOOR_SCREEN_MARGIN_DB if self._optimises_floor else _SCREEN_MARGIN_DB
        worst_threshold = self._screen(draft) + margin
        for _ in range(_VARY_ATTEMPTS):
            other = draft.copy()
            if rng.random() < _RATE_CHANGE_SHARE:
                self._change_rate(other, rng)
            for _ in range(rng.geometric(_MOVES_PARAMETER)):
                self._move(other, rng)
            if self._allows(other) and self._screen.passes(other, worst_threshold):
                return other
        return draft

    def reinforce(self, draft: Draft, failures: Floats, rng: Generator) -> Draft:
        """Add a circulant to a light column with a large share of the `failures`, in the best row.

        Harmful sets often lie in the protograph, and come back with any shifts.
        """
        odds = failures / draft.protograph.sum(axis=0) ** 2
        column = int(rng.choice(len(odds), p=odds / odds.sum()))
        others = [draft.copy() for _ in range(draft.shape[0])]
        for row, other in enumerate(others):
            other.add(row, column)
        return min(filter(self._allows, others), key=self._screen, default=draft)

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

    def _draw_sized(self, shape: tuple[int, int], z: int, hidden: int, rng: Generator) -> Draft:
        limits, (rows, columns) = self._limits, shape
        edges = dual_diagonal(rows, columns, z) if limits.dual_diagonal else []
        low, high = limits.column_weight[0], min(limits.column_weight[1], rows * limits.max_cell)
        load, spread = np.zeros(rows), rng.uniform(*_REGULARITY)
        # Columns of weight 1 pay off beside hidden ones, which their rows feed.
        singles = round(rows * rng.uniform(*_SINGLES)) if hidden and low == 1 else 0
        edges += [(rows - 1 - index, columns - 1 - index, UNSET) for index in range(singles)]
        for column in range(hidden):
            chosen = np.flatnonzero(rng.random(rows) < _HIDDEN_FILL).tolist()
            edges += [(row, column, UNSET) for row in chosen]
        load[rows - singles :] = _SINGLE_ROW_LOAD
        for column in range(hidden, columns - singles - rows * limits.dual_diagonal):
            weight = min(high, max(low, 3) + rng.geometric(spread) - 1)
            is_light = column - hidden < (rows - singles) * limits.max_degree_two * spread
            if low < 3 and is_light and not limits.dual_diagonal:
                weight = min(high, 2)
            slots = np.tile(np.arange(rows), limits.max_cell)
            lightest_first = np.argsort(load[slots] + _LOAD_JITTER * rng.random(len(slots)))
            for row in slots[lightest_first[:weight]]:
                edges.append((row, column, UNSET))
                load[row] += 1
        draft = Draft(shape, z, np.array(edges, dtype=np.int64), punctured=(*range(hidden),))
        if self._lattice:
            draw_groups(draft, self._lattice, rng)
            cover(draft, rng)
        return draft

    def _hill_climb(self, draft: Draft, rng: Generator) -> Draft:
        """Improve the draft's threshold by random moves, keeping each that does no harm."""
        best = self._screen(draft)
        guard = FloorGuard(self._plan, draft, best, rng)
        # More columns of weight 2 or less would improve the threshold, and raise the floor.
        most_light = _light_columns(draft) if self._optimises_floor else math.inf
        steps = rng.integers(*_CLIMB_STEPS) * (_HIDDEN_CLIMB_FACTOR if draft.punctured else 1)
        for _ in range(round(steps * max(1, draft.n / _LONG_CLIMB_N))):
            other = draft.copy()
            self._move(other, rng)
            if _light_columns(other) > most_light:
                continue
            if self._allows(other) and self._screen.passes(other, best):
                draft, best = guard.step(other, self._screen(other))
                if guard.has_given_up:
                    break
        return guard.safe[0]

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
        if draft.groups:
            cover(draft, rng)

    def _change_rate(self, draft: Draft, rng: Generator) -> None:
        """Split a new last row off the others, or spread the last row over them."""
        (rows, columns), step = draft.shape, int(rng.choice([-1, 1]))
        hidden = len(draft.punctured)
        if self._limits.dual_diagonal or rows - hidden + step not in self._row_counts(
            columns - hidden
        ):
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
        (rows, columns), hidden = draft.shape, len(draft.punctured)
        searched = weights[hidden : columns - rows * limits.dual_diagonal]
        # Two of these in a row would be a word of weight 2.
        singles = protograph[:, weights == 1].sum(axis=1)
        most_degree_two = (
            0 if limits.dual_diagonal else limits.max_degree_two * (rows - singles.sum())
        )
        shared = protograph @ protograph.T - np.diag(protograph.sum(axis=1) - 1)
        return bool(
            limits.column_weight[0] <= searched.min()
            and (singles.max() <= 1 or limits.column_weight[1] == 1)
            and weights[:hidden].min(initial=_LIGHTEST_HIDDEN) >= _LIGHTEST_HIDDEN
            and can_be_peeled(protograph, draft.punctured)
            and searched.max() <= limits.column_weight[1]
            and (searched == 2).sum() <= most_degree_two
            and protograph.max() <= limits.max_cell
            and protograph.sum(axis=1).min() >= 2
            and weights.sum() <= (limits.max_edges or math.inf)
            and (self._girth == 4 or shared.max() <= draft.z)
            and (self.searched(draft) | (draft.edges[:, 2] != UNSET)).all()
        )


def _light_columns(draft: Draft) -> int:
    return int((draft.protograph.sum(axis=0) <= 2).sum())


def _span(ends: tuple[float, float]) -> str:
    return f"{ends[0]:g}" if ends[0] == ends[1] else f"[{ends[0]:g}, {ends[1]:g}]"
