"""Tables in LaTeX."""

import re
from functools import partial

from .cells import Row, as_shifts
from .choice import Item
from .readings import read_rows
from .text import facts_near, without_comments

_BEGIN = re.compile(r"\\begin\{(array|tabular\*?|[bBpvV]?matrix|smallmatrix)\}")
_COLUMN_LAYOUT = re.compile(r"\s*(\[\w\])?\s*\{([^{}]|\{[^{}]*\})*\}")
_RULES = re.compile(r"\\(hline|\w+rule|(cline|tnote)\{[^}]*\})")
_STYLES = re.compile(r"\\(math\w\w|text\w*|bf|bm|it|boldsymbol|underline|[,;!])|[${}~]")
_SYMBOLS = {r"\&": "&", r"\infty": "inf", r"\oplus": "+"}


def is_latex(text: str) -> bool:
    bare = without_comments(text)
    return "\\begin{" in bare or any(
        "&" in line.rpartition("\\\\")[0] for line in bare[:100_000].split("\n")
    )


def latex_tables(text: str) -> list[Item]:
    bare, items, end = without_comments(text, keep_length=True), [], 0
    while begin := _BEGIN.search(bare, end):
        start, end = end, bare.find(rf"\end{{{begin[1]}}}", begin.end())
        if end < 0:
            break
        body = bare[begin.end() : end]
        if "matrix" not in begin[1] and (layout := _COLUMN_LAYOUT.match(body)):
            body = body[layout.end() :]
        items.append(Item("", partial(read_rows, _rows(body), facts_near(text, start, end))))
    return items or [Item("", partial(read_rows, _rows(bare), facts_near(text)))]


def _rows(body: str) -> list[Row]:
    lines = re.split(r"\\\\(?:\[[^\]]{0,20}\])?|\\cr\b", _RULES.sub("", body))
    table = ([_cell(cell) for cell in re.split(r"(?<!\\)&", line)] for line in lines)
    rows = as_shifts([Row(f"row {i}", cells) for i, cells in enumerate(filter(any, table))])
    # Beside plain shifts too, P_33 names the circulant of shift 33.
    return [Row(r.place, [re.sub(r"^[PQ][_^]", "", cell) for cell in r.cells]) for r in rows]


def _cell(cell: str) -> str:
    for command, symbol in _SYMBOLS.items():
        cell = cell.replace(command, symbol)
    return _STYLES.sub("", cell).strip()
