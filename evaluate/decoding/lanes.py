"""SIMD vectors for numba: one register's worth of float32, int32 or int16 lanes.

Everything is generic LLVM vector IR, which compiles to AVX-512, AVX2, SSE or NEON. Lanes support +,
- and *, and floats / as well. A set of lanes is an integer with one bit a lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike, NDArray

from ...support.kernel import inline


def _register_bytes() -> int:
    """Of the CPU that numba compiles for. Wider vectors would spill out of its registers."""
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return 64 if "+avx512bw" in features else 32


VECTOR_BYTES = _register_bytes()
STACK_VECTORS = 48  # enough for the largest check that is unrolled
Lanes = Any

_MANTISSA_BITS, _BIAS = 23, 127


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, scalar: Any) -> None:
        self.scalar, self.width = scalar, 8 * VECTOR_BYTES // scalar.bitwidth
        super().__init__(f"Lanes({scalar})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        element = manager.lookup(kind.scalar).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.width))


register_model(_LanesType)(_LanesModel)
_FLOATS, _INTS = _LanesType(types.float32), _LanesType(types.int32)


def lane_width(dtype: DTypeLike) -> int:
    return VECTOR_BYTES // np.dtype(dtype).itemsize


def aligned_ones(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array whose vectors do not straddle cache lines."""
    room = np.ones(size + lane_width(dtype), dtype=dtype)
    first = -room.ctypes.data % VECTOR_BYTES // room.itemsize
    return room[first : first + size]


def _operation(types_of: Callable[..., tuple[Any, ...]]) -> Callable[[Callable[..., Any]], Any]:
    """Make a kernel operation of a function that emits its IR from a builder and the arguments.

    `types_of` maps the arguments' types to that of the result, and those to convert them to.
    """

    def define(emit: Callable[..., Any]) -> Any:
        def typed(*arguments: Any) -> tuple[Any, Any]:
            result, *converted = types_of(*arguments)
            return result(*converted), lambda _, builder, __, values: emit(builder, *values)

        typers = (
            lambda context, a: typed(a),
            lambda context, a, b: typed(a, b),
            lambda context, a, b, c: typed(a, b, c),
        )
        return intrinsic(typers[emit.__code__.co_argcount - 2])

    return define


_lanewise = _operation(lambda *lanes: (lanes[-1], *lanes))


def _is_float(value: Any) -> bool:
    return isinstance(value.type.element, ir.FloatType)


def _bits(builder: Any, value: Any) -> Any:
    """The same vector as integers."""
    size = 8 * VECTOR_BYTES // value.type.count
    return builder.bitcast(value, ir.VectorType(ir.IntType(size), value.type.count))


def _constant(like: Any, value: float) -> Any:
    return ir.Constant(like.type, [value] * like.type.count)


def _splat(builder: Any, value: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, count), None)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(
        first, first, ir.Constant(ir.VectorType(ir.IntType(32), count), None)
    )


def _pointer(builder: Any, array: Any, offset: Any) -> Any:
    data = builder.extract_value(array, 4)  # the data pointer in numba's array structure
    element = array.type.elements[4].pointee
    count = 8 * VECTOR_BYTES // getattr(element, "width", 32)
    start = builder.gep(data, [offset], inbounds=True)
    return builder.bitcast(start, ir.VectorType(element, count).as_pointer())


def _barrier(builder: Any) -> None:
    """No instruction, but LLVM may neither copy it into a remainder nor move memory across it."""
    nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
    builder.call(nothing, [], attrs=["convergent"])


def _less(builder: Any, a: Any, b: Any) -> Any:
    return (builder.fcmp_ordered if _is_float(a) else builder.icmp_signed)("<", a, b)


def _has_sign(builder: Any, value: Any) -> Any:
    bits = _bits(builder, value)
    return builder.icmp_signed("<", bits, _constant(bits, 0))


@_operation(lambda array, offset: (_LanesType(array.dtype), array, types.int64))
def load(builder: Any, array: Any, offset: Any) -> Any:
    return builder.load(_pointer(builder, array, offset), align=2)


@_operation(lambda array, offset, lanes: (types.void, array, types.int64, lanes))
def store(builder: Any, array: Any, offset: Any, value: Any) -> Any:
    builder.store(value, _pointer(builder, array, offset), align=2)


@_operation(lambda like, value: (like, like, like.scalar))
def full_like(builder: Any, like: Any, value: Any) -> Any:
    """The same number in every lane."""
    return _splat(builder, value, like.type.count)


@_lanewise
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    kind, name = ir.FunctionType(a.type, [a.type] * 3), f"llvm.fmuladd.v{a.type.count}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [a, b, c])


@_lanewise
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, a, b), a, b)


@_lanewise
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, b, a), a, b)


@_lanewise
def absolute(builder: Any, a: Any) -> Any:
    if not _is_float(a):
        return builder.select(_has_sign(builder, a), builder.sub(_constant(a, 0), a), a)
    bits = _bits(builder, a)
    return builder.bitcast(builder.and_(bits, _constant(bits, 2**31 - 1)), a.type)


@_operation(lambda chosen, a, b: (a, types.int64, a, b))
def where(builder: Any, chosen: Any, a: Any, b: Any) -> Any:
    """a in the chosen lanes, b in the others."""
    bits = builder.trunc(chosen, ir.IntType(a.type.count))
    return builder.select(builder.bitcast(bits, ir.VectorType(ir.IntType(1), a.type.count)), a, b)


