"""Splitting lines of text into cells, at whichever delimiter fits."""

import csv
import re
from collections.abc import Callable
from functools import partial

from ...support.errors import InputError
from ..limits import MAX_LENGTH
from .account import Lines
from .cells import Row, is_comma_list, is_value_in_any_notation, parse_cell

_RULE_CHARACTERS, _RULE_STROKE = re.compile(r"[-=+_|:\s]*+"), re.compile("[-=_]{3}")
_BRACKETED_LIST = re.compile(r"(?<![\w^])[(\[{]\s*(\d+(?:\s*,\s*\d+)+)\s*[)\]}]")
_SAMPLE_LINES, _SAMPLE_WIDTH = 40, 2000  # A sample of this size is enough to tell the delimiter.


def split_lines(text: str, first_line: int = 1) -> list[Row]:
    """The rows of a text without comments that are not empty. Titles and labels are among them."""
    lines = [(i, line) for i, line in enumerate(text.split("\n"), first_line) if line.strip()]
    lines = [(i, _unbracketed(line)) for i, line in lines if not is_rule(line)]
    for i, line in lines:
        is_long = len(line) > 2 * MAX_LENGTH
        if is_long and len(line.replace(",", " ").split(None, MAX_LENGTH)) > MAX_LENGTH:
            raise InputError(f"line {i} has more columns than the limit of {MAX_LENGTH:,}")
    sample = [line[:_SAMPLE_WIDTH] for _, line in lines[:: len(lines) // _SAMPLE_LINES + 1]]
    split = _splitter(sample)
    rows = (Row(f"line {i}", split(line), Lines(i, i)) for i, line in lines)
    return [row for row in rows if any(row.cells)]


def is_rule(line: str) -> bool:
    """Whether it is only drawn, as between the header and the body of a Markdown table."""
    return bool(_RULE_CHARACTERS.fullmatch(line) and _RULE_STROKE.search(line))


def words(text: str) -> list[str]:
    """Split at spaces, commas and semicolons, but not inside `3 & 5` or `1 + x`."""
    for joint in "&/+":
        if joint in text:
            parts = text.split(joint)
            is_sign = joint == "+" and f"{joint} " not in text
            text = text if is_sign else joint.join(part.strip() for part in parts)
    return [word.strip("\"'") for word in text.replace(",", " ").replace(";", " ").split()]


def _unbracketed(line: str) -> str:
    """A line in brackets is a row, and one of several lists in it is a cell."""
    bare = line.strip().rstrip(",;")
    if bare[:1] + bare[-1:] in ("[]", "()", "{}") and not re.search(r"[\[\](){}]", bare[1:-1]):
        return bare[1:-1]
    return _BRACKETED_LIST.sub(lambda match: "&".join(words(match[1])), line)


def _splitter(sample: list[str]) -> Callable[[str], list[str]]:
    for delimiter in "\t", ";", "|", None:
        if _has_cells_of_lists(sample, delimiter):
            return partial(_cells_of_lists, delimiter=delimiter)
    # Spaces win only if no delimiter fits: they cannot show an empty cell or a decimal comma.
    best = max("\t;,|", key=lambda d: sum(_values(_fields(line, d)) for line in sample))
    fields = [cell for line in sample for cell in _fields(line, best)]
    spaced = sum(len(parts) for cell in fields if _values(parts := _spaced(cell)) > 1)
    if spaced >= _values(fields):
        return lambda line: words(line.replace("|", " "))
    return lambda line: _fields(line, best)


def _has_cells_of_lists(sample: list[str], delimiter: str | None) -> bool:
    """Whether this delimiter parts the cells, and commas only the shifts within them."""
    rows = [_cells_of_lists(line, delimiter) for line in sample]
    with_lists = [row for row in rows if any(map(is_comma_list, row))]
    return bool(with_lists) and all(
        sum(map(bool, row)) > 1
        and all(is_comma_list(cell) or parse_cell(cell) is not None for cell in row[1:])
        and not row[0].endswith(",")
        for row in with_lists
    )


def _cells_of_lists(line: str, delimiter: str | None) -> list[str]:
    return [
        cell.strip(' "') for cell in line.rstrip(",;" if delimiter != ";" else ",").split(delimiter)
    ]


def _spaced(cell: str) -> list[str]:
    return [cell] if is_value_in_any_notation(cell) else cell.split()


def _values(cells: list[str]) -> int:
    return sum(map(is_value_in_any_notation, cells))


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the table cannot be split into cells: {error}") from None
    return [field.strip(" \t\"'=") for field in fields]
