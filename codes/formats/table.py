"""Finding the table of shifts among rows of cells: past titles, headers and labels."""

import re
from collections import Counter
from dataclasses import replace

from ...support.errors import InputError, warn
from ..base_matrix import Cell
from ..design import Design
from ..limits import check_size
from .contents import Labels, Options, from_cells
from .grid import Row, count_values, parse_cell, split_rows
from .text import stated_punctured, stated_z

Table = list[list[Cell]]
SIGNATURE = "qclattice base matrix"  # marks a table as shifts without labels
_SUMMARY = re.compile("total|sum|mean|average|weight|degree|count", re.IGNORECASE)
_SUSPICIOUS_RUN = 4  # so many of 0, 1, 2, ... along the edge of a table may be labels


def read_table(text: str, options: Options) -> Design:
    """A plain table, or one under the header "columns rows z"."""
    titles, rows = _body(split_rows(text))
    z, punctured = stated_z(text), stated_punctured(text)
    if SIGNATURE in text[:200]:
        options = replace(options, labels=options.labels or "none", cells=options.cells or "shifts")
    elif header := _size_header(rows):
        return _read_under_header(header, _rectangular(rows[1:]), options, z)
    rows = _without_labels(titles[-1].cells if titles else [], rows, options.labels)
    names = [cell for cell in titles[-1].cells if any(map(str.isdigit, cell))] if titles else []
    if len(names) > len(rows[0].cells) > 2:
        warn(f"the header names {len(names)} columns, but only {len(rows[0].cells)} hold values")
    return from_cells(_numbers(rows), options, z, punctured)


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _body(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows above the table, and its own. Notes below it are dropped."""
    values = [count_values(row.cells) for row in rows]
    if not any(values):
        raise InputError("the file holds no table of numbers")
    full = Counter(len(r.cells) for r, v in zip(rows, values, strict=True) if v).most_common(1)[0][
        0
    ]
    labelled = 2 * sum(parse_cell(row.cells[0]) is None for row in rows) > len(rows)

    def is_data(row: Row, count: int) -> bool:
        words = sum(map(bool, row.cells)) - count
        if not words or not count:
            return not words
        # A row with a typo has to stay, so that it is reported and not dropped as a title.
        fits = abs(len(row.cells) - full) <= (count > 2)
        return fits and (count > words or (labelled and words == 1))

    data = [i for i, pair in enumerate(zip(rows, values, strict=True)) if is_data(*pair)]
    if not data:
        raise InputError("the file holds no table of numbers")
    return rows[: data[0]], rows[data[0] : data[-1] + 1]


def _rectangular(rows: list[Row]) -> list[Row]:
    """Without the empty columns of margins and trailing delimiters."""
    trimmed = [Row(row.place, _trimmed(row.cells)) for row in rows]
    if len({len(row.cells) for row in trimmed}) == 1:
        rows = trimmed
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) != width:
            raise InputError(f"ragged rows: {row.place} has {len(row.cells)} cells, others {width}")
    used = [j for j in range(width) if any(row.cells[j] for row in rows)]
    if len(used) <= used[-1] - used[0]:
        warn("a column of the table is empty, and is read as a column of zero blocks")
    return [Row(row.place, row.cells[used[0] : used[-1] + 1]) for row in rows]


def _counts_up(cells: list[str]) -> bool:
    numbers = [parse_cell(cell) for cell in cells]
    return bool(cells) and any(numbers == list(range(k, k + len(cells))) for k in (0, 1))


def _without_labels(title: list[str], rows: list[Row], labels: Labels | None) -> list[Row]:
    if labels in ("columns", "both") or (labels is None and _has_numbered_corner(rows)):
        title, rows, labels = [], rows[1:], "none" if labels == "columns" else "rows"
    if not rows:
        raise InputError("the table has labels but no rows")
    rows = _rectangular(rows)
    first_column = [row.cells[0] for row in rows]
    if len(rows[0].cells) > 1 and all(parse_cell(cell) is None for cell in first_column):
        if _SUMMARY.match(first_column[-1]):
            raise InputError(
                f"{rows[-1].place}: '{first_column[-1]}' looks like no block row: remove it"
            )
        rows = [Row(row.place, row.cells[1:]) for row in rows]
        if labels is None and not title:
            _refuse_numbering(rows[0].cells, "row", "columns")
        return rows
    if labels is None and _counts_up(first_column):
        names = [cell for cell in title if cell]
        if len(names) == len(rows[0].cells) - 1 > 1 or _has_corner(names, len(rows[0].cells)):
            labels = "rows"
        elif len(names) != len(rows[0].cells):
            _refuse_numbering(first_column, "column", "rows")
    if labels is None and len([cell for cell in title if cell]) != len(rows[0].cells):
        _refuse_numbering(rows[0].cells, "row", "columns")
    return [Row(row.place, row.cells[1:]) for row in rows] if labels == "rows" else rows


def _has_corner(names: list[str], width: int) -> bool:
    """Whether a header is like "row, c0, c1": its first name is not numbered as the rest are."""
    numbered = [any(map(str.isdigit, name)) for name in names]
    return len(names) == width and not numbered[0] and all(numbered[1:])


def _has_numbered_corner(rows: list[Row]) -> bool:
    """Whether the first row numbers the columns, beside a corner above the rows' labels."""
    if len(rows) < 2:
        return False
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in rows[1:])
    header = _trimmed(rows[0].cells)[margin:]
    column = [row.cells[margin] for row in rows[1:]]
    if not header or not (_counts_up(column) or all(parse_cell(cell) is None for cell in column)):
        return False
    if len(rows[0].cells) == len(rows[1].cells) - 1 and _counts_up(header):
        return True
    unlike_labels = header[0] == "" or (parse_cell(header[0]) is None and _counts_up(column))
    return _counts_up(header[1:]) and (
        unlike_labels or _has_corner([header[0], *column], len(rows))
    )


