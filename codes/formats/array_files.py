"""NumPy's npz and npy, and MATLAB's mat. Nothing in them is ever unpickled."""

import io
import math
import zipfile
import zlib
from typing import Any

import numpy as np

from ...support.errors import InputError, suggestion, warn
from ..code import Code
from ..design import Design, base_of
from ..lattice import MAX_BASIS_LENGTH, QCLattice
from ..limits import check_size
from .contents import Options, from_bits, from_cells
from .design_json import read_json, write_json
from .shift_tables import MAX_CELLS
from .table import zero_blocks_as_minus_one

_MOST_CELLS = 32_000_000
_SPARSE_KEYS = {"format", "shape", "data", "indices", "indptr"}
_DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    OSError,
    EOFError,
    zlib.error,
    zipfile.BadZipFile,
)


def is_array_file(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\x93NUMPY")) or (data[:6], data[126:128]) in (
        (b"MATLAB", b"IM"),
        (b"MATLAB", b"MI"),
    )


def read_array_file(data: bytes, options: Options) -> Design:
    try:
        arrays = (_read_mat if data.startswith(b"MATLAB") else _read_numpy)(data, options.variable)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the file is damaged, or holds more than numbers: {error}") from None
    if "design" in arrays and not options.variable:
        return read_json(str(arrays["design"].item()))
    sizes = [array for name, array in arrays.items() if name in ("z", "Z") and _is_scalar(array)]
    z = int(sizes[0].item()) if sizes else None
    matrices = {name: a for name, a in arrays.items() if a.ndim == 2 and not _is_scalar(a)}
    if options.variable and options.variable not in matrices:
        raise InputError(
            f"no matrix '{options.variable}'; {suggestion(options.variable, matrices)}"
        )
    if not options.variable and len(matrices) != 1:
        names = ", ".join(matrices) or "none"
        raise InputError(f"the file must hold one matrix, or --variable name one; it has {names}")
    matrix = matrices[options.variable or next(iter(matrices))]
    if not isinstance(matrix, np.ndarray) or matrix.dtype.kind == "b":
        return from_bits(Code.from_matrix(matrix), options, z)
    if matrix.dtype.kind not in "iuf" or not matrix.size:
        raise InputError("the matrix must hold plain numbers")
    numbers = np.where(np.isnan(matrix), -1.0, matrix)
    if not (np.abs(numbers) < 2**31).all() or (numbers % 1).any():
        raise InputError("the matrix must hold whole numbers")
    return from_cells(zero_blocks_as_minus_one(numbers.astype(np.int64).tolist()), options, z)


def write_npz(design: Design, code: Code) -> bytes:
    """H is stored as `scipy.sparse.load_npz` reads it."""
    matrix, file = code.matrix, io.BytesIO()
    sparse = {name: getattr(matrix, name) for name in sorted(_SPARSE_KEYS)}
    np.savez_compressed(file, **sparse, **_variables(design))
    return file.getvalue()


def write_mat(design: Design, code: Code) -> bytes:
    from scipy.io import savemat

    # MATLAB computes in doubles.
    variables = {
        k: v if isinstance(v, str) else np.float64(v) for k, v in _variables(design).items()
    }
    levels = design.codes if isinstance(design, QCLattice) else ()
    checks = {"H": code} | {f"H{level}": each for level, each in enumerate(levels)}
    file: Any = io.BytesIO()
    sparse = {name: each.matrix.astype(np.float64) for name, each in checks.items()}
    savemat(file, variables | sparse, do_compression=True)
    return bytes(file.getvalue())


def _variables(design: Design) -> dict[str, Any]:
    base = base_of(design)
    variables: dict[str, Any] = {"design": write_json(design), "z": base.z}
    if math.prod(base.shape) <= MAX_CELLS and base.protograph.max() <= 1:
        variables["shifts"] = np.array(base.table())
    if isinstance(design, QCLattice):
        if design.n <= MAX_BASIS_LENGTH:
            variables["G"] = design.generator_matrix()
        else:
            warn(f"the basis G is left out: it is dense, and limited to n={MAX_BASIS_LENGTH:,}")
    return variables


def _is_scalar(array: Any) -> bool:
    return math.prod(array.shape) == 1 and array.dtype.kind in "iuf" and np.isfinite(array).all()


def _check_cells(name: str, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > _MOST_CELLS:
        raise InputError(f"'{name}' has shape {shape}; the limit is {_MOST_CELLS:,} cells")


def _wanted(names: list[str], variable: str | None) -> list[str]:
    return ["design"] if "design" in names and not variable else names


def _read_mat(data: bytes, variable: str | None) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import MatReadError

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's v7.3 files are not read: save with -v7")
    file: Any = io.BytesIO(data)
    try:
        listed = {name: (shape, kind) for name, shape, kind in whosmat(file)}
        names = [
            n for n in _wanted(list(listed), variable) if listed[n][1] not in ("cell", "struct")
        ]
        for name in names:
            if listed[name][1] not in ("sparse", "logical"):
                _check_cells(name, listed[name][0])
        loaded = loadmat(file, variable_names=names)
    except MatReadError as error:
        raise ValueError(error) from None
    return {name: loaded[name] for name in names}


def _read_numpy(data: bytes, variable: str | None) -> dict[str, Any]:
    from scipy.sparse import load_npz

    if data.startswith(b"\x93NUMPY"):
        return {"matrix": _read_npy("matrix", io.BytesIO(data))}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        if not names:
            raise InputError("this zip file is not an npz; save a spreadsheet as CSV")
        arrays = {
            name: _read_npy(name, archive.open(f"{name}.npy")) for name in _wanted(names, variable)
        }
    if {"format", "shape", "data"} <= arrays.keys():
        rows, columns = arrays["shape"].tolist()
        check_size(rows, columns, 1)
        arrays["H"] = load_npz(io.BytesIO(data))
    return arrays


def _read_npy(name: str, file: Any) -> Any:
    first = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    _check_cells(name, (*shape, -(-dtype.itemsize // 16)))
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)
