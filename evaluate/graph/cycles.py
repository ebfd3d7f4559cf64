"""Girth, and the short cycles of a Tanner graph by length and ACE.

Cycles are counted as simple paths, so counts hold at twice the girth and beyond. The ACE of a cycle
(Tian, Jones, Villasenor and Wesel, 2004) is the sum of degree - 2 over its bits. By the cyclic
symmetry, it is enough to search from one bit of each block column.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Flags, Floats, Ints
from ...support.errors import InputError
from ...support.kernel import inline, kernel

MAX_CYCLE_LENGTH = 40
# These steps of the search take about ten seconds, and a tenth of a second.
_MOST_STEPS, _QUICK_STEPS = 3_000_000_000, 30_000_000
_FAR = 2**30  # This is the distance of a node that has not been reached.


def girth(code: Code) -> int | None:
    """The length of the shortest cycle in the Tanner graph of `code`, or None if it has none."""
    shortest = _girth(*_adjacency(code), np.arange(0, code.n, code.z))
    return shortest if shortest < _FAR else None


def ace_spectrum(code: Code, max_length: int | None = None) -> dict[int, dict[int, int]]:
    """For each length that has cycles, how many have each ACE: the sum of degree - 2 over its bits.

    A cycle of low ACE has few checks outside it that could correct its bits.

    Args:
        code: Its Tanner graph is searched.
        max_length: By default the girth plus 4, or as far towards it as is quick.
    """
    if max_length is None:
        return quick_census(code).spectrum
    if not 4 <= max_length <= MAX_CYCLE_LENGTH:
        raise InputError(f"the cycle length must be 4 to {MAX_CYCLE_LENGTH}, not {max_length}")
    if (found := _count_by_ace(code, max_length, _MOST_STEPS)) is None:
        raise InputError(f"there are too many cycles up to length {max_length} to count")
    return found


class Census(NamedTuple):
    """An ACE `spectrum`, and the first length that was `left_out` as too slow to count, if any."""

    spectrum: dict[int, dict[int, int]]
    left_out: int | None


def quick_census(code: Code) -> Census:
    """Count the cycles up to the girth plus 4, or as far towards that length as is quick."""
    shortest, left_out = girth(code), None
    for length in (shortest + 4, shortest + 2, shortest) if shortest else ():
        if (found := _count_by_ace(code, length, _QUICK_STEPS)) is not None:
            return Census(found, left_out)
        left_out = length
    return Census({}, left_out)


def count_cycles(code: Code, max_length: int | None = None) -> dict[int, int]:
    """The number of cycles of `code` of each length up to `max_length`, as in `ace_spectrum`.

    >>> from qclattice.codes import load
    >>> count_cycles(load("tanner-155").code, 10)
    {8: 465, 10: 3720}
    """
    return {
        length: sum(by_ace.values()) for length, by_ace in ace_spectrum(code, max_length).items()
    }


def certify_girth(code: Code, girth: int, edges: Iterable[tuple[int, int]]) -> bool:
    """Whether no cycle of `code` shorter than `girth` passes through any of `edges`.

    An edge is a (check, bit). This uses networkx, and shares nothing with the sampler's algebra.
    """
    import networkx as nx

    checks, bits = code.ones
    graph = nx.Graph(list(zip((checks + code.n).tolist(), bits.tolist(), strict=True)))
    for check, bit in edges:
        graph.remove_edge(check + code.n, bit)
        with suppress(nx.NetworkXNoPath):
            if nx.shortest_path_length(graph, check + code.n, bit) + 1 < girth:
                return False
        graph.add_edge(check + code.n, bit)
    return True


def _adjacency(code: Code) -> tuple[Ints, Ints]:
    """The graph in compressed rows. The bits are nodes 0 to n - 1, and the checks follow them."""
    graph = code.graph
    start = np.concatenate([graph.bit_start, graph.check_start[1:] + graph.bit_start[-1]])
    neighbours = np.concatenate([graph.bit_checks + code.n, graph.check_bits])
    return start.astype(np.int64), neighbours.astype(np.int64)


def _count_by_ace(code: Code, max_length: int, steps: int) -> dict[int, dict[int, int]] | None:
    """The ACE spectrum up to `max_length`, or None if it would take more than `steps`."""
    start, neighbours = _adjacency(code)
    degrees, z = code.column_weights, code.z
    counts = np.zeros((max_length + 1, max_length // 2 * int(degrees.max()) + 1))
    taken = np.zeros(code.n + code.m, dtype=np.bool_)
    distance, queue = np.full(len(taken), _FAR), np.zeros(len(taken), dtype=np.int64)
    for block in np.argsort(-degrees[::z], kind="stable"):
        steps = _count_from(start, neighbours, block * z, z, taken, distance, queue, counts, steps)
        if steps < 0:
            return None
        taken[block * z : (block + 1) * z] = True
    return {
        length: {ace: round(row[ace]) for ace in np.flatnonzero(row).tolist()}
        for length, row in enumerate(counts)
        if row.any()
    }


@inline
def _breadth_first(
    start: Ints, neighbours: Ints, root: int, radius: int, taken: Flags, distance: Ints, queue: Ints
) -> tuple[int, int]:
    """Fill in each `distance` from `root` up to `radius`, avoiding the nodes that are `taken`.

    It returns the number of nodes reached, which are in `queue`, and the shortest cycle met.
    """
    distance[root], queue[0] = 0, root
    head, size, shortest = 0, 1, _FAR
    while head < size and distance[queue[head]] < radius:
        node = queue[head]
        head += 1
        for slot in range(start[node], start[node + 1]):
            other = neighbours[slot]
            if distance[other] == _FAR and not taken[other]:
                distance[other], queue[size] = distance[node] + 1, other
                size += 1
            elif distance[other] == distance[node] + 1:
                shortest = min(shortest, 2 * distance[other])
    return size, shortest


@inline
def _reset_distances(distance: Ints, reached: Ints) -> None:
    for node in reached:
        distance[node] = _FAR


@kernel
def _girth(start: Ints, neighbours: Ints, roots: Ints) -> int:
    taken = np.zeros(len(start) - 1, dtype=np.bool_)
    distance, queue = np.full(len(taken), _FAR), np.zeros(len(taken), dtype=np.int64)
    best = _FAR
    for root in roots:
        size, shortest = _breadth_first(
            start, neighbours, root, best // 2 - 1, taken, distance, queue
        )
        _reset_distances(distance, queue[:size])
        best, taken[root] = min(best, shortest), True
    return best


@kernel
def _count_from(
    start: Ints,
    neighbours: Ints,
    root: int,
    z: int,
    taken: Flags,
    distance: Ints,
    queue: Ints,
    counts: Floats,
    steps: int,
) -> int:
    """Add the cycles through the block of `root` to `counts`, and return the steps left."""
    longest = len(counts) - 1
    size, _ = _breadth_first(start, neighbours, root, longest // 2, taken, distance, queue)
    path, slot = np.full(longest + 1, root), np.full(longest + 1, start[root])
    depth, steps = 0, steps - size
    while depth >= 0 and steps >= 0:
        node = path[depth]
        if slot[depth] == start[node + 1]:
            taken[node] = False
            depth -= 1
            continue
        other = neighbours[slot[depth]]
        slot[depth] += 1
        steps -= 1
        if other == root and depth > 1:
            ace = in_root = 0
            for bit in path[: depth + 1 : 2]:
                ace += start[bit + 1] - start[bit] - 2
                in_root += root <= bit < root + z
            # An orbit is found in both directions from each of its bits in the root's block.
            counts[depth + 1, ace] += z / (2 * in_root)
        elif other != root and not taken[other] and depth + 1 + distance[other] <= longest:
            depth += 1
            path[depth], slot[depth], taken[other] = other, start[other], True
    _reset_distances(distance, queue[:size])
    return steps
