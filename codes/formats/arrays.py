"""The matrices among named arrays, as NumPy's and MATLAB's files hold them."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, TypeGuard

import numpy as np

from ...support.errors import InputError
from ..code import Code
from ..design import resize
from ..limits import check_size
from ..nesting import lattice_of
from .choice import Item, choose_orientation, pick
from .contents import Facts, Found, Options, check_stated_sizes, found
from .design_json import read_json
from .readings import read_numbers
from .sizes import Size, kind_of
from .sparse import Vector, sparse_items
from .table import zero_blocks_as_minus_one
from .trees import check_depth

MAX_CELLS = 32_000_000  # A dense array of so many doubles takes 256 MB.


def read_arrays(arrays: Mapping[str, Any], options: Options) -> Found:
    if "design" in arrays and not options.variable:
        if np.size(arrays["design"]) != 1:
            raise InputError("the file's 'design' must be the text of a design file")
        design = resize(read_json(str(np.ravel(arrays["design"])[0])), options.z, options.lifting)
        return found(design, options, Facts(name="design"), "a design")
    items = list(_items(arrays, "", Facts(), 0))
    if not items:
        raise InputError("the file holds no matrix")
    return pick(items, options)


def check_cells(name: str, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_CELLS:
        raise InputError(f"'{name}' has shape {shape}; the limit is {MAX_CELLS:,} cells")


def _items(arrays: Mapping[str, Any], owner: str, facts: Facts, depth: int) -> Iterator[Item]:
    sizes = [array for name, array in arrays.items() if name in ("z", "Z") and _is_scalar(array)]
    facts = facts._replace(z=int(sizes[0].item())) if sizes else facts
    vectors = [Vector(name, array.ravel()) for name, array in arrays.items() if _is_vector(array)]
    facts = facts._replace(sizes=_stated_sizes(arrays) or facts.sizes)
    sparse, used = sparse_items(vectors, owner, facts)
    yield from sparse
    for name, array in arrays.items():
        if name not in used:
            yield from _items_in(array, f"{owner}.{name}".lstrip("."), facts, depth + 1)


def _stated_sizes(arrays: Mapping[str, Any]) -> tuple[Size, ...]:
    """They bind a lone matrix. A saved workspace may hold a loop's k or m too."""
    is_lone = sum(getattr(array, "size", 0) > 1 for array in arrays.values()) == 1
    scalars = {name: int(array.item()) for name, array in arrays.items() if _is_scalar(array)}
    if _is_vector(shape := arrays.get("shape")) and shape.size == 2:
        scalars |= dict(zip(("rows", "columns"), map(int, shape.ravel()), strict=True))
    return tuple(
        Size(kind, value, f"{name} = {value}", is_binding=is_lone and name not in ("k", "m"))
        for name, value in scalars.items()
        if value > 1 and (kind := kind_of(name))
    )


def _items_in(array: Any, name: str, facts: Facts, depth: int) -> Iterator[Item]:
    check_depth(depth)
    if not hasattr(array, "dtype") or not math.prod(array.shape) or _is_scalar(array):
        return
    if array.dtype.names:  # This is MATLAB's struct, or an array of them.
        for index, record in enumerate(array.ravel("F")):
            fields = {field: record[field] for field in array.dtype.names}
            yield from _items(fields, f"{name}:{index}" if array.size > 1 else name, facts, depth)
    elif array.dtype.kind == "O":
        cells = [cell for cell in array.ravel("F") if math.prod(getattr(cell, "shape", (1,)))]
        if inner := [item for cell in cells for item in _items_in(cell, "", facts, depth + 1)]:
            yield Item(name, partial(_read_cell_array, cells, inner, facts._replace(name=name)))
    elif array.ndim == 3:
        # MATLAB counts pages along the last axis, and NumPy along the first. A page is wide.
        is_last = array.flags.f_contiguous or array.shape[1] >= array.shape[2]
        pages = np.moveaxis(array, -1, 0) if is_last else array
        inner = [Item("", partial(_read_matrix, page, facts)) for page in pages]
        yield Item(name, partial(pick, inner, what=f"pages in '{name}'"))
    elif array.ndim == 2:
        yield Item(name, partial(_read_matrix, array, facts._replace(name=name)), _is_vector(array))
    elif _is_vector(array):
        yield Item(name, partial(_read_matrix, array[None], facts._replace(name=name)), True)


def _read_cell_array(cells: list[Any], inner: list[Item], facts: Facts, options: Options) -> Found:
    """{H0, H1} is a lattice, if the rows of H1 are sums of those of H0."""
    if len(cells) > 1 and not options.variable and all(map(_is_binary, cells)):
        codes = sorted(map(_code, cells), key=lambda code: -code.m)
        given = options.table_z or (None if options.lifting else options.z)
        if lattice := lattice_of(codes, given or facts.z):
            check_stated_sizes(lattice.base, lattice.base.z, facts)
            design = resize(lattice, options.z, options.lifting)
            return found(design, options, facts, f"a lattice of {len(cells)} nested matrices")
    return pick(inner, options, "matrices in the cell array, and they make no lattice")


def _read_matrix(matrix: Any, facts: Facts, options: Options) -> Found:
    if not isinstance(matrix, np.ndarray) or matrix.dtype.kind == "b":
        return choose_orientation(_code(matrix), options, facts._replace(written=matrix.shape))
    if matrix.dtype.kind not in "iuf":
        raise InputError("the matrix must hold plain numbers")
    check_size(matrix.shape[0], matrix.shape[1], 1)
    numbers = np.where(np.isfinite(matrix), matrix, -1.0)
    if not (np.abs(numbers) < 2**31).all() or (numbers % 1).any():
        raise InputError("the matrix must hold whole numbers")
    table = zero_blocks_as_minus_one(numbers.astype(np.int64).tolist())
    return read_numbers(table, facts, options)


def _code(matrix: Any) -> Code:
    check_size(matrix.shape[0], matrix.shape[1], 1)
    if hasattr(matrix, "check_format"):
        try:
            matrix.check_format(full_check=True)  # scipy's C code trusts the indices.
        except ValueError as error:
            raise InputError(f"the sparse matrix is damaged: {error}") from None
    return Code.from_matrix(matrix)


def _is_binary(array: Any) -> bool:
    if getattr(array, "ndim", 0) != 2 or array.dtype.kind not in "biuf":
        return False
    return bool(np.isin(array if isinstance(array, np.ndarray) else array.data, (0, 1)).all())


def _is_vector(array: Any) -> TypeGuard[np.ndarray[Any, Any]]:
    """Whether it is one row or one column of whole numbers."""
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "iuf":
        return False
    if array.size < 2 or array.size not in array.shape or not (np.abs(array) < 2**31).all():
        return False
    return not (array % 1).any()


def _is_scalar(array: Any) -> bool:
    is_one_number = isinstance(array, np.ndarray) and array.size == 1 and array.dtype.kind in "iuf"
    return is_one_number and bool(np.isfinite(array).all())
