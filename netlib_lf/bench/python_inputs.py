"""The models and solvers that a program gives, as instances and specs. They may be names or objects."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..datasets.reading import wrong_model
from ..errors import InputError
from ..files import fingerprint
from ..modelling.tools import tool_of, translated
from ..problems.exact import corrections_of
from ..problems.forms import Problem
from ..problems.lp import LinearProgram, with_infinities
from ..problems.systems import checked_system
from ..problems.validation import validated
from ..results.settings import Instance, Recipe
from ..solvers import registry
from ..solvers.registry import SolverSpec
from .instances import one_instance, resolve


def _digest(lp: LinearProgram) -> str:
    """Of the numbers alone, as a proof takes them, and whatever their layout in memory."""
    digest = hashlib.sha256(fingerprint([lp.A.shape, lp.sense, lp.constant]).encode())
    for part in (lp.A.indptr, lp.A.indices, lp.A.data, lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper):
        digest.update(np.ascontiguousarray(part, dtype=float).data)
    for place, lack in sorted(corrections_of(lp).items()):
        digest.update(f"{place} {lack.numerator:x}/{lack.denominator:x}".encode())
    return digest.hexdigest()


def is_system(given: object) -> bool:
    """Whether it is a pair (A, b), and not two models."""
    if not isinstance(given, tuple | list) or len(given) != 2:
        return False
    A = given[0]
    if isinstance(A, tuple | list):
        return (
            bool(A) and isinstance(A[0], tuple | list | np.ndarray) and all(isinstance(entry, Real) for entry in A[0])
        )
    return tool_of(A) is None and hasattr(A, "shape")


def _system_digest(system: Problem) -> str:
    A, digest = system.A, hashlib.sha256(fingerprint(system.A.shape).encode())
    for part in (A.indptr, A.indices, A.data, system.b) if sparse.issparse(A) else (A, system.b):
        digest.update(np.ascontiguousarray(part, dtype=float).data)
    return digest.hexdigest()


def _in_memory(model: Any, name: str, path: Path) -> Instance:
    """An LP, or a pair (A, b)."""
    try:
        checked = with_infinities(validated(model)) if isinstance(model, LinearProgram) else checked_system(*model)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    with path.open("wb") as file:
        pickle.dump(checked, file, pickle.HIGHEST_PROTOCOL)
    instance = Instance(name=name, path=str(path), pickled=True, source="memory")
    if isinstance(checked, LinearProgram):
        return replace(instance, sha256=_digest(checked))
    return replace(instance, sha256=_system_digest(checked), recipe=Recipe(kind="arrays"))


def _unused(name: str, taken: list[str]) -> str:
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} #{number}"
    return candidate


def _listed(given: object) -> list[object]:
    is_one = isinstance(given, str | bytes | type) or not isinstance(given, Iterable) or tool_of(given) is not None
    return [given] if is_one else list(given)  # type: ignore[call-overload]


def _name(key: object) -> str:
    if not str(key).strip():
        raise InputError("a name must not be empty")
    return str(key)


def _named_instances(models: Mapping[object, object], folder: Path) -> list[Instance]:
    instances = []
    for number, (key, given) in enumerate(models.items()):
        try:
            model = translated(given)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        if isinstance(model, LinearProgram) or is_system(model):
            instances.append(_in_memory(model, _name(key), folder / f"{number}.pickle"))
        else:
            instances.append(replace(one_instance(model), name=_name(key)))
    return instances


def _listed_instances(models: list[object], folder: Path) -> list[Instance]:
    """Files come first. LPs of the same name are numbered."""
    models = list(map(translated, models))
    for model in models:
        if not isinstance(model, str | os.PathLike | LinearProgram) and not is_system(model):
            raise wrong_model(model)
    files = [model for model in models if isinstance(model, str | os.PathLike)]
    held = [model for model in models if not isinstance(model, str | os.PathLike)]
    instances = resolve(files) if files or not held else []
    for number, model in enumerate(held):
        name = str(model.name or "model") if isinstance(model, LinearProgram) else "system"
        name = _unused(name, [instance.name for instance in instances])
        instances.append(_in_memory(model, name, folder / f"{number}.pickle"))
    return instances


def _has_models_as_values(given: Mapping[object, object]) -> bool:
    """The keys of a mapping such as `optima` are the models."""
    return not all(isinstance(value, Real) for value in given.values())


@contextmanager
def instances_of(models: object) -> Iterator[list[Instance]]:
    """One model, several, or a mapping by name. An LP reaches the workers in a file that lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix="netlib-lf-") as folder:
        if isinstance(models, Mapping) and _has_models_as_values(models):
            yield _named_instances(models, Path(folder))
        else:
            yield _listed_instances([models] if is_system(models) else _listed(models), Path(folder))


def spec_of(solver: object) -> SolverSpec:
    if isinstance(solver, str | os.PathLike):
        return registry.parse(os.fspath(solver))
    from ..solvers.objects import spec_of_object

    return spec_of_object(solver)


def specs_of(solvers: object) -> list[SolverSpec]:
    """One solver, several, names with commas between them, or a mapping by label. Like-named objects are numbered."""
    if isinstance(solvers, Mapping):
        return [replace(spec_of(solver), label=_name(label)) for label, solver in solvers.items()]
    specs = []
    for solver in registry.split_list(solvers) if isinstance(solvers, str) else _listed(solvers):
        specs += registry.parse_all([solver]) if isinstance(solver, str) else [spec_of(solver)]
    taken = [spec.label for spec in specs if spec.pickled is None]
    for position, spec in enumerate(specs):
        if spec.pickled is not None:
            specs[position] = replace(spec, label=_unused(spec.label, taken))
            taken.append(specs[position].label)
    return specs
