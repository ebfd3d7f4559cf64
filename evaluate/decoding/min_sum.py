"""The check and bit updates of min-sum, on LLRs in float32.

A posterior of exactly 0 takes the sign of its channel LLR, so that the decoder favours no word. It
decides 1 if that LLR is 0 too.
"""

from typing import Any, NamedTuple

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
    store,
    store_where,
    times_sign,
    unless_less,
    where_negative,
    width_of,
    xor,
)
from .memory import Check, Memory
from .wiring import Wiring

_MOST_MESSAGE = 1e6  # This cap keeps the growth over many iterations from overflowing.


class MinSum(NamedTuple):
    """A message is the least of the other inputs, times `factor`, less `offset`."""

    factor: float
    offset: float

    @property
    def dtype(self) -> type[Any]:
        return f32

    def has_exponents(self) -> bool:
        return False

    def to_channel(self, llr: f32) -> f32:
        return llr

    def to_llr(self, belief: f32) -> f32:
        return belief

    def start_belief(self, memory: Memory, place: int, channel: Lanes, lanes: int) -> None:
        store_where(memory.beliefs, place, lanes, channel)

    def update_check(self, wiring: Wiring, memory: Memory, check: Check, layered: bool) -> None:
        sign, least, second = _read_inputs(wiring, memory, check)
        usual = times_sign(_scaled(self, least), sign)
        # The bit of the least input gets the second least. With a plain choice between the two,
        # LLVM would scale again for each edge.
        change = xor(usual, times_sign(_scaled(self, second), sign))
        for i in range(check.degree):
            keep_rolled()
            llr = load(check.scratch, i * width_of(sign))
            message = times_sign(xor(usual, unless_less(least, absolute(llr), change)), llr)
            store(memory.messages, check.message + i * check.message_step, message)
            if layered:
                target = wiring.writes[u64(check.first + i)] + check.along
                store(memory.beliefs, target, llr + message)

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        total = channel
        for slot in range(entry, entry + degree):
            keep_rolled()
            total = total + load(memory.messages, wiring.gathers[u64(slot)])
        return total

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        zero, one = full_like(belief, 0), full_like(belief, -1)
        on_a_tie = where_negative(zero - channel, zero, one)
        return where_negative(zero - absolute(belief), belief, on_a_tie)


@inline
def _read_inputs(wiring: Wiring, memory: Memory, check: Check) -> tuple[Lanes, Lanes, Lanes]:
    """Give the product of the inputs' signs, and their two least magnitudes.

    The inputs go to the scratch.
    """
    sign = load(memory.parities, check.parity)
    least = second = full_like(sign, _MOST_MESSAGE)
    for i in range(check.degree):
        keep_rolled()
        sent = load(memory.messages, check.message + i * check.message_step)
        sent = where_negative(check.fresh, full_like(sent, 0), sent)
        llr = load(memory.beliefs, wiring.reads[u64(check.entry + i)]) - sent
        size = absolute(llr)
        least, second = minimum(least, size), minimum(second, maximum(least, size))
        sign = xor(sign, llr)
        store(check.scratch, i * width_of(sign), llr)
    return sign, least, second


@inline
def _scaled(rule: MinSum, size: Lanes) -> Lanes:
    lowered = size * full_like(size, rule.factor) - full_like(size, rule.offset)
    return maximum(lowered, full_like(size, 0))
