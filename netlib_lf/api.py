"""The Python interface to the harness."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .bench.commit_range import run_study_or_range
from .bench.comparison import Name, with_curves
from .bench.instances import with_optima
from .bench.python_inputs import instances_of, spec_of, specs_of
from .bench.single_run import as_instance, solve_once
from .bench.study import Study, default_solvers
from .checks.status import Status
from .checks.verdict import JudgedBy
from .errors import InputError, joined, warn_of
from .modelling.tools import translated
from .problems.lp import LinearProgram, Vector
from .report.progress import is_in_notebook, shown_progress
from .results.measures import measure_named
from .results.records import FIELDS, record_to_plain
from .results.settings import Settings, seconds_for_a_run
from .results.store import Store
from .solvers.base import DEFAULT_X0, Solver
from .solving.checked_solve import PROOF_TIME_LIMIT
from .solving.outcome import Proved, Solution
from .workers.launch import refuse_endless_nesting

if TYPE_CHECKING:
    import pandas as pd

    from .proving import Proof


ToolModel: TypeAlias = Any  # of PuLP, Pyomo, linopy or CVXPY
Model: TypeAlias = LinearProgram | Name | tuple[Any, Any] | ToolModel
AnySolver: TypeAlias = Solver | type[Solver] | Name


def _refuse_unless(name: str, value: object, kind: Any, in_words: str) -> None:
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{name} must be {in_words}, not {type(value).__name__}")


def compare(
    paths: Model | Iterable[Model] | Mapping[str, Model],
    solvers: AnySolver | Iterable[AnySolver] | Mapping[str, AnySolver] | None = None,
    *,
    rule: str | None = None,
    tol: float | None = None,
    repeats: int = 3,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    x0: float = DEFAULT_X0,
    optima: Mapping[str, float] | None = None,
    reference_time_limit: float = 120.0,
    give_up: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Name | None = None,
    fresh: bool = False,
    seed: int = 0,
    curves: int = 0,
    max_bytes: int | None = None,
    max_line_length: int | None = None,
    progress: bool | None = None,
    shuffle: bool = False,
    build: str | None = None,
    proof_time_limit: float = PROOF_TIME_LIMIT,
    by: str = "time",
    answers: bool = True,
    iteration_limit: int | None = None,
) -> pd.DataFrame:
    """Run solvers on LPs in memory, files, folders, and the catalogue's names and sets. One row for each run.

    An LP in memory is a LinearProgram, or a model of PuLP, Pyomo, linopy or CVXPY. A pair (A, b) is the plain system
    Ax ≤ b, for the rules "residual" and "paper".
    A solver is a name, a .py file, or a subclass or instance of Solver. Give a mapping to choose the names of the
    models or the solvers. The options are those of the `compare` command. A file that cannot be read gives rows with
    status "error". With `out`, that folder gets the records, the reports and the `answers`; a second call resumes.
    With no `rule`, "solved" means "strict" at 1e-6, and an answer without duals is held to the reference optimum. But
    a solver that must be told the optimal value selects "accuracy" at 1e-4 for all.
    By default, `progress` is shown in notebooks only.
    """
    import pandas as pd

    refuse_endless_nesting()  # before the folder's lock would be blamed
    _refuse_unless("out", out, str | os.PathLike, "a path")
    _refuse_unless("scheduler", scheduler, str, "an address")
    _refuse_unless("build", build, str, "a shell command")
    _refuse_unless("optima", optima, Mapping, "a mapping from names to values")
    measure, limits = measure_named(by), {"max_bytes": max_bytes, "max_line_length": max_line_length}
    settings = Settings(
        repeats=repeats,
        time_limit=seconds_for_a_run(time_limit, iteration_limit),
        iteration_limit=iteration_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        proof_time_limit=proof_time_limit,
        give_up=give_up,
        jobs=jobs,
        shuffle=shuffle,
        first_seed=seed,
        read_limits={name: value for name, value in limits.items() if value is not None},
    ).under(rule, tol)
    specs = None if solvers is None else specs_of(solvers)
    is_shown = is_in_notebook() if progress is None else progress
    with ExitStack() as stack:
        instances = with_optima(stack.enter_context(instances_of(paths)), optima)
        specs = specs_of(default_solvers(settings, instances)) if specs is None else specs
        study = Study(
            with_curves(instances, curves, settings.repeats), specs, settings, build=build, keeps_answers=bool(answers)
        )
        store = stack.enter_context(Store(None if out is None else Path(out)))
        with shown_progress() if is_shown else nullcontext() as show:
            results = run_study_or_range(study, store, fresh=fresh, scheduler=scheduler, progress=show)
        if store.folder is not None:
            from .report.formats.folder import write_comparison

            write_comparison(results, store.folder, measure)
    return pd.DataFrame(map(record_to_plain, results.runs), columns=list(FIELDS))


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What `solve` returns. The figures are those of a record, and None where there is nothing to take them from."""

    status: Status
    certified: bool  # duals or a ray passed the check for that status, and no proof refutes it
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
    strict_gap: float | None = None
    dual_objective: float | None = None
    proof: Proved | None = None  # what an exact proof says of the LP
    proved_optimum: float | None = None
    rule: str = ""  # that it was held to
    tol: float | None = None
    judged_by: JudgedBy | None = None


