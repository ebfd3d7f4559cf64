"""Telling a table from the titles, notes and labels around it.

A line that has as many numbers as a row is never passed over, unless its label says that it is
something else. The reader refuses, and names the line.
"""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from ...support.errors import InputError
from .account import TITLE, LayoutError, Lines, Part, covering
from .cells import Row, count_values, counts_up, lines_of, longest_run, parse_cell, trimmed

SUMMARY = re.compile("total|sum|mean|average|weight|degree|count", re.IGNORECASE)
_LABEL_OF_A_NOTE = re.compile(
    rf"{SUMMARY.pattern}|punctur|unsent|shorten|repeated|size|shape|dim|girth|cycle|date", re.I
)
_LABEL_OF_COLUMNS = re.compile(r"col|ind|bit|var|\bj\b", re.IGNORECASE)
_LABEL_OF_A_MATRIX = re.compile(
    r"^[A-Zhb](?:[_\d(][\w(),]{0,12}|[a-zA-Z]{0,2}\d{0,4})? ?[=:]|^H\b|"
    r"(?i:base|matri|shift|expon|proto|table|code|ldpc|row|layer|check|edge)"
)
_LABEL_WITH_A_CELL = re.compile(r"(.{1,80}[=:]) *+(-?\d{1,9})")
_CELL_WITH_A_REMARK = re.compile(r"(-?\d{1,9}) ++(.+)")
_BETWEEN_WORDS = re.compile(r"[\s,;&=:()\[\]{}]+")
_LAST_NUMBER = re.compile(r" (-?\d{1,9})$")
_REMARK = re.compile(r"<[-=]|\u2190|\(?[A-Za-z]{3}")
_LONGEST_LABEL = 8  # A label takes up to so many cells.
_MOST_LABEL_NUMBERS = 2  # A label such as "Table 3, rate 1/2:" has so many.


class Layout(NamedTuple):
    """The rows of the table, the last title above it, and what the other lines are."""

    body: list[Row]
    heading: list[str]
    parts: list[Part]


class _Labelled(NamedTuple):
    """A row, parted into its longest run of values and what stands before and after that."""

    row: Row
    label: list[str]
    values: list[str]
    remark: list[str]

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.label))[:80]

    @property
    def stem(self) -> str:
        """What the labels of numbered rows have in common."""
        return re.sub(r"[\d ]", "", self.text)


def layout_of(rows: list[Row], is_array: bool = False) -> Layout:
    """Find the table among the rows. An array has no titles, except for the names of columns."""
    parts: list[Part] = []
    if not is_array:
        rows, parts = _with_plain_labels(rows)
    start, end = _extent(rows)
    body = rows[start:end]
    narrowest = min(count_values(row.cells) for row in body)
    for row in rows[:start] + rows[end:]:
        if count_values(row.cells) and (is_array or _is_a_mistyped_pair(row.cells, narrowest)):
            word = next(cell for cell in row.cells if parse_cell(cell) is None)
            raise InputError(f"{row.place}: '{word[:40]}' is not a whole number, nor a zero block")
        if could_be_a_row(row.cells, narrowest):
            raise _unnamed(row, body)
        if not is_array:
            parts.append(Part(row.lines, _role_of_title(row)))
    return Layout(body, rows[start - 1].cells if start else [], parts)


def _extent(rows: list[Row]) -> tuple[int, int]:
    """The first row of the table, and the one after its last."""
    counts = [count_values(row.cells) for row in rows]
    widths = Counter(len(row.cells) for row, count in zip(rows, counts, strict=True) if count)
    usual_width = max(widths, key=widths.__getitem__, default=0)
    has_labels = 2 * sum(parse_cell(row.cells[0]) is None for row in rows) > len(rows)
    stems = [_stem_of_label(row.cells[0]) for row in rows]
    recurring = {stem for stem, count in Counter(stems).items() if stem and count > 1}

    def is_data(row: Row, count: int, stem: str) -> bool:
        words = sum(map(bool, row.cells)) - count
        if not words or not count:
            return not words
        if words == 1 and stem in recurring:
            return True
        # A row with a typo has to stay, so that it is reported and not dropped as a title.
        fits = abs(len(row.cells) - usual_width) <= (count > 2)
        is_statement = row.cells[0].endswith(":") and (
            count == 1 or bool(_LABEL_OF_A_NOTE.search(row.cells[0]))
        )
        return fits and not is_statement and (count > words or (has_labels and words == 1))

    data = [i for i, row in enumerate(rows) if is_data(row, counts[i], stems[i])]
    if not data or not any(counts):
        raise LayoutError("the file holds no table of numbers")
    return data[0], data[-1] + 1


