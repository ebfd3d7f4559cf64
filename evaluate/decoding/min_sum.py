"""The check and bit updates of min-sum, on LLRs in float32 or in fixed point.

docs/decoders.md states the fixed-point arithmetic. A posterior of exactly 0 takes the sign of its
channel LLR, so that the decoder favours no word, and is 1 if that is 0 too.
"""

from typing import NamedTuple

import numpy as np

from ...support.arrays import u64
from ...support.kernel import inline
from .float_math import f32
from .lanes import (
    Lanes,
    absolute,
    full_like,
    keep_rolled,
    load,
    maximum,
    minimum,
    shift_right,
    store,
    store_where,
    times_sign,
    unless_less,
    where,
    where_negative,
    width_of,
    xor,
)
from .memory import Check, Memory
from .wiring import Wiring

_FLOAT_CAP = 1e6  # on a message, so that growth over many iterations never overflows
_FIXED_CAP = 2046  # on a check's input: beyond any message, and its product fits 16 bits


class MinSum(NamedTuple):
    """In float32. A message is the least other input, times `factor`, less `offset`."""

    factor: float
    offset: float

    def to_channel(self, llr: f32) -> f32:
        return llr

    def to_llr(self, belief: f32) -> f32:
        return belief

    def start_belief(self, memory: Memory, place: int, channel: Lanes, fresh: int) -> None:
        store_where(memory.beliefs, place, fresh, channel)

    def update_check(
        self, wiring: Wiring, memory: Memory, check: Check, fresh: int, layered: bool
    ) -> None:
        sign, least, second = _read_inputs(wiring, memory, check, fresh, _FLOAT_CAP)
        sizes = _scaled(self, least), _scaled(self, second)
        _send(wiring, memory, check, sign, least, sizes, None, layered)

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        return _add_messages(wiring, memory, channel, entry, degree)

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        zero, one = full_like(belief, 0), full_like(belief, -1)
        on_a_tie = where_negative(zero - channel, zero, one)
        return where_negative(zero - absolute(belief), belief, on_a_tie)


class FixedMinSum(NamedTuple):
    """In units of `step`. The channel holds twice each LLR, plus one where a tie decides 0."""

    step: float
    sixteenths: int
    offset: int
    most_message: int
    most_posterior: int

    def to_channel(self, llr: f32) -> np.int16:
        steps, most = np.rint(llr * f32(1 / self.step)), f32(self.most_message)
        steps = steps if steps < most else most
        steps = steps if steps > -most else -most
        return np.int16(np.int32(steps + steps) + (llr > 0))

    def to_llr(self, belief: int) -> f32:
        return f32(belief) * f32(self.step)

    def start_belief(self, memory: Memory, place: int, channel: Lanes, fresh: int) -> None:
        store(
            memory.beliefs,
            place,
            where(fresh, shift_right(channel, 1), load(memory.beliefs, place)),
        )

    def update_check(
        self, wiring: Wiring, memory: Memory, check: Check, fresh: int, layered: bool
    ) -> None:
        sign, least, second = _read_inputs(wiring, memory, check, fresh, _FIXED_CAP)
        sizes = _quantised(self, least), _quantised(self, second)
        _send(wiring, memory, check, sign, least, sizes, self.most_posterior, layered)

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        total = _add_messages(wiring, memory, shift_right(channel, 1), entry, degree)
        return _saturated(total, self.most_posterior)

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        halved = shift_right(channel, 1)
        return belief + (channel - halved - halved) - full_like(belief, 1)


@inline
def _read_inputs(
    wiring: Wiring, memory: Memory, check: Check, fresh: int, cap: float
) -> tuple[Lanes, Lanes, Lanes]:
    """The product of their signs, and the two least sizes. The inputs go to the scratch."""
    sign = load(memory.parities, check.parity)
    least = second = full_like(sign, cap)
    for i in range(check.degree):
        keep_rolled()
        sent = where(
            fresh, full_like(sign, 0), load(memory.messages, check.message + i * check.message_step)
        )
        llr = load(memory.beliefs, wiring.reads[u64(check.entry + i)]) - sent
        size = absolute(llr)
        least, second = minimum(least, size), minimum(second, maximum(least, size))
        sign = xor(sign, llr)
        store(check.scratch, i * width_of(sign), llr)
    return sign, least, second


@inline
def _send(
    wiring: Wiring,
    memory: Memory,
    check: Check,
    sign: Lanes,
    least: Lanes,
    sizes: tuple[Lanes, Lanes],
    most_posterior: int | None,
    layered: bool,
) -> None:
    """`sizes` has that of a message to most bits, and that to the bit of the least input."""
    usual = times_sign(sizes[0], sign)
    # With a plain choice between the two, LLVM would scale for each edge.
    change = xor(usual, times_sign(sizes[1], sign))
    for i in range(check.degree):
        keep_rolled()
        llr = load(check.scratch, i * width_of(sign))
        others = xor(usual, unless_less(least, absolute(llr), change))
        message = times_sign(others, llr)
        store(memory.messages, check.message + i * check.message_step, message)
        if layered:
            target = wiring.writes[u64(check.first + i)] + check.along
            store(memory.beliefs, target, _saturated(llr + message, most_posterior))


@inline
def _add_messages(wiring: Wiring, memory: Memory, total: Lanes, entry: int, degree: int) -> Lanes:
    for slot in range(entry, entry + degree):
        keep_rolled()
        total = total + load(memory.messages, wiring.gathers[u64(slot)])
    return total


@inline
def _scaled(rule: MinSum, size: Lanes) -> Lanes:
    lowered = size * full_like(size, rule.factor) - full_like(size, rule.offset)
    return maximum(lowered, full_like(size, 0))


@inline
def _quantised(rule: FixedMinSum, size: Lanes) -> Lanes:
    scaled = shift_right(size * full_like(size, rule.sixteenths) + full_like(size, 8), 4)
    lowered = maximum(scaled - full_like(size, rule.offset), full_like(size, 0))
    return minimum(lowered, full_like(size, rule.most_message))


@inline
def _saturated(total: Lanes, most: int | None) -> Lanes:
    if most is None:
        return total
    return maximum(minimum(total, full_like(total, most)), full_like(total, -most))
