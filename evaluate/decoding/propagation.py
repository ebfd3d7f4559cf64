"""Belief propagation on a batch. A frame that ends gives its lanes to the next one.

A frame's result does not depend on its lanes, or on the other frames.
"""

from typing import Literal, NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Bits, Flags, Floats, Ints
from ...support.kernel import inline, kernel
from .float_math import f32
from .frames import put_frame, read_posteriors, read_word, start_frames
from .lanes import lane_width
from .layers import Order
from .memory import Memory
from .rule import Rule
from .schedules import Schedule, iterate
from .stopping import failing_frames, nonzero_frames
from .wiring import Wiring, wiring_of

_LOOK_AHEAD = 128  # LLRs tested at once: in most frames the first so many have a wrong sign
_FRAMES_AHEAD = 3  # whose LLRs are fetched early: about as many as one iteration can finish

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
    syndromes: Bits  # it has no columns if all are zero
    decoded: Decoded
    posteriors: Floats  # it has no columns if they are not asked for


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
    """The work is in a piece of its own, since a piece counts no references to its arrays."""
    frame_in = np.zeros(wiring.frames, dtype=np.int64)
    _decode_batch(wiring, memory, batch, schedule, rule, stops_early, frame_in, batch.llrs.ravel())


@inline
def _decode_batch(
    wiring: Wiring,
    memory: Memory,
    batch: _Batch,
    schedule: Schedule,
    rule: Rule,
    stops_early: bool,
    frame_in: Ints,
    all_llrs: Floats,
) -> None:
    """`busy`, `fresh`, `nonzero` and `failing` are sets of frames, with a bit for each slot."""
    waiting, busy, n = 0, 0, batch.llrs.shape[1]
    keeps_each, has_cosets = batch.posteriors.shape[1] > n, batch.syndromes.shape[1] > 0
    out, fetched = batch.decoded, 0
    while True:
        fresh = 0
        for slot in range(wiring.frames):
            if not busy >> slot & 1:
                frame_in[slot] = frame = _next_in_doubt(batch, waiting)
                waiting = frame + 1
                if frame < len(batch.llrs):
                    put_frame(wiring, memory, rule, slot, batch.llrs[frame], batch.syndromes[frame])
                    fresh |= 1 << slot
        busy |= fresh
        if not busy:
            return
        start_frames(wiring, memory, rule, fresh)
        fetched = max(fetched, waiting * n)
        upcoming = all_llrs[fetched : (waiting + _FRAMES_AHEAD) * n]
        fetched += iterate(wiring, memory, rule, schedule, upcoming)
        for place in range(len(memory.totals)):
            memory.totals[place] += rule.to_llr(memory.beliefs[place])
        # The zero word meets every check, and is found more quickly than the checks are tested.
        nonzero = nonzero_frames(wiring, memory, rule, busy)
        failing = failing_frames(wiring, memory, rule, busy if has_cosets else nonzero)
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
                    read_posteriors(wiring, memory, rule, slot, posteriors)
                if stops:
                    busy ^= 1 << slot
                    if nonzero >> slot & 1:
                        out.weights[frame] = read_word(wiring, memory, rule, slot, out.words[frame])
