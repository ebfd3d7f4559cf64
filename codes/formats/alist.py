"""MacKay's alist: H by columns and again by rows, 1-based. It may be padded with zeros."""

import re
from itertools import islice

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError
from ..code import Code
from ..limits import MAX_Z, check_size
from ..structure import recognise
from ..tanner_graph import TannerGraph
from .nonbinary import NOT_BINARY
from .text import without_comments
from .written_statements import statements_of

# An alist whose first so many lines all have two numbers is too small to matter.
_TELLING_LINES = 200


def is_alist(text: str) -> bool:
    """Two lines of two numbers, where a table of two columns would go on in the same way."""
    lines = (without_comments(line[0]).split() for line in re.finditer(r".+", text))
    head = list(islice(filter(None, lines), _TELLING_LINES))
    if len(head) < 2 or not all(len(line) == 2 and "".join(line).isdecimal() for line in head[:2]):
        return False
    n, m = (int(word[:18]) for word in head[0])
    return any(len(line) != 2 for line in head) or len(head) == 4 + n + m or n > MAX_Z


def read_alist(text: str) -> Code:
    # AFF3CT may add the information bits, which H does not need.
    text = without_comments(text.partition("# Positions of the information bits")[0])
    n, m = (int(word[:18]) for word in text.split(None, 2)[:2])
    check_size(m, n, 1)
    try:
        numbers = np.array(text.split()[4:], dtype=np.int64)
    except (ValueError, OverflowError) as error:
        raise InputError(f"an alist holds only whole numbers ({error})") from None
    column_weights, row_weights, indices = np.split(numbers, [n, n + m])
    if len(row_weights) < m or numbers.min() < 0:
        raise InputError(f"the alist does not give {n} column weights and {m} row weights")
    ones, indices = sum(column_weights.tolist()), indices[indices > 0] - 1
    check_size(m, n, 1, ones)
    if ones != (by_rows := sum(row_weights.tolist())):
        raise InputError(f"the alist's halves disagree: {ones} ones by columns, {by_rows} by rows")
    if len(indices) > 3 * ones:
        raise InputError(f"the alist has a value beside each index, so {NOT_BINARY}")
    if len(indices) != 2 * ones:
        raise InputError(
            f"the alist's weights call for {2 * ones} indices from 1 up, but it has {len(indices)}"
        )
    checks, bits = indices[:ones], np.repeat(np.arange(n), column_weights)
    if ones and (checks.max() >= m or indices[ones:].max() >= n):
        raise InputError(f"the alist has an index outside its {m} rows or {n} columns")
    _compare_halves(checks * n + bits, np.repeat(np.arange(m), row_weights) * n + indices[ones:], n)
    return Code(TannerGraph.of(checks, bits, m, n))


def write_alist(code: Code) -> str:
    graph, weights = code.graph, (code.column_weights, code.row_weights)
    lines = [f"{code.n} {code.m}", f"{weights[0].max()} {weights[1].max()}"]
    lines += [" ".join(map(str, each.tolist())) for each in weights]
    for indices, start, each in zip(
        (graph.bit_checks, graph.check_bits),
        (graph.bit_start, graph.check_start),
        weights,
        strict=True,
    ):
        width = max(1, int(each.max()))
        for row in np.split(indices + 1, start[1:-1]):
            lines.append(" ".join(map(str, row.tolist())).lstrip() + " 0" * (width - len(row)))
    # Not every reader takes comments, so they come last, and only when something would be lost.
    needs_z = not code.staircase and (
        code.punctured or code.repeated or recognise(code).z != code.z
    )
    return "\n".join(lines + statements_of(code, "#", code.z if needs_z else None)) + "\n"


def _compare_halves(by_columns: Ints, by_rows: Ints, n: int) -> None:
    for key in np.setxor1d(by_columns, by_rows)[:1].tolist():
        raise InputError(
            f"the alist's halves disagree: only one has row {key // n + 1}, column {key % n + 1}"
        )
    keys, counts = np.unique(by_columns, return_counts=True)
    for key in keys[counts > 1][:1].tolist():
        raise InputError(f"the alist has row {key // n + 1}, column {key % n + 1} twice")
