"""`solve` and `inspect`: one model at a time."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..checks.rules import rule_named
from ..errors import InputError
from ..report.text import brief, count, duration, printable
from ..solvers.base import DEFAULT_X0
from . import options as opt
from .output import FAILED, note

if TYPE_CHECKING:
    from ..bench.records import Record
    from ..bench.study import Instance

File = Annotated[str, Argument(metavar="FILE", help="An MPS or CPLEX LP file, or a Netlib name such as afiro.")]


def _one_instance(file: str, optima: dict[str, float] | None = None) -> Instance:
    from ..bench.instances import resolve

    if Path(file).is_dir() or (file.lower() in ("table1", "netlib") and not Path(file).exists()):
        raise InputError(f"{file} is a folder or a set, but one model is needed here; `compare` takes several")
    return resolve([file], optima)[0]


def _print_pairs(pairs: list[tuple[str, str]]) -> None:
    for name, value in pairs:
        if value:
            print(f"{name:<18} {printable(value)}")


def _run_in_words(run: Record) -> list[tuple[str, str]]:
    pairs = [("instance", run.instance), ("solver", run.solver), ("status", run.status), ("message", run.message)]
    if run.objective is None:
        return pairs
    parameters = [
        f"{k} {value:.4g}" if isinstance(value, float) else f"{k} {value}" for k, value in run.details.items()
    ]
    return [
        *pairs,
        ("objective", f"{run.objective:.10g} (optimum {run.optimum:.10g}, from {run.reference})"),
        ("rule", f"{run.rule.name}, at {run.tol:g}"),
        ("primal residual", brief(run.primal_residual)),
        ("objective gap", brief(run.objective_gap)),
        ("violation ratio", brief(run.violation_ratio)),
        ("iterations", count(run.iterations)),
        ("time", f"{duration(run.seconds)}, after {duration(run.setup_seconds)} of set-up"),
        ("parameters", ", ".join(parameters)),
    ]


def solve(
    file: File,
    solver: Annotated[str, Option(help="A name or .py file, with options: askm:beta=50.")] = "askm",
    rule: opt.RuleOption = "accuracy",
    tol: opt.Tol = 1e-4,
    time_limit: opt.TimeLimit = 10.0,
    memory_limit: opt.MemoryLimit = None,
    seed: Annotated[int, Option(help="The seed.")] = 0,
    x0: opt.X0 = DEFAULT_X0,
    optimum: opt.Optima = None,
    reference_time_limit: opt.ReferenceLimit = 120.0,
    as_json: opt.Json = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """One checked run. Exits with 1 unless it ends as solved."""
    from ..bench.records import record_to_plain
    from ..bench.runner import run_study
    from ..bench.store import Store
    from ..bench.study import Settings, Study
    from ..solvers.registry import parse

    settings = Settings(
        rule=rule_named(rule),
        tol=tol,
        repeats=1,
        first_seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        reference_time_limit=reference_time_limit,
        read_limits=opt.read_limits(max_bytes, max_line_length),
    )
    spec = parse(solver)
    (run,) = run_study(Study([_one_instance(file, opt.optima(optimum))], [spec], settings), Store(None)).runs
    if run.reference == "unread" or run.refused:
        raise InputError(run.message)
    if as_json:
        print(json.dumps(record_to_plain(run)))
    else:
        _print_pairs(_run_in_words(run))
    raise typer.Exit(0 if run.solved else FAILED)


def inspect(
    file: File,
    as_json: opt.Json = False,
    cross_check: Annotated[
        bool, Option("--cross-check", help="Say where highspy or pysmps would read another model.")
    ] = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Show a model's sizes, coefficient ranges and warnings."""
    from ..bench.codec import to_plain
    from ..formats import cross_check as others
    from ..formats.reading import read_quietly
    from ..formats.source import Source
    from ..problems.summary import summarise

    instance, limits = _one_instance(file), opt.read_limits(max_bytes, max_line_length)
    lp = read_quietly(Path(instance.path), label=instance.path, **limits)
    summary = replace(summarise(lp), name=lp.name or instance.name)
    readers = others.cross_check(Source(Path(instance.path), **limits), lp) if cross_check else {}
    if as_json:
        for warning in lp.warnings:
            note(f"warning: {warning}")
        facts = to_plain(summary)
        if cross_check:
            facts["cross_check"] = to_plain(readers)
        print(json.dumps(facts))
        return
    pairs = [
        ("name", summary.name),
        ("rows", count(summary.rows)),
        ("columns", count(summary.columns)),
        ("nonzeros", count(summary.nonzeros)),
        ("sense", lp.sense),
        ("constant", f"{lp.constant:.10g}"),
        ("feasibility form", f"{count(summary.lf_rows)} × {count(summary.lf_columns)}"),
    ]
    for part, span in summary.coefficient_ranges.items():
        pairs.append((f"|{part}|", "{:g} to {:g}".format(*span) if span else "all zero or infinite"))
    pairs += [("warning", warning) for warning in lp.warnings] or [("warnings", "none")]
    for reader, found in readers.items():
        pairs += [(reader, f"{found.verdict}: {text}") for text in found.findings] or [(reader, "the same model")]
    _print_pairs(pairs)
