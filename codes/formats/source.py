"""Tables in source code: C, C++, MATLAB, Python, Rust, SystemVerilog and VHDL.

Only brackets are parsed, and nothing is evaluated.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import permutations
from typing import Any, NamedTuple

from ...support.errors import InputError, warn
from ..limits import MAX_ONES
from .account import LayoutError, LineIndex, Lines, covering
from .choice import Item
from .contents import Facts, Found, Options
from .grid import words
from .languages import code_of, with_lines_joined, with_plain_numbers
from .layout import could_be_a_row
from .sparse import sparse_items
from .statements import Statements
from .trees import MAX_DEPTH, Listed, as_vector, tables_in

_BRACKET = re.compile(r"[\[\](){}]")
_NUMBER = re.compile(r"\d+")
_ROW = re.compile(r"[^;\n]+")
_NAME = (
    r"(?<![\w.:])\.?(?P<name>[A-Za-z_](?:[\w.]|::)*+)\s*+"
    r"(?P<dimensions>(?:\[[^\[\]=]*+\]\s*+)*+)(?:PROGMEM\s*+)?"
)
_NAMINGS = (
    re.compile(r"[\"'](?P<name>[^\"'\n]++)[\"']\s*+:\s*+(?P<dimensions>)[\w.(]*+$"),
    re.compile(
        rf"(?!(?:public|private|protected|default|else|try)\b){_NAME}"
        r"(?P<type>:(?![:=])(?:[^=\n]*?))?(?::=|=|<-)\s*+(?:[\w.:<>,&( \t]++\s*+)?$"
    ),
)
_INITIALISED = re.compile(rf"(?!return\b){_NAME}\(?$")  # C++ needs no "=" before a brace.
_RESHAPE = re.compile(r"(?:, ?dtype ?= ?\w{1,20})?\)\.reshape\(\(?(\d{1,6}), ?(\d{1,6})")
_FEWEST_NUMBERS = 3  # Brackets with fewer numbers hold indices or sizes, and no table.
_FEWEST_IN_A_MEMBER = 8  # A shorter list in a struct may be the shifts of one cell.
_NARROWEST_LOOSE_ROW = 5  # Fewer numbers beside an array are likelier its sizes.
_LEAD = 200  # An array's name is sought in so many characters before its bracket.


@dataclass
class _Group:
    """What is between a pair of brackets: further groups, and pieces of text with their offsets."""

    opener: str
    start: int
    end: int = 0
    parts: list["tuple[int, str] | _Group"] = field(default_factory=list)

    @cached_property
    def groups(self) -> list["_Group"]:
        return [part for part in self.parts if isinstance(part, _Group)]

    @cached_property
    def text(self) -> str:
        """The text outside the inner groups."""
        return " ".join(part[1] for part in self.parts if isinstance(part, tuple))

    @cached_property
    def numbers(self) -> int:
        return len(_NUMBER.findall(self.text)) + sum(group.numbers for group in self.groups)

    @cached_property
    def has_statements(self) -> bool:
        """A semicolon in braces ends a statement, except in a cell array of MATLAB."""
        is_block = self.opener == "{" and re.search("[A-Za-z]", self.text)
        has_signs = any(sign in self.text for sign in ("=:;" if is_block else "=:"))
        return has_signs or any(group.has_statements for group in self.groups)


class _Literal(NamedTuple):
    """A group that holds data, with the name and the sides that its declaration gives it."""

    group: _Group
    name: str
    sides: list[str]


def source_tables(text: str, outer: Facts) -> list[Item]:
    """Empty unless brackets hold a named table, or most of the text's numbers.

    `outer` has what the rest of the file states, if the text is only some of its lines.
    """
    if not re.search(r"[\[{]|:=|=\s*+\(", text):
        return []
    code = with_lines_joined(code_of(text))
    root = _parse(code)
    literals = [_declared(group, code) for group in _literals(root, code)]
    if not literals:
        return []
    statements = Statements(with_plain_numbers(text), is_source=True, outer=outer)
    flat = [each for each in literals if each.name and not each.group.groups]
    vectors = [as_vector(each.name, _tree(each.group, statements.index, False)) for each in flat]
    sparse, used = sparse_items([v for v in vectors if v], "", statements.of_only_table())
    literals = [each for each in literals if each.name not in used]
    items = _items(literals, statements)
    tables = [each for each, found in items if not all(item.is_unlikely for item in found)]
    lists = [each for each, _ in items if each.name or 4 * each.group.numbers > 3 * root.numbers]
    is_source = (
        sparse
        or any(each.name for each in tables)
        or any(
            2 * sum(each.group.numbers for each in kind) > root.numbers for kind in (tables, lists)
        )
    )
    if not is_source:
        return []
    if len(items) == 1:
        _refuse_loose_rows(root, bool(items[0][0].name), statements.index)
    return sparse + [item for _, found in items for item in found]


def _refuse_loose_rows(root: _Group, is_named: bool, index: LineIndex) -> None:
    """A line of numbers outside every bracket may be a row that the table's brackets miss."""
    for offset, text in (part for part in root.parts if isinstance(part, tuple)):
        for line in _ROW.finditer(text):
            is_statement = is_named and re.search("[A-Za-z]", line[0])
            if not is_statement and could_be_a_row([line[0]], _NARROWEST_LOOSE_ROW):
                place = index.lines(offset + line.start())
                raise LayoutError(f"{place} has a row of numbers outside the table's brackets")


