"""An exhaustive search for the short points of a lattice, within a budget of steps.

A broken congruence needs another nonzero coordinate among its own, so the search tries each in
turn. It is exact on small lattices; on large ones it is of use on a few chosen coordinates.
"""

import numpy as np

from ...codes.code import Code
from ...codes.lattice import Lattice
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Flags, Ints, i64
from ...support.kernel import inline, kernel


class ShortPoints:
    """Searches of one `lattice`, which may take so many `steps` together."""

    def __init__(self, lattice: Lattice, steps: int) -> None:
        from scipy.sparse import vstack

        blocks = [congruences.rows for congruences in lattice.congruences]
        heights = [block.shape[0] for block in blocks]
        self._graph = Code.from_matrix(vstack(blocks)).graph
        self._masks = np.repeat((2 << np.arange(lattice.levels)) - 1, heights)
        half = 2 ** (lattice.levels - 1)
        self._values = np.array([v for size in range(1, half + 1) for v in (size, -size)][:-1])
        self._n, self._steps = lattice.n, steps

    @property
    def is_out_of_steps(self) -> bool:
        """Whether the last search was cut short, in which case it proves nothing."""
        return self._steps < 0

    def find(self, norm: int, coordinates: Ints) -> Ints | None:
        """A nonzero point of at most this norm that is zero outside `coordinates`."""
        point, free = np.zeros(self._n, dtype=np.int64), np.zeros(self._n, dtype=np.bool_)
        free[coordinates] = True
        self._steps = _search(
            self._graph, self._masks, self._values, point, free, norm, self._steps
        )
        return point if point.any() and not self.is_out_of_steps else None


@inline
def _set(graph: TannerGraph, sums: Ints, point: Ints, bit: int, value: int) -> int:
    """Set one coordinate, update the congruences' `sums`, and return the change in the norm."""
    for slot in range(graph.bit_start[bit], graph.bit_start[bit + 1]):
        sums[graph.bit_checks[slot]] += value - point[bit]
    change, point[bit] = value**2 - point[bit] ** 2, value
    return i64(change)


@inline
def _tightest_broken(graph: TannerGraph, masks: Ints, sums: Ints, free: Flags) -> int:
    """The broken congruence with the fewest free coordinates, or -1 if all of them hold."""
    best, fewest = -1, len(free) + 1
    for row in range(len(masks)):
        if sums[row] & masks[row]:
            count = 0
            for edge in range(graph.check_start[row], graph.check_start[row + 1]):
                count += free[graph.check_bits[edge]]
            if count < fewest:
                best, fewest = row, count
    return best


@kernel
def _search(
    graph: TannerGraph, masks: Ints, values: Ints, point: Ints, free: Flags, room: int, steps: int
) -> int:
    """Leave in `point` a point of squared norm up to `room`, if any, and return the steps left.

    A coordinate that has been tried stays zero in the later branches.
    """
    sums = np.zeros(len(masks), dtype=np.int64)
    choices, tried = [np.flatnonzero(free)], [0]
    while choices and steps >= 0:
        index, turn = divmod(tried[-1], len(values) + 1)
        if index == len(choices[-1]):
            free[choices.pop()] = True
            tried.pop()
            continue
        tried[-1] += 1
        bit = choices[-1][index]
        free[bit] = False
        room -= _set(graph, sums, point, bit, values[turn] if turn < len(values) else 0)
        if point[bit] and room >= 0:
            steps -= len(graph.check_bits)
            row = _tightest_broken(graph, masks, sums, free)
            if row < 0:
                break
            if room:
                bits = graph.check_bits[graph.check_start[row] : graph.check_start[row + 1]]
                choices.append(np.array([i64(each) for each in bits if free[each]], dtype=np.int64))
                tried.append(0)
    return steps
