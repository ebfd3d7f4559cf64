"""One iteration of belief propagation, flooding or layered."""

from typing import Any, NamedTuple, Protocol

from ...support.arrays import Floats, i64, u64
from ...support.kernel import inline, inline_methods
from .lanes import keep_rolled, load, on_stack, prefetch, store
from .memory import Check, Memory, vector_width, wrap
from .rule import Rule
from .wiring import Wiring, span

_LLRS_A_LINE = 16  # A cache line has 64 bytes.
# This keeps ahead of a short code's frames, and more at once would stall the CPU.
_LINES_A_LAYER = 6


class Schedule(Protocol):
    """Each schedule is a class of its own, so that the kernel is compiled for it alone."""

    @property
    def iterations(self) -> int: ...

    def is_layered(self) -> bool: ...

    def after_the_checks(self, wiring: Wiring, memory: Memory, rule: Rule) -> None: ...


class Flooding(NamedTuple):
    """Update all checks, and then all bits."""

    iterations: int

    def is_layered(self) -> bool:
        return False

    def after_the_checks(self, wiring: Wiring, memory: Memory, rule: Rule) -> None:
        for column in range(len(wiring.column_start) - 1):
            degree = span(wiring.column_start, column)[1]
            if degree == 2:  # Most columns have degree 2 or 3, and a constant unrolls their loops.
                _update_column(wiring, memory, rule, column, i64(2))
            elif degree == 3:
                _update_column(wiring, memory, rule, column, i64(3))
            else:
                _update_column(wiring, memory, rule, column, degree)


class Layered(NamedTuple):
    """Update the layers in turn, each with the beliefs that those before it left."""

    iterations: int

    def is_layered(self) -> bool:
        return True

    def after_the_checks(self, wiring: Wiring, memory: Memory, rule: Rule) -> None:
        """The layers have updated the beliefs already."""


inline_methods(Schedule)


@inline
def iterate(
    wiring: Wiring, memory: Memory, rule: Rule, schedule: Schedule, llrs: Floats, upcoming: range
) -> int:
    """Update every message and belief once.

    Meanwhile the `upcoming` ones of the `llrs` are fetched from main memory, a few with each layer,
    so that their frames need not wait for it. Returns the first that was not fetched.
    """
    fetched, registers = upcoming.start, on_stack(memory.scratch)
    for layer in range(len(wiring.layer_start) - 1):
        if fetched + _LINES_A_LAYER * _LLRS_A_LINE <= upcoming.stop:
            for _ in range(_LINES_A_LAYER):
                prefetch(llrs, fetched)
                fetched += _LLRS_A_LINE
        # With a constant degree a check stays in registers, which is twice as fast. Most codes'
        # checks have these degrees, and each one adds to the time of compiling.
        degree = span(wiring.layer_start, layer)[1]
        if degree == 4:
            _update_layer(wiring, memory, rule, schedule, layer, i64(4), registers)
        elif degree == 5:
            _update_layer(wiring, memory, rule, schedule, layer, i64(5), registers)
        elif degree == 6:
            _update_layer(wiring, memory, rule, schedule, layer, i64(6), registers)
        elif degree == 7:
            _update_layer(wiring, memory, rule, schedule, layer, i64(7), registers)
        elif degree == 8:
            _update_layer(wiring, memory, rule, schedule, layer, i64(8), registers)
        elif degree == 9:
            _update_layer(wiring, memory, rule, schedule, layer, i64(9), registers)
        elif degree:
            _update_layer(wiring, memory, rule, schedule, layer, degree, memory.scratch)
    schedule.after_the_checks(wiring, memory, rule)
    return fetched


@inline
def _update_layer(
    wiring: Wiring,
    memory: Memory,
    rule: Rule,
    schedule: Schedule,
    layer: int,
    degree: int,
    scratch: Any,
) -> None:
    layered, width = schedule.is_layered(), vector_width(memory)
    first = span(wiring.layer_start, layer)[0]
    for chunk in range(wiring.chunks):
        keep_rolled()
        along, entry = chunk * width, first * wiring.chunks + chunk * degree
        parity = layer * wiring.stride + along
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
