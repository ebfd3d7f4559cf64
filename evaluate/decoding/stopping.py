"""The tests of an iteration's decisions. Each ends as soon as it has its answer for every frame.

Sets of frames are integers with a bit a slot.
"""

from ...support.arrays import i64, u64
from ...support.kernel import inline
from .frames import decided, frames_of
from .lanes import Lanes, full_like, keep_rolled, load, negative_lanes, sign_union, xor
from .memory import Memory, vector_width
from .rule import Rule
from .wiring import Wiring, span

# So many chunks pass between looks at the answer, since a look costs as much as a few of them.
_CHUNKS_AT_ONCE = 16


@inline
def nonzero_frames(wiring: Wiring, memory: Memory, rule: Rule, suspects: int) -> int:
    """Those of the `suspects` in which some bit is decided as 1."""
    nonzero, chunks = i64(0), len(wiring.chunk_places)
    ones = full_like(load(memory.channel, 0), 0)
    for first in range(0, chunks, _CHUNKS_AT_ONCE):
        if nonzero == suspects:
            break
        for chunk in range(first, min(first + _CHUNKS_AT_ONCE, chunks)):
            ones = sign_union(ones, decided(memory, rule, i64(wiring.chunk_places[u64(chunk)])))
        nonzero = frames_of(wiring, memory, negative_lanes(ones)) & suspects
    return nonzero


@inline
def failing_frames(wiring: Wiring, memory: Memory, rule: Rule, suspects: int, layers: range) -> int:
    """Those of the `suspects` whose decisions break a check of these `layers`."""
    failing, width = i64(0), vector_width(memory)
    for layer in layers:
        if failing == suspects:
            break
        first, degree = span(wiring.layer_start, layer)
        broken = full_like(load(memory.parities, 0), 0)
        for chunk in range(wiring.chunks):
            keep_rolled()
            parity = load(memory.parities, layer * wiring.stride + chunk * width)
            entry = first * wiring.chunks + chunk * degree
            for i in range(entry, entry + degree - 1, 2):  # In pairs, the loop costs half.
                keep_rolled()
                pair = xor(
                    _decided_at(wiring, memory, rule, i), _decided_at(wiring, memory, rule, i + 1)
                )
                parity = xor(parity, pair)
            if degree % 2:
                parity = xor(parity, _decided_at(wiring, memory, rule, entry + degree - 1))
            broken = sign_union(broken, parity)
        failing |= frames_of(wiring, memory, negative_lanes(broken)) & suspects
    return failing


@inline
def _decided_at(wiring: Wiring, memory: Memory, rule: Rule, entry: int) -> Lanes:
    return decided(memory, rule, i64(wiring.home_reads[u64(entry)]))
