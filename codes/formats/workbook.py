"""Excel's xlsx. A sheet is read as its cells would be if pasted into a text file."""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from ...support.errors import InputError
from .choice import Item
from .contents import Found, Options
from .text import Z_NAMES, plain

TextReader = Callable[[str, Options], Found]

# The empty cells of a workbook count too. A million cells take about ten seconds to read.
_MOST_CELLS = 2_000_000
# This is a formula, or numbers with at most a word joined to either end.
_NUMERIC = re.compile(r"=.*|(?=.*\d)\S*+(?:(?<=[\d,&+])[\d\s,&+]*+\S*+)?")
_LABELLED_Z = re.compile(rf"(?<!\S)({'|'.join(Z_NAMES)})[ =:]*\t(\d+)(?=\t*$)", re.I | re.M)


def workbook_sheets(data: bytes, read_text: TextReader) -> list[Item]:
    """Those that hold numbers. The caller has checked the unpacked size."""
    try:
        # openpyxl warns of the styles that it drops.
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (_sheets(data, data_only) for data_only in (True, False))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(f"the workbook is damaged: {error}") from None
    sheets = [name for name, rows in formulas.items() if _has_a_table(rows)]
    return [
        Item(name, partial(_read, read_text, name, values[name], formulas[name])) for name in sheets
    ]


def _sheets(data: bytes, data_only: bool) -> dict[str, list[tuple[Any, ...]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[tuple[Any, ...]]] = {}
    cells = 0
    sheet: Any
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets:
        sheet.reset_dimensions()  # The size that a file states need not be true.
        rows = sheets[sheet.title] = []
        widest = 1
        for row in sheet.iter_rows(values_only=True):
            rows.append(tuple(row))
            widest = max(widest, len(row))
            if cells + widest * len(rows) > _MOST_CELLS:
                raise InputError(f"a workbook is limited to {_MOST_CELLS:,} cells")
        cells += widest * len(rows)
    return sheets


def _has_a_table(rows: list[tuple[Any, ...]]) -> bool:
    def is_short_and_numeric(cell: Any) -> bool:
        return cell is not None and bool(_NUMERIC.fullmatch(str(cell)[:80]))

    return any(sum(map(is_short_and_numeric, row)) > 1 for row in rows)


def _read(
    read_text: TextReader,
    name: str,
    values: list[tuple[Any, ...]],
    formulas: list[tuple[Any, ...]],
    options: Options,
) -> Found:
    width, lines = max(map(len, values)), []
    for number, (row, written) in enumerate(zip(values, formulas, strict=True), 1):
        if any(
            value is None and cell is not None for value, cell in zip(row, written, strict=False)
        ):
            raise InputError(f"row {number} has a formula without a value: save it again in Excel")
        cells = ["" if value is None else " ".join(str(value).split()) for value in row]
        lines.append("\t".join(cells + [""] * (width - len(cells))))
    text = _LABELLED_Z.sub(r"# z = \2", plain("\n".join(lines)))
    return read_text(f"{text}\n# {name}", options)
