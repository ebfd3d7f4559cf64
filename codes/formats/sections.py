"""Plain text: one table, or several with empty lines or titles between them."""

import re
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from ...support.errors import InputError, warn
from ..limits import MAX_LENGTH
from .cells import Row, as_shifts, is_value_in_any_notation, longest_run, parse_cell
from .choice import Item, has_few_bits, pick
from .contents import Facts, Found, Options
from .grid import is_rule, split_lines
from .headers import has_header
from .names import with_names_resolved
from .readings import read_rows
from .statements import Statements
from .text import without_comments

_STACKED = "all"  # This name takes all the tables as one.
_TELLING_WIDTH = 200  # So many characters of a line tell a title from a row.


class _Section(NamedTuple):
    """A run of rows, with the lines above it back to the run before, by their place in the text."""

    start: int
    end: int
    has_title: bool
    rows: list[Row]


def read_plain_text(text: str, statements: Statements, options: Options) -> Found:
    if text.strip().count("\n") > 3 * MAX_LENGTH:
        raise InputError(f"the table has more rows than the limit of {MAX_LENGTH:,}")
    rows = split_lines(without_comments(text))
    read_whole = partial(_read, rows, statements.of_only_table())
    if options.variable == _STACKED:
        return read_whole(replace(options, variable=None))
    sections = [] if options.shape and options.variable is None else _sections(text)
    if not _are_codes(sections) or has_header(rows):
        return read_whole(options)
    widths = {len(row.cells) for section in sections for row in _numeric(section.rows)}
    height = sum(len(_numeric(section.rows)) for section in sections)
    is_parted = len(widths) > 1 or any(section.has_title for section in sections[1:])
    if options.variable is None and not is_parted and not has_few_bits((height, max(widths))):
        warn("the tables between the empty lines are read as one; --variable 0 reads the first")
        return read_whole(options)
    items = [
        Item("", partial(_read, each.rows, statements.of_one_table(each.start, each.end)))
        for each in sections
    ]
    return pick(items, options, f"tables (or one, with --variable {_STACKED})")


def _read(rows: list[Row], facts: Facts, options: Options) -> Found:
    return read_rows(as_shifts(with_names_resolved(rows, facts, options)), facts, options)


def _sections(text: str) -> list[_Section]:
    """Empty unless there are several runs, and each has at least two rows."""
    lines = text.split("\n")
    runs, first = [], 0
    for is_row, run in groupby(map(_is_row, lines)):
        length = len(list(run))
        if is_row:
            runs.append((first, first + length))
        first += length
    if len(runs) < 2 or any(end - start < 2 for start, end in runs):
        return []
    sections, line, place = [], 0, 0
    runs[-1] = runs[-1][0], len(lines)  # The notes below the last table are accounted for too.
    for start, end in runs:
        own = "\n".join(lines[line:end])
        has_title = any(map(str.isalpha, "".join(lines[line:start])))
        rows = as_shifts(split_lines(without_comments(own), line + 1))
        sections.append(_Section(place, place + len(own), has_title, rows))
        line, place = end, place + len(own) + 1
    return sections


def _is_row(line: str) -> bool:
    cells = re.findall(r"[^\s,;|\"']+", without_comments(line[:_TELLING_WIDTH]))
    if len(cells) == 3 and cells[1] == "=":  # In "z = 7", z is no polynomial.
        return False
    values = sum(map(is_value_in_any_notation, cells))
    is_mostly_values = 2 * values > len(cells) or len(cells[longest_run(cells)]) > 3
    return is_mostly_values and not is_rule(line)


def _numeric(rows: list[Row]) -> list[Row]:
    """The rows that are mostly values, without their labels."""
    runs = (row.holding(row.cells[longest_run(row.cells)]) for row in rows)
    return [
        run
        for run, row in zip(runs, rows, strict=True)
        if any(run.cells[1:]) and 2 * len(run.cells) > len(row.cells)
    ]


def _are_codes(sections: list[_Section]) -> bool:
    """Whether each section could stand alone. A few rows of a larger table leave columns empty."""
    return bool(sections) and all(_is_code(_numeric(section.rows)) for section in sections)


def _is_code(rows: list[Row]) -> bool:
    width = max((len(row.cells) for row in rows), default=0)
    body = [row.cells for row in rows if len(row.cells) == width]
    marks = {"0"} if {cell for row in body for cell in row} <= {"0", "1"} else set()
    used = [column for column in zip(*body, strict=True) if any(column)]
    is_empty = [all(c in marks or parse_cell(c) == -1 for c in column) for column in used]
    return 1 < len(body) < width and not any(is_empty)
