"""The study behind `compare`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from ..errors import whole
from ..results.settings import Instance, Settings
from ..solvers import registry
from .instances import resolve
from .study import Study, default_solvers

Name: TypeAlias = str | os.PathLike[str]


def comparison(
    paths: Iterable[Name],
    solvers: Iterable[Name] | None,
    settings: Settings,
    optima: Mapping[str, float] | None = None,
    curves: int = 0,
    build: str | None = None,
) -> Study:
    specs = None if solvers is None else registry.parse_all(os.fspath(name) for name in solvers)
    instances = with_curves(resolve(paths, optima), curves, settings.repeats)
    if specs is None:
        specs = registry.parse_all(default_solvers(settings, instances))
    return Study(instances, specs, settings, build=build)


def with_curves(instances: list[Instance], curves: int, seeds: int) -> list[Instance]:
    """Curves are recorded for `seeds` seeds on `curves` of the instances, spread evenly through the list."""
    count = min(whole("curves", curves, 0), len(instances))
    chosen = {(2 * k + 1) * len(instances) // (2 * count) for k in range(count)}
    return [replace(instance, curves=seeds if k in chosen else 0) for k, instance in enumerate(instances)]
