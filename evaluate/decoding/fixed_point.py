"""Min-sum in fixed point, with the arithmetic that docs/decoders.md states.

The lanes have 8 bits where a posterior fits them, and 16 bits otherwise. A check's input q = P - R
needs one bit more than a posterior, so it is held as a sign and an unsigned magnitude. Nothing is
lost by that, and both widths give the same results.
"""

from typing import Any, NamedTuple

import numpy as np

from ...support.arrays import u64
from ...support.kernel import inline
from .float_math import f32
from .integer_lanes import (
    narrowed,
    pinned,
    sign_mask,
    sign_of,
    sign_of_difference,
    sixteenths_of,
    unsigned_excess,
    unsigned_maximum,
    unsigned_minimum,
    where_equal,
    widened,
    with_sign,
    without_bits,
)
from .lanes import (
    Lanes,
    full_like,
    keep_rolled,
    load,
    maximum,
    minimum,
    store,
    store_where,
    width_of,
    xor,
)
from .memory import Check, Memory
from .vector_ir import VECTOR_BYTES
from .wiring import Wiring

# A magnitude in 16-bit lanes is capped here: it is beyond any message, and 16 times it still fits.
_MOST_MAGNITUDE = 2046


class FixedMinSum(NamedTuple):
    """The constants of the arithmetic.

    A channel value c is stored as c if its LLR is above 0, and as c - 1 otherwise. Its sign bit is
    then the extra bit that decides a posterior of 0.

    Attributes:
        step: The LLR of one unit.
        sixteenths: 16 times the normalisation.
        offset: What is taken off a message, in units.
        most_message: The largest message, and the largest channel value.
        most_posterior: Where a posterior saturates.
    """

    step: float
    sixteenths: int
    offset: int
    most_message: int
    most_posterior: int

    @property
    def widths(self) -> tuple[int, int]:
        """The bits of a message and of a posterior, with their signs."""
        return self.most_message.bit_length() + 1, self.most_posterior.bit_length() + 1

    @property
    def dtype(self) -> type[Any]:
        """A check on a single bit sends the largest message, so a full byte must give that too."""
        from_a_full_byte = (255 * self.sixteenths + 8) // 16 - self.offset
        fits = self.most_posterior <= 127 and from_a_full_byte >= self.most_message
        return np.int8 if fits else np.int16

    def has_exponents(self) -> bool:
        return False

    def to_channel(self, llr: f32) -> np.int32:
        steps, most = llr * f32(1 / self.step), f32(self.most_message)
        steps = steps if steps < most else most
        steps = steps if steps > -most else -most
        return np.int32(np.int32(np.rint(steps)) - np.int32(not llr > 0))

    def to_llr(self, belief: int) -> f32:
        return f32(belief) * f32(self.step)

    def start_belief(self, memory: Memory, place: int, channel: Lanes, lanes: int) -> None:
        store_where(memory.beliefs, place, lanes, _channel_value(channel))

    def update_check(self, wiring: Wiring, memory: Memory, check: Check, layered: bool) -> None:
        _update_check(self, wiring, memory, check, layered, self.sixteenths)

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        total = widened(_channel_value(channel))
        for slot in range(entry, entry + degree):
            keep_rolled()
            total = total + widened(load(memory.messages, wiring.gathers[u64(slot)]))
        total = minimum(total, full_like(total, self.most_posterior))
        return narrowed(maximum(total, full_like(total, -self.most_posterior)), channel)

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        return belief + sign_mask(channel)


class FixedOffsetMinSum(FixedMinSum):
    """The case of 16 sixteenths. Its own kernel has no products, and no branch around them."""

    def update_check(self, wiring: Wiring, memory: Memory, check: Check, layered: bool) -> None:
        _update_check(self, wiring, memory, check, layered, None)


@inline
def _update_check(
    rule: FixedMinSum,
    wiring: Wiring,
    memory: Memory,
    check: Check,
    layered: bool,
    sixteenths: int | None,
) -> None:
    product, least, second = _read_inputs(wiring, memory, check)
    to_others = with_sign(_message_size(rule, least, sixteenths), product)
    to_least = with_sign(_message_size(rule, second, sixteenths), product)
    width, limit = width_of(least), full_like(least, rule.most_posterior)
    for i in range(check.degree):
        keep_rolled()
        least = pinned(least)
        sign, size = load(check.scratch, 2 * i * width), load(check.scratch, (2 * i + 1) * width)
        # This is the message times the sign of the bit's own input: what it adds to |q|.
        gain = where_equal(size, least, to_least, to_others)
        store(memory.messages, check.message + i * check.message_step, with_sign(gain, sign))
        if layered:
            # min(|q| + gain, limit), in an order that cannot overflow. It is above -limit.
            clipped = unsigned_minimum(size, limit - gain) + gain
            target = wiring.writes[u64(check.first + i)] + check.along
            store(memory.beliefs, target, with_sign(clipped, sign))


@inline
def _channel_value(stored: Lanes) -> Lanes:
    return stored - sign_mask(stored)


@inline
def _read_inputs(wiring: Wiring, memory: Memory, check: Check) -> tuple[Lanes, Lanes, Lanes]:
    """Give the product of the inputs' signs, and their two least magnitudes.

    The sign and the magnitude of each input go to the scratch.
    """
    product = load(memory.parities, check.parity)
    least = second = full_like(product, -1)  # As an unsigned number, -1 is the largest.
    for i in range(check.degree):
        keep_rolled()
        belief = load(memory.beliefs, wiring.reads[u64(check.entry + i)])
        sent = load(memory.messages, check.message + i * check.message_step)
        sent = without_bits(sent, check.fresh)
        sign = pinned(sign_of_difference(belief, sent))
        size = with_sign(belief - sent, sign)
        second = unsigned_minimum(second, unsigned_maximum(least, size))
        least, product = unsigned_minimum(least, size), pinned(xor(product, sign))
        store(check.scratch, 2 * i * width_of(sign), sign)
        store(check.scratch, (2 * i + 1) * width_of(sign), size)
    return sign_of(product), least, second


@inline
def _message_size(rule: FixedMinSum, size: Lanes, sixteenths: int | None) -> Lanes:
    """The magnitude of a message, from the least magnitude of the other inputs."""
    if width_of(size) < VECTOR_BYTES:
        size = unsigned_minimum(size, full_like(size, _MOST_MAGNITUDE))
    if sixteenths is not None:
        size = sixteenths_of(size, sixteenths)
    lowered = unsigned_excess(size, full_like(size, rule.offset))
    return unsigned_minimum(lowered, full_like(size, rule.most_message))
