"""Simulated annealing of a protograph's edge counts and bit mapping, on density evolution."""

import math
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
from ...support.arrays import Ints
from ...support.kernel import inline, kernel

# With fewer circulants, a hidden column is learnt too slowly to be of use.
_LIGHTEST_HIDDEN = 3
# These are the cumulative shares of the moves. A slide takes a circulant to another cell, and the
# remaining moves slide it anywhere, which is the way forward once `most_edges` is reached.
_ADD, _REMOVE, _SLIDE_IN_COLUMN, _SLIDE_IN_ROW = 0.2, 0.35, 0.65, 0.85
# If the mapping is searched too, this share of the moves swaps two of its places.
_SWAP_SHARE = 0.2
# The number of moves from a parent to its child is geometric with this parameter, so it averages 2.
_MOVES_PARAMETER = 0.5
# After this many children have failed the limits or the screen, the parent has no neighbour.
_NEIGHBOUR_ATTEMPTS = 100
# Resizing ends after this many refusals in a row for each cell, when hardly a cell is left untried.
_REFUSALS_PER_CELL = 3


class EdgeLimits(NamedTuple):
    """What the edge counts of a protograph must meet.

    Attributes:
        hidden: The first so many columns are not sent.
        searched: Only the first so many columns change. The others are a fixed parity part.
        lightest: The least weight of a searched column that is sent. `heaviest` is the most.
        most_light: The most columns of weight 2 or less.
        degree_two_share: The most searched columns of weight 2, for each row without one of 1.
        most_shared: The most paths between two rows through one column. Above z there are 4-cycles.
        cover: The circulants that each column needs in the `grouped_rows`, which form H1.
    """

    hidden: int
    searched: int
    lightest: int
    heaviest: int
    most_in_cell: int
    fewest_edges: int
    most_edges: int
    most_light: int
    degree_two_share: float
    most_shared: int
    grouped_rows: Ints
    cover: Ints


@kernel
def allows(counts: Ints, limits: EdgeLimits) -> bool:
    rows, columns = counts.shape
    weights = np.zeros(columns, np.int64)
    for row in range(rows):
        row_weight = 0
        for column in range(columns):
            if counts[row, column] > limits.most_in_cell:
                return False
            weights[column] += counts[row, column]
            row_weight += counts[row, column]
        may_share_too_much = row_weight * limits.most_in_cell > limits.most_shared
        if row_weight < 2 or (may_share_too_much and _most_paths(counts, row) > limits.most_shared):
            return False
    return (
        limits.fewest_edges <= weights.sum() <= limits.most_edges
        and _allows_columns(counts, weights, limits)
        and can_be_peeled(counts, limits.hidden)
    )


@kernel
def anneal(
    counts: Ints,
    mapping: Ints,
    swaps: bool,
    limits: EdgeLimits,
    graph: LayeredProtograph,
    analysis: Analysis,
    temperature: float,
    moves: int,
    stop_db: float,
    rng: Generator,
) -> tuple[Ints, Ints, float, int]:
    """Make `moves` Metropolis moves, or fewer if the threshold falls to `stop_db`.

    Return the counts, the mapping, their threshold, and the moves that are left. The loss that a
    move may bring is drawn first, so that one run of density evolution refuses most moves.
    """
    db = threshold_near(with_counts(graph, counts), mapping, analysis, 0.0)
    while moves:
        moves -= 1
        other, other_mapping = counts.copy(), mapping.copy()
        _move(other, other_mapping, swaps, limits.searched, rng)
        if not allows(other, limits):
            continue
        other_graph, worst_db = with_counts(graph, other), db + allowed_loss(temperature, rng)
        if log_excess(other_graph, other_mapping, analysis, worst_db) <= 0:
            counts, mapping = other, other_mapping
            db = threshold_near(other_graph, mapping, analysis, worst_db)
            if db <= stop_db:
                break
    return counts, mapping, db, moves


@kernel
def anneal_mapping(
    mapping: Ints,
    graph: LayeredProtograph,
    analysis: Analysis,
    temperature: float,
    moves: int,
    rng: Generator,
) -> Ints:
    """`anneal` for a matrix that stays as it is."""
    db = threshold_near(graph, mapping, analysis, 0.0)
    for _ in range(moves):
        other, worst_db = mapping.copy(), db + allowed_loss(temperature, rng)
        _swap(other, rng)
        if log_excess(graph, other, analysis, worst_db) <= 0:
            mapping, db = other, threshold_near(graph, other, analysis, worst_db)
    return mapping


@kernel
def neighbour(
    counts: Ints,
    mapping: Ints,
    swaps: bool,
    limits: EdgeLimits,
    graph: LayeredProtograph,
    analysis: Analysis,
    worst_db: float,
    rng: Generator,
) -> tuple[Ints, Ints, bool]:
    """Counts and a mapping a few moves away that decode at `worst_db`, and if any were found."""
    for _ in range(_NEIGHBOUR_ATTEMPTS):
        other, other_mapping, is_far_enough = counts.copy(), mapping.copy(), False
        while not is_far_enough:
            _move(other, other_mapping, swaps, limits.searched, rng)
            is_far_enough = rng.random() < _MOVES_PARAMETER
        if allows(other, limits) and (
            worst_db == math.inf
            or log_excess(with_counts(graph, other), other_mapping, analysis, worst_db) <= 0
        ):
            return other, other_mapping, True
    return counts, mapping, False


