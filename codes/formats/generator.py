"""Writing a code's generator matrix, with the positions of the message in its words."""

import io

import numpy as np

from ...support.arrays import Bits, Ints
from ...support.errors import InputError
from ..code import Code
from .matlab import mat_bytes
from .numpy_files import npz_bytes

# So many cells take 64 MB as a table. The binary formats are compressed.
_MOST_TEXT_CELLS = 32_000_000


def write_generator(code: Code, format: str, systematic: bool) -> str | bytes:
    if format not in ("txt", "csv", "mtx", "npz", "mat"):
        raise InputError(f"{format} cannot hold a generator matrix: use txt, csv, mtx, npz or mat")
    if format not in ("npz", "mat") and code.k * code.n > _MOST_TEXT_CELLS:
        raise InputError(f"as text, G is limited to {_MOST_TEXT_CELLS:,} cells: use npz or mat")
    matrix = code.generator_matrix(systematic)
    positions = np.arange(code.k) if systematic else code.information_bits
    if format == "npz":
        return npz_bytes({"G": matrix, "message_bits": positions})
    if format == "mat":
        return mat_bytes({"G": matrix.astype(np.bool_), "message_bits": positions + 1})
    if format == "mtx":
        return _matrix_market(matrix, _comment(positions))
    file = io.StringIO()
    np.savetxt(file, matrix, "%d", "," if format == "csv" else " ", header=_comment(positions))
    return file.getvalue()


def _comment(positions: Ints) -> str:
    listed = " ".join(map(str, positions.tolist()))
    return f"generator matrix, a codeword a row\nmessage bits, from 0: {listed}"


def _matrix_market(matrix: Bits, comment: str) -> bytes:
    from scipy.io import mmwrite
    from scipy.sparse import coo_array

    file = io.BytesIO()
    mmwrite(file, coo_array(matrix).astype(np.int64), comment, "integer", symmetry="general")
    return file.getvalue()
