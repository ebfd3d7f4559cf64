"""exp, log, sine and cosine in float32, without calls or branches, so that loops vectorise.

Each is a Taylor series on a reduced range, good to about 2e-7.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...support.kernel import inline

f32 = np.float32

_LN2 = f32(math.log(2))
_EXP = tuple(f32(1 / math.factorial(k)) for k in range(6, -1, -1))
_ATANH = tuple(f32(2 / k) for k in range(9, 0, -2))
_SIN = tuple(f32((-1) ** k / math.factorial(2 * k + 1)) for k in range(5, -1, -1))
_COS = tuple(f32((-1) ** k / math.factorial(2 * k)) for k in range(6, -1, -1))
_SQRT_HALF_BITS = int(f32(math.sqrt(0.5)).view(np.int32))
MAX_EXPONENT = f32(50)
"""exp saturates here, near 2^72."""


@intrinsic  # type: ignore[untyped-decorator]
def _multiply_add(context: Any, a: Any, b: Any, c: Any) -> Any:
    """One instruction where the CPU has it."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType()] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd.f32", fnty=kind), values)

    return types.float32(types.float32, types.float32, types.float32), emit


@inline
def _polynomial(coefficients: tuple[f32, ...], x: f32) -> f32:
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = _multiply_add(total, x, coefficient)
    return total


@inline
def exp(x: f32) -> f32:
    x = x if x < MAX_EXPONENT else MAX_EXPONENT
    x = x if x > -MAX_EXPONENT else -MAX_EXPONENT
    power = np.rint(x * (f32(1) / _LN2))
    two_to_the_power = np.int32((np.int32(power) + 127) << 23).view(f32)
    return f32(_polynomial(_EXP, x - power * _LN2) * two_to_the_power)


@inline
def log(x: f32) -> f32:
    bits = f32(x).view(np.int32)
    power = np.int32(np.int32(bits - _SQRT_HALF_BITS) >> 23)
    near_one = np.int32(bits - (power << 23)).view(f32)
    s = (near_one - f32(1)) / (near_one + f32(1))
    return f32(s * _polynomial(_ATANH, s * s) + f32(power) * _LN2)


@inline
def sin(x: f32) -> f32:
    """For |x| <= pi/2."""
    return x * _polynomial(_SIN, x * x)


@inline
def cos(x: f32) -> f32:
    """For |x| <= pi/2."""
    return _polynomial(_COS, x * x)
