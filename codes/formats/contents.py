"""What a file says, the options that settle what it leaves open, and the base matrix of both."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...support.errors import InputError, warn
from ..base_matrix import BaseMatrix, Cell, Lifting
from ..code import Code
from ..design import Design, resize
from ..limits import check_size
from ..structure import recognise

Cells = Literal["shifts", "bits"]
Labels = Literal["none", "rows", "columns", "both"]
_WIDEST_FULL_BASE = 64  # nobody fills a wider base matrix with the shifts 0 and 1 alone


@dataclass(frozen=True)
class Options:
    z: int | None = None
    lifting: Lifting | None = None
    table_z: int | None = None
    cells: Cells | None = None
    labels: Labels | None = None
    variable: str | None = None


def from_bits(
    code: Code, options: Options, z: int | None = None, punctured: tuple[int, ...] = ()
) -> Design:
    """For a binary H, with the `z` and punctured blocks that its file states."""
    asked = options.table_z or (None if options.lifting else options.z)
    base = recognise(code, asked or z)
    if punctured and z not in (None, base.z):
        raise InputError(f"the punctured columns are for z={z}: give --lifting to change z")
    return resize(BaseMatrix(base.shape, base.z, base.edges, punctured), options.z, options.lifting)


def from_cells(
    table: list[list[Cell]], options: Options, z: int | None = None, punctured: tuple[int, ...] = ()
) -> Design:
    """For a table of numbers, with the `z` and punctured blocks that its file states."""
    check_size(len(table), len(table[0]), 1)
    z = options.table_z or z
    if _holds_bits(table, options, z):
        return from_bits(Code.from_matrix(np.array(table)), options, z, punctured)
    if z is None and options.z is None:
        raise InputError("the table does not state its circulant size: give --z")
    if z is None and options.lifting == "floor":
        raise InputError("floor lifting needs the z that the table is for: give --table-z")
    size = z if z is not None else options.z or 0
    check_size(len(table), len(table[0]), size)
    if options.lifting == "modulo":
        size = size if options.z is None else options.z
        check_size(len(table), len(table[0]), size)
        table = [[_reduce(cell, size) for cell in row] for row in table]
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            if (shift := max(cell) if isinstance(cell, list) else cell) >= size:
                raise InputError(
                    f"cell ({i}, {j}) has shift {shift}, but z={size} allows 0 to {size - 1}: "
                    "correct --z, or give --lifting modulo, or --lifting floor with --table-z"
                )
    return resize(BaseMatrix.from_table(table, size, punctured), options.z, options.lifting)


def _reduce(cell: Cell, z: int) -> Cell:
    if isinstance(cell, list):
        return [shift % z for shift in cell]
    return cell % z if cell > 0 else cell


def _holds_bits(table: list[list[Cell]], options: Options, z: int | None) -> bool:
    binary = all(cell in (0, 1) for row in table for cell in row)
    if options.cells == "bits" and not binary:
        raise InputError("--cells bits was given, but the table holds more than 0 and 1")
    if options.cells or not binary or not any(1 in row for row in table):
        return options.cells == "bits"
    if (z or options.z) == 1:
        return True
    if len(table[0]) > _WIDEST_FULL_BASE:
        warn("the table holds only 0 and 1 and is read as H itself; --cells shifts overrides that")
        return True
    raise InputError(
        "the table holds only 0 and 1, so it could be H itself or a base matrix: "
        "give --cells bits or --cells shifts"
    )
