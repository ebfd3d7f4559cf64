"""A line an edge: (row, column) of a one, or (row, column, shift) of a circulant.

Further columns are further lifting sets, as in the tables of TS 38.212, which also leave a row's
number out after its first line. Indices start at 0 or at 1.
"""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError
from ..code import Code
from ..limits import check_size
from ..tanner_graph import TannerGraph
from .account import LayoutError
from .choice import Item, Reading, choose_orientation, has_few_bits, pick
from .contents import Facts, Found, Options, from_circulants
from .table import Numbers

_MOST_SETS = 32  # 5G has 8 sets, and a much wider table is no list of edges.
_ROLES = re.compile("row|check|^[ir]$|^cn"), re.compile("col|bit|var|^[jc]$|^vn")


class _Edges(NamedTuple):
    """`values` has a column for each of `sets`. The indices start at 0, and the file's at `origin`.

    `extra` is the third number of a header of sizes: z, or the number of edges.
    """

    rows: Ints
    columns: Ints
    values: Ints
    sets: list[str]
    origin: int
    header_height: int
    extra: int | None

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.rows.max()) + 1, int(self.columns.max()) + 1


def list_reading(numbers: Numbers, options: Options, facts: Facts) -> Reading | None:
    """Evident where no edge is listed twice, and every row and column has one."""
    if len(numbers.rows) <= len(numbers.rows[-1]) or len(numbers.rows[-1]) > 2 + _MOST_SETS:
        return None
    try:
        edges = _edges(numbers)
    except InputError:
        return None
    is_whole = (len(np.unique(edges.rows)), len(np.unique(edges.columns))) == edges.shape
    listed = np.column_stack([edges.rows, edges.columns, edges.values[:, :1]])
    is_spread = len(listed) > max(edges.shape) and min(edges.shape) > 1
    if not is_whole or not is_spread or len(np.unique(listed, axis=0)) < len(listed):
        return None
    build = partial(read_list, numbers, options, facts)
    return Reading("a list of edges", "--cells list", build, is_evident=True)


def read_list(numbers: Numbers, options: Options, facts: Facts) -> Found:
    edges = _edges(numbers)
    check_size(*edges.shape, 1, len(edges.rows))
    if not edges.header_height and options.labels != "none" and _starts_with_a_stranger(edges):
        rest = edges.rows[1:].max() + 1, edges.columns[1:].max() + 1
        raise numbers.unlike_the_others("the edges below it give {} x {}".format(*rest))
    facts = numbers.under_header(edges.header_height, facts).counting_from(edges.origin)
    facts = facts._replace(role=f"a list of {len(edges.rows)} edges, from {edges.origin}")
    z = edges.extra if edges.extra != len(edges.rows) else None
    if (edges.values == 1).all():  # MATLAB's spconvert takes a binary H in this form.
        if z and any(side % z for side in edges.shape):
            raise InputError(
                f"{numbers.sources[0].place} states {z} edges, but {len(edges.rows)} follow"
            )
        if len(np.unique(np.column_stack([edges.rows, edges.columns]), axis=0)) < len(edges.rows):
            raise InputError("the list has an edge twice")
        code = Code(TannerGraph.of(edges.rows, edges.columns, *edges.shape))
        return choose_orientation(code, options, facts)
    if options.transpose:
        edges = edges._replace(rows=edges.columns, columns=edges.rows)
    elif options.transpose is None and has_few_bits(edges.shape):
        raise InputError(
            "the list has no more columns than rows: give --transpose if its first number is the "
            "column, or else --no-transpose"
        )
    facts = facts._replace(z=z, z_lines=numbers.sources[0].lines) if z else facts
    sets = [Item(name, partial(_read_set, edges, i, facts)) for i, name in enumerate(edges.sets)]
    return pick(sets, options, "lifting sets, a column each")


def _read_set(edges: _Edges, index: int, facts: Facts, options: Options) -> Found:
    listed = np.column_stack([edges.rows, edges.columns, edges.values[:, index]])
    return from_circulants(edges.shape, listed[listed[:, 2] >= 0].tolist(), options, facts)


def _edges(numbers: Numbers) -> _Edges:
    lines, sets, sizes = numbers.rows, [], None
    width = max(map(len, lines[1:] or lines))
    if len(lines) > 1 and lines[0][:2] == [None, None]:
        sets, lines = [str(name) for name in lines[0][2:]], lines[1:]
    elif len(lines) > 1 and _gives_sizes(lines[0], _filled(lines[1:], width)):
        sizes, lines = lines[0], lines[1:]
    table = _filled(lines, width)
    if width < 2 or (table < -1).any():
        raise InputError("a list of edges has a row and a column on each line, and perhaps shifts")
    order = _column_order(numbers.names, width)
    indices, values = table[:, order[:2]], table[:, order[2:]]
    if indices.min() < 0:
        raise InputError("a list of edges needs a row and a column, 0 or more, on each line")
    origin = int(indices.min() > 0)
    if len(sets) != width - 2 or not all(map(str.isdecimal, sets)):
        sets = [str(index) for index in range(width - 2)]
    rows, columns = (indices - origin).T
    extra = sizes[2] if sizes and len(sizes) == 3 else None
    return _Edges(rows, columns, values, sets, origin, len(numbers.rows) - len(table), extra)


def _starts_with_a_stranger(edges: _Edges) -> bool:
    """Whether the first line lies past the last of edges that otherwise come in order."""
    is_ordered = any(
        len(axis) > 2 and axis[0] > axis[1] and (np.diff(axis[1:]) >= 0).all()
        for axis in (edges.rows, edges.columns)
    )
    return is_ordered and any(axis[0] > axis[1:].max() for axis in (edges.rows, edges.columns))


def _filled(lines: list[list[int | None]], width: int) -> Ints:
    """A line without a row's number belongs to the row of the line above."""
    table, row = [], -1
    for line in lines:
        first, *rest = [None, *line] if len(line) == width - 1 > 1 else line
        if len(rest) != width - 1 or None in rest:
            raise LayoutError("the lines of the list do not all have the same number of values")
        row = row if first is None else first
        table.append([row, *rest])
    return np.array(table, dtype=np.int64)


def _gives_sizes(first: list[int | None], rest: Ints) -> bool:
    """Whether the first line has the numbers of rows and columns, and then z or the count."""
    if len(first) not in (2, 3) or rest.shape[1] < 2 or None in first:
        return False
    counts = [len(np.unique(rest[:, axis])) for axis in (0, 1)]
    if first[:2] not in (counts, counts[::-1]):
        return False
    is_edge = rest[:, :2].min() == 1 and len(first) == rest.shape[1] and first[:2] == counts
    return not is_edge or bool((rest[:, :2] == counts).all(axis=1).any())


def _column_order(names: list[str], width: int) -> list[int]:
    """Row, column and the rest, by the header's names where it has them."""
    named = [
        next((i for i, name in enumerate(names) if role.search(name.lower())), -1)
        for role in _ROLES
    ]
    if len(names) != width or -1 in named or named[0] == named[1]:
        return list(range(width))
    return named + [index for index in range(width) if index not in named]
