"""A protograph's threshold under the study's decoder, which costs a thousandth of a simulation.

It comes from density evolution with Gaussian messages, which follows the study's schedule and
iterations, takes the layers from the top, and counts the bits that the study counts. The check
rule is always sum-product. At the threshold, a frame is expected to have `target_wer` wrong bits,
or more if the decoder has few iterations.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix
from ...evaluate.graph.layered_evolution import (
    DB_GRID,
    Analysis,
    LayeredProtograph,
    threshold_near,
    with_counts,
)
from ...evaluate.graph.threshold import reciprocal_table
from ...evaluate.scenarios.scenario import Scenario
from ...support.arrays import Floats, Ints
from ..scoring.metrics import optimises_floor
from ..study.plan import Plan
from . import annealing
from .annealing import EdgeLimits
from .draft import Draft

# A threshold is taken at no more flooding iterations than this. One that needs more holds only for
# long codes, and would fill a matrix with bits of degree 2, which raise its error floor.
_MOST_ITERATIONS = 30
# A long code may have this many times sqrt(n) instead.
_ITERATIONS_PER_ROOT_N = 0.75
# A layered iteration does as much as this many of flooding.
_LAYERED_SPEED = 2
# Within a few iterations, frames are lost by converging late, and not by their last wrong bits.
# Such a decoder is judged at this many wrong bits, which gave a third fewer errors at n=648.
_WRONG_BITS_AT_FEW_ITERATIONS = 0.01
# A fixed matrix's mapping cools through these temperatures, in dB times the number of its columns.
_MAPPING_COOLING = np.geomspace(0.3, 0.01, 5)
# At each of them, every column is swapped about twice this often.
_SWAPS_PER_COLUMN = 4


class Screen:
    """Calling it gives a draft's threshold in dB. Turned off, it passes all."""

    def __init__(self, plan: Plan) -> None:
        protograph = plan.settings.protograph
        self._plan, self._is_on = plan, bool(protograph and protograph.screen)

    def __call__(self, draft: Draft) -> float:
        if not self._is_on:
            return 0.0
        columns, analysis = self._setting(draft)
        graph = with_counts(columns, draft.protograph)
        return threshold_near(graph, _mapping_of(draft), analysis, 0.0)

    def anneal(
        self,
        draft: Draft,
        limits: EdgeLimits,
        temperature: float,
        moves: int,
        rng: Generator,
        stop_db: float = -math.inf,
    ) -> tuple[Draft, float, int]:
        """The draft after `annealing.anneal`, its threshold, and the moves that are left."""
        start = draft.protograph, _mapping_of(draft), self._plan.searches_mapping
        counts, mapping, db, left = annealing.anneal(
            *start, limits, *self._setting(draft), temperature, moves, stop_db, rng
        )
        return self._changed(draft, counts, mapping), db, left

    def neighbour(
        self, draft: Draft, limits: EdgeLimits, worst_db: float, rng: Generator
    ) -> Draft | None:
        """A draft a few moves away whose threshold is at most `worst_db`, if one is found."""
        start = draft.protograph, _mapping_of(draft), self._plan.searches_mapping
        counts, mapping, is_found = annealing.neighbour(
            *start, limits, *self._setting(draft), worst_db if self._is_on else math.inf, rng
        )
        return self._changed(draft, counts, mapping) if is_found else None

    def _changed(self, draft: Draft, counts: Ints, mapping: Ints) -> Draft:
        other = draft.with_protograph(counts)
        if self._plan.searches_mapping:
            other.mapping = tuple(mapping.tolist())
        return other

    def _setting(self, draft: Draft) -> tuple[LayeredProtograph, Analysis]:
        """The draft's columns without their edges, and how they are analysed."""
        rows, columns = draft.shape
        rate = (columns - rows) / (columns - len(draft.punctured))
        return columns_of(self._plan, draft), analysis_of(self._plan, rows, draft.n, rate)


def columns_of(plan: Plan, draft: Draft) -> LayeredProtograph:
    """How the draft's columns are sent and counted, as a graph without edges."""
    (rows, columns), no_edges = draft.shape, np.zeros(0, dtype=np.int64)
    uses, counted = np.ones(columns), np.full(columns, float(draft.z))
    uses[list(draft.punctured)] = 0
    # Without a fixed parity part, the annealing would gain by making the last columns undecodable.
    space = plan.settings.protograph
    if _counts_message_only(plan) and (space is None or space.dual_diagonal):
        counted[columns - rows :] = 0
    return LayeredProtograph(no_edges, no_edges, uses, uses * draft.z, counted)


def analysis_of(
    plan: Plan, rows: int, n: int, rate: float, iterations: int | None = None
) -> Analysis:
    """How the study judges `rows` block rows that send `n` bits, by default at its iterations."""
    score = plan.settings.score
    layered = score.schedule == "layered"
    speed = _LAYERED_SPEED if layered else 1
    most = max(_MOST_ITERATIONS, _ITERATIONS_PER_ROOT_N * math.sqrt(n)) / speed
    iterations, wrong_bits = iterations or score.iterations, float(score.target_wer)
    if iterations * speed < _MOST_ITERATIONS and not optimises_floor(plan.settings):
        wrong_bits = max(wrong_bits, _WRONG_BITS_AT_FEW_ITERATIONS)
    return Analysis(
        variances=_variances(plan.scenario, rate),
        order=np.arange(rows),
        iterations=min(iterations, round(most)),
        layered=layered,
        wrong_bits=wrong_bits,
        reciprocals=reciprocal_table(),
    )


def annealed_mapping(plan: Plan, draft: Draft, rng: Generator, effort: float = 1.0) -> Draft:
    """The draft with a mapping of a better threshold, from its own. Its matrix stays.

    Its shifts may be unset, and it may be rate-matched. An `effort` below 1 makes fewer swaps.
    """
    base = _with_any_shifts(draft)
    code, mapping = base.code, _mapping_of(draft)
    # The message is taken to be the first k bits, since the true positions depend on the shifts.
    k = max(code.n - code.m, 1)
    graph = LayeredProtograph.of(base, np.arange(k if _counts_message_only(plan) else code.n))
    sent = len(code.transmitted_bits)
    analysis = analysis_of(plan, draft.shape[0], sent, k / sent)
    moves = math.ceil(effort * _SWAPS_PER_COLUMN * len(mapping))
    for temperature in _MAPPING_COOLING / len(mapping):
        mapping = annealing.anneal_mapping(mapping, graph, analysis, temperature, moves, rng)
    return replace(draft.copy(), mapping=tuple(mapping.tolist()))


def _with_any_shifts(draft: Draft) -> BaseMatrix:
    counts = draft.protograph
    edges = [(*cell, shift) for cell in np.argwhere(counts) for shift in range(counts[*cell])]
    return BaseMatrix(draft.shape, draft.z, edges, draft.punctured, draft.rate_matching)


def _counts_message_only(plan: Plan) -> bool:
    """A lattice's message is the whole point."""
    return plan.scenario.count == "message" and not plan.settings.lattice


def _mapping_of(draft: Draft) -> Ints:
    sent = (column for column in range(draft.shape[1]) if column not in draft.punctured)
    return np.array(draft.mapping or list(sent), dtype=np.int64)


@cache
def _variances(scenario: Scenario, rate: float) -> Floats:
    return np.array(scenario.llr_variances(rate, DB_GRID), dtype=np.float64, order="C")
