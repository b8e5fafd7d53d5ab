"""A solver class or instance of the calling program, packed for a worker."""

import base64
import inspect
import os
import pickle
import sys
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np

from ..errors import InputError
from .base import Solver
from .digest import digest_of
from .identity import is_local
from .registry import Pickled, SolverSpec


def _file_of(kind: type) -> Path | None:
    name = getattr(sys.modules.get(kind.__module__), "__file__", None)
    return Path(name).resolve() if name else None


def _local_modules(kind: type) -> list[ModuleType]:
    """Those that define the class and its bases, and are neither installed nor ours."""
    names = {base.__module__ for base in kind.__mro__ if (file := _file_of(base)) and is_local(file)}
    return [sys.modules[name] for name in names - {"__main__"}]


def _dumps(solver: object, by_value: list[ModuleType]) -> bytes:
    with ExitStack() as stack:
        for module in by_value:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(solver)


def _pickled(solver: object, kind: type) -> Pickled:
    """A local class travels whole, as the program has it now. If it cannot, the worker imports it."""
    modules = _local_modules(kind)
    try:
        content = _dumps(solver, modules)
    except Exception:
        content, modules = _dumps(solver, []), []
    by_value = {"__main__", *cloudpickle.list_registry_pickle_by_value(), *(module.__name__ for module in modules)}
    digest = uuid.uuid4().hex  # what cannot be told to be unchanged is measured again
    with suppress(RecursionError, TypeError, pickle.PickleError):
        digest = digest_of(solver, by_value)
    return Pickled(base64.b64encode(content).decode(), digest, [os.path.abspath(entry) for entry in sys.path])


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
        raise InputError(
            f"a solver is a name, the path of a .py file, or a subclass or instance of netlib_lf.Solver, "
            f"not {kind.__name__}"
        )
    options = _options(solver) if isinstance(solver, Solver) else {}
    label = ":".join([kind.__name__, *(f"{name}={value}" for name, value in options.items())])
    try:
        pickled = _pickled(solver, kind)
    except Exception as error:
        raise InputError(
            f"solver {label} cannot be sent to a worker ({type(error).__name__}: {error}); create open files, "
            "locks and native objects in `build`"
        ) from None
    return SolverSpec(label, str(_file_of(kind) or Path.cwd() / kind.__name__), pickled=pickled)
