"""What results folders must have in common before their solvers may be ranked together."""

import math
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from ..errors import InputError
from .codec import as_line
from .manifest import Manifest, Results
from .settings import Instance, Kind


@dataclass(frozen=True)
class Part:
    """One of the folders to be merged."""

    path: Path
    results: Results

    @property
    def manifest(self) -> Manifest:
        return self.results.manifest


def refuse_mismatches(parts: list[Part]) -> None:
    for part in parts:
        if part.manifest.kind != Kind.COMPARE:
            raise InputError(f"{part.path} holds a study of the kind {part.manifest.kind}; only `compare`'s can merge")
        if not part.results.runs:
            raise InputError(f"{part.path} holds no runs")
    for first, second in combinations(parts, 2):
        differences = [
            *_in_terms(first.manifest, second.manifest),
            *_in_duals(first.results, second.results),
            *_in_instances(first.manifest, second.manifest),
            *_in_names(first.manifest, second.manifest),
            *_in_optima(first.results, second.results),
        ]
        if differences:
            more = f"; and {len(differences) - 5} more" if len(differences) > 5 else ""
            raise InputError(f"cannot merge {first.path} and {second.path}: {'; '.join(differences[:5])}{more}")


def _terms(manifest: Manifest) -> dict[str, object]:
    """All that bears on whether a run counts as solved, or on the time that it is charged."""
    settings = manifest.settings
    return {
        "rules": settings.rule.name,
        "tolerances": settings.tol,
        "time limits": settings.time_limit,
        "time limits for single solvers": settings.time_limits,
        "iteration limits": settings.iteration_limit or "none",
        "memory limits": settings.memory_limit or "the default",
        "starting points x0": settings.x0,
        "settings of unit rows": settings.unit_rows,
        "settings of --give-up": settings.give_up,
        "settings of --shuffle": settings.shuffle,
        "numbers of parallel jobs": manifest.workers_per_host,
    }


def _in_terms(first: Manifest, second: Manifest) -> list[str]:
    ours, theirs = _terms(first), _terms(second)
    found = [f"their {term} differ ({ours[term]} and {theirs[term]})" for term in ours if ours[term] != theirs[term]]
    if ours["rules"] == theirs["rules"] and first.rule_edition != second.rule_edition:
        found.append(f"one was judged by an earlier edition of the rule {ours['rules']}, so measure that one again")
    return found


def _in_duals(first: Results, second: Results) -> list[str]:
    is_alike = first.manifest.settings.duals_optional == second.manifest.settings.duals_optional
    if is_alike or all(run.judged_by != "reference" for run in first.runs + second.runs):
        return []
    return ["one holds answers without duals to the reference optimum, and the other's --rule does not"]


def _in_instances(first: Manifest, second: Manifest) -> list[str]:
    """Those of one name. A file that could not be read has no checksum, and no runs either."""
    theirs, found = {instance.name: instance for instance in second.instances}, []
    for one in first.instances:
        if (other := theirs.get(one.name)) is None:
            continue
        if one.sha256 and other.sha256 and one.sha256 != other.sha256:
            sources = f" (the sources are {one.source} and {other.source})" if one.source != other.source else ""
            found.append(f"{one.name} is a different file in each{sources}")
        elif (one.recipe, one.overrides) != (other.recipe, other.overrides):
            ours, others = (as_line([i.recipe, i.overrides]) for i in (one, other))
            found.append(f"{one.name} has different settings of its own ({ours} and {others})")
    return found


def _are_one_lp(one: Instance, other: Instance) -> bool:
    if one.sha256 and one.sha256 == other.sha256:
        return True
    return bool(one.known_as) and one.known_as == other.known_as


def _in_names(first: Manifest, second: Manifest) -> list[str]:
    """An LP under two names would count twice, unless one folder has both and so meant it to."""
    ours, theirs = ({instance.name for instance in manifest.instances} for manifest in (first, second))
    return [
        f"the same LP is called {one.name} in one and {other.name} in the other"
        for one in first.instances
        if one.name not in theirs
        for other in second.instances
        if other.name not in ours and _are_one_lp(one, other)
    ]


def _optima(results: Results) -> dict[str, float]:
    """Those that the runs were judged by."""
    return {run.instance: run.optimum for run in results.runs if run.rule.needs_optimum and run.optimum is not None}


def _in_optima(first: Results, second: Results) -> list[str]:
    """Two reference solves may differ by rounding, which is allowed while it is far below the tolerance."""
    ours, theirs = _optima(first), _optima(second)
    slack = min(1e-9, first.manifest.settings.tol / 100)
    return [
        f"the optima of {name} differ ({ours[name]!r} and {theirs[name]!r})"
        for name in ours
        if name in theirs and not math.isclose(ours[name], theirs[name], rel_tol=slack, abs_tol=slack)
    ]
