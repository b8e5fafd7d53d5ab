"""`solve` and `inspect`: one model at a time."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..errors import InputError
from ..report.text import brief, count, duration, printable
from ..solvers.base import DEFAULT_X0
from . import options as opt
from .output import FAILED, note

if TYPE_CHECKING:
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


def solve(
    file: File,
    solver: Annotated[str, Option(help="A name or .py file, with options: askm:beta=50.")] = "askm",
    rule: opt.RuleOption = opt.Rule.ACCURACY,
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
    from ..bench.runner import run_study
    from ..bench.store import Store
    from ..bench.study import Settings, Study
    from ..solvers.registry import parse

    settings = Settings(
        rule=rule.value,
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
    if run["reference"] == "unread" or run["details"].get("refused"):
        raise InputError(run["message"])
    if as_json:
        print(json.dumps(run, allow_nan=False))
    else:
        pairs = [(name, run[name]) for name in ("instance", "solver", "status", "message")]
        if run["objective"] is not None:
            pairs += [
                ("objective", f"{run['objective']:.10g} (optimum {run['optimum']:.10g}, from {run['reference']})"),
                ("rule", f"{run['rule']}, at {run['tol']:g}"),
                *(
                    (n.replace("_", " "), brief(run[n]))
                    for n in ("primal_residual", "objective_gap", "violation_ratio")
                ),
                ("iterations", count(run["iterations"])),
                ("time", f"{duration(run['seconds'])}, after {duration(run['setup_seconds'])} of set-up"),
                (
                    "parameters",
                    ", ".join(f"{k} {f'{v:.4g}' if isinstance(v, float) else v}" for k, v in run["details"].items()),
                ),
            ]
        _print_pairs(pairs)
    raise typer.Exit(0 if run["status"] == "solved" else FAILED)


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
    from ..formats import cross_check as others
    from ..formats.reading import read_quietly
    from ..formats.source import Source
    from ..problems.summary import summarise

    instance, limits = _one_instance(file), opt.read_limits(max_bytes, max_line_length)
    lp = read_quietly(Path(instance.path), label=instance.path, **limits)
    facts: dict[str, Any] = summarise(lp) | {"name": lp.name or instance.name}
    if cross_check:
        facts["cross_check"] = others.cross_check(Source(Path(instance.path), **limits), lp)
    if as_json:
        for warning in lp.warnings:
            note(f"warning: {warning}")
        print(json.dumps(facts, allow_nan=False))
        return
    pairs = [("name", facts["name"]), *((key, count(facts[key])) for key in ("rows", "columns", "nonzeros"))]
    pairs += [
        ("sense", lp.sense),
        ("constant", f"{lp.constant:.10g}"),
        ("feasibility form", f"{count(facts['lf_rows'])} × {count(facts['lf_columns'])}"),
    ]
    for part, span in facts["coefficient_ranges"].items():
        pairs.append((f"|{part}|", "{:g} to {:g}".format(*span) if span else "all zero or infinite"))
    pairs += [("warning", warning) for warning in lp.warnings] or [("warnings", "none")]
    for reader, found in facts.get("cross_check", {}).items():
        pairs += [(reader, f"{found['verdict']}: {text}") for text in found["findings"]] or [(reader, "the same model")]
    _print_pairs(pairs)
