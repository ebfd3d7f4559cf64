"""Checks of a lattice that follow from its base matrix. Design files rely on these exact rules."""

import hashlib
from collections import Counter
from dataclasses import replace

import numpy as np

from ..support.errors import InputError
from .base_matrix import BaseMatrix
from .code import Code
from .limits import MAX_DENSE_CHECKS

_Row = Counter[tuple[int, int]]  # A row counts each of its (column, shift) pairs.


def without_hidden(base: BaseMatrix) -> BaseMatrix:
    """The checks on the sent columns alone.

    The lightest block row with one circulant in the hidden columns, the first of equals, gives that
    column's bits. It is added to the other rows until they lack the column, and is then dropped.
    """
    rows = [_Row() for _ in range(base.shape[0])]
    for row, column, shift in base.edges.tolist():
        rows[row][column, shift] = 1
    hidden = set(base.punctured)
    while hidden:
        pivots = [row for row in rows if sum(column in hidden for column, _ in row) == 1]
        if not pivots or len(rows) == 1:
            raise InputError(
                f"hidden columns {sorted(hidden)} cannot be eliminated: that takes a block row "
                "with just one circulant in them, and another row to keep"
            )
        pivot = rows.pop(rows.index(min(pivots, key=len)))
        [(column, shift)] = (cell for cell in pivot if cell[0] in hidden)
        rows = [_cleared(row, pivot, column, shift, base.z) for row in rows]
        hidden.remove(column)
    sent = [column for column in range(base.shape[1]) if column not in base.punctured]
    edges = [(i, sent.index(column), shift) for i, row in enumerate(rows) for column, shift in row]
    return BaseMatrix((len(rows), len(sent)), base.z, edges)


def dense_code(below: Code, checks: int) -> Code:
    """Row r sums the rows of `below` that the bits of SHAKE-128("qclattice r") pick."""
    if not 1 <= checks <= MAX_DENSE_CHECKS:
        raise InputError(f"a dense level has 1 to {MAX_DENSE_CHECKS} checks, not {checks}")
    digests = b"".join(
        hashlib.shake_128(b"qclattice %d" % row).digest(-(-below.m // 8)) for row in range(checks)
    )
    picks = np.unpackbits(np.frombuffer(digests, np.uint8).reshape(checks, -1), axis=1)[
        :, : below.m
    ]
    return replace(Code.from_matrix(np.asarray(below.matrix.T @ picks.T).T & 1), is_dense=True)


def _cleared(row: _Row, pivot: _Row, column: int, shift: int, z: int) -> _Row:
    total = row.copy()
    for turn in [own - shift for other, own in row if other == column]:
        total.update((other, (own + turn) % z) for other, own in pivot)
    return _Row({cell: 1 for cell, count in total.items() if count % 2})
