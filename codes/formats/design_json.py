"""The design file: versioned JSON that holds a base matrix or a lattice whole."""

import json
import re
from typing import Any

from ...support.errors import InputError
from ..base_matrix import BaseMatrix
from ..design import Design, base_of
from ..lattice import QCLattice
from ..rate_matching import RateMatching

FORMAT = "qclattice-design"
# A design is written with the lowest version that holds it.
_PLAIN, _RATE_MATCHED, _WIDER_LATTICE, _MAPPED = _VERSIONS = 1, 2, 3, 4
_MOST_TABLE_CELLS = 100_000  # A larger table is mostly -1, so a list of its circulants is shorter.


def design_to_json(design: Design) -> dict[str, Any]:
    base = base_of(design)
    saved: dict[str, Any] = {"format": FORMAT, "version": _PLAIN, "z": base.z}
    if base.shape[0] * base.shape[1] <= _MOST_TABLE_CELLS:
        saved["shifts"] = base.table()
    else:
        saved |= {"shape": list(base.shape), "circulants": base.edges.tolist()}
    if base.punctured:
        saved["punctured"] = list(base.punctured)
    if base.rate_matching:
        bits = {kind: list(each) for kind, each in base.rate_matching._asdict().items()}
        saved |= {"version": _RATE_MATCHED, "rate_matching": bits}
    if isinstance(design, QCLattice):
        levels = [[list(group) for group in level] for level in design.groups]
        saved["lattice"] = {"groups": levels, "staircase": design.staircase}
        if design.dense or base.punctured:
            saved["lattice"]["dense"], saved["version"] = design.dense, _WIDER_LATTICE
    if base.mapping:
        saved |= {"version": _MAPPED, "mapping": list(base.mapping)}
    return saved


def design_from_json(saved: Any) -> Design:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f'this JSON is not a design: it lacks "format": "{FORMAT}"')
    if saved.get("version") not in _VERSIONS:
        version, newest = saved.get("version"), max(_VERSIONS)
        raise InputError(f"the design has version {version!r}; this release reads up to {newest}")
    from .design_schema import validate

    file = validate(saved)
    if file.shifts is not None:
        base = BaseMatrix.from_table(file.shifts, file.z)
    elif file.shape and file.circulants is not None:
        base = BaseMatrix(file.shape, file.z, file.circulants)
    else:
        raise InputError("a design needs 'shifts', or 'shape' and 'circulants'")
    base = base.sent_as(file.punctured, RateMatching.of(**dict(file.rate_matching)))
    base = base.mapped_as(file.mapping) if file.mapping else base
    if file.lattice is None:
        return base
    return QCLattice(
        base, *file.lattice.groups, staircase=file.lattice.staircase, dense=file.lattice.dense
    )


def parse_json(text: str) -> Any:
    """Whole numbers saved as 34.0 count as whole."""

    def number(written: str) -> float:
        return (
            int(value) if (value := float(written)).is_integer() and abs(value) < 2**53 else value
        )

    try:
        return json.loads(text, parse_float=number)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None


def read_json(text: str) -> Design:
    return design_from_json(parse_json(text))


def write_json(design: Design, about: dict[str, Any] | None = None) -> str:
    """`about` adds keys for people, such as scores. Reading ignores them."""
    base = base_of(design)
    parameters: dict[str, Any] = {"n": base.code.n, "k": base.code.k}
    if isinstance(design, QCLattice):
        parameters |= {"n": design.n, "level_k": list(design.k), "log2_volume": design.log2_volume}
    text = json.dumps(
        {**design_to_json(design), "parameters": parameters, **(about or {})}, indent=1
    )
    # A row of numbers reads best on one line. Real line ends never occur inside a JSON string.
    return re.sub(r"\[\n[-\d,\s]+\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n"
