"""The check and bit updates of sum-product and min-sum, on a vector of frames.

Sum-product passes likelihood ratios P(1) / P(0), so it needs no exp or log. A check works on the
odds that each input is wrong, which only ever add and multiply: nothing cancels near certainty.
Messages saturate at |LLR| 36, as tanh does in float64, and a bit's product carries its own
exponent, so that it cannot overflow. Min-sum passes LLRs.
"""

from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Floats, Ints, i64, u32
from ...support.kernel import inline
from .lanes import (
    Lanes,
    at_least,
    exponent,
    lane_rows,
    load,
    mantissa,
    maximum,
    minimum,
    multiply_add,
    scale,
    splat,
    store,
    times_sign,
    where,
    where_negative,
)

_SUREST = 2.0**-52
_NEGLIGIBLE = 2.0**-60  # far below _SUREST, and its square is not subnormal
_BELIEF_EXPONENT = 120.0  # less any message, a belief this sure is still beyond _SUREST
_SUREST_BELIEF = 2.0**_BELIEF_EXPONENT
_RESCALE_EVERY = 32  # a check's sums at most double with each input
_MIN_SUM_CAP = 1e6


class Memory(NamedTuple):
    """A decoder's state. The integer arrays hold sets of lanes."""

    channel: Floats  # a row a bit
    beliefs: Floats  # a row a bit
    messages: Floats  # check to bit, a row an edge
    scratch: Floats  # three rows for each edge of one check
    decisions: Ints  # where a bit is 1
    syndromes: Ints  # where a check must be odd

    @classmethod
    def of(cls, code: Code) -> "Memory":
        return cls(
            channel=lane_rows(code.n),
            beliefs=lane_rows(code.n),
            messages=lane_rows(len(code.graph.check_bits)),
            scratch=lane_rows(3 * int(code.row_weights.max())),
            decisions=np.zeros(code.n, dtype=np.uint32),
            syndromes=np.zeros(code.m, dtype=np.uint32),
        )


@inline
def _coset_sign(memory: Memory, check: int) -> Lanes:
    return where(memory.syndromes[check], splat(-1.0), splat(1.0))


@inline
def _absorb(even: Lanes, odd: Lanes, odds: Lanes, count: int) -> tuple[Lanes, Lanes]:
    """The weights of an even and an odd number of wrong inputs, after one input more."""
    even, odd = multiply_add(odd, odds, even), multiply_add(even, odds, odd)
    if count % _RESCALE_EVERY == _RESCALE_EVERY - 1:
        return splat(1.0), odd / even
    return even, odd


@inline
def sum_product_check(graph: TannerGraph, memory: Memory, check: int, fresh: int) -> None:
    """Update a check's messages. Those of the `fresh` lanes count as not yet sent."""
    first, degree = _edges_of(graph, check)
    scratch, sign = memory.scratch, _coset_sign(memory, check)
    even, odd = splat(1.0), splat(_SUREST)
    for i in range(degree):
        belief = load(memory.beliefs, graph.check_bits[u32(first + i)])
        sent = where(fresh, splat(1.0), load(memory.messages, first + i))
        likelier, leaning = maximum(belief, sent), sent - belief
        odds = maximum(minimum(belief, sent), likelier * splat(_NEGLIGIBLE)) / likelier
        sign = times_sign(sign, leaning)
        store(scratch, 3 * i, times_sign(odds, leaning))
        store(scratch, 3 * i + 1, even)
        store(scratch, 3 * i + 2, odd)
        even, odd = _absorb(even, odd, odds, i)
    even, odd = splat(1.0), splat(0.0)
    for i in range(degree - 1, -1, -1):
        signed = load(scratch, 3 * i)
        even_before, odd_before = load(scratch, 3 * i + 1), load(scratch, 3 * i + 2)
        right = multiply_add(even_before, even, odd_before * odd)
        wrong = multiply_add(even_before, odd, odd_before * even)
        others = times_sign(sign, signed)
        ratio = where_negative(others, right, wrong) / where_negative(others, wrong, right)
        store(memory.messages, first + i, ratio)
        even, odd = _absorb(even, odd, times_sign(signed, signed), i)


@inline
def sum_product_bit(graph: TannerGraph, memory: Memory, bit: int) -> None:
    first, end = i64(graph.bit_start[bit]), i64(graph.bit_start[bit + 1])
    product = load(memory.channel, bit)
    if (end - first) % 2:
        product = product * load(memory.messages, graph.bit_edges[first])
        first += 1
    if end - first == 2:  # most bits: a last product saturates rightly without help
        product = product * _pair(graph, memory, first)
        belief = maximum(minimum(product, splat(_SUREST_BELIEF)), splat(1 / _SUREST_BELIEF))
    else:
        power = splat(0.0)
        for slot in range(first, end, 2):  # float32 has room for a mantissa and two messages
            product, power = (
                mantissa(product) * _pair(graph, memory, slot),
                power + exponent(product),
            )
        power = power + exponent(product)
        power = maximum(minimum(power, splat(_BELIEF_EXPONENT)), splat(-_BELIEF_EXPONENT))
        belief = scale(mantissa(product), power)
    store(memory.beliefs, bit, belief)
    memory.decisions[bit] = at_least(belief, splat(1.0))


@inline
def _pair(graph: TannerGraph, memory: Memory, slot: int) -> Lanes:
    one, other = graph.bit_edges[u32(slot)], graph.bit_edges[u32(slot + 1)]
    return load(memory.messages, one) * load(memory.messages, other)


@inline
def min_sum_check(
    graph: TannerGraph, memory: Memory, check: int, fresh: int, factor: float
) -> None:
    first, degree = _edges_of(graph, check)
    sign = _coset_sign(memory, check) * splat(factor)
    least = second = splat(_MIN_SUM_CAP)
    for i in range(degree):
        sent = where(fresh, splat(0.0), load(memory.messages, first + i))
        llr = load(memory.beliefs, graph.check_bits[u32(first + i)]) - sent
        size = times_sign(llr, llr)
        least, second = minimum(least, size), minimum(second, maximum(least, size))
        sign = times_sign(sign, llr)
        store(memory.scratch, i, llr)
    for i in range(degree):
        llr = load(memory.scratch, i)
        others = where_negative(least - times_sign(llr, llr), least, second)
        store(memory.messages, first + i, others * times_sign(sign, llr))


@inline
def min_sum_bit(graph: TannerGraph, memory: Memory, bit: int) -> None:
    total = load(memory.channel, bit)
    for slot in range(graph.bit_start[bit], graph.bit_start[bit + 1]):
        total = total + load(memory.messages, graph.bit_edges[slot])
    store(memory.beliefs, bit, total)
    memory.decisions[bit] = at_least(splat(0.0), total)


@inline
def _edges_of(graph: TannerGraph, check: int) -> tuple[int, int]:
    first = i64(graph.check_start[check])
    return first, graph.check_start[check + 1] - first
