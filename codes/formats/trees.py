"""The tables in nested lists and mappings, as JSON, YAML and source code have them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ...support.errors import InputError
from .account import Lines
from .cells import Row, as_shifts, counts_up, is_value_in_any_notation, parse_cell
from .choice import Item, pick
from .contents import Facts, Found, Options
from .grid import words
from .names import with_names_resolved
from .readings import read_rows
from .sizes import Size, kind_of, not_binding
from .sparse import Vector, sparse_items
from .text import Z_NAMES

# Brackets or indentation may nest so deep, which is far from Python's limit on recursion.
MAX_DEPTH = 40
_MOST_SHIFTS = 4  # If all cells are longer than this and of one length, they are the rows of pages.
_SHORTEST_FLAT = 3  # A shorter list holds sizes or indices.
_SHORTEST_RIVAL = (
    12  # A flat list so long that has zero blocks is as likely a matrix as a table is.
)
_MOST_NAMES = 3  # A table of numbers has at most so many different names among its cells.
_LONGEST_NAME = 200
_MOST_SIZES = 200  # Every table in a mapping is checked against its sizes, so they are limited.
_NUMBERED = re.compile(r"([A-Za-z_ ]{0,20})(\d{1,9})")
_FIELD_KEYS = "q", "gf", "field", "field_size", "gf_order"


class Listed(list[Any]):
    """A list that knows its lines in the file."""

    def __init__(self, items: Iterable[Any] = (), lines: Lines | None = None) -> None:
        super().__init__(items)
        self.lines = lines


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"the file is nested deeper than the limit of {MAX_DEPTH}")


def tables_in(tree: Any, name: str, facts: Facts, depth: int = 0) -> Iterator[Item]:
    """A mapping's z and punctured columns hold for every table inside it."""
    check_depth(depth)
    facts = _with_keys(tree, facts) if isinstance(tree, dict) else facts
    named = facts._replace(name=name or facts.name)
    if rows := _rows(tree):
        yield Item(name, partial(_read, rows, named))
    elif isinstance(tree, dict):
        vectors = [vector for key, value in tree.items() if (vector := as_vector(str(key), value))]
        sparse, used = sparse_items(vectors, name, facts)
        yield from sparse
        for key, value in tree.items():
            if key not in used:
                inner_name = f"{name}.{key}".lstrip(".")[-_LONGEST_NAME:]
                yield from tables_in(value, inner_name, facts, depth + 1)
    elif isinstance(tree, list):
        inner = [item for each in tree for item in tables_in(each, "", named, depth + 1)]
        if inner:
            is_unlikely = all(item.is_unlikely for item in inner)
            yield Item(
                name, partial(pick, inner, what=f"tables in {name or 'the list'}"), is_unlikely
            )
        elif row := _lone_row(tree):
            is_rival = len(row.cells) >= _SHORTEST_RIVAL and "-1" in row.cells
            yield Item(name, partial(_read, [row], named), is_unlikely=not is_rival)


def as_vector(name: str, tree: Any) -> Vector | None:
    """None unless the tree is a flat list of whole numbers."""
    if not isinstance(tree, list) or len(tree) < 2 or not all(map(_is_scalar, tree)):
        return None
    numbers = [parse_cell(str(cell)) for cell in tree]
    is_whole = all(isinstance(number, int) for number in numbers)
    return Vector(name, numbers, _lines(tree)) if is_whole else None


def _read(rows: list[Row], facts: Facts, options: Options) -> Found:
    rows = as_shifts(with_names_resolved(rows, facts, options))
    return read_rows(rows, facts, replace(options, labels=options.labels or "none"), is_array=True)


def _with_keys(mapping: dict[Any, Any], facts: Facts) -> Facts:
    """`p` is z beside `sm_array`, as Xilinx's SD-FEC has it."""
    values = {str(key).lower().removeprefix("qc_"): value for key, value in mapping.items()}
    numbers = {key: n for key, value in values.items() if (n := _whole_number(value)) is not None}
    for key in (*Z_NAMES, *["p"] * ("sm_array" in values)):
        if key in numbers:
            facts = facts._replace(z=numbers[key] if numbers[key] > 0 else facts.z)
            break
    if isinstance(listed := values.get("punctured"), list) and all(map(_is_scalar, listed)):
        columns = [_whole_number(column) for column in listed]
        punctured = tuple(-1 if column is None else column for column in columns)
        facts = facts._replace(punctured=punctured, sending_lines=_lines(listed))
    if (shape := as_vector("shape", values.get("shape"))) and len(shape.values) == 2:
        numbers |= dict(zip(("rows", "columns"), shape.values, strict=True))
    for key in _FIELD_KEYS:
        q = numbers.get(key, 0)
        if q > 2 and (key != "q" or q.bit_count() == 1):
            facts = facts._replace(field=Size("n", q, f"{key} = {q}"))
    sizes = tuple(
        Size(kind, value, f"{key} = {value}")
        for key, value in numbers.items()
        if value > 1 and key != "bits" and (kind := kind_of(key))
    )
    if sizes:
        facts = facts._replace(sizes=sizes[:_MOST_SIZES])
    is_shared = sum(map(_is_nested, mapping.values())) > 1
    return facts._replace(sizes=not_binding(facts.sizes)) if is_shared else facts


