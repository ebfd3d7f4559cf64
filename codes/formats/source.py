"""Tables in the source code of C, MATLAB, Python and Rust. Only brackets are parsed."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ...support.errors import InputError, warn
from ..limits import MAX_ONES
from .cells import Row, as_shifts, count_values
from .choice import Item
from .contents import Facts, Loaded, Options
from .grid import words
from .readings import read_rows
from .text import Z_NAMES, facts_near, without_comments
from .trees import MAX_DEPTH, tables_in

_BRACKET = re.compile(r"[\[\](){}]")
_SYMBOL = re.compile(r"\b([IPQRxXD][_^]?)[({](\d+)[)}]")  # I(3) is a cell, and no list
_NOISE = re.compile(
    r"vec!|&(?=\[)|(?<=\d)_?(?:[iu](?:8|16|32|64|size)|[uUL])\b|\b(?:np|numpy|math)\."
)
_NAMED = re.compile(
    r"(?P<key>[\"'][^\"'\n]+[\"'])\s*:\s*[\w.(]*$|"
    r"(?P<name>[A-Za-z_][\w.]*)\s*(?P<dimensions>(?:\[[^\[\]=]*\]\s*)*)(?::[^=]*)?(?:=|<-)[\s\w.(&]*$"
)
_Z_SETTING = re.compile(
    rf"(?:#define\s+(?!MAX|MIN)(?:\w+_)?(?:{'|'.join(Z_NAMES)})\s+\(?|"
    rf"(?<![\w.])(?P<owner>\w+[._])?(?:{'|'.join(Z_NAMES)})[\"']?\s*(?::\s*\w+\s*=|[=:])\s*)"
    r"(?P<value>\d{1,9})(?:\.0*)?(?![\w.]*\d|\s*[*/+<-])",
    re.IGNORECASE,
)
_FEWEST_NUMBERS = 3  # in a table, where brackets with fewer are indices or sizes
_LEAD = 200  # characters before a bracket that may hold its name


class _Group(NamedTuple):
    """What is between a pair of brackets: pieces of text, and further groups."""

    opener: str
    start: int
    parts: list["str | _Group"]


def source_tables(text: str) -> list[Item]:
    """Empty unless brackets hold a named table, or most of the text's numbers."""
    if not re.search(r"[\[{]", bare := _code_of(text)):
        return []
    settings = list(_Z_SETTING.finditer(text))
    items, numbers, previous, is_named = list[Item](), 0, 0, False
    groups = list(_literals(_parse(bare)))
    for group in (group for group in groups if _count_numbers(group) >= _FEWEST_NUMBERS):
        naming = _NAMED.search(bare[max(previous, group.start - _LEAD) : group.start])
        name = naming and (naming["name"] or naming["key"].strip("\"'"))
        facts = facts_near(text, previous, group.start)
        facts = facts._replace(z=_z_for(name or "", settings, previous, group.start) or facts.z)
        if found := list(_tables(group, name or "", naming["dimensions"] if naming else "", facts)):
            items, previous, is_named = items + found, group.start, is_named or bool(name)
            numbers += _count_numbers(group)
    total = len(re.findall(r"\d+", bare))
    if items:
        return items if is_named or 2 * numbers > total else []
    rows = [group for group in groups if 2 * _count_numbers(group) > total]  # a table of one row
    return [_single_row(group, facts_near(text)) for group in rows[:1]]


def _code_of(text: str) -> str:
    """Without comments and decorations, and with every other character in its place."""

    def blank(match: re.Match[str]) -> str:
        return " " * len(match[0])

    bare = re.sub(r"/\*.*?(\*/|\Z)", blank, text, flags=re.DOTALL)
    bare = re.sub(r"\.\.\.[ \t]*\n", blank, without_comments(bare, keep_length=True))
    bare = _SYMBOL.sub(lambda match: f"{match[1][0]}^{match[2]}".ljust(len(match[0])), bare)
    return _NOISE.sub(blank, bare)


