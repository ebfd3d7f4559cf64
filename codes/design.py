"""A design is what a file, the catalogue or a study holds: a base matrix, or a lattice of one."""

from ..support.errors import InputError
from .base_matrix import BaseMatrix, Groups, Lifting
from .code import Code
from .lattice import Lattice, QCLattice
from .protograph import Protograph

Design = BaseMatrix | QCLattice


def refuse_protograph(subject: object) -> None:
    if isinstance(subject, Protograph):
        raise InputError("a protograph has no shifts yet: lift it in a study, as its code.base")


def base_of(design: Design) -> BaseMatrix:
    """The base matrix of `design`: that of a lattice, or the design itself."""
    refuse_protograph(design)
    return design.base if isinstance(design, QCLattice) else design


def resize(design: Design, z: int | None, lifting: Lifting | None) -> Design:
    """The design for circulants of size `z`; None keeps its own."""
    base = base_of(design)
    if z is None or z == base.z:
        return design
    if lifting is None:
        raise InputError(
            f"the design has z={base.z}: give --lifting floor or modulo to make it {z}"
        )
    lifted = base.lift(z, lifting)
    return design.with_base(lifted) if isinstance(design, QCLattice) else lifted


def code_at(source: Code | BaseMatrix | Lattice, level: int | str = "qc") -> Code:
    """One of the codes of a design.

    Args:
        source: A code, a base matrix or a lattice.
        level: "qc" for the code of the base matrix alone, or 0, 1, ... for a lattice's level,
            with its staircase rows.
    """
    refuse_protograph(source)
    if not isinstance(source, Lattice):
        if level != "qc":
            raise InputError(
                f"level {level} needs a lattice: give --groups to make one of this code"
            )
        return source if isinstance(source, Code) else source.code
    codes = {"qc": source.base.code} if isinstance(source, QCLattice) else {}
    codes |= {str(index): code for index, code in enumerate(source.codes)}
    if str(level) not in codes:
        raise InputError(f"the level must be one of {', '.join(codes)}, not '{level}'")
    return codes[str(level)]


def parse_groups(text: str) -> list[Groups]:
    """The groups of each level above 0, from `text` as `--groups` takes it.

    "+" joins the block rows of a group, "," parts groups, and "/" levels. "none" is Construction A.

    >>> parse_groups("1+8,4+10/0+1")
    [[[1, 8], [4, 10]], [[0, 1]]]
    """
    if text == "none":
        return []
    try:
        return [
            [[int(row) for row in group.split("+")] for group in level.split(",")]
            for level in text.split("/")
        ]
    except ValueError:
        raise InputError(f"groups are block rows written like 1+8,4+10, not '{text}'") from None
