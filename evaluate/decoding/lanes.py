"""A SIMD vector type for numba: `WIDTH` float32 lanes, one frame in each.

Everything is generic LLVM vector IR, which compiles to AVX-512, AVX2, SSE or NEON. Lanes support
+, -, * and /. A set of lanes is an integer with one bit a lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from ...support.arrays import Floats

WIDTH = 32
Lanes = Any

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_MANTISSA_BITS, _BIAS = 23, 127


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


register_model(_LanesType)(_LanesModel)
_lanes = _LanesType()
_rows = types.float32[:, ::1]


def lane_rows(count: int) -> Floats:
    """`count` rows of lanes, aligned so that none straddles a cache line."""
    room = np.ones((count + 1) * WIDTH, dtype=np.float32)
    first = -room.ctypes.data % 64 // room.itemsize
    return room[first : first + count * WIDTH].reshape(count, WIDTH)


def _operation(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a kernel operation of a function that emits its IR from a builder and the arguments."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            return emit(builder, *arguments)

        typers = (
            lambda context, a: (signature, generate),
            lambda context, a, b: (signature, generate),
            lambda context, a, b, c: (signature, generate),
        )
        return intrinsic(typers[len(signature.args) - 1])

    return define


def _row(builder: Any, rows: Any, index: Any) -> Any:
    data = builder.extract_value(rows, 4)  # the data pointer in numba's array structure
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [index], inbounds=True)


def _ints(value: int) -> Any:
    return ir.Constant(_INTS, [value] * WIDTH)


@_operation(_lanes(_rows, types.int64))
def load(builder: Any, rows: Any, index: Any) -> Any:
    return builder.load(_row(builder, rows, index), align=4)


@_operation(types.void(_rows, types.int64, _lanes))
def store(builder: Any, rows: Any, index: Any, value: Any) -> Any:
    builder.store(value, _row(builder, rows, index), align=4)


@_operation(_lanes(types.float32))
def splat(builder: Any, value: Any) -> Any:
    """The same number in every lane."""
    first = builder.insert_element(ir.Constant(_FLOATS, None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _ints(0))


@_operation(_lanes(_lanes, _lanes, _lanes))
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS] * 3)
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{WIDTH}f32")
    return builder.call(function, [a, b, c])


@_operation(_lanes(_lanes, _lanes))
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_operation(_lanes(_lanes, _lanes))
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_operation(types.int64(_lanes, _lanes))
def at_least(builder: Any, a: Any, b: Any) -> Any:
    """The set of lanes where a >= b."""
    chosen = builder.bitcast(builder.fcmp_ordered(">=", a, b), ir.IntType(WIDTH))
    return builder.zext(chosen, ir.IntType(64))


@_operation(_lanes(types.int64, _lanes, _lanes))
def where(builder: Any, chosen: Any, a: Any, b: Any) -> Any:
    """a in the chosen lanes, b in the others."""
    return builder.select(builder.bitcast(builder.trunc(chosen, ir.IntType(WIDTH)), _FLAGS), a, b)


@_operation(_lanes(_lanes, _lanes, _lanes))
def where_negative(builder: Any, signed: Any, a: Any, b: Any) -> Any:
    """a in the lanes where `signed` has its sign bit set, b in the others."""
    return builder.select(builder.icmp_signed("<", builder.bitcast(signed, _INTS), _ints(0)), a, b)


@_operation(_lanes(_lanes, _lanes))
def times_sign(builder: Any, a: Any, signed: Any) -> Any:
    """a, negated where `signed` has its sign bit set."""
    sign = builder.and_(builder.bitcast(signed, _INTS), _ints(-(2**31)))
    return builder.bitcast(builder.xor(builder.bitcast(a, _INTS), sign), _FLOATS)


@_operation(_lanes(_lanes))
def mantissa(builder: Any, positive: Any) -> Any:
    """The m in [1, 2) of m 2^e."""
    fraction = builder.and_(builder.bitcast(positive, _INTS), _ints((1 << _MANTISSA_BITS) - 1))
    return builder.bitcast(builder.or_(fraction, _ints(_BIAS << _MANTISSA_BITS)), _FLOATS)


@_operation(_lanes(_lanes))
def exponent(builder: Any, positive: Any) -> Any:
    """The e of m 2^e."""
    biased = builder.lshr(builder.bitcast(positive, _INTS), _ints(_MANTISSA_BITS))
    return builder.sitofp(builder.sub(biased, _ints(_BIAS)), _FLOATS)


@_operation(_lanes(_lanes, _lanes))
def scale(builder: Any, a: Any, power: Any) -> Any:
    """a 2^power, for a whole power and a result in float32's normal range."""
    shifted = builder.shl(builder.fptosi(power, _INTS), _ints(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(a, _INTS), shifted), _FLOATS)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _operation(_lanes(_lanes, _lanes))(
        lambda builder, a, b: getattr(builder, instruction)(a, b)
    )
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _lanes else None)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
