"""Belief propagation on a batch. A frame that ends gives its lanes to the next one.

A frame's result does not depend on its lanes, or on the other frames.
"""

from typing import Any, Literal, NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Bits, Flags, Floats, Ints, u64
from ...support.kernel import inline, kernel
from .float_math import f32
from .lanes import (
    VECTOR_BYTES,
    Lanes,
    doubled,
    keep_rolled,
    lane_width,
    load,
    store_where,
    width_of,
)
from .layers import Order
from .memory import Memory
from .min_sum import FixedMinSum
from .rule import Rule
from .schedules import Schedule, failing_frames, frames_of, iterate, lanes_of, start_frames, wrap
from .sum_product import SumProduct
from .wiring import Wiring, wiring_of

_LOOK_AHEAD = 128  # LLRs tested at once: in most frames the first so many have a wrong sign

Soft = Literal["none", "last", "summed", "each"]
"""Which posterior LLRs to give: the last iteration's, their sum, or each iteration's in turn."""


class Decoded(NamedTuple):
    """What `Decoder.decode` gives, with a row or entry for each frame.

    Attributes:
        words: The decided bits, and `weights` how many of them are 1.
        converged: Whether the word has the syndrome that was asked for.
        iterations: How many the frame took, with those of the second stage.
    """

    words: Bits
    weights: Ints
    converged: Flags
    iterations: Ints


class Method(NamedTuple):
    schedule: Schedule
    rule: Rule
    stops_early: bool = True
    layers: Order | None = None


class _Batch(NamedTuple):
    llrs: Floats
    syndromes: Bits  # without columns if all are zero
    decoded: Decoded
    posteriors: Floats  # without columns if they are not asked for


def propagate(
    code: Code, method: Method, llrs: Floats, syndromes: Bits | None, soft: Soft = "none"
) -> tuple[Decoded, Floats]:
    """For contiguous float32 LLRs. Returns the words and the posteriors."""
    frames, dtype = len(llrs), np.int16 if isinstance(method.rule, FixedMinSum) else f32
    wiring = wiring_of(code, lane_width(dtype), method.schedule.is_layered(), method.layers)
    memory = Memory.of(
        wiring,
        dtype,
        method.schedule.is_layered() and isinstance(method.rule, SumProduct),
        soft == "summed",
    )
    decoded = Decoded(
        words=np.zeros((frames, code.n), dtype=np.uint8),
        weights=np.zeros(frames, dtype=np.int64),
        converged=np.ones(frames, dtype=np.bool_),
        iterations=np.zeros(frames, dtype=np.int64),
    )
    copies = method.schedule.iterations if soft == "each" else soft != "none"
    posteriors = np.zeros((frames, code.n * copies), dtype=f32)
    if syndromes is None or not syndromes.any():
        syndromes = np.zeros((frames, 0), dtype=np.uint8)
    batch = _Batch(llrs, np.ascontiguousarray(syndromes), decoded, posteriors)
    _propagate(wiring, memory, batch, method.schedule, method.rule, method.stops_early)
    return decoded, posteriors


@inline
def _next_in_doubt(batch: _Batch, first: int) -> int:
    """The first frame that is not plainly the zero word, which its result says already."""
    if batch.syndromes.shape[1] or batch.posteriors.shape[1]:
        return first
    for frame in range(first, len(batch.llrs)):
        for start in range(0, batch.llrs.shape[1], _LOOK_AHEAD):
            piece, doubts = batch.llrs[frame, start : start + _LOOK_AHEAD], np.int32(0)
            for i in range(len(piece)):
                doubts = np.int32(doubts + (piece[i] <= 0))
            if doubts:
                return frame
    return len(batch.llrs)


