"""The check and bit updates of sum-product, on likelihood ratios P(1) / P(0): no exp and no log.

A check sums the weights of its even and of its odd input patterns. They only ever add and multiply,
so nothing cancels near certainty, and an erasure stays exactly one. Inputs saturate at |LLR| 36,
as tanh does in float64. A belief carries its own exponent, so that it can neither overflow nor
forget how sure it was.
"""

from typing import Any, NamedTuple

from ...support.arrays import i64, u64
from ...support.kernel import inline
from .float_math import exp, f32, log
from .lanes import (
    Lanes,
    exponent,
    full_like,
    keep_rolled,
    lane_width,
    load,
    mantissa,
    maximum,
    minimum,
    multiply_add,
    rough_reciprocal,
    scale,
    store,
    store_where,
    where_negative,
)
from .memory import SCRATCH_VECTORS, Check, Memory
from .wiring import Wiring

_WIDTH = lane_width(f32)
_BELIEF_EXPONENT = 120  # Less any message, a belief this sure is still surer than a message can be.
_SUREST_BELIEF = 2.0**_BELIEF_EXPONENT
# A check's sums little more than double with each input, so they cannot overflow in between.
_RESCALE_EVERY = 32
_BELOW_ONE = 1 - 2.0**-24  # This is the last float32 below 1, so that a tie decides 1.


class SumProduct(NamedTuple):
    # This is the least weight of an input, and so the least ratio of a message.
    surest: float = 2.0**-52

    @property
    def dtype(self) -> type[Any]:
        return f32

    def has_exponents(self) -> bool:
        return True

    def to_channel(self, llr: f32) -> f32:
        return exp(-llr)

    def to_llr(self, belief: f32) -> f32:
        return -log(belief)

    def start_belief(self, memory: Memory, place: int, channel: Lanes, lanes: int) -> None:
        store_where(memory.beliefs, place, lanes, channel)
        if len(memory.exponents):
            store_where(memory.exponents, place, lanes, exponent(channel))

    def update_check(self, wiring: Wiring, memory: Memory, check: Check, layered: bool) -> None:
        parity = load(memory.parities, check.parity)
        one, least = full_like(parity, 1), full_like(parity, self.surest)
        if check.degree == 1:
            _send(memory, check, 0, where_negative(parity, one / least, least), layered)
        else:
            _update_check(wiring, memory, check, parity, least, layered)
        if layered:
            _revise_beliefs(wiring, memory, check)

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        product, end = channel, entry + degree
        if degree % 2:
            product = product * load(memory.messages, wiring.gathers[u64(entry)])
            entry += 1
        if end - entry > 2:
            power = exponent(product)
            for slot in range(entry, end, 2):  # A float32 has room for a mantissa and two messages.
                keep_rolled()
                product = mantissa(product) * _pair(wiring, memory, slot)
                power = power + exponent(product)
            return _saturated(product, power)
        # This holds for most bits, whose last product saturates rightly without help.
        if end > entry:
            product = product * _pair(wiring, memory, entry)
        surest = full_like(product, _SUREST_BELIEF)
        return maximum(minimum(product, surest), full_like(product, 1 / _SUREST_BELIEF))

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        return full_like(belief, _BELOW_ONE) - belief


