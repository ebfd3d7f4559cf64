"""The readings of rows of cells. Each dialect says whether they fit it, and `choice` decides."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..protograph import Protograph
from .addresses import address_reading, read_addresses
from .cells import Row
from .check_lists import check_reading, read_checks
from .choice import Reading, choose, choose_orientation
from .contents import Facts, Loaded, Options, Table, from_shifts
from .edge_lists import list_reading, read_list
from .headers import read_under_header, without_shape_line
from .protograph_files import is_protograph_file, read_protograph_file
from .table import Numbers, body_of, table_of, whole_numbers

_SHIFTS = "a table of shifts"
_WIDEST_FULL_BASE = 64  # nobody fills a wider base matrix with the shifts 0 and 1 alone
_LEAST_ZERO_BLOCKS = 0.2  # of its cells show a tall table to be no list with a gap in it
_MOST_EDGES = 6  # in a cell of any protograph that is likely to be met


def read_rows(rows: list[Row], facts: Facts, options: Options) -> Loaded:
    if is_protograph_file(rows):
        return read_protograph_file(rows)
    titles, body = body_of(rows)
    if facts.is_ours:
        options = replace(options, labels=options.labels or "none", cells=options.cells or "shifts")
    numbers = whole_numbers(rows) if options.cells in (None, *_LISTS) else None
    if options.cells in _LISTS:
        if numbers is None:
            raise InputError(f"--cells {options.cells} needs a whole number in each cell")
        return _LISTS[options.cells](numbers, options, facts)
    others = [] if numbers is None else _list_readings(numbers, options, facts)
    try:
        if not facts.is_ours and (design := read_under_header(body, facts, options)):
            return design
        table = table_of(titles, without_shape_line(body), options.labels)
    except InputError as error:
        widths = {len(row.cells) for row in body}
        shape = (len(body), min(widths)) if len(widths) == 1 else None
        return choose(Reading(_SHIFTS, "--cells shifts", partial(_fail, error)), shape, others)
    return read_table(table, facts, options, others)


def read_numbers(table: Table, facts: Facts, options: Options) -> Loaded:
    """For an array, which has no titles or labels."""
    is_plain = options.cells in (None, *_LISTS) and len(table[0]) <= _WIDEST_FULL_BASE
    if not is_plain:
        return read_table(table, facts, options, [])
    rows = [Row(f"row {i}", list(map(str, row))) for i, row in enumerate(table)]
    return read_rows(rows, facts, replace(options, labels=options.labels or "none"))


def read_table(table: Table, facts: Facts, options: Options, others: list[Reading]) -> Loaded:
    """`others` are the readings of the same numbers as lists."""
    check_size(len(table), len(table[0]), 1)
    if options.cells != "edges" and _holds_bits(table, options, options.table_z or facts.z):
        return choose_orientation(Code.from_matrix(np.array(table)), options, facts)
    if options.transpose:
        table = _transposed(table)
    shape = len(table), len(table[0])
    if options.cells == "edges":
        if shape[0] >= shape[1]:
            raise InputError(
                "as a protograph this has no more columns than rows: give --transpose, "
                "or --cells list if a line is an edge"
            )
        return Protograph(table, facts.punctured)
    usual = Reading(_SHIFTS, "--cells shifts", partial(from_shifts, table, options, facts))
    if options.cells or (options.transpose and not others):
        return usual.build()
    if shape[0] > shape[1] and options.transpose is None:
        build = partial(from_shifts, _transposed(table), options, facts)
        is_full = sum(row.count(-1) for row in table) < _LEAST_ZERO_BLOCKS * shape[0] * shape[1]
        others = [*others, Reading("a transposed table", "--transpose", build, is_a_guess=is_full)]
    if _may_count_edges(table, options.table_z or facts.z or options.z):
        as_counts = partial(Protograph, table, facts.punctured)
        others = [*others, Reading("a protograph", "--cells edges", as_counts, is_evident=True)]
    if options.variable and not any(reading.is_evident for reading in others):
        raise InputError(
            f"no matrix '{options.variable}': there is only one, so leave out --variable"
        )
    return choose(usual, shape, others)


_LISTS = {"list": read_list, "checks": read_checks, "addresses": read_addresses}


def _list_readings(numbers: Numbers, options: Options, facts: Facts) -> list[Reading]:
    readings = (
        read(numbers, options, facts) for read in (list_reading, check_reading, address_reading)
    )
    return [reading for reading in readings if reading]


def _fail(error: InputError) -> Loaded:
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


def _holds_bits(table: Table, options: Options, z: int | None) -> bool:
    binary = all(cell in (0, 1) for row in table for cell in row)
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
