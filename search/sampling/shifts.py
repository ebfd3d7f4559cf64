"""Choosing a draft's shifts: none may close a short cycle, and few should close a harmful one.

A cycle has the weight exp(-cost), where each of its bits costs more the more other checks protect
it. So long cycles of low ACE count, as they do for the error floor, and so do the short cycles of
H1. Simulated annealing then lowers the total weight of the cycles that the shifts close.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...evaluate.graph.walks import Walks, closed_walks
from ...support.arrays import Flags, Floats, Ints
from .congruences import Forms
from .draft import UNSET, Draft
from .sieve import MOST_ROWS, sieved_table

# The table of closed walks has at most this many entries, which is walks times edges.
_MOST_COEFFICIENTS = 200_000_000
# With more short walks than this, one sweep over the shifts would take seconds.
_MOST_SHORT_WALKS = 2_000_000
# Each level weighs this many harmful walks. Annealing so many costs less than a simulation.
_HARMFUL_WALKS = 12_000
# The limit on a walk's cost rises through these multiples of the cheapest bit's, until it admits
# that many walks.
_COST_LIMITS = np.arange(2, 25, 0.5)
# In an irregular matrix, each of those limits admits less than this many times the walks before.
_WALKS_GROWTH = 1.5
# The limit rises by no more places at once than this, since the first few walks tell little.
_LONGEST_STRIDE = 6
# A bit costs the first amount at level 0, and the second at level 1, which has far less noise.
_BIT_COSTS = 0.6, 3.0
# Each check that protects a bit adds this cost. It is higher for H1, which is dense: its few cycles
# that are codewords must outweigh the many that are not.
_ACE_COSTS = 1.0, 2.0
# The harmful cycles of random shifts weigh this much in all, and each cycle below the girth 1.
_HARMFUL_WEIGHT = 1e-6
# At this temperature all values that meet the girth are equally likely, and no other is drawn.
_FROZEN = 1e-3
# Annealing sweeps over the unset shifts at most this often, so that it stays cheaper than scoring.
_ANNEALING_SWEEPS = 60
# Where the girth is easy, this many sweeps at the frozen temperature reach it.
_SETTLING_SWEEPS = 3
# A restart gets this many operations, some 10 ms. At a tight z, many short tries beat one long one.
_WORK_PER_RESTART = 3e6
# In a full table this share of the work anneals free shifts. The rest searches symmetric tables,
# which reach the least z.
_ANNEALING_SHARE = 0.05
# A restart takes at most this many steps for each shift, so that a small problem ends sooner.
_MOST_STEPS_PER_SHIFT = 2000
# A restart cools between these temperatures. The odds of a step that closes a cycle then fall from
# 1 in 30 to 1 in 4000.
_COOLING = 0.3, 0.12

# By the size of a matrix, this has the index of its last limit. It changes no result, only a time.
_last_limits: dict[tuple[int, int], int] = {}


class GirthNotReached(Exception):
    """No shifts were found that meet the girth."""


@dataclass(frozen=True, eq=False)
class ShiftChooser:
    """Sets the searched shifts of drafts that share the structure of `template`."""

    template: Draft
    searched: Flags
    girth: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ShiftChooser) and self._structure() == other._structure()

    def __hash__(self) -> int:
        return hash(self._structure())

    def _structure(self) -> tuple[object, ...]:
        draft = self.template
        cells = draft.edges[:, :2].tobytes(), self.searched.tobytes()
        return draft.shape, draft.z, cells, repr(draft.groups), draft.member_rows, self.girth

    def choose(self, shifts: Ints, rng: Generator, temperature: float | None, work: float) -> Ints:
        """Fill in the UNSET shifts. Others change only if the girth cannot be met without that.

        Without a `temperature`, every value that meets the girth is equally likely. Otherwise the
        annealing ends at that temperature: the further below 1, the fewer harmful cycles remain.
        `work` limits the elementary operations that are spent on reaching the girth.
        """
        unset = np.flatnonzero(shifts == UNSET)
        values = np.where(shifts == UNSET, rng.integers(self.template.z, size=len(shifts)), shifts)
        steps = np.tile(rng.permutation(unset), _SETTLING_SWEEPS)
        if self._short.resample(values, steps, np.full(len(steps), _FROZEN), rng):
            values = self._reach_girth(values, rng, work)
        if temperature is not None and len(unset):
            sweeps = min(_ANNEALING_SWEEPS, len(unset))
            steps = np.tile(rng.permutation(unset), sweeps)
            first = max(temperature, 1.0)
            cooling = np.geomspace(first, temperature, len(steps)) if sweeps > 1 else [temperature]
            temperatures = np.asarray(cooling) * _HARMFUL_WEIGHT / self.searched.sum()
            self._harmful.resample(values, steps, temperatures, rng)
        return values

    @property
    def can_sieve(self) -> bool:
        """Whether the whole of a full table is searched, so that it can be made symmetric."""
        draft = self.template
        is_full_table = self.searched.all() and (draft.protograph == 1).all()
        return bool(is_full_table and 1 < min(draft.shape) <= MOST_ROWS)

    def blocked(self, shifts: Ints) -> bool:
        """Whether some short cycle is closed whatever the searched shifts are."""
        coefficients = self._short_walks.coefficients
        beyond_reach = coefficients[~coefficients[:, self.searched].any(axis=1)]
        return bool((beyond_reach @ shifts % self.template.z == 0).any())

    def _reach_girth(self, values: Ints, rng: Generator, work: float) -> Ints:
        draft, free = self.template, np.flatnonzero(self.searched)
        annealing_work = work * _ANNEALING_SHARE if self.can_sieve else work
        fewest = np.inf
        for _ in range(max(1, int(annealing_work / _WORK_PER_RESTART))):
            if not (left := _anneal(self._short, values, free, rng)):
                return values
            fewest = min(fewest, left)
        if self.can_sieve and work:
            table = sieved_table(draft.shape, draft.z, self.girth, work - annealing_work, rng)
            if table is not None:
                return table[draft.edges[:, 0], draft.edges[:, 1]]
        raise GirthNotReached(f"the best shifts found still close {fewest:.0f} short cycles")

    @cached_property
    def _short_walks(self) -> Walks:
        edges, most = self.template.edges, _MOST_COEFFICIENTS // len(self.template.edges)
        every_bit = np.ones(self.template.shape[1])
        # Room for the most walks takes longer to allocate than the usual few take to list.
        for room in min(most, _HARMFUL_WALKS), min(most, _MOST_SHORT_WALKS):
            if walks := closed_walks(edges, self.searched, every_bit, self.girth / 2 - 1, room):
                return walks
        raise InputError(f"the base matrix has too many closed walks for girth {self.girth}")

    @cached_property
    def _short(self) -> Forms:
        coefficients = self._short_walks.coefficients
        return Forms.of(coefficients, np.ones(len(coefficients)), self.template.z)

    @cached_property
    def _harmful(self) -> Forms:
        draft, short = self.template, self._short_walks.coefficients
        parts = [_harmful_walks(draft, draft.edges, np.arange(len(draft.edges)), self.searched, 0)]
        for rows_kept in draft.member_rows[:-1]:
            # A cycle is more harmful in a member of high rate, where fewer checks protect it.
            kept = np.flatnonzero(draft.edges[:, 0] < rows_kept)
            parts.append(_harmful_walks(draft, draft.edges[kept], kept, self.searched, 0))
        if draft.groups:
            members = [np.flatnonzero(np.isin(draft.edges[:, 0], group)) for group in draft.groups]
            sources = np.concatenate(members)
            rows = np.repeat(np.arange(len(members)), [len(each) for each in members])
            summed = np.column_stack([rows, draft.edges[sources, 1]])
            parts.append(_harmful_walks(draft, summed, sources, self.searched, 1))
        coefficients = np.vstack([short, *(part[0] for part in parts)])
        weights = np.concatenate([np.ones(len(short)), *(part[1] for part in parts)])
        return Forms.of(coefficients, weights, draft.z)


def chooser_for(draft: Draft, searched: Flags, girth: int) -> ShiftChooser:
    """The chooser for the draft's structure. Recent ones are cached, with their lists of walks."""
    return _cached(ShiftChooser(draft.copy(), searched, girth))


