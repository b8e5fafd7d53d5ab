"""From records to rankings: cells, shifted geometric means, profiles, and whether a lead is beyond noise."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean, median, variance

import numpy as np
from scipy.special import stdtrit

from .records import Record
from .store import Results

SHIFT = 1e-3  # seconds. The customary 1 s or 10 s would make all millisecond runs look alike.


def total_seconds(record: Record) -> float:
    """Set-up plus solve."""
    return (record["seconds"] or 0.0) + (record["setup_seconds"] or 0.0)


@dataclass
class Cell:
    """One solver's runs on one instance."""

    runs: list[Record]

    @property
    def finished(self) -> list[Record]:
        return [run for run in self.runs if run["status"] == "solved"]

    @property
    def solved(self) -> bool:
        """In every run."""
        return len(self.finished) == len(self.runs)

    @property
    def status(self) -> str:
        """`solved`, or the commonest way of failing."""
        failures = Counter(run["status"] for run in self.runs if run["status"] != "solved")
        return failures.most_common(1)[0][0] if failures else "solved"

    @property
    def logs(self) -> list[float]:
        """log(time + shift) of each run. A failure is charged the limit."""
        return [math.log(SHIFT + (total_seconds(r) if r["status"] == "solved" else r["time_limit"])) for r in self.runs]

    @property
    def seconds(self) -> float:
        return median(map(total_seconds, self.runs))

    def median(self, field: str) -> float | None:
        values = [run[field] for run in self.runs if run[field] is not None]
        return median(values) if values else None


def cells(records: list[Record]) -> dict[tuple[str, str], Cell]:
    """By instance and solver, for the runs that took place."""
    groups: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        if record["ran"]:
            groups[record["instance"], record["solver"]].append(record)
    return {key: Cell(runs) for key, runs in groups.items()}


def mean_interval(values: list[float]) -> tuple[float, float] | None:
    """Student's 95% interval for the mean; None for a single value."""
    if len(values) < 2:
        return None
    half = stdtrit(len(values) - 1, 0.975) * math.sqrt(variance(values) / len(values))
    return fmean(values) - half, fmean(values) + half


@dataclass
class Lead:
    """How many times slower one solver is than another, in time plus shift, with 95% intervals."""

    ratio: float
    over_repeats: tuple[float, float] | None  # were these instances run again; None without repeats
    over_instances: tuple[float, float] | None  # on other instances like these; None with only one


class Ranking:
    """Compares the solvers on the instances on which all of them have run."""

    def __init__(self, results: Results) -> None:
        self.cells = cells(results.runs)
        solvers = list(results.manifest["solvers"])
        names = [instance["name"] for instance in results.manifest["instances"]]
        self.instances = [name for name in names if all((name, solver) in self.cells for solver in solvers)]
        self.solvers = sorted(solvers, key=self.shifted_mean) if self.instances else solvers

    def column(self, solver: str) -> list[Cell]:
        return [self.cells[name, solver] for name in self.instances]

    def solved(self, solver: str) -> int:
        return sum(cell.solved for cell in self.column(solver))

    def shifted_mean(self, solver: str) -> float:
        return math.exp(fmean(fmean(cell.logs) for cell in self.column(solver))) - SHIFT

    def profile(self, solver: str) -> np.ndarray:
        """Dolan–Moré ratios, sorted: time over the best time on each instance, or inf if unsolved."""
        ratios = []
        for name, cell in zip(self.instances, self.column(solver), strict=True):
            times = [other.seconds for s in self.solvers if (other := self.cells[name, s]).solved]
            ratios.append(cell.seconds / min(times) if cell.solved else math.inf)
        return np.sort(ratios)

    def lead(self, fast: str, slow: str) -> Lead:
        pairs = list(zip(self.column(slow), self.column(fast), strict=True))
        gaps = [fmean(a.logs) - fmean(b.logs) for a, b in pairs]
        centre, both = fmean(gaps), [cell for pair in pairs for cell in pair]
        over_repeats = None
        if all(len(cell.runs) > 1 or not cell.solved for cell in both):
            # Welch's interval for a sum of independent means, one for each cell.
            parts = [(variance(c.logs) / len(c.runs), len(c.runs) - 1) for c in both if len(c.runs) > 1]
            spread, half = sum(part for part, _ in parts), 0.0
            if spread > 0:
                freedom = spread**2 / sum(part**2 / df for part, df in parts)
                half = stdtrit(freedom, 0.975) * math.sqrt(spread) / len(pairs)
            over_repeats = math.exp(centre - half), math.exp(centre + half)
        ends = mean_interval(gaps)
        return Lead(math.exp(centre), over_repeats, ends and (math.exp(ends[0]), math.exp(ends[1])))