def _items(literals: list[_Literal], statements: Statements) -> list[tuple[_Literal, list[Item]]]:
    """The items of each literal that has any. Several tables share the statements among them."""
    items: list[tuple[_Literal, list[Item]]] = []
    previous, tables = 0, []
    for literal in literals:
        facts = statements.of_one_table(previous, literal.group.start, literal.name)
        if found := _tables(literal, facts, statements.index):
            if not all(item.is_unlikely for item in found):
                previous = literal.group.start
                tables.append(len(items))
            items.append((literal, found))
    for place in tables if len(tables) == 1 else [0] * (len(items) == 1):
        only = items[place][0]
        facts = statements.of_only_table(only.name, only.group.start)
        items[place] = only, _tables(only, facts, statements.index)
    return items


def _parse(text: str) -> _Group:
    stack, end = [_Group("", 0, len(text))], 0
    for count, bracket in enumerate(_BRACKET.finditer(text)):
        if len(stack) > MAX_DEPTH or count > 2 * MAX_ONES:
            raise InputError(
                f"brackets are limited to a depth of {MAX_DEPTH}, and {MAX_ONES:,} pairs"
            )
        stack[-1].parts.append((end, text[end : bracket.start()]))
        end = bracket.end()
        if bracket[0] in "[({":
            stack[-1].parts.append(group := _Group(bracket[0], bracket.start(), len(text)))
            stack.append(group)
        elif stack[-1].opener + bracket[0] in ("[]", "()", "{}"):
            stack.pop().end = bracket.start()
    stack[-1].parts.append((end, text[end:]))
    for group in stack[1:]:
        if group.opener != "(" and 2 * group.numbers > stack[0].numbers:
            line = LineIndex(text).lines(group.start)
            raise LayoutError(
                f"{line}: a bracket {group.opener} is never closed: the matrix may be cut short"
            )
    return stack[0]


def _literals(group: _Group, code: str) -> Iterator[_Group]:
    """The outermost groups that hold data, and no statements."""
    for inner in group.groups:
        is_call = inner.opener == "(" and re.match(r"[\w>]", code[inner.start - 1 : inner.start])
        is_unclosed = inner.end == len(code)
        if is_call or is_unclosed or inner.has_statements:
            yield from _literals(inner, code)
        elif inner.numbers >= _FEWEST_NUMBERS:
            yield inner


def _declared(group: _Group, code: str) -> _Literal:
    lead = code[max(0, group.start - _LEAD) : group.start]
    patterns = (*_NAMINGS, _INITIALISED) if group.opener == "{" else _NAMINGS
    naming = next((match for pattern in patterns if (match := pattern.search(lead))), None)
    if naming is None:
        return _Literal(group, "", [])
    sides = re.findall(r"\[([^\]]*)\]", naming["dimensions"])
    if len(sides) == 1:
        sides = sides[0].split("*")
    # The type may give the shape, as in Rust's [[i8; 6]; 3] or VHDL's (0 to 2, 0 to 5).
    if kind := naming.groupdict().get("type"):
        sides = re.findall(r"; ?(\w+)\]", kind)[::-1] or re.findall(r"\d+ (?:down)?to \d+", kind)
    if reshape := _RESHAPE.match(code, group.end + 1):
        sides = list(reshape.groups())
    return _Literal(group, naming["name"], sides)


def _length(side: str, constants: dict[str, int]) -> int | None:
    """The length that "6", "COLS" or "0:5" declares. A largest length tells nothing."""
    if ends := re.fullmatch(r" *(\d{1,6}) *(?::|to|downto) *(\d{1,6}) *", side):
        return abs(int(ends[1]) - int(ends[2])) + 1
    side = side.strip()
    if side.isdecimal():
        return int(side[:9])
    return None if "max" in side.lower() else constants.get(side)


def _tree(group: _Group, index: LineIndex, has_rows: bool) -> Listed:
    """Nested lists of cells. Where it `has_rows`, a semicolon or a line's end starts a row."""
    lines = index.lines(group.start, group.end)
    if has_rows and not group.groups:
        rows = [
            Listed(cells, index.lines(group.start + 1 + row.end() - len(row[0].lstrip())))
            for row in _ROW.finditer(_whole_text(group))
            if (cells := words(row[0]))
        ]
        return Listed(rows if len(rows) > 1 else next(iter(rows), []), lines)
    cells, is_struct = Listed(lines=lines), _is_struct(group)
    for part in group.parts:
        if isinstance(part, tuple):
            cells += words(part[1])
        else:
            is_member = is_struct and part.numbers >= _FEWEST_IN_A_MEMBER
            cells.append(_tree(part, index, is_member or group.opener + part.opener == "{["))
    return cells


