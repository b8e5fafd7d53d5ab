"""Table 1 as plots: its times, and ASKM's ratio to SKM with intervals."""

from statistics import fmean

from ...datasets.published import PUBLISHED
from ...report.style import COLOURS, MARKERS, Legend, panels, plain
from ...report.tables import CsvRow
from ...results.manifest import Results
from ...results.stats import Cell, mean_ratio
from ..seeds import FOR_AN_INTERVAL, interval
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


def draw_ratios(pairs: dict[str, tuple[Cell, Cell]]) -> Drawing:
    """`pairs` have ASKM's and SKM's runs, by Netlib name."""
    figure, (panel,) = panels(1, size=(8.0, 4.6))
    legend = Legend()
    rows: list[CsvRow] = []
    for place, (name, pair) in enumerate(pairs.items()):
        for k, (words, cost) in enumerate(RATIOS.items()):
            if ratio := mean_ratio(*pair, cost):
                low, high = interval(*pair, cost) or (None, None)
                bar, height = [[ratio - low], [high - ratio]] if low and high else None, place + 0.22 * (k - 1)
                legend.lines[words] = panel.errorbar(ratio, height, xerr=bar, fmt=MARKERS[k], ms=4, color=COLOURS[k])
                rows.append({"instance": name, "measure": words, "ratio": ratio, "low": low, "high": high})
        published = PUBLISHED[name].askm / PUBLISHED[name].skm
        (legend.marks["published"],) = panel.plot(published, place, "x", color="black")
    panel.axvline(1, color="black", linewidth=0.8)
    panel.set_yticks(range(len(pairs)), list(pairs))
    panel.set(xscale="log", xlabel="ASKM / SKM; below 1, ASKM is faster")
    panel.set_xticks([0.125, 0.25, 0.5, 1, 2, 4], ["1/8", "1/4", "1/2", "1", "2", "4"])
    panel.minorticks_off()
    panel.invert_yaxis()
    seeds = min(len(askm.runs) for askm, _ in pairs.values())
    intervals = "with 95% intervals" if seeds >= FOR_AN_INTERVAL else "too few to rely on"
    figure.suptitle(f"Table 1's LPs: ratios of means over {seeds} seeds, {intervals}", fontsize=11)
    legend.add_to(figure, 4)
    return Drawing("ratios", figure, rows)
