"""A table under a line of its sizes: AFF3CT's "columns rows z" and its kin."""

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from ...support.errors import InputError
from ..limits import check_size
from ..protograph import Protograph
from .cells import Row, parse_cell
from .contents import Facts, Loaded, Options, Table, from_shifts
from .table import numbers_of, rectangular, trimmed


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


def read_under_header(body: list[Row], facts: Facts, options: Options) -> Loaded | None:
    """None if there is no header. A row of transmit flags may follow, or a table that adds."""
    if (header := _header(body)) is None:
        return None
    table = numbers_of(rectangular(body[1:]))
    if len(table[0]) != header.columns:
        raise InputError(
            f"the header promises {header.columns} columns, but {len(table[0])} follow"
        )
    if len(table) == header.rows + 1 and all(flag in (0, 1) for flag in table[-1]):
        facts = facts._replace(punctured=tuple(j for j, sent in enumerate(table.pop()) if not sent))
    if len(table) not in (header.rows, 2 * header.rows):
        raise InputError(f"the header promises {header.rows} rows, but {len(table)} follow")
    if options.cells == "edges":
        return Protograph(table, facts.punctured)
    shifts = _summed(table, header.rows)
    largest = max(max(cell, default=0) for row in shifts for cell in row)
    z = _circulant_size(header, largest, options.table_z or facts.z or options.z)
    cells: Table = [[cell or -1 for cell in row] for row in shifts]
    return from_shifts(cells, replace(options, cells="shifts"), facts._replace(z=z))


def without_shape_line(body: list[Row]) -> list[Row]:
    """Without a first row that only gives the numbers of rows and columns."""
    shape = len(body) - 1, len(trimmed(body[-1].cells))
    return body[1:] if shape[1] > 2 and sorted(sizes_in(body[0])) == sorted(shape) else body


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
        return None  # just the first row of a table of three columns
    if width == first and height in (second, second + has_flags, 2 * second):
        return _Header(first, second, third)
    for header in (_Header(*order) for order in permutations(sizes)):
        if header[:2] == (width, height):
            return header
    if width == first:
        return _Header(first, second, third)
    check_size(second, first, third)
    raise InputError(
        f"{body[0].place} has 3 cells and {body[1].place} has {width}: "
        "the rows are ragged, or the header 'columns rows z' is wrong"
    )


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