@inline
def _fill(wiring: Wiring, memory: Memory, slot: int, inputs: Any, syndrome: Bits) -> None:
    """`inputs` has a spare vector at its end."""
    z, width = wiring.period // wiring.frames, width_of(load(inputs, 0))
    channel, parities = memory.channel[slot:], memory.parities[slot:]
    lanes = lanes_of(wiring, memory, 1 << slot)
    if wiring.stride == width:
        for bit in range(len(wiring.bit_places)):
            channel[u64(bit * width)] = inputs[bit]
    else:
        each = width // wiring.frames
        for column in range(len(wiring.rotations)):
            for chunk in range(wiring.chunks):
                keep_rolled()
                spread = _spread(load(inputs, column * z + chunk * each), wiring.frames)
                place = column * wiring.stride + chunk * width
                store_where(memory.channel, place, lanes, spread)
    if len(memory.totals):
        for bit in range(len(wiring.bit_places)):
            memory.totals[wiring.bit_places[bit] + slot] = 0
    if len(syndrome):
        for check in range(len(syndrome)):
            parities[wiring.check_places[check]] = 1 - 2 * np.int16(syndrome[check])
        for block in range(0, len(memory.parities), wiring.stride):
            wrap(wiring, memory.parities, block)


@inline
def _spread(values: Lanes, frames: int) -> Lanes:
    """Each of the first values in the lanes of all the frames."""
    if frames >= 2:
        values = doubled(values)
    if frames >= 4:
        values = doubled(values)
    if frames >= 8:
        values = doubled(values)
    return doubled(values) if frames >= 16 else values


@inline
def _read_word(wiring: Wiring, memory: Memory, slot: int, word: Bits) -> int:
    weight, decisions = 0, memory.decisions[slot:]
    for bit in range(len(word)):
        word[bit] = decisions[wiring.bit_places[bit]] < 0
        weight += word[bit]
    return weight


@inline
def _read_posteriors(wiring: Wiring, memory: Memory, rule: Rule, slot: int, out: Floats) -> None:
    for bit in range(len(out)):
        place = u64(wiring.bit_places[bit] + slot)
        is_summed = len(memory.totals) > 0
        out[bit] = memory.totals[place] if is_summed else rule.to_llr(memory.beliefs[place])


@kernel
def _propagate(
    wiring: Wiring,
    memory: Memory,
    batch: _Batch,
    schedule: Schedule,
    rule: Rule,
    stops_early: bool,
) -> None:
    """Sets of frames have a bit for each slot: each place in the interleaving."""
    frame_in, out = np.zeros(wiring.frames, dtype=np.int64), batch.decoded
    inputs = np.zeros(batch.llrs.shape[1] + 2 * VECTOR_BYTES, dtype=memory.channel.dtype)
    waiting, busy, n = 0, 0, batch.llrs.shape[1]
    keeps_each = batch.posteriors.shape[1] > n
    while True:
        fresh = 0
        for slot in range(wiring.frames):
            if not busy >> slot & 1:
                frame_in[slot] = frame = _next_in_doubt(batch, waiting)
                waiting = frame + 1
                if frame < len(batch.llrs):
                    llrs = batch.llrs[frame]
                    for bit in range(len(llrs)):
                        inputs[bit] = rule.to_channel(llrs[bit])
                    _fill(wiring, memory, slot, inputs, batch.syndromes[frame])
                    fresh |= 1 << slot
        busy |= fresh
        if not busy:
            return
        fresh = lanes_of(wiring, memory, fresh)
        if fresh:
            start_frames(wiring, memory, rule, fresh)
        nonzero = frames_of(wiring, memory, iterate(wiring, memory, rule, schedule, fresh))
        for place in range(len(memory.totals)):
            memory.totals[place] += rule.to_llr(memory.beliefs[place])
        failing = failing_frames(
            wiring, memory, busy if batch.syndromes.shape[1] else busy & nonzero
        )
        for slot in range(wiring.frames):
            if busy >> slot & 1:
                frame = frame_in[slot]
                out.iterations[frame] += 1
                out.converged[frame] = not failing >> slot & 1
                is_last = out.iterations[frame] == schedule.iterations
                stops = is_last or (stops_early and out.converged[frame])
                if stops or keeps_each:
                    first = (out.iterations[frame] - 1) * n if keeps_each else 0
                    posteriors = batch.posteriors[frame, first : first + n]
                    _read_posteriors(wiring, memory, rule, slot, posteriors)
                if stops:
                    busy ^= 1 << slot
                    if nonzero >> slot & 1:
                        out.weights[frame] = _read_word(wiring, memory, slot, out.words[frame])
