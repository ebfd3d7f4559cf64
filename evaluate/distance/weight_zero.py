"""Codewords and stopping sets that lie wholly in the punctured bits, and so have weight 0.

Such a codeword means that two messages are sent as the same signal. Such a stopping set means that
belief propagation never learns its bits, even without noise. Branch and bound has no weight to
prune them by, so they are found by peeling and elimination.
"""

from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Flags, Ints, i64
from ...support.kernel import kernel
from .encodable import can_encode_within, some_codeword
from .partial_word import Kind


class WeightZero(NamedTuple):
    """The sets of weight 0.

    Attributes:
        witness: One of them, or None if there was no time to decide whether there is one.
        dimension: There are 2^dimension - 1 codewords, or at most so many stopping sets.
    """

    witness: tuple[int, ...] | None
    dimension: int


def sets_of_weight_zero(code: Code, kind: Kind, seconds: float) -> WeightZero | None:
    """Find the sets of weight 0, or return None if it is proven that there are none."""
    if not code.punctured:
        return None
    is_stuck = _peel_erasures(code.graph, code.times_sent == 0)
    stuck = np.flatnonzero(is_stuck)
    if not len(stuck):
        return None
    if kind == "stopping set":
        return WeightZero(tuple(stuck.tolist()), len(stuck))
    # A codeword is a stopping set, so it lies within the largest one.
    within = _on_columns(code, is_stuck)
    if not can_encode_within(within, seconds):
        return WeightZero(None, len(stuck))
    word = stuck[list(some_codeword(within))]
    return WeightZero(tuple(word.tolist()), within.k) if len(word) else None


def _on_columns(code: Code, is_kept: Flags) -> Code:
    """The code of the kept columns of H, without the checks that meet none of them."""
    checks, bits = code.ones
    used, new_checks = np.unique(checks[is_kept[bits]], return_inverse=True)
    new_bits = (np.cumsum(is_kept) - 1)[bits[is_kept[bits]]]
    return Code(TannerGraph.of(new_checks, new_bits, max(len(used), 1), int(is_kept.sum())))


@kernel
def _peel_erasures(graph: TannerGraph, is_erased: Flags) -> Flags:
    """Recover bits from checks with a single erasure. What is left is the largest stopping set."""
    erasures: Ints = np.zeros(len(graph.check_start) - 1, dtype=np.int64)
    for check in range(len(erasures)):
        for edge in range(graph.check_start[check], graph.check_start[check + 1]):
            erasures[check] += is_erased[graph.check_bits[edge]]
    ready = [check for check in range(len(erasures)) if erasures[check] == 1]
    while ready:
        check = ready.pop()
        for edge in range(graph.check_start[check], graph.check_start[check + 1]):
            bit = graph.check_bits[edge]
            if is_erased[bit]:
                is_erased[bit] = False
                for slot in range(graph.bit_start[bit], graph.bit_start[bit + 1]):
                    other = i64(graph.bit_checks[slot])
                    erasures[other] -= 1
                    if erasures[other] == 1:
                        ready.append(other)
    return is_erased
