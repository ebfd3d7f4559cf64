"""SIMD vectors for numba: one register's worth of float32, int32, int16 or int8 lanes.

These operations are generic LLVM vector IR, which compiles to AVX-512, AVX2, SSE or NEON. Lanes
support +, - and *, and floats / as well. A set of lanes is an integer with one bit for each lane.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numpy.typing import DTypeLike, NDArray

from ...support.kernel import inline
from .vector_ir import (
    VECTOR_BYTES,
    LanesType,
    bits_of,
    call,
    constant,
    has_sign,
    is_float,
    lanewise,
    operation,
    shuffled,
    splat,
)

# The scratch space of the largest check that is unrolled fits in so many vectors.
STACK_VECTORS = 48
Lanes = Any

_MANTISSA_BITS, _BIAS = 23, 127
_FLOATS, _INTS = LanesType(types.float32), LanesType(types.int32)


def lane_width(dtype: DTypeLike) -> int:
    return VECTOR_BYTES // np.dtype(dtype).itemsize


def aligned_ones(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array whose vectors do not straddle cache lines."""
    room = np.ones(size + lane_width(dtype), dtype=dtype)
    first = -room.ctypes.data % VECTOR_BYTES // room.itemsize
    return room[first : first + size]


def _pointer(builder: Any, array: Any, offset: Any) -> Any:
    data = builder.extract_value(array, 4)  # This is the data pointer in numba's array structure.
    element = array.type.elements[4].pointee
    count = 8 * VECTOR_BYTES // getattr(element, "width", 32)
    start = builder.gep(data, [offset], inbounds=True)
    return builder.bitcast(start, ir.VectorType(element, count).as_pointer())


def _barrier(builder: Any) -> None:
    """Emit a mark that costs no instruction. LLVM may not copy it, or move a load across it."""
    nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
    builder.call(nothing, [], attrs=["convergent"])


def _less(builder: Any, a: Any, b: Any) -> Any:
    return (builder.fcmp_ordered if is_float(a) else builder.icmp_signed)("<", a, b)


@operation(lambda array, offset: (LanesType(array.dtype), array, types.int64))
def load(builder: Any, array: Any, offset: Any) -> Any:
    return builder.load(_pointer(builder, array, offset), align=1)


@operation(lambda array, offset, lanes: (types.void, array, types.int64, lanes))
def store(builder: Any, array: Any, offset: Any, value: Any) -> Any:
    builder.store(value, _pointer(builder, array, offset), align=1)


@operation(lambda array, offset: (types.void, array, types.int64))
def prefetch(builder: Any, array: Any, offset: Any) -> Any:
    """Start to load an element's cache line into the second-level cache, and do not wait for it."""
    address = builder.bitcast(_pointer(builder, array, offset), cgutils.voidptr_t)
    to_read, second_level, as_data = (cgutils.int32_t(flag) for flag in (0, 2, 1))
    kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
    function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
    builder.call(function, [address, to_read, second_level, as_data])


@operation(lambda like, value: (like, like, like.scalar))
def full_like(builder: Any, like: Any, value: Any) -> Any:
    """The same number in every lane."""
    return splat(builder, value, like.type.count)


@lanewise
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return call(builder, "llvm.fmuladd.{}", a, b, c)


@lanewise
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, a, b), a, b)


@lanewise
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, b, a), a, b)


@lanewise
def absolute(builder: Any, a: Any) -> Any:
    """The magnitudes of floats."""
    bits = bits_of(builder, a)
    return builder.bitcast(builder.and_(bits, constant(bits, 2**31 - 1)), a.type)


@operation(lambda chosen, a, b: (a, types.int64, a, b))
def where(builder: Any, chosen: Any, a: Any, b: Any) -> Any:
    """a in the chosen lanes, b in the others."""
    bits = builder.trunc(chosen, ir.IntType(a.type.count))
    return builder.select(builder.bitcast(bits, ir.VectorType(ir.IntType(1), a.type.count)), a, b)


@operation(lambda array, offset: (LanesType(array.dtype), array, types.int64))
def _load_apart(builder: Any, array: Any, offset: Any) -> Any:
    """A load that LLVM does not merge into a masked store, which is slow under AVX2 on AMD.

    Only 32-bit lanes have such a store. Others go without the barrier, so that their loops unroll.
    """
    value = builder.load(_pointer(builder, array, offset), align=1)
    if value.type.count == lane_width(np.float32):
        _barrier(builder)
    return value


@inline
def store_where(array: Any, offset: int, chosen: int, value: Lanes) -> None:
    store(array, offset, where(chosen, value, _load_apart(array, offset)))


@operation(lambda lanes: (types.int64, lanes))
def negative_lanes(builder: Any, signed: Any) -> Any:
    """The set of lanes whose sign bit is set."""
    chosen = builder.bitcast(has_sign(builder, signed), ir.IntType(signed.type.count))
    return builder.zext(chosen, ir.IntType(64))


@operation(lambda chosen: (types.int64, types.int64))
def lowest_of(builder: Any, chosen: Any) -> Any:
    """The first member of a set that is not empty."""
    return builder.cttz(chosen, cgutils.true_bit)


