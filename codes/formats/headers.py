"""A table under a line of its sizes: AFF3CT's "columns rows z" and its kin."""

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...support.errors import InputError
from ..code import Code
from ..limits import check_size
from .account import LayoutError
from .cells import Row, lines_of, parse_cell, trimmed
from .choice import choose_orientation
from .contents import Facts, Found, Options, Table, from_counts, from_shifts
from .layout import advice_without
from .table import numbers_of, rectangular, without_padding

_WIDEST_OF_TWO_SHIFTS = 12  # A wider table of only 0 and 1 may well be H itself.


class _Header(NamedTuple):
    """`size` is z or n."""

    columns: int
    rows: int
    size: int


def has_header(body: list[Row]) -> bool:
    """Whether the first row gives the sizes of all the others."""
    try:
        header = _header(body) if body else None
    except InputError:
        return False
    widths = {len(trimmed(row.cells)) for row in body[1:]}
    return header is not None and widths == {header.columns}


def read_under_header(body: list[Row], facts: Facts, options: Options) -> Found | None:
    """None if there is no header. A row of transmit flags may follow, or a table that adds."""
    if (header := _header(body)) is None:
        return None
    table = numbers_of(rectangular(body[1:]))
    promise = f"{body[0].place}: the header promises"
    if len(table[0]) != header.columns:
        raise LayoutError(f"{promise} {header.columns} columns, but {len(table[0])} follow")
    facts = facts.with_part(body[0].lines, f"a header: {header.rows} rows of {header.columns}")
    if len(table) == header.rows + 1 and all(flag in (0, 1) for flag in table[-1]):
        unsent = tuple(j for j, sent in enumerate(table.pop()) if not sent)
        facts = facts._replace(punctured=unsent, sending_lines=body[-1].lines)
        facts = facts if unsent else facts.with_part(body[-1].lines, "flags: all columns are sent")
    if len(table) not in (header.rows, 2 * header.rows):
        raise LayoutError(f"{promise} {header.rows} rows, but {len(table)} follow")
    role = "" if len(table) == header.rows else "two tables, added"
    lines, written = lines_of(body[1 : 1 + len(table)]), (header.rows, header.columns)
    facts = facts._replace(lines=lines, written=written, role=role)
    if options.cells == "edges":
        return from_counts(table, options, facts)
    if not role and _holds_bits(table, header, options, facts):
        return choose_orientation(Code.from_matrix(np.array(table)), options, facts)
    shifts = _summed(table, header.rows)
    largest = max(max(cell, default=0) for row in shifts for cell in row)
    z = _circulant_size(header, largest, options.table_z or facts.z or options.z)
    cells: Table = [[cell or -1 for cell in row] for row in shifts]
    facts = facts._replace(z=z, z_lines=body[0].lines)
    return from_shifts(cells, replace(options, cells="shifts"), facts)


def under_shape_line(body: list[Row], options: Options, facts: Facts) -> tuple[list[Row], Facts]:
    """The rows without a first one that only gives the numbers of rows and columns."""
    shape = len(body) - 1, len(trimmed(body[-1].cells))
    if shape[1] > 2 and sorted(sizes_in(body[0])) == sorted(shape):
        return body[1:], facts.with_part(body[0].lines, "a header: {} rows of {}".format(*shape))
    numbers = [n for n in map(parse_cell, body[0].cells) if isinstance(n, int)]
    sizes = without_padding(numbers, 0, -1)
    is_padded = len(sizes) <= min(3, len(numbers) - 2) and min(sizes, default=0) > 0
    if is_padded and set(shape) <= set(sizes) and options.labels is None:
        raise InputError(
            f"{body[0].place} has the sizes of the table below it, so it may be a header: "
            f"{advice_without(body[0], body)}, or give --labels none if it is a row"
        )
    return body, facts


def could_be_length(columns: int, size: int, largest_shift: int) -> bool:
    """Some files put n in their header where others put z."""
    return columns > 1 and size % columns == 0 and 0 < largest_shift < size // columns


def words_of(row: Row) -> list[str]:
    return [word for cell in row.cells for word in cell.split()] or [""]


def sizes_in(row: Row) -> list[int]:
    numbers = [parse_cell(word) for word in words_of(row)]
    sizes = [number for number in numbers if isinstance(number, int) and number > 0]
    return sizes if len(sizes) == len(numbers) else []


def _header(body: list[Row]) -> _Header | None:
    sizes = sizes_in(body[0])
    if len(body) < 2 or len(sizes) != 3:
        return None
    width, height = len(trimmed(body[1].cells)), len(body) - 1
    first, second, third = sizes
    has_flags = set(body[-1].cells) == {"0", "1"}
    if width == 3 and (first != 3 or height not in (second, second + has_flags)):
        return None  # It is just the first row of a table of three columns.
    if width == first and height in (second, second + has_flags, 2 * second):
        return _Header(first, second, third)
    for header in (_Header(*order) for order in permutations(sizes)):
        if header[:2] == (width, height):
            return header
    if width == first:
        return _Header(first, second, third)
    check_size(second, first, third)
    raise LayoutError(
        f"{body[0].place} has 3 cells and {body[1].place} has {width}: "
        "the rows are ragged, or the header 'columns rows z' is wrong"
    )


def _holds_bits(table: Table, header: _Header, options: Options, facts: Facts) -> bool:
    """Whether the table is H itself, so that the header's third number is no z."""
    if options.cells == "shifts" or not all(cell in (0, 1) for row in table for cell in row):
        return False
    is_in_doubt = header.columns > _WIDEST_OF_TWO_SHIFTS and header.size > 2 and not facts.z
    if options.cells is None and is_in_doubt:
        raise InputError(
            "the table holds only 0 and 1, so it could be H itself or a base matrix: "
            "give --cells bits or --cells shifts"
        )
    return options.cells == "bits"


def _summed(table: Table, height: int) -> list[list[list[int]]]:
    """The shifts of each cell, where a second table adds to the first."""
    shifts: list[list[list[int]]] = [[[] for _ in table[0]] for _ in range(height)]
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            shifts[i % height][j] += cell if isinstance(cell, list) else [cell] * (cell >= 0)
    return shifts


def _circulant_size(header: _Header, largest_shift: int, given: int | None) -> int:
    columns, size = header.columns, header.size
    if not could_be_length(columns, size, largest_shift):
        return size
    check_size(header.rows, columns, size // columns)
    if given is None or given not in (size, size // columns):
        raise InputError(
            f"the header's {size} could be z, or the length n for z={size // columns}: "
            f"give --z {size} or --z {size // columns} (--table-z if you also lift)"
        )
    return given
