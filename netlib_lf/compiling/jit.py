"""The options that all our kernels share, and their cache. With NUMBA_DISABLE_JIT=1 they stay plain Python."""

import hashlib
import os
import threading
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba

from .numba_internals import ARE_KNOWN, with_our_cache

_CONFIG: Any = numba.config
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_INLINED: dict[str, Any] = {"forceinline": True}
if ARE_KNOWN:
    # No kernel allocates, so reference counting (_nrt) would be pure overhead in the loops.
    OPTIONS |= {"_nrt": False, "no_cfunc_wrapper": True}
    _INLINED |= {"no_cpython_wrapper": True}
VECTORISED = {"reassoc", "contract"}  # lets sums use vector instructions, and keeps NaN and inf meaningful
IS_INTERPRETED = bool(_CONFIG.DISABLE_JIT)
_CHECKS_TYPES = bool(os.environ.get("NETLIB_LF_CHECK_KERNELS"))

Decorator = Callable[[Callable[..., Any]], Any]


def step(function: Callable[..., Any]) -> Any:
    """A part of a kernel, compiled into its caller. Python cannot call it, which saves compiling a wrapper."""
    return numba.njit(**OPTIONS, **_INLINED, fastmath=VECTORISED)(function)


def repeated(kernel: Any) -> Any:
    """For a kernel that is called often, and always with the same types. Only its first call looks at them.

    Numba takes longer to work out the type of a named tuple than a small LP takes for a step. A later call with an
    integer or a strided array would read garbage. With NETLIB_LF_CHECK_KERNELS=1, as in the tests, it is a TypeError.
    """
    if IS_INTERPRETED or not ARE_KNOWN:
        return kernel
    target, first_call = None, threading.Lock()

    @wraps(kernel.py_func)
    def call(*arguments: Any) -> Any:
        nonlocal target
        if target is not None:
            return target(*arguments)
        with first_call:  # or one thread could forbid compiling while another is at it
            result = kernel(*arguments)
            kernel.disable_compile()
            target = kernel if _CHECKS_TYPES else kernel.get_overload(kernel.signatures[0])
        return result

    return call


@cache
def _code_hash(package: Path) -> bytes:
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in sorted(package.rglob("[!.]*.py")))).digest()


def kernels_of(*packages: Path, **options: Any) -> Decorator:
    """For functions that Python calls, and that are cached on disk. All their parts must lie in those folders.

    Numba notices edits to the function's own file only. It names cache files after the function, so a hash
    of the packages in that name keeps an edited part, type or constant from running stale.
    """
    code = hashlib.sha256(b"".join(map(_code_hash, [*packages, Path(__file__).parent]))).hexdigest()[:16]
    checks = "_checked" if _CONFIG.BOUNDSCHECK else ""  # nor does its cache tell those apart

    def kernel(function: Callable[..., Any]) -> Any:
        if IS_INTERPRETED:
            return function
        function.__qualname__ += f"_{code}{checks}"
        try:
            return with_our_cache(numba.njit(cache=True, **OPTIONS, **options)(function))
        except RuntimeError:  # Numba can write neither beside the package nor in a home: each process compiles
            return numba.njit(**OPTIONS, **options)(function)

    return kernel


def cache_folder_of(kernel: Any) -> Path | None:
    """The one above those of all our packages. None if the kernel is not kept on disk."""
    own = None if IS_INTERPRETED else kernel.stats.cache_path
    return None if own is None else Path(own).parents[1 if Path(own).name == "__pycache__" else 0]
