"""Simulated annealing of a raptor-like protograph, on the mean threshold of its members."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...evaluate.graph.layered_evolution import (
    Analysis,
    LayeredProtograph,
    log_excess,
    threshold_near,
    with_counts,
)
from ...support.arrays import Floats, Ints
from ...support.kernel import kernel
from .annealing import allowed_loss, below, can_be_peeled, move_circulant

# A message column with one circulant in the core would make light words with the dual diagonal.
_LIGHTEST_IN_CORE = 2
# The slope of the wrong bits is taken over this step, which is about what one move changes.
_SLOPE_STEP_DB = 0.02
# Filling tries so many times for each cell, which leaves hardly a cell untried.
_FILLS_PER_CELL = 3


class FamilyLimits(NamedTuple):
    """What the edge counts of a family must meet.

    Attributes:
        hidden: The first so many columns are not sent.
        core: The number of rows before the extension.
        rows: The block rows of each member, and `most_edges` its most circulants.
        lightest: The least weight of a message column in the smallest member.
        most_shared: The most columns that two rows have in common. Above z there are 4-cycles.
    """

    hidden: int
    core: int
    rows: Ints
    most_edges: Ints
    lightest: int
    most_shared: int
    orthogonal: bool


class Cases(NamedTuple):
    """The members and iteration limits whose thresholds are averaged, with an entry for each.

    Attributes:
        columns: Those of the largest member, without edges.
        common: The analysis, apart from its `variances`, `iterations` and order.
    """

    rows: Ints
    iterations: Ints
    weights: Floats
    variances: Floats
    columns: LayeredProtograph
    common: Analysis


@kernel
def allows(counts: Ints, limits: FamilyLimits) -> bool:
    rows, columns = counts.shape
    edges = member = 0
    for row in range(rows):
        weight = 0
        for column in range(columns):
            if counts[row, column] > 1:
                return False
            weight += counts[row, column]
        edges += weight
        if row + 1 == limits.rows[member]:
            if edges > limits.most_edges[member]:
                return False
            member += 1
        if weight < 2 or not _suits_earlier_rows(counts, row, weight, limits):
            return False
    for column in range(columns - rows):
        weight = 0
        for row in range(limits.rows[0]):
            weight += counts[row, column]
            if row + 1 == limits.core and weight < _LIGHTEST_IN_CORE:
                return False
        if weight < limits.lightest:
            return False
    return bool(can_be_peeled(counts[: limits.rows[0]], limits.hidden))


@kernel
def fill(counts: Ints, limits: FamilyLimits, rng: Generator) -> None:
    """Add random circulants, in place, as far as the limits allow."""
    rows, message = len(counts), counts.shape[1] - len(counts)
    for _ in range(_FILLS_PER_CELL * rows * message):
        row, column = below(rows, rng), below(message, rng)
        counts[row, column] += 1
        if not allows(counts, limits):
            counts[row, column] -= 1


@kernel
def thresholds(counts: Ints, limits: FamilyLimits, cases: Cases, near: Floats) -> Floats:
    """The threshold of each case in dB. They are found the sooner, the better `near` is."""
    graph, order = with_counts(cases.columns, counts), _layer_order(counts, limits)
    found = np.empty(len(near))
    for case in range(len(near)):
        member, mapping, analysis = _setting(graph, order, limits.hidden, cases, case)
        found[case] = threshold_near(member, mapping, analysis, near[case])
    return found


@kernel
def anneal(
    counts: Ints,
    limits: FamilyLimits,
    cases: Cases,
    temperature: float,
    moves: int,
    rng: Generator,
) -> Ints:
    """The counts after so many Metropolis moves within the limits.

    One run of density evolution at each old threshold estimates a move's loss. Only a move that
    passes by that estimate has its thresholds found.
    """
    searched = counts.shape[1] - len(counts) + limits.core
    dbs = thresholds(counts, limits, cases, np.zeros(len(cases.rows)))
    slopes = _excesses(counts, limits, cases, dbs - _SLOPE_STEP_DB, 0) / _SLOPE_STEP_DB
    for _ in range(moves):
        other = counts.copy()
        move_circulant(other, searched, rng)
        changed = _first_changed_row(counts, other, limits.core)
        if changed < 0 or not allows(other, limits):
            continue
        most_loss, estimate = allowed_loss(temperature, rng), 0.0
        excesses, guesses = _excesses(other, limits, cases, dbs, changed), dbs.copy()
        for case in range(len(dbs)):
            guesses[case] += min(max(excesses[case] / max(slopes[case], 1.0), -1.0), 1.0)
            estimate += cases.weights[case] * (guesses[case] - dbs[case])
        if estimate > most_loss:
            continue
        other_dbs, loss = thresholds(other, limits, cases, guesses), 0.0
        for case in range(len(dbs)):
            loss += cases.weights[case] * (other_dbs[case] - dbs[case])
        if loss <= most_loss:
            counts, dbs = other, other_dbs
    return counts


@kernel
def _excesses(counts: Ints, limits: FamilyLimits, cases: Cases, dbs: Floats, row: int) -> Floats:
    """The `log_excess` of each case at its dB, or 0 for a member that ends before `row`."""
    graph, order = with_counts(cases.columns, counts), _layer_order(counts, limits)
    excesses = np.zeros(len(dbs))
    for case in range(len(dbs)):
        if row < cases.rows[case]:
            member, mapping, analysis = _setting(graph, order, limits.hidden, cases, case)
            excesses[case] = log_excess(member, mapping, analysis, dbs[case])
    return excesses


@kernel
def _setting(
    graph: LayeredProtograph, order: Ints, hidden: int, cases: Cases, case: int
) -> tuple[LayeredProtograph, Ints, Analysis]:
    """The graph of one case's member, its sent columns, and its analysis."""
    rows, common = cases.rows[case], cases.common
    width, own_order, place = len(graph.uses) - len(order) + rows, np.empty(rows, np.int64), 0
    for row in order:
        if row < rows:
            own_order[place] = row
            place += 1
    uses, sent, counted = graph.uses[:width], graph.sent[:width], graph.counted[:width]
    variances, iterations = cases.variances[case], cases.iterations[case]
    return (
        LayeredProtograph(graph.row_start, graph.columns, uses, sent, counted),
        np.arange(hidden, width),
        Analysis(
            variances, own_order, iterations, common.layered, common.wrong_bits, common.reciprocals
        ),
    )


