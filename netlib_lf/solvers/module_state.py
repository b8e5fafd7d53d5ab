"""The settings in a program's own modules, such as `config.STEP`, which a worker's fresh import would not have."""

import sys
from collections.abc import Iterable
from importlib import import_module
from types import FunctionType, ModuleType
from typing import NamedTuple

import numpy as np


class Setting(NamedTuple):
    module: str
    owner: str  # the name of a class in the module, or empty
    name: str
    value: object


def _is_plain(value: object, depth: int = 4) -> bool:
    if value is None or type(value) in (bool, int, float, complex, str):
        return True
    if isinstance(value, np.ndarray | np.generic):
        return not value.dtype.hasobject
    if type(value) is dict:
        value = [*value, *value.values()]
    if depth > 0 and isinstance(value, list | tuple | set):
        return type(value) in (list, tuple, set) and all(_is_plain(item, depth - 1) for item in value)
    return False


def modules_used_by(name: str) -> set[str]:
    """Those that its globals are, or come from."""
    values = vars(sys.modules[name]).values()
    modules = {value.__name__ for value in values if isinstance(value, ModuleType)}
    return modules | {value.__module__ for value in values if isinstance(value, type | FunctionType)}


def settings_of(name: str) -> list[Setting]:
    """The plain values in the module, and in the classes that it defines."""
    module = sys.modules[name]
    classes = {key: kind for key, kind in vars(module).items() if isinstance(kind, type) and kind.__module__ == name}
    return [
        Setting(name, owner, key, value)
        for owner, holder in {"": module, **classes}.items()
        for key, value in vars(holder).items()
        if not key.endswith("_") and _is_plain(value)
    ]


def apply(settings: Iterable[Setting]) -> None:
    for setting in settings:
        module = import_module(setting.module)
        holder = getattr(module, setting.owner, None) if setting.owner else module
        if holder is not None:
            setattr(holder, setting.name, setting.value)