@lru_cache(maxsize=8)
def _cached(chooser: ShiftChooser) -> ShiftChooser:
    return chooser


def _anneal(forms: Forms, values: Ints, free: Ints, rng: Generator) -> float:
    steps = max(
        len(free), min(forms.steps_for(_WORK_PER_RESTART), _MOST_STEPS_PER_SHIFT * len(free))
    )
    temperatures = np.geomspace(*_COOLING, steps)
    return forms.resample(values, rng.choice(free, steps), temperatures, rng, stop_at_zero=True)


def _harmful_walks(
    draft: Draft, cells: Ints, sources: Ints, searched: Flags, level: int
) -> tuple[Ints, Floats]:
    """The coefficients and weights of the worst walks among `cells`.

    Each cell has the shift of the draft's edge that `sources` names for it.
    """
    degrees = np.bincount(cells[:, 1], minlength=draft.shape[1])
    costs = _BIT_COSTS[level] + _ACE_COSTS[level] * np.maximum(degrees - 2, 0)
    walks = _cheapest_walks(cells, searched[sources], costs, costs[degrees > 0].min())
    coefficients = walks.coefficients
    if cells is not draft.edges:
        coefficients = np.zeros((len(walks.costs), len(draft.edges)), dtype=np.int8)
        for edge, source in enumerate(sources):
            coefficients[:, source] += walks.coefficients[:, edge]
    avoidable = coefficients[:, searched].any(axis=1)
    weights = np.exp(-walks.costs[avoidable])
    return coefficients[avoidable], weights * _HARMFUL_WEIGHT * draft.z / max(weights.sum(), 1e-300)


def _cheapest_walks(cells: Ints, through: Flags, costs: Floats, cheapest_bit: float) -> Walks:
    """The walks up to the highest of `_COST_LIMITS` that does not admit too many.

    A listing costs as much as it finds, so the limit rises in strides while there are few. The
    first try is the limit of the last matrix of this size, which is most often right.
    """
    walks = Walks(np.zeros((0, len(cells)), dtype=np.int8), np.zeros(0))
    fits, overflows = -1, len(_COST_LIMITS) if through.any() else 0
    size = int(cells[:, 0].max()), len(costs)
    likely = [_last_limits[size], _last_limits[size] - 1] if size in _last_limits else []
    while fits + 1 < overflows:
        room = _HARMFUL_WALKS / max(len(walks.costs), 1)
        stride = min(int(math.log(room, _WALKS_GROWTH)), _LONGEST_STRIDE, (overflows - fits) // 2)
        index = next((i for i in likely if fits < i < overflows), fits + max(stride, 1))
        limit = _COST_LIMITS[index] * cheapest_bit
        if more := closed_walks(cells, through, costs, limit, _HARMFUL_WALKS):
            fits, walks = index, more
        else:
            overflows = index
    _last_limits[size] = fits
    return walks
