"""Tables as plain text, or as HTML."""

from collections.abc import Iterable, Sequence
from html import escape


def aligned(rows: Iterable[Sequence[object]]) -> str:
    """Columns that are never wrapped or cut, so that every digit survives a pipe."""
    texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)


def html_table(rows: Iterable[Sequence[object]]) -> str:
    """The first row is the header."""
    lines: list[str] = []
    for row in rows:
        tag = "td" if lines else "th"
        cells = (f"<{tag}>{escape('' if cell is None else str(cell))}</{tag}>" for cell in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"
