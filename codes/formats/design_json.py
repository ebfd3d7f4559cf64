"""The design file: versioned JSON that holds a base matrix or a lattice whole."""

import json
import re
from typing import Any

from ...support.errors import InputError
from ..base_matrix import BaseMatrix
from ..design import Design, base_of
from ..lattice import QCLattice

FORMAT, VERSION = "qclattice-design", 1
_MOST_TABLE_CELLS = 100_000  # past this a table is mostly -1, and a list of circulants shorter


def design_to_json(design: Design) -> dict[str, Any]:
    base = base_of(design)
    saved: dict[str, Any] = {"format": FORMAT, "version": VERSION, "z": base.z}
    if base.shape[0] * base.shape[1] <= _MOST_TABLE_CELLS:
        saved["shifts"] = base.table()
    else:
        saved |= {"shape": list(base.shape), "circulants": base.edges.tolist()}
    if base.punctured:
        saved["punctured"] = list(base.punctured)
    if isinstance(design, QCLattice):
        levels = [[list(group) for group in level] for level in design.groups]
        saved["lattice"] = {"groups": levels, "staircase": design.staircase}
    return saved


def design_from_json(saved: Any) -> Design:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f'this JSON is not a design: it lacks "format": "{FORMAT}"')
    if saved.get("version") != VERSION:
        raise InputError(
            f"the design has version {saved.get('version')!r}; this release reads {VERSION}"
        )
    from .design_schema import validate

    file = validate(saved)
    if file.shifts is not None:
        base = BaseMatrix.from_table(file.shifts, file.z, file.punctured)
    elif file.shape and file.circulants is not None:
        base = BaseMatrix(file.shape, file.z, file.circulants, file.punctured)
    else:
        raise InputError("a design needs 'shifts', or 'shape' and 'circulants'")
    if file.lattice is None:
        return base
    return QCLattice(base, *file.lattice.groups, staircase=file.lattice.staircase)


def read_json(text: str) -> Design:
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    return design_from_json(saved)


def write_json(design: Design, about: dict[str, Any] | None = None) -> str:
    """`about` adds keys for people, such as scores. Reading ignores them."""
    base = base_of(design)
    parameters: dict[str, Any] = {"n": base.code.n, "k": base.code.k}
    if isinstance(design, QCLattice):
        parameters |= {"level_k": list(design.k), "log2_volume": design.log2_volume}
    text = json.dumps(
        {**design_to_json(design), "parameters": parameters, **(about or {})}, indent=1
    )
    # A row of numbers reads best on one line. Real line ends never occur inside a JSON string.
    return re.sub(r"\[\n[-\d,\s]+\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n"