def _whole_text(group: _Group) -> str:
    return "".join(part[1] for part in group.parts if isinstance(part, tuple))


def _is_struct(group: _Group) -> bool:
    return group.opener in "{(" and bool(group.groups) and bool(words(group.text))


def _tables(literal: _Literal, facts: Facts, index: LineIndex) -> list[Item]:
    group, name = literal.group, literal.name
    sides = [_length(side, facts.constants or {}) for side in literal.sides]
    if not group.groups and len(sides) >= 2 and sides[-1] and _fills_rows(group, sides):
        tree = _in_rows_of(_tree(group, index, has_rows=True), sides[-1])
        doubt = ""
    else:
        tree = _tree(group, index, has_rows=True)
        doubt = _doubt_about_lines(group, tree)
    declaration = index.lines(group.start)
    check = partial(_check_declaration, tree, sides, declaration)
    return [
        item._replace(read=partial(_read, item, check, doubt))
        for item in tables_in(tree, name, facts)
    ]


def _fills_rows(group: _Group, sides: list[int | None]) -> bool:
    """Whether a flat array has the declared rows, and not the bits of a packed vector."""
    count, width = len(words(group.text)), sides[-1] or 1
    return len(sides) == 2 and count > width


def _in_rows_of(tree: Listed, width: int) -> Listed:
    """A flat array, or its lines, as rows of this width."""
    lines = [line for line in tree if isinstance(line, Listed)] or [tree]
    cells = [(cell, line.lines) for line in lines for cell in line]
    chunks = (cells[start : start + width] for start in range(0, len(cells), width))
    rows = (
        Listed([c for c, _ in chunk], covering([chunk[0][1], chunk[-1][1]])) for chunk in chunks
    )
    return Listed(rows, tree.lines)


def _doubt_about_lines(group: _Group, tree: Listed) -> str:
    """The note for an array whose rows are told only by its line ends. In MATLAB they do tell."""
    is_matlab = group.opener == "[" and not re.search(r",[ \t]*+\n", group.text)
    has_rows = any(isinstance(row, list) for row in tree)
    if group.groups:
        is_in_doubt = any(map(_has_flat_member, (group, *group.groups)))
    else:
        is_in_doubt = has_rows and not is_matlab and ";" not in group.text
    return "the array is flat, so each of its lines is read as a row" * is_in_doubt


def _has_flat_member(group: _Group) -> bool:
    members = group.groups if _is_struct(group) else []
    return any(not each.groups and each.numbers >= _FEWEST_IN_A_MEMBER for each in members)


def _read(item: Item, check: Callable[[], None], doubt: str, options: Options) -> Found:
    if not options.shape:
        check()
    design = item.read(options)
    if doubt and not options.shape:
        warn(f"{doubt}; --shape overrides that")
    return design


def _check_declaration(tree: Listed, sides: list[int | None], line: Lines) -> None:
    """Refuse an array that has other sizes than its declaration, or than its struct gives."""
    for struct in [tree, *(each for each in tree if isinstance(each, Listed))]:
        _check_struct(struct)
    while len(tree) == 1 and isinstance(tree[0], Listed) and sides[:1] != [1]:
        tree = tree[0]  # C++ puts a second pair of braces around an array.
    if not tree or not all(isinstance(row, list) for row in tree):
        return
    widths = {len(row) for row in tree}
    if len(widths) > 1 or any(isinstance(cell, list) for cell in tree[0]):
        found: tuple[int, ...] = (len(tree),)  # C fills short rows with zeros.
    else:
        found = len(tree), min(widths)
    if len(sides) == 1 and len(found) == 2:
        is_right = sides[0] in (None, found[0], found[0] * found[1])
    else:  # SystemVerilog may give the bits of a number first.
        pairs = zip(sides, found, strict=False)
        is_right = len(sides) != 2 or all(side in (None, length) for side, length in pairs)
    if not is_right:
        declared = " x ".join(str(side or "any") for side in sides)
        advice = f", or give --shape {found[0]}x{found[1]}" if len(found) == 2 else ""
        raise InputError(
            f"{line} declares {declared}, but the array has {' x '.join(map(str, found))}"
            f"{' rows' * (len(found) == 1)}: correct the file{advice}"
        )


def _check_struct(struct: Listed) -> None:
    """Refuse a flat table whose lines are not the rows that the numbers beside it give."""
    texts = [cell for cell in struct[:_FEWEST_IN_A_MEMBER] if isinstance(cell, str)]
    sizes = [int(text[:9]) for text in texts if text.isdecimal()]
    tables: list[Any] = [each for each in struct if isinstance(each, Listed)] if sizes else []
    for table in tables:
        if not table or not all(isinstance(row, list) for row in table):
            continue
        count = sum(map(len, table))
        shapes = [(r, c) for r, c in permutations(sizes, 2) if r * c == count and 1 < r < c]
        if shapes and (len(table), len(table[0])) not in shapes:
            lines = covering(row.lines for row in table)
            advice = "{} --shape {}x{}".format(lines.option if lines else "", *shapes[0])
            raise InputError(
                f"{lines}: the rows are not those that the struct gives: give {advice}"
            )
