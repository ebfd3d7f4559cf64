"""Tables in LaTeX."""

import re
from functools import partial

from .account import LineIndex
from .cells import Row, as_shifts
from .choice import Item
from .readings import read_rows
from .statements import Statements
from .text import without_comments

_BEGIN = re.compile(r"\\begin\{(array|tabular\*?|[bBpvV]?matrix|smallmatrix)\}")
_COLUMN_LAYOUT = re.compile(r"\s*(\[\w\])?\s*\{([^{}]|\{[^{}]*\})*\}")
_RULES = re.compile(r"\\(hline|\w{1,20}rule|(cline|tnote)\{[^{}]{0,40}\})")
_ROW_END = re.compile(r"\\\\(?:\[[^\]]{0,20}\])?|\\cr\b|\Z")
_STYLES = re.compile(r"\\(math\w\w|text\w*|bf|bm|it|boldsymbol|underline|[,;!])|[${}~]")
_SYMBOLS = {r"\&": "&", r"\infty": "inf", r"\oplus": "+"}


def is_latex(text: str) -> bool:
    bare = without_comments(text)
    return "\\begin{" in bare or any(
        "&" in line.rpartition("\\\\")[0] for line in bare[:100_000].split("\n")
    )


def latex_tables(text: str, statements: Statements) -> list[Item]:
    bare = _RULES.sub(lambda rule: " " * len(rule[0]), without_comments(text, keep_length=True))
    bodies, end = [], 0
    while begin := _BEGIN.search(bare, end):
        end = bare.find(rf"\end{{{begin[1]}}}", begin.end())
        if end < 0:
            break
        has_layout = "matrix" not in begin[1]
        layout = _COLUMN_LAYOUT.match(bare, begin.end(), end) if has_layout else None
        bodies.append(((layout or begin).end(), end))
    items, previous = [], 0
    for start, end in bodies or [(0, len(bare))]:
        is_one = len(bodies) < 2
        facts = statements.of_only_table() if is_one else statements.of_one_table(previous, end)
        items.append(Item("", partial(read_rows, _rows(bare, start, end, statements.index), facts)))
        previous = end
    return items


def _rows(text: str, start: int, end: int, index: LineIndex) -> list[Row]:
    rows = []
    for row_end in _ROW_END.finditer(text, start, end):
        written = text[start : row_end.start()]
        if any(cells := [_cell(cell) for cell in re.split(r"(?<!\\)&", written)]):
            first = start + len(written) - len(written.lstrip())
            lines = index.lines(first, start + len(written.rstrip()) - 1)
            rows.append(Row(str(lines), cells, lines))
        start = row_end.end()
    # Beside plain shifts too, P_33 names the circulant of shift 33.
    return [
        r.holding([re.sub(r"^[PQ][_^]", "", cell) for cell in r.cells]) for r in as_shifts(rows)
    ]


def _cell(cell: str) -> str:
    for command, symbol in _SYMBOLS.items():
        cell = cell.replace(command, symbol)
    return _STYLES.sub("", cell).strip()
