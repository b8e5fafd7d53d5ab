"""The first screen of Table 1's page: on which LPs ASKM needs less than SKM, in a sentence and in a picture."""

from ...report.plots.line_styles import Look
from ...report.plots.shapes import Axis, Dot, DotPlot, DotRow, log_axis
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
ROWS = {READINGS[False]: "the rows as they are", READINGS[True]: "unit rows"}
_LOOKS = {
    _PAPERS: Look("#000000", "-", "X"),
    "ours, on the rows as they are": Look("#0072B2", "-", "o"),
    "ours, on unit rows": Look("#D55E00", "-", "s"),
}
ON_BARS = (
    "A bar is the 95% interval over seeds; across 1, it is a tie. Below "
    f"{seeds.FOR_AN_INTERVAL} seeds there is none, and any mark may be a tie."
)


def _by_the_means(found: dict[str, list[tuple[Cell, Cell]]], published: list[float]) -> str:
    """The paper gives no intervals, so its count can be held only against ours made its way."""
    ours = [
        f"{sum((mean_ratio(*pair, _SECONDS) or 1) < 1 for pair in pairs)} of {len(pairs)} on {ROWS[words]}"
        for words, pairs in found.items()
    ]
    return (
        f"The paper counts the lower mean, however slight its lead, and has {sum(ratio < 1 for ratio in published)} of "
        f"{len(published)}. Counted so, we have {' and '.join(ours)}."
    )


def on_few_seeds(fewest: int) -> list[str]:
    words = f"Rare long runs decide these means, so {fewest} seed(s) can mislead; our published verdicts use 200."
    return [words] if fewest < seeds.FOR_A_LONG_TAIL else []


def claim_in_words(readings: Readings) -> tuple[str, list[str]]:
    """The sentence, and its caveats."""
    found = {words: list(pairs.values()) for words, pairs in readings.pairs().items() if pairs}
    if not found:
        return "", []

    def scores(cost: seeds.Cost) -> str:
        return "; ".join(f"on {ROWS[words]}, ASKM {Score.of(pairs, cost).in_words()}" for words, pairs in found.items())

    published = list(readings.published_ratios().values())
    fewest = min(seeds.number(*pair) for pairs in found.values() for pair in pairs)
    caveats = [
        RULE,
        *([_by_the_means(found, published)] if published else []),
        f"In steps: {scores(_STEPS)}.",
        "The paper does not say whether its halting rule is taken before or after the rows are scaled to unit length.",
    ]
    caveats += on_few_seeds(fewest)
    return f"Against SKM, in seconds without set-up: {scores(_SECONDS)}.", caveats


def ratio_dot(words: str, look: Look, pair: tuple[Cell | None, Cell | None], cost: seeds.Cost) -> Dot | None:
    """None unless every run of both finished."""
    if not (ratio := mean_ratio(*pair, cost)):
        return None
    shown, *ends = ratio_figures(*pair, cost)
    span = f" (95% interval {' to '.join(ends)})" if ends else ""
    return Dot(ratio, look, f"{words}: {shown}{span}", seeds.interval(*pair, cost))


def dot_data(dot: Dot) -> CsvRow:
    low, high = dot.interval or (None, None)
    return {"ratio": dot.value, "low": low, "high": high}


def ratio_axis(title: str, rows: list[DotRow]) -> Axis:
    return log_axis(
        title, [0.5, 2.0, *(end for row in rows for dot in row.dots for end in dot.interval or [dot.value])]
    )


def ratios_plot(readings: Readings) -> DotPlot | None:
    published, by_reading, rows, data = readings.published_ratios(), readings.pairs(), [], list[CsvRow]()
    for name in readings.table.instances:
        dots = {}
        if name in published:
            dots[_PAPERS] = Dot(published[name], _LOOKS[_PAPERS], f"{name}, {_PAPERS}: {figure(published[name], 2)}")
        for words, pairs in by_reading.items():
            source = f"ours, on {ROWS[words]}"
            if name in pairs and (dot := ratio_dot(f"{name}, {source}", _LOOKS[source], pairs[name], _SECONDS)):
                dots[source] = dot
        rows.append(DotRow("", name, list(dots.values()), []))
        data += [{"instance": name, "source": source, **dot_data(dot)} for source, dot in dots.items()]
    if not any(by_reading.values()):
        return None
    return DotPlot(
        name="table1-ratios",
        title="ASKM over SKM on each LP",
        note=f"Ratios of mean seconds without set-up. {ON_BARS}",
        data=data,
        axis=ratio_axis("ASKM's seconds over SKM's; left of 1, ASKM is faster", rows),
        rows=rows,
        headers=["LP"],
        legend={source: look for source, look in _LOOKS.items() if any(row["source"] == source for row in data)},
        guide=1.0,
    )
