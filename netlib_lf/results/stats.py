"""From records to rankings: cells, shifted geometric means, profiles, and whether a lead is beyond noise."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median

import numpy as np
from scipy.special import stdtrit

from ..checks.status import Status
from .manifest import Results
from .measures import TIME, Measure
from .records import Record

SHIFT = 1e-3  # seconds. The customary 1 s or 10 s would make all millisecond runs look alike.
TICK = 1e-9  # seconds. A time of 0 counts as this in a ratio.


def variance(sample: list[float]) -> float:
    """Exactly 0 for equal values. The standard library's works in fractions, which is too slow for a large ranking."""
    offsets = [value - sample[0] for value in sample]
    mean = fmean(offsets)
    return math.fsum((offset - mean) ** 2 for offset in offsets) / (len(sample) - 1)


def charged_seconds(run: Record) -> float:
    """Set-up plus solve. A failure is charged its limit."""
    return run.total_seconds if run.is_right else run.time_limit


def _printed_seconds(run: Record) -> float | None:
    """What a solver says in `details["solver_seconds"]`, if that is a time."""
    stated = run.details.get("solver_seconds")
    if isinstance(stated, bool) or not isinstance(stated, int | float):
        return None
    return float(stated) if 0 <= stated < math.inf else None


@dataclass(frozen=True)
class Sample:
    """What an interval needs of one cell's logarithms."""

    mean: float
    squared_error: float | None  # of the mean. None if it was solved in its only run; a lone failure has no noise.
    runs: int


def _sample_of(logs: list[float], is_solved: bool) -> Sample:
    if len(logs) > 1:
        return Sample(fmean(logs), variance(logs) / len(logs), len(logs))
    return Sample(logs[0], None if is_solved else 0.0, 1)


@dataclass
class Cell:
    """One solver's runs on one instance."""

    runs: list[Record]

    @property
    def finished(self) -> list[Record]:
        return [run for run in self.runs if run.is_right]

    @cached_property
    def solved(self) -> bool:
        """Whether every run gave a right answer, which a certified ray is too."""
        return len(self.finished) == len(self.runs)

    @property
    def typical(self) -> Record:
        """The first run that shows the commonest way of failing or, if none failed, of succeeding."""
        runs = [run for run in self.runs if not run.is_right] or self.runs
        commonest = Counter(run.status for run in runs).most_common(1)[0][0]
        return next(run for run in runs if run.status == commonest)

    @property
    def status(self) -> Status:
        return self.typical.status

    @property
    def message(self) -> str:
        return self.typical.message

    @property
    def logs(self) -> list[float]:
        """log(time + shift) of each run."""
        return [math.log(SHIFT + charged_seconds(run)) for run in self.runs]

    @property
    def measured_logs(self) -> list[float]:
        """log(time) of each run, with no shift and no charge."""
        return [math.log(max(run.total_seconds, TICK)) for run in self.runs]

    @cached_property
    def charged(self) -> Sample:
        return _sample_of(self.logs, self.solved)

    @cached_property
    def measured(self) -> Sample:
        return _sample_of(self.measured_logs, self.solved)

    @cached_property
    def seconds(self) -> float:
        return median(run.total_seconds for run in self.runs)

    @property
    def solver_seconds(self) -> float | None:
        """The median of the solve times that the solver printed, where it did. No ranking uses it."""
        times = [seconds for run in self.runs if (seconds := _printed_seconds(run)) is not None]
        return median(times) if times else None

    def median(self, field: str) -> float | None:
        """Of one field of the records, over the runs that have it."""
        values = [getattr(run, field) for run in self.runs if getattr(run, field) is not None]
        return median(values) if values else None


def cells(records: list[Record]) -> dict[tuple[str, str], Cell]:
    """By instance and solver, for the runs that took place."""
    groups: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        if record.ran:
            groups[record.instance, record.solver].append(record)
    return {key: Cell(runs) for key, runs in groups.items()}


def cells_in_order(results: Results) -> Iterator[tuple[str, str, Cell]]:
    """Instance, solver and cell, in the manifest's order."""
    found = cells(results.runs)
    for instance in results.manifest.instances:
        for solver in results.manifest.solvers:
            if (instance.name, solver) in found:
                yield instance.name, solver, found[instance.name, solver]


def mean_ratio(top: Cell | None, bottom: Cell | None, value: Callable[[Record], float | None]) -> float | None:
    """The ratio of two means, if every run behind them finished."""
    above, below = finished_mean(top, value), finished_mean(bottom, value)
    return above / below if above and below else None


def ratio_interval(
    top: Cell | None, bottom: Cell | None, value: Callable[[Record], float | None]
) -> tuple[float, float] | None:
    """A 95% interval for `mean_ratio`, from the means' relative errors, by Student's t for the fewer runs."""
    ratio = mean_ratio(top, bottom, value)
    if ratio is None or top is None or bottom is None or (fewest := min(len(top.runs), len(bottom.runs))) < 2:
        return None
    samples = [[value(run) or 0.0 for run in cell.runs] for cell in (top, bottom)]
    error = math.sqrt(sum(variance(sample) / len(sample) / fmean(sample) ** 2 for sample in samples))
    factor = math.exp(stdtrit(fewest - 1, 0.975) * error)
    return ratio / factor, ratio * factor


