"""What compiled code needs below Numba's arrays: plain pointers, and four numbers in one vector register.

The loops of a sparse factor are short. Those that the compiler vectorises by itself spend their time on starting and
ending, and so do calls to BLAS. Above each intrinsic stands what it means in NumPy, which runs in its place under
NUMBA_DISABLE_JIT=1. A pointer is then a view, and so has its bounds checked.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from ...compiling.jit import IS_INTERPRETED, Decorator

Pointer = Any  # see `at`
Lanes = Any

LANES = 4
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def _intrinsic(in_numpy: Callable[..., Any]) -> Decorator:
    return lambda typed: in_numpy if IS_INTERPRETED else intrinsic(typed)


class _LanesType(numba.types.Type):
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _packed(builder: Any, numbers: list[Any]) -> Any:
    vector = _VECTOR(None)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


@_intrinsic(lambda array, offset: array.reshape(-1)[offset:])
def at(typing: Any, array: Any, offset: Any) -> Any:
    """`array[offset:]` as a pointer, of a contiguous array or a pointer. In short loops, slices cost too much."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_array = isinstance(array, numba.types.Array)
        start = context.make_array(array)(context, builder, values[0]).data if is_array else values[0]
        return builder.gep(start, [context.cast(builder, values[1], offset, numba.int64)], inbounds=True)

    return numba.types.CPointer(array.dtype)(array, offset), generate


@_intrinsic(lambda pointer: pointer.take(range(LANES)))
def load(typing: Any, pointer: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(builder.bitcast(values[0], _VECTOR.as_pointer()), align=8)

    return _LANES(pointer), generate


@_intrinsic(lambda pointer, lanes: pointer.put(range(LANES), lanes))
def store(typing: Any, pointer: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[1], builder.bitcast(values[0], _VECTOR.as_pointer()), align=8)

    return numba.void(pointer, _LANES), generate


@_intrinsic(lambda *numbers: np.array(numbers, dtype=float))
def pack(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _packed(builder, values)

    return _LANES(*[numba.float64] * LANES), generate


@_intrinsic(lambda lanes, which: lanes[which])
def lane(typing: Any, lanes: Any, which: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return numba.float64(_LANES, numba.int64), generate


@_intrinsic(np.multiply)
def times(typing: Any, one: Any, other: Any) -> Any:
    """Lane by lane. `one` may be a number."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fmul(values[0] if one == _LANES else _packed(builder, [values[0]] * LANES), values[1])

    return _LANES(one, _LANES), generate


@_intrinsic(lambda start, multiple, lanes: start - multiple * lanes)
def less(typing: Any, start: Any, multiple: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        product = builder.fmul(_packed(builder, [values[1]] * LANES), values[2], flags=["contract"])
        return builder.fsub(values[0], product, flags=["contract"])

    return _LANES(_LANES, numba.float64, _LANES), generate


@_intrinsic(np.dot)
def dot(typing: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = [ir.DoubleType()(-0.0), builder.fmul(*values)]
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _VECTOR])
        add_up = cgutils.get_or_insert_function(builder.module, kind, "llvm.vector.reduce.fadd.v4f64")
        return builder.call(add_up, terms, fastmath=("reassoc",))

    return numba.float64(_LANES, _LANES), generate
