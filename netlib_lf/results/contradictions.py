"""Records that were stored as right, though their own figures rule that out. Someone has edited those."""

import math
from dataclasses import replace

from ..checks.status import RAY_CLAIMS, Status
from ..errors import joined
from .manifest import Manifest
from .records import Record
from .settings import Terms


def _miss(run: Record, terms: Terms, manifest: Manifest) -> str:
    error = run.error(rule := terms.rule.at_edition(manifest.rule_edition))
    if error > terms.tol:
        return f"its figures miss {rule.name} by {error:.2g}, where {terms.tol:g} is allowed"
    has_every_figure = rule.edition == manifest.rule_edition and bool(manifest.provenance or run.judged_by)
    return f"it lacks a figure that {rule.name} needs" if math.isnan(error) and has_every_figure else ""


def _contradiction(run: Record, terms: Terms, manifest: Manifest) -> str:
    if run.refuted or (run.status in RAY_CLAIMS and run.proof == "optimal"):
        return "a proof refutes it"
    if run.total_seconds > run.time_limit * (1 + 1e-9) or terms.is_over_the_steps(run.iterations):
        return "it went over its limit"
    return _miss(run, terms, manifest) if run.solved else ""


def without_false_credit(runs: list[Record], manifest: Manifest) -> list[Record]:
    instances, found = {instance.name: instance for instance in manifest.instances}, []
    for run in runs:
        terms = manifest.settings.terms(instances[run.instance], run.solver)
        if run.ran and run.is_right and (why := _contradiction(run, terms, manifest)):
            message = joined(f"its record says {run.status}, but {why}", run.message)
            run = replace(run, status=Status.INACCURATE, certified=False, is_contradicted=True, message=message)
        found.append(run)
    return found
