"""`check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..report.text import brief
from . import options as opt
from .output import Failed, note, print_pairs

if TYPE_CHECKING:
    from ..checks.given_answer import CheckResult, Offender


def _listed(title: str, offenders: list[Offender], tol: float) -> list[tuple[str, str]]:
    """Those over the tolerance, or else the worst one."""
    shown = [offender for offender in offenders if offender.relative > tol] or offenders[:1]
    return [(title, f"{o.name}: off by {brief(o.violation)}, which is {brief(o.relative)} on its scale") for o in shown]


def _in_words(found: CheckResult) -> list[tuple[str, str]]:
    from ..checks.shortfall import plain_number

    pairs = [("passed" if found.passed else "failed", found.message)]
    if found.rule == "exact":
        return pairs
    pairs.append(("rule", f"{found.rule}, at {plain_number(found.tol)}"))
    if found.objective is not None:
        pairs.append(("objective", f"{found.objective:.10g}"))
        if found.dual_objective is not None:
            pairs.append(("dual objective", f"{found.dual_objective:.10g}"))
        pairs.append(("primal residual", brief(found.primal_residual)))
    if found.duality_gap is not None:
        pairs += [("dual residual", brief(found.dual_residual)), ("duality gap", brief(found.duality_gap))]
        pairs.append(("strict gap", brief(found.strict_gap)))
    pairs += _listed("outside its bounds", found.worst_bounds, found.tol)
    pairs += _listed("dual of wrong sign", found.worst_duals, found.tol)
    pairs += _listed("worst row", found.worst_rows, found.tol)
    return pairs + _listed("worst column", found.worst_columns, found.tol)


def check(
    model: opt.ModelArgument,
    solution: Annotated[
        Path,
        Argument(metavar="SOLUTION", help="From `solve --solution` or another solver, or a list of names and values."),
    ],
    rule: Annotated[str, Option(help="strict or kkt.")] = "strict",
    tol: Annotated[float, Option(help="The rule's tolerance.")] = 1e-6,
    as_json: opt.Json = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Judge anyone's answer. Exits with 1 if it fails, and 2 if the files do not fit each other."""
    from ..checking import check_answer
    from ..results.codec import as_line

    found = check_answer(model, solution, None, None, rule, tol, opt.read_limits(max_bytes, max_line_length))
    for warning in found.warnings:
        note(f"warning: {warning}")
    if as_json:
        print(as_line(found))
    else:
        print_pairs(_in_words(found))
    if not found.passed:
        raise Failed
