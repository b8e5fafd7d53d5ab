"""How the kernels are compiled and cached."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ...files import code_fingerprint

# No kernel allocates, so reference counting (_nrt) would be pure overhead in the loops.
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
VECTORISED = {"reassoc", "contract"}  # lets sums use vector instructions, and keeps NaN and inf meaningful

_SOURCES = ("compiled", "storage", "sampling", "halting", "kernels")
_CODE = code_fingerprint(Path(__file__).with_name(f"{name}.py") for name in _SOURCES)


def inline(function: Callable[..., Any]) -> Any:
    """A step of a kernel, compiled into its caller."""
    return numba.njit(forceinline=True, **OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """A function called from Python, cached on disk.

    Numba notices edits to the function's own file only. It names cache files after the function, so a hash
    of all the compiled sources in that name keeps an edited helper from running stale.
    """
    function.__qualname__ += f"_{_CODE}"
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:  # Numba can write neither beside the package nor in a home, so each process compiles anew
        return numba.njit(**OPTIONS)(function)


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading array[index]. An index beyond the end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address, word = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, into the nearest cache, as data

    return numba.void(array, index), generate


prefetch: Any = intrinsic(_prefetch)
