"""Searching which block columns of a given matrix go on which bit levels of QAM.

A search of protographs does not use this, since it anneals the mapping together with the edges.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix
from ...evaluate.graph.layered_evolution import LayeredProtograph
from ...support.arrays import Flags
from ..study.plan import Plan
from .annealing import anneal_mapping
from .draft import Draft
from .screen import analysis_of, counts_message_only

# A mapping cools through these temperatures, in dB times the number of its columns.
_COOLING = np.geomspace(0.3, 0.01, 5)
# At each of them, every column is swapped about twice this often.
_SWAPS_PER_COLUMN = 4
# This share of the children gets another mapping. They anneal it with the effort below, as a share
# of a fresh draw's.
_REMAPPED_SHARE, _REMAPPING_EFFORT = 0.3, 0.1


class MappingSearch:
    """It leaves every draft as it is, unless `plan` searches the mapping of a given matrix."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._is_on = plan, plan.searches_mapping and not plan.settings.protograph

    def draw(self, draft: Draft, rng: Generator, guided: bool) -> Draft:
        """The draft with a mapping that is drawn afresh."""
        if not self._is_on:
            return draft
        draft.mapping = tuple(rng.permutation(np.sort(draft.mapped_columns)).tolist())
        return annealed_mapping(self._plan, draft, rng) if guided else draft

    def vary(self, draft: Draft, searched: Flags, rng: Generator) -> Draft | None:
        """A child with another mapping, or None if the `searched` shifts are to change instead."""
        if self._is_on and (not searched.any() or rng.random() < _REMAPPED_SHARE):
            return annealed_mapping(self._plan, draft, rng, _REMAPPING_EFFORT)
        return None


def annealed_mapping(plan: Plan, draft: Draft, rng: Generator, effort: float = 1.0) -> Draft:
    """The draft with a mapping of a better threshold, from its own. Its matrix stays.

    Its shifts may be unset, and it may be rate-matched. An `effort` below 1 makes fewer swaps.
    """
    base = _with_any_shifts(draft)
    code, mapping = base.code, draft.mapped_columns
    # The message is taken to be the first k bits, since the true positions depend on the shifts.
    k = max(code.n - code.m, 1)
    graph = LayeredProtograph.of(base, np.arange(k if counts_message_only(plan) else code.n))
    sent = len(code.transmitted_bits)
    analysis = analysis_of(plan, draft.shape[0], sent, k / sent)
    moves = math.ceil(effort * _SWAPS_PER_COLUMN * len(mapping))
    for temperature in _COOLING / len(mapping):
        mapping = anneal_mapping(mapping, graph, analysis, temperature, moves, rng)
    return replace(draft.copy(), mapping=tuple(mapping.tolist()))


def _with_any_shifts(draft: Draft) -> BaseMatrix:
    counts = draft.protograph
    edges = [(*cell, shift) for cell in np.argwhere(counts) for shift in range(counts[*cell])]
    return BaseMatrix(draft.shape, draft.z, edges, draft.punctured, draft.rate_matching)
