"""The commands that our output offers, ready to be pasted into a shell."""

import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from ..bench.study import Study
from ..checks.rules import all_rules
from ..checks.shortfall import plain_number
from ..files import relative
from ..gate.decide import GateResult
from ..gate.side import Case
from ..results.settings import Instance, Settings
from ..shell import command_line
from ..solvers.registry import SEPARATOR, SolverSpec

_MOST_COMMANDS = 5


def _as_argument(path: str) -> str:
    """Relative, if it lies below the working directory."""
    path = os.path.relpath(path) if Path(path).absolute().is_relative_to(Path.cwd()) else path
    return os.path.join(os.curdir, path) if path.startswith("-") else path


def _solver_file(path: str) -> str:
    """So that no part of the path is read as an option or a label, or stripped as a blank."""
    path = _as_argument(path)
    if SEPARATOR.search(path):  # in a folder above the working directory
        path = relative(path)
    return os.path.join(os.curdir, path) if "=" in path or path != path.lstrip() else path


def _solver_as_typed(spec: SolverSpec) -> str:
    """Without its label, which can be any text and does not say what runs."""
    name = spec.target if spec.is_registered else _solver_file(spec.given)
    if at := spec.revision.name if spec.revision else spec.version:
        name += f"@{at}"
    return ":".join([name, *(f"{option}={value}" for option, value in spec.options.items())])


def _options(spec: SolverSpec, study: Study) -> list[str]:
    """Whatever differs from the defaults."""
    settings, usual = study.settings, Settings()
    words = ["--solver", _solver_as_typed(spec)]
    if not settings.duals_optional:
        words += ["--rule", next(rule.name for rule in all_rules() if settings.rule in (rule, *rule.earlier))]
    if settings.tol != settings.rule.default_tol:
        words += ["--tol", plain_number(settings.tol)]
    others = {
        "--seed": "first_seed",
        "--time-limit": "time_limit",
        "--memory-limit": "memory_limit",
        "--proof-time-limit": "proof_time_limit",
        "--x0": "x0",
    }
    for flag, name in others.items():
        if (value := getattr(settings, name)) != getattr(usual, name):
            words += [flag, str(value).removesuffix(".0")]
    return [*words, "--build", study.build] if study.build else words


def to_prove(model: str) -> str:
    return command_line(["netlib-lf", "prove", _as_argument(model)])


def to_solve(model: str, spec: SolverSpec, study: Study) -> str:
    return command_line(["netlib-lf", "solve", _as_argument(model), *_options(spec, study)])


def _new_files() -> Iterator[str]:
    """So that a pasted command replaces nothing."""
    names = chain(["small.mps"], (f"small-{number}.mps" for number in count(2)))
    return (name for name in names if not os.path.lexists(name))


def to_shrink(instance: Instance, spec: SolverSpec, study: Study, out: str = "") -> str:
    is_named = instance.known_as and not Path(instance.path).absolute().is_relative_to(Path.cwd())
    model = instance.known_as if is_named else _as_argument(instance.path)
    return command_line(["netlib-lf", "shrink", model, *_options(spec, study), "--out", out or next(_new_files())])


def to_shrink_lost_answers(gate_result: GateResult) -> list[str]:
    if (study := gate_result.study) is None:
        return []
    lost = {finding.case: finding.lost_seed for finding in gate_result.findings if finding.lost_as}
    found, files = [], _new_files()
    for instance in study.instances:
        for spec in study.solvers if instance.recipe is None else ():
            if (name := Case(instance, spec).name) in lost:
                settings = replace(study.settings, first_seed=lost[name], tol=study.terms(instance, spec).tol)
                found.append(to_shrink(instance, spec, replace(study, settings=settings), next(files)))
    return found[:_MOST_COMMANDS]
