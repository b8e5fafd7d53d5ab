"""`table1`, `compare` and `report`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..checks.status import Status
from ..errors import InputError
from ..solvers.base import DEFAULT_X0
from . import options as opt
from .output import BAD_INPUT, NOT_MEASURED, complain, console, failures_in_words, note, progress_bar

if TYPE_CHECKING:
    from ..bench.study import Study
    from ..results.manifest import Results
    from ..results.records import Record


def _draw(results: Results, folder: Path, by: str = "time") -> Path:
    """Write the reports of a comparison or of Table 1, and show their summary. Returns the main file."""
    from ..paper.table1.page import write_table1
    from ..report.formats.folder import write_comparison
    from ..report.formats.terminal import show
    from ..results.measures import measure_named
    from ..results.settings import Kind

    if results.manifest.kind == Kind.TABLE1:
        write_table1(results, folder, console())
        return folder / "table1.md"
    show(write_comparison(results, folder, measure_named(by)), console())
    return folder / "report.html"


def _measure(
    study: Study, out: Path, fresh: bool, no_answers: bool, again: str, scheduler: str | None = None, by: str = "time"
) -> list[Record]:
    from ..bench.commit_range import run_study_or_range
    from ..bench.runner import run_study
    from ..paper.table1.readings import OTHER_READING
    from ..paper.table1.study import other_reading
    from ..results.settings import Kind
    from ..results.store import Store

    study = replace(study, keeps_answers=not no_answers, command=tuple(sys.argv[1:]))
    with Store(out) as store:
        with progress_bar(f"The finished runs are in {out}; {again} goes on from there.") as progress:
            results = run_study_or_range(study, store, fresh=fresh, scheduler=scheduler, progress=progress)
            runs = list(results.runs)
            if study.kind == Kind.TABLE1:
                with Store(out / OTHER_READING) as beside:
                    runs += run_study(other_reading(study), beside, fresh=fresh, progress=progress).runs
        written = _draw(results, out, by)
    note(f"Wrote {written} and the files beside it")
    if unread := dict.fromkeys(run.message for run in results.runs if run.reference == "unread"):
        complain("\n".join(unread))
        raise typer.Exit(BAD_INPUT)
    unsettled = [run for run in results.runs if not run.ran and not run.certified]
    if unsettled and not any(run.ran for run in results.runs):
        complain("\n".join(dict.fromkeys(f"nothing ran on {run.instance}: {run.message}" for run in unsettled)))
        raise typer.Exit(NOT_MEASURED)
    return runs


def table1(
    out: opt.Out = Path("reports"),
    repeats: Annotated[int, Option("--repeats", "--seeds", help="How many seeds.")] = 10,
    seed: opt.Seed = 0,
    instances: Annotated[str, Option(help="Netlib names or files, separated by commas.")] = "table1",
    x0: opt.X0 = DEFAULT_X0,
    lam: Annotated[str, Option(help="ASKM's λ: a number, or min for λ_min.")] = "0",
    delta: Annotated[float, Option(help="SKM's δ.")] = 1.0,
    beta: Annotated[int | None, Option(help="β for all instances, in place of the paper's.")] = None,
    epsilon: Annotated[float | None, Option("--epsilon", "--tol", help="ε for all, in place of the paper's.")] = None,
    unit_rows: Annotated[bool, Option("--unit-rows", help="Halt on rows scaled to unit length.")] = False,
    time_limit: Annotated[
        float | None, Option(help="Seconds for each run, by default 10; the fmincon stand-ins get at most 5.")
    ] = None,
    iteration_limit: opt.IterationLimit = None,
    no_answers: opt.NoAnswers = False,
    resume: Annotated[bool, Option("--resume", help="Reuse stored runs, instead of measuring afresh.")] = False,
    solvers: Annotated[
        str, Option(help="Names or .py files, as for compare: more columns. Stored runs are reused.")
    ] = "",
) -> None:
    """Reproduce the paper's Table 1."""
    from ..paper.table1.study import table1_study
    from ..results.settings import Settings, seconds_for_a_run
    from ..solvers.registry import split_list

    settings = Settings(repeats=repeats, first_seed=seed, x0=x0, unit_rows=unit_rows, iteration_limit=iteration_limit)
    settings = replace(settings, time_limit=seconds_for_a_run(time_limit, iteration_limit))
    added = split_list(solvers)
    study = table1_study(settings, split_list(instances), lam=lam, delta=delta, beta=beta, tol=epsilon, added=added)
    runs = _measure(
        study, out, not (resume or added), no_answers, "the same command" if added else "the same command with --resume"
    )
    if errors := [run for run in runs if run.status == Status.ERROR]:
        complain(failures_in_words(errors))
        raise typer.Exit(BAD_INPUT if all(run.refused for run in errors) else NOT_MEASURED)


