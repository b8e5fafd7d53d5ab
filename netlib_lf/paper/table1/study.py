"""What Table 1 runs."""

from collections.abc import Sequence
from dataclasses import replace

from ...bench.instances import all_readable, resolve, with_paper_settings
from ...bench.study import Ration, Study
from ...checks.rules.paper import RULE as PAPER
from ...results.settings import Extra, Kind, Settings
from ...solvers import registry
from .tables import MAIN, in_numpy

STAND_IN_LIMIT = 5.0
_TOL = 1e-4  # each LP has its own ε in its place. Stored tables have this, and are reused only with the same.
_STAND_IN_RUNS = 3  # they ignore the seed, so more would only measure noise, for most of the command's time


def table1_study(
    settings: Settings,
    names: Sequence[str] = ("table1",),
    *,
    lam: str = "0",
    delta: float = 1.0,
    beta: int | None = None,
    tol: float | None = None,
    added: Sequence[str] = (),
) -> Study:
    """With `added` solvers, the slow stand-ins are shown only if their runs are stored.

    A method that may be in NumPy brings SKM in NumPy along, as the rival for its seconds.
    """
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
    shown = [registry.parse(roles[role]) for role in MAIN]
    columns = [spec for spec in registry.parse_all(added) if spec not in shown]
    if any(not registry.is_ours(spec) or spec.target == "askm-numpy" for spec in columns):
        columns += [] if (twin := registry.parse(in_numpy(roles["skm"]))) in columns else [twin]
    stand_ins = [roles["trust_constr"], roles["slsqp"]]
    limits = dict.fromkeys(stand_ins, min(STAND_IN_LIMIT, settings.time_limit))
    return Study(
        with_paper_settings(all_readable(resolve(names)), tol, beta),
        solvers + [spec for spec in columns if spec not in solvers],
        replace(settings, rule=PAPER, tol=_TOL, time_limits=limits, give_up=bool(added)),
        Kind.TABLE1,
        Extra(roles=roles, lam=lam, delta=delta, added={spec.label: spec.label for spec in columns} or None),
        only_if_stored=frozenset(stand_ins).difference(added) if added else frozenset(),
        rations=dict.fromkeys(stand_ins, Ration(_STAND_IN_RUNS, STAND_IN_LIMIT)),
    )


def other_reading(study: Study) -> Study:
    """ASKM, SKM and the added solvers again: with the rule on unit rows or, if `study` has those, on Ā as it is."""
    roles = {role: label for role, label in (study.extra.roles or {}).items() if role in ("askm", "skm")}
    labels = {*roles.values(), *(study.extra.added or ())}
    return replace(
        study,
        solvers=[spec for spec in study.solvers if spec.label in labels],
        settings=replace(study.settings, unit_rows=not study.settings.unit_rows),
        extra=replace(study.extra, roles=roles),
    )
