"""The studies behind Figures 1 to 7, the sensitivity of Table 1, and Theorem 1."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ..bench.study import Instance, Settings, Study
from ..errors import InputError
from ..files import sha256
from ..formats.labelled import labelled_system
from ..problems.generated import random_system, require_memory
from ..solvers import registry
from ..solvers.base import DEFAULT_X0
from .gated import gated_study

METHODS = ("skm", "askm", "askm:lam=min")
_HIGHS_UP_TO = 20_000_000  # entries; its sparse copies of the larger systems would not fit beside them

# Kind, rows, columns and the values of β. The largest systems get fewer: there ζ alone takes seconds.
_FULL = [
    ("correlated", 20_000, 1_000, (1, 10, 100, 1_000, 20_000)),
    ("correlated", 50_000, 4_000, (1, 100, 10_000)),
    ("correlated", 100_000, 10_000, (1_000,)),
    ("gaussian", 5_000, 1_000, (1, 10, 100, 1_000, 5_000)),
    ("gaussian", 8_000, 2_000, (1, 10, 100, 1_000, 8_000)),
]
_REDUCED = [
    ("correlated", 2_000, 100, (1, 10, 100, 1_000, 2_000)),
    ("correlated", 5_000, 400, (1, 10, 100, 1_000, 5_000)),
    ("gaussian", 1_250, 250, (1, 3, 10, 30, 100, 300, 1_250)),
    ("gaussian", 2_000, 500, (1, 3, 10, 30, 100, 300, 1_000, 2_000)),
]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choices:
    """What the user can vary."""

    full: bool = False
    repeats: int | None = None
    time_limit: float | None = None
    credit_card: Path | None = None
    tables: list[Path] = field(default_factory=list)
    label: str | None = None

    def settings(self, repeats: int, time_limit: float, rule: str = "residual") -> Settings:
        return Settings(
            repeats=repeats if self.repeats is None else self.repeats,
            time_limit=time_limit if self.time_limit is None else self.time_limit,
            rule=rule,
            tol=1e-5,
            give_up=True,
        )


def _at(betas: Iterable[int], methods: Iterable[str] = METHODS) -> tuple[str, ...]:
    return tuple(f"{method}:beta={beta}" for beta in betas for method in methods)


def _study(kind: str, instances: list[Instance], settings: Settings, **extra: Any) -> Study:
    labels = dict.fromkeys(label for instance in instances for label in instance.solvers or ())
    return Study(instances, [registry.parse(label) for label in labels], settings, kind, extra)


def _system(kind: str, rows: int, columns: int, **fields: Any) -> Instance:
    require_memory(rows, columns)
    recipe = {"kind": kind, "rows": rows, "columns": columns}
    return Instance(
        name=f"{kind.replace('gaussian', 'Gaussian')} {rows:,} × {columns:,}",
        source="generated",
        recipe=recipe,
        **fields,
    )


def random(choices: Choices) -> Study:
    """Figures 1 and 2."""
    instances = [
        _system(
            kind, m, n, solvers=(*_at(betas), "askm-tuned", *("highs-simplex", "highs-ipm") * (m * n <= _HIGHS_UP_TO))
        )
        for kind, m, n, betas in (_FULL if choices.full else _REDUCED)
    ]
    return _study("random", instances, choices.settings(3, 60.0 if choices.full else 10.0))


def convergence(choices: Choices) -> Study:
    """Figures 3 to 6."""
    settings = choices.settings(3, 60.0 if choices.full else 10.0)
    instances = [
        _system(kind, m, n, solvers=_at((1, 100, 1000)), repeats=0, curves=settings.repeats)
        for kind, m, n, _ in (_FULL if choices.full else _REDUCED)
        if kind == "gaussian"
    ]
    return _study("convergence", instances, settings)


def _labelled(
    name: str, path: Path | None, label: str | None, thresholds: Iterable[float], relative: bool
) -> list[Instance]:
    A = labelled_system(path, label).A
    start = float(np.linalg.norm(np.maximum(A @ np.full(A.shape[1], DEFAULT_X0), 0))) if relative else 1.0
    if start == 0:
        raise InputError(f"{name}: the starting point already solves Ax ≤ 0, so there is nothing to measure")
    recipe = {"kind": "labelled", "label": label, "margin": 0}
    base = Instance(name=name, path=str(path or ""), sha256=sha256(path) if path else "", recipe=recipe)
    betas = sorted({min(beta, int(np.count_nonzero(A.any(axis=1)))) for beta in (1, 10, 100, 1000)})
    labels = _at(betas, (*METHODS, "askm:zeta=1"))  # the true ζ can be so large that ASKM diverges at once
    runs = [
        replace(
            base, name=f"{name}, to {t:g}{' of the start' * relative}", overrides={"tol": t * start}, solvers=labels
        )
        for t in thresholds
    ]
    separable = {"recipe": recipe | {"margin": 1}, "overrides": {"time_limit": 60.0}, "repeats": 1}
    return [*runs, replace(base, name=f"{name}, Ax ≤ −1", solvers=("highs-simplex",), **separable)]  # type: ignore[arg-type]


def classification(choices: Choices) -> Study | None:
    """Figure 7, and the same for the user's own tables."""
    instances = []
    if find_spec("sklearn"):
        instances += _labelled("breast cancer", None, None, (5e-4, 1e-6), relative=False)
    else:
        log.warning('The breast cancer data is skipped: it needs the extra, pip install ".[experiments]"')
    if choices.credit_card is not None and choices.credit_card.exists():
        instances += _labelled("credit card", choices.credit_card, None, (0.1, 1e-3), relative=True)
    else:
        why = f"{choices.credit_card} does not exist" if choices.credit_card else "give its path with --credit-card"
        log.warning("The credit card data is skipped: %s (docs/experiments.md says where to get it)", why)
    names = [path.name for path in choices.tables]
    for path in dict.fromkeys(choices.tables):
        name = path.name if names.count(path.name) == 1 else str(path)
        instances += _labelled(name, path, choices.label, (0.1, 1e-3), relative=True)
    return _study("classification", instances, choices.settings(5, 2.0)) if instances else None