def compare(
    paths: Annotated[
        list[str], Argument(help=f"{opt.MODELS} Or plain systems: .npz, .mat, gaussian-MxN, correlated-MxN.")
    ],
    solvers: Annotated[
        str | None,
        Option(
            help="Names or .py files, with options: askm:beta=50,my.py. NAME@VERSION and FILE.py@REVISION name "
            "versions, FILE.py@A..B a range of commits, option=a|b sweeps, and LABEL=solver sets a label. By default "
            "auto, highs-simplex and highs-ipm."
        ),
    ] = None,
    rule: opt.RuleOption = None,
    tol: opt.Tol = None,
    repeats: opt.Repeats = 3,
    seed: opt.Seed = 0,
    time_limit: Annotated[float | None, Option(help="Seconds for each run. By default 10.")] = None,
    iteration_limit: opt.IterationLimit = None,
    memory_limit: opt.MemoryLimit = None,
    x0: opt.X0 = DEFAULT_X0,
    optimum: opt.Optima = None,
    reference_time_limit: opt.ReferenceLimit = 120.0,
    proof_time_limit: opt.ProofLimit = 10.0,
    give_up: Annotated[
        bool, Option("--give-up", help="Try no more seeds once a solver has hit a limit on an instance.")
    ] = False,
    shuffle: Annotated[bool, Option("--shuffle", help="Give each seed its own order of rows and columns.")] = False,
    build: Annotated[
        str | None, Option(metavar="COMMAND", help="A shell command that builds each solver file's tree, untimed.")
    ] = None,
    by: opt.By = "time",
    curves: Annotated[int, Option(help="On how many instances to record convergence curves.")] = 3,
    jobs: Annotated[int, Option(help="Local workers. More than one disturbs the timings.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    out: opt.Out = Path("results"),
    fresh: Annotated[bool, Option("--fresh", help="Measure again; the stored results move to earlier/.")] = False,
    no_answers: opt.NoAnswers = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Run solvers on model files, and report. The same command resumes."""
    from ..bench.comparison import comparison
    from ..bench.study import DEFAULT_SOLVERS, wants_the_optimum
    from ..results.settings import Settings, seconds_for_a_run
    from ..solvers.registry import split_list

    settings = Settings(
        repeats=repeats,
        first_seed=seed,
        time_limit=seconds_for_a_run(time_limit, iteration_limit),
        iteration_limit=iteration_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        proof_time_limit=proof_time_limit,
        give_up=give_up,
        jobs=jobs,
        shuffle=shuffle,
        read_limits=opt.read_limits(max_bytes, max_line_length),
    ).under(rule, tol)
    names = None if solvers is None else split_list(solvers)
    study = comparison(paths, names, settings, opt.optima(optimum), curves, build)
    again = "the same command without --fresh" if fresh else "the same command"
    _measure(study, out, fresh, no_answers, again, scheduler, by)
    if solvers is None and rule is None and not wants_the_optimum(settings, study.instances):
        print(f"To add SKM and ASKM, which are told the optimum: --solvers {','.join(DEFAULT_SOLVERS)},skm,askm")


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A results folder.")],
    figures: Annotated[Path | None, Option(metavar="DIR", help="For an experiment's plots.")] = None,
    by: opt.By = "time",
) -> None:
    """Draw the reports again from stored records."""
    from ..paper.figures import DRAWINGS, write_figures
    from ..results.reading import read_manifest, read_results, refuse_links_out
    from ..results.settings import Kind
    from ..results.store import Store

    refuse_links_out(folder)
    kind = read_manifest(folder).kind  # before the lock would create the folder
    if by != "time" and kind != Kind.COMPARE:
        raise InputError(f"--by ranks a comparison, but {folder} holds {kind}, whose pages show the iterations anyway")
    with Store(folder):
        if kind in DRAWINGS:
            beside = folder.parent.parent if folder.parent.name == "experiments" else folder
            print(*write_figures(read_results(folder), figures or beside), sep="\n")
        else:
            _draw(read_results(folder), folder, by)
