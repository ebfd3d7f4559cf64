"""Recognising the quasi-cyclic structure of a binary matrix."""

import math

import numpy as np

from ..support.errors import InputError
from .base_matrix import BaseMatrix
from .code import Code
from .limits import MAX_Z


def recognise(code: Code, z: int | None = None) -> BaseMatrix:
    """The base matrix that expands to the H of `code`, for circulants of size `z`.

    By default z is the largest that fits, and 1 if H has no such structure.

    >>> recognise(Code.from_matrix([[1, 0, 0, 1], [0, 1, 1, 0]])).table()
    [[0, 1]]
    """
    common = math.gcd(code.m, code.n)
    checks, bits = code.ones
    for size in range(min(common, MAX_Z), 0, -1) if z is None else [z]:
        if size >= 1 and common % size == 0 and len(bits) % size == 0:
            shape = code.m // size, code.n // size
            cells = checks // size * shape[1] + bits // size
            circulants = np.unique(cells * size + (bits - checks) % size)
            if len(circulants) * size == len(bits):  # Then each of the circulants is whole.
                edges = np.transpose(np.unravel_index(circulants, (*shape, size)))
                return BaseMatrix(shape, size, edges)
    raise InputError(f"this {code.m} x {code.n} matrix is not made of circulants of size {z}")
