"""A solver class or instance of the calling program, packed for a worker."""

import base64
import functools
import inspect
import io
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from ..errors import InputError
from .base import Solver
from .digest import Digest
from .identity import is_local
from .module_state import Setting, modules_used_by, settings_of
from .registry import Pickled, SolverSpec, not_a_solver


def _file_of(module: str) -> Path | None:
    name = getattr(sys.modules.get(module), "__file__", None)
    return Path(name).resolve() if name else None


def _local(modules: Iterable[str]) -> set[str]:
    """Those that are neither installed, nor ours, nor the program itself."""
    return {name for name in modules if name != "__main__" and (file := _file_of(name)) and is_local(file)}


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


class _Pickler(cloudpickle.Pickler):
    """Left to itself, it would send only the name of a function that has `functools.cache`."""

    def reducer_override(self, value: Any) -> Any:
        whole = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ in whole:
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _dumps(solver: object, by_value: set[str]) -> bytes:
    with ExitStack() as stack:
        for name in by_value - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        file = io.BytesIO()
        _Pickler(file).dump(solver)
        return file.getvalue()


def _settings(imported: set[str]) -> list[Setting]:
    """Of the local ones among these modules, and of the local ones that they use."""
    reached = _local(imported)
    while more := _local(used for name in reached for used in modules_used_by(name)) - reached:
        reached |= more
    return [setting for name in sorted(reached) for setting in settings_of(name)]


def _pickled(solver: object, kind: type) -> Pickled:
    """A local class travels whole, as the program has it now. If it cannot, the worker imports it."""
    by_value = _local(base.__module__ for base in kind.__mro__)
    try:
        content = _dumps(solver, by_value)
    except Exception:
        content, by_value = _dumps(solver, set()), set()
    digest = Digest({"__main__", *cloudpickle.list_registry_pickle_by_value(), *by_value})
    try:
        code = digest.of(solver)
    except (RecursionError, TypeError, pickle.PickleError):  # it cannot be told to be unchanged, so it runs again
        code = uuid.uuid4().bytes
    settings = _settings(digest.imported)
    return Pickled(
        content=base64.b64encode(pickle.dumps((settings, content))).decode(),
        digest=digest.of([code, settings]).hex(),
        paths=[os.path.abspath(entry) for entry in sys.path],
    )


def _options(solver: Solver) -> dict[str, Any]:
    """The plain arguments of `__init__` that it keeps under their own names, and that are not at their defaults."""
    options = {}
    for name, parameter in inspect.signature(type(solver)).parameters.items():
        value = getattr(solver, name, None)
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, bool | int | float | str) and repr(value) != repr(parameter.default):
            options[name] = value
    return options


def spec_of_object(solver: object) -> SolverSpec:
    """A class is instantiated in the worker; an instance is copied there."""
    kind = solver if isinstance(solver, type) else type(solver)
    if not issubclass(kind, Solver):
        raise not_a_solver(kind)
    options = _options(solver) if isinstance(solver, Solver) else {}
    label = ":".join([kind.__name__, *(f"{name}={value}" for name, value in options.items())])
    try:
        pickled = _pickled(solver, kind)
    except Exception as error:
        raise InputError(
            f"solver {label} cannot be sent to a worker ({type(error).__name__}: {error}); create open files, "
            "locks and native objects in `build`"
        ) from None
    return SolverSpec(label, str(_file_of(kind.__module__) or Path.cwd() / kind.__name__), pickled=pickled)
