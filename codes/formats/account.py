"""The account of a reading: which lines of a file were read, and as what."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from ...support.errors import InputError

TITLE = "a title or note, not read"


class LayoutError(InputError):
    """The table was not found, or has numbers that cannot be named.

    `reading` adds the `--lines` and `--shape` that would take a table out of the text.
    """


class Lines(NamedTuple):
    """A range of a file's lines, counted from 1. It includes both ends."""

    first: int
    last: int

    def __str__(self) -> str:
        is_one = self.first == self.last
        return f"line {self.first}" if is_one else f"lines {self.first}-{self.last}"

    @property
    def option(self) -> str:
        return f"--lines {self.first}-{self.last}"


class Part(NamedTuple):
    """A part of a file, and what it was read as. A binary file has no `lines`."""

    lines: Lines | None
    role: str


def covering(ranges: Iterable[Lines | None]) -> Lines | None:
    """The shortest range that includes all of these, or None if none is known."""
    known = [each for each in ranges if each]
    if not known:
        return None
    return Lines(min(each.first for each in known), max(each.last for each in known))


def tidied(parts: list[Part]) -> list[Part]:
    """The parts in the file's order. Titles that follow each other become one part.

    A title that states something, such as z, appears as that statement alone.
    """
    understood = {part.lines for part in parts if part.role != TITLE}
    kept = [part for part in parts if part.role != TITLE or part.lines not in understood]
    joined: list[Part] = []
    for part in sorted(kept, key=lambda part: part.lines or (0, 0)):
        if joined and joined[-1].role == part.role == TITLE:
            joined[-1] = Part(covering([joined[-1].lines, part.lines]), TITLE)
        else:
            joined.append(part)
    return joined


class LineIndex:
    """Finds the line of any character of a text."""

    def __init__(self, text: str) -> None:
        self._ends = [match.start() for match in re.finditer("\n", text)]

    def lines(self, start: int, end: int | None = None) -> Lines:
        """The lines from the character at `start` to the one at `end`."""
        first = bisect_left(self._ends, start) + 1
        return Lines(first, first if end is None else bisect_left(self._ends, end) + 1)
