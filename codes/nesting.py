"""Recognising the lattice in nested parity-check matrices."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..support.errors import InputError
from .base_matrix import BaseMatrix, Groups
from .code import Code
from .gf2 import Packed, RowBasis, pack, unpack
from .lattice import MAX_BASIS_LENGTH, QCLattice
from .limits import MAX_LEVELS
from .structure import recognise


def lattice_of(codes: Sequence[Code], z: int | None) -> QCLattice | None:
    """None unless each H is made of sums of rows of the one before. By default z is the largest."""
    if len(codes) > MAX_LEVELS or len({code.n for code in codes}) > 1:
        return None
    common = math.gcd(*(recognise(code).z for code in codes))
    for size in [z] if z else dict.fromkeys([common, 1]):
        if codes[0].n // size > MAX_BASIS_LENGTH:
            continue
        try:
            bases = [recognise(code, size) for code in codes]
        except InputError:
            continue
        levels = [_groups(below, above) for below, above in pairwise(bases)]
        if all(levels):
            return QCLattice(bases[0], *levels, staircase=False)
    return None


def _groups(below: BaseMatrix, above: BaseMatrix) -> Groups:
    """The block rows of `below` that sum to each of `above`; empty if there are none."""
    basis = RowBasis(_first_rows(below))
    sums, outside = basis.express(_first_rows(above))
    groups = [basis.rows[np.flatnonzero(row)].tolist() for row in unpack(sums, len(basis.rows))]
    return [] if len(outside) or not all(groups) else groups


def _first_rows(base: BaseMatrix) -> Packed:
    rows, columns, shifts = base.edges.T
    return pack(rows, columns * base.z + shifts, (base.shape[0], base.shape[1] * base.z))


def covering_rows(base: BaseMatrix, weight: int) -> list[int]:
    """Few block rows whose sum has `weight` in every block column, picked greedily; or none."""

    def lacking(rows: list[int]) -> int:
        weights = base.sum_rows([rows]).protograph if rows else np.zeros(base.shape[1])
        return int((weight - weights).clip(min=0).sum())

    rows: list[int] = []
    while lacking(rows):
        others = (row for row in range(base.shape[0]) if row not in rows)
        best = min(([*rows, row] for row in others), key=lacking, default=rows)
        if lacking(best) >= lacking(rows):
            return []
        rows = best
    return sorted(rows)
