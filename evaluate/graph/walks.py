"""Closed walks of a base graph. One lifts to cycles when its shifts, with signs, sum to 0 mod z.

A walk never turns back along the edge that it came by. The cells of a multi-edge base matrix are
parallel edges, so two equal shifts in one cell close a walk of length 2.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...support.arrays import Flags, Floats, Ints
from ...support.kernel import kernel

_LONGEST = 24  # So many edges are twice the largest girth that a study can ask for.
# Most steps close no walk. The listing is given up after so many for each walk that may be listed.
_STEPS_A_WALK = 400
_SLACK = 1e-9  # The same costs may round differently when they are summed in another order.
# The bound from 4-walks examines every three rows. It stays valid on the first so many alone.
_MOST_BOUND_ROWS = 48


class Walks(NamedTuple):
    """Each row is a walk. It has a signed count of each edge, and the summed cost of its bits."""

    coefficients: Ints
    costs: Floats


def closed_walks(
    cells: Ints, through: Flags, bit_costs: Floats, limit: float, most: int
) -> Walks | None:
    """The walks of cost up to `limit` that use an edge in `through`, or None if over `most`.

    `cells` has the (row, column) of each edge, and `bit_costs` a cost for each column. A walk that
    repeats an edge can be listed more than once.
    """
    order = np.argsort(~through, kind="stable")
    ends = cells[order, :2] + (0, cells[:, 0].max() + 1)
    by_node = np.argsort(ends.ravel(), kind="stable")
    start = np.searchsorted(ends.ravel()[by_node], np.arange(ends.max() + 2))
    edge_costs = np.asarray(bit_costs, dtype=np.float64)[cells[order, 1]]
    walks = Walks(np.zeros((most, len(cells)), dtype=np.int8), np.zeros(most))
    found = _list_walks(
        ends, start, by_node // 2, order, int(through.sum()), edge_costs, limit, walks
    )
    return None if found < 0 else Walks(walks.coefficients[:found], walks.costs[:found])


def smallest_z(protograph: Ints, girth: int) -> int:
    """A counting bound: no lifting with a smaller z has this `girth`.

    `protograph` has the number of circulants in each cell. The bound need not be reached.

    >>> smallest_z(np.ones((3, 4), dtype=int), 10)
    37
    """
    bounds = [_tree_bound(protograph, girth // 2 - 1), _tree_bound(protograph.T, girth // 2 - 1)]
    if girth >= 10:
        bounds += [_four_cycle_bound(protograph), _four_cycle_bound(protograph.T)]
    return max(bounds)


def _tree_bound(protograph: Ints, radius: int) -> int:
    """Walks from a check, of less than half the girth, must all end on different nodes."""
    rows, columns = (np.repeat(i, protograph[protograph > 0]) for i in np.nonzero(protograph))
    most = 1
    for root in range(len(protograph)):
        arrivals = [np.eye(len(protograph))[root], np.zeros(protograph.shape[1])]
        on_edge = (rows == root).astype(float)
        for step in range(1, radius + 1):
            ends = columns if step % 2 else rows
            arriving = np.bincount(ends, on_edge, minlength=len(arrivals[step % 2]))
            arrivals[step % 2] += arriving
            on_edge = arriving[ends] - on_edge
        most = max(most, int(arrivals[0].max()), int(arrivals[1].max()))
    return most


def _four_cycle_bound(protograph: Ints) -> int:
    """Two 4-walks within three rows share a row, so equal sums (or opposite) close an 8-cycle."""
    present = (protograph > 0).astype(int)[:_MOST_BOUND_ROWS]
    shared = present @ present.T
    both_ways = shared * (shared - 1)
    triples = combinations(range(len(present)), 3)
    walks = (both_ways[a, b] + both_ways[a, c] + both_ways[b, c] for a, b, c in triples)
    return 1 + int(max(walks, default=0))


@kernel
def _list_walks(
    ends: Ints,
    start: Ints,
    incident: Ints,
    names: Ints,
    firsts: int,
    edge_costs: Floats,
    limit: float,
    out: Walks,
) -> int:
    """Write the walks to `out`, and return their number, or -1 if they are too many.

    Each walk starts along its lowest edge, from the check to the bit.
    """
    path, slot = np.zeros(_LONGEST, dtype=np.int64), np.zeros(_LONGEST, dtype=np.int64)
    cost = np.zeros(_LONGEST)
    found, steps, cheapest = 0, _STEPS_A_WALK * len(out.costs), np.inf
    for edge_cost in edge_costs:  # This loop compiles far sooner than the array's `min`.
        cheapest = min(cheapest, edge_cost)
    way_back = np.zeros(len(start) - 1)
    for first in range(firsts):
        _least_costs_to(ends[first, 0], first, ends, edge_costs, way_back)
        depth, path[0], cost[0], slot[0] = 0, first, edge_costs[first], start[ends[first, 1]]
        while depth >= 0:
            at_bit = depth % 2 == 0
            if slot[depth] == start[ends[path[depth], int(at_bit)] + 1]:
                depth -= 1
                continue
            edge = incident[slot[depth]]
            slot[depth] += 1
            steps -= 1
            total = cost[depth] + (0 if at_bit else edge_costs[edge])
            least_total = total + way_back[ends[edge, int(not at_bit)]]
            if edge < first or edge == path[depth] or total > limit or least_total > limit + _SLACK:
                continue
            path[depth + 1] = edge
            if at_bit and edge != first and ends[edge, 0] == ends[first, 0]:
                if found == len(out.costs):
                    return -1
                for i in range(depth + 2):
                    out.coefficients[found, names[path[i]]] += 1 - 2 * (i % 2)
                out.costs[found] = total
                found += 1
            if steps < 0:
                return -1
            if depth + 2 < _LONGEST and (not at_bit or total + cheapest <= limit):
                depth += 1
                cost[depth], slot[depth] = total, start[ends[edge, int(not at_bit)]]
    return found


@kernel
def _least_costs_to(check: int, first: int, ends: Ints, edge_costs: Floats, costs: Floats) -> None:
    """For each node, the least cost of the further bits on a path to `check` (Bellman-Ford).

    The path uses only the edges from `first` on.
    """
    for node in range(len(costs)):
        costs[node] = 0 if node == check else np.inf
    has_changed = True
    while has_changed:
        has_changed = False
        for edge in range(first, len(ends)):
            row, column = ends[edge, 0], ends[edge, 1]
            has_changed |= (
                costs[row] < costs[column] or costs[column] + edge_costs[edge] < costs[row]
            )
            costs[column] = min(costs[column], costs[row])
            costs[row] = min(costs[row], costs[column] + edge_costs[edge])
