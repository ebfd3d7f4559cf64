"""Base matrices, GF(2), standard codes, lattices, encoders and file formats."""

from .base_matrix import BaseMatrix, spc_product
from .code import Code
from .design import Design, base_of, code_at, format_groups, parse_groups
from .errors import InputError
from .gf2 import rank
from .lattice import Lattice, QCLattice

__all__ = [
    "BaseMatrix",
    "Code",
    "Design",
    "InputError",
    "Lattice",
    "QCLattice",
    "base_of",
    "code_at",
    "format_groups",
    "parse_groups",
    "rank",
    "spc_product",
]
