"""The questions that a lane is asked: what are you, what is this LP's optimum, and how does this run go?"""

import os
from contextlib import suppress
from dataclasses import dataclass, field, replace

from .. import __version__
from ..checks.status import Status
from ..errors import InputError, MeasurementError
from ..files import cache_folder, fingerprint, write_atomically
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from .codec import Malformed, as_page, from_plain, parse
from .lanes import Lane
from .messages import Describe, Description, FindOptimum, Limit, Load, Model, Optimum, Run
from .records import Outcome, Reference, Shape
from .study import Instance, Settings, Study

TIGHTENINGS = 6


@dataclass(frozen=True)
class Prepared:
    """An instance that has been read and has its optimum, or else the `obstacle` that lets nothing run on it."""

    instance: Instance
    reference: Reference | None
    shape: Shape = field(default_factory=Shape)
    obstacle: Outcome | None = None


def describe(lane: Lane, solvers: list[SolverSpec]) -> Description:
    answer = lane.ask(Describe(solvers))
    if isinstance(answer, Description):
        return answer
    if answer.refused:
        raise InputError(answer.message)
    raise MeasurementError(f"the solvers could not be loaded: {answer.message}")


def _model(instance: Instance, settings: Settings) -> Model:
    return Model(
        path=os.path.abspath(instance.path) if instance.path else "",
        label=instance.path,
        sha256=instance.sha256,
        recipe=instance.recipe,
        optimum=instance.optimum,
        read_limits=settings.read_limits,
    )


def _reference(lane: Lane, instance: Instance, settings: Settings) -> Outcome:
    path = cache_folder() / "optima" / f"{fingerprint([instance.sha256, __version__])}.json"
    with suppress(OSError, Malformed):
        return from_plain(parse(path.read_bytes()), Optimum)
    answer = lane.ask(FindOptimum(_model(instance, settings), Limit(settings.reference_time_limit)))
    if answer.status in (Status.SOLVED, Status.INFEASIBLE, Status.UNBOUNDED):
        with suppress(InputError):  # a read-only cache only costs time
            write_atomically(path, as_page(answer))
    return answer


def _why_no_optimum(found: Outcome, settings: Settings) -> str:
    if found.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return f"the reference solve found the LP {found.status}"
    if found.status == Status.TIME_LIMIT:
        return (
            f"the reference solve ran out of time ({settings.reference_time_limit:g} s); "
            "raise --reference-time-limit or give --optimum"
        )
    return f"the reference solve failed: {found.message}"


def prepare(lane: Lane, instance: Instance, settings: Settings) -> Prepared:
    """Read the instance and find p*."""
    if instance.error:
        return Prepared(instance, "unread", obstacle=Outcome(status=Status.ERROR, message=instance.error))
    shape = lane.ask(Load(_model(instance, settings)))
    if isinstance(shape, Outcome):
        return Prepared(instance, "unread", obstacle=Outcome(status=shape.status, message=shape.message))
    if instance.optimum is not None or instance.recipe is not None:
        return Prepared(instance, instance.optimum_source or None, shape)
    found = _reference(lane, instance, settings)
    if isinstance(found, Optimum) and found.solved:
        return Prepared(replace(instance, optimum=found.optimum), "highs", shape)
    return Prepared(instance, "highs", shape, Outcome(status=found.status, message=_why_no_optimum(found, settings)))


def run_once(
    lane: Lane, study: Study, instance: Instance, spec: SolverSpec, seed: int, attempt: int = 1, traced: bool = False
) -> Outcome:
    terms = replace(study.terms(instance, spec), seed=seed, tightening=10.0 ** (1 - attempt))
    outcome = lane.ask(Run(_model(instance, study.settings), spec, terms, traced))
    return replace(outcome, attempts=attempt)


def run_until_accurate(
    lane: Lane, study: Study, instance: Instance, spec: SolverSpec, seed: int, info: SolverInfo, first: int = 1
) -> Outcome:
    """Run, and while the answer is inaccurate, again with the solver's tolerance ten times tighter.

    The times are those of the last attempt that ended by itself.
    """
    outcome = run_once(lane, study, instance, spec, seed, first)
    for attempt in range(first + 1, TIGHTENINGS + 2):
        if outcome.status != Status.INACCURATE or not info.tightens:
            break
        tighter = run_once(lane, study, instance, spec, seed, attempt)
        if tighter.status not in (Status.SOLVED, Status.INACCURATE):
            return replace(outcome, message=f"with a tighter tolerance: {tighter.status}")
        outcome = tighter
    return outcome