@inline
def _update_check(
    wiring: Wiring,
    memory: Memory,
    check: Check,
    parity: Lanes,
    least: Lanes,
    layered: bool,
) -> None:
    """Sums over the inputs before each edge, and then back over those after it."""
    scratch, last = check.scratch, check.degree - 1
    even, odd = _in_coset(parity, _input(wiring, memory, check, 0, least))
    for i in range(1, last):
        keep_rolled()
        zero, one = _input(wiring, memory, check, i, least)
        slot = SCRATCH_VECTORS * _WIDTH * i
        store(scratch, slot, zero)
        store(scratch, slot + _WIDTH, one)
        store(scratch, slot + 2 * _WIDTH, even)
        store(scratch, slot + 3 * _WIDTH, odd)
        even, odd = _absorb(even, odd, zero, one, i)
    ratio = odd / even
    even, odd = _input(wiring, memory, check, last, least)
    _send(memory, check, last, ratio, layered)
    for i in range(last - 1, 0, -1):
        keep_rolled()
        slot = SCRATCH_VECTORS * _WIDTH * i
        even_before, odd_before = load(scratch, slot + 2 * _WIDTH), load(scratch, slot + 3 * _WIDTH)
        # Not fused, so that equal weights on either side give a ratio of exactly 1.
        ratio = (even_before * odd + odd_before * even) / (even_before * even + odd_before * odd)
        _send(memory, check, i, ratio, layered)
        even, odd = _absorb(even, odd, load(scratch, slot), load(scratch, slot + _WIDTH), i)
    even, odd = _in_coset(parity, (even, odd))
    _send(memory, check, 0, odd / even, layered)


@inline
def _in_coset(parity: Lanes, weights: tuple[Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    even, odd = weights
    return where_negative(parity, odd, even), where_negative(parity, even, odd)


@inline
def _sent(memory: Memory, check: Check, i: int) -> Lanes:
    message = load(memory.messages, check.message + i * check.message_step)
    return where_negative(check.fresh, full_like(message, 1), message)


@inline
def _input(
    wiring: Wiring, memory: Memory, check: Check, i: int, least: Lanes
) -> tuple[Lanes, Lanes]:
    """The weights of 0 and of 1, without this check's message. The larger is about 1."""
    belief = load(memory.beliefs, wiring.reads[u64(check.entry + i)])
    sent = _sent(memory, check, i)
    factor = rough_reciprocal(maximum(belief, sent))
    return multiply_add(sent, factor, least), multiply_add(belief, factor, least)


@inline
def _absorb(even: Lanes, odd: Lanes, zero: Lanes, one: Lanes, count: int) -> tuple[Lanes, Lanes]:
    """The weights of the even and the odd patterns, after one input more."""
    even, odd = multiply_add(even, zero, odd * one), multiply_add(odd, zero, even * one)
    if count % _RESCALE_EVERY == _RESCALE_EVERY - 1:
        factor = rough_reciprocal(maximum(even, odd))
        return even * factor, odd * factor
    return even, odd


@inline
def _send(memory: Memory, check: Check, i: int, ratio: Lanes, layered: bool) -> None:
    """If `layered`, the message's change goes to the scratch."""
    if layered:
        store(
            check.scratch,
            SCRATCH_VECTORS * _WIDTH * i + 2 * _WIDTH,
            ratio / _sent(memory, check, i),
        )
    store(memory.messages, check.message + i * check.message_step, ratio)


@inline
def _revise_beliefs(wiring: Wiring, memory: Memory, check: Check) -> None:
    for i in range(check.degree):
        keep_rolled()
        source = i64(wiring.reads[u64(check.entry + i)])
        target = wiring.writes[u64(check.first + i)] + check.along
        change = load(check.scratch, SCRATCH_VECTORS * _WIDTH * i + 2 * _WIDTH)
        product = mantissa(load(memory.beliefs, source)) * change
        power = load(memory.exponents, source) + exponent(product)
        store(memory.exponents, target, power)
        store(memory.beliefs, target, _saturated(product, power))


@inline
def _saturated(product: Lanes, power: Lanes) -> Lanes:
    """The mantissa of `product` times 2^power, as far as a belief goes."""
    capped = minimum(power, full_like(power, _BELIEF_EXPONENT))
    return scale(mantissa(product), maximum(capped, full_like(power, -_BELIEF_EXPONENT)))


@inline
def _pair(wiring: Wiring, memory: Memory, entry: int) -> Lanes:
    one, other = wiring.gathers[u64(entry)], wiring.gathers[u64(entry + 1)]
    return load(memory.messages, one) * load(memory.messages, other)
