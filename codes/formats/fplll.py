"""fplll's matrix format: `[[1 0]` and `[0 2]]`, a basis vector a row."""

import re
from pathlib import Path

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError
from ..design import Design
from ..lattice import MAX_BASIS_LENGTH, QCLattice
from .text import decode, read_bytes


def is_basis(text: str) -> bool:
    """Square, and zero below the diagonal at its last row, as no useful base matrix is."""
    rows = text.strip().removeprefix("[[").removesuffix("]]").split("]\n[")
    last = rows[-1].split()
    return text.startswith("[[") and len(last) == len(rows) > 1 and set(last[:-1]) == {"0"}


def read_basis(path: str | Path) -> Ints:
    """The integer matrix in the fplll file at `path`, a basis vector a row."""
    text = decode(read_bytes(Path(path), limit=3 * MAX_BASIS_LENGTH**2))
    try:
        rows = [
            np.array(row.split(), dtype=np.int64) for row in re.findall(r"\[([^\[\]]*)\]", text)
        ]
        return np.stack(rows)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{path} is not an fplll matrix: {error}") from None


def write_fplll(design: Design) -> str:
    if not isinstance(design, QCLattice):
        raise InputError("fplll holds a lattice: give --groups to make one, or use json or alist")
    rows = (f"[{' '.join(map(str, row.tolist()))}]" for row in design.generator_matrix())
    return "[" + "\n".join(rows) + "]\n"
