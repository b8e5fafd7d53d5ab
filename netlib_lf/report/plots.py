"""A comparison's performance profile and convergence curves."""

import numpy as np

from ..bench.stats import Ranking
from ..bench.store import Results
from .style import MARKERS, add_legend, as_png, line_style, panels, plain

_ERRORS = {"accuracy": "larger of residual and gap", "paper": "violation ratio", "residual": "norm of the violations"}
_FLOOR = 1e-12


def profile_plot(results: Results, ranking: Ranking) -> bytes:
    figure, (panel,) = panels(1, size=(8.0, 3.6))
    ratios = {solver: ranking.profile(solver) for solver in ranking.solvers}
    end = 2 * max([2.0, *(r for column in ratios.values() for r in column if np.isfinite(r))])
    handles = {}
    for solver, column in ratios.items():
        finite = column[np.isfinite(column)]
        shares = np.append(np.arange(len(finite) + 1), len(finite)) / len(column)
        style = line_style(list(results.manifest["solvers"]).index(solver))
        (handles[solver],) = panel.step([1, *finite, end], shares, where="post", **style)
    panel.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02), title="Performance profile (Dolan–Moré)")
    panel.set(xlabel="τ: time as a multiple of the fastest solver's", ylabel="share of instances solved within τ")
    add_legend(figure, handles, 3)
    return as_png(figure)


def convergence_plot(results: Results, ranking: Ranking) -> bytes | None:
    """Lines come from the untimed runs. Each marker is where a solver's first timed run ended."""
    names = list(dict.fromkeys(record["instance"] for record in results.curves if record.get("curve")))
    if not names:
        return None
    figure, axes = panels(len(names))
    curves = {(record["instance"], record["solver"]): record.get("curve") for record in results.curves}
    handles = {}
    for name, panel in zip(names, axes, strict=True):
        for k, solver in enumerate(results.manifest["solvers"]):
            if (cell := ranking.cells.get((name, solver))) is None:
                continue
            run, style = cell.runs[0], line_style(k)
            if curve := curves.get((name, solver)):
                panel.plot(curve["seconds"], np.maximum(np.array(curve["error"], dtype=float), _FLOOR), **style)
            fields = {"paper": ["violation_ratio"], "residual": ["residual_norm"]}
            errors = [run[field] for field in fields.get(run["rule"], ["primal_residual", "objective_gap"])]
            if None not in errors:
                end = run["seconds"] + run["setup_seconds"], max(*errors, _FLOOR)
                (handles[solver],) = panel.plot(*end, marker=MARKERS[k % len(MARKERS)], **style)
            handles["the rule's tolerance"] = panel.axhline(run["tol"], color="grey", linewidth=0.8)
        panel.set(xscale="log", yscale="log", title=plain(name, 36), xlabel="seconds")
        panel.set_ylabel(_ERRORS[results.manifest["settings"]["rule"]])
    add_legend(figure, dict(sorted(handles.items(), key=lambda item: item[0] == "the rule's tolerance")))
    return as_png(figure)
