"""The SIMD operations of fixed-point decoding, on lanes of int8 or int16.

Sums wrap round, so a lane may hold a signed number or an unsigned one. Each operation says which.
"""

from typing import Any

from llvmlite import ir
from numba import types

from .vector_ir import (
    HAS_AVX2_VECTORS,
    VECTOR_BYTES,
    LanesType,
    call,
    constant,
    has_sign,
    lanewise,
    operation,
    splat,
)


@lanewise
def unsigned_minimum(builder: Any, a: Any, b: Any) -> Any:
    return call(builder, "llvm.umin.{}", a, b)


@lanewise
def unsigned_maximum(builder: Any, a: Any, b: Any) -> Any:
    return call(builder, "llvm.umax.{}", a, b)


@lanewise
def unsigned_excess(builder: Any, a: Any, b: Any) -> Any:
    """max(a - b, 0)."""
    return call(builder, "llvm.usub.sat.{}", a, b)


@lanewise
def where_equal(builder: Any, a: Any, b: Any, same: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed("==", a, b), same, other)


@lanewise
def without_bits(builder: Any, a: Any, mask: Any) -> Any:
    """a, with the bits of `mask` cleared."""
    return builder.and_(a, builder.not_(mask))


@lanewise
def sign_mask(builder: Any, a: Any) -> Any:
    """-1 in the lanes where a is negative, and 0 in the others."""
    return builder.sext(has_sign(builder, a), a.type)


@lanewise
def sign_of(builder: Any, a: Any) -> Any:
    """A number that has the sign bit of a, and is never 0."""
    return builder.or_(a, constant(a, 1))


@lanewise
def sign_of_difference(builder: Any, a: Any, b: Any) -> Any:
    """-1 in the lanes where a < b as signed numbers, and 1 in the others."""
    return builder.or_(builder.sext(builder.icmp_signed("<", a, b), a.type), constant(a, 1))


@lanewise
def with_sign(builder: Any, a: Any, sign: Any) -> Any:
    """a, negated where `sign` is negative. `sign` must not be 0.

    AVX2 has an instruction for it that LLVM does not find, and it saves a fifth of a check's work.
    """
    if HAS_AVX2_VECTORS:
        size = "b" if a.type.element.width == 8 else "w"
        return call(builder, f"llvm.x86.avx2.psign.{size}", a, sign)
    return builder.select(has_sign(builder, sign), builder.sub(constant(a, 0), a), a)


@lanewise
def pinned(builder: Any, a: Any) -> Any:
    """a itself, at no cost. LLVM must compute it before this point, and use it only after.

    Left alone, LLVM mixes the work of a check's edges, and then runs out of AVX2's 16 registers.
    """
    if not HAS_AVX2_VECTORS:
        return a
    nothing = ir.InlineAsm(ir.FunctionType(a.type, [a.type]), "", "=x,0", side_effect=True)
    return builder.call(nothing, [a])


@operation(lambda lanes, count: (lanes, lanes, types.int16))
def sixteenths_of(builder: Any, unsigned: Any, count: Any) -> Any:
    """floor((unsigned count + 8) / 16), where the product fits 16 bits and `count` is at most 16.

    x86 cannot multiply bytes, so the even and the odd bytes are scaled apart, in 16 bits.
    """
    words = builder.bitcast(unsigned, ir.VectorType(ir.IntType(16), VECTOR_BYTES // 2))
    factor = splat(builder, count, words.type.count)

    def scaled(values: Any) -> Any:
        rounded = builder.add(builder.mul(values, factor), constant(words, 8))
        return builder.lshr(rounded, constant(words, 4))

    if unsigned.type == words.type:
        return scaled(words)
    even = scaled(builder.and_(words, constant(words, 0xFF)))
    odd = scaled(builder.lshr(words, constant(words, 8)))
    return builder.bitcast(builder.or_(even, builder.shl(odd, constant(words, 8))), unsigned.type)


@operation(lambda lanes: (LanesType(types.int16, lanes.width), lanes))
def widened(builder: Any, signed: Any) -> Any:
    """The same numbers in 16 bits, which may take two registers."""
    return builder.sext(signed, ir.VectorType(ir.IntType(16), signed.type.count))


@operation(lambda wide, like: (like, wide, like))
def narrowed(builder: Any, wide: Any, like: Any) -> Any:
    """The inverse of `widened`, for numbers that fit the lanes of `like`."""
    return builder.trunc(wide, like.type)
