"""`check`: brings a model and someone's answer together. It needs no solver and no worker."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .checks.given_answer import CheckResult, check_claim, check_proof
from .checks.rule import DualityRule
from .checks.rules import all_rules, rule_named
from .checks.shortfall import plain_number
from .checks.status import RAY_CLAIMS, Status
from .checks.verdict import Claim
from .datasets.reading import one_model_file
from .errors import InputError, either, finite, warn_of
from .formats.reading import read_quietly
from .formats.solutions.fitting import Fitting, Places
from .formats.solutions.named import NamedSolution, Values, as_number
from .formats.solutions.reading import read_solution
from .formats.source import Refusal, Source
from .modelling.tools import translated
from .problems.arrays import as_vector
from .problems.exact import ExactClaim
from .problems.lp import LinearProgram, Vector, rounding_of, with_infinities
from .problems.validation import validated

_STATED_DIGITS = 1e-5  # some writers give the objective to six digits
_LOOSER_TOLERANCES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)


def _duality_rule(name: str) -> DualityRule:
    rule = rule_named(name)
    if not isinstance(rule, DualityRule):
        usable = either(known.name for known in all_rules() if isinstance(known, DualityRule))
        raise InputError(f"the {name} rule needs the optimal value; an answer is checked under {usable}")
    return rule


def _model(model: object, limits: Mapping[str, int]) -> LinearProgram:
    if isinstance(model, LinearProgram):
        return with_infinities(validated(model))
    path = one_model_file(model)
    return read_quietly(path, label=str(path), for_proof=True, **limits)


def _claim_in(solution: NamedSolution, model: Fitting) -> Claim:
    x = y = ray = None
    if solution.x is not None:
        x = model.point(solution.x, solution.omits_zeros)
    if solution.y is not None:
        y = model.duals(solution.y, solution.omits_duals, solution.lists_free_rows)
    elif solution.x is not None and not model.rows.names:
        y = model.duals({})  # an LP with no rows has all the duals it needs
    if solution.ray is not None:
        ray = model.point(solution.ray, is_ray=True)
    return Claim(Status(solution.status) if solution.status in RAY_CLAIMS else Status.SOLVED, x, y, ray)


def _on_the_objective(stated: float | None, claim: Claim, lp: LinearProgram, tol: float) -> list[str]:
    if stated is None or claim.x is None or claim.status in RAY_CLAIMS:
        return []
    actual, room = lp.objective(claim.x), max(tol, _STATED_DIGITS)
    if math.isclose(stated, actual, rel_tol=room, abs_tol=room):
        return []
    return [f"the file states an objective of {stated:.10g}, but its x gives {actual:.10g}"]


def _on_rounding(digits: int | None, claim: Claim, lp: LinearProgram, rule: DualityRule, tol: float) -> list[str]:
    """For an answer that fails, in a format that rounds it."""
    if digits is None:
        return []
    looser = (each for each in _LOOSER_TOLERANCES if each > tol and check_claim(lp, claim, rule, each, []).passed)
    enough = next(looser, None)
    advice = "" if enough is None else f"; this one passes at --tol {plain_number(enough)}"
    return [f"this format keeps only {digits} digits, which can make a right answer fail{advice}"]


def _are_names(labels: list[object], places: Places) -> bool:
    """Names that are numbers become integers when pandas reads them. Its own index is 0, 1, 2, …"""
    if any(isinstance(label, str) for label in labels):
        return True
    return labels != list(range(len(labels))) and all(str(label) in places for label in labels)


def _vector(name: str, value: Any, places: Places, fit: Callable[[Values], Vector]) -> Vector | None:
    if value is None:
        return None
    if hasattr(value, "to_dict") and _are_names(list(value.to_dict()), places):
        value = value.to_dict()  # a pandas Series, whose order need not be the model's
    if not isinstance(value, Mapping):
        return as_vector(name, value, len(places.names), places.what)
    try:
        return fit({str(key): as_number(str(number)) for key, number in value.items()})
    except Refusal as refusal:
        raise InputError(refusal.explain(name)) from None


def _claim_from(x: Any, y: Any, ray: Any, model: Fitting) -> Claim:
    """A ray claims unboundedness, and a y without an x infeasibility."""
    status = Status.SOLVED
    if ray is not None:
        status = Status.UNBOUNDED
    elif x is None:
        status = Status.INFEASIBLE
    return Claim(
        status,
        _vector("x", x, model.columns, model.point),
        _vector("y", y, model.rows, model.duals),
        _vector("ray", ray, model.columns, partial(model.point, is_ray=True)),
    )


def _check_proof(lp: LinearProgram, claim: ExactClaim) -> CheckResult:
    if not claim.is_of_doubles or (rounded := rounding_of(lp)) is None:
        return check_proof(lp, claim)
    found = check_proof(replace(lp, long_numbers=None), claim)
    advice = "A proof of version 1 is of the rounded numbers; prove the model again for those that are written"
    return replace(found, message=f"{found.message}; this holds {rounded.caveat}. {advice}", rounded=rounded)


def _check_file(file: str, model: Fitting, rule: DualityRule, tol: float, limits: Mapping[str, int]) -> CheckResult:
    try:
        solution = read_solution(Source(Path(file), **limits), model)
        if isinstance(solution, ExactClaim):
            return _check_proof(model.lp, solution)
        claim = _claim_in(solution, model)
    except Refusal as refusal:
        raise InputError(refusal.explain(file)) from None
    lp = model.lp
    warnings = [
        *lp.warnings,
        *solution.warnings,
        *model.warnings,
        *_on_the_objective(solution.objective, claim, lp, tol),
    ]
    found = check_claim(lp, claim, rule, tol, warnings)
    if not found.passed and claim.status not in RAY_CLAIMS:
        found.warnings.extend(solution.hints + _on_rounding(solution.digits, claim, lp, rule, tol))
    if not found.passed and solution.tol is not None and (solution.rule, solution.tol) != (rule.name, tol):
        found.warnings.append(f"it was solved under {solution.rule} at {solution.tol:g}; see --rule and --tol")
    return found


def check_answer(
    model: object, x: Any, y: Any, ray: Any, rule: str, tol: float, limits: Mapping[str, int]
) -> CheckResult:
    """`x` may be the path of a solution file. Raises InputError if the answer does not fit the model."""
    chosen, tol = _duality_rule(rule), finite("tol", tol, 0, strict=True)
    fitting = Fitting(_model(model, limits))
    if not isinstance(x, str | os.PathLike):
        claim = _claim_from(x, y, ray, fitting)
        return check_claim(fitting.lp, claim, chosen, tol, [*fitting.lp.warnings, *fitting.warnings])
    if y is not None or ray is not None:
        raise InputError("give a solution file, or x, y and ray, but not both")
    return _check_file(os.fspath(x), fitting, chosen, tol, limits)


def check(
    lp: LinearProgram | str | os.PathLike[str],
    x: Any,
    y: Any = None,
    rule: str = "strict",
    tol: float = 1e-6,
    *,
    ray: Any = None,
) -> CheckResult:
    """Judge anyone's answer, under "strict" or "kkt". See `.passed`, `.proves` and `.message`.

    `x`, `y` and `ray` are arrays, or mappings by name; `x` may also be the path of a solution file. With no `y`,
    only feasibility is judged. With `x=None`, `y` is judged as a Farkas ray; with a `ray`, the LP's unboundedness is.
    An answer that passes "kkt", but that "strict" finds far off, comes with a ModelWarning.
    """
    found = check_answer(translated(lp), x, y, ray, rule, tol, {})
    warn_of(found.doubt)
    return found
