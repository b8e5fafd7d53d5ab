"""The methods of `--solvers` against SKM, in steps and in seconds: in words, in a picture and in a table each."""

from dataclasses import dataclass, replace

from ...report.plots.line_styles import Look
from ...report.plots.shapes import DotPlot, DotRow
from ...report.tables.table import CsvRow, Table
from ...report.verdict import hidden_costs
from ...report.verdict.by_steps import on_unlike_steps
from ...report.verdict.interleaving import is_interleaved
from ...report.verdict.starvation import on_starvation
from ...results.manifest import Results
from ...results.stats import Cell
from .. import seeds
from ..added_times import IN_NUMPY, how_it_ran
from ..scores import RULE, Score
from ..series import READINGS
from .picture import ON_BARS, ROWS, dot_data, on_few_seeds, ratio_axis, ratio_dot
from .readings import WHAT_THEY_ARE, Entry, RatioColumn, Readings, mean_and_score, with_interval
from .tables import RATIOS, Table1, in_numpy

_COSTS = {"steps": RATIOS["iterations"], "seconds": RATIOS["seconds with set-up"]}
_LOOKS = {
    (READINGS[False], "steps"): Look("#0072B2", "-", "o"),
    (READINGS[False], "seconds"): Look("#56B4E9", "-", "^"),
    (READINGS[True], "steps"): Look("#D55E00", "-", "s"),
    (READINGS[True], "seconds"): Look("#E69F00", "-", "D"),
}


@dataclass(frozen=True)
class _Contest:
    """One method against SKM, under one reading and in one unit."""

    reading: str
    unit: str
    rival: str
    column: RatioColumn
    unfair: str  # why no wins are counted, if none are

    @property
    def header(self) -> str:
        return f"{self.reading}: {self.unit}{'†' if self.unfair else ''}"


def _twin(table: Table1) -> str | None:
    """The role of SKM in NumPy, if it is there."""
    return next((role for role, label in table.added.items() if label == in_numpy(table.roles["skm"])), None)


def _of(table: Table1, *roles: str) -> Results:
    labels = [table.roles[role] for role in roles]
    solvers = {label: info for label, info in table.results.manifest.solvers.items() if label in labels}
    runs = [run for run in table.results.runs if run.solver in labels]
    return Results(replace(table.results.manifest, solvers=solvers), runs, [])


def _is_in_numpy(table: Table1, role: str) -> bool:
    return how_it_ran(table.results, _of(table, role).runs) == IN_NUMPY


def _on_unequal_seconds(table: Table1, role: str, rival: str) -> str:
    both = _of(table, role, rival)
    if _is_in_numpy(table, role) and rival == "skm":
        return "It ran in NumPy and SKM compiled, where a step costs far less."
    if on_starvation(both):
        return "Other work on the machine slowed the solvers."
    if not is_interleaved(both):
        return "The two were timed by different commands, and a machine's speed changes: measure into a new --out."
    return next(iter((hidden_costs.by_cores(both) | hidden_costs.by_build(both)).values()), "")


def _contests(readings: Readings, role: str) -> list[_Contest]:
    found = []
    for reading, table in readings.tables.items():
        if role not in table.added:  # the other reading is of an earlier command
            continue
        twin = _twin(table)
        timed_against = twin if twin and twin != role and _is_in_numpy(table, role) else "skm"
        for unit, rival, unfair in (
            ("steps", "skm", on_unlike_steps(_of(table, role, "skm"))),
            ("seconds", timed_against, _on_unequal_seconds(table, role, timed_against)),
        ):
            pairs = [(table.cell(name, role), table.cell(name, rival)) for name in readings.table.instances]
            column = RatioColumn(pairs, _COSTS[unit], is_scored=not unfair)
            found.append(_Contest(reading, unit, "SKM" if rival == "skm" else "SKM in NumPy", column, unfair))
    return found


def _entry(own: Cell | None, rival: Cell | None, cost: seeds.Cost) -> Entry:
    if own and not own.solved:
        return own.status
    return f"SKM: {rival.status}" if rival and not rival.solved else with_interval(own, rival, cost)


