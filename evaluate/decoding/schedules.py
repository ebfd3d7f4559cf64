"""One iteration of belief propagation, flooding or layered."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple, Protocol

from ...support.arrays import Floats, i64, u64
from ...support.kernel import inline, inline_methods
from .lanes import keep_rolled, load, on_stack, prefetch, store
from .memory import Check, Memory, vector_width, wrap
from .rule import Rule
from .wiring import Wiring, span

# Most codes' checks have these degrees. Each adds half a second of compiling.
_UNROLLED_DEGREES = range(4, 10)
_LLRS_A_LINE = 16  # a cache line has 64 bytes
_LINES_A_LAYER = 6  # this keeps ahead of a short code's frames, and more at once would stall


class Schedule(Protocol):
    """Each schedule is a class of its own, so that the kernel is compiled for it alone."""

    @property
    def iterations(self) -> int: ...

    def is_layered(self) -> bool: ...


class Flooding(NamedTuple):
    """Update all checks, and then all bits."""

    iterations: int

    def is_layered(self) -> bool:
        return False


class Layered(NamedTuple):
    """Update the layers in turn, each with the beliefs that those before it left."""

    iterations: int

    def is_layered(self) -> bool:
        return True


inline_methods(Schedule)


class _Layer(NamedTuple):
    number: int
    first: int  # the index of its first circulant


@inline
def iterate(
    wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, upcoming: Floats
) -> int:
    """Update every message and belief once.

    Meanwhile the `upcoming` LLRs are fetched from main memory, a few with each layer, so that their
    frames need not wait for it. Returns how many were fetched.
    """
    fetched = 0
    for index in range(len(wiring.layer_start) - 1):
        if fetched + _LINES_A_LAYER * _LLRS_A_LINE <= len(upcoming):
            for _ in range(_LINES_A_LAYER):
                prefetch(upcoming, fetched)
                fetched += _LLRS_A_LINE
        first, degree = span(wiring.layer_start, index)
        _update_layer_by_degree(wiring, memory, rule, schedule, _Layer(index, first), degree)
    if not schedule.is_layered():
        _update_columns(wiring, memory, rule)
    return fetched


@inline
def _update_columns(wiring: Wiring, memory: Memory, rule: Rule) -> None:
    for column in range(len(wiring.column_start) - 1):
        degree = span(wiring.column_start, column)[1]
        if degree == 2:  # most columns have degree 2 or 3, and a constant unrolls their loops
            _update_column(wiring, memory, rule, column, 2)
        elif degree == 3:
            _update_column(wiring, memory, rule, column, 3)
        else:
            _update_column(wiring, memory, rule, column, degree)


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
    layered, width, first = schedule.is_layered(), vector_width(memory), layer.first
    for chunk in range(wiring.chunks):
        keep_rolled()
        along, entry = chunk * width, first * wiring.chunks + chunk * degree
        parity = layer.number * wiring.stride + along
        # Only flooding reads messages by their bits. Otherwise they lie in the order of their use.
        message, step = (
            (entry * width, width) if layered else (first * wiring.stride + along, wiring.stride)
        )
        fresh = load(memory.fresh, 0)
        check = Check(first, degree, entry, along, parity, message, step, fresh, scratch)
        rule.update_check(wiring, memory, check, layered)
    if wiring.stride > width:
        for i in range(degree):
            keep_rolled()
            if layered:
                block = i64(wiring.writes[u64(first + i)])
                wrap(wiring, memory.beliefs, block)
                if rule.has_exponents():
                    wrap(wiring, memory.exponents, block)
            else:
                wrap(wiring, memory.messages, (first + i) * wiring.stride)


def _unrolling(degree: int, otherwise: Callable[..., None]) -> Callable[..., None]:
    """Compile `_update_layer` for one degree. A check then stays in registers: twice as fast."""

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
def _update_column(wiring: Wiring, memory: Memory, rule: Rule, column: int, degree: int) -> None:
    """Set the beliefs of a block column from its channel values and all its messages."""
    first, block = i64(wiring.column_start[u64(column)]), column * wiring.stride
    for chunk in range(wiring.chunks):
        keep_rolled()
        place, entry = block + chunk * vector_width(memory), first * wiring.chunks + chunk * degree
        belief = rule.gather_belief(wiring, memory, load(memory.channel, place), entry, degree)
        store(memory.beliefs, place, belief)
    wrap(wiring, memory.beliefs, block)
