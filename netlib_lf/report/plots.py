"""A comparison's performance profile and convergence curves."""

import math

import numpy as np

from ..bench.manifest import Results
from ..bench.stats import Ranking
from .style import MARKERS, Legend, as_png, line_style, panels, plain

_FLOOR = 1e-12


def profile_plot(results: Results, ranking: Ranking) -> bytes:
    figure, (panel,) = panels(1, size=(8.0, 3.6))
    ratios = {solver: ranking.profile(solver) for solver in ranking.solvers}
    end = 2 * max([2.0, *(r for column in ratios.values() for r in column if np.isfinite(r))])
    legend = Legend()
    for solver, column in ratios.items():
        finite = column[np.isfinite(column)]
        shares = np.append(np.arange(len(finite) + 1), len(finite)) / len(column)
        style = line_style(list(results.manifest.solvers).index(solver))
        (legend.lines[solver],) = panel.step([1, *finite, end], shares, where="post", **style)
    panel.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02), title="Performance profile (Dolan–Moré)")
    panel.set(xlabel="τ: time as a multiple of the fastest solver's", ylabel="share of instances solved within τ")
    legend.add_to(figure, 3)
    return as_png(figure)


def convergence_plot(results: Results, ranking: Ranking) -> bytes | None:
    """Lines come from the untimed runs. Each marker is where a solver's first timed run ended."""
    names = list(dict.fromkeys(record.instance for record in results.curves if record.curve))
    if not names:
        return None
    figure, axes = panels(len(names))
    curves = {(record.instance, record.solver): record.curve for record in results.curves}
    legend = Legend()
    for name, panel in zip(names, axes, strict=True):
        for k, solver in enumerate(results.manifest.solvers):
            if (cell := ranking.cells.get((name, solver))) is None:
                continue
            run, style = cell.runs[0], line_style(k)
            if curve := curves.get((name, solver)):
                panel.plot(curve["seconds"], np.maximum(np.array(curve["error"], dtype=float), _FLOOR), **style)
            if math.isfinite(error := run.rule.error(run)):
                marker = MARKERS[k % len(MARKERS)]
                (legend.lines[solver],) = panel.plot(run.total_seconds, max(error, _FLOOR), marker=marker, **style)
            legend.marks["the rule's tolerance"] = panel.axhline(run.tol, color="grey", linewidth=0.8)
        panel.set(xscale="log", yscale="log", title=plain(name, 36), xlabel="seconds")
        panel.set_ylabel(results.manifest.settings.rule.error_name)
    legend.add_to(figure)
    return as_png(figure)