@kernel
def resize(counts: Ints, limits: EdgeLimits, edges: int, rng: Generator) -> Ints:
    """Add or remove random circulants until there are `edges`, or the limits allow no more."""
    counts, lacking, refusals = counts.copy(), edges - counts.sum(), 0
    step = 1 if lacking > 0 else -1
    while lacking and refusals < _REFUSALS_PER_CELL * counts.size:
        row, column = below(len(counts), rng), below(limits.searched, rng)
        counts[row, column] += step
        if counts[row, column] >= 0 and allows(counts, limits):
            lacking, refusals = lacking - step, 0
        else:
            counts[row, column] -= step
            refusals += 1
    return counts


@kernel
def below(count: int, rng: Generator) -> int:
    """A random integer from 0 up. It compiles far sooner than `rng.integers`."""
    return int(rng.random() * count)


@kernel
def allowed_loss(temperature: float, rng: Generator) -> float:
    """Taking every move that loses less than this is the rule of Metropolis."""
    return -temperature * math.log(1 - rng.random())


@kernel
def random_circulant(counts: Ints, searched: int, rng: Generator) -> tuple[int, int]:
    """A cell that is not empty, in the first `searched` columns. There must be one."""
    while True:
        row, column = below(len(counts), rng), below(searched, rng)
        if counts[row, column]:
            return row, column


@kernel
def _move(counts: Ints, mapping: Ints, swaps: bool, searched: int, rng: Generator) -> None:
    """Move a circulant, or swap two places of the mapping."""
    if swaps and rng.random() < _SWAP_SHARE:
        _swap(mapping, rng)
    else:
        move_circulant(counts, searched, rng)


@kernel
def move_circulant(counts: Ints, searched: int, rng: Generator) -> None:
    """Add, remove or slide a circulant in the first `searched` columns."""
    move, (row, column) = rng.random(), random_circulant(counts, searched, rng)
    # A heavy column is the likelier to gain, since good protographs have a few very heavy ones.
    new_row, new_column = below(len(counts), rng), random_circulant(counts, searched, rng)[1]
    if _REMOVE <= move < _SLIDE_IN_COLUMN:
        new_column = column
    elif _SLIDE_IN_COLUMN <= move < _SLIDE_IN_ROW:
        new_row = row
    if move >= _ADD:
        counts[row, column] -= 1
    if not _ADD <= move < _REMOVE or _is_empty(counts, searched):
        counts[new_row, new_column] += 1


@inline
def _is_empty(counts: Ints, searched: int) -> bool:
    for row in range(len(counts)):
        for column in range(searched):
            if counts[row, column]:
                return False
    return True


@kernel
def _swap(mapping: Ints, rng: Generator) -> None:
    first, second = below(len(mapping), rng), below(len(mapping), rng)
    mapping[first], mapping[second] = mapping[second], mapping[first]


@kernel
def _allows_columns(counts: Ints, weights: Ints, limits: EdgeLimits) -> bool:
    singles_in_row, light, of_weight_two = np.zeros(len(counts), np.int64), 0, 0
    for column, weight in enumerate(weights):
        light += weight <= 2
        if column < limits.hidden:
            if weight < _LIGHTEST_HIDDEN:
                return False
        elif column < limits.searched:
            if not limits.lightest <= weight <= limits.heaviest:
                return False
            of_weight_two += weight == 2
        covered = 0
        for row in limits.grouped_rows:
            covered += counts[row, column]
        if covered < limits.cover[column]:
            return False
        for row in range(len(counts) if weight == 1 else 0):
            singles_in_row[row] += counts[row, column]
            # Two columns of weight 1 in a row would be a word of weight 2.
            if singles_in_row[row] > 1 and limits.heaviest > 1:
                return False
    most_of_weight_two = limits.degree_two_share * (len(counts) - singles_in_row.sum())
    return bool(light <= limits.most_light and of_weight_two <= most_of_weight_two)


@inline
def _most_paths(counts: Ints, row: int) -> int:
    """The most paths through one column from `row` to any row. Each needs its own shift."""
    most = 0
    for other in range(len(counts)):
        paths = 1 if other == row else 0  # No path back to the row itself may have the shift 0.
        for column in range(counts.shape[1]):
            paths += counts[row, column] * (counts[other, column] - (other == row))
        most = max(most, paths)
    return most


@kernel
def can_be_peeled(counts: Ints, hidden: int) -> bool:
    """Whether belief propagation can learn the first `hidden` columns, one after another."""
    is_unknown = np.ones(hidden, np.int64)
    for _ in range(hidden):
        for row in range(len(counts)):
            unknowns, last = 0, 0
            for column in range(hidden):
                if is_unknown[column] and counts[row, column]:
                    unknowns, last = unknowns + counts[row, column], column
            if unknowns == 1:
                is_unknown[last] = 0
    return bool(is_unknown.sum() == 0)
