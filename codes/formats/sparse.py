"""Sparse matrices as two or three arrays: compressed by columns or by rows, or as coordinates.

The compressed forms, CSC and CSR, have the indices of each column or row one after the other, and
pointers to where each starts. Without values, or with only ones, the matrix is H. Other values are
shifts.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..tanner_graph import TannerGraph
from .account import TITLE, Lines, covering
from .cells import Row, lines_of, longest_run, parse_cell
from .choice import Item, choose_orientation
from .contents import Facts, Found, Options, Shape, from_circulants, z_of_table
from .headers import sizes_in, words_of
from .nonbinary import refuse_stated_field
from .sizes import Size

_POINTERS = re.compile(r"ptr|pointer|start|offset|^(?:ia|ap|jc)$", re.IGNORECASE)
_VALUES = re.compile(r"(?<!row)(?<!col)val|data|shift|expon|^a$", re.IGNORECASE)
_BY_COLUMNS = re.compile(r"col|csc|bit|var|^jc$", re.IGNORECASE)
_BY_ROWS = re.compile(r"row|csr|check|^ia$", re.IGNORECASE)
_ROW_INDICES = re.compile(r"(?:\w{0,20}_)?(?:rows?|checks?|i)(?:_?(?:ind\w{0,4}|idx))?", re.I)
_COLUMN_INDICES = re.compile(
    r"(?:\w{0,20}_)?(?:col(?:umn)?s?|bits?|j)(?:_?(?:ind\w{0,4}|idx))?", re.I
)
_MOST_ARRAYS = 3
_MOST_OPENING_LINES = 12  # These hold the titles and the header, or all of a file of three arrays.
_MOST_OF_A_LENGTH = 8  # A pointer array is matched with so many of the arrays that follow it.


class Vector(NamedTuple):
    """A flat array of whole numbers."""

    name: str
    values: Any
    lines: Lines | None = None


class _Entries(NamedTuple):
    """The entries of a sparse matrix, from 0."""

    rows: Ints
    columns: Ints
    values: Ints | None
    shape: Shape


def sparse_items(
    vectors: Sequence[Vector], owner: str, facts: Facts
) -> tuple[list[Item], set[str]]:
    """The sparse matrices among named arrays, and the names of the arrays that they use."""
    items, used = [], set[str]()
    for arrays in _compressed_sets(vectors):
        name = f"{owner}.{arrays[0].name}".lstrip(".")
        items.append(Item(name, partial(_read_compressed, arrays, facts)))
        used.update(array.name for array in arrays)
    if not items and (arrays := _coordinates(vectors)):
        items.append(Item(owner or arrays[0].name, partial(_read_coordinates, arrays, facts)))
        used.update(array.name for array in arrays)
    return items, used


def read_sparse_rows(rows: list[Row], facts: Facts, options: Options) -> Found | None:
    """Read a text that has an array a line, or arrays under "rows columns entries".

    The result is None if the text is something else.
    """
    opening = [row.holding(words_of(row)) for row in rows[:_MOST_OPENING_LINES]]
    numeric = [i for i, row in enumerate(opening) if _is_numeric(row.cells)]
    if len(numeric) < 2:
        return None
    first = opening[numeric[0]]
    sizes = sizes_in(first) if len(first.cells) <= 3 else []
    start = numeric[0] + bool(sizes)
    arrays = _an_array_a_line(opening, start) if len(rows) == len(opening) else []
    if not _is_compressed(arrays) and len(sizes) == 3:
        arrays = _arrays_of_sizes(rows[start:], sizes)
    if not _is_compressed(arrays):
        return None
    for row in rows[: numeric[0]]:
        facts = facts.with_part(row.lines, TITLE)
    if sizes:
        facts = facts._replace(sizes=_header_sizes(sizes, first.lines))
    return _read_compressed(_pointers_first(arrays), facts, options)


def _is_numeric(words: list[str]) -> bool:
    """Whether a line has several numbers in a row, or one number and nothing else."""
    return len(words[longest_run(words)]) >= min(2, len(words))


def _an_array_a_line(rows: list[Row], start: int) -> list[Vector]:
    """Each is named by its label, or else by the title above it."""
    arrays = []
    for i, row in enumerate(rows[start:], start):
        run = longest_run(row.cells)
        numbers = [parse_cell(cell) for cell in row.cells[run] if cell]
        if not all(isinstance(number, int) for number in numbers):
            return []
        if _is_numeric(row.cells):
            above = rows[i - 1].cells if i and parse_cell(rows[i - 1].cells[-1]) is None else []
            name = " ".join(row.cells[: run.start] or above).strip(" :=")[:80]
            arrays.append(Vector(name, np.array(numbers), row.lines))
    return arrays


def _arrays_of_sizes(rows: list[Row], sizes: list[int]) -> list[Vector]:
    """The header tells where each array ends, however its lines are broken."""
    cells = [(parse_cell(cell), row) for row in rows for cell in row.cells if cell]
    if not all(isinstance(number, int) for number, _ in cells):
        return []
    *sides, entries = sizes
    for side in sides:
        if len(cells) - side - 1 in (entries, 2 * entries):
            starts = [0, *range(side + 1, len(cells) + 1, entries)]
            chunks = (cells[start:end] for start, end in pairwise(starts))
            return [
                Vector("", np.array([n for n, _ in chunk]), lines_of([row for _, row in chunk]))
                for chunk in chunks
            ]
    return []


def _header_sizes(sizes: list[int], lines: Lines | None) -> tuple[Size, ...]:
    rows, columns = sorted(sizes[:2])
    stated = (
        Size("rows", rows, f"{rows} rows", lines),
        Size("columns", columns, f"{columns} columns", lines),
    )
    return (*stated, *(Size("ones", count, f"{count} entries", lines) for count in sizes[2:]))


def _is_compressed(arrays: list[Vector]) -> bool:
    """Whether one array points into the one or two others, which are longer than it."""
    if not 2 <= len(arrays) <= _MOST_ARRAYS:
        return False
    pointers, *others = _pointers_first(arrays)
    entries = _entries_pointed_to(pointers)
    is_long = entries > len(pointers.values) > 2
    return is_long and all(len(other.values) == entries for other in others)


def _pointers_first(arrays: list[Vector]) -> list[Vector]:
    return sorted(arrays, key=lambda array: len(array.values))


def _entries_pointed_to(pointers: Vector) -> int:
    """0 unless the numbers start at 0 or 1, and never fall."""
    values = np.asarray(pointers.values, dtype=np.int64)
    is_rising = len(values) > 1 and values[0] in (0, 1) and (np.diff(values) >= 0).all()
    return int(values[-1] - values[0]) if is_rising else 0


def _compressed_sets(vectors: Sequence[Vector]) -> Iterator[list[Vector]]:
    """Each array of pointers, with the indices and any values that stand nearest to it."""
    is_pointers = [bool(_POINTERS.search(vector.name)) for vector in vectors]
    places = [i for i, flag in enumerate(is_pointers) if flag and _entries_pointed_to(vectors[i])]
    taken = set(places)
    by_length = defaultdict(list)
    for i, vector in enumerate(vectors):
        by_length[len(vector.values)].append(i)
    for place in places:
        entries = _entries_pointed_to(vectors[place])
        nearby = range(max(0, place - _MOST_OF_A_LENGTH), place + _MOST_OF_A_LENGTH)
        pool = by_length[entries] if len(places) == 1 else [i for i in nearby if i < len(vectors)]
        free = [i for i in pool if i not in taken and len(vectors[i].values) == entries]
        indices = [i for i in free if not _VALUES.search(vectors[i].name)][:1]
        values = [i for i in free if _VALUES.search(vectors[i].name)][:1]
        if len(places) == 1 and not values:  # Whatever their name, the values must not be lost.
            values = [i for i in free if i not in indices][:1]
        if indices:
            taken.update(indices + values)
            yield [vectors[i] for i in (place, *indices, *values)]


def _coordinates(vectors: Sequence[Vector]) -> list[Vector]:
    """The arrays of rows, of columns and of any values, if there is one of each."""
    rows, columns = (
        [vector for vector in vectors if names.fullmatch(vector.name)]
        for names in (_ROW_INDICES, _COLUMN_INDICES)
    )
    if len(rows) != 1 or len(columns) != 1 or len(rows[0].values) != len(columns[0].values):
        return []
    names, length = (rows[0].name, columns[0].name), len(rows[0].values)
    values = [each for each in vectors if each.name not in names and len(each.values) == length]
    return rows + columns + values if len(values) < 2 else []


def _read_compressed(arrays: list[Vector], facts: Facts, options: Options) -> Found:
    pointers, indices, *values = arrays
    if values and (_VALUES.search(indices.name) or (np.asarray(indices.values) == 1).all()):
        indices, values = values[0], [indices]
    starts = np.asarray(pointers.values, dtype=np.int64)
    inner = np.asarray(indices.values, dtype=np.int64)
    origin = int(starts[0])
    outer = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    if inner.min() < origin:
        raise InputError(f"{indices.lines or indices.name}: the indices must start at {origin}")
    inner = inner - origin
    sides = len(starts) - 1, int(inner.max()) + 1
    by_columns, by_rows = (
        bool(own.search(pointers.name) or other.search(indices.name))
        for own, other in ((_BY_COLUMNS, _BY_ROWS), (_BY_ROWS, _BY_COLUMNS))
    )
    if by_columns == by_rows:  # The names do not tell, but H has more columns than rows.
        by_columns = sides[0] > sides[1]
    shifts = np.asarray(values[0].values, dtype=np.int64) if values else None
    if by_columns:
        entries = _Entries(inner, outer, shifts, sides[::-1])
    else:
        entries = _Entries(outer, inner, shifts, sides)
    form = "columns" if by_columns else "rows"
    facts = facts.with_part(pointers.lines, f"pointers to the {form}{_called(pointers)}")
    for each in values:
        facts = facts.with_part(each.lines, f"the values{_called(each)}")
    role = f"indices{_called(indices)} of compressed {form}, from {origin}"
    facts = facts.counting_from(origin)._replace(lines=indices.lines, role=role)
    return _read_entries(entries, facts, options)


def _read_coordinates(arrays: list[Vector], facts: Facts, options: Options) -> Found:
    rows, columns, *values = (np.asarray(array.values, dtype=np.int64) for array in arrays)
    least = int(min(rows.min(), columns.min()))
    if least < 0:
        raise InputError(f"'{arrays[0].name}' and '{arrays[1].name}' must start at 0 or at 1")
    origin = int(least > 0)
    rows, columns = rows - origin, columns - origin
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    role = f"coordinates {', '.join(repr(array.name) for array in arrays)}, from {origin}"
    facts = facts._replace(lines=covering(array.lines for array in arrays), role=role)
    entries = _Entries(rows, columns, values[0] if values else None, shape)
    return _read_entries(entries, facts.counting_from(origin), options)


def _called(vector: Vector) -> str:
    return f" '{vector.name}'" if vector.name else ""


def _read_entries(entries: _Entries, facts: Facts, options: Options) -> Found:
    rows, columns, values, shape = entries
    check_size(*shape, 1, len(rows))
    is_binary = values is None or (values == 1).all()
    if values is None or (is_binary and options.cells != "shifts") or options.cells == "bits":
        if values is not None and not is_binary:
            if not np.isin(values, (0, 1)).all():
                raise InputError("--cells bits was given, but the values are not all 0 and 1")
            rows, columns = rows[values == 1], columns[values == 1]
        if len(np.unique(rows * shape[1] + columns)) < len(rows):
            raise InputError("the sparse matrix has an entry twice")
        return choose_orientation(Code(TannerGraph.of(rows, columns, *shape)), options, facts)
    if options.cells == "edges":
        raise InputError("a sparse matrix is read as H or as shifts, so leave out --cells")
    refuse_stated_field([Row("", [str(values.max())])], facts, options)
    if values.min() < -1:
        raise InputError(f"the sparse matrix has the value {values.min()}, which is no shift")
    z = z_of_table(options, facts)
    if values.min() > 0 and values.max() == z:  # A sparse format would drop a stored 0.
        warn(f"the shifts run from 1 to z, so {z} is read as 0")
        values = values % values.max()
    if options.transpose:
        rows, columns, shape = columns, rows, shape[::-1]
    edges = np.column_stack([rows, columns, values])[values >= 0]
    return from_circulants(shape, edges.tolist(), options, facts)