def _scores(name: str, contests: list[_Contest], unit: str) -> str:
    chosen = [each for each in contests if each.unit == unit]
    against = f"In {unit}, against {' or '.join(dict.fromkeys(each.rival for each in chosen))}"
    if all(each.unfair for each in chosen):
        return f"{against}, no wins are counted for {name}."
    results = [
        f"on {ROWS[each.reading]}, "
        + (
            "no wins are counted"
            if each.unfair
            else f"{name} {Score.of(each.column.pairs, each.column.cost).in_words()}"
        )
        for each in chosen
    ]
    return f"{against}: {'; '.join(results)}."


def _daggers(name: str, contests: list[_Contest]) -> list[str]:
    reasons = {each.unit: each.unfair for each in contests if each.unfair}
    return [f"† No wins are counted for {name} in {unit}. {reason}" for unit, reason in reasons.items()]


def _on_seconds(name: str, contests: list[_Contest]) -> str:
    rivals = dict.fromkeys(each.rival for each in contests if each.unit == "seconds")
    return f"The seconds of {name} include set-up, and are held against those of {' or '.join(rivals)}."


class AddedMethods:
    """SKM in NumPy is among them only if it is alone: otherwise it is there as their rival."""

    def __init__(self, readings: Readings) -> None:
        table = readings.table
        roles = [role for role in table.added if role != _twin(table)] or list(table.added)
        self.instances = list(table.instances)
        self.contests = {table.columns[role]: _contests(readings, role) for role in roles if self.instances}

    def sentence(self) -> str:
        return " ".join(_scores(name, contests, unit) for name, contests in self.contests.items() for unit in _COSTS)

    def _on_seeds(self) -> list[str]:
        pairs = [pair for contests in self.contests.values() for each in contests for pair in each.column.pairs]
        numbers = [seeds.number(*pair) for pair in pairs if all(cell and cell.solved for cell in pair)]
        return on_few_seeds(min(numbers)) if numbers else []

    def caveats(self) -> list[str]:
        return [*self.daggers(), RULE, WHAT_THEY_ARE, *self._on_seeds()]

    def _table(self, name: str, contests: list[_Contest]) -> Table:
        rows: list[list[Entry]] = [
            [instance, *(_entry(*each.column.pairs[k], each.column.cost) for each in contests)]
            for k, instance in enumerate(self.instances)
        ]
        note = (
            f"Below 1, {name} needs less. Ratios of means, with 95% intervals from {seeds.FOR_AN_INTERVAL} seeds on. "
            f"Where some run did not finish, its status stands instead. {_on_seconds(name, contests)}"
        )
        return Table(
            f"{name} over SKM, under each reading",
            ["instance", *(each.header for each in contests)],
            rows + mean_and_score([each.column for each in contests]),
            [*_daggers(name, contests), note, RULE, *self._on_seeds()],
        )

    def tables(self) -> list[Table]:
        return [self._table(name, contests) for name, contests in self.contests.items()]

    def plot(self) -> DotPlot | None:
        rows, data, legend = [], list[CsvRow](), {}
        for name, contests in self.contests.items():
            for k, instance in enumerate(self.instances):
                label, dots = instance if len(self.contests) == 1 else f"{name}: {instance}", []
                for each in contests:
                    look, words = _LOOKS[each.reading, each.unit], f"{each.unit}, on {ROWS[each.reading]}"
                    if dot := ratio_dot(f"{label}, {words}", look, each.column.pairs[k], each.column.cost):
                        dots.append(replace(dot, is_open=bool(each.unfair)))
                        legend[words] = look
                        about: CsvRow = {"method": name, "instance": instance, "reading": each.reading}
                        data.append(about | {"unit": each.unit, "rival": each.rival} | dot_data(dot))
                rows.append(DotRow("", label, dots, []))
        if not data:
            return None
        notes = [
            f"Ratios of means. {ON_BARS} A mark is missing where some run did not finish.",
            *(_on_seconds(name, contests) for name, contests in self.contests.items()),
        ]
        if any(dot.is_open for row in rows for dot in row.dots):
            notes.append("An open mark is of a comparison on unequal terms (†).")
        who = next(iter(self.contests)) if len(self.contests) == 1 else "each added method"
        return DotPlot(
            name="table1-added",
            title=f"The cost of {who} over SKM's, on each LP",
            note=" ".join(notes),
            data=data,
            axis=ratio_axis("its cost over SKM's; left of 1, it needs less", rows),
            rows=rows,
            headers=["LP"],
            legend=legend,
            guide=1.0,
        )

    def daggers(self) -> list[str]:
        return [words for name, contests in self.contests.items() for words in _daggers(name, contests)]
