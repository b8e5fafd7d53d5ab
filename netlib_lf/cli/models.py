"""`solve`: one checked run on one model."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ..checks.status import RAY_CLAIMS, Status
from ..report.text import brief, count, duration, printable
from ..solvers.base import DEFAULT_X0
from . import options as opt
from .output import BAD_INPUT, Failed, note, print_pairs, progress_bar, try_writing

if TYPE_CHECKING:
    from ..results.records import Record


def _status_in_words(run: Record) -> str:
    """With what was met: no status says more than its rule and tolerance do."""
    from ..checks.shortfall import plain_number
    from ..problems.lp import marked_if_relaxed

    words = run.ending
    if run.solved:
        words = f"solved: meets {run.rule.name} at {plain_number(run.tol)}"
        words += ", by the reference optimum as it has no duals" if run.judged_by == "reference" else ""
    elif run.refuted:
        words = f"failed: its {f'claim of {run.status}' if run.status in RAY_CLAIMS else 'answer'} is refuted"
    elif run.status in RAY_CLAIMS and not run.ran:
        words = f"{run.ending}, by the harness: {run.solver} was not run"
    return marked_if_relaxed(words, run.warnings)


def _run_in_words(run: Record, is_told: bool) -> list[tuple[str, str]]:
    from ..checks.shortfall import plain_number

    solver = f"{run.solver}, which is told the optimal value" if is_told else run.solver
    pairs = [("instance", run.instance), ("solver", solver), ("status", _status_in_words(run))]
    pairs += [("rule", "" if run.solved else f"{run.rule.name}, at {plain_number(run.tol)}"), ("message", run.message)]
    if run.objective is None or run.status in RAY_CLAIMS:
        return pairs
    objective = f"{run.objective:.10g}"
    if run.optimum is not None:
        objective += f" (optimum {run.optimum:.10g}, from {run.reference})"
    figures = {
        "primal residual": run.primal_residual,
        "objective gap": run.reference_gap,
        "violation ratio": run.violation_ratio,
        "dual residual": run.dual_residual,
        "duality gap": run.duality_gap,
        "worst row": run.worst_row,
        "worst column": run.worst_column,
        "strict gap": run.strict_gap,
    }
    details = dict(run.details)
    time = f"{duration(run.seconds)}, after {duration(run.setup_seconds)} of set-up"
    if isinstance(details.get("solver_seconds"), int | float):
        time += f"; the solver itself reports {details.pop('solver_seconds'):g} s"
    parameters = [f"{k} {value:.4g}" if isinstance(value, float) else f"{k} {value}" for k, value in details.items()]
    return [
        *pairs,
        ("objective", objective),
        ("dual objective", "" if run.dual_objective is None else f"{run.dual_objective:.10g}"),
        *((name, brief(value)) for name, value in figures.items() if value is not None),
        ("at a vertex", {None: "", True: "yes", False: "no"}[run.vertex]),
        ("iterations", count(run.iterations)),
        ("time", time),
        ("parameters", ", ".join(parameters)),
    ]


def _files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def solve(
    file: opt.ModelArgument,
    solver: Annotated[
        str | None,
        Option(
            help="A name or .py file, with options: askm:beta=50. By default auto; or askm, under a rule "
            "that tells the optimal value."
        ),
    ] = None,
    rule: opt.RuleOption = None,
    tol: opt.Tol = None,
    time_limit: opt.TimeLimit = 10.0,
    memory_limit: opt.MemoryLimit = None,
    seed: Annotated[int, Option(help="The seed.")] = 0,
    x0: opt.X0 = DEFAULT_X0,
    optimum: opt.Optima = None,
    reference_time_limit: opt.ReferenceLimit = 120.0,
    proof_time_limit: opt.ProofLimit = 10.0,
    solution: Annotated[Path | None, Option(metavar="FILE", help="Write x and y by name, as .json or .sol.")] = None,
    keep: Annotated[
        Path | None, Option(metavar="DIR", help="Keep the model, command line, output and answer, for a debugger.")
    ] = None,
    build: opt.Build = None,
    as_json: opt.Json = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """One checked run. Exits with 1 unless it ends as solved."""
    from ..bench.instances import one_instance
    from ..bench.runner import run_study
    from ..bench.single_run import named_solution, raise_if_refused
    from ..bench.study import Study, default_solver
    from ..formats.solutions.writing import check_destination, write_solution
    from ..report.verdict.method import told_the_optimum
    from ..results.records import record_to_plain
    from ..results.settings import Settings
    from ..results.store import Store
    from ..solvers.registry import parse
    from . import commands
    from .kept_run import move_kept, refuse_unless_empty

    settings = Settings(
        repeats=1,
        first_seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        proof_time_limit=proof_time_limit,
        read_limits=opt.read_limits(max_bytes, max_line_length),
    ).under(rule, tol)
    instance = one_instance(file, opt.optima(optimum))
    spec = parse(default_solver(settings, instance) if solver is None else solver)
    if solution is not None:
        check_destination(solution, Path(instance.path))
    if keep is not None:
        refuse_unless_empty(keep)
    with progress_bar() as progress, TemporaryDirectory(prefix="netlib-lf-") as staged:
        study = Study(
            [instance], [spec], settings, keeps_solutions=solution is not None, logs=sys.stderr.isatty(), build=build
        )
        results = run_study(replace(study, keep_at=staged) if keep else study, Store(None), progress=progress)
        (run,), study = results.runs, replace(study, settings=results.manifest.settings)
        is_kept = keep is None or try_writing(move_kept, run, staged, keep)
    if keep is not None and is_kept:
        note(f"Kept in {keep}: {', '.join(_files_in(keep))}")
    raise_if_refused(run)
    # Also without a point, or an older file could be taken for this run's.
    is_written = solution is None or try_writing(write_solution, named_solution(run), solution)
    if as_json:
        print(json.dumps(record_to_plain(run)))
    else:
        print_pairs(_run_in_words(run, is_told=bool(told_the_optimum(results))))
        if run.proof == "infeasible" and not run.solved:
            print(printable(f"To see which rows and bounds conflict: {commands.to_prove(file)}"))
        if run.ran and not run.is_right and instance.recipe is None:
            print("To cut the model down to a few rows on which it fails in the same way:")
            print(printable(f"  {commands.to_shrink(instance, spec, study)}"))
        if run.status == Status.ERROR and run.ran and keep is None:
            print("To keep the model, the output and the command line for a debugger, add --keep DIR.")
        if run.output:
            note("The end of what the solver printed:")
            for line in run.output.splitlines()[-10:]:
                note(f"  {line}")
    if run.doubt and (as_json or run.doubt not in run.message):
        note(f"warning: {run.doubt}")
    if not (is_written and is_kept):
        raise Exit(BAD_INPUT)
    if not run.solved:
        raise Failed
