"""Table 1 as plots: its times, and ASKM's ratio to SKM with intervals."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from ...report.plots.style import COLOURS, MARKERS, Legend, panels, plain
from ...report.tables.table import CsvRow
from ...results.manifest import Results
from ...results.stats import mean_ratio
from ..seeds import FOR_AN_INTERVAL, Cost, interval
from ..series import READINGS, Pairs
from ..table1.tables import MAIN, RATIOS, Table1
from .common import Drawing

_STYLES = (1, 0, 5, 4, 2, 3)  # for the columns of MAIN, with the colours that they have in the other figures


def draw_times(results: Results) -> Drawing:
    table, legend = Table1(results), Legend()
    figure, (panel,) = panels(1, size=(8.0, 4.2))
    for k, (role, words) in zip(_STYLES, MAIN.items(), strict=True):
        for place, name in enumerate(table.instances):
            if cell := table.cell(name, role):
                seconds, fill = fmean(run.total_seconds for run in cell.runs), COLOURS[k] if cell.solved else "white"
                (mark,) = panel.plot(seconds, place, MARKERS[k], color=COLOURS[k], markerfacecolor=fill)
                if cell.solved or words not in legend.lines:
                    legend.lines[words] = mark
    panel.set_yticks(range(len(table.instances)), map(plain, table.instances))
    panel.set(xscale="log", xlabel="mean seconds, set-up included; an open mark did not finish")
    panel.invert_yaxis()
    figure.suptitle(
        "Table 1: HiGHS (interior point, simplex) runs to optimality, the others to the paper's rule", fontsize=11
    )
    legend.add_to(figure, 6)
    return Drawing("table1", figure, [])


def _draw_reading(panel: Any, k: int, pairs: Pairs, names: list[str], cost: Cost) -> Iterator[tuple[Any, CsvRow]]:
    """The mark and the figures of each LP."""
    for name, pair in pairs.items():
        if ratio := mean_ratio(*pair, cost):
            low, high = interval(*pair, cost) or (None, None)
            bar = [[ratio - low], [high - ratio]] if low and high else None
            mark = panel.errorbar(
                ratio, names.index(name) + 0.4 * k - 0.2, xerr=bar, fmt=MARKERS[k], ms=5, color=COLOURS[k]
            )
            yield mark, {"instance": name, "ratio": ratio, "low": low, "high": high}


def draw_ratios(
    readings: dict[str, Pairs], published: dict[str, float], name: str = "ratios", costs: dict[str, Cost] = RATIOS
) -> Drawing:
    """A panel for each of the `costs`. `published` has the paper's ratio of seconds, by LP."""
    names = list(dict.fromkeys(lp for pairs in readings.values() for lp in pairs))
    figure, axes = panels(len(costs), size=(3.6, 0.9 + 0.36 * max(len(names), 4)))
    legend = Legend()
    rows: list[CsvRow] = []
    for panel, (measure, cost) in zip(axes, costs.items(), strict=True):
        for k, reading in enumerate(READINGS.values()):
            for mark, row in _draw_reading(panel, k, readings.get(reading, {}), names, cost):
                legend.lines[f"ours, halting on {reading}"] = mark
                rows.append({"instance": row["instance"], "measure": measure} | row | {"reading": reading})
        for lp in published.keys() & names:
            (legend.marks["the paper's seconds"],) = panel.plot(published[lp], names.index(lp), "x", color="black")
        panel.axvline(1, color="black", linewidth=0.8)
        panel.set_yticks(range(len(names)), map(plain, names) if panel is axes[0] else [""] * len(names))
        panel.set(title=measure, ylim=(len(names) - 0.5, -0.5), xscale="log", xlabel="ASKM / SKM")
    low, high = min(0.4, *(panel.get_xlim()[0] for panel in axes)), max(2.5, *(panel.get_xlim()[1] for panel in axes))
    for panel in axes:
        panel.set_xticks([1 / 64, 1 / 16, 1 / 4, 1, 4, 16], ["1/64", "1/16", "1/4", "1", "4", "16"])
        panel.set_xlim(low, high)
        panel.minorticks_off()
    counts = sorted({len(cell.runs) for pairs in readings.values() for pair in pairs.values() for cell in pair})
    seeds = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
    intervals = "with 95% intervals" if counts[0] >= FOR_AN_INTERVAL else "too few to rely on"
    figure.suptitle(
        f"Left of 1, ASKM needs less than SKM. Ratios of means over {seeds} seeds, {intervals}", fontsize=11
    )
    legend.add_to(figure, 3)
    return Drawing(name, figure, rows)
