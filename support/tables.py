"""Tables as plain text, or as HTML."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from html import escape

Rows = Iterable[Sequence[object]]
TERMINAL_WIDTH = 80
_GAP = "  "
_LEAST_ROOM = 30  # Beside a very long name, a table runs over the width, and keeps a value whole.


def aligned(rows: Rows) -> str:
    """Columns that are never wrapped or cut, so that every digit survives a pipe."""
    texts = _texts(rows)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join(_GAP.join(map(str.ljust, row, widths)).rstrip() for row in texts)


def fitted(rows: Rows, width: int = TERMINAL_WIDTH) -> str:
    """Columns that do not fit go to a further table, which repeats the first.

    One that is too wide by itself is wrapped at its spaces, so that no number is broken.
    """
    first, *others = zip(*_texts(rows), strict=True)
    room = max(width - max(map(len, first)) - len(_GAP), _LEAST_ROOM)
    tables, used = [[first]], 0
    for column in others:
        size = max(map(len, column))
        if used and used + size > room:
            tables, used = [*tables, [first]], 0
        tables[-1].append(column)
        used += size + len(_GAP)
    return "\n\n".join(aligned(_wrapped(zip(*table, strict=True), room)) for table in tables)


def wrapped(text: str, width: int = TERMINAL_WIDTH, indent: int = 0) -> str:
    """A long word, such as a path or a number, stays whole."""
    hanging = " " * indent
    return textwrap.fill(
        text, width, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False
    )


def _wrapped(rows: Iterable[Sequence[str]], room: int) -> Iterator[Sequence[str]]:
    for *cells, last in rows:
        first_line, *more = wrapped(last, room).splitlines() if len(last) > room else [last]
        yield *cells, first_line
        yield from ((*[""] * len(cells), line) for line in more)


def _texts(rows: Rows) -> list[list[str]]:
    return [["" if cell is None else str(cell) for cell in row] for row in rows]


def html_table(rows: Rows) -> str:
    """The first row is the header."""
    lines: list[str] = []
    for row in _texts(rows):
        tag = "td" if lines else "th"
        cells = (f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def as_csv_text(cell: object) -> object:
    """A spreadsheet must not take a user's text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
