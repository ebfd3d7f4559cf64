"""What one cell of a table can say: numbers, marks for a zero block, polynomials and symbols."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ...support.errors import warn
from ..base_matrix import Cell
from .account import Lines, covering

_NUMBER = re.compile(r"[+-]?\d{1,15}([.,]\d*)?(e[+-]?\d{1,2})?", re.IGNORECASE)
_INFINITIES = {sign + name for sign in ("", "+", "-") for name in ("inf", "infinity", "\u221e")}
_ZERO_BLOCKS = {"", "-", "--", ".", "nan", "none", "null", *_INFINITIES}
_HEXADECIMAL = re.compile(r"0x[\da-f]{1,8}", re.IGNORECASE)
_JOINT = re.compile(r"[&/]|(?<=\d)\s*+\+")
_POWER = re.compile(r"[xXDz](?:(?:\^|\*\*)[({]?(\d{1,9})[)}]?)?")
_CIRCULANT = re.compile(r"I|[IPQR][_^]?[({](\d{1,9})[)}]|[IPQR][_^](\d{1,9})|I(\d{1,9})")
_COMMA_LIST = re.compile(r"\d[\d.e+]*(\s*[,;]\s*\d[\d.e+]*)+", re.IGNORECASE)
_THOUSANDS = re.compile(r"\d{1,3}(,\d{3})+")


class Row(NamedTuple):
    """A row of a table. `place` is how a message refers to it."""

    place: str
    cells: list[str]
    lines: Lines | None = None

    def holding(self, cells: list[str]) -> "Row":
        return Row(self.place, cells, self.lines)


def lines_of(rows: list[Row]) -> Lines | None:
    return covering(row.lines for row in rows[:1] + rows[-1:])


def joined(cells: list[str], sources: list[Row]) -> Row:
    """A row of cells that were taken from these rows."""
    lines = lines_of(sources)
    return Row(str(lines) if lines else sources[0].place, cells, lines)


def in_rows(cells: list[tuple[str, Row]], width: int) -> list[Row]:
    """Rows of this `width`, from cells that each come with the row that they were in."""
    chunks = (cells[start : start + width] for start in range(0, len(cells), width))
    return [joined([cell for cell, _ in chunk], [row for _, row in chunk]) for chunk in chunks]


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def longest_run(cells: list[str]) -> slice:
    """The most values that follow each other. Empty cells belong to a run, but do not count."""
    best, most, start = slice(0, 0), 0, 0
    for is_value, group in groupby(cells, lambda cell: parse_cell(cell) is not None):
        run = list(group)
        if is_value and (count := sum(map(bool, run))) > most:
            best, most = slice(start, start + len(run)), count
        start += len(run)
    return best


@lru_cache(maxsize=2**16)
def parse_cell(text: str) -> Cell | None:
    """A whole number, -1 for a mark of a zero block, a list of shifts, or else None."""
    if text.lower() in _ZERO_BLOCKS:
        return -1
    if _HEXADECIMAL.fullmatch(text):
        return int(text, 16)
    numbers = []
    for part in map(str.strip, _JOINT.split(text)):
        if not _NUMBER.fullmatch(part):
            return None
        if not (value := float(part.replace(",", "."))).is_integer() or abs(value) >= 2**53:
            return None
        numbers.append(int(value))
    if len(numbers) == 1:
        return numbers[0]
    return numbers if min(numbers) >= 0 else None


def count_values(cells: list[str]) -> int:
    return sum(cell != "" and parse_cell(cell) is not None for cell in cells)


@lru_cache(maxsize=2**16)
def is_value_in_any_notation(cell: str) -> bool:
    return cell != "" and any(parse(cell) is not None for parse in (parse_cell, *_NOTATIONS))


def is_comma_list(cell: str) -> bool:
    return bool(_COMMA_LIST.fullmatch(cell))


def counts_up(cells: list[str]) -> bool:
    numbers = [parse_cell(cell) for cell in cells]
    return bool(cells) and any(numbers == list(range(k, k + len(cells))) for k in (0, 1))


def as_shifts(rows: list[Row]) -> list[Row]:
    """The rows with polynomials, symbols or lists like "0, 5" written as plain shifts.

    In a notation 0 is a zero block, so it has to fit the whole table, labels and titles aside.
    """
    written = {cell for row in rows for cell in row.cells}
    if not (strange := {cell for cell in written if parse_cell(cell) is None}):
        return rows
    if any(is_comma_list(cell) and not _THOUSANDS.fullmatch(cell) for cell in strange):
        lists = {cell: re.sub("[,;]", "&", cell) for cell in written if is_comma_list(cell)}
        if decimals := sorted(lists.keys() - strange):
            warn(f"'{decimals[0]}' is read as two shifts, since other cells are lists")
        return [row.holding([lists.get(cell, cell) for cell in row.cells]) for row in rows]
    for notation in _NOTATIONS:
        if any(notation(cell) for cell in strange) and (translated := _translate(rows, notation)):
            return translated
    return rows


def _translate(rows: list[Row], notation: Callable[[str], str | None]) -> list[Row] | None:
    def fits(cells: list[str]) -> bool:
        return all(notation(cell) is not None for cell in cells)

    body = [i for i, row in enumerate(rows) if any(row.cells[1:]) and fits(row.cells[1:])]
    if not body:
        return None
    first_column = [rows[i].cells[0] for i in body]
    start = 0 if fits(first_column) else 1
    if start and not counts_up(first_column) and any(map(is_value_in_any_notation, first_column)):
        return None
    translated, in_body = list(rows), set(body)
    for i, row in enumerate(rows):
        if i in in_body:
            cells = [notation(cell) or "" for cell in row.cells[start:]]
            translated[i] = row.holding(row.cells[:start] + cells)
            continue
        is_header = i < body[0] and (counts_up(row.cells[1:]) or len(row.cells) <= 3)
        if 2 * sum(map(is_value_in_any_notation, row.cells)) > len(row.cells) and not is_header:
            return None  # This is a row of the table that does not fit.
    return translated


def _polynomial(cell: str) -> str | None:
    """1 + x^3 is the circulants of shifts 0 and 3."""
    return _sum_of_terms(cell, lambda term: "0" if term == "1" else _shift(_POWER, term, bare="1"))


def _symbols(cell: str) -> str | None:
    """I(3) + P^5 is the circulants of shifts 3 and 5, and I is the identity."""
    return _sum_of_terms(cell, lambda term: _shift(_CIRCULANT, term, bare="0"))


def _sum_of_terms(cell: str, shift_of: Callable[[str], str | None]) -> str | None:
    if cell in ("0", "O") or parse_cell(cell) == -1:
        return "-1" if cell else ""
    shifts = [shift_of(term.strip()) for term in re.split("[+&\u2295]", cell)]
    return None if None in shifts else "&".join(map(str, shifts))


def _shift(pattern: re.Pattern[str], term: str, bare: str) -> str | None:
    match = pattern.fullmatch(term)
    return match and next(filter(None, match.groups()), bare)


_NOTATIONS = _polynomial, _symbols
