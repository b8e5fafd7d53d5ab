"""The first screen of Table 1's page: on which LPs ASKM needs less than SKM, in a sentence and in a picture."""

from ...report.plots.line_styles import Look
from ...report.plots.shapes import Dot, DotPlot, DotRow, log_axis
from ...report.tables.table import CsvRow
from ...report.text import figure
from ...results.stats import Cell, mean_ratio
from .. import seeds
from ..scores import RULE, Score, ratio_figures
from ..series import READINGS
from .readings import Readings
from .tables import RATIOS

_SECONDS, _STEPS = RATIOS["seconds without set-up"], RATIOS["iterations"]
_PAPERS = "the paper's"
_ROWS = {READINGS[False]: "the rows as they are", READINGS[True]: "unit rows"}
_LOOKS = {
    _PAPERS: Look("#000000", "-", "X"),
    "ours, on the rows as they are": Look("#0072B2", "-", "o"),
    "ours, on unit rows": Look("#D55E00", "-", "s"),
}


def _by_the_means(found: dict[str, list[tuple[Cell, Cell]]], published: list[float]) -> str:
    """The paper gives no intervals, so its count can be held only against ours made its way."""
    ours = [
        f"{sum((mean_ratio(*pair, _SECONDS) or 1) < 1 for pair in pairs)} of {len(pairs)} on {_ROWS[words]}"
        for words, pairs in found.items()
    ]
    return (
        f"The paper counts the lower mean, however slight its lead, and has {sum(ratio < 1 for ratio in published)} of "
        f"{len(published)}. Counted so, we have {' and '.join(ours)}."
    )


def claim_in_words(readings: Readings) -> tuple[str, list[str]]:
    """The sentence, and its caveats."""
    found = {words: list(pairs.values()) for words, pairs in readings.pairs().items() if pairs}
    if not found:
        return "", []

    def scores(cost: seeds.Cost) -> str:
        return "; ".join(
            f"on {_ROWS[words]}, ASKM {Score.of(pairs, cost).in_words()}" for words, pairs in found.items()
        )

    published = list(readings.published_ratios().values())
    fewest = min(seeds.number(*pair) for pairs in found.values() for pair in pairs)
    caveats = [
        RULE,
        *([_by_the_means(found, published)] if published else []),
        f"In steps: {scores(_STEPS)}.",
        "The paper does not say whether its halting rule is taken before or after the rows are scaled to unit length.",
    ]
    if fewest < seeds.FOR_A_LONG_TAIL:
        caveats.append(
            f"Rare long runs decide these means, so {fewest} seed(s) can mislead; our published verdicts use 200."
        )
    return f"Against SKM, in seconds without set-up: {scores(_SECONDS)}.", caveats


def _dot(name: str, source: str, ratio: float, pair: tuple[Cell, Cell] | None = None) -> Dot:
    shown, *ends = ratio_figures(*pair, _SECONDS) if pair else [figure(ratio, 2)]
    span = f" (95% interval {' to '.join(ends)})" if ends else ""
    return Dot(
        ratio, _LOOKS[source], f"{name}, {source}: {shown}{span}", seeds.interval(*pair, _SECONDS) if pair else None
    )


def ratios_plot(readings: Readings) -> DotPlot | None:
    published, by_reading, rows, data = readings.published_ratios(), readings.pairs(), [], list[CsvRow]()
    for name in readings.table.instances:
        dots = {_PAPERS: _dot(name, _PAPERS, published[name])} if name in published else {}
        for words, pairs in by_reading.items():
            if name in pairs and (ratio := mean_ratio(*pairs[name], _SECONDS)):
                source = f"ours, on {_ROWS[words]}"
                dots[source] = _dot(name, source, ratio, pairs[name])
        rows.append(DotRow("", name, list(dots.values()), []))
        for source, dot in dots.items():
            low, high = dot.interval or (None, None)
            data.append({"instance": name, "source": source, "ratio": dot.value, "low": low, "high": high})
    if not any(by_reading.values()):
        return None
    ends = [end for row in rows for dot in row.dots for end in dot.interval or [dot.value]]
    return DotPlot(
        name="table1-ratios",
        title="ASKM over SKM on each LP",
        note="Ratios of mean seconds without set-up. A bar is the 95% interval over seeds; across 1, it is a tie.",
        data=data,
        axis=log_axis("ASKM's seconds over SKM's; left of 1, ASKM is faster", [0.5, 2.0, *ends]),
        rows=rows,
        headers=["LP"],
        legend={source: look for source, look in _LOOKS.items() if any(row["source"] == source for row in data)},
        guide=1.0,
    )