def _parse(text: str) -> _Group:
    stack, end = [_Group("", 0, [])], 0
    for count, bracket in enumerate(_BRACKET.finditer(text)):
        if len(stack) > MAX_DEPTH or count > 2 * MAX_ONES:
            raise InputError(
                f"brackets are limited to a depth of {MAX_DEPTH}, and {MAX_ONES:,} pairs"
            )
        stack[-1].parts.append(text[end : bracket.start()])
        end = bracket.end()
        if bracket[0] in "[({":
            stack[-1].parts.append(group := _Group(bracket[0], bracket.start(), []))
            stack.append(group)
        elif stack[-1].opener + bracket[0] in ("[]", "()", "{}"):
            stack.pop()
    stack[-1].parts.append(text[end:])
    for group in stack[1:]:
        if group.opener != "(" and 2 * _count_numbers(group) > len(re.findall(r"\d+", text)):
            raise InputError(
                f"a bracket {group.opener} is never closed: the matrix may be cut short"
            )
    return stack[0]


def _literals(group: _Group) -> Iterator[_Group]:
    """The outermost groups that hold data, and no statements."""
    for before, part in zip(["", *group.parts], group.parts, strict=False):
        if isinstance(part, _Group):
            is_call = part.opener == "(" and isinstance(before, str) and before[-1:].isalnum()
            yield from _literals(part) if is_call or _has_statements(part) else [part]


def _has_statements(group: _Group) -> bool:
    signs = "=:;" if group.opener == "{" and not _is_cell_array(group) else "=:"
    return any(
        any(sign in part for sign in signs) if isinstance(part, str) else _has_statements(part)
        for part in group.parts
    )


def _is_cell_array(group: _Group) -> bool:
    return not any(re.search("[A-Za-z]", part) for part in group.parts if isinstance(part, str))


def _count_numbers(group: _Group) -> int:
    return sum(
        len(re.findall(r"\d+", part)) if isinstance(part, str) else _count_numbers(part)
        for part in group.parts
    )


def _tree(group: _Group, may_be_matrix: bool) -> list[Any]:
    """Nested lists of cells. In MATLAB's brackets, a semicolon or a line's end starts a row."""
    rows: list[list[Any]] = [[]]
    is_flat = not any(isinstance(part, _Group) for part in group.parts)
    for part in group.parts:
        if isinstance(part, _Group):
            rows[-1].append(_tree(part, group.opener + part.opener == "{["))
            continue
        first, *others = re.split(r"[;\n]", part) if is_flat and may_be_matrix else [part]
        rows[-1] += words(first)
        rows += map(words, others)
    rows = [row for row in rows if row]
    return rows if len(rows) > 1 else next(iter(rows), [])


def _tables(group: _Group, name: str, dimensions: str | None, facts: Facts) -> Iterator[Item]:
    is_flat_c = group.opener == "{" and len(group.parts) == 1
    declared = re.findall(r"\[\s*(\d{1,6})\s*\]", dimensions or "")
    if is_flat_c and len(declared) == 2 and (width := int(declared[1])):
        cells = _tree(group, may_be_matrix=False)
        yield from tables_in(
            [cells[i : i + width] for i in range(0, len(cells), width)], name, facts
        )
        return
    for item in tables_in(_tree(group, may_be_matrix=group.opener != "("), name, facts):
        yield Item(item.name, partial(_read_by_lines, item)) if is_flat_c else item


def _read_by_lines(item: Item, options: Options) -> Loaded:
    design = item.read(options)
    warn("the array is flat, so each of its lines is read as a row")
    return design


def _single_row(group: _Group, facts: Facts) -> Item:
    tree = _tree(group, may_be_matrix=False)
    cells = tree[0] if len(tree) == 1 and isinstance(tree[0], list) else tree
    texts = ["&".join(map(str, cell)) or "-1" if isinstance(cell, list) else cell for cell in cells]
    rows = as_shifts([Row("row 0", texts)]) if count_values(texts) else []
    return Item("", partial(read_rows, rows, facts))


def _z_for(name: str, settings: list[re.Match[str]], previous: int, start: int) -> int | None:
    """That of the table's struct, or else the one set since the table before, or the only one."""
    owner = re.match(r"\w+\.|[^_]+_", name)
    own = [each for each in settings if owner and each["owner"] == owner[0]]
    shared = [each for each in settings if not each["owner"]]
    recent = [each for each in shared if previous <= each.start() < start]
    for candidates in own, recent, shared:
        if len(values := {int(each["value"]) for each in candidates}) == 1:
            return values.pop()
    return None
