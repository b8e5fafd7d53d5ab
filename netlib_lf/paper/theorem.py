"""Theorem 1: its bound, and the measured error against it.

Its x* is the limit of the iterates, which could be any solution. Both sides are taken in the theorem's favour: the
error is the least, and the bound the largest, that any x* could give.
"""

import io
import runpy
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import stdtrit

from ..checks.status import Status
from ..results.manifest import Results
from ..results.stats import cells
from ..results.traces import aligned, is_traced
from .seeds import FOR_AN_INTERVAL
from .series import diverged

FLOOR = 1e-20  # of a squared error: below it, rounding is what is measured


@dataclass(frozen=True, kw_only=True)
class TheoremCase:
    """ASKM at one β and λ."""

    beta: int
    lam: float
    lam_is_min: bool
    diverged: bool
    is_complete: bool  # no run was cut short by its time limit, or crashed
    iterations: np.ndarray  # (k,), from 1
    squared_errors: np.ndarray  # at most ‖xₖ − x*‖², (seeds, k)
    bound: np.ndarray  # (k,)

    @property
    def mean(self) -> np.ndarray:
        return self.squared_errors.mean(axis=0)

    @property
    def obeys_the_bound(self) -> bool:
        return not self.diverged and bool(np.all(self.mean <= np.maximum(self.bound, FLOOR)))

    @property
    def supports_the_theorem(self) -> bool | None:
        """The bound is on an expectation, so a breach must be beyond chance. None if the runs cannot tell."""
        seeds = len(self.squared_errors)
        if seeds < FOR_AN_INTERVAL:
            return None
        if self.obeys_the_bound:
            return True if self.is_complete else None
        with np.errstate(all="ignore"):
            doubt = stdtrit(seeds - 1, 0.975) * self.squared_errors.std(axis=0, ddof=1) / np.sqrt(seeds)
        is_breached = self.diverged or (self.mean - doubt > np.maximum(self.bound, FLOOR)).any()
        return False if is_breached else None


@dataclass(frozen=True)
class Triangle:
    """counterexample.py, and what running it shows."""

    source: str
    printed: str
    obeys_the_bound: bool


def triangle() -> Triangle:
    path, printed = Path(__file__).with_name("counterexample.py"), io.StringIO()
    with redirect_stdout(printed):
        found = runpy.run_path(str(path))
    return Triangle(
        path.read_text(encoding="utf-8"), printed.getvalue().strip(), bool(found["error"] <= found["bound"])
    )


def theorem_bound(k: np.ndarray, m: int, beta: int, lam: float, zeta: float, start: float) -> np.ndarray:
    """The bound (11) on E‖xₖ − x*‖² for k ≥ 1, and its limit for λ = 0. `start` is ‖x₀ − x*‖² in (AᵀA)†."""
    if lam == 0:
        return 4 * m**2 * start / (zeta**2 * beta * k**2.0)
    rate = np.sqrt(lam * beta * zeta) / (2 * m)
    with np.errstate(over="ignore"):
        return 4 * lam * start / (zeta * ((1 + rate) ** k - (1 - rate) ** k) ** 2)


def theorem_cases(results: Results) -> list[TheoremCase]:
    cases, start, radius = [], results.manifest.extra.start, results.manifest.extra.radius or 0.0
    for (_, label), cell in cells(results.curves).items():
        if not is_traced(cell):
            continue
        grid, distances = aligned(cell, "distance")
        if len(grid) < 2:
            continue
        run = next(run for run in cell.runs if run.curve)
        assert run.rows is not None and start is not None
        beta, lam, zeta = run.details["beta"], run.details["lam"], run.details["zeta"]
        case = TheoremCase(
            beta=beta,
            lam=lam,
            lam_is_min=results.manifest.solvers[label].options.get("lam") == "min",
            diverged=diverged(cell) > 0,
            is_complete=all(run.curve and run.status != Status.TIME_LIMIT for run in cell.runs),
            iterations=grid[1:],
            squared_errors=np.maximum(distances[:, 1:] - radius, 0.0) ** 2,
            bound=theorem_bound(grid[1:], run.rows, beta, lam, zeta, start),
        )
        cases.append(case)
    return cases
