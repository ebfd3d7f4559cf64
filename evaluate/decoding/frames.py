"""Moving single frames into and out of the decoder's memory, where several are interleaved.

A frame's place in the interleaving is its slot. A set of frames is an integer with a bit a slot.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...support.arrays import Bits, Floats, Ints, i64, u64
from ...support.kernel import inline
from .lanes import (
    Lanes,
    doubled,
    full_like,
    keep_rolled,
    load,
    negative_lanes,
    store,
    store_where,
    thinned,
    where,
)
from .memory import Memory, vector_width, wrap
from .rule import Rule
from .wiring import Wiring

# A wiring along circulants holds one of these numbers of frames.
_FRAME_COUNTS = 1, 2, 4, 8, 16, 32
# So many bits can be counted in a 16-bit integer, which is quicker than a wider one.
_BITS_AT_ONCE = 2**15


@inline
def frames_of(wiring: Wiring, memory: Memory, lanes: int) -> int:
    """The set of frames that own any of these lanes."""
    half = vector_width(memory) // 2
    while half >= wiring.frames:
        lanes = (lanes | lanes >> half) & (1 << half) - 1
        half //= 2
    return lanes


@inline
def lanes_of(wiring: Wiring, memory: Memory, frames: int) -> int:
    """The set of lanes that these frames own."""
    filled = wiring.frames
    while filled < vector_width(memory):
        frames |= frames << filled
        filled *= 2
    return frames


@inline
def decided(memory: Memory, rule: Rule, place: int) -> Lanes:
    """The decisions of the vector at `place` in the home blocks. They are negative for 1."""
    return rule.decide(load(memory.beliefs, place), load(memory.channel, place))


@inline
def put_frame(
    wiring: Wiring, memory: Memory, rule: Rule, slot: int, llrs: Floats, syndrome: Bits
) -> None:
    """Store a frame's channel values and syndrome. `start_frames` must follow."""
    for bit in range(len(llrs)):
        memory.in_order[bit] = rule.to_channel(llrs[bit])
    if wiring.frames == vector_width(memory):
        for bit in range(len(llrs)):
            memory.channel[u64(bit * vector_width(memory) + slot)] = memory.in_order[bit]
    else:
        _move(wiring.moves_in, memory.in_order, memory.laid_out)
        _interleave(wiring, memory, rule, slot)
    if len(memory.totals):
        for bit in range(len(llrs)):
            memory.totals[wiring.bit_places[bit] + slot] = 0
    if len(syndrome):
        for check in range(len(syndrome)):
            memory.parities[wiring.check_places[check] + slot] = 1 - 2 * np.int16(syndrome[check])
        for block in range(0, len(memory.parities), wiring.stride):
            wrap(wiring, memory.parities, block)


@inline
def start_frames(wiring: Wiring, memory: Memory, rule: Rule, fresh: int) -> None:
    """Mark this set of frames as the fresh ones.

    With a frame in each lane, this also starts their beliefs, in one pass for all of them.
    Otherwise `put_frame` has done that on its way.
    """
    lanes, like = lanes_of(wiring, memory, fresh), load(memory.fresh, 0)
    store(memory.fresh, 0, where(lanes, full_like(like, -1), full_like(like, 0)))
    if fresh and wiring.frames == vector_width(memory):
        for vector in range(len(memory.channel) // vector_width(memory)):
            place = vector * vector_width(memory)
            rule.start_belief(memory, place, load(memory.channel, place), lanes)


@inline
def add_to_totals(memory: Memory, rule: Rule) -> None:
    """Add the posterior LLRs to their sums, where those are kept."""
    for place in range(len(memory.totals)):
        memory.totals[place] += rule.to_llr(memory.beliefs[place])


@inline
def read_word(wiring: Wiring, memory: Memory, rule: Rule, slot: int, word: Bits) -> int:
    """Write a frame's decisions to `word`, and give its weight."""
    if wiring.frames == vector_width(memory):
        for bit in range(len(word)):
            ones = negative_lanes(decided(memory, rule, bit * vector_width(memory)))
            word[bit] = ones >> slot & 1
    else:
        _separate(wiring, memory, rule, slot)
        _move(wiring.moves_out, memory.laid_out, memory.in_order)
        for bit in range(len(word)):
            word[bit] = memory.in_order[bit] < 0
    weight = 0
    for start in range(0, len(word), _BITS_AT_ONCE):
        bits, ones = word[start : start + _BITS_AT_ONCE], np.uint16(0)
        for bit in range(len(bits)):
            ones = np.uint16(ones + bits[bit])
        weight += int(ones)
    return weight


@inline
def read_posteriors(wiring: Wiring, memory: Memory, rule: Rule, slot: int, out: Floats) -> None:
    """Write a frame's posterior LLRs to `out`, or their sums where those are kept."""
    for bit in range(len(out)):
        place = u64(wiring.bit_places[bit] + slot)
        is_summed = len(memory.totals) > 0
        out[bit] = memory.totals[place] if is_summed else rule.to_llr(memory.beliefs[place])


@inline
def _move(moves: Ints, source: Any, target: Any) -> None:
    for move in range(len(moves) // 2):
        store(target, moves[2 * move + 1], load(source, moves[2 * move]))


def _with_constant_frames(function: Callable[..., None]) -> Callable[..., None]:
    """Give `function` the count of frames as a constant, so that its shuffles merge into one."""

    @inline
    def call(wiring: Wiring, memory: Memory, rule: Rule, slot: int) -> None:
        frames, width = wiring.frames, vector_width(memory)
        if frames == 1:
            function(wiring, memory, rule, slot, i64(1))
        elif frames == 2:
            function(wiring, memory, rule, slot, i64(2))
        elif frames == 4:
            function(wiring, memory, rule, slot, i64(4))
        elif frames == 8 < width:
            function(wiring, memory, rule, slot, i64(8))
        elif frames == 16 < width:
            function(wiring, memory, rule, slot, i64(16))
        elif frames == 32 < width:
            function(wiring, memory, rule, slot, i64(32))

    return call


@_with_constant_frames
@inline
def _interleave(wiring: Wiring, memory: Memory, rule: Rule, slot: int, frames: int) -> None:
    """Copy `memory.laid_out` to the lanes of `slot` in the channel values and the beliefs."""
    lanes, width = lanes_of(wiring, memory, 1 << slot), vector_width(memory)
    each = width // frames
    for vector in range(len(memory.channel) // width):
        values = load(memory.laid_out, vector * each)
        for count in _FRAME_COUNTS:
            values = doubled(values) if count < frames else values
        store_where(memory.channel, vector * width, lanes, values)
        rule.start_belief(memory, vector * width, values, lanes)


@_with_constant_frames
@inline
def _separate(wiring: Wiring, memory: Memory, rule: Rule, slot: int, frames: int) -> None:
    """Copy the decisions of `slot` to `memory.laid_out`."""
    for place in wiring.chunk_places:
        keep_rolled()
        decisions = decided(memory, rule, i64(place) + slot)
        for count in _FRAME_COUNTS:
            decisions = thinned(decisions) if count < frames else decisions
        store(memory.laid_out, i64(place) // frames, decisions)