def sensitivity(choices: Choices) -> Study:
    """Table 1 from other starts and with other λ; and ASKM left to run at small β."""
    settings = choices.settings(5, 2.0, rule="paper")
    lambdas = tuple(f"askm:lam={lam}" for lam in (0.001, 0.01, 0.1, "min"))
    instances = []
    for base in gated_study([], [], settings, None, None, {}).instances:
        for x0 in (0.0, 10.0, DEFAULT_X0, 1e5):
            solvers = ("skm", "askm", *lambdas * (x0 == DEFAULT_X0))
            instances.append(
                replace(base, name=f"{base.name}, x₀ = {x0:g}", overrides=base.overrides | {"x0": x0}, solvers=solvers)
            )
        unhalted = _at((1, 2, 3, 5, 10, 20, 50), ["askm:max_iter=200000"])
        instances.append(replace(base, name=f"{base.name}, no halting", overrides={"tol": 0.0}, solvers=unhalted))
    return _study("sensitivity", instances, replace(settings, give_up=False))


def theorem(choices: Choices) -> Study:
    """Theorem 1 on 200 Gaussian half-spaces through one point of R²⁰, which is then their only common point."""
    rows, columns, settings = 200, 20, choices.settings(20, 10.0)
    problem = random_system("gaussian", rows, columns)
    unit = problem.A / problem.row_norms[:, None]
    values, error = np.linalg.eigvalsh(unit.T @ unit), DEFAULT_X0 - np.asarray(problem.solution)
    lambdas = (0, f"{values[0] / 10:.3g}", "min")
    solvers = _at((1, 5, 20, 100), [f"askm:max_iter=3000:lam={lam}" for lam in lambdas])
    instance = _system(
        "gaussian", rows, columns, solvers=solvers, repeats=0, curves=settings.repeats, overrides={"tol": 0.0}
    )
    start = float(error @ np.linalg.solve(unit.T @ unit, error))  # ‖x₀ − x*‖² in the norm of (AᵀA)†
    return _study("theorem", [instance], settings, start=float(f"{start:.10g}"))


STUDIES = {study.__name__: study for study in (random, convergence, classification, sensitivity, theorem)}
HAVE_FULL_SIZES = ("random", "convergence")