@_operation(lambda array, offset: (_LanesType(array.dtype), array, types.int64))
def _load_apart(builder: Any, array: Any, offset: Any) -> Any:
    """A load that LLVM does not merge into a masked store, which is slow under AVX2 on AMD."""
    value = builder.load(_pointer(builder, array, offset), align=2)
    _barrier(builder)
    return value


@inline
def store_where(array: Any, offset: int, chosen: int, value: Lanes) -> None:
    store(array, offset, where(chosen, value, _load_apart(array, offset)))


@_operation(lambda lanes: (types.int64, lanes))
def negative_lanes(builder: Any, signed: Any) -> Any:
    """The set of lanes whose sign bit is set."""
    chosen = builder.bitcast(_has_sign(builder, signed), ir.IntType(signed.type.count))
    return builder.zext(chosen, ir.IntType(64))


@_lanewise
def where_negative(builder: Any, signed: Any, a: Any, b: Any) -> Any:
    """a in the lanes where `signed` has its sign bit set, b in the others."""
    return builder.select(_has_sign(builder, signed), a, b)


@_lanewise
def unless_less(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """0 in the lanes where a < b, and c in the others."""
    return builder.select(_less(builder, a, b), _constant(c, 0), c)


@_lanewise
def doubled(builder: Any, a: Any) -> Any:
    """The first half of the lanes, each twice."""
    count = a.type.count
    order = ir.Constant(ir.VectorType(ir.IntType(32), count), [i // 2 for i in range(count)])
    return builder.shuffle_vector(a, a, order)


@_operation(lambda lanes: (types.int64, lanes))
def width_of(builder: Any, lanes: Any) -> Any:
    return ir.IntType(64)(lanes.type.count)


@intrinsic  # type: ignore[untyped-decorator]
def keep_rolled(context: Any) -> Any:
    """Let LLVM unroll this loop only whole: over a few edges, a remainder costs too much."""

    return types.void(), lambda _, builder, *__: _barrier(builder)


@intrinsic  # type: ignore[untyped-decorator]
def on_stack(context: Any, like: Any) -> Any:
    """An array of `STACK_VECTORS` vectors. With constant offsets it lives in registers."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        array = context.make_array(like)(context, builder, arguments[0])
        vector = context.get_value_type(_LanesType(like.dtype))
        room = cgutils.alloca_once(builder, ir.ArrayType(vector, STACK_VECTORS))
        array.data = builder.bitcast(room, array.data.type)
        return array._getvalue()

    return like(like), emit


@_lanewise
def xor(builder: Any, a: Any, b: Any) -> Any:
    """Of the bit patterns. The sign bits are those of a times b."""
    return builder.bitcast(builder.xor(_bits(builder, a), _bits(builder, b)), a.type)


@_lanewise
def sign_union(builder: Any, a: Any, b: Any) -> Any:
    """Only its sign bits mean anything: those that are set in a or in b."""
    return builder.bitcast(builder.or_(_bits(builder, a), _bits(builder, b)), a.type)


@_lanewise
def times_sign(builder: Any, a: Any, signed: Any) -> Any:
    """a, negated where `signed` has its sign bit set."""
    if not _is_float(a):
        return builder.select(_has_sign(builder, signed), builder.sub(_constant(a, 0), a), a)
    bits = _bits(builder, signed)
    sign = builder.and_(bits, _constant(bits, -(2**31)))
    return builder.bitcast(builder.xor(_bits(builder, a), sign), a.type)


@_operation(lambda lanes, places: (lanes, lanes, lanes.scalar))
def shift_right(builder: Any, integers: Any, places: Any) -> Any:
    """Division by a power of two, rounded down."""
    return builder.ashr(integers, _splat(builder, places, integers.type.count))


@_lanewise
def rough_reciprocal(builder: Any, positive: Any) -> Any:
    """1 / x to within an eighth, and exactly for a power of two: one integer subtraction."""
    bits = _bits(builder, positive)
    return builder.bitcast(
        builder.sub(_constant(bits, 2 * _BIAS << _MANTISSA_BITS), bits), positive.type
    )


@_operation(lambda lanes: (_INTS, lanes))
def exponent(builder: Any, positive: Any) -> Any:
    """The e of m 2^e, where m is in [1, 2)."""
    bits = _bits(builder, positive)
    return builder.sub(builder.lshr(bits, _constant(bits, _MANTISSA_BITS)), _constant(bits, _BIAS))


@_lanewise
def mantissa(builder: Any, positive: Any) -> Any:
    """The m of m 2^e."""
    bits = _bits(builder, positive)
    fraction = builder.and_(bits, _constant(bits, (1 << _MANTISSA_BITS) - 1))
    return builder.bitcast(
        builder.or_(fraction, _constant(bits, _BIAS << _MANTISSA_BITS)), positive.type
    )


@_operation(lambda a, power: (_FLOATS, a, power))
def scale(builder: Any, a: Any, power: Any) -> Any:
    """a 2^power, for a result in float32's normal range."""
    shifted = builder.shl(power, _constant(power, _MANTISSA_BITS))
    return builder.bitcast(builder.add(_bits(builder, a), shifted), a.type)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _lanewise(
        lambda builder, a, b: getattr(builder, "f" * _is_float(a) + instruction)(a, b)
    )

    def implement(a: Any, b: Any) -> Any:
        return (lambda a, b: apply(a, b)) if isinstance(a, _LanesType) and a == b else None

    overload(symbol, strict=False)(implement)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.truediv, "div")
