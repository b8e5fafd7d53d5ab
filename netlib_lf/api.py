"""The Python interface to the harness."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from .bench.comparison import Name, comparison
from .bench.records import FIELDS, record_to_plain
from .bench.runner import run_study
from .bench.store import Store
from .bench.study import DEFAULT_SOLVERS, Settings
from .checks.rules import rule_named
from .solvers import registry
from .solvers.base import DEFAULT_X0

if TYPE_CHECKING:
    import pandas as pd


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
        rule=rule_named(rule),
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
            from .report.folder import write_comparison

            write_comparison(results, store.folder)
    return pd.DataFrame(map(record_to_plain, results.runs), columns=list(FIELDS))
