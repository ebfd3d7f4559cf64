"""Names in the cells of a table, such as the `NO_EDGE` of a C array."""

import re
from collections import Counter

from ...support.errors import warn
from ..limits import MAX_Z
from .cells import Row, parse_cell
from .contents import Facts, Options, Table, z_of_table

_MEANS_NO_BLOCK = re.compile(
    r"(?:\w{1,20}_)?(?:NO_\w{1,20}|NO[A-Z]{3,8}|NONE|NULL|NIL|NA|NC|EMPTY|ZERO_?BLO?C?K|INVALID"
    r"|ABSENT|UNUSED|SKIP)(?:_\w{1,20})?|k?[Nn]o_?(?:[Ee]dge|[Bb]lock|[Cc]onn\w{0,8})"
)
_FEWEST_CELLS = 3  # A shorter line is a statement such as "z 7".
# An unsigned type holds -1 as its largest value.
_UNSIGNED_MINUS_ONE = {2**bits - 1 for bits in range(7, 33)}


def with_names_resolved(rows: list[Row], facts: Facts, options: Options) -> list[Row]:
    """The rows with the file's constants written out, and -1 for any that marks a zero block."""
    constants = facts.constants or {}
    written = {cell for row in rows for cell in row.cells}
    words = {cell for cell in written if parse_cell(cell) is None}
    names = {word for word in words if word in constants or _MEANS_NO_BLOCK.fullmatch(word)}
    others = words - names
    is_data = [_is_data(row.cells, names, others) for row in rows]
    used = {cell for row, counts in zip(rows, is_data, strict=True) if counts for cell in row.cells}
    if not names & used:
        return rows
    largest = max((n for n in map(parse_cell, used) if isinstance(n, int)), default=0)
    z = z_of_table(options, facts) or MAX_Z
    values = {name: _value_of(name, constants.get(name), largest, z) for name in names & used}
    return [
        row.holding([values.get(cell, cell) for cell in row.cells]) if counts else row
        for row, counts in zip(rows, is_data, strict=True)
    ]


def with_unsigned_marks_resolved(table: Table, facts: Facts, options: Options) -> Table:
    """The table with -1 for a 255 or 65535 that recurs, and is the only value too large for z."""
    counts = Counter(cell for row in table for cell in row if isinstance(cell, int))
    if len(counts) < 2 or -1 in counts:
        return table
    next_largest, mark = sorted(counts)[-2:]
    z = z_of_table(options, facts) or MAX_Z
    if mark not in _UNSIGNED_MINUS_ONE or counts[mark] < 2 or not next_largest < z <= mark:
        return table
    warn(f"{mark} is read as a zero block")
    return [[-1 if cell == mark else cell for cell in row] for row in table]


def _is_data(cells: list[str], names: set[str], other_words: set[str]) -> bool:
    """Whether a row is one of the table, so that the names of a title stay as they are."""
    has_number = any(cell and cell not in names for cell in cells[1:])
    is_long = len(cells) >= _FEWEST_CELLS
    return is_long and other_words.isdisjoint(cells[1:]) and (has_number or len(set(cells)) <= 2)


def _value_of(name: str, value: int | None, largest_shift: int, z: int) -> str:
    if value is not None and value < 0:
        return "-1"
    is_no_shift = value is not None and value > largest_shift and value >= z
    if is_no_shift or _MEANS_NO_BLOCK.fullmatch(name):
        warn(f"{name} is read as a zero block")
        return "-1"
    return str(value)
