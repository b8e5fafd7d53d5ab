"""Records that were stored as right, though their own figures rule that out. Someone has edited those."""

import math
from dataclasses import replace

from ..checks.status import Status
from ..errors import joined
from .manifest import Manifest
from .records import Record
from .settings import Terms


def _miss(run: Record, terms: Terms, edition: int) -> str:
    error = run.error(rule := terms.rule.at_edition(edition))
    if error > terms.tol:
        return f"its figures miss {rule.name} by {error:.2g}, where {terms.tol:g} is allowed"
    is_lacking = math.isnan(error) and rule.edition == edition and (run.answer is not None or run.judged_by is not None)
    return f"it lacks a figure that {rule.name} needs" if is_lacking else ""


def _contradiction(run: Record, terms: Terms, edition: int) -> str:
    if run.refuted:
        return "a proof refutes it"
    if run.total_seconds > run.time_limit * (1 + 1e-9) or terms.is_over_the_steps(run.iterations):
        return "it went over its limit"
    return _miss(run, terms, edition) if run.solved else ""


def without_false_credit(runs: list[Record], manifest: Manifest) -> list[Record]:
    instances, found = {instance.name: instance for instance in manifest.instances}, []
    for run in runs:
        terms = manifest.settings.terms(instances[run.instance], run.solver)
        if run.ran and run.is_right and (why := _contradiction(run, terms, manifest.rule_edition)):
            message = joined(f"its record says {run.status}, but {why}", run.message)
            run = replace(run, status=Status.INACCURATE, certified=False, is_contradicted=True, message=message)
        found.append(run)
    return found
