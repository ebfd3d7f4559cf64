"""Logarithms and powers of two in integers, with exponents in units of 1/256."""

import math

import numpy as np

from ...support.arrays import Ints
from ...support.kernel import kernel

UNITS = 256
PRECISION = 24
"""The number of bits after the point in a power or a probability."""


def _root(step: int) -> int:
    """floor(2^(24 + step / 256)), exactly: eight square roots make a 256th root."""
    power = 1 << (PRECISION * UNITS + step)
    for _ in range(8):
        power = math.isqrt(power)
    return power


_ROOTS = np.array([_root(step) for step in range(UNITS)], dtype=np.int64)


def inverse_power(exponents: Ints) -> Ints:
    """floor(2^(24 - e / 256)) for each exponent e, which must not be negative."""
    halvings = np.minimum(-(-exponents // UNITS), PRECISION + 1)
    return np.asarray(_ROOTS[-exponents % UNITS] >> halvings)


@kernel
def log2(value: int) -> int:
    """256 log2(value), rounded down, from the leading 25 bits of a positive `value`."""
    whole = 0
    while value >> (whole + 1):
        whole += 1
    leading = value >> (whole - PRECISION) if whole > PRECISION else value << (PRECISION - whole)
    step = 0
    for half in (128, 64, 32, 16, 8, 4, 2, 1):
        step += half * (_ROOTS[step + half] <= leading)
    return UNITS * whole + step
