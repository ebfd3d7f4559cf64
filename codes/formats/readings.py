"""The readings of rows of cells. Each dialect says whether they fit it, and `choice` decides."""

from dataclasses import replace
from functools import partial
from math import isqrt

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from .account import LayoutError
from .addresses import address_reading, read_addresses
from .cells import Row, in_rows, lines_of, parse_cell, trimmed
from .check_lists import check_reading, read_checks
from .choice import Reading, choose, choose_orientation
from .contents import Facts, Found, Options, Table, from_counts, from_shifts
from .edge_lists import list_reading, read_list
from .headers import read_under_header, under_shape_line
from .layout import layout_of
from .names import with_unsigned_marks_resolved
from .nonbinary import refuse_nonbinary_lists, refuse_stated_field
from .protograph_files import is_protograph_file, read_protograph_file
from .sparse import read_sparse_rows
from .table import Numbers, cells_of, numbers_of, whole_numbers

_SHIFTS = "a table of shifts"
_WIDEST_FULL_BASE = 64  # Nobody fills a wider base matrix with the shifts 0 and 1 alone.
_LEAST_ZERO_BLOCKS = 0.2  # A tall table with this share of zero blocks is no list with a gap in it.
_MOST_EDGES = 6  # No usual protograph has more edges in one cell.
_LONGEST_LONE_ROW = 11  # A longer row of single shifts is likelier a table without its line ends.


def read_rows(rows: list[Row], facts: Facts, options: Options, is_array: bool = False) -> Found:
    """Read rows of text. Those of an array are all part of its table."""
    if is_protograph_file(rows):
        return read_protograph_file(rows, options)
    if facts.is_ours:
        options = replace(options, labels=options.labels or "none", cells=options.cells or "shifts")
    if options.cells != "shifts" and not options.shape and not is_array:
        refuse_nonbinary_lists(rows)
    may_be_sparse = options.cells in (None, "bits", "shifts") and not facts.is_ours
    if may_be_sparse and not is_array and (design := read_sparse_rows(rows, facts, options)):
        return design
    body, heading, titles = layout_of(rows, is_array)
    facts = facts._replace(parts=(*facts.parts, *titles), lines=lines_of(body))
    if options.shape:  # The user's word on the shape overrides the file's.
        body, facts = _reshaped(body, options.shape), facts._replace(sizes=())
    refuse_stated_field(body, facts, options)
    numbers = whole_numbers(heading, body) if options.cells in (None, *_LISTS) else None
    if options.cells in _LISTS:
        if numbers is None:
            raise LayoutError(f"--cells {options.cells} needs a whole number in each cell")
        return _LISTS[options.cells](numbers, options, facts)
    others = [] if numbers is None else _list_readings(numbers, options, facts)
    try:
        if not facts.is_ours and (design := read_under_header(body, facts, options)):
            return design
        body, facts = under_shape_line(body, options, facts)
        body, facts = cells_of(heading, body, options.labels, facts)
        if options.cells in (None, "bits") and _is_a_drawing(body):
            return _read_drawing(body, facts, options)
        table = numbers_of(body)
        if not (options.cells or options.shape or options.transpose):
            _refuse_a_flat_list(table, body)
    except InputError as error:
        widths = {len(row.cells) for row in body}
        shape = (len(body), min(widths)) if len(widths) == 1 else None
        if shape and not any(reading.is_evident for reading in others):
            raise
        return choose(Reading(_SHIFTS, "--cells shifts", partial(_fail, error)), shape, others)
    return read_table(table, facts, options, others)


def read_numbers(table: Table, facts: Facts, options: Options) -> Found:
    """For an array of a binary file."""
    is_plain = options.cells in (None, *_LISTS) and len(table[0]) <= _WIDEST_FULL_BASE
    if not is_plain and len(table) > 1 and not options.shape:
        return read_table(table, facts._replace(written=(len(table), len(table[0]))), options, [])
    rows = [Row(f"row {i}", list(map(str, row))) for i, row in enumerate(table)]
    return read_rows(rows, facts, replace(options, labels=options.labels or "none"), is_array=True)


