"""The paper's Table 1, and the tables that say what its times mean."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import fmean, geometric_mean, stdev
from typing import Any

from ...bench.instances import published_row
from ...datasets.published import Row
from ...report.tables.table import CsvRow, Table
from ...report.text import brief, count, figure
from ...report.verdict import setting
from ...report.verdict.by_steps import is_row_action, out_of_steps
from ...results.manifest import Results
from ...results.records import Record
from ...results.stats import Cell, cells, mean_ratio
from ...solvers.base import DEFAULT_X0
from .. import seeds
from ..added_times import how_it_ran, marked, on_added_times
from ..scores import ratio_figures
from ..series import READINGS

MAIN = {
    "askm": "ASKM",
    "skm": "SKM",
    "interior_point": "interior point",
    "simplex": "simplex",
    "trust_constr": "trust-constr",
    "slsqp": "SLSQP",
}
RATIOS: dict[str, seeds.Cost] = {
    "iterations": lambda run: run.iterations,
    "seconds without set-up": lambda run: run.seconds,
    "seconds with set-up": lambda run: run.total_seconds,
}


def in_numpy(skm: str) -> str:
    """The label of the solver that takes this SKM's steps in NumPy."""
    return skm.replace("skm", "skm-numpy", 1)


def _times(cell: Cell, field: str = "seconds") -> list[float]:
    """Of the finished runs. If there are none, the times at which the others stopped."""
    return [getattr(run, field) or 0.0 for run in cell.finished or cell.runs]


def _star(cell: Cell) -> str:
    return "" if cell.solved else "*"


def mean_time(cell: Cell, field: str = "seconds") -> tuple[str, ...]:
    times = _times(cell, field)
    if not cell.finished and not any(times):
        return "–*", "", ""  # it was refused, or crashed
    spread = f"±{stdev(times) / fmean(times):.0%}" if len(times) > 1 and any(times) else ""
    some = f"({len(cell.finished)}/{len(cell.runs)})" if cell.finished and not cell.solved else ""
    return figure(fmean(times), 2 if fmean(times) < 1e-4 else 3) + _star(cell), spread, some


def _with_interval(top: Cell | None, bottom: Cell | None, cost: seeds.Cost) -> str:
    ratio, *ends = ratio_figures(top, bottom, cost)
    return f"{ratio} ({' to '.join(ends)})" if ends else ratio


