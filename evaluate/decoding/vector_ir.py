"""The numba type of a SIMD vector, and helpers that emit its LLVM IR.

The operations that kernels call are in `lanes.py` and `integer_lanes.py`.
"""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, register_model

_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
VECTOR_BYTES = 64 if "+avx512bw" in _FEATURES else 32
"""The size of a register of the CPU that numba compiles for. Wider vectors would be spilled."""
HAS_AVX2_VECTORS = "+avx2" in _FEATURES and VECTOR_BYTES == 32


class LanesType(types.Type):  # type: ignore[misc]
    """A vector of `width` scalars, by default as many as fill a register."""

    def __init__(self, scalar: Any, width: int | None = None) -> None:
        self.scalar, self.width = scalar, width or 8 * VECTOR_BYTES // scalar.bitwidth
        super().__init__(f"Lanes({self.width} x {scalar})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        element = manager.lookup(kind.scalar).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.width))


register_model(LanesType)(_LanesModel)


def operation(types_of: Callable[..., tuple[Any, ...]]) -> Callable[[Callable[..., Any]], Any]:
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
            lambda context, a, b, c, d: typed(a, b, c, d),
        )
        return intrinsic(typers[emit.__code__.co_argcount - 2])

    return define


lanewise = operation(lambda *lanes: (lanes[-1], *lanes))
"""For an operation on vectors whose result has the type of its last argument."""


def is_float(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.FloatType)


def bits_of(builder: Any, vector: Any) -> Any:
    """The bit patterns of a vector, as integers."""
    if not is_float(vector):
        return vector
    return builder.bitcast(vector, ir.VectorType(ir.IntType(32), vector.type.count))


def constant(like: Any, value: float) -> Any:
    return ir.Constant(like.type, [value] * like.type.count)


def shuffled(builder: Any, vector: Any, lanes: Iterable[int]) -> Any:
    """The vector that has these `lanes` of `vector`. A lane past its end gives 0."""
    order = [min(lane, vector.type.count) for lane in lanes]
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(vector, ir.Constant(vector.type, None), indices)


def splat(builder: Any, scalar: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, count), None)
    return shuffled(builder, builder.insert_element(empty, scalar, ir.IntType(32)(0)), [0] * count)


def has_sign(builder: Any, vector: Any) -> Any:
    bits = bits_of(builder, vector)
    return builder.icmp_signed("<", bits, constant(bits, 0))


def call(builder: Any, name: str, *vectors: Any) -> Any:
    """Call an LLVM intrinsic whose arguments and result are all of one type.

    A {} in `name` stands for LLVM's name of that type.
    """
    kind = vectors[0].type
    full_name = name.format(f"v{kind.count}{kind.element.intrinsic_name}")
    signature = ir.FunctionType(kind, [kind] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, signature, full_name)
    return builder.call(function, vectors)
