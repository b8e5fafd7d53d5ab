"""Table 1: ten Netlib LPs in feasibility form, under the paper's halting rule."""

from collections.abc import Sequence
from dataclasses import replace

from ..bench.instances import resolve
from ..bench.study import Instance, Settings, Study
from ..datasets.published import PUBLISHED
from ..errors import InputError, finite, whole
from ..solvers import registry

STAND_IN_LIMIT = 5.0


def with_paper_settings(instances: list[Instance], tol: float | None = None, beta: int | None = None) -> list[Instance]:
    """Give each instance its ε and β from the paper, unless `tol` or `beta` replaces them for all."""
    chosen = []
    for instance in instances:
        row = PUBLISHED.get(instance.name)
        own = {
            "tol": (row and row.tol) if tol is None else finite("epsilon", tol, 0, strict=True),
            "beta": (row and row.beta) if beta is None else whole("beta", beta, 1),
        }
        if None in own.values() and not instance.error:
            raise InputError(f"{instance.name} is not in the paper's Table 1, so give both --epsilon and --beta")
        chosen.append(replace(instance, overrides=own))
    return chosen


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
    instances = resolve(names)
    if errors := dict.fromkeys(instance.error for instance in instances if instance.error):
        raise InputError("\n".join(errors))
    limits = dict.fromkeys([roles["trust_constr"], roles["slsqp"]], min(STAND_IN_LIMIT, settings.time_limit))
    settings = replace(settings, rule="paper", time_limits=limits)
    extra = {"roles": roles, "lam": lam, "delta": delta}
    return Study(with_paper_settings(instances, tol, beta), solvers, settings, "table1", extra)
