"""The measured error against the bound of Theorem 1."""

from collections.abc import Iterator

import numpy as np

from ...checks.status import Status
from ...report.plots.style import Legend, line_style, panels
from ...report.tables.table import CsvRow
from ...results.manifest import Results
from ..theorem import FLOOR, theorem_cases
from .common import Drawing, mark_failure


def draw(results: Results) -> Iterator[Drawing]:
    if not (cases := theorem_cases(results)):
        return
    betas, lambdas = sorted({case.beta for case in cases}), sorted({case.lam for case in cases})
    figure, axes = panels(len(betas), 2)
    legend, lowest = Legend(), 1e-4 if results.manifest.extra.radius else FLOOR
    rows: list[CsvRow] = []
    for case in cases:
        panel, colour = axes[betas.index(case.beta)], line_style(lambdas.index(case.lam))["color"]
        name = f"λ = {case.lam:.3g} (λ_min)" if case.lam_is_min else f"λ = {case.lam:.3g}"
        k, mean = case.iterations, case.mean
        least, largest = case.squared_errors.min(axis=0), case.squared_errors.max(axis=0)
        (legend.lines[f"measured, {name}"],) = panel.plot(k, mean, color=colour)
        (legend.lines[f"bound, {name}"],) = panel.plot(k, case.bound, color=colour, linestyle="--")
        panel.fill_between(k, least, largest, color=colour, alpha=0.15, linewidth=0)
        panel.set(xscale="log", yscale="log", ylim=(lowest, 1e16), title=f"β = {case.beta}")
        panel.set(xlabel="iteration k", ylabel="‖xₖ − x*‖², at least")
        if case.diverged:
            last = int(np.flatnonzero(mean <= 1e15)[-1])
            mark_failure(panel, k[last], mean[last], Status.DIVERGED, colour, legend)
        elif not case.is_complete:
            mark_failure(panel, k[-1], mean[-1], Status.TIME_LIMIT, colour, legend)
        columns = {"iterations": k, "mean": mean, "min": least, "max": largest, "bound": case.bound}
        for point in zip(*columns.values(), strict=True):
            rows.append({"beta": case.beta, "lam": case.lam, **dict(zip(columns, point, strict=True))})
    system, seeds = results.manifest.instances[0].name, results.manifest.settings.repeats
    interior = " with an interior" if results.manifest.extra.radius else ""
    figure.suptitle(f"Theorem 1 on a {system} system{interior}: mean and range over {seeds} seeds")
    legend.add_to(figure, 3)
    yield Drawing("theorem1", figure, rows)