def finished_mean(cell: Cell | None, value: Callable[[Record], float | None]) -> float | None:
    """The mean of `value` over a cell's runs, if all of them finished and have it."""
    if cell is None or not cell.solved:
        return None
    values = [found for run in cell.runs if (found := value(run)) is not None]
    return fmean(values) if len(values) == len(cell.runs) else None


def mean_interval(values: list[float]) -> tuple[float, float] | None:
    """Student's 95% interval for the mean; None for a single value."""
    if len(values) < 2:
        return None
    half = stdtrit(len(values) - 1, 0.975) * math.sqrt(variance(values) / len(values))
    return fmean(values) - half, fmean(values) + half


def welch_freedom(variances: Sequence[float], freedoms: Sequence[float]) -> float:
    """Of a sum of independent estimates. SciPy has this only within its test of two samples."""
    total = sum(variances)
    return 1 / sum((part / total) ** 2 / freedom for part, freedom in zip(variances, freedoms, strict=True))


def _half_width_of_sum(terms: list[Sample]) -> float | None:
    """Of Welch's 95% interval for a sum of independent means. None if the noise of some term is unknown."""
    if any(term.squared_error is None for term in terms):
        return None
    noisy = [(term.squared_error, term.runs) for term in terms if term.squared_error]
    if (total := sum(part for part, _ in noisy)) == 0:
        return 0.0
    freedom = welch_freedom([part for part, _ in noisy], [runs - 1 for _, runs in noisy])
    return float(stdtrit(freedom, 0.975)) * math.sqrt(total)


@dataclass
class Lead:
    """How many times slower one solver is than another, as a geometric mean, with 95% intervals."""

    ratio: float
    instances: int  # how many it rests on
    over_repeats: tuple[float, float] | None  # were these instances run again; None without repeats
    over_instances: tuple[float, float] | None  # on other instances like these; None with only one


def _lead(pairs: list[tuple[Sample, Sample]]) -> Lead:
    """Each pair has the slow solver's sample and then the fast one's, on one instance."""
    gaps = [slow.mean - fast.mean for slow, fast in pairs]
    centre = fmean(gaps)
    over_repeats = over_instances = None
    if (half := _half_width_of_sum([term for pair in pairs for term in pair])) is not None:
        over_repeats = math.exp(centre - half / len(pairs)), math.exp(centre + half / len(pairs))
    if (ends := mean_interval(gaps)) is not None:
        over_instances = math.exp(ends[0]), math.exp(ends[1])
    return Lead(math.exp(centre), len(pairs), over_repeats, over_instances)


def measured_lead_of(pairs: Iterable[tuple[Cell, Cell]]) -> Lead | None:
    both = [(slow.measured, fast.measured) for slow, fast in pairs if slow.solved and fast.solved]
    return _lead(both) if both else None


class Ranking:
    """Compares the solvers on the instances on which all of them have run."""

    def __init__(self, results: Results, measure: Measure = TIME) -> None:
        """`measure` says what the runs' seconds stand for."""
        self.cells, self.measure = cells(results.runs), measure
        solvers = list(results.manifest.solvers)
        names = [instance.name for instance in results.manifest.instances]
        self.instances = [name for name in names if all((name, solver) in self.cells for solver in solvers)]
        self._columns = {solver: [self.cells[name, solver] for name in self.instances] for solver in solvers}
        self._leads: dict[tuple[str, str], Lead] = {}
        self._measured_leads: dict[tuple[str, str], Lead | None] = {}
        self.solvers = sorted(solvers, key=self.shifted_mean) if self.instances else solvers

    def column(self, solver: str) -> list[Cell]:
        return self._columns[solver]

    def solved(self, solver: str) -> int:
        return sum(cell.solved for cell in self.column(solver))

    def shifted_mean(self, solver: str) -> float:
        return math.exp(fmean(cell.charged.mean for cell in self.column(solver))) - SHIFT

    def interval_of_mean(self, solver: str) -> tuple[float, float] | None:
        """At 95%, were these instances run again."""
        if (half := _half_width_of_sum([cell.charged for cell in self.column(solver)])) is None:
            return None
        shifted, factor = self.shifted_mean(solver) + SHIFT, math.exp(half / len(self.instances))
        return max(shifted / factor - SHIFT, TICK), shifted * factor - SHIFT

    def profile(self, solver: str) -> np.ndarray:
        """Dolan–Moré ratios, sorted: time over the best time on each instance, or inf if unsolved."""
        ratios = []
        for name, cell in zip(self.instances, self.column(solver), strict=True):
            times = [other.seconds for s in self.solvers if (other := self.cells[name, s]).solved]
            ratios.append(max(cell.seconds, TICK) / max(min(times), TICK) if cell.solved else math.inf)
        return np.sort(ratios)

    def lead(self, fast: str, slow: str) -> Lead:
        """In the score that orders the solvers. It holds the shift and the charges, so it is no ratio of times."""
        if (fast, slow) not in self._leads:
            pairs = zip(self.column(slow), self.column(fast), strict=True)
            self._leads[fast, slow] = _lead([(one.charged, other.charged) for one, other in pairs])
        return self._leads[fast, slow]

    def measured_lead(self, fast: str, slow: str) -> Lead | None:
        """In time as it was measured, on the instances that both solved. None if there are none."""
        if (fast, slow) not in self._measured_leads:
            self._measured_leads[fast, slow] = measured_lead_of(zip(self.column(slow), self.column(fast), strict=True))
        return self._measured_leads[fast, slow]
