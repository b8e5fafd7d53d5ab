"""A hash of a Python object and of the code that it carries, which is the same in every process.

A pickle's bytes are not: they hold random class ids, a notebook cell's file name, and sets in any order.
"""

import hashlib
import sys
import types
from collections.abc import Container, Iterator
from typing import Any

import cloudpickle

_NOT_BEHAVIOUR = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl"}


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)


def _content(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # it is not yet filled
        return None


class Digest:
    """`by_value` names the modules whose classes and functions travel whole."""

    def __init__(self, by_value: Container[str]) -> None:
        self.by_value = by_value
        self.imported: set[str] = set()  # the modules that a worker will import for itself
        self.known: dict[int, tuple[object, bytes]] = {}  # by id. Holding the object keeps its id from being reused.

    def of(self, value: object) -> bytes:
        if value is None or type(value) in (bool, int, float, complex, str):
            return hashlib.sha256(ascii(value).encode()).digest()
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).digest()  # type: ignore[arg-type]
        if id(value) not in self.known:
            self.known[id(value)] = value, b"in a cycle"
            parts = [self.of(part) for part in self._parts(value)]
            if type(value) in (set, frozenset):
                parts.sort()
            self.known[id(value)] = value, hashlib.sha256(b"".join([type(value).__name__.encode(), *parts])).digest()
        return self.known[id(value)][1]

    def _is_imported(self, value: Any) -> bool:
        """Whether a worker gets this class or function from its module, whose file or version stands for it."""
        if value.__module__ == "builtins":
            return True
        found: object = sys.modules.get(value.__module__)
        for name in value.__qualname__.split("."):
            found = getattr(found, name, None)
        return found is value and value.__module__ not in self.by_value

    def _parts(self, value: Any) -> list[object]:
        if type(value) in (list, tuple, set, frozenset):
            return list(value)
        if type(value) in (dict, types.MappingProxyType):
            return list(value.items())
        if isinstance(value, types.ModuleType) and value.__name__ not in self.by_value:
            self.imported.add(value.__name__)
            return [value.__name__]
        if isinstance(value, type | types.FunctionType) and self._is_imported(value):
            self.imported.add(value.__module__)
            return [value.__module__, value.__qualname__]
        if isinstance(value, type):
            members = {name: member for name, member in sorted(vars(value).items()) if name not in _NOT_BEHAVIOUR}
            return [value.__qualname__, value.__bases__, members]
        if isinstance(value, types.FunctionType):
            used = {name: value.__globals__[name] for name in _names_in(value.__code__) if name in value.__globals__}
            closure = [_content(cell) for cell in value.__closure__ or ()]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), closure, used]
        if isinstance(value, types.CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars
            return [value.co_code, value.co_consts, value.co_exceptiontable, value.co_argcount, names]
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        return _as_pickled(value)


def _as_pickled(value: Any) -> list[object]:
    """What pickle would rebuild it from."""
    try:
        reduced = value.__reduce_ex__(4)
    except TypeError:
        return [cloudpickle.dumps(value)]
    if isinstance(reduced, str):  # a name in its module, which may wrap a function of the user's
        return [reduced, getattr(value, "__wrapped__", None)]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
