"""Base matrices, GF(2), standard codes, lattices, encoders and file formats."""

from ..support.errors import InputError, InputWarning
from .base_matrix import BaseMatrix, spc_product
from .catalogue import catalogue
from .code import Code
from .design import Design, base_of, code_at, parse_groups
from .formats.fplll import read_basis
from .formats.writing import export
from .gf2 import rank
from .lattice import Lattice, QCLattice, format_groups
from .loading import load
from .protograph import Protograph
from .rate_matching import RateMatching
from .structure import recognise

__all__ = [
    "BaseMatrix",
    "Code",
    "Design",
    "InputError",
    "InputWarning",
    "Lattice",
    "Protograph",
    "QCLattice",
    "RateMatching",
    "base_of",
    "catalogue",
    "code_at",
    "export",
    "format_groups",
    "load",
    "parse_groups",
    "rank",
    "read_basis",
    "recognise",
    "spc_product",
]
