"""Splitting text into rows of cells: delimited, or pasted from MATLAB, Python or LaTeX."""

import csv
import re
from functools import lru_cache
from typing import NamedTuple

from ...support.errors import InputError
from ..base_matrix import Cell
from ..limits import MAX_LENGTH
from .text import without_comments

_NUMBER = re.compile(r"[+-]?\d{1,15}([.,]\d*)?(e[+-]?\d{1,2})?", re.IGNORECASE)
_ZERO_BLOCKS = {"", "-", "--", ".", "nan", "none", "null"}
_RULE = re.compile(r"[-=+_|:\s]*[-=_]{3}[-=+_|:\s]*")
_LATEX_BODY = re.compile(
    r"\\begin\{(array|tabular\*?|[bBpvV]?matrix|smallmatrix)\}(.*?)\\end\{\1\}", re.DOTALL
)


class Row(NamedTuple):
    place: str  # for messages
    cells: list[str]


@lru_cache(maxsize=2**16)
def parse_cell(text: str) -> Cell | None:
    """A whole number, -1 for a mark of a zero block, a list of shifts, or else None."""
    if text.lower() in _ZERO_BLOCKS:
        return -1
    numbers = []
    for part in re.split(r"\s*[&/]\s*", text):
        if not _NUMBER.fullmatch(part) or not (value := float(part.replace(",", "."))).is_integer():
            return None
        numbers.append(int(value))
    if len(numbers) == 1:
        return numbers[0]
    return numbers if min(numbers) >= 0 else None


def count_values(cells: list[str]) -> int:
    return sum(cell != "" and parse_cell(cell) is not None for cell in cells)


def split_rows(text: str) -> list[Row]:
    """The rows that are not empty. Titles and labels are still among them."""
    if text.count("\n") > 3 * MAX_LENGTH:
        raise InputError(f"the table has more rows than the limit of {MAX_LENGTH:,}")
    text = without_comments(text)
    if "\\begin{" in text or re.search(r"&.*\\\\", text[:100_000]):
        rows = _numbered(_latex(text))
    elif (body := _bracketed_body(text)) is not None:
        rows = _numbered(_bracketed(body))
    else:
        rows = _delimited(text)
    return [row for row in rows if any(row.cells)]


def _numbered(rows: list[list[str]]) -> list[Row]:
    return [Row(f"row {i}", cells) for i, cells in enumerate(filter(any, rows))]


def _latex(text: str) -> list[list[str]]:
    bodies = _LATEX_BODY.findall(text)
    if len(bodies) > 1:
        raise InputError(f"the file holds {len(bodies)} LaTeX tables: keep one")
    kind, body = bodies[0] if bodies else ("matrix", text)
    if "matrix" not in kind:
        body = re.sub(r"^\s*(\[\w\])?\s*\{([^{}]|\{[^{}]*\})*\}", "", body)  # the column layout
    body = re.sub(r"\\(hline|\w+rule|(cline|tnote)\{[^}]*\})", "", body)
    return [
        [_latex_cell(cell) for cell in re.split(r"(?<!\\)&", row)]
        for row in re.split(r"\\\\(?:\[[^\]]*\])?|\\cr\b", body)
    ]


def _latex_cell(cell: str) -> str:
    styles = r"\\(math\w\w|text\w*|bf|bm|it|boldsymbol|underline|[,;!])|[${}~]"
    bare = re.sub(styles, "", cell.replace(r"\&", "&")).strip()
    return re.sub(r"^[PQ][_^]", "", bare)  # P_33 names the circulant of shift 33


def _bracketed_body(text: str) -> str | None:
    """What is in the outermost brackets that hold most of the text's numbers, if any do."""
    depth, start, best = 0, 0, ""
    for bracket in re.finditer(r"[\[\]]", text):
        if bracket[0] == "[":
            depth, start = depth + 1, start if depth else bracket.end()
        elif depth:
            depth -= 1
            if not depth:
                best = max(best, text[start : bracket.start()], key=len)
    if depth and len(text) - start > len(text) / 2:
        raise InputError("a bracket [ is never closed: the matrix may be cut short")
    inside = len(re.findall(r"\d+", best))
    return best if inside and 2 * inside > len(re.findall(r"\d+", text)) else None


def _bracketed(body: str) -> list[list[str]]:
    body = re.sub(r"\.\.\.[ \t]*\n", " ", body)  # MATLAB's line continuation
    if "[" not in body:
        return [_words(row) for row in re.split(r"[;\n]", body)]
    rows = re.findall(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]", body)
    multi_edge = re.compile(r"[\[(]([^\[\]()]*)[\])]")
    return [_words(multi_edge.sub(lambda cell: "&".join(_words(cell[1])) or "-1", r)) for r in rows]


def _words(text: str) -> list[str]:
    joined = re.sub(r"\s*([&/])\s*", r"\1", text) if "&" in text or "/" in text else text
    return [word.strip("\"'") for word in joined.replace(",", " ").replace(";", " ").split()]


def _delimited(text: str) -> list[Row]:
    lines = [(i, line) for i, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(i, line) for i, line in lines if not _RULE.fullmatch(line[:500])]
    for i, line in lines:
        if (
            len(line) > 2 * MAX_LENGTH
            and len(line.replace(",", " ").split(None, MAX_LENGTH)) > MAX_LENGTH
        ):
            raise InputError(f"line {i} has more columns than the limit of {MAX_LENGTH:,}")
    sample = [line[:2000] for _, line in lines[:: len(lines) // 40 + 1]]
    # Spaces win only if no delimiter fits: they cannot show an empty cell or a decimal comma.
    delimiter = max("\t;,|", key=lambda d: sum(count_values(_fields(line, d)) for line in sample))
    fields = [cell for line in sample for cell in _fields(line, delimiter)]
    spaced = sum(len(words) for cell in fields if count_values(words := cell.split()) > 1)
    if spaced >= count_values(fields):
        return [Row(f"line {i}", _words(line.replace("|", " "))) for i, line in lines]
    return [Row(f"line {i}", _fields(line, delimiter)) for i, line in lines]


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the table cannot be split into cells: {error}") from None
    return [field.strip(" \t\"'=") for field in fields]
