"""The tests of an iteration's decisions. Each ends as soon as it has its answer for every frame.

Sets of frames are integers with a bit a slot.
"""

from ...support.arrays import u64
from ...support.kernel import inline
from .frames import decided, frames_of
from .lanes import full_like, keep_rolled, load, negative_lanes, sign_union, xor
from .memory import Memory, vector_width
from .rule import Rule
from .wiring import Wiring, span

_CHUNKS_AT_ONCE = 16  # between looks at the answer, each of which costs as much as a few chunks


@inline
def nonzero_frames(wiring: Wiring, memory: Memory, rule: Rule, suspects: int) -> int:
    """Those of the `suspects` in which some bit is decided as 1."""
    nonzero, chunks = 0, len(wiring.chunk_places)
    ones = full_like(load(memory.channel, 0), 0)
    for first in range(0, chunks, _CHUNKS_AT_ONCE):
        for chunk in range(first, min(first + _CHUNKS_AT_ONCE, chunks)):
            ones = sign_union(ones, decided(memory, rule, wiring.chunk_places[u64(chunk)]))
        nonzero = frames_of(wiring, memory, negative_lanes(ones)) & suspects
        if nonzero == suspects:
            break
    return nonzero


@inline
def failing_frames(wiring: Wiring, memory: Memory, rule: Rule, suspects: int) -> int:
    """Those of the `suspects` whose decisions break a check."""
    failing, width = 0, vector_width(memory)
    for layer in range(len(wiring.layer_start) - 1):
        if failing == suspects:
            break
        first, degree = span(wiring.layer_start, layer)
        broken = full_like(load(memory.parities, 0), 0)
        for chunk in range(wiring.chunks):
            keep_rolled()
            parity = load(memory.parities, layer * wiring.stride + chunk * width)
            entry = first * wiring.chunks + chunk * degree
            for i in range(entry, entry + degree):
                keep_rolled()
                parity = xor(parity, decided(memory, rule, wiring.home_reads[u64(i)]))
            broken = sign_union(broken, parity)
        failing |= frames_of(wiring, memory, negative_lanes(broken)) & suspects
    return failing
