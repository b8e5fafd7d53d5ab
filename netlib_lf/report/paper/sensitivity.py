"""How Table 1's ASKM/SKM ratio moves with λ and x₀, and where ASKM diverges."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean, geometric_mean
from typing import Any

from ...bench.stats import Cell, cells
from ...bench.store import Results
from ...datasets.published import PUBLISHED
from ...solvers.base import DEFAULT_X0
from ..style import COLOURS, add_legend, panels
from ..table1 import mean_ratio
from .common import Drawing, failures_last, mark_failure, option

_EDGE = 1e4  # where a ratio that does not exist is marked


def divergence(results: Results) -> dict[str, dict[int, Cell]]:
    """The runs without halting, by instance and β."""
    found: dict[str, dict[int, Cell]] = defaultdict(dict)
    for (name, label), cell in cells(results.runs).items():
        if name.endswith("no halting"):
            found[name.partition(",")[0]][int(option(label, "beta") or 0)] = cell
    return {name: dict(sorted(series.items())) for name, series in found.items()}


def diverged(cell: Cell) -> int:
    return sum(run["status"] == "diverged" for run in cell.runs)


def _ratio_rows(results: Results) -> list[dict[str, Any]]:
    found, rows = cells(results.runs), []
    for (name, label), askm in found.items():
        if label.startswith("askm") and (skm := found.get((name, "skm"))):
            instance, _, x0 = name.partition(", x₀ = ")
            row: dict[str, Any] = {"instance": instance, "x0": float(x0), "lam": option(label, "lam") or "0"}
            row |= {"askm_status": askm.status, "skm_status": skm.status}
            row["ratio"] = mean_ratio(askm, skm, lambda run: run["seconds"])
            row["iteration_ratio"] = mean_ratio(askm, skm, lambda run: run["iterations"])
            each = [run["seconds"] / fmean(r["seconds"] for r in skm.runs) for run in askm.runs] if row["ratio"] else []
            rows.append(row | {"ratio_min": min(each, default=None), "ratio_max": max(each, default=None)})
    return rows


def _ratios(results: Results) -> Drawing:
    rows = _ratio_rows(results)
    figure, axes = panels(2, 2, (5.5, 4.0))
    handles: dict[str, Any] = {}
    names = list(dict.fromkeys(row["instance"] for row in rows))
    published = geometric_mean(row.askm / row.skm for row in PUBLISHED.values())
    for panel, varied, held, label in (
        (axes[0], "lam", {"x0": DEFAULT_X0}, f"λ, from x₀ = {DEFAULT_X0:g}"),
        (axes[1], "x0", {"lam": "0"}, "every entry of x₀, with λ = 0"),
    ):
        chosen = [row for row in rows if held.items() <= row.items()]
        values = sorted({row[varied] for row in chosen}, key=lambda v: float("inf") if v == "min" else float(v))
        for row in chosen:
            x = values.index(row[varied]) + 0.6 * (names.index(row["instance"]) + 0.5) / len(names) - 0.3
            if row["ratio"]:
                bar = [[max(0, row["ratio"] - row["ratio_min"])], [max(0, row["ratio_max"] - row["ratio"])]]
                handles["one instance, with ASKM's range over seeds"] = panel.errorbar(
                    x, row["ratio"], bar, fmt="o", ms=3, lw=0.8, color=COLOURS[0]
                )
            elif row["askm_status"] != "solved":
                mark_failure(panel, x, _EDGE, row["askm_status"], COLOURS[0], handles)
            elif row["skm_status"] != "solved":
                mark_failure(panel, x, 1 / _EDGE, row["skm_status"], COLOURS[0], handles)
        means = [[row["ratio"] for row in chosen if row[varied] == value and row["ratio"]] for value in values]
        (handles["geometric mean of the finished"],) = panel.plot(
            [geometric_mean(m) if m else None for m in means], "s-", color=COLOURS[1]
        )
        handles["published geometric mean"] = panel.axhline(published, color=COLOURS[2], linestyle="--")
        panel.axhline(1, color="black", linewidth=0.8)
        panel.set_xticks(range(len(values)), ["λ_min" if v == "min" else f"{float(v):g}" for v in values])
        panel.set(yscale="log", xlabel=label, ylabel="ASKM / SKM, mean seconds without set-up")
    figure.suptitle(
        "Table 1's ratio. Below 1, ASKM is faster. Failures: ASKM's at the top, SKM's alone at the bottom", fontsize=11
    )
    add_legend(figure, failures_last(handles), 3)
    return Drawing("sensitivity", figure, rows)


def _divergence(results: Results) -> Drawing:
    found = divergence(results)
    betas = sorted({beta for series in found.values() for beta in series})
    figure, (panel,) = panels(1, size=(7.5, 4.0))
    shares = [[diverged(s[b]) / len(s[b].runs) if b in s else float("nan") for b in betas] for s in found.values()]
    figure.colorbar(
        panel.imshow(shares, cmap="Oranges", vmin=0, vmax=1, aspect="auto"), label="share of seeds that diverged"
    )
    rows = []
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
    panel.set(xlabel="sample size β", ylabel="instance", title="ASKM with λ = 0, left to run for 200,000 iterations")
    return Drawing("divergence", figure, rows)


def draw(results: Results) -> Iterator[Drawing]:
    if _ratio_rows(results):
        yield _ratios(results)
    if divergence(results):
        yield _divergence(results)
