"""One iteration of belief propagation, flooding or layered, and the test of its decisions."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple, Protocol

from ...support.arrays import i64, u64
from ...support.kernel import inline, inline_methods
from .lanes import (
    Lanes,
    full_like,
    keep_rolled,
    load,
    negative_lanes,
    on_stack,
    sign_union,
    store,
    width_of,
    xor,
)
from .memory import Check, Memory
from .rule import Rule
from .wiring import Wiring

_UNROLLED_DEGREES = range(4, 10)  # of most codes' checks; each adds half a second of compiling


class Schedule(Protocol):
    """A class for each, so that each is compiled apart."""

    @property
    def iterations(self) -> int: ...

    def is_layered(self) -> bool: ...


class Flooding(NamedTuple):
    """All checks, and then all bits."""

    iterations: int

    def is_layered(self) -> bool:
        return False


class Layered(NamedTuple):
    """The rows of H in order, each with the beliefs that those before it left."""

    iterations: int

    def is_layered(self) -> bool:
        return True


inline_methods(Schedule)


class _Layer(NamedTuple):
    number: int
    first: int  # of its circulants
    fresh: int  # the lanes that have sent no message yet


@inline
def _width(memory: Memory) -> int:
    return i64(width_of(load(memory.channel, 0)))


@inline
def wrap(wiring: Wiring, array: Any, block: int) -> None:
    """Repeat the first vector of the block that starts there after its end."""
    if wiring.stride > width_of(load(array, 0)):
        store(array, block + wiring.period, load(array, block))


@inline
def start_frames(wiring: Wiring, memory: Memory, rule: Rule, fresh: int) -> None:
    """Set the beliefs of the `fresh` lanes to what their channel says."""
    for column in range(len(wiring.rotations)):
        block = column * wiring.stride
        wrap(wiring, memory.channel, block)
        for chunk in range(wiring.chunks):
            keep_rolled()
            along = chunk * _width(memory)
            rule.start_belief(memory, block + along, _channel(wiring, memory, column, along), fresh)
        _wrap_beliefs(wiring, memory, block)


@inline
def _channel(wiring: Wiring, memory: Memory, column: int, along: int) -> Lanes:
    """In the order of the beliefs."""
    along += wiring.rotations[u64(column)]
    along -= wiring.period if along >= wiring.period else 0
    return load(memory.channel, column * wiring.stride + along)


@inline
def iterate(wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, fresh: int) -> int:
    """Returns the lanes in which some bit is decided as 1."""
    for index in range(len(wiring.layer_start) - 1):
        first, degree = _span(wiring.layer_start, index)
        _update_layer_by_degree(wiring, memory, rule, schedule, _Layer(index, first, fresh), degree)
    ones = full_like(load(memory.channel, 0), 0)
    for column in range(len(wiring.column_start) - 1):
        degree = _span(wiring.column_start, column)[1]
        if schedule.is_layered():
            found = _update_column(wiring, memory, rule, schedule, column, 0)
        elif degree == 2:  # most columns, spelled out so that their loops unroll
            found = _update_column(wiring, memory, rule, schedule, column, 2)
        elif degree == 3:
            found = _update_column(wiring, memory, rule, schedule, column, 3)
        else:
            found = _update_column(wiring, memory, rule, schedule, column, degree)
        ones = sign_union(ones, found)
    return i64(negative_lanes(ones))


@inline
def failing_frames(wiring: Wiring, memory: Memory, suspects: int) -> int:
    """Those of the `suspects` whose decisions break a check. Both sets have a bit a frame."""
    failing, width = 0, _width(memory)
    for layer in range(len(wiring.layer_start) - 1):
        if failing == suspects:
            break
        first, degree = _span(wiring.layer_start, layer)
        broken = full_like(load(memory.parities, 0), 0)
        for chunk in range(wiring.chunks):
            keep_rolled()
            parity = load(memory.parities, layer * wiring.stride + chunk * width)
            entry = first * wiring.chunks + chunk * degree
            for i in range(entry, entry + degree):
                keep_rolled()
                parity = xor(parity, load(memory.decisions, wiring.homes[u64(i)]))
            broken = sign_union(broken, parity)
        failing |= frames_of(wiring, memory, negative_lanes(broken)) & suspects
    return failing


@inline
def frames_of(wiring: Wiring, memory: Memory, lanes: int) -> int:
    """The frames that own any of these lanes."""
    half = _width(memory) // 2
    while half >= wiring.frames:
        lanes |= lanes >> half
        half //= 2
    return lanes & (1 << wiring.frames) - 1


@inline
def lanes_of(wiring: Wiring, memory: Memory, frames: int) -> int:
    """The inverse of `frames_of`."""
    filled = wiring.frames
    while filled < _width(memory):
        frames |= frames << filled
        filled *= 2
    return frames


@inline
def _span(start: Any, index: int) -> tuple[int, int]:
    first = i64(start[u64(index)])
    return first, i64(start[u64(index + 1)]) - first


@inline
def _update_layer(
    wiring: Wiring,
    memory: Memory,
    rule: Rule,
    schedule: Schedule,
    layer: _Layer,
    degree: int,
    scratch: Any,
) -> None:
    layered, width, first = schedule.is_layered(), _width(memory), layer.first
    for chunk in range(wiring.chunks):
        keep_rolled()
        along, entry = chunk * width, first * wiring.chunks + chunk * degree
        parity = layer.number * wiring.stride + along
        # Only flooding reads messages by their bits. Otherwise they lie in the order of their use.
        message, step = (
            (entry * width, width) if layered else (first * wiring.stride + along, wiring.stride)
        )
        check = Check(first, degree, entry, along, parity, message, step, scratch)
        rule.update_check(wiring, memory, check, layer.fresh, layered)
    if wiring.stride > width:
        for i in range(degree):
            keep_rolled()
            if layered:
                _wrap_beliefs(wiring, memory, i64(wiring.writes[u64(first + i)]))
            else:
                wrap(wiring, memory.messages, (first + i) * wiring.stride)


def _unrolling(degree: int, otherwise: Callable[..., None]) -> Callable[..., None]:
    """`_update_layer` for one constant degree: a check stays in registers, twice as fast."""

    @inline
    def update(
        wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, layer: _Layer, actual: int
    ) -> None:
        if actual == degree:
            _update_layer(wiring, memory, rule, schedule, layer, degree, on_stack(memory.scratch))
        else:
            otherwise(wiring, memory, rule, schedule, layer, actual)

    return update


@inline
def _update_any_layer(
    wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, layer: _Layer, degree: int
) -> None:
    if degree:
        _update_layer(wiring, memory, rule, schedule, layer, degree, memory.scratch)


_update_layer_by_degree = reduce(
    lambda rest, degree: _unrolling(degree, rest), _UNROLLED_DEGREES, _update_any_layer
)


@inline
def _wrap_beliefs(wiring: Wiring, memory: Memory, block: int) -> None:
    wrap(wiring, memory.beliefs, block)
    if len(memory.exponents):
        wrap(wiring, memory.exponents, block)


@inline
def _update_column(
    wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, column: int, degree: int
) -> Lanes:
    """Returns the union of its decisions. Layered beliefs only need deciding."""
    first, block = i64(wiring.column_start[u64(column)]), column * wiring.stride
    ones = full_like(load(memory.channel, 0), 0)
    for chunk in range(wiring.chunks):
        keep_rolled()
        place, entry = block + chunk * _width(memory), first * wiring.chunks + chunk * degree
        if schedule.is_layered():
            channel = _channel(wiring, memory, column, place - block)
            belief = load(memory.beliefs, place)
        else:
            channel = load(memory.channel, place)
            belief = rule.gather_belief(wiring, memory, channel, entry, degree)
            store(memory.beliefs, place, belief)
        decision = rule.decide(belief, channel)
        store(memory.decisions, place, decision)
        ones = sign_union(ones, decision)
    wrap(wiring, memory.decisions, block)
    if not schedule.is_layered():
        wrap(wiring, memory.beliefs, block)
    return ones
