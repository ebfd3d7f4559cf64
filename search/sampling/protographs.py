"""The space of protographs: z, the rows and columns, every circulant, and the groups of H1.

A guided search anneals them on their threshold. Hidden columns come first, and each adds a row.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...codes.limits import check_size
from ...support.arrays import Flags, Floats
from ..scoring.metrics import cost_objective, optimises_floor
from ..study.plan import Plan
from ..study.settings import MAX_SIDE, ProtographSettings
from .annealing import EdgeLimits, allows, resize
from .draft import UNSET, Draft, dual_diagonal
from .floor_guard import FloorGuard
from .groups import cover, cover_needed, draw_groups, rows_needed, vary_groups
from .screen import Screen

# A child's threshold may be this many dB worse than its parent's, so that the search can drift.
_SCREEN_MARGIN_DB = 0.015
# A study that optimises the floor allows more, because it has to trade threshold for floor.
_FLOOR_SCREEN_MARGIN_DB = 0.08
# A fresh draw is annealed for a number of moves from this range, uniformly in its logarithm.
# Stopping early keeps some protographs away from the best threshold, which is not always the best
# code.
_MOVES = 200, 2000
# Hidden columns multiply the moves by this, as they pay off only once the other columns fit them.
_HIDDEN_MOVES_FACTOR = 4
# Above this length the moves grow with n, as do a trial's cost and the importance of a threshold.
_LONG_N = 512
# The annealing cools through these temperatures, in dB. They are divided by the number of
# circulants, as is the effect of moving one.
_COOLING = np.geomspace(0.3, 0.02, 8)
# A child of another size or rate is annealed for this many moves, which leaves most of its shifts.
_REPAIR_MOVES = 60
# After this many draws outside the study's limits, the limits count as impossible.
_ATTEMPTS = 500
# This share of children keeps the structure anyway: a good protograph deserves several liftings.
_SAME_STRUCTURE_SHARE = 0.25
# Only this share tries another rate. That redraws a whole row, which few children survive.
_RATE_CHANGE_SHARE = 0.05
# This share tries other groups, if the study searches them.
_REGROUP_SHARE = 0.4
# In a study that trades against a cost, this share of the children gains or loses circulants. Their
# number is geometric, of mean 2.
_RESIZED_SHARE, _RESIZE_PARAMETER = 0.5, 0.5
# Without `max_edges`, its draws have at most this mean column weight. More gains no threshold.
_MOST_MEAN_WEIGHT = 4.5
# The probability that a column gets no extra weight is drawn from this range. High is regular.
_REGULARITY = 0.3, 0.95
# The share of rows with a column of weight 1 is drawn from this range. 5G has 2/3 at rate 1/2.
_SINGLES = 0.1, 0.65
# A hidden column joins each row with this probability.
_HIDDEN_FILL = 0.7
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
        self._spreads_cost = cost_objective(settings) is not None
        self._bits_a_symbol = settings.link.bits_a_symbol if settings.link else 1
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
            if self._row_counts(columns) and z * columns % self._bits_a_symbol == 0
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
                if self._spreads_cost:
                    draft = self._resized(draft, self._draw_circulants(draft, rng), rng)
                return self._annealed(draft, rng) if guided and self._limits.screen else draft
        raise InputError(
            "protograph: no matrix was found within column_weight, max_edges, max_cell and "
            "max_degree_two that covers H1 and can reach the girth"
        )

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        if rng.random() < _SAME_STRUCTURE_SHARE:
            return draft
        if self._spreads_cost and rng.random() < _RESIZED_SHARE:
            step = rng.choice([-1, 1]) * rng.geometric(_RESIZE_PARAMETER)
            return self._repaired(self._resized(draft, len(draft.edges) + step, rng), rng)
        margin = _FLOOR_SCREEN_MARGIN_DB if self._optimises_floor else _SCREEN_MARGIN_DB
        worst_threshold = self._screen(draft) + margin
        other = self._with_other_rate(draft, rng) if rng.random() < _RATE_CHANGE_SHARE else None
        if other is None and rng.random() < _REGROUP_SHARE:
            other = self._regrouped(draft, rng)
        if other and self._screen(other) <= worst_threshold:
            return other
        covered = draft.copy()
        cover(covered, rng)  # The parent's shifts may have cancelled each other in H1.
        limits = self._edge_limits(covered)
        return self._screen.neighbour(covered, limits, worst_threshold, rng) or draft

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

    def why_outside(self, draft: Draft) -> str | None:
        limits, hidden = self._limits, len(draft.punctured)
        rows, columns = (size - hidden for size in draft.shape)
        if (draft.z, columns) not in self._sizes or rows not in self._row_counts(columns):
            size = f"z={draft.z}, n={draft.n} and the rate {1 - rows / columns:.3g}"
            return f"it has {size}, which [protograph] does not allow"
        if draft.rate_matching or draft.punctured != (*range(hidden),):
            return "its unsent bits are not just its first block columns"
        if not limits.hidden[0] <= hidden <= limits.hidden[1]:
            return f"it has {hidden} hidden columns, which protograph.hidden does not allow"
        parity_part = sorted(map(tuple, draft.edges[~self.searched(draft)].tolist()))
        if limits.dual_diagonal and parity_part != sorted(dual_diagonal(*draft.shape, draft.z)):
            return "its parity part is not that of protograph.dual_diagonal"
        if not self._allows(draft):
            return "it breaks protograph.column_weight, max_edges, max_cell or max_degree_two"
        return None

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
        if any(self._row_counts(columns) for columns in widths):
            return f"no length of z={z} and n={n} fills whole symbols of {self._bits_a_symbol} bits"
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

    def _draw_circulants(self, draft: Draft, rng: Generator) -> int:
        """A number of circulants, uniformly from the fewest that the draft can be thinned to."""
        fewest = len(self._resized(draft, 0, rng).edges)
        heaviest = len(self._resized(draft, self._most_circulants(draft), rng).edges)
        return int(rng.integers(fewest, max(fewest, heaviest) + 1))

    def _most_circulants(self, draft: Draft) -> int:
        return self._limits.max_edges or round(_MOST_MEAN_WEIGHT * draft.shape[1])

    def _resized(self, draft: Draft, circulants: int, rng: Generator) -> Draft:
        counts = resize(draft.protograph, self._edge_limits(draft), int(circulants), rng)
        return draft.with_protograph(counts)

    def _annealed(self, draft: Draft, rng: Generator) -> Draft:
        """Improve a fresh draft's threshold. Each new temperature also tries other groups."""
        caps: dict[str, Any] = {"most_edges": len(draft.edges)} if self._spreads_cost else {}
        if self._optimises_floor:
            # More columns of weight 2 or less would improve the threshold, and raise the floor.
            caps["most_light"] = int((draft.protograph.sum(axis=0) <= 2).sum())
        moves = math.exp(rng.uniform(*np.log(_MOVES))) * max(1, draft.n / _LONG_N)
        moves *= _HIDDEN_MOVES_FACTOR if draft.punctured else 1
        db = self._screen(draft)
        guard = FloorGuard(self._plan, draft, db, rng)
        for temperature in _COOLING / len(draft.edges):
            other = self._regrouped(draft, rng)
            if other and self._allows(other, **caps) and (other_db := self._screen(other)) <= db:
                draft, db = other, other_db
            left = round(moves / len(_COOLING))
            while left and not guard.has_given_up:
                limits = self._edge_limits(draft)._replace(**caps)
                draft, db, left = self._screen.anneal(
                    draft, limits, temperature, left, rng, guard.next_check
                )
                draft, db = guard.step(draft, db)
        return guard.safe[0]

    def _repaired(self, draft: Draft, rng: Generator) -> Draft:
        """Win back some of the threshold that a change has cost, with as many circulants."""
        if not self._limits.screen:
            return draft
        circulants = len(draft.edges)
        limits = self._edge_limits(draft)._replace(fewest_edges=circulants, most_edges=circulants)
        return self._screen.anneal(draft, limits, 0.0, _REPAIR_MOVES, rng)[0]

    def _regrouped(self, draft: Draft, rng: Generator) -> Draft | None:
        """The draft with a small change of its groups, if one came about within the limits."""
        if not self._lattice or "search" not in (self._lattice.groups, self._lattice.staircase):
            return None
        other = draft.copy()
        vary_groups(other, self._lattice, rng)
        cover(other, rng)
        is_new = (other.groups, other.staircase) != (draft.groups, draft.staircase)
        return other if is_new and self._allows(other) else None

    def _with_other_rate(self, parent: Draft, rng: Generator) -> Draft | None:
        """Split a new last row off the others, or spread the last row over them."""
        (rows, columns), step = parent.shape, int(rng.choice([-1, 1]))
        hidden = len(parent.punctured)
        if self._limits.dual_diagonal or rows - hidden + step not in self._row_counts(
            columns - hidden
        ):
            return None
        draft = parent.copy()
        if step > 0:
            moved = rng.choice(len(draft.edges), len(draft.edges) // (rows + 1), replace=False)
            draft.edges[moved, 0] = rows
        else:
            moved = np.flatnonzero(draft.edges[:, 0] == rows - 1)
            draft.edges[moved, 0] = rng.integers(rows - 1, size=len(moved))
        draft.shape, draft.edges[moved, 2] = (rows + step, columns), UNSET
        if self._lattice:
            draw_groups(draft, self._lattice, rng)
            cover(draft, rng)
        return self._repaired(draft, rng) if self._allows(draft) else None

    def _allows(self, draft: Draft, **caps: Any) -> bool:
        keeps_parity_part = (self.searched(draft) | (draft.edges[:, 2] != UNSET)).all()
        limits = self._edge_limits(draft)._replace(**caps)
        return bool(keeps_parity_part and allows(draft.protograph, limits))

    def _edge_limits(self, draft: Draft) -> EdgeLimits:
        limits, (rows, columns) = self._limits, draft.shape
        most_possible = rows * columns * limits.max_cell
        return EdgeLimits(
            hidden=len(draft.punctured),
            searched=columns - rows * limits.dual_diagonal,
            lightest=limits.column_weight[0],
            heaviest=limits.column_weight[1],
            most_in_cell=limits.max_cell,
            fewest_edges=0,
            most_edges=limits.max_edges or most_possible,
            most_light=columns,
            degree_two_share=0.0 if limits.dual_diagonal else float(limits.max_degree_two),
            most_shared=most_possible * limits.max_cell if self._girth == 4 else draft.z,
            grouped_rows=np.array(draft.grouped_rows, dtype=np.int64),
            cover=cover_needed(draft),
        )


def _span(ends: tuple[float, float]) -> str:
    return f"{ends[0]:g}" if ends[0] == ends[1] else f"[{ends[0]:g}, {ends[1]:g}]"
