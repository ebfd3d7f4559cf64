"""The tables in nested lists and mappings, as JSON, YAML and source code have them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ...support.errors import InputError
from .cells import Row, as_shifts, is_value_in_any_notation, parse_cell
from .choice import Item, pick
from .contents import Facts, Loaded, Options
from .grid import words
from .readings import read_rows
from .text import Z_NAMES

MAX_DEPTH = 40  # of brackets or indentation, far from Python's limit on recursion
_MAX_YAML_BYTES = 2**21  # its parser reads about 200 kB a second
_MOST_SHIFTS = 4  # in a cell: where all are longer and alike, they are the rows of pages
_YAML_TABLE = re.compile(
    r"^[ \t]*(- )?[\"']?\w[\w .\"'/-]{0,80}:\s*(#.*\s*)*(\[|- |\|)", re.MULTILINE
)


def yaml_tables(text: str) -> list[Item]:
    """Empty if the text is no YAML. Every value is kept as text, so nothing is constructed."""
    if not _YAML_TABLE.search(text[:_MAX_YAML_BYTES]):
        return []
    if len(text) > _MAX_YAML_BYTES:
        raise InputError(f"a YAML file is limited to {_MAX_YAML_BYTES // 2**20} MiB")
    import yaml

    try:
        if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(text, yaml.BaseLoader)):
            raise InputError("YAML's aliases are not read: write the table out")
        documents = list(yaml.load_all(text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError):
        return []
    return [
        item
        for tree in documents
        if isinstance(tree, dict)
        for item in tables_in(tree, "", Facts())
    ]


def tables_in(tree: Any, name: str, facts: Facts, depth: int = 0) -> Iterator[Item]:
    """A mapping's z and punctured columns hold for every table inside it."""
    if depth > MAX_DEPTH:
        raise InputError(f"the file is nested deeper than the limit of {MAX_DEPTH}")
    if isinstance(tree, dict):
        facts = _with_keys(tree, facts)
        for key, value in tree.items():
            yield from tables_in(value, f"{name}.{key}".lstrip("."), facts, depth + 1)
    elif rows := _rows(tree):
        yield Item(name, partial(_read, rows, facts))
    elif isinstance(tree, list):
        inner = [item for each in tree for item in tables_in(each, "", facts, depth + 1)]
        if inner:
            yield Item(name, partial(pick, inner, what=f"tables in {name or 'the list'}"))


def _read(rows: list[Row], facts: Facts, options: Options) -> Loaded:
    return read_rows(as_shifts(rows), facts, replace(options, labels=options.labels or "none"))


def _with_keys(mapping: dict[Any, Any], facts: Facts) -> Facts:
    """`p` is z beside `sm_array`, as Xilinx's SD-FEC has it."""
    values = {str(key).lower(): value for key, value in mapping.items()}
    for key in (*Z_NAMES, *["p"] * ("sm_array" in values)):
        if _is_scalar(values.get(key, [])) and isinstance(z := parse_cell(str(values[key])), int):
            facts = facts._replace(z=z if z > 0 else facts.z)
            break
    if isinstance(listed := values.get("punctured"), list) and all(map(_is_scalar, listed)):
        columns = [parse_cell(str(column)) for column in listed]
        facts = facts._replace(punctured=tuple(c if isinstance(c, int) else -1 for c in columns))
    return facts


def _rows(tree: Any) -> list[Row] | None:
    """None unless the tree is a table of two or more rows: of lists, of text, or of records."""
    lines: Any = tree.strip().split("\n") if isinstance(tree, str) else tree
    if not isinstance(tree, str | list) or len(lines) < 2:
        return None
    header = []
    if all(isinstance(line, dict) for line in lines):
        header = [Row("the keys", [str(key) for key in lines[0]])]
        lines = [[line.get(key, "?") for key in lines[0]] for line in lines]
        if not all(_is_scalar(cell) for line in lines for cell in line):
            return None
    elif all(isinstance(line, str) for line in lines):
        lines = [words(line) for line in lines]
    if not all(isinstance(line, list) and all(map(_is_cell, line)) for line in lines):
        return None
    rows = [Row(f"row {i}", [_text(cell) for cell in line]) for i, line in enumerate(lines) if line]
    cells = [cell for row in rows for cell in row.cells]
    is_numeric = 2 * sum(map(is_value_in_any_notation, cells)) > len(cells) > len(rows)
    return header + rows if is_numeric and not _are_pages(lines) else None


def _are_pages(lines: list[list[Any]]) -> bool:
    lengths = {len(cell) if isinstance(cell, list) else 0 for line in lines for cell in line}
    return min(lengths) > _MOST_SHIFTS and len(lengths) <= len(lines)


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_cell(value: Any) -> bool:
    return _is_scalar(value) or (isinstance(value, list) and all(map(_is_scalar, value)))


def _text(cell: Any) -> str:
    if isinstance(cell, list):  # a fixed width pads a cell's shifts with -1
        return "&".join(str(shift) for shift in cell if parse_cell(str(shift)) != -1) or "-1"
    return str(int(cell)) if isinstance(cell, bool) else str(cell).replace("~", "-1")
