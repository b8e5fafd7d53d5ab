"""Tells a listener of the files that Python code in this process is about to open, load or make.

The functions that do so are wrapped. An audit hook would hear of more, but Python calls it for every `id()` too, which
makes `copy.deepcopy`, for one, more than twice as slow. What compiled code opens for itself goes unheard either way.
"""

import _ctypes
import ctypes  # noqa: F401 (it holds one of the functions, and must do so before they are wrapped)
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from functools import partialmethod, update_wrapper
from types import BuiltinFunctionType
from typing import Any

from numpy.lib.npyio import DataSource


class Access(Enum):
    READ = auto()
    UPDATE = auto()  # it is read, and may be written
    WRITE = auto()
    MAKE_FOLDER = auto()


Listener = Callable[[str, Access], None]
_Use = tuple[Any, Access] | None  # a path, and what a call does with it


def _open(file: Any, mode: str = "r", *_: Any, **__: Any) -> _Use:
    if "r" not in mode:
        return file, Access.WRITE
    return file, Access.UPDATE if "+" in mode else Access.READ


def _os_open(path: Any, flags: int, mode: int = 0, *, dir_fd: int | None = None) -> _Use:
    if dir_fd is not None:
        return None
    if flags & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
        return path, Access.WRITE
    return path, Access.UPDATE if flags & os.O_RDWR else Access.READ


def _numpy_open(_: DataSource, path: Any, mode: str = "r", *__: Any, **___: Any) -> _Use:
    return None if "://" in os.fsdecode(path) else _open(path, mode)


def _dlopen(name: Any, *_: Any) -> _Use:
    """A bare name is of a library of the system."""
    return (name, Access.READ) if os.path.dirname(name) else None


def _rename(src: Any, dst: Any, **_: Any) -> _Use:
    return dst, Access.WRITE


def _mkdir(path: Any, *_: Any, **__: Any) -> _Use:
    return path, Access.MAKE_FOLDER


class _Heard:
    """Like the function that it wraps, it binds to no object, can be pickled, and is in `os.supports_dir_fd`."""

    def __init__(self, function: Callable[..., Any], use: Callable[..., _Use], listener: Listener) -> None:
        update_wrapper(self, function)
        self.function, self.use, self.listener = function, use, listener

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        with suppress(TypeError, ValueError, OSError):  # a descriptor, or a call that the function will refuse
            if use := self.use(*arguments, **options):
                self.listener(os.fsdecode(use[0]), use[1])
        try:
            return self.function(*arguments, **options)
        except Exception as error:  # its place is the caller's line, and not this one
            error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
            raise

    def __eq__(self, other: object) -> bool:
        return other is self or other is self.function

    def __hash__(self) -> int:
        return hash(self.function)

    def __reduce__(self) -> str:
        return self.function.__name__


def listen(listener: Listener) -> None:
    """For as long as the process lives. Modules such as bz2 hold these functions under names of their own."""
    uses: dict[Any, Callable[..., _Use]] = {open: _open, os.open: _os_open, os.mkdir: _mkdir}
    uses |= {
        os.rename: _rename,
        os.replace: _rename,
        vars(_ctypes)["LoadLibrary" if os.name == "nt" else "dlopen"]: _dlopen,
    }
    wrapped = {function: _Heard(function, use, listener) for function, use in uses.items()}
    for module in list(sys.modules.values()):
        names = getattr(module, "__dict__", {})
        for name, value in list(names.items()):
            if type(value) is BuiltinFunctionType and value in wrapped:
                setattr(module, name, wrapped[value])
    # numpy.loadtxt opens through this, which keeps the original `open` in a table.
    DataSource.open = partialmethod(_Heard(DataSource.open, _numpy_open, listener))  # type: ignore[method-assign,assignment]
