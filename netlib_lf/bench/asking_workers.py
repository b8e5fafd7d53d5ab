"""The questions for an executor: what are you, what is this LP's optimum, and how does this run go?"""

from dataclasses import dataclass, field, replace
from functools import partial

from ..checks.rule import Rule
from ..checks.status import Status
from ..errors import InputError, MeasurementError
from ..results.records import Shape
from ..results.settings import Instance, Kind
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from ..solving.checked_solve import checked_solve, tightening_of
from ..solving.outcome import Outcome, Reference
from ..workers.executor import Executor
from ..workers.ground_truths import GroundTruths
from ..workers.keeping import attempt_folder
from ..workers.messages import Describe, Description, Load, Run, model_of
from .study import Study


@dataclass(frozen=True)
class Prepared:
    """An instance that has been read and has its optimum, or else the `obstacle` that lets nothing run on it."""

    instance: Instance
    reference: Reference | None
    shape: Shape = field(default_factory=Shape)
    obstacle: Outcome | None = None


def refuse_misfits(about: Description, rule: Rule) -> None:
    for label, info in about.solvers.items():
        if info.needs_optimum and not rule.needs_optimum:
            raise InputError(
                f"solver {label} must be told the optimal value, which the {rule.name} rule withholds; "
                "leave it out, or give no --rule"
            )


def describe(executor: Executor, solvers: list[SolverSpec]) -> Description:
    answer = executor.ask(Describe(solvers))
    if isinstance(answer, Description):
        return answer
    if answer.refused:
        raise InputError(answer.message)
    raise MeasurementError(f"the solvers could not be loaded: {answer.message}")


def prepare(executor: Executor, truths: GroundTruths, instance: Instance) -> Prepared:
    """Read the instance, and find p* if the rule needs it."""
    settings = truths.settings
    if instance.error:
        return Prepared(instance, "unread", obstacle=Outcome(status=Status.ERROR, message=instance.error))
    shape = executor.ask(Load(model_of(instance, settings)))
    if isinstance(shape, Outcome):
        return Prepared(instance, "unread", obstacle=Outcome(status=shape.status, message=shape.message))
    if not settings.rule.needs_optimum:
        return Prepared(instance, None, shape)
    known = truths.of(instance).optimum()
    return Prepared(replace(instance, optimum=known.optimum), known.source, shape, known.obstacle)


def run_once(
    executor: Executor,
    study: Study,
    instance: Instance,
    spec: SolverSpec,
    seed: int,
    attempt: int = 1,
    traced: bool = False,
) -> Outcome:
    terms = replace(study.terms(instance, spec), seed=seed, tightening=tightening_of(attempt))
    keep_at = study.keep_at and str(attempt_folder(study.keep_at, attempt))
    tests_vertex = study.tests_vertices and study.kind == Kind.COMPARE and not traced
    run = Run(
        model_of(instance, study.settings),
        spec,
        terms,
        traced,
        study.keeps_solutions,
        keep_at,
        tests_vertex,
        study.logs,
        study.keeps_answers and not traced,
    )
    return replace(executor.ask(run), attempts=attempt)


def run_until_accurate(
    executor: Executor,
    truths: GroundTruths,
    study: Study,
    instance: Instance,
    spec: SolverSpec,
    seed: int,
    info: SolverInfo,
    first: int = 1,
) -> Outcome:
    attempt, tol = partial(run_once, executor, study, instance, spec, seed), study.terms(instance, spec).tol
    return checked_solve(attempt, truths.of(instance), study.settings.rule, tol, info.tightens, first)
