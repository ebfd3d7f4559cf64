"""Belief propagation on many frames at once: one a SIMD lane, refilled when its frame ends.

A frame's result does not depend on its lane or on the other frames. A tie decides 1, so that
simulating the all-zero word never gains from one.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Bits, Flags, Floats, Ints, i64, real_batch, u32
from ...support.errors import InputError, check_choice
from ...support.kernel import inline, kernel
from .float_math import exp, f32
from .lanes import WIDTH, load, splat, store, where
from .node_updates import Memory, min_sum_bit, min_sum_check, sum_product_bit, sum_product_check

Algorithm = Literal["sum-product", "min-sum"]
Schedule = Literal["flooding", "layered"]
MAX_ITERATIONS = 10_000
_MAX_LLR = 1e6


class Decoded(NamedTuple):
    """What `Decoder.decode` gives, with a row or entry for each frame.

    Attributes:
        words: The decided bits, and `weights` how many of them are 1.
        converged: Whether the word has the syndrome that was asked for.
        iterations: How many the frame took.
    """

    words: Bits
    weights: Ints
    converged: Flags
    iterations: Ints


@dataclass(frozen=True)
class Decoder:
    """The settings of belief propagation.

    Attributes:
        iterations: The most; a frame stops as soon as its checks hold.
        schedule: "flooding" updates all checks at once, and "layered" one after another.
        algorithm: "sum-product", or "min-sum".
        normalisation: The factor on the messages of min-sum.
    """

    iterations: int = 100
    schedule: Schedule = "flooding"
    algorithm: Algorithm = "sum-product"
    normalisation: float = 0.75

    def __post_init__(self) -> None:
        if not 1 <= self.iterations <= MAX_ITERATIONS:
            raise InputError(f"iterations must be 1 to {MAX_ITERATIONS:,}, not {self.iterations}")
        if not 0 < self.normalisation <= 1:
            raise InputError(
                f"normalisation must be above 0 and at most 1, not {self.normalisation}"
            )
        check_choice(self.schedule, Schedule)
        check_choice(self.algorithm, Algorithm)

    def __str__(self) -> str:
        factor = f" x{self.normalisation:.15g}" if self.algorithm == "min-sum" else ""
        return f"{self.schedule} {self.algorithm}{factor}, {self.iterations} iterations"

    def decode(self, code: Code, llrs: ArrayLike, syndromes: ArrayLike | None = None) -> Decoded:
        """Decode a batch.

        Args:
            code: Whose checks the words must meet.
            llrs: log P(0) / P(1) of each bit, a frame a row; 0 for a punctured bit.
            syndromes: H x of each frame's word, to decode in a coset; zero by default.

        >>> Decoder().decode(Code.from_matrix([[1, 1, 0], [0, 1, 1]]), [-3, 1, -2]).words.tolist()
        [[1, 1, 1]]
        """
        batch = np.atleast_2d(real_batch(llrs, code.n, "LLRs")).astype(np.float64)
        bounded = np.ascontiguousarray(batch.clip(-_MAX_LLR, _MAX_LLR), dtype=f32)
        return self.decode_unchecked(code, bounded, code.syndrome_batch(syndromes, len(batch)))

    def decode_unchecked(self, code: Code, llrs: Floats, syndromes: Bits | None = None) -> Decoded:
        """`decode`, for a `code`, contiguous float32 `llrs` and `syndromes` known to be sound."""
        frames = len(llrs)
        if syndromes is None:
            syndromes = np.zeros((frames, 0), dtype=np.uint8)
        decoded = Decoded(
            words=np.zeros((frames, code.n), dtype=np.uint8),
            weights=np.zeros(frames, dtype=np.int64),
            converged=np.ones(frames, dtype=np.bool_),
            iterations=np.zeros(frames, dtype=np.int64),
        )
        factor = self.normalisation if self.algorithm == "min-sum" else 0.0
        rule = _Rule(self.iterations, self.schedule == "layered", float(factor))
        _decode(code.graph, Memory.of(code), rule, llrs, syndromes, decoded)
        return decoded


DEFAULT_DECODER = Decoder()


class _Rule(NamedTuple):
    iterations: int
    layered: bool
    min_sum: float  # its normalisation, or 0 for sum-product


@inline
def _update_check(graph: TannerGraph, memory: Memory, rule: _Rule, check: int, fresh: int) -> None:
    if rule.min_sum:
        min_sum_check(graph, memory, check, fresh, rule.min_sum)
    else:
        sum_product_check(graph, memory, check, fresh)


@inline
def _update_bit(graph: TannerGraph, memory: Memory, rule: _Rule, bit: int) -> None:
    if rule.min_sum:
        min_sum_bit(graph, memory, bit)
    else:
        sum_product_bit(graph, memory, bit)


@inline
def _flood(graph: TannerGraph, memory: Memory, rule: _Rule, fresh: int) -> None:
    for check in range(len(memory.syndromes)):
        _update_check(graph, memory, rule, check, fresh)
    for bit in range(len(memory.decisions)):
        _update_bit(graph, memory, rule, bit)


@inline
def _sweep_layers(graph: TannerGraph, memory: Memory, rule: _Rule, fresh: int) -> None:
    """Beliefs are rebuilt from their messages: updating a saturated one would corrupt it."""
    if fresh:
        silence = splat(0.0 if rule.min_sum else 1.0)
        for edge in range(len(memory.messages)):
            store(memory.messages, edge, where(fresh, silence, load(memory.messages, edge)))
        for bit in range(len(memory.decisions)):
            _update_bit(graph, memory, rule, bit)
    for check in range(len(memory.syndromes)):
        _update_check(graph, memory, rule, check, 0)
        for edge in range(graph.check_start[check], graph.check_start[check + 1]):
            _update_bit(graph, memory, rule, i64(graph.check_bits[edge]))


@inline
def _union(sets: Ints) -> int:
    union = u32(0)
    for i in range(len(sets)):
        union = u32(union | sets[i])
    return i64(union)


@inline
def _failing(graph: TannerGraph, memory: Memory, suspects: int) -> int:
    """Those of the `suspects` lanes whose decisions break a check."""
    failing = 0
    for check in range(len(memory.syndromes)):
        if failing == suspects:
            break
        parity = i64(memory.syndromes[check])
        for edge in range(graph.check_start[check], graph.check_start[check + 1]):
            parity ^= memory.decisions[graph.check_bits[edge]]
        failing |= parity & suspects
    return failing


@inline
def _is_plainly_zero(llrs: Floats, syndrome: Bits) -> bool:
    doubts = np.int32(0)
    for i in range(len(llrs)):
        doubts = np.int32(doubts + (llrs[i] <= 0))
    return not doubts and not _union(syndrome)


@inline
def _fill_lane(memory: Memory, lane: int, inputs: Floats, syndrome: Bits) -> None:
    for bit in range(len(inputs)):
        memory.channel[bit, lane] = memory.beliefs[bit, lane] = inputs[bit]
    for check in range(len(syndrome)):
        others = i64(memory.syndromes[check]) & ~(1 << lane)
        memory.syndromes[check] = others | i64(syndrome[check]) << lane


@inline
def _read_lane(memory: Memory, lane: int, word: Bits) -> int:
    weight = 0
    for bit in range(len(word)):
        word[bit] = memory.decisions[bit] >> lane & 1
        weight += word[bit]
    return weight


@inline
def _prepare(rule: _Rule, llrs: Floats, inputs: Floats) -> None:
    if rule.min_sum:
        for bit in range(len(llrs)):
            inputs[bit] = llrs[bit]
    else:
        for bit in range(len(llrs)):
            inputs[bit] = exp(-llrs[bit])


@kernel
def _decode(
    graph: TannerGraph, memory: Memory, rule: _Rule, llrs: Floats, syndromes: Bits, out: Decoded
) -> None:
    frame_in = np.zeros(WIDTH, dtype=np.int64)
    inputs = np.zeros(llrs.shape[1], dtype=f32)
    waiting = busy = 0
    while True:
        fresh = 0
        for lane in range(WIDTH):
            while not busy >> lane & 1 and waiting < len(llrs):
                if not _is_plainly_zero(llrs[waiting], syndromes[waiting]):
                    _prepare(rule, llrs[waiting], inputs)
                    _fill_lane(memory, lane, inputs, syndromes[waiting])
                    frame_in[lane] = waiting
                    fresh |= 1 << lane
                    busy |= 1 << lane
                waiting += 1
        if not busy:
            return
        if rule.layered:
            _sweep_layers(graph, memory, rule, fresh)
        else:
            _flood(graph, memory, rule, fresh)
        nonzero = _union(memory.decisions)
        failing = _failing(graph, memory, busy & (nonzero | _union(memory.syndromes)))
        for lane in range(WIDTH):
            if busy >> lane & 1:
                frame = frame_in[lane]
                out.iterations[frame] += 1
                out.converged[frame] = not failing >> lane & 1
                if out.converged[frame] or out.iterations[frame] == rule.iterations:
                    busy ^= 1 << lane
                    if nonzero >> lane & 1:
                        out.weights[frame] = _read_lane(memory, lane, out.words[frame])
