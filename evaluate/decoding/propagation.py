"""Belief propagation on a batch. A frame that ends gives its lanes to the next one.

A frame's result does not depend on its lanes, or on the other frames.
"""

from typing import Literal, NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Bits, Flags, Floats, Ints, i64, u64
from ...support.kernel import inline, kernel
from .float_math import f32
from .frames import add_to_totals, put_frame, read_posteriors, read_word, start_frames
from .lanes import align_stack, keep_rolled, lane_width, lowest_of
from .layers import Order
from .memory import Memory
from .rule import Rule
from .schedules import Schedule, iterate
from .stopping import failing_frames, nonzero_frames
from .wiring import Wiring, wiring_of

# So many LLRs are tested at once. In most frames one of the first so many has a wrong sign.
_LOOK_AHEAD = 128
# The LLRs of so many frames are fetched early, as about so many finish in one iteration.
_FRAMES_AHEAD = 3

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
    syndromes: Bits  # This has no columns if all syndromes are zero.
    decoded: Decoded
    posteriors: Floats  # This has no columns if the posteriors are not asked for.


def propagate(
    code: Code, method: Method, llrs: Floats, syndromes: Bits | None, soft: Soft = "none"
) -> tuple[Decoded, Floats]:
    """Decode contiguous float32 `llrs`. Give the words, and the posteriors that `soft` asks for."""
    frames, rule, layered = len(llrs), method.rule, method.schedule.is_layered()
    wiring = wiring_of(code, lane_width(rule.dtype), layered, method.layers)
    memory = Memory.of(wiring, rule.dtype, layered and rule.has_exponents(), soft == "summed")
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
    _propagate(wiring, memory, batch, method.schedule, rule, method.stops_early)
    return decoded, posteriors


@inline
def _next_in_doubt(batch: _Batch, first: int) -> int:
    """The next frame that needs decoding, from `first` on.

    A frame whose LLRs are all above 0 is the zero word, which its result says from the start.
    """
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


@kernel
def _propagate(
    wiring: Wiring,
    memory: Memory,
    batch: _Batch,
    schedule: Schedule,
    rule: Rule,
    stops_early: bool,
) -> None:
    """Sets of frames have a bit for each slot. `clock` counts the iterations of the whole batch."""
    align_stack()
    frame_in, began = np.zeros(wiring.frames, np.int64), np.zeros(wiring.frames, np.int64)
    llrs, syndromes, out, posteriors = batch.llrs, batch.syndromes, batch.decoded, batch.posteriors
    frames, n = llrs.shape
    all_llrs, layers = llrs.ravel(), len(wiring.layer_start) - 1
    keeps_each, has_cosets = posteriors.shape[1] > n, syndromes.shape[1] > 0
    every_slot = i64(~u64(0) >> u64(64 - wiring.frames))
    waiting = busy = fetched = clock = i64(0)
    while True:
        fresh, free = i64(0), every_slot & ~busy
        while free:
            waiting = _next_in_doubt(batch, waiting)
            if waiting == frames:
                break
            slot, free = lowest_of(free), free & free - 1
            put_frame(wiring, memory, rule, slot, llrs[waiting], syndromes[waiting])
            frame_in[slot], began[slot] = waiting, clock
            fresh, waiting = fresh | 1 << slot, waiting + 1
        busy |= fresh
        if not busy:
            return
        start_frames(wiring, memory, rule, fresh)
        fetched = max(fetched, waiting * n)
        upcoming = range(fetched, min(waiting + _FRAMES_AHEAD, frames) * n)
        fetched = iterate(wiring, memory, rule, schedule, all_llrs, upcoming)
        clock += 1
        add_to_totals(memory, rule)
        # The first layer exposes most frames. Of the rest, the zero word meets every check, and is
        # found more quickly than the checks are tested.
        failing = failing_frames(wiring, memory, rule, busy, range(min(1, layers)))
        nonzero = failing | nonzero_frames(wiring, memory, rule, busy & ~failing)
        suspects = (busy if has_cosets else nonzero) & ~failing
        failing |= failing_frames(wiring, memory, rule, suspects, range(1, layers))
        stopping = ~failing if stops_early else 0
        for slot in range(wiring.frames):
            keep_rolled()
            stopping |= (clock - began[u64(slot)] == schedule.iterations) << slot
        to_read = busy if keeps_each else busy & stopping
        while to_read:
            slot, to_read = lowest_of(to_read), to_read & to_read - 1
            frame, iterations = frame_in[slot], clock - began[slot]
            out.iterations[frame], out.converged[frame] = iterations, not failing >> slot & 1
            if posteriors.shape[1]:
                first = (iterations - 1) * n if keeps_each else 0
                read_posteriors(wiring, memory, rule, slot, posteriors[frame, first : first + n])
            if (stopping & nonzero) >> slot & 1:
                out.weights[frame] = read_word(wiring, memory, rule, slot, out.words[frame])
        busy &= ~stopping
