"""What a file states, the options that settle what it leaves open, and the design of both."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...support.errors import InputError
from ..base_matrix import BaseMatrix, Cell, Lifting
from ..code import Code
from ..design import Design, resize
from ..limits import check_size
from ..protograph import Protograph
from ..rate_matching import AS_IT_IS, RateMatching
from ..structure import recognise

Cells = Literal["shifts", "bits", "edges", "list", "checks", "addresses"]
Labels = Literal["none", "rows", "columns", "both"]
Table = list[list[Cell]]
Loaded = Design | Protograph


@dataclass(frozen=True)
class Options:
    """Those of `load`."""

    z: int | None = None
    lifting: Lifting | None = None
    table_z: int | None = None
    cells: Cells | None = None
    labels: Labels | None = None
    variable: str | None = None
    transpose: bool | None = None


class Facts(NamedTuple):
    """What a file states beside its matrix. With `is_ours`, the way to read it is not in doubt."""

    z: int | None = None
    punctured: tuple[int, ...] = ()
    rate_matching: RateMatching = AS_IT_IS
    length: int | None = None
    is_ours: bool = False


def from_bits(code: Code, options: Options, facts: Facts) -> Design:
    """For a binary H."""
    asked = options.table_z or (None if options.lifting else options.z)
    base = recognise(code, asked or facts.z)
    if facts.punctured and facts.z not in (None, base.z):
        raise InputError(f"the punctured columns are for z={facts.z}: give --lifting to change z")
    return resize(base.sent_as(facts.punctured, facts.rate_matching), options.z, options.lifting)


def from_shifts(table: Table, options: Options, facts: Facts) -> Design:
    edges = [
        (i, j, shift)
        for i, row in enumerate(table)
        for j, cell in enumerate(row)
        if cell != -1
        for shift in (cell if isinstance(cell, list) else [cell])
    ]
    return from_circulants((len(table), len(table[0])), edges, options, facts)


def from_circulants(
    shape: tuple[int, int], edges: list[tuple[int, int, int]], options: Options, facts: Facts
) -> Design:
    """For a (row, column, shift) of each circulant."""
    check_size(*shape, 1, len(edges))
    stated = options.table_z or facts.z
    if stated is None and options.z is None:
        raise InputError("the table does not state its circulant size: give --z")
    if stated is None and options.lifting == "floor":
        raise InputError("floor lifting needs the z that the table is for: give --table-z")
    z = stated if stated is not None else options.z or 0
    check_size(*shape, z)
    circulants = np.array(edges, dtype=np.int64).reshape(-1, 3)
    if options.lifting == "modulo" and not facts.rate_matching:
        z = options.z or z
        circulants[:, 2] %= z
    for i, j, shift in circulants[circulants[:, 2] >= z][:1].tolist():
        raise InputError(
            f"cell ({i}, {j}) has shift {shift}, but z={z} allows 0 to {z - 1}: "
            "correct --z, or give --lifting modulo, or --lifting floor with --table-z"
        )
    base = BaseMatrix(shape, z, circulants, facts.punctured, facts.rate_matching)
    return resize(base, options.z, options.lifting)
