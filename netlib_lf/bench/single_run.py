"""One checked run on one model: what `solve` does, as a command and in Python."""

import math
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

from ..checks.rules.accuracy import RULE as ACCURACY
from ..checks.status import Status
from ..errors import InputError, MeasurementError
from ..formats.solutions.named import NamedSolution, Values
from ..problems.lp import LinearProgram
from ..progress import Progress
from ..results.records import Record
from ..results.settings import Instance, Settings
from ..results.store import Store
from ..solvers.registry import SolverSpec
from ..solving.outcome import Solution
from ..workers.ground_truths import GroundTruths
from ..workers.pool import WorkerPool
from .asking_workers import prepare
from .instances import one_instance, with_optima
from .python_inputs import instances_of, is_system
from .runner import run_study
from .study import Study


@contextmanager
def as_instance(model: object, optima: Mapping[str, float]) -> Iterator[Instance]:
    if not isinstance(model, LinearProgram) and not is_system(model):
        yield one_instance(model, optima)
        return
    with instances_of(model) as instances:
        yield with_optima(instances, optima)[0]


def raise_if_refused(run: Record) -> None:
    """As it is if the model, the solver's options or the shape of its answer cannot be used."""
    if run.reference == "unread" or run.refused:
        raise InputError(run.message)


def solve_once(instance: Instance, spec: SolverSpec, settings: Settings, keep_solution: bool) -> Record:
    (run,) = run_study(Study([instance], [spec], settings, keeps_solutions=keep_solution), Store(None)).runs
    raise_if_refused(run)
    return run


def _by_name(names: tuple[str, ...], values: list[float | None] | None) -> Values | None:
    if values is None:
        return None
    return {name: math.nan if value is None else value for name, value in zip(names, values, strict=True)}


def named_solution(run: Record) -> NamedSolution:
    solution = run.solution or Solution(rows=(), columns=())
    return NamedSolution(
        status=Status.INACCURATE if run.refuted else run.status,
        rule=run.rule.name,
        tol=run.tol,
        objective=None if solution.x is None else run.objective,
        x=_by_name(solution.columns, solution.x),
        y=_by_name(solution.rows, solution.y),
        ray=_by_name(solution.columns, solution.ray),
    )


def optimum_of(instance: Instance, settings: Settings, progress: Progress) -> float:
    """From the user, the catalogue, or a certified reference solve."""
    if instance.optimum is not None:
        return instance.optimum
    show, settings = partial(progress, 0, 1), replace(settings, rule=ACCURACY)
    with closing(WorkerPool()) as pool:
        prepared = prepare(pool, GroundTruths(pool, settings, show), instance)
    if (obstacle := prepared.obstacle) is not None:
        failure = InputError if obstacle.certified else MeasurementError
        raise failure(f"the feasibility form needs the optimal value, but {obstacle.message}")
    assert prepared.instance.optimum is not None
    return prepared.instance.optimum
