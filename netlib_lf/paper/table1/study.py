"""What Table 1 runs."""

from collections.abc import Sequence
from dataclasses import replace

from ...bench.instances import all_readable, resolve, with_paper_settings
from ...bench.study import Study
from ...checks.rules.paper import RULE as PAPER
from ...results.settings import Extra, Kind, Settings
from ...solvers import registry

STAND_IN_LIMIT = 5.0


def table1_study(
    settings: Settings,
    names: Sequence[str] = ("table1",),
    *,
    lam: str = "0",
    delta: float = 1.0,
    beta: int | None = None,
    tol: float | None = None,
) -> Study:
    roles = {
        "askm": "askm" if lam == "0" else f"askm:lam={lam}",
        "skm": "skm" if delta == 1 else f"skm:delta={delta}",
        "askm_lam_min": "askm:lam=min",
        "interior_point": "highs-ipm",
        "simplex": "highs-simplex",
        "scipy_ipm": "scipy-ipm",
        "scipy_simplex": "scipy-simplex",
        "trust_constr": "scipy-trust-constr",
        "slsqp": "scipy-slsqp",
    }
    solvers = [registry.parse(label) for label in dict.fromkeys(roles.values())]
    instances = all_readable(resolve(names))
    limits = dict.fromkeys([roles["trust_constr"], roles["slsqp"]], min(STAND_IN_LIMIT, settings.time_limit))
    settings = replace(settings, rule=PAPER, time_limits=limits)
    extra = Extra(roles=roles, lam=lam, delta=delta)
    return Study(with_paper_settings(instances, tol, beta), solvers, settings, Kind.TABLE1, extra)
