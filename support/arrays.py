"""Array types, and the check of a batch that a user passes in."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bits = NDArray[np.uint8]
Flags = NDArray[np.bool_]

# Casts for kernels, where the width of an integer matters to numba, and to mypy all are ints.
i64 = cast(Callable[[Any], int], np.int64)
u32 = cast(Callable[[Any], int], np.uint32)
u64 = cast(Callable[[Any], int], np.uint64)


def real_batch(values: ArrayLike, width: int, name: str) -> NDArray[Any]:
    """`values` as one vector or a batch of vectors, each of `width` finite real numbers."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have rows of equal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not {array.dtype}")
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        raise InputError(
            f"{name} must have shape ({width},) or (frames, {width}), not {array.shape}"
        )
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise InputError(f"{name} must be finite, but has NaN or infinity at index {place}")
    return array


def bit_batch(values: ArrayLike, width: int, name: str) -> Bits:
    """`values` as one vector or a batch of vectors, each of `width` bits."""
    array = real_batch(values, width, name)
    if ((array != 0) & (array != 1)).any():
        raise InputError(f"{name} must hold only 0 and 1")
    return np.ascontiguousarray(array, dtype=np.uint8)
