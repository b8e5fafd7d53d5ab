"""The adapters of outside solvers, run in this process."""

from importlib import metadata

import pytest
from packaging.version import Version

import netlib_lf as nl
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.solvers import built_in, registry

WITH_RAYS = ["highs-simplex", "highs-ipm", "highs-pdlp", "clarabel", "scs", "piqp", "glop", "ortools-pdlp", "gurobi"]
WITH_RAYS += ["highs-hipo", "cylp", "swiglpk", "soplex"]
ADAPTERS = [*WITH_RAYS, "glpk", "clp"]


def load(name):
    """Packages come with `make install`, so the only reasons to skip are a missing program and an old highspy."""
    spec = registry.parse(name)
    needs = getattr(registry.BUILT_IN.get(spec.target), "needs", None)
    if isinstance(needs, built_in.Program) and not needs.is_installed():
        pytest.skip(f"{needs.name} is not installed")
    if needs == built_in.HIPO and Version(metadata.version("highspy")) < Version("1.16"):
        pytest.skip("this highspy has no HiPO")
    return registry.load(spec)


def run(name, lp, **request):
    solver = load(name)
    model = solver.build(WithoutOptimum(lp))
    return solver.solve(model, nl.Request(**{"rule": "kkt", "tol": 1e-8, "time_limit": 60} | request))
