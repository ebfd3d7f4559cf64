"""Finding the table of shifts among rows of cells: past titles, headers and labels."""

import re
from collections import Counter
from typing import NamedTuple

from ...support.errors import InputError, warn
from .cells import Row, count_values, counts_up, parse_cell
from .contents import Labels, Table

_SUMMARY = re.compile("total|sum|mean|average|weight|degree|count", re.IGNORECASE)
_SUSPICIOUS_RUN = 4  # so many of 0, 1, 2, ... along the edge of a table may be labels


class Numbers(NamedTuple):
    """Rows of whole numbers, with None for an empty cell, and the `names` in the line above."""

    rows: list[list[int | None]]
    names: list[str]

    @property
    def lists(self) -> list[list[int]]:
        """The rows without empty cells. Where each starts with its length, what that counts."""
        lines = [[value for value in row if value is not None] for row in self.rows]
        if len(lines) > 1 and all(_starts_with_its_length(line) for line in lines):
            return [line[1 : line[0] + 1] for line in lines]
        return lines


def _starts_with_its_length(line: list[int]) -> bool:
    return 1 < line[0] < len(line) and set(line[line[0] + 1 :]) <= {0, -1}


def table_of(titles: list[Row], body: list[Row], labels: Labels | None) -> Table:
    header = titles[-1].cells if titles else []
    rows = _without_labels(header, body, labels)
    names = [cell for cell in header if any(map(str.isdigit, cell))]
    if len(names) > len(rows[0].cells) > 2:
        warn(f"the header names {len(names)} columns, but only {len(rows[0].cells)} hold values")
    return numbers_of(rows)


def whole_numbers(rows: list[Row]) -> Numbers | None:
    """For the readers of lists, whose rows may be ragged, and labelled like "3:"."""
    unlabelled = [Row(row.place, _after_label(row.cells)) for row in rows]
    try:
        titles, body = body_of([row for row in unlabelled if any(row.cells)])
    except InputError:
        return None
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in body)
    values = {cell: parse_cell(cell) for row in body for cell in row.cells}
    numbers = {cell: value for cell, value in values.items() if cell and isinstance(value, int)}
    if len(numbers) < len(values.keys() - {""}):
        return None
    table = [[numbers.get(cell) for cell in trimmed(row.cells)[margin:]] for row in body]
    return Numbers(table, [cell for cell in titles[-1].cells if cell] if titles else [])


def _after_label(cells: list[str]) -> list[str]:
    label = [j for j, cell in enumerate(cells[:3]) if cell.endswith(":")]
    return cells[label[0] + 1 :] if label else cells


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def body_of(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows above the table, and its own. Notes below it are dropped."""
    values = [count_values(row.cells) for row in rows]
    if not any(values):
        raise InputError("the file holds no table of numbers")
    widths = Counter(len(row.cells) for row, count in zip(rows, values, strict=True) if count)
    [(full, _)] = widths.most_common(1)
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


def rectangular(rows: list[Row]) -> list[Row]:
    """Without the empty columns of margins and trailing delimiters."""
    cut_short = [Row(row.place, trimmed(row.cells)) for row in rows]
    if len({len(row.cells) for row in cut_short}) == 1:
        rows = cut_short
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) != width:
            raise InputError(f"ragged rows: {row.place} has {len(row.cells)} cells, others {width}")
    used = [j for j in range(width) if any(row.cells[j] for row in rows)]
    if len(used) <= used[-1] - used[0]:
        warn("a column of the table is empty, and is read as a column of zero blocks")
    return [Row(row.place, row.cells[used[0] : used[-1] + 1]) for row in rows]


def _without_labels(title: list[str], rows: list[Row], labels: Labels | None) -> list[Row]:
    if labels in ("columns", "both") or (labels is None and _has_numbered_corner(rows)):
        title, rows, labels = [], rows[1:], "none" if labels == "columns" else "rows"
    if not rows:
        raise InputError("the table has labels but no rows")
    rows = rectangular(rows)
    first_column = [row.cells[0] for row in rows]
    if len(rows[0].cells) > 1 and all(map(_is_label, first_column)):
        if _SUMMARY.match(first_column[-1]):
            raise InputError(
                f"{rows[-1].place}: '{first_column[-1]}' looks like no block row: remove it"
            )
        rows = [Row(row.place, row.cells[1:]) for row in rows]
        if labels is None and not title:
            _refuse_numbering(rows[0].cells, "row", "columns")
        return rows
    if labels is None and counts_up(first_column):
        names = [cell for cell in title if cell]
        if len(names) == len(rows[0].cells) - 1 > 1 or _has_corner(names, len(rows[0].cells)):
            labels = "rows"
        elif len(names) != len(rows[0].cells):
            _refuse_numbering(first_column, "column", "rows")
    if labels is None and len([cell for cell in title if cell]) != len(rows[0].cells):
        _refuse_numbering(rows[0].cells, "row", "columns")
    return [Row(row.place, row.cells[1:]) for row in rows] if labels == "rows" else rows


def _is_label(cell: str) -> bool:
    """What looks like a list or a sum is a mistyped cell, and has to be reported."""
    return parse_cell(cell) is None and not re.search(r"\d\s*[,;&+]\s*\w|\^", cell)


def _has_corner(names: list[str], width: int) -> bool:
    """Whether a header is like "row, c0, c1": its first name is not numbered as the rest are."""
    numbered = [any(map(str.isdigit, name)) for name in names]
    return len(names) == width and not numbered[0] and all(numbered[1:])


def _has_numbered_corner(rows: list[Row]) -> bool:
    """Whether the first row numbers the columns, beside a corner above the rows' labels."""
    if len(rows) < 2:
        return False
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in rows[1:])
    header = trimmed(rows[0].cells)[margin:]
    column = [row.cells[margin] for row in rows[1:]]
    if not header or not (counts_up(column) or all(parse_cell(cell) is None for cell in column)):
        return False
    if len(rows[0].cells) == len(rows[1].cells) - 1 and counts_up(header):
        return True
    unlike_labels = header[0] == "" or (parse_cell(header[0]) is None and counts_up(column))
    return counts_up(header[1:]) and (unlike_labels or _has_corner([header[0], *column], len(rows)))


def _refuse_numbering(cells: list[str], edge: str, labels: str) -> None:
    if counts_up(cells) and len(cells) > 2:
        doubt = (
            f"the first {edge} counts {cells[0]} to {cells[-1]}, so it could be labels or shifts"
        )
        if len(cells) >= _SUSPICIOUS_RUN + (edge == "row"):
            raise InputError(f"{doubt}: give --labels {labels} or --labels none")
        warn(f"{doubt}; it is read as shifts, and --labels {labels} overrides that")


def numbers_of(rows: list[Row]) -> Table:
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
