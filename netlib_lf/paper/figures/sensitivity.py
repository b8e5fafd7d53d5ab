"""How Table 1's ASKM/SKM ratio moves with λ and x₀, and where ASKM diverges."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean, geometric_mean
from typing import Any

from ...checks.status import Status
from ...datasets.published import PUBLISHED
from ...report.plots.style import COLOURS, Legend, panels
from ...report.tables.table import CsvRow
from ...results.manifest import Results
from ...results.stats import cells, mean_ratio
from ...solvers.base import DEFAULT_X0
from ..seeds import Cost
from ..series import READINGS, diverged, over_many_seeds, unhalted
from ..table1.tables import RATIOS
from .common import Drawing, mark_failure
from .table1 import draw_ratios

_EDGE = 1e4  # where a ratio that does not exist is marked


@dataclass(frozen=True, kw_only=True)
class _Ratio:
    """ASKM over SKM on one LP, from one start, with one λ. The ratios are None unless both finished."""

    instance: str
    x0: float
    lam: float | str
    askm_status: Status
    skm_status: Status
    ratio: float | None
    iteration_ratio: float | None
    ratio_min: float | None  # over ASKM's seeds
    ratio_max: float | None


def _find_ratios(results: Results) -> list[_Ratio]:
    manifest, found, ratios = results.manifest, cells(results.runs), []
    instances = {instance.name: instance for instance in manifest.instances}
    for (name, label), askm in found.items():
        skm, info = found.get((name, manifest.label_of("skm") or "")), manifest.solvers[label]
        if skm is None or info.name != "askm" or instances[name].repeats:
            continue
        ratio, each = mean_ratio(askm, skm, lambda run: run.seconds), []
        if ratio:
            each = [run.solve_seconds / fmean(other.solve_seconds for other in skm.runs) for run in askm.runs]
        x0 = instances[name].overrides.x0
        ratios.append(
            _Ratio(
                instance=instances[name].known_as,
                x0=manifest.settings.x0 if x0 is None else x0,
                lam=info.options.get("lam", 0),
                askm_status=askm.status,
                skm_status=skm.status,
                ratio=ratio,
                iteration_ratio=mean_ratio(askm, skm, lambda run: run.iterations),
                ratio_min=min(each, default=None),
                ratio_max=max(each, default=None),
            )
        )
    return ratios


def _draw_ratio(panel: Any, x: float, found: _Ratio, legend: Legend) -> None:
    if found.ratio and found.ratio_min and found.ratio_max:
        bar = [[max(0, found.ratio - found.ratio_min)], [max(0, found.ratio_max - found.ratio)]]
        handle = panel.errorbar(x, found.ratio, bar, fmt="o", ms=3, lw=0.8, color=COLOURS[0])
        legend.lines["one instance, with ASKM's range over seeds"] = handle
    elif found.askm_status != Status.SOLVED:
        mark_failure(panel, x, _EDGE, found.askm_status, COLOURS[0], legend)
    elif found.skm_status != Status.SOLVED:
        mark_failure(panel, x, 1 / _EDGE, found.skm_status, COLOURS[0], legend)


def _draw_panel(panel: Any, groups: dict[str, list[_Ratio]], names: list[str], legend: Legend) -> None:
    """`groups` are by their tick label. Within each, the LPs stand side by side in the order of `names`."""
    means = []
    for place, group in enumerate(groups.values()):
        for found in group:
            _draw_ratio(panel, place + 0.6 * (names.index(found.instance) + 0.5) / len(names) - 0.3, found, legend)
        finished = [found.ratio for found in group if found.ratio]
        means.append(geometric_mean(finished) if finished else None)
    (legend.lines["geometric mean of the finished"],) = panel.plot(means, "s-", color=COLOURS[1])
    published = geometric_mean(row.askm / row.skm for row in PUBLISHED.values())
    legend.lines["published geometric mean"] = panel.axhline(published, color=COLOURS[2], linestyle="--")
    panel.axhline(1, color="black", linewidth=0.8)
    panel.set_xticks(range(len(groups)), list(groups))
    panel.set(yscale="log", ylabel="ASKM / SKM, mean seconds without set-up")


def _ratios(ratios: list[_Ratio]) -> Drawing:
    by_lam: dict[str, list[_Ratio]] = {}
    for found in sorted(ratios, key=lambda found: float("inf") if found.lam == "min" else float(found.lam)):
        if found.x0 == DEFAULT_X0:
            by_lam.setdefault("λ_min" if found.lam == "min" else f"{found.lam:g}", []).append(found)
    by_start: dict[str, list[_Ratio]] = {}
    for found in sorted(ratios, key=lambda found: found.x0):
        if found.lam == 0:
            by_start.setdefault(f"{found.x0:g}", []).append(found)
    figure, (left, right) = panels(2, 2, (5.5, 4.0))
    legend, names = Legend(), list(dict.fromkeys(found.instance for found in ratios))
    _draw_panel(left, by_lam, names, legend)
    _draw_panel(right, by_start, names, legend)
    left.set_xlabel(f"λ, from x₀ = {DEFAULT_X0:g}")
    right.set_xlabel("every entry of x₀, with λ = 0")
    title = "Table 1's ratio. Below 1, ASKM is faster. Failures: ASKM's at the top, SKM's alone at the bottom"
    figure.suptitle(title, fontsize=11)
    legend.add_to(figure, 3)
    return Drawing("sensitivity", figure, [vars(found) for found in ratios])


def _divergence(results: Results) -> Drawing:
    found = unhalted(results)
    betas = sorted({beta for series in found.values() for beta in series})
    figure, (panel,) = panels(1, size=(7.5, 4.0))
    shares = [[diverged(s[b]) / len(s[b].runs) if b in s else float("nan") for b in betas] for s in found.values()]
    figure.colorbar(
        panel.imshow(shares, cmap="Oranges", vmin=0, vmax=1, aspect="auto"), label="share of seeds that diverged"
    )
    rows: list[CsvRow] = []
    for i, (name, series) in enumerate(found.items()):
        for beta, cell in series.items():
            colour = "white" if diverged(cell) > len(cell.runs) / 2 else "black"
            panel.text(
                betas.index(beta), i, f"{diverged(cell)}/{len(cell.runs)}", ha="center", va="center", color=colour
            )
            rows.append({"instance": name, "beta": beta, "diverged_runs": diverged(cell), "runs": len(cell.runs)})
    panel.grid(False)
    panel.set_xticks(range(len(betas)), map(str, betas))
    panel.set_yticks(range(len(found)), list(found))
    panel.set(xlabel="sample size β", ylabel="instance")
    figure.suptitle("ASKM with λ = 0, left to run for 200,000 iterations", fontsize=11)
    return Drawing("divergence", figure, rows)


def _both_readings(results: Results, name: str, costs: dict[str, Cost]) -> Iterator[Drawing]:
    readings = {words: over_many_seeds(results, unit_rows) for unit_rows, words in READINGS.items()}
    if any(readings.values()):
        yield draw_ratios(readings, {lp: row.askm / row.skm for lp, row in PUBLISHED.items()}, name, costs)


def in_numpy(results: Results) -> Iterator[Drawing]:
    costs = {"iterations": RATIOS["iterations"], "NumPy's seconds, without set-up": RATIOS["seconds without set-up"]}
    return _both_readings(results, "ratios-numpy", costs)


def draw(results: Results) -> Iterator[Drawing]:
    yield from _both_readings(results, "ratios", RATIOS)
    if ratios := _find_ratios(results):
        yield _ratios(ratios)
    if unhalted(results):
        yield _divergence(results)
