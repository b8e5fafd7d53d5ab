"""`netlib_lf.compare`, and the study behind the `compare` command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..bench.instances import resolve
from ..bench.records import FIELDS
from ..bench.runner import run_study
from ..bench.store import Store
from ..bench.study import DEFAULT_SOLVERS, Settings, Study
from ..errors import whole
from ..solvers import registry
from ..solvers.base import DEFAULT_X0

if TYPE_CHECKING:
    import pandas as pd

Name: TypeAlias = str | os.PathLike[str]


def comparison(
    paths: Iterable[Name],
    solvers: Iterable[Name],
    settings: Settings,
    optima: Mapping[str, float] | None = None,
    curves: int = 0,
) -> Study:
    """Convergence curves are recorded on `curves` of the instances, spread evenly through the list."""
    specs = [registry.parse(os.fspath(name)) for name in solvers]
    instances = resolve(paths, optima)
    count = min(whole("curves", curves, 0), len(instances))
    chosen = {(2 * k + 1) * len(instances) // (2 * count) for k in range(count)}
    return Study([replace(i, curves=int(k in chosen)) for k, i in enumerate(instances)], specs, settings)


def compare(
    paths: Name | Iterable[Name],
    solvers: str | Iterable[Name] = DEFAULT_SOLVERS,
    *,
    rule: str = "accuracy",
    tol: float = 1e-4,
    repeats: int = 3,
    time_limit: float = 10.0,
    memory_limit: float | None = None,
    x0: float = DEFAULT_X0,
    optima: Mapping[str, float] | None = None,
    reference_time_limit: float = 120.0,
    give_up: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Name | None = None,
    fresh: bool = False,
) -> pd.DataFrame:
    """Run solvers on files, folders, Netlib names or the sets "table1" and "netlib". One row for each run.

    The arguments are those of the `compare` command. A file that cannot be read gives rows with status
    "error". With `out`, that folder gets the records and the reports, and a second call resumes.
    """
    import pandas as pd

    settings = Settings(
        rule=rule,
        tol=tol,
        repeats=repeats,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        give_up=give_up,
        jobs=jobs,
    )
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    study = comparison(paths, registry.split_list(solvers) if isinstance(solvers, str) else solvers, settings, optima)
    with Store(None if out is None else Path(out)) as store:
        results = run_study(study, store, fresh=fresh, scheduler=scheduler)
        if store.folder is not None:
            from rich.console import Console

            from ..report.folder import write_reports

            write_reports(results, store.folder, Console(quiet=True))
    return pd.DataFrame(results.runs, columns=list(FIELDS))
