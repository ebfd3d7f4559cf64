"""MATLAB's mat files, up to v7."""

import io
import math
import struct
import warnings
import zlib
from typing import Any

import numpy as np

from ...support.errors import InputError
from ..code import Code
from ..design import Design
from ..lattice import QCLattice
from .arrays import MAX_CELLS, check_cells
from .numpy_files import design_variables
from .trees import MAX_DEPTH

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _SPARSE = 1, 2, 5
_MOST_UNPACKED = 8 * MAX_CELLS
# An array of any other class has four parts: flags, shape, name and data.
_NEEDED_PARTS = {_CELL: 3, _STRUCT: 5, _SPARSE: 6}


def is_mat(data: bytes) -> bool:
    return data.startswith(b"MATLAB") and data[_HEADER - 2 : _HEADER] in (b"IM", b"MI")


def mat_arrays(data: bytes, variable: str | None) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's v7.3 files are not read: save with -v7")
    file: Any = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _, kind in whosmat(file) if kind not in ("function", "opaque")]
            wanted = ["design"] if "design" in names and not variable else names
            is_wanted = set(wanted)
            _check_variables(data, [name in is_wanted for name, *_ in whosmat(file)])
            loaded = loadmat(file, variable_names=wanted)
        return {name: loaded[name] for name in wanted}
    except InputError:
        raise
    except Exception as error:  # scipy passes on whatever its parsers raise.
        raise InputError(f"the file is damaged: {error}") from None


def write_mat(design: Design, code: Code) -> bytes:
    levels = design.codes if isinstance(design, QCLattice) else ()
    checks = {"H": code} | {f"H{level}": each for level, each in enumerate(levels)}
    return mat_bytes(design_variables(design) | {name: c.matrix for name, c in checks.items()})


def mat_bytes(variables: dict[str, Any]) -> bytes:
    """MATLAB computes in doubles, and takes logicals for them."""
    from scipy.io import savemat

    def converted(value: Any) -> Any:
        array = value if hasattr(value, "dtype") else np.asarray(value)
        return array if array.dtype.kind in "Ub" else array.astype(np.float64)

    file: Any = io.BytesIO()
    savemat(
        file, {name: converted(value) for name, value in variables.items()}, do_compression=True
    )
    return bytes(file.getvalue())


def _check_variables(data: bytes, wanted: list[bool]) -> None:
    """scipy trusts a file's sizes and type codes, and crashes on false ones."""
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    room = _MOST_UNPACKED
    for (kind, body), is_wanted in zip(
        _elements(memoryview(data)[_HEADER:], order), wanted, strict=True
    ):
        if is_wanted and kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, room + 1)
            if (room := room - len(unpacked)) < 0:
                raise InputError(f"a mat file is limited to {_MOST_UNPACKED // 10**6} MB unpacked")
            [(kind, body)] = _elements(memoryview(unpacked), order)
        if is_wanted:
            _check_matrix(kind, body, order, 0)


def _check_matrix(kind: int, body: memoryview, order: str, depth: int) -> None:
    if kind != _MATRIX or depth > MAX_DEPTH:
        raise ValueError("a variable is not an array")
    if not (parts := _elements(body, order)):
        return
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    own_class, is_complex = flags & 0xFF, bool(flags & 0x800)
    shape = tuple(np.frombuffer(parts[1][1], dtype=f"{order}i4").tolist())
    needed = _NEEDED_PARTS.get(own_class, 4) + is_complex
    if len(parts[0][1]) != 8 or len(parts) < needed or min(shape) < 0:
        raise ValueError("an array is incomplete")
    if own_class != _SPARSE:
        check_cells("an array", shape)
    if own_class in (_CELL, _STRUCT) and math.prod(shape) > max(1, len(parts)):
        raise ValueError("an array has fewer cells than it says")
    for index, (part_kind, part) in enumerate(parts):
        if index >= needed:
            _check_matrix(part_kind, part, order, depth + 1)
        elif part_kind not in _DATA_TYPES:
            raise ValueError(f"there is no data type {part_kind}")


def _elements(data: memoryview, order: str) -> list[tuple[int, memoryview]]:
    """The type and the bytes of each. Up to four bytes are packed into the tag."""
    elements, place = [], 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        else:
            start = place + 8
            end = start + (size if kind == _COMPRESSED else -(-size // 8) * 8)
        if start + size > min(end, len(data)):
            raise ValueError("it is cut short")
        elements.append((kind, data[start : start + size]))
        place = end
    return elements