def _is_a_mistyped_pair(cells: list[str], width: int) -> bool:
    """In a list of pairs, "20 4O" is an edge with a typo, and "105 edges" is a title."""
    words = [cell for cell in cells if parse_cell(cell) is None]
    is_pair = len(cells) == width == 2 and len(words) == 1
    return is_pair and (len(words[0]) == 1 or words[0][0].isdigit()) and words[0] == cells[1]


def _stem_of_label(cell: str) -> str:
    """The "c:" of a numbered label such as "c12:", or "" for any other cell."""
    is_numbered = cell.endswith(":") and any(map(str.isdigit, cell[:80]))
    return re.sub(r"[\d ]", "", cell) if is_numbered else ""


def could_be_a_row(cells: list[str], width: int) -> bool:
    """Whether a line outside the table has the numbers of a row, or all but one of them."""
    cells = [word for cell in cells for word in _BETWEEN_WORDS.split(cell)]
    run = longest_run(cells)
    label = " ".join(cells[: run.start])
    needed = max(2, width - (width > 3))
    if count_values(cells) < needed or count_values(cells[run]) < min(needed, max(3, needed // 2)):
        return False
    return not _LABEL_OF_A_NOTE.search(label) and not _numbers_columns(label, cells[run])


def _numbers_columns(label: str, values: list[str]) -> bool:
    return bool(_LABEL_OF_COLUMNS.search(label)) and counts_up(trimmed(values))


def _role_of_title(row: Row) -> str:
    run = longest_run(row.cells)
    is_numbering = _numbers_columns(" ".join(row.cells[: run.start]), row.cells[run][:100])
    return "labels of the columns" if is_numbering and run.stop - run.start > 2 else TITLE


def _unnamed(row: Row, others: list[Row]) -> InputError:
    """The refusal of a line that could be a row, with the options for either meaning."""
    doubt = f"{row.place} has numbers that could be a row of the table, or something else"
    table, both = lines_of(others), covering([row.lines, lines_of(others)])
    if not table or not both or table == both:
        return LayoutError(doubt)
    advice = f"give {table.option} to leave it out"
    rows = [_parted(each).values for each in (row, *others)]
    if len(widths := {count_values(values) for values in rows}) == 1:
        advice += f", or {both.option} --shape {len(rows)}x{widths.pop()} to take it in"
    return InputError(f"{doubt}: {advice}")


def _with_plain_labels(rows: list[Row]) -> tuple[list[Row], list[Part]]:
    """The rows with a label of one cell each, or else with none, and without remarks."""
    words = {cell for cell in {c for row in rows for c in row.cells} if parse_cell(cell) is None}
    if not words:
        return rows, []
    parted = [
        _Labelled(row, [], row.cells, []) if words.isdisjoint(row.cells) else _parted(row)
        for row in rows
    ]
    table = _rows_of_the_table(_without_margin(parted))
    labelled = [each for each in table if each.text]
    has_all_labels = len(labelled) > 1 and all(
        each.text or counts_up([cell for cell in each.values if cell]) for each in table
    )
    if has_all_labels:
        _refuse_a_stranger(labelled)
        _refuse_cells_in_labels(labelled)
        changed = _with_one_cell_labels(labelled)
    else:
        _refuse_doubtful_labels(table)
        changed = _without_labels(table)
    beside = [each for each in table if each.remark or (each.text and not has_all_labels)]
    lines = covering(each.row.lines for each in beside)
    parts = [Part(lines, "words beside the rows, not read")] if beside else []
    return [changed.get(id(row), row) for row in rows], parts


def _parted(row: Row) -> _Labelled:
    cells = row.cells
    run = longest_run(cells)
    label, values, remark = cells[: run.start], cells[run], trimmed(cells[run.stop :])
    if label and (joined := _LABEL_WITH_A_CELL.fullmatch(label[-1])):
        label, values = [*label[:-1], joined[1]], [joined[2], *values]
    if remark and (joined := _CELL_WITH_A_REMARK.fullmatch(remark[0])):
        values, remark = [*values, joined[1]], [joined[2], *remark[1:]]
    if remark and values and values[-1] in ("-", "--"):  # This dash opens the remark.
        values = values[:-1]
    return _Labelled(row, label, values, remark)


def _without_margin(parted: list[_Labelled]) -> list[_Labelled]:
    """In a spreadsheet, the name of the matrix may stand in a column that is otherwise empty."""
    names = [
        each
        for each in parted
        if count_values(each.values[:100]) > 1 and _LABEL_OF_A_MATRIX.search(f"{each.text} =")
    ]
    margin = len(names[0].label) if len(names) == 1 else 0
    bare = [each for each in parted if not each.label and any(each.values)]
    if not margin or any(any(each.values[:margin]) for each in bare):
        return parted
    return [
        each if each.label else each._replace(label=[""], values=each.values[margin:])
        for each in parted
    ]


def _rows_of_the_table(parted: list[_Labelled]) -> list[_Labelled]:
    """Those of the usual width, or with a numbered label, that have only a few words beside."""
    numeric = [each for each in parted if count_values(each.values[:100]) > 1 or not each.label]
    numeric = [each for each in numeric if any(each.values)]
    widths = Counter(len(each.values) for each in numeric)
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    stems = Counter(each.stem for each in numeric if each.text != each.stem)

    def is_row(each: _Labelled) -> bool:
        if not each.label and not each.remark:
            return len(each.values) == width
        is_plain = all(
            len(words) <= _LONGEST_LABEL and count_values(words) <= _MOST_LABEL_NUMBERS
            for words in (each.label, each.remark)
        )
        # In "r0 4 x 1 2", the 4 is a cell and the x a typo, but "row 4: 1 2" has a label.
        may_hold_cells = count_values(each.label) and each.text[-1] not in ":="
        if may_hold_cells or not is_plain or (each.remark and not _REMARK.match(each.remark[0])):
            return False
        if stems[each.stem] > 1 and each.text:
            return True
        is_other = _LABEL_OF_A_NOTE.search(each.text) or _numbers_columns(each.text, each.values)
        return len(each.values) == width > 1 and not is_other

    return [each for each in numeric if is_row(each)]


def _refuse_a_stranger(labelled: list[_Labelled]) -> None:
    """Beside rows labelled "r0", "r1" and so on, a line with another label may be no row."""
    for stranger, others in (labelled[0], labelled[1:]), (labelled[-1], labelled[:-1]):
        stems = {each.stem for each in others}
        is_alone = len(others) > 1 and len(stems) == 1 and stranger.stem not in stems
        if is_alone and not counts_up(stranger.values):
            raise _unnamed(stranger.row, [each.row for each in others])


def _refuse_cells_in_labels(labelled: list[_Labelled]) -> None:
    """In "foo 4, 7, 2" the 4 is a label's only if the rows are numbered by it."""
    numbered = [(each, last) for each in labelled if (last := _LAST_NUMBER.search(each.text))]
    by_stem = defaultdict(list)
    for each, last in numbered:
        by_stem[each.stem].append(int(last[1]))
    is_numbering = len(by_stem) < len(numbered) and all(
        numbers == sorted(set(numbers)) for numbers in by_stem.values()
    )
    if numbered and not is_numbering:
        each, last = numbered[0]
        raise LayoutError(f"{each.row.place}: the {last[1]} could be a cell, or part of a label")


def _with_one_cell_labels(labelled: list[_Labelled]) -> dict[int, Row]:
    """The rows by their `id`. In "Row 1 5 7", the 1 belongs to the label."""
    has_one_word = len({each.text for each in labelled}) == 1 and labelled[0].text[-1].isalpha()
    skipped = int(has_one_word and counts_up([each.values[0] for each in labelled]))
    changed = {}
    for each in labelled:
        text = " ".join([each.text, *each.values[:skipped]])
        if skipped or sum(map(bool, each.label)) > 1 or text[-1] == "=" or text[-1].isdigit():
            text = text.rstrip(" :") + ":"
        margin = each.label[: next(j for j, cell in enumerate(each.label) if cell)]
        changed[id(each.row)] = each.row.holding([*margin, text, *each.values[skipped:]])
    return changed


def _refuse_doubtful_labels(table: list[_Labelled]) -> None:
    """A label on the first or last line alone must be that of a matrix, such as "B =".

    Two such names mean two matrices.
    """
    names = [each for each in table if each.text.endswith("=")]
    if len(names) > 1:
        raise LayoutError(f"{names[0].row.place} and {names[1].row.place} each name a matrix")
    for each, others in ((table[0], table[1:]), (table[-1], table[:-1])) if table[1:] else ():
        is_named = _LABEL_OF_A_MATRIX.search(f"{each.text} =") and each is table[0]
        if each.text and not is_named:
            raise _unnamed(each.row, [other.row for other in others])


def _without_labels(table: list[_Labelled]) -> dict[int, Row]:
    """The rows that had a label or a remark, by their `id`."""
    return {
        id(each.row): each.row.holding(each.values) for each in table if each.label or each.remark
    }


def advice_without(row: Row, body: list[Row]) -> str:
    """The option that reads the body without its first or last row, or else "remove it"."""
    rest: Lines | None = lines_of([each for each in body if each is not row])
    return f"give {rest.option}" if rest and rest != lines_of(body) else "remove it"
