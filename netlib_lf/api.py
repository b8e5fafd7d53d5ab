"""The Python interface to the harness."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .bench.checking import check_answer
from .bench.comparison import Name, comparison
from .bench.launch import refuse_endless_nesting
from .bench.records import FIELDS, Solution, record_to_plain
from .bench.runner import run_study
from .bench.single import as_instance, solve_once
from .bench.store import Store
from .bench.study import DEFAULT_SOLVERS, Settings, default_solvers
from .checks.audit import Audit
from .checks.rules import rule_named
from .checks.status import Status
from .errors import InputError
from .problems.lp import LinearProgram, Vector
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

    refuse_endless_nesting()  # before the folder's lock would be blamed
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
    if solvers is DEFAULT_SOLVERS:
        solvers = default_solvers(settings.rule)
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    study = comparison(paths, registry.split_list(solvers) if isinstance(solvers, str) else solvers, settings, optima)
    with Store(None if out is None else Path(out)) as store:
        results = run_study(study, store, fresh=fresh, scheduler=scheduler)
        if store.folder is not None:
            from .report.folder import write_comparison

            write_comparison(results, store.folder)
    return pd.DataFrame(map(record_to_plain, results.runs), columns=list(FIELDS))


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What `solve` returns. The figures are those of a record, and None where there is nothing to take them from."""

    status: Status
    certified: bool  # the status is proven, by duals or by a ray
    objective: float | None
    x: Vector | None = field(repr=False)  # clipped to its bounds
    y: Vector | None = field(repr=False)  # the rows' duals or, if infeasible, a Farkas ray
    ray: Vector | None = field(repr=False)  # if unbounded
    column_names: tuple[str, ...] = field(repr=False)
    row_names: tuple[str, ...] = field(repr=False)
    message: str
    seconds: float  # set-up included
    iterations: int | None
    primal_residual: float | None
    dual_residual: float | None
    duality_gap: float | None
    worst_row: float | None
    worst_column: float | None


def _array(values: list[float | None] | None) -> Vector | None:
    return None if values is None else np.array(values, dtype=float)


def solve(
    lp: LinearProgram | Name,
    solver: Name = "highs-simplex",
    rule: str = "kkt",
    tol: float = 1e-6,
    *,
    time_limit: float = 10.0,
    memory_limit: float | None = None,
    seed: int = 0,
    x0: float = DEFAULT_X0,
    optimum: float | None = None,
    reference_time_limit: float = 120.0,
) -> Answer:
    """One checked run on an LP in memory, a file or a Netlib name. It happens in a worker, as `compare`'s do.

    Look at `.status` before `.x`: a solver that falls short still hands back what it has.
    """
    if not isinstance(solver, str | os.PathLike):
        raise InputError(f"a solver is a name or the path of a .py file, not {type(solver).__name__}")
    settings = Settings(
        rule=rule_named(rule),
        tol=tol,
        repeats=1,
        first_seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
    )
    spec = registry.parse(os.fspath(solver))
    with as_instance(lp, {} if optimum is None else {"": optimum}) as instance:
        run = solve_once(instance, spec, settings, keep_solution=True)
    solution = run.solution or Solution(rows=(), columns=())
    return Answer(
        status=run.status,
        certified=run.certified,
        objective=None if solution.x is None else run.objective,
        x=_array(solution.x),
        y=_array(solution.y),
        ray=_array(solution.ray),
        column_names=solution.columns,
        row_names=solution.rows,
        message=run.message,
        seconds=run.total_seconds,
        iterations=run.iterations,
        primal_residual=run.primal_residual,
        dual_residual=run.dual_residual,
        duality_gap=run.duality_gap,
        worst_row=run.worst_row,
        worst_column=run.worst_column,
    )


def check(
    lp: LinearProgram | Name, x: Any, y: Any = None, rule: str = "strict", tol: float = 1e-6, *, ray: Any = None
) -> Audit:
    """Judge anyone's answer, under "strict" or "kkt". See `.passed`, `.proves` and `.message`.

    `x`, `y` and `ray` are arrays, or mappings by name; `x` may also be the path of a solution file. With no `y`,
    only feasibility is judged. With `x=None`, `y` is judged as a Farkas ray; with a `ray`, the LP's unboundedness is.
    """
    return check_answer(lp, x, y, ray, rule, tol, {})