@lanewise
def where_negative(builder: Any, signed: Any, a: Any, b: Any) -> Any:
    """a in the lanes where `signed` has its sign bit set, b in the others."""
    return builder.select(has_sign(builder, signed), a, b)


@lanewise
def unless_less(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """0 in the lanes where a < b, and c in the others."""
    return builder.select(_less(builder, a, b), constant(c, 0), c)


@lanewise
def doubled(builder: Any, a: Any) -> Any:
    """The first half of the lanes, each twice."""
    return shuffled(builder, a, (lane // 2 for lane in range(a.type.count)))


@lanewise
def thinned(builder: Any, a: Any) -> Any:
    """The inverse of `doubled`: the even lanes, in the first half. The other half is 0."""
    return shuffled(builder, a, (2 * lane for lane in range(a.type.count)))


@operation(lambda lanes: (types.int64, lanes))
def width_of(builder: Any, lanes: Any) -> Any:
    return ir.IntType(64)(lanes.type.count)


@intrinsic  # type: ignore[untyped-decorator]
def keep_rolled(context: Any) -> Any:
    """Let LLVM unroll the enclosing loop completely or not at all.

    A partly unrolled loop needs a second loop for the remainder, which is slow over a few edges.
    """

    return types.void(), lambda _, builder, *__: _barrier(builder)


@intrinsic  # type: ignore[untyped-decorator]
def align_stack(context: Any) -> Any:
    """Align the kernel's stack, so that registers which are spilled to it straddle no cache lines.

    LLVM does that only for a local variable that needs it, so this makes one that it cannot drop.
    """

    def emit(context: Any, builder: Any, *_: Any) -> None:
        byte = cgutils.alloca_once(builder, cgutils.int8_t)
        byte.align = VECTOR_BYTES
        uses = ir.InlineAsm(ir.FunctionType(ir.VoidType(), [byte.type]), "", "r", side_effect=True)
        builder.call(uses, [byte])

    return types.void(), emit


@intrinsic  # type: ignore[untyped-decorator]
def on_stack(context: Any, like: Any) -> Any:
    """An array of `STACK_VECTORS` vectors. With constant offsets it lives in registers."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        array = context.make_array(like)(context, builder, arguments[0])
        vector = context.get_value_type(LanesType(like.dtype))
        room = cgutils.alloca_once(builder, ir.ArrayType(vector, STACK_VECTORS))
        array.data = builder.bitcast(room, array.data.type)
        return array._getvalue()

    return like(like), emit


@lanewise
def xor(builder: Any, a: Any, b: Any) -> Any:
    """The exclusive or of the bit patterns, whose sign bits are those of a times b."""
    return builder.bitcast(builder.xor(bits_of(builder, a), bits_of(builder, b)), a.type)


@lanewise
def sign_union(builder: Any, a: Any, b: Any) -> Any:
    """Only its sign bits mean anything: those that are set in a or in b."""
    return builder.bitcast(builder.or_(bits_of(builder, a), bits_of(builder, b)), a.type)


@lanewise
def times_sign(builder: Any, a: Any, signed: Any) -> Any:
    """The floats a, negated where `signed` has its sign bit set."""
    bits = bits_of(builder, signed)
    sign = builder.and_(bits, constant(bits, -(2**31)))
    return builder.bitcast(builder.xor(bits_of(builder, a), sign), a.type)


@lanewise
def rough_reciprocal(builder: Any, positive: Any) -> Any:
    """1 / x to within an eighth, and exactly for a power of two: one integer subtraction."""
    bits = bits_of(builder, positive)
    return builder.bitcast(
        builder.sub(constant(bits, 2 * _BIAS << _MANTISSA_BITS), bits), positive.type
    )


@operation(lambda lanes: (_INTS, lanes))
def exponent(builder: Any, positive: Any) -> Any:
    """The e of m 2^e, where m is in [1, 2)."""
    bits = bits_of(builder, positive)
    return builder.sub(builder.lshr(bits, constant(bits, _MANTISSA_BITS)), constant(bits, _BIAS))


@lanewise
def mantissa(builder: Any, positive: Any) -> Any:
    """The m of m 2^e."""
    bits = bits_of(builder, positive)
    fraction = builder.and_(bits, constant(bits, (1 << _MANTISSA_BITS) - 1))
    return builder.bitcast(
        builder.or_(fraction, constant(bits, _BIAS << _MANTISSA_BITS)), positive.type
    )


@operation(lambda a, power: (_FLOATS, a, power))
def scale(builder: Any, a: Any, power: Any) -> Any:
    """a 2^power, for a result in float32's normal range."""
    shifted = builder.shl(power, constant(power, _MANTISSA_BITS))
    return builder.bitcast(builder.add(bits_of(builder, a), shifted), a.type)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = lanewise(lambda builder, a, b: getattr(builder, "f" * is_float(a) + instruction)(a, b))

    def implement(a: Any, b: Any) -> Any:
        return (lambda a, b: apply(a, b)) if isinstance(a, LanesType) and a == b else None

    overload(symbol, strict=False)(implement)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.truediv, "div")
