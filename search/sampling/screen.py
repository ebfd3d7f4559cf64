"""A protograph's threshold under the study's decoder, which costs a thousandth of a simulation.

It comes from density evolution with Gaussian messages, which follows the study's schedule and
iterations, takes the layers from the top, and counts the bits that the study counts. The check
rule is always sum-product. At the threshold, a frame is expected to have `target_wer` wrong bits,
or more if the decoder has few iterations.
"""

import math

import numpy as np
from numpy.random import Generator

from ...evaluate.graph.layered_evolution import (
    Analysis,
    LayeredProtograph,
    threshold_near,
    with_counts,
)
from ...evaluate.graph.threshold import reciprocal_table
from ...evaluate.scenarios.scenario import variances_on_grid
from ...support.arrays import Ints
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
# A late frame has several wrong bits, so a high target allows this many for each lost frame.
_WRONG_BITS_OF_A_LATE_FRAME = 10


class Screen:
    """Calling it gives a draft's threshold in dB, or 0 if the study has turned it off."""

    def __init__(self, plan: Plan) -> None:
        protograph = plan.settings.protograph
        self._plan, self._is_on = plan, bool(protograph and protograph.screen)

    def __call__(self, draft: Draft) -> float:
        if not self._is_on:
            return 0.0
        columns, analysis = self._setting(draft)
        graph = with_counts(columns, draft.protograph)
        return threshold_near(graph, draft.mapped_columns, analysis, 0.0)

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
        start = draft.protograph, draft.mapped_columns, self._plan.searches_mapping
        counts, mapping, db, left = annealing.anneal(
            *start, limits, *self._setting(draft), temperature, moves, stop_db, rng
        )
        return self._changed(draft, counts, mapping), db, left

    def neighbour(
        self, draft: Draft, limits: EdgeLimits, worst_db: float, rng: Generator
    ) -> Draft | None:
        """A draft a few moves away whose threshold is at most `worst_db`, if one is found."""
        start = draft.protograph, draft.mapped_columns, self._plan.searches_mapping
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
    if counts_message_only(plan) and (space is None or space.dual_diagonal):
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
        wrong_bits = max(_WRONG_BITS_OF_A_LATE_FRAME * wrong_bits, _WRONG_BITS_AT_FEW_ITERATIONS)
    return Analysis(
        variances=variances_on_grid(plan.scenario, rate),
        order=np.arange(rows),
        iterations=min(iterations, round(most)),
        layered=layered,
        wrong_bits=wrong_bits,
        reciprocals=reciprocal_table(),
    )


def counts_message_only(plan: Plan) -> bool:
    """A lattice's message is the whole point."""
    return plan.scenario.count == "message" and not plan.settings.lattice
