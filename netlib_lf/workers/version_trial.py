"""Whether our adapter can drive the release of a package that NAME@VERSION names. This happens inside a worker."""

from dataclasses import replace
from importlib import import_module, metadata
from pathlib import Path

import numpy as np
from packaging.version import Version

from ..checks.duality import certificate_quality
from ..checks.rules.kkt import RULE as KKT
from ..checks.status import Status
from ..errors import InputError, with_its_place
from ..problems.forms import WithoutOptimum, to_feasibility
from ..problems.generated import warm_up_lp
from ..solvers.base import Request, Solver
from ..solvers.built_in import packages_at
from ..solvers.registry import SolverSpec


def imported_version(spec: SolverSpec) -> str:
    """Refuses unless the module that Python imports is that of the release."""
    package = packages_at(spec.target)[0]
    release, file = metadata.distribution(package), Path(import_module(package).__file__ or "")
    if Version(release.version) != Version(spec.version) or not file.is_relative_to(str(release.locate_file(""))):
        raise InputError(f"solver {spec.label}: the worker imported another {package}, from {file.parent}")
    return f"{package} {release.version}"


def _flaw(solver: Solver) -> str | None:
    """On a maximisation, where the duals' signs show, and on an infeasible LP, where it is asked for a ray."""
    lp = replace(warm_up_lp(), c=-np.ones(2), sense="max")
    problem = to_feasibility(lp, -2 / 3) if solver.needs_optimum else WithoutOptimum(lp)
    result = solver.solve(solver.build(problem), Request(rule=KKT.name, time_limit=5))
    if result.status == Status.ERROR:
        return result.message
    if result.status == Status.SOLVED and result.y is not None:
        as_given, negated = (KKT.error(certificate_quality(lp, result.x, sign * result.y)) for sign in (1, -1))
        if negated < as_given:
            return "its duals have the other sign"
    if not solver.needs_optimum:
        solver.solve(
            solver.build(WithoutOptimum(replace(lp, upper=np.full(2, 0.1)))), Request(rule=KKT.name, time_limit=2)
        )
    return None


def refuse_if_it_cannot_be_driven(spec: SolverSpec, solver: Solver) -> None:
    version = imported_version(spec)
    try:
        flaw = _flaw(solver)
    except Exception as error:
        flaw = with_its_place(error)
    if flaw is not None:
        raise InputError(f"solver {spec.label}: our adapter cannot drive {version}: {flaw}")