def _array(values: list[float | None] | None) -> Vector | None:
    return None if values is None else np.array(values, dtype=float)


def solve(
    lp: LinearProgram | Name | ToolModel,
    solver: AnySolver = "auto",
    rule: str | None = None,
    tol: float | None = None,
    *,
    time_limit: float = 10.0,
    memory_limit: float | None = None,
    seed: int = 0,
    x0: float = DEFAULT_X0,
    optimum: float | None = None,
    reference_time_limit: float = 120.0,
    proof_time_limit: float = PROOF_TIME_LIMIT,
) -> Answer:
    """One checked run on an LP in memory, a file or a Netlib name. It happens in a worker, as `compare`'s do.

    With no `rule`, it is judged as by `compare`. A rule that is named is at 1e-6, unless `tol` is given.

    Look at `.status` before `.x`: a solver that falls short still hands back what it has. An answer that meets a
    looser rule, but that "strict" finds far off, comes with a ModelWarning. A claim of infeasible or unbounded is put
    to an exact proof: see `.proof`. If that refutes it, it is not `.certified`, and comes with a ModelWarning too.
    """
    settings = Settings(
        repeats=1,
        first_seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        proof_time_limit=proof_time_limit,
    ).under(rule, 1e-6 if tol is None and rule is not None else tol)
    spec = spec_of(solver)
    with as_instance(translated(lp), {} if optimum is None else {"": optimum}) as instance:
        run = solve_once(instance, spec, settings, keep_solution=True)
    warn_of(run.doubt)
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
        message=run.message if run.doubt in run.message else joined(run.message, run.doubt),
        seconds=run.total_seconds,
        iterations=run.iterations,
        primal_residual=run.primal_residual,
        dual_residual=run.dual_residual,
        duality_gap=run.duality_gap,
        worst_row=run.worst_row,
        worst_column=run.worst_column,
        strict_gap=run.strict_gap,
        dual_objective=run.dual_objective,
        proof=run.proof,
        proved_optimum=run.proved_optimum,
        rule=run.rule.name,
        tol=run.tol,
        judged_by=run.judged_by,
    )


def prove(lp: Model, *, time_limit: float = 600.0, memory_limit: float | None = None) -> Proof:
    """The exact optimum of an LP in memory, a file or a Netlib name; or a proof that it is infeasible or unbounded.

    Look at `.status` first: with any but "solved", "infeasible" and "unbounded", nothing is proved. `.objective` is a
    Fraction, and `.conflict` names the rows and bounds that make an LP infeasible. Print `.explanation` to see why an
    LP has no optimum, and by how much.
    """
    from .proving import proofs_of

    lp = translated(lp)
    with as_instance(lp, {}) as instance:
        (proof,) = proofs_of([instance], Settings(time_limit=time_limit, memory_limit=memory_limit))
    if proof.is_unread:
        raise InputError(proof.message)
    for text in [] if isinstance(lp, LinearProgram) else proof.warnings:
        warn_of(text)
    return proof
