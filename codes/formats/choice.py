"""The one place that decides: which of a file's matrices is meant, and which way to read it.

A dialect's reader only says whether the numbers fit it. The usual reading stands unless it gives
more checks than bits, or next to no dimension. Then one other that fits is taken, with a note, and
of several none is: the error names the options that settle it.
"""

import re
import shlex
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...support.errors import InputError, suggestion, warn
from ..base_matrix import BaseMatrix
from ..code import Code
from .account import LayoutError
from .contents import Facts, Found, Options, from_bits

# A code whose bits exceed its checks by a smaller share may have next to no dimension.
_LEAST_EXCESS = 0.02
# A transposed H has as much dimension as the true one has redundant checks, which is a few
# percent. A code that has redundant checks on purpose keeps more than this rate.
_LEAST_RATE = 0.2
_MOST_LISTED = 12  # A message lists at most so many names.
_INDICES = re.compile(r"(?:\d++|all)(?::\d++)*+")  # They choose within a matrix of any name.


class Item(NamedTuple):
    """One of the matrices in a file.

    A flat list of numbers `is_unlikely`: it is read only if it is asked for, or if there is nothing
    else.
    """

    name: str
    read: Callable[[Options], Found]
    is_unlikely: bool = False


class Reading(NamedTuple):
    """A way to read a matrix.

    It `is_evident` if the numbers would hardly fit it by chance, and `is_a_guess` if any would.
    """

    description: str
    option: str
    build: Callable[[], Found]
    is_evident: bool = False
    is_a_guess: bool = False


def pick(items: Sequence[Item], options: Options, what: str = "matrices") -> Found:
    """Read the item that `--variable` names. What follows a colon chooses within that item."""
    if not items:
        raise LayoutError("the file holds no table of numbers")
    by_name = _with_distinct_names(items)
    likely = [name for name, item in by_name.items() if not item.is_unlikely] or list(by_name)
    variable = options.variable
    is_index = variable is not None and bool(_INDICES.fullmatch(variable))
    if len(likely) == 1 and (variable is None or is_index):
        is_its_name = variable in by_name and bool(by_name[variable].name)
        if not is_its_name:
            return by_name[likely[0]].read(options)
    if variable is None:
        names = [_in_full(name, options) for name in likely[:_MOST_LISTED]]
        listed = ", ".join(names + ["..."] * (len(likely) > _MOST_LISTED))
        raise LayoutError(f"there are {len(likely)} {what}: give --variable, with one of {listed}")
    pieces = variable.split(":")
    for count in range(len(pieces), 0, -1):
        if name := _named(by_name, ":".join(pieces[:count])):
            chosen, rest = f"{options.chosen}:{name}".lstrip(":"), ":".join(pieces[count:])
            return by_name[name].read(replace(options, variable=rest or None, chosen=chosen))
    if len(items) == 1 and not items[0].name:
        return items[0].read(options)  # It has no name, but what it holds may have.
    asked = f"{options.chosen}:{variable}".lstrip(":")
    known = [_in_full(name, options) for name in list(by_name)[: 10 * _MOST_LISTED]]
    raise LayoutError(f"no matrix '{asked}'; {suggestion(asked, known)}")


def choose(usual: Reading, shape: tuple[int, int] | None, others: Sequence[Reading]) -> Found:
    """`shape` is that of the usual reading, or None if the rows are ragged."""
    evident = [reading for reading in others if reading.is_evident]
    rivals = evident or list(others)
    if shape and not has_few_bits(shape):
        return _beside(usual, evident)
    if not rivals or (shape and not evident and _has_dimension(usual)):
        design = usual.build()
        if shape and shape[0] > shape[1]:
            hint = "".join(f"; {each.option} reads it as {each.description}" for each in rivals)
            warn(f"H has more checks than bits{hint}")
        return design
    if len(rivals) > 1 or rivals[0].is_a_guess:
        readings = [*rivals, usual] if shape else rivals  # Ragged rows are no table of shifts.
        choices = ", or ".join(f"{each.option} for {each.description}" for each in readings)
        raise InputError(f"the numbers can be read in several ways: give {choices}")
    [rival] = rivals
    try:
        design = rival.build()
    except InputError as error:
        raise type(error)(f"read as {rival.description} ({rival.option}), {error}") from None
    warn(f"this is read as {rival.description} ({rival.option}); {usual.option} overrides that")
    return design


def has_few_bits(shape: tuple[int, int]) -> bool:
    checks, bits = shape
    return bits - checks < _LEAST_EXCESS * bits


def choose_orientation(code: Code, options: Options, facts: Facts) -> Found:
    """For a binary H, which some programs store with a row a bit."""

    def transposed() -> Found:
        role = f"{facts.role}, transposed" if facts.role else "transposed"
        return from_bits(Code.from_matrix(code.matrix.T), options, facts._replace(role=role))

    if options.transpose is not None or facts.is_ours:
        return transposed() if options.transpose else from_bits(code, options, facts)
    usual = Reading("H as it is written", "--no-transpose", lambda: from_bits(code, options, facts))
    other = Reading("the transpose of H", "--transpose", transposed)
    return choose(usual, (code.m, code.n), [other] * (code.m > code.n))


def _beside(usual: Reading, rivals: Sequence[Reading]) -> Found:
    """Our advice must not lead to a misread, so an error names the rivals too."""
    hints = [f"if this is {each.description}, give {each.option}" for each in rivals]
    try:
        design = usual.build()
    except InputError as error:
        raise type(error)("; or ".join([str(error), *hints])) from None
    if hints:
        warn(f"this is read as {usual.description}; {'; '.join(hints)}")
    return design


def _has_dimension(reading: Reading) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            design = reading.build().design
    except InputError:
        return False
    assert isinstance(design, BaseMatrix)
    # It has the same rank, which is found far sooner.
    wide = Code.from_matrix(design.code.matrix.T)
    return wide.m - (wide.n - wide.k) > _LEAST_RATE * wide.m


def _with_distinct_names(items: Sequence[Item]) -> dict[str, Item]:
    """Items of one name are numbered, the unlikely ones last."""
    likely = Counter(item.name for item in items if not item.is_unlikely)
    totals, seen, by_name = Counter(item.name for item in items), Counter[str](), {}
    for item in sorted(items, key=lambda item: item.is_unlikely):
        is_unique = item.name and (totals if item.is_unlikely else likely)[item.name] == 1
        by_name[item.name if is_unique else f"{item.name}:{seen[item.name]}".lstrip(":")] = item
        seen[item.name] += 1
    return by_name


def _named(by_name: dict[str, Item], name: str) -> str | None:
    """The full name. `A` will do for `A.base`, and `1` for `H:1`, where that leaves no doubt."""
    if name in by_name:
        return name
    matches = [full for full in by_name if name and name in full.replace(":", ".").split(".")]
    matches = [full for full in matches if not by_name[full].is_unlikely] or matches
    return matches[0] if len(matches) == 1 else None


def _in_full(name: str, options: Options) -> str:
    """The name as `--variable` takes it: after the choices so far, and quoted for a shell."""
    return shlex.quote(f"{options.chosen}:{name}".lstrip(":"))