def read_table(table: Table, facts: Facts, options: Options, others: list[Reading]) -> Found:
    """`others` are the readings of the same numbers as lists."""
    check_size(len(table), len(table[0]), 1)
    if options.cells == "bits" and _has_only(table, 1, -1):
        table = [[int(cell == 1) for cell in row] for row in table]
    if options.cells != "edges" and _holds_bits(table, options, options.table_z or facts.z):
        return choose_orientation(Code.from_matrix(np.array(table)), options, facts)
    if options.transpose:
        table, facts = _transposed(table), facts._replace(role="transposed")
    shape = len(table), len(table[0])
    if options.cells == "edges":
        if shape[0] >= shape[1]:
            raise InputError(
                "as a protograph this has no more columns than rows: give --transpose, "
                "or --cells list if a line is an edge"
            )
        return from_counts(table, options, facts)
    if options.cells is None:
        table = with_unsigned_marks_resolved(table, facts, options)
    usual = Reading(_SHIFTS, "--cells shifts", partial(from_shifts, table, options, facts))
    if options.cells or (options.transpose and not others):
        return usual.build()
    if shape[0] > shape[1] and options.transpose is None:
        build = partial(from_shifts, _transposed(table), options, facts._replace(role="transposed"))
        is_full = sum(row.count(-1) for row in table) < _LEAST_ZERO_BLOCKS * shape[0] * shape[1]
        others = [*others, Reading("a transposed table", "--transpose", build, is_a_guess=is_full)]
    if _may_count_edges(table, options.table_z or facts.z or options.z):
        as_counts = partial(from_counts, table, options, facts)
        others = [*others, Reading("a protograph", "--cells edges", as_counts, is_evident=True)]
    return choose(usual, shape, others)


_LISTS = {"list": read_list, "checks": read_checks, "addresses": read_addresses}


def _list_readings(numbers: Numbers, options: Options, facts: Facts) -> list[Reading]:
    readings = (
        read(numbers, options, facts) for read in (list_reading, check_reading, address_reading)
    )
    return [reading for reading in readings if reading]


def _reshaped(body: list[Row], shape: tuple[int, int]) -> list[Row]:
    """The cells in rows of this shape, if there are as many. Otherwise labels may be among them."""
    cells = [(cell, row) for row in body for cell in trimmed(row.cells)]
    height, width = shape
    return in_rows(cells, width) if len(cells) == height * width else body


def _is_a_drawing(rows: list[Row]) -> bool:
    """Whether the table has only 1 and a blank, such as a dot. No base matrix has one shift."""
    written = {cell for row in rows for cell in row.cells}
    blanks = written - {"1"}
    return "1" in written and bool(blanks) and all(_is_blank(cell) for cell in blanks)


def _is_blank(cell: str) -> bool:
    return parse_cell(cell) == -1 and not any(map(str.isdigit, cell))


def _read_drawing(rows: list[Row], facts: Facts, options: Options) -> Found:
    check_size(len(rows), len(rows[0].cells), 1)
    matrix = np.array([[cell == "1" for cell in row.cells] for row in rows])
    return choose_orientation(Code.from_matrix(matrix), options, facts._replace(role="a drawing"))


def _refuse_a_flat_list(table: Table, rows: list[Row]) -> None:
    """One row or one column of single shifts is a table that has lost its shape."""
    cells = [cell for row in table for cell in row] if 1 in (len(table), len(table[0])) else []
    if len(cells) < 2 or any(isinstance(cell, list) for cell in cells):
        return
    if len(cells) > _LONGEST_LONE_ROW or -1 in cells:
        count = len(cells)
        heights = [height for height in range(2, isqrt(count - 1) + 1) if count % height == 0]
        shapes = [f"--shape {height}x{count // height}" for height in heights[-3:] or [1]]
        raise InputError(
            f"{lines_of(rows) or 'the array'}: the {count} numbers are a flat list: "
            f"give its rows and columns, as in {' or '.join(shapes)}"
        )


def _fail(error: InputError) -> Found:
    raise error


def _transposed(table: Table) -> Table:
    return [list(column) for column in zip(*table, strict=True)]


def _may_count_edges(table: Table, z: int | None) -> bool:
    """Small numbers without a mark for a zero block, where shifts would spread up to z."""
    small = range(_MOST_EDGES + 1)
    if len(table) >= len(table[0]) or not all(cell in small for row in table for cell in row):
        return False
    largest = int(np.array(table).max())
    return largest > 0 and (z is None or z > 2 * (largest + 1))


def _has_only(table: Table, *values: int) -> bool:
    """Whether the table has each of these values, and no other."""
    has_no_other = all(cell in values for row in table for cell in row)
    return has_no_other and all(any(value in row for row in table) for value in values)


def _holds_bits(table: Table, options: Options, z: int | None) -> bool:
    binary = all(cell in (0, 1) for row in table for cell in row)
    if options.cells is None and len(table[0]) > _LONGEST_LONE_ROW and _has_only(table, 1, -1):
        raise InputError(
            "the table holds only 1 and -1, so it could be H itself or a base matrix: "
            "give --cells bits or --cells shifts"
        )
    if options.cells == "bits" and not binary:
        raise InputError("--cells bits was given, but the table holds more than 0 and 1")
    if options.cells or not binary or not any(1 in row for row in table):
        return options.cells == "bits"
    if (z or options.z) == 1:
        return True
    if max(len(table), len(table[0])) > _WIDEST_FULL_BASE:
        warn("the table holds only 0 and 1 and is read as H itself; --cells shifts overrides that")
        return True
    raise InputError(
        "the table holds only 0 and 1, so it could be H itself or a base matrix: "
        "give --cells bits or --cells shifts, or --cells edges for a protograph"
    )