def _rows(tree: Any) -> list[Row] | None:
    """None unless the tree is a table of two or more rows: of lists, of text, or of records."""
    lines: Any = tree.strip().split("\n") if isinstance(tree, str) else tree
    if isinstance(tree, dict):
        lines = list(tree.values()) if _has_numbered_rows(tree) else []
    if not isinstance(lines, list) or len(lines) < 2:
        return None
    header, places = [], [_lines(line) or _lines(tree) for line in lines]
    if all(isinstance(line, dict) for line in lines):
        if any(len(line) != len(lines[0]) for line in lines):
            return None
        header = [Row("the keys", [str(key) for key in lines[0]])]
        lines = [[line.get(key, "?") for key in lines[0]] for line in lines]
        if not all(_is_scalar(cell) for line in lines for cell in line):
            return None
    elif all(isinstance(line, str) for line in lines):
        lines = [words(line) for line in lines]
    if not all(isinstance(line, list) and all(map(_is_cell, line)) for line in lines):
        return None
    rows = [
        Row(_place(i, places), [_text(cell) for cell in line], places[i])
        for i, line in enumerate(lines)
        if line
    ]
    cells = [cell for row in rows for cell in row.cells]
    is_table = len(cells) > len(rows) and _are_numbers(cells) and not _are_pages(lines)
    return header + rows if is_table else None


def _lone_row(tree: list[Any]) -> Row | None:
    if not all(map(_is_cell, tree)):
        return None
    cells = [_text(cell) for cell in tree]
    count = sum(len(cell) if isinstance(cell, list) else 1 for cell in tree)
    is_row = len(cells) > 1 and count >= _SHORTEST_FLAT and _are_numbers(cells)
    return Row(str(_lines(tree) or "the list"), cells, _lines(tree)) if is_row else None


def _place(row: int, places: list[Lines | None]) -> str:
    """The row's line, with its number where it shares that line."""
    own = places[row]
    is_shared = own in places[max(0, row - 1) : row] + places[row + 1 : row + 2]
    return f"row {row}" if own is None else f"{own}, row {row}" if is_shared else str(own)


def _are_numbers(cells: list[str]) -> bool:
    """Whether most cells are values. A table with a few recurring names in it counts too."""
    names = Counter(cell for cell in cells if not is_value_in_any_notation(cell))
    has_few_names = len(names) <= _MOST_NAMES and names.total() >= 3 * len(names)
    return 2 * names.total() < len(cells) or (has_few_names and names.total() < len(cells))


def _has_numbered_rows(mapping: dict[Any, Any]) -> bool:
    """Whether the keys are like "0", "1", ... or "row1", "row2", ..., each with a flat list."""
    if not all(isinstance(row, list) and all(map(_is_scalar, row)) for row in mapping.values()):
        return False
    keys = [match for key in mapping if (match := _NUMBERED.fullmatch(str(key)))]
    is_one_family = len(keys) == len(mapping) and len({key[1] for key in keys}) == 1
    return is_one_family and counts_up([key[2] for key in keys])


def _are_pages(lines: list[list[Any]]) -> bool:
    lengths = {len(cell) if isinstance(cell, list) else 0 for line in lines for cell in line}
    return min(lengths) > _MOST_SHIFTS and len(lengths) <= len(lines)


def _lines(tree: Any) -> Lines | None:
    return tree.lines if isinstance(tree, Listed) else None


def _whole_number(value: Any) -> int | None:
    number = parse_cell(str(value)) if _is_scalar(value) else None
    return number if isinstance(number, int) else None


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_nested(value: Any) -> bool:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return not all(map(_is_scalar, inner))


def _is_cell(value: Any) -> bool:
    """A cell may list its shifts. A long list with a shift twice is a struct's flat table."""
    if not isinstance(value, list):
        return _is_scalar(value)
    if not all(map(_is_scalar, value)):
        return False
    shifts = [str(shift) for shift in value if parse_cell(str(shift)) != -1]
    is_padded_at_the_end = shifts == [str(shift) for shift in value[: len(shifts)]]
    return len(value) <= _MOST_SHIFTS or (is_padded_at_the_end and len(set(shifts)) == len(shifts))


def _text(cell: Any) -> str:
    if isinstance(cell, list):  # Cells of a fixed width pad their shifts with -1.
        return "&".join(str(shift) for shift in cell if parse_cell(str(shift)) != -1) or "-1"
    return str(int(cell)) if isinstance(cell, bool) else str(cell).replace("~", "-1")