class Table1:
    """Cells by instance and role: the keys of MAIN, askm_lam_min, scipy_ipm, scipy_simplex, and those of `added`."""

    def __init__(self, results: Results) -> None:
        extra, own = results.manifest.extra, results.manifest.extra.roles or {}
        self.added = {f"added_{label}" if label in {*own, *MAIN} else label: label for label in extra.added or ()}
        self.results, self.roles = results, own | self.added
        solvers = {run.solver for run in results.runs}
        self.columns = {role: words for role, words in MAIN.items() if own.get(role) in solvers} | {
            role: f"{label} (added)" if label in MAIN.values() else label for role, label in self.added.items()
        }
        self.sampling_roles = ["askm", "skm", *self.added]  # those that run under both readings
        self.cells = cells(results.runs)
        ran = {name for name, _ in self.cells}
        self.instances = {instance.name: instance for instance in results.manifest.instances if instance.name in ran}

    def cell(self, name: str, role: str) -> Cell | None:
        return self.cells.get((name, self.roles[role])) if role in self.roles else None

    def departures(self, on_either_reading: bool = False) -> list[str]:
        """The settings, other than ε and β, in which this is not the paper's experiment as we read it."""
        settings, extra = self.results.manifest.settings, self.results.manifest.extra
        found = []
        if extra.delta not in (None, 1):
            found.append(f"δ = {extra.delta:g}")
        if extra.lam == "min" or float(extra.lam or 0) != 0:
            found.append(f"λ = {extra.lam}")
        if settings.x0 != DEFAULT_X0:
            found.append(f"x₀ = {settings.x0:g}")
        if settings.iteration_limit is not None:
            found.append(f"a budget of {settings.iteration_limit:,} iterations")
        if settings.unit_rows and not on_either_reading:
            found.append("the rule on unit rows")
        return found

    def published(self, name: str, on_either_reading: bool = False) -> Row | None:
        """The paper's row for an instance, if that is the paper's LP and ran with its settings."""
        row, own = published_row(self.instances[name]), self.instances[name].overrides
        if row is None or not self.instances[name].known_as or self.departures(on_either_reading):
            return None
        return row if own.tol in (None, row.tol) and own.beta in (None, row.beta) else None

    def _each(self, name: str, roles: Iterable[str], show: Callable[[Cell], Any]) -> list[Any]:
        return [show(cell) if (cell := self.cell(name, role)) else "–" for role in roles]

    def _added_runs(self) -> dict[str, list[Record]]:
        """By role."""
        return {role: [run for run in self.results.runs if run.solver == label] for role, label in self.added.items()}

    def on_added_times(self) -> list[str]:
        """A note for whatever shows the added solvers' seconds."""
        words = on_added_times(self.results, {self.columns[role]: runs for role, runs in self._added_runs().items()})
        return [words] if words else []

    def on_the_budget(self) -> list[str]:
        """A note, if it has cost a solver that does not stop at it."""
        over = {run.solver for run in out_of_steps(self.results) if not is_row_action(run)}
        if not (names := [self.columns.get(role, label) for role, label in self.roles.items() if label in over]):
            return []
        return [
            f"The budget of iterations is no fair test of {', '.join(names)}, whose iterations are of another kind. "
            "A run that took more counts as unfinished even if it met the rule, and its figures are of the whole run."
        ]

    def _titled(self, title: str) -> str:
        return f"{title}, on {READINGS[self.results.manifest.settings.unit_rows]}"

    def timed(self, role: str) -> str:
        """The name of a solver's seconds."""
        if role not in self.added:
            return self.columns[role]
        return marked(self.columns[role], how_it_ran(self.results, self._added_runs()[role]))

    def _first_run(self, name: str) -> Record:
        return next(run for run in self.results.runs if run.instance == name)

    def _dimensions(self, name: str) -> str:
        run = self._first_run(name)
        return f"{run.lf_rows}×{run.lf_columns}"

    def _detail(self, name: str, role: str, key: str) -> Any:
        cell = self.cell(name, role)
        return cell.runs[0].details.get(key) if cell else None

    def main(self) -> Table:
        rows = [
            [
                name,
                self._dimensions(name),
                *self._each(name, self.columns, mean_time),
                f"{instance.overrides.tol:g}",
                str(instance.overrides.beta),
            ]
            for name, instance in self.instances.items()
        ]
        notes = [
            f"Mean ± relative standard deviation over {self.results.manifest.settings.repeats} seeds, "
            "without set-up. "
            "* did not finish: the time at which it stopped or, with (k/n), the mean of the k runs that did finish.",
            "Interior point and simplex are HiGHS, and run to optimality. The others stop at the paper's rule, "
            f"which can be far from a solution. {setting.TOLD_THE_OPTIMUM}",
            self._time_limits(),
            *self.on_added_times(),
        ]
        if not any(self.cell(name, "slsqp") for name in self.instances) and self.added:
            notes.append("For the columns of the slow stand-ins, run table1 once without --solvers.")
        if departures := self.departures():
            notes.append(f"Unlike the paper's table as we read it, this one has {' and '.join(departures)}.")
        return Table(
            self._titled("Seconds to the halting rule"),
            ["instance", "dimensions", *map(self.timed, self.columns), "ε", "β"],
            rows,
            notes,
        )

    def _time_limits(self) -> str:
        """As the runs had them."""
        by_limit = defaultdict(list)
        for role, words in self.columns.items():
            for limit in {run.time_limit for run in self.results.runs if run.solver == self.roles.get(role)}:
                by_limit[limit].append(words)
        return f"Time limits: {'; '.join(f'{limit:g} s for ' + ', '.join(who) for limit, who in by_limit.items())}."

    def _medians(self, title: str, field: str, show: Callable[[float | None], str], note: str) -> Table:
        rows = [[n, *self._each(n, self.columns, lambda c: show(c.median(field)) + _star(c))] for n in self.instances]
        return Table(self._titled(title), ["instance", *self.columns.values()], rows, [f"{note} * did not finish."])

    def iterations(self) -> Table:
        note = "Medians over all runs. Those of unlike methods, such as simplex and SKM, cannot be compared."
        return self._medians("Iterations", "iterations", count, note)

    def quality(self) -> list[Table]:
        violation = "Of the rows of Ā, recomputed from x. Medians over all runs."
        gap = "|objective − optimum| / (1 + |optimum|), at x clipped to its bounds. Medians over all runs."
        return [
            self._medians("Quality: largest violation", "max_violation", brief, violation),
            self._medians("Quality: objective gap", "objective_gap", brief, gap),
        ]

    def ratios(self) -> Table:
        rows, complete = [], []
        for name in self.instances:
            pair, published = (self.cell(name, "askm"), self.cell(name, "skm")), self.published(name)
            values = [published.askm / published.skm if published else None]
            values += [mean_ratio(*pair, cost) for cost in RATIOS.values()]
            rows.append([name, figure(values[0], 2), *(_with_interval(*pair, cost) for cost in RATIOS.values())])
            if all(values):
                complete.append([value for value in values if value])
        if complete:
            means = [figure(geometric_mean(column), 2) for column in zip(*complete, strict=True)]
            rows.append([f"geometric mean of {len(complete)}", *means])
        note = (
            f"Ratios of means, with 95% intervals from {seeds.FOR_AN_INTERVAL} seeds on. Rare long runs decide these "
            "means, so from a few seeds even an interval can lie on the wrong side of 1. The verdicts use the 200 of "
            "netlib-lf experiment sensitivity. – where a run did not finish, or where the paper has no run with "
            "these settings."
        )
        return Table(self._titled("ASKM / SKM"), ["instance", "published", *RATIOS], rows, [note])

    def lambdas(self) -> Table:
        roles = ("askm", "askm_lam_min")
        rows = []
        for name in self.instances:
            mark = "~" if self._detail(name, "askm_lam_min", "spectrum") == "estimated" else ""
            spectrum = [mark + figure(self._detail(name, "askm_lam_min", key)) for key in ("lam_min", "zeta")]
            iterations = self._each(name, roles, lambda cell: count(cell.median("iterations")) + _star(cell))
            rows.append(
                [name, *self._each(name, roles, lambda cell: " ".join(mean_time(cell))), *iterations, *spectrum]
            )
        lam = f"λ = {self.results.manifest.extra.lam}"
        title = self._titled(f"ASKM with {lam} and with λ = λ_min")
        headers = [
            "instance",
            f"seconds, {lam}",
            "seconds, λ_min",
            f"iterations, {lam}",
            "iterations, λ_min",
            "λ_min",
            "ζ",
        ]
        return Table(title, headers, rows, ["~ marks a Lanczos estimate."])

    def set_up(self) -> Table:
        rows = [
            [
                name,
                *self._each(name, ("askm", "skm"), lambda cell: " ".join(mean_time(cell, "setup_seconds"))),
                *self._each(name, ("scipy_ipm", "scipy_simplex"), lambda cell: " ".join(mean_time(cell))),
                *self._each(name, self.added, lambda cell: " ".join(mean_time(cell, "setup_seconds"))),
            ]
            for name in self.instances
        ]
        headers = ["instance", "ASKM set-up", "SKM set-up", "linprog interior point", "linprog simplex"]
        headers += [f"{self.timed(role)} set-up" for role in self.added]
        note = (
            "Set-up is row scaling, ζ for ASKM, and AAᵀ where a run is long enough to build it. HiGHS's times "
            "include its presolve."
        )
        return Table(
            self._titled("Seconds of set-up, and of HiGHS through scipy.optimize.linprog"),
            headers,
            rows,
            [note, *self.on_added_times()],
        )

    def rule_note(self) -> str:
        """For a table that leaves its page."""
        rule, x0 = setting.rule_in_words(self.results), self.results.manifest.settings.x0
        return f"The rule: {rule}. Ā is the feasibility form, x₀ is {x0:g} in every entry, and β rows are sampled."

    def notes(self) -> list[str]:
        settings, extra = self.results.manifest.settings, self.results.manifest.extra
        dimensions = "Dimensions count every row of Ā; zero rows and infinite bounds are not sampled."
        if any(instance.known_as == "blend" for instance in self.instances.values()):
            dimensions += " The paper prints 337 rows for blend, where 2·74 + 2·114 + 1 is 377."
        return [
            f"A run has finished when {setting.rule_in_words(self.results)}. The harness recomputes that from the "
            "returned x, for every solver. The paper also asks cᵀx/cᵀx₀ ≤ ε of its baselines; we do not, as the "
            "optimum itself can fail that.",
            f"x₀ is {settings.x0:g} in every entry, and times depend heavily on it. δ = {extra.delta:g}, "
            f"λ = {extra.lam}, d = β, and ζ = σ_max/σ_min of the sampled unit rows. ASKM chooses its row at x and "
            "projects at y, as printed.",
            "The violation is not monotone, and the rule is tested at every iteration. A brief dip can therefore end "
            "one seed's run thousands of iterations before another's, which shows as a large spread.",
            "The paper's baselines are MATLAB's fmincon. SciPy's trust-constr and SLSQP stand in for it, from the "
            "same x₀. Solvers are interleaved, and a deterministic run that fails is not repeated. A stand-in that "
            "has had three runs and 5 s on an LP gets no more.",
            dimensions,
            *setting.setting_notes(self.results),
        ]

    def csv_row(self, name: str, roles: Iterable[str] = ()) -> CsvRow:
        own, run = self.instances[name].overrides, self._first_run(name)
        row: CsvRow = {"instance": name, "rows": run.lf_rows, "columns": run.lf_columns}
        row |= {"epsilon": own.tol, "beta": own.beta}
        for role in roles or self.roles:
            if cell := self.cell(name, role):
                times = [finished.solve_seconds for finished in cell.finished]
                values: CsvRow = {
                    "seconds": fmean(times) if times else None,
                    "seconds_sd": stdev(times) if len(times) > 1 else None,
                    "setup_seconds": fmean(_times(cell, "setup_seconds")),
                    "status": cell.status,
                    "finished": len(times),
                    "runs": len(cell.runs),
                    **{field: cell.median(field) for field in ("iterations", "max_violation", "objective_gap")},
                }
                if role in self.added:
                    values["ran"] = how_it_ran(self.results, cell.runs)
                row |= {f"{role}_{key}": value for key, value in values.items()}
        return row
