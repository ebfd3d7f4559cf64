"""The numbers in the rows of a table: as cells under labels, or as lists."""

import re
from collections import Counter
from typing import NamedTuple

from ...support.errors import InputError, warn
from .account import LayoutError
from .cells import Row, counts_up, lines_of, parse_cell, trimmed
from .contents import Facts, Labels, Table
from .layout import SUMMARY, advice_without

_SUSPICIOUS_RUN = 4  # So many of 0, 1, 2, ... along the edge of a table may be labels.


class Numbers(NamedTuple):
    """Rows of whole numbers, with None for an empty cell, and the `names` in the line above.

    `sources` has the row of the file that each came from.
    """

    rows: list[list[int | None]]
    names: list[str]
    sources: list[Row]

    @property
    def filled(self) -> list[list[int]]:
        """The rows without their empty cells."""
        return [[value for value in row if value is not None] for row in self.rows]

    def under_header(self, height: int, facts: Facts) -> Facts:
        """The facts, where the first `height` rows are a header and the others the matrix."""
        if height:
            facts = facts.with_part(lines_of(self.sources[:height]), "a header of sizes")
        rows = self.rows[height:]
        written = (len(rows), len(rows[0])) if len({len(row) for row in rows}) == 1 else None
        return facts._replace(lines=lines_of(self.sources[height:]), written=written)

    def unlike_the_others(self, cause: str) -> InputError:
        """The refusal of a first row that looks like a header, but does not give the sizes."""
        first = self.sources[0]
        return InputError(
            f"{first.place} looks like a header, but {cause}: "
            f"{advice_without(first, self.sources)}, or give --labels none if it is no header"
        )


def without_counts(lines: list[list[int]]) -> list[list[int]]:
    """Where each line starts with its length, what that length counts."""
    if len(lines) > 1 and all(_starts_with_its_length(line) for line in lines):
        return [line[1 : line[0] + 1] for line in lines]
    return lines


def without_padding(line: list[int], *pads: int) -> list[int]:
    end = len(line)
    while end and line[end - 1] in pads:
        end -= 1
    return line[:end]


def _starts_with_its_length(line: list[int]) -> bool:
    return bool(line) and 1 < line[0] < len(line) and set(line[line[0] + 1 :]) <= {0, -1}


def cells_of(
    heading: list[str], body: list[Row], labels: Labels | None, facts: Facts
) -> tuple[list[Row], Facts]:
    """The rectangle of cells inside the labels, and the facts with those labels accounted for."""
    rows = _without_labels(heading, body, labels)
    names = [cell for cell in heading if any(map(str.isdigit, cell))]
    if len(names) > len(rows[0].cells) > 2:
        warn(f"the header names {len(names)} columns, but only {len(rows[0].cells)} hold values")
    if len(rows) < len(body):
        facts = facts.with_part(body[0].lines, "labels of the columns")
    if sum(map(bool, body[-1].cells)) > sum(map(bool, rows[-1].cells)):
        facts = facts.with_part(lines_of(rows), "labels of the rows, in the first column")
    return rows, facts._replace(lines=lines_of(rows), written=(len(rows), len(rows[0].cells)))


def whole_numbers(heading: list[str], body: list[Row]) -> Numbers | None:
    """For the readers of lists, whose rows may be ragged, and labelled like "3:"."""
    rows = [row.holding(cells) for row in body if any(cells := _after_label(row.cells))]
    if not rows:
        return None
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in rows)
    values = {cell: parse_cell(cell) for row in rows for cell in row.cells}
    numbers = {cell: value for cell, value in values.items() if cell and isinstance(value, int)}
    if len(numbers) < len(values.keys() - {""}):
        return None
    table = [[numbers.get(cell) for cell in trimmed(row.cells)[margin:]] for row in rows]
    return Numbers(table, [cell for cell in heading if cell], rows)


def _after_label(cells: list[str]) -> list[str]:
    label = [j for j, cell in enumerate(cells[:3]) if cell.endswith(":")]
    return cells[label[0] + 1 :] if label else cells


def rectangular(rows: list[Row]) -> list[Row]:
    """Without the empty columns of margins and trailing delimiters."""
    cut_short = [row.holding(trimmed(row.cells)) for row in rows]
    if len({len(row.cells) for row in cut_short}) == 1:
        rows = cut_short
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) != width:
            count = len(row.cells)
            raise LayoutError(f"ragged rows: {row.place} has {count} cells, others {width}")
    used = [j for j in range(width) if any(row.cells[j] for row in rows)]
    if not used:
        raise LayoutError("the file holds no table of numbers")
    if len(used) <= used[-1] - used[0]:
        warn("a column of the table is empty, and is read as a column of zero blocks")
    return [row.holding(row.cells[used[0] : used[-1] + 1]) for row in rows]


def _without_labels(title: list[str], rows: list[Row], labels: Labels | None) -> list[Row]:
    if labels in ("columns", "both") or (labels is None and _has_numbered_corner(rows)):
        title, rows, labels = [], rows[1:], "none" if labels == "columns" else "rows"
    if not rows:
        raise InputError("the table has labels but no rows")
    rows = rectangular(rows)
    first_column = [row.cells[0] for row in rows]
    if len(rows[0].cells) > 1 and all(map(_is_label, first_column)):
        if SUMMARY.match(first_column[-1]):
            doubt = f"{rows[-1].place}: '{first_column[-1][:40]}' looks like no block row"
            raise InputError(f"{doubt}: {advice_without(rows[-1], rows)}")
        rows = [row.holding(row.cells[1:]) for row in rows]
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
    if labels == "rows" and len(rows[0].cells) == 1:
        raise InputError("the table has labels but no columns")
    return [row.holding(row.cells[1:]) for row in rows] if labels == "rows" else rows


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
            raise LayoutError(f"{row.place}: '{text}' is not a whole number, nor a zero block")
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
