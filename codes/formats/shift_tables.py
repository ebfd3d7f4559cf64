"""Writing a base matrix as a table of shifts: txt, csv, latex and AFF3CT's qc."""

from ...support.errors import InputError
from ..base_matrix import BaseMatrix
from .headers import could_be_length
from .text import SIGNATURE
from .written_statements import statements

MAX_TABLE_CELLS = 4_000_000  # So many cells are 12 MB of text, nearly all of it -1.


def write_txt(base: BaseMatrix) -> str:
    return _lines(*_preamble(base, "#"), *_aligned(_cells(base, "&"), " "))


def write_csv(base: BaseMatrix) -> str:
    return _lines(*_preamble(base, "#"), *(",".join(row) for row in _cells(base, "&")))


def write_latex(base: BaseMatrix) -> str:
    rows = " \\\\\n".join(_aligned(_cells(base, "/"), " & "))
    opening = rf"\left[\begin{{array}}{{*{{{base.shape[1]}}}{{r}}}}"
    return _lines(*_preamble(base, "%"), opening, rows, r"\end{array}\right]")


def beyond_qc(base: BaseMatrix) -> str | None:
    """What `base` has that the qc format cannot hold, if anything."""
    if base.protograph.max() > 1:
        return "a multi-edge cell, which AFF3CT misreads"
    if base.rate_matching:
        return "shortened or punctured single bits"
    return None


def write_qc(base: BaseMatrix) -> str:
    cells, (rows, columns) = _cells(base, "&"), base.shape
    if feature := beyond_qc(base):
        raise InputError(f"qc cannot hold {feature}: use alist or txt")
    lines = [f"{columns} {rows} {base.z}", "", *(" ".join(row) for row in cells)]
    if base.punctured:
        lines += ["", " ".join(str(int(j not in base.punctured)) for j in range(columns))]
    if could_be_length(columns, base.z, int(base.edges[:, 2].max(initial=0))):
        lines += statements("#", base.z, (), base.rate_matching)
    return _lines(*lines)


def _cells(base: BaseMatrix, joint: str) -> list[list[str]]:
    if base.shape[0] * base.shape[1] > MAX_TABLE_CELLS:
        raise InputError(f"a table is limited to {MAX_TABLE_CELLS:,} cells: use alist or mtx")
    return [
        [joint.join(map(str, cell)) if isinstance(cell, list) else str(cell) for cell in row]
        for row in base.table()
    ]


def _aligned(cells: list[list[str]], separator: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [separator.join(map(str.rjust, row, widths)) for row in cells]


def _preamble(base: BaseMatrix, marker: str) -> list[str]:
    title, *rest = statements(marker, base.z, base.punctured, base.rate_matching)
    return [f"{title} ({SIGNATURE})", *rest]


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"