@kernel
def _layer_order(counts: Ints, limits: FamilyLimits) -> Ints:
    """The `layer_order` of the study's decoder, by an insertion sort."""
    rows, columns = counts.shape
    order, keys = np.empty(rows, np.int64), np.zeros(rows, np.int64)
    for row in range(rows):
        for column in range(columns):
            keys[row] += counts[row, column] * (1 + columns * (column < limits.hidden))
        if limits.orthogonal:
            keys[row] = row < limits.core
        place = row
        while place and keys[order[place - 1]] > keys[row]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row
    return order


@kernel
def _first_changed_row(counts: Ints, other: Ints, core: int) -> int:
    """It is -1 if nothing has changed, or if the parity part of the core has."""
    rows, columns = counts.shape
    first = -1
    for row in range(rows - 1, -1, -1):
        for column in range(columns - rows + core):
            if counts[row, column] != other[row, column]:
                if row < core and column >= columns - rows:
                    return -1
                first = row
    return first


@kernel
def _suits_earlier_rows(counts: Ints, row: int, weight: int, limits: FamilyLimits) -> bool:
    is_orthogonal = limits.orthogonal and row > limits.core
    first = 0 if weight > limits.most_shared else row - is_orthogonal
    for earlier in range(first, row):
        shared = 0
        for column in range(counts.shape[1]):
            shared += counts[row, column] * counts[earlier, column]
        if shared > (0 if is_orthogonal and earlier == row - 1 else limits.most_shared):
            return False
    return True