def _refuse_numbering(cells: list[str], edge: str, labels: str) -> None:
    if _counts_up(cells) and len(cells) > 2:
        doubt = (
            f"the first {edge} counts {cells[0]} to {cells[-1]}, so it could be labels or shifts"
        )
        if len(cells) >= _SUSPICIOUS_RUN + (edge == "row"):
            raise InputError(f"{doubt}: give --labels {labels} or --labels none")
        warn(f"{doubt}; it is read as shifts, and --labels {labels} overrides that")


def _numbers(rows: list[Row]) -> Table:
    table = [[parse_cell(cell) for cell in row.cells] for row in rows]
    for row, numbers in zip(rows, table, strict=True):
        if None in numbers:
            text = row.cells[numbers.index(None)][:40]
            raise InputError(f"{row.place}: '{text}' is not a whole number, nor a zero block")
    written = {cell for row in rows for cell in row.cells}
    if len(marks := sorted(cell for cell in written if parse_cell(cell) == -1)) > 1:
        warn(f"the table mixes {marks}; all are read as zero blocks")
    return zero_blocks_as_minus_one([[c for c in row if c is not None] for row in table])


def zero_blocks_as_minus_one(table: Table) -> Table:
    """Another negative number may mark the zero blocks, if it is the only one and it recurs."""
    negatives = Counter(c for row in table for c in row if isinstance(c, int) and c < 0)
    if not (strange := [value for value in negatives if value != -1]):
        return table
    if len(negatives) > 1 or negatives.total() == 1:
        i, row = next((i, row) for i, row in enumerate(table) if strange[0] in row)
        raise InputError(
            f"cell ({i}, {row.index(strange[0])}) is {strange[0]}: "
            "a shift is not negative, and a zero block is -1"
        )
    warn(f"{strange[0]} is read as a zero block")
    return [[-1 if cell == strange[0] else cell for cell in row] for row in table]


def _size_header(rows: list[Row]) -> tuple[int, int, int] | None:
    """The columns, rows and size in a first row of three numbers that describes the rest."""
    numbers = [parse_cell(word) for cell in rows[0].cells for word in cell.split()]
    sizes = [number for number in numbers if isinstance(number, int) and number > 0]
    if len(rows) < 2 or not len(sizes) == len(numbers) == 3:
        return None
    width, (first, second, size) = len(_trimmed(rows[1].cells)), sizes
    flags = set(rows[-1].cells) == {"0", "1"}
    if width == 3 and (first != 3 or len(rows) - 1 not in (second, second + flags)):
        return None  # just the first row of a table of three columns
    if width == second != first and len(rows) - 1 == first:
        return second, first, size
    if width != first:
        check_size(second, first, size)
        raise InputError(
            f"{rows[0].place} has 3 cells and {rows[1].place} has {width}: "
            "the rows are ragged, or the header 'columns rows z' is wrong"
        )
    return first, second, size


def _read_under_header(
    header: tuple[int, int, int], rows: list[Row], options: Options, stated: int | None
) -> Design:
    """After the table may come a row of transmit flags, or a second table that adds to it."""
    (columns, height, size), table = header, _numbers(rows)
    punctured: tuple[int, ...] = ()
    if len(table) == height + 1 and all(flag in (0, 1) for flag in table[-1]):
        punctured = tuple(j for j, flag in enumerate(table.pop()) if not flag)
    if len(table) not in (height, 2 * height):
        raise InputError(f"the header promises {height} rows, but {len(table)} follow")
    shifts: list[list[list[int]]] = [[[] for _ in range(columns)] for _ in range(height)]
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            shifts[i % height][j] += cell if isinstance(cell, list) else [cell] * (cell >= 0)
    largest = max(max(cell, default=0) for row in shifts for cell in row)
    if could_be_length(columns, size, largest):
        check_size(height, columns, size // columns)
        z = options.table_z or stated or options.z
        if z not in (size, size // columns):
            raise InputError(
                f"the header's {size} could be z, or the length n for z={size // columns}: "
                f"give --z {size} or --z {size // columns} (--table-z if you also lift)"
            )
        size = z
    cells: Table = [[cell or -1 for cell in row] for row in shifts]
    return from_cells(cells, replace(options, cells="shifts"), size, punctured)


def could_be_length(columns: int, size: int, largest_shift: int) -> bool:
    """Some files put n in their header where others put z."""
    return columns > 1 and size % columns == 0 and 0 < largest_shift < size // columns
