"""Figures 3 to 6, and the measured error against the bound of Theorem 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...bench.stats import Cell, cells
from ...bench.store import Results
from ..style import add_legend, line_style, panels
from .common import METHODS, Drawing, by_beta, failures_last, mark_failure, option

_FLOOR = 1e-20  # of a squared error: below it, rounding is what is measured


def aligned(cell: Cell, field: str) -> tuple[np.ndarray, np.ndarray]:
    """The iterations at which the runs were observed, and `field` there (runs × iterations).

    A run that has ended keeps its last value.
    """
    curves = [run["curve"] for run in cell.runs if run.get("curve")]
    grid = np.unique([k for curve in curves for k in curve["iterations"]])
    ends = [curve["iterations"][-1] for curve in curves]
    grid = grid[~np.isin(grid, [end for end in ends if end != max(ends)])]
    values = [
        np.interp(grid, c["iterations"], np.nan_to_num(np.array(c[field], dtype=float), nan=1e150)) for c in curves
    ]
    return grid, np.array(values)


def _traced(cell: Cell) -> bool:
    return any(run.get("curve") for run in cell.runs)


def _convergence(number: int, instance: str, methods: dict[str, dict[int, Cell]], field: str, label: str) -> Drawing:
    betas = sorted({beta for series in methods.values() for beta in series})
    figure, axes = panels(2 * len(betas), len(betas), (4.2, 2.9))
    handles: dict[str, Any] = {}
    rows = []
    for column, beta in enumerate(betas):
        top = 0.0
        for k, method in enumerate(METHODS):
            if (cell := methods.get(method, {}).get(beta)) is None or not _traced(cell):
                continue
            (grid, values), style = aligned(cell, field), line_style(k)
            seconds, exact = (np.median(aligned(cell, name)[1], axis=0) for name in ("seconds", "satisfied"))
            low, middle, high = np.percentile(values, [0, 50, 100], axis=0)
            top = max(top, 1e3 * high[0])
            for panel, along in ((axes[column], grid), (axes[len(betas) + column], seconds)):
                (handles[method],) = panel.plot(along, middle, **style)
                panel.fill_between(along, low, high, color=style["color"], alpha=0.2, linewidth=0)
                if field == "within_tol":
                    (handles["with no tolerance"],) = panel.plot(along, exact, color="grey", linewidth=0.6)
                if not cell.solved:
                    last = int(np.flatnonzero(middle <= top)[-1])
                    mark_failure(panel, along[last], middle[last], cell.status, style["color"], handles)
            names = "iterations", "seconds", "median", "min", "max", "satisfied_exactly"
            fixed = {"instance": instance, "method": method, "beta": beta, "status": cell.status}
            for point in zip(grid.tolist(), seconds, middle, low, high, exact, strict=True):
                rows.append(fixed | dict(zip(names, point, strict=True)))
        for panel, along_label in (
            (axes[column], "iterations"),
            (axes[len(betas) + column], "seconds, set-up included"),
        ):
            panel.set(xlabel=along_label, ylabel=label)
            panel.locator_params(axis="x", nbins=5)
            panel.set(
                **{"yscale": "log", "ylim": (3e-6, 3 * max(top, 1))} if field == "error" else {"ylim": (-0.03, 1.05)}
            )
        axes[column].set_title(f"β = {beta}")
    figure.suptitle(f"Figure {number}: {instance}. Median and range over seeds; recording is not timed", fontsize=11)
    add_legend(figure, failures_last(handles), 5)
    return Drawing(f"figure{number}", figure, rows)


def convergence(results: Results) -> Iterator[Drawing]:
    for k, (instance, methods) in enumerate(by_beta(results.curves).items()):
        yield _convergence(3 + k, instance, methods, "error", "‖(Ax − b)⁺‖₂")
        yield _convergence(5 + k, instance, methods, "within_tol", "share of rows satisfied to 1e-5")


def theorem_bound(k: np.ndarray, m: int, beta: int, lam: float, zeta: float, start: float) -> np.ndarray:
    """The bound (11) on E‖xₖ − x*‖² for k ≥ 1, and its limit for λ = 0. `start` is ‖x₀ − x*‖² in (AᵀA)†."""
    if lam == 0:
        return 4 * m**2 * start / (zeta**2 * beta * k**2.0)
    rate = np.sqrt(lam * beta * zeta) / (2 * m)
    with np.errstate(over="ignore"):
        return 4 * lam * start / (zeta * ((1 + rate) ** k - (1 - rate) ** k) ** 2)


def theorem_cases(results: Results) -> Iterator[tuple[dict[str, Any], dict[str, np.ndarray]]]:
    """For each β and λ: its facts, and its columns by iteration."""
    for (_, label), cell in cells(results.curves).items():
        if not _traced(cell):
            continue
        (grid, distances), run = aligned(cell, "distance"), cell.runs[0]
        grid, squares = grid[1:], distances[:, 1:] ** 2
        beta, lam, zeta = (run["details"][name] for name in ("beta", "lam", "zeta"))
        bound = theorem_bound(grid, run["rows"], beta, lam, zeta, results.manifest["extra"]["start"])
        mean = squares.mean(axis=0)
        diverged = any(other["status"] == "diverged" for other in cell.runs)
        excess = float(np.max(mean / np.maximum(bound, _FLOOR)))
        facts = {
            "beta": beta,
            "lam": lam,
            "lam_is_min": option(label, "lam") == "min",
            "diverged": diverged,
            "excess": excess,
        }
        yield (
            facts,
            {"iterations": grid, "mean": mean, "min": squares.min(axis=0), "max": squares.max(axis=0), "bound": bound},
        )


def theorem(results: Results) -> Iterator[Drawing]:
    if not (found := list(theorem_cases(results))):
        return
    betas, lambdas = (sorted({facts[name] for facts, _ in found}) for name in ("beta", "lam"))
    figure, axes = panels(len(betas), 2)
    handles: dict[str, Any] = {}
    rows = []
    for facts, columns in found:
        panel, colour = axes[betas.index(facts["beta"])], line_style(lambdas.index(facts["lam"]))["color"]
        name, k = f"λ = {facts['lam']:.3g}{' (λ_min)' * facts['lam_is_min']}", columns["iterations"]
        (handles[f"measured, {name}"],) = panel.plot(k, columns["mean"], color=colour)
        (handles[f"bound, {name}"],) = panel.plot(k, columns["bound"], color=colour, linestyle="--")
        panel.fill_between(k, columns["min"], columns["max"], color=colour, alpha=0.15, linewidth=0)
        panel.set(xscale="log", yscale="log", ylim=(_FLOOR, 1e16), title=f"β = {facts['beta']}")
        panel.set(xlabel="iteration k", ylabel="‖xₖ − x*‖²")
        if facts["diverged"]:
            last = int(np.flatnonzero(columns["mean"] <= 1e15)[-1])
            mark_failure(panel, k[last], columns["mean"][last], "diverged", colour, handles)
        fixed = {"beta": facts["beta"], "lam": facts["lam"]}
        rows += [fixed | dict(zip(columns, point, strict=True)) for point in zip(*columns.values(), strict=True)]
    seeds = results.manifest["settings"]["repeats"]
    figure.suptitle(f"Theorem 1 on a {results.curves[0]['instance']} system: mean and range over {seeds} seeds")
    add_legend(figure, failures_last(handles), 3)
    yield Drawing("theorem1", figure, rows)
