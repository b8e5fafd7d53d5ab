"""What compiled code needs below Numba's arrays: plain pointers, and SciPy's dgemm.

dgemm's address is an argument, which keeps that code fit for the cache.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

DGEMM = get_cython_function_address("scipy.linalg.cython_blas", "dgemm")


def _at(typing: Any, array: Any, offset: Any) -> Any:
    """`array[offset:]` as a pointer, of a contiguous array or a pointer. In short loops, slices cost too much."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_array = isinstance(array, numba.types.Array)
        start = context.make_array(array)(context, builder, values[0]).data if is_array else values[0]
        return builder.gep(start, [context.cast(builder, values[1], offset, numba.int64)], inbounds=True)

    return numba.types.CPointer(array.dtype)(array, offset), generate


def _multiply(typing: Any, dgemm: Any, sizes: Any, alpha: Any, A: Any, B: Any, beta: Any, C: Any, strides: Any) -> Any:
    """C ← alpha·ABᵀ + beta·C. `sizes` is (m, n, k); the pointers lead to columns that are `strides` apart."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def pointer_to(value: Any) -> Any:
            return builder.bitcast(cgutils.alloca_once_value(builder, value), cgutils.voidptr_t)

        def integers(triple: Any) -> list[Any]:
            return [pointer_to(builder.trunc(value, ir.IntType(32))) for value in cgutils.unpack_tuple(builder, triple)]

        def data(position: int) -> Any:
            return builder.bitcast(values[position], cgutils.voidptr_t)

        plain, transposed = (pointer_to(ir.IntType(8)(ord(letter))) for letter in "NT")
        lda, ldb, ldc = integers(values[7])
        arguments = [plain, transposed, *integers(values[1]), pointer_to(values[2])]
        arguments += [data(3), lda, data(4), ldb, pointer_to(values[5]), data(6), ldc]
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(arguments))
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    triple = numba.types.UniTuple(numba.int64, 3)
    return numba.void(numba.int64, triple, numba.float64, A, B, numba.float64, C, triple), generate


at: Any = intrinsic(_at)
multiply: Any = intrinsic(_multiply)
