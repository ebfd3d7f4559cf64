"""NumPy's npz and npy. Nothing in them is ever unpickled."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..design import Design, base_of
from ..lattice import MAX_BASIS_LENGTH, QCLattice
from ..limits import check_size
from .arrays import MAX_CELLS, check_cells
from .design_json import write_json
from .shift_tables import MAX_TABLE_CELLS

_SPARSE_KEYS = {"format", "shape", "data", "indices", "indptr"}
_MOST_UNPACKED = 16 * MAX_CELLS


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def numpy_arrays(data: bytes, variable: str | None) -> dict[str, Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            if is_npy(data):
                return {"matrix": _read_npy("matrix", io.BytesIO(data))}
            return _read_npz(data, variable)
    except InputError:
        raise
    except Exception as error:  # numpy and zipfile pass on whatever their parsers raise.
        raise InputError(f"the file is damaged, or holds more than numbers: {error}") from None


def write_npz(design: Design, code: Code) -> bytes:
    """H is stored as `scipy.sparse.load_npz` reads it."""
    sparse = {name: getattr(code.matrix, name) for name in sorted(_SPARSE_KEYS)}
    return npz_bytes(sparse | design_variables(design))


def npz_bytes(variables: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(file, **variables)
    return file.getvalue()


def design_variables(design: Design) -> dict[str, Any]:
    base = base_of(design)
    variables: dict[str, Any] = {"design": write_json(design), "z": base.z}
    if math.prod(base.shape) <= MAX_TABLE_CELLS and base.protograph.max() <= 1:
        variables["shifts"] = np.array(base.table())
    if isinstance(design, QCLattice):
        if design.n <= MAX_BASIS_LENGTH:
            variables["G"] = design.generator_matrix()
        else:
            warn(f"the basis G is left out: it is dense, and limited to n={MAX_BASIS_LENGTH:,}")
    return variables


def _read_npz(data: bytes, variable: str | None) -> dict[str, Any]:
    from scipy.sparse import load_npz

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        if not names:
            raise InputError("this zip file is no npz or xlsx; save a spreadsheet as xlsx or CSV")
        wanted = ["design"] if "design" in names and not variable else names
        if sum(archive.getinfo(f"{name}.npy").file_size for name in wanted) > _MOST_UNPACKED:
            raise InputError(f"an npz file is limited to {_MOST_UNPACKED // 10**6} MB unpacked")
        arrays = {name: _read_npy(name, archive.open(f"{name}.npy")) for name in wanted}
    if {"format", "shape", "data"} <= arrays.keys():
        rows, columns = arrays["shape"].tolist()
        check_size(rows, columns, 1)
        others = {
            name: arrays[name] for name in arrays if name not in (*_SPARSE_KEYS, "row", "col")
        }
        return others | {"H": load_npz(io.BytesIO(data))}
    return arrays


def _read_npy(name: str, file: Any) -> Any:
    first = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    check_cells(name, (*shape, -(-dtype.itemsize // 16)))
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)
