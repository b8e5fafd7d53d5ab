"""Table 1 under the two readings of the paper's halting rule, beside the paper's own figures.

The paper assumes rows of unit length, and does not say whether its rule is taken on Ā before or after scaling.
"""

from dataclasses import asdict, replace
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from ...datasets.published import Row
from ...report.tables.table import CsvRow, Table
from ...report.text import figure
from ...results.manifest import Results
from ...results.reading import holds_results, read_results
from ...results.stats import Cell, mean_ratio
from .. import seeds
from ..scores import RULE, Score, ratio_figures
from ..series import READINGS, Pairs
from .tables import RATIOS, Table1, mean_time

OTHER_READING = "other-reading"  # a results folder, within Table 1's
_SHOWN = {"steps": RATIOS["iterations"], "seconds": RATIOS["seconds without set-up"]}
WHAT_THEY_ARE = "The paper does not say whether its rule is taken on Ā as it is, or on rows scaled to unit length."

Entry = str | tuple[str, ...]


class RatioColumn(NamedTuple):
    pairs: list[tuple[Cell | None, Cell | None]]  # a solver's runs and SKM's on each LP
    cost: seeds.Cost
    is_scored: bool = True


def other_reading_in(folder: Path, results: Results) -> Results | None:
    """None unless it is of the same instances and settings as `results`."""
    if not holds_results(folder / OTHER_READING):
        return None
    other, own = read_results(folder / OTHER_READING), results.manifest
    flipped = replace(own.settings, unit_rows=not own.settings.unit_rows)
    theirs = other.manifest.settings, other.manifest.instances, other.manifest.extra.lam, other.manifest.extra.delta
    return other if theirs == (flipped, own.instances, own.extra.lam, own.extra.delta) else None


def with_interval(top: Cell | None, bottom: Cell | None, cost: seeds.Cost) -> Entry:
    ratio, *ends = ratio_figures(top, bottom, cost)
    return ratio, f"({'–'.join(ends)})" if ends else ""


def _mean(ratios: list[float | None]) -> str:
    """A column with a gap has none, since it could not be held against the others."""
    known = [ratio for ratio in ratios if ratio]
    return figure(geometric_mean(known), 2) if len(known) == len(ratios) else "–"


def mean_and_score(columns: list[RatioColumn], papers: list[float | None] | None = None) -> list[list[Entry]]:
    """The `papers` ratios, if given, come first. They have no intervals, and so no score."""
    means = [_mean([mean_ratio(*pair, cost) for pair in pairs]) for pairs, cost, _ in columns]
    scores = [asdict(Score.of(pairs, cost)) if is_scored else {} for pairs, cost, is_scored in columns]
    rows: list[list[Entry]] = [["geometric mean", *([_mean(papers)] if papers else []), *means]]
    for result in ("wins", "ties", "losses", "undecided"):
        if result != "undecided" or any(score.get(result) for score in scores):
            rows.append([result, *(["–"] if papers else []), *(str(score.get(result, "–")) for score in scores)])
    return rows


class Readings:
    def __init__(self, table: Table1, other: Results | None) -> None:
        self.table = table
        measured = {
            each.results.manifest.settings.unit_rows: each for each in [table, *([Table1(other)] if other else [])]
        }
        self.tables = {words: measured[unit_rows] for unit_rows, words in READINGS.items() if unit_rows in measured}

    def published(self, name: str) -> Row | None:
        return self.table.published(name, on_either_reading=True)

    def published_ratios(self) -> dict[str, float]:
        return {name: row.askm / row.skm for name in self.table.instances if (row := self.published(name))}

    def pairs(self) -> dict[str, Pairs]:
        """By reading."""
        found: dict[str, Pairs] = {words: {} for words in self.tables}
        for words, table in self.tables.items():
            for name in self.table.instances:
                if (askm := table.cell(name, "askm")) and (skm := table.cell(name, "skm")):
                    found[words][name] = askm, skm
        return found

    def seconds(self) -> Table:
        """Empty if the paper has none of these runs."""
        rows = []
        for name in self.table.instances if self.published_ratios() else ():
            row = self.published(name)
            papers = (
                [f"{each:g}" for each in (row.askm, row.skm, row.interior_point, row.active_set)] if row else ["–"] * 4
            )
            cells = [table.cell(name, role) for table in self.tables.values() for role in ("askm", "skm")]
            rows.append([name, *papers, *(mean_time(cell)[0] if cell else "–" for cell in cells)])
        headers = [f"paper: {words}" for words in ("ASKM", "SKM", "interior point", "active set")]
        headers += [f"{words}: {method}" for words in self.tables for method in ("ASKM", "SKM")]
        note = "The paper's are MATLAB's on another machine, and ours are of compiled loops: compare their ratios."
        notes = [WHAT_THEY_ARE, f"Neither reading gives its table everywhere. {note}"]
        return Table("The paper's seconds, and ours", ["instance", *headers], rows, notes)

    def ratios(self) -> Table:
        names, published = list(self.table.instances), self.published_ratios()
        shown = [(table, cost) for table in self.tables.values() for cost in _SHOWN.values()]
        rows: list[list[Entry]] = [
            [
                name,
                *([figure(published.get(name), 2)] if published else []),
                *(with_interval(table.cell(name, "askm"), table.cell(name, "skm"), cost) for table, cost in shown),
            ]
            for name in names
        ]
        ours = [
            RatioColumn([(table.cell(n, "askm"), table.cell(n, "skm")) for n in names], cost) for table, cost in shown
        ]
        rows += mean_and_score(ours, [published.get(name) for name in names] if published else None) if names else []
        headers = ["paper: seconds"] if published else []
        headers += [f"{words}: {unit}" for words in self.tables for unit in _SHOWN]
        note = (
            f"Below 1, ASKM needs less. Ratios of means without set-up, with 95% intervals from "
            f"{seeds.FOR_AN_INTERVAL} seeds on. Rare long runs decide these means, so a few seeds can mislead: the "
            "verdicts use the 200 of netlib-lf experiment sensitivity."
        )
        return Table("ASKM over SKM, under each reading", ["instance", *headers], rows, [note, RULE])

    def csv_rows(self) -> list[CsvRow]:
        """One for each instance and reading."""
        rows = []
        for words, table in self.tables.items():
            for name in table.instances:
                row = self.published(name)
                papers = {f"paper_{key}_seconds": getattr(row, key, None) for key in Row._fields[2:]}
                rows.append({"instance": name, "reading": words, **papers, **table.csv_row(name, table.sampling_roles)})
        return rows
