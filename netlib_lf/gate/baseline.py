"""`regress --baseline`: the working tree against stored figures, in units of a calibration workload."""

import math
from dataclasses import dataclass
from pathlib import Path

from ..bench.lanes import Progress
from ..bench.records import Outcome
from ..bench.study import Study
from ..errors import InputError
from .baseline_file import Baseline, StoredCase, read_baseline, whole_cases, write_baseline
from .clock import Clock
from .decide import Finding, Judgement, Metric, Verdict, judge_iterations, judge_statuses, judge_times, trimmed
from .timing import Case, Side, longest_seed, look_until_settled

DEFAULT_THRESHOLD = 0.75  # docs/regress.md derives it
_UPDATE_ROUNDS = 30


@dataclass(frozen=True)
class _Plan:
    """How to time a case, and what to hold it to."""

    seed: int
    batch: int
    units: float
    error: float


def _log_units(side: Side, case: Case, seed: int, batch: int, rounds: int) -> list[float]:
    """log(time / calibration time), with the calibration run in the same process beside each batch."""
    side.timed(case, seed, 1)
    return [math.log(side.timed(case, seed, batch)[Metric.TOTAL_TIME] / side.calibrate()) for _ in range(rounds)]


def _measured(side: Side, case: Case) -> StoredCase:
    runs = side.first_runs(case)
    seed = units = error = None
    if all(run.is_right for run in runs.values()):
        seed = longest_seed(runs)
        centre, error, _ = trimmed(_log_units(side, case, seed, side.batch_for(runs[seed]), _UPDATE_ROUNDS))
        units, error = float(f"{math.exp(centre):.4g}"), round(error, 4)
    return StoredCase(
        case=case.name,
        sha256=case.instance.sha256,
        request=side.study.terms(case.instance, case.spec),
        seeds=list(side.study.seeds_for(case.instance)),
        source=case.instance.source,
        statuses=[run.status for run in runs.values()],
        certified=[run.certified for run in runs.values()],
        iterations=[run.iterations for run in runs.values()],
        seed=seed,
        units=units,
        error=error,
    )


def update_baseline(study: Study, path: Path, progress: Progress, clock: Clock) -> Baseline:
    """Measure and store. A Netlib instance's entries for its other source are kept, as their rows differ in order."""
    previous, entries = whole_cases(path), []
    with Side(study, study.solvers, clock) as side:
        if missing := side.load_solvers():
            raise InputError(next(iter(missing.values())))
        cases = side.cases(progress)
        for k, case in enumerate(cases):
            progress(k, len(cases), case.name)
            entries.append(_measured(side, case))
    sources = {entry.case: entry.source for entry in entries}
    entries += [entry for entry in previous if {entry.source, sources.get(entry.case)} == {"repository", "index"}]
    baseline = Baseline(machine=side.machine, cases=sorted(entries, key=lambda entry: (entry.source, entry.case)))
    write_baseline(path, baseline)
    return baseline


def gate_on_baseline(study: Study, path: Path, threshold: float, progress: Progress, clock: Clock) -> Judgement:
    stored = read_baseline(path).cases
    names = dict.fromkeys(entry.case for entry in stored)
    findings, plans = [], {}
    with Side(study, study.solvers, clock) as side:
        gone, cases = side.load_solvers(), side.cases(progress)
        for case in cases:
            if case.spec.label in gone and case.name not in names:
                raise InputError(gone[case.spec.label])
        cases = [case for case in cases if case.spec.label not in gone]
        for name in names:
            if all(case.name != name for case in cases):
                note = "vanished: it is in the baseline, but did not run"
                findings.append(Finding(name, Metric.STATUS, Verdict.REGRESSION, note=note))
        for k, case in enumerate(cases):
            progress(k, len(cases), f"checking {case.name}")
            if case.name not in names:
                findings.append(Finding(case.name, Metric.STATUS, Verdict.SKIPPED, note="not in the baseline"))
                continue
            found, plan = _check(side, case, _entry_for(study, case, stored))
            findings += found
            if plan is not None:
                plans[case.name] = plan

        def look(case: Case, rounds: int) -> list[Finding]:
            plan = plans[case.name]
            logs = [value - math.log(plan.units) for value in _log_units(side, case, plan.seed, plan.batch, rounds)]
            return [judge_times(case.name, Metric.TOTAL_TIME, logs, threshold, len(plans), plan.error)]

        findings += look_until_settled([case for case in cases if case.name in plans], look, side.restart, progress)
    return Judgement(f"against the baseline {path}", threshold, findings)


def _entry_for(study: Study, case: Case, stored: list[StoredCase]) -> StoredCase:
    wanted = case.name, case.instance.sha256, study.terms(case.instance, case.spec), [*study.seeds_for(case.instance)]
    for entry in stored:
        if (entry.case, entry.sha256, entry.request, entry.seeds) == wanted:
            return entry
    raise InputError(f"{case.name}: its file or settings differ from the baseline's; use those, or --update")


def _check(side: Side, case: Case, entry: StoredCase) -> tuple[list[Finding], _Plan | None]:
    """The findings that no clock can affect, and how to time the case if it can be."""
    runs = side.first_runs(case)
    if entry.solved and not all(run.is_right for run in runs.values()):
        runs = side.first_runs(case)  # a limit can be hit by bad luck
    if finding := judge_statuses(case.name, entry.runs, list(runs.values())):
        return [finding], None
    assert entry.units is not None and entry.error is not None  # as it is solved
    old = [count for count in entry.iterations if count is not None]
    new = [run.iterations for run in runs.values() if run.iterations is not None]
    findings = []
    if len(old) == len(entry.iterations) and len(new) == len(runs):
        findings.append(judge_iterations(case.name, old, new))
    seed = _likest_seed(runs, entry.seed, max(old, default=0))
    return findings, _Plan(seed, side.batch_for(runs[seed]), entry.units, entry.error)


def _likest_seed(runs: dict[int, Outcome], stored_seed: int | None, stored_iterations: int) -> int:
    """Where rounding has sent the seeds other ways, that of the run whose length is nearest to the stored one's."""
    return min(runs, key=lambda seed: (abs((runs[seed].iterations or 0) - stored_iterations), seed != stored_seed))
