"""Approximate triangulation of a sparse H: its rank, and encoding in about linear time.

After Richardson and Urbanke, "Efficient encoding of low-density parity-check codes" (2001). Most
checks each fix one bit from earlier ones. The few left over, the gap, are solved densely, at a cost
of gap^2 / 64 a frame. Dependent rows end up in the gap, so H may be rank deficient.
"""

import heapq

import numpy as np

from ..support.arrays import Bits, Ints
from ..support.errors import InputError
from ..support.kernel import inline, kernel
from .gf2 import Packed, RowBasis, add_row, flip_bit, unpack
from .tanner_graph import TannerGraph


class Triangulation:
    def __init__(self, graph: TannerGraph) -> None:
        self._graph = graph
        self._checks, self._bits = _peel(graph)
        self._gap = np.setdiff1d(np.arange(len(graph.check_start) - 1), self._checks)
        free = np.setdiff1d(np.arange(len(graph.bit_start) - 1), self._bits)
        self._basis = RowBasis(_effect_on_gap(graph, self._checks, self._bits, self._gap)[free])
        self._gap_bits = free[self._basis.rows]
        self.information_bits: Ints = np.delete(free, self._basis.rows)

    def solve(self, messages: Bits, syndromes: Bits) -> Bits:
        """The words with these information bits and syndromes, a frame a row."""
        words = np.zeros((len(messages), len(self._graph.bit_start) - 1), dtype=np.uint8)
        words[:, self.information_bits] = messages
        order = self._graph, self._checks, self._bits, self._gap
        corrections, impossible = self._basis.express(_substitute(*order, words, syndromes))
        if len(impossible):
            raise InputError(
                f"no word has syndrome {impossible[0]}: it breaks a dependency among the rows of H"
            )
        words[:, self._gap_bits] = unpack(corrections, len(self._gap_bits))
        _substitute(*order, words, syndromes)
        return words


def triangulation_steps(graph: TannerGraph) -> int:
    """About how many 64-bit operations `Triangulation` takes, found in nearly linear time.

    Every bit outside the triangle is reduced by up to one row for each check of the gap.
    """
    in_triangle = len(_peel(graph)[0])
    gap, free_bits = (
        len(start) - 1 - in_triangle for start in (graph.check_start, graph.bit_start)
    )
    return free_bits * min(gap, free_bits) * gap // 64


@kernel
def _peel(graph: TannerGraph) -> tuple[Ints, Ints]:
    """Checks in an order in which each has a bit that no earlier one has, and those bits."""
    m = len(graph.check_start) - 1
    unknown = np.zeros(m, dtype=np.int64)
    known = np.zeros(len(graph.bit_start) - 1, dtype=np.bool_)
    # An entry is the check's unknowns times m, plus the check. Outdated entries are skipped.
    queue = [0][:0]
    for check in range(m):
        unknown[check] = graph.check_start[check + 1] - graph.check_start[check]
        heapq.heappush(queue, unknown[check] * m + check)
    checks, bits = np.zeros(m, dtype=np.int64), np.zeros(m, dtype=np.int64)
    found = 0
    while queue:
        count, check = divmod(heapq.heappop(queue), m)
        if count == 0 or count != unknown[check]:
            continue
        for bit in graph.check_bits[graph.check_start[check] : graph.check_start[check + 1]]:
            if not known[bit]:
                known[bit] = True
                checks[found], bits[found] = check, bit
                for other in graph.bit_checks[graph.bit_start[bit] : graph.bit_start[bit + 1]]:
                    unknown[other] -= 1
                    heapq.heappush(queue, unknown[other] * m + other)
        found += 1
    return checks[:found], bits[:found]


@kernel
def _effect_on_gap(graph: TannerGraph, checks: Ints, bits: Ints, gap: Ints) -> Packed:
    """For each free bit, the gap checks that flip with it once the triangle has followed."""
    effect = np.zeros((len(graph.bit_start) - 1, (len(gap) + 63) // 64), dtype=np.uint64)
    for i, check in enumerate(gap):
        for bit in graph.check_bits[graph.check_start[check] : graph.check_start[check + 1]]:
            flip_bit(effect[bit], i)
    for i in range(len(checks) - 1, -1, -1):
        check = checks[i]
        for bit in graph.check_bits[graph.check_start[check] : graph.check_start[check + 1]]:
            if bit != bits[i]:
                add_row(effect[bit], effect[bits[i]])
    return effect


@inline
def _parity(graph: TannerGraph, check: int, word: Bits) -> int:
    parity = 0
    for edge in range(graph.check_start[check], graph.check_start[check + 1]):
        parity ^= word[graph.check_bits[edge]]
    return parity


@kernel
def _substitute(
    graph: TannerGraph, checks: Ints, bits: Ints, gap: Ints, words: Bits, syndromes: Bits
) -> Packed:
    """Make the triangle's checks hold, in place. Returns the gap checks that still fail."""
    failing = np.zeros((len(words), (len(gap) + 63) // 64), dtype=np.uint64)
    for frame in range(len(words)):
        word, syndrome = words[frame], syndromes[frame]
        for i in range(len(checks)):
            word[bits[i]] ^= _parity(graph, checks[i], word) ^ syndrome[checks[i]]
        for i in range(len(gap)):
            if _parity(graph, gap[i], word) != syndrome[gap[i]]:
                flip_bit(failing[frame], i)
    return failing
