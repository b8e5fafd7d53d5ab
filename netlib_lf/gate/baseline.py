"""`regress --baseline`: the working tree against stored figures, in units of a calibration workload."""

import logging
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from ..bench.study import Study
from ..checks.rule import within
from ..checks.rules.accuracy import RULE as ACCURACY
from ..checks.rules.strict import RULE as STRICT
from ..checks.status import Status
from ..errors import InputError, joined
from ..progress import Progress
from ..solving.outcome import Outcome
from .baseline_file import Baseline, StoredCase, StoredTime, read_baseline, whole_cases, write_baseline
from .clock import Clock
from .decide import (
    ITERATION_ROOM,
    ITERATION_SLACK,
    CaseResult,
    Decision,
    GateResult,
    Metric,
    Runs,
    iteration_counts,
    judge_alone,
    judge_statuses,
    judge_stored_iterations,
)
from .estimates import Estimate, SeedRatio, trimmed
from .side import Case, GatedVersion
from .timing import Ratios, Timing, look_until_settled

DEFAULT_THRESHOLD = 0.75  # reports/benchmarks/gate.md derives it
_UPDATE_ROUNDS = 30
_MOST_NAMED = 5

log = logging.getLogger(__name__)


def _log_units(side: GatedVersion, case: Case, runs: Runs, rounds: int) -> tuple[dict[int, Estimate], float]:
    """log(time / calibration time) for each seed, and the calibration's usual time. It runs beside each round."""
    batches = {seed: side.batch_for(run, len(runs)) for seed, run in runs.items()}
    side.timed(case, next(iter(runs)), 1)  # only warms up
    logs: dict[int, list[float]] = {seed: [] for seed in runs}
    units = []
    for _ in range(rounds):
        times = {seed: side.timed(case, seed, batch)[Metric.TOTAL_TIME] for seed, batch in batches.items()}
        units.append(unit := side.calibrate())
        for seed, seconds in times.items():
            logs[seed].append(math.log(seconds / unit))
    return {seed: trimmed(values) for seed, values in logs.items()}, median(units)


def _measured(side: GatedVersion, case: Case, runs: Runs) -> StoredCase:
    right = {seed: run for seed, run in runs.items() if run.is_right}
    units = _log_units(side, case, right, _UPDATE_ROUNDS)[0] if right else {}
    return StoredCase(
        case=case.name,
        sha256=case.instance.sha256,
        request=side.study.terms(case.instance, case.spec),
        seeds=list(side.study.seeds_for(case.instance)),
        source=case.instance.source,
        statuses=[run.status for run in runs.values()],
        certified=[run.certified for run in runs.values()],
        iterations=[run.iterations for run in runs.values()],
        times=[
            StoredTime(seed, float(f"{math.exp(found.centre):.4g}"), round(found.error, 4))
            for seed, found in units.items()
        ],
        rule_edition=side.rule_edition,
    )


def update_baseline(study: Study, path: Path, progress: Progress, clock: Clock) -> Baseline:
    """Measure and store. A Netlib instance's entries for its other source are kept, as their rows differ in order."""
    previous, entries, runs = whole_cases(path), [], {}
    with GatedVersion(study, study.solvers, clock) as side:
        if missing := side.load_solvers():
            raise InputError(next(iter(missing.values())))
        cases = side.cases(progress)
        for k, case in enumerate(cases):
            progress(k, len(cases), case.name)
            runs[case.name] = side.first_runs(case, side.seeds(case))
            entries.append(_measured(side, case, runs[case.name]))
    for spec in study.solvers:
        own = [run for case in cases if case.spec.label == spec.label for run in runs[case.name].values()]
        if own and not any(run.is_right for run in own):
            cause = joined(f"it ends as {own[0].ending}", own[0].message)
            raise InputError(f"{path} was not written, as {spec.label} solves none of the models: {cause}")
    for name, why in side.left_out.items():
        log.warning("%s is left out: %s", name, why)
    sources = {entry.case: entry.source for entry in entries}
    entries += [entry for entry in previous if {entry.source, sources.get(entry.case)} == {"repository", "index"}]
    baseline = Baseline(machine=side.machine, cases=sorted(entries, key=lambda entry: (entry.source, entry.case)))
    write_baseline(path, baseline)
    return baseline


def gate_on_baseline(study: Study, path: Path, threshold: float, progress: Progress, clock: Clock) -> GateResult:
    stored = read_baseline(path).cases
    names = dict.fromkeys(entry.case for entry in stored)
    findings, timings, unsafe = [], [], []
    with GatedVersion(study, study.solvers, clock) as side:
        gone, cases = side.load_solvers(), side.cases(progress)
        for case in cases:
            if case.spec.label in gone and case.name not in names:
                raise InputError(gone[case.spec.label])
        cases = [case for case in cases if case.spec.label not in gone]
        for name in names:
            if all(case.name != name for case in cases):
                note = joined(
                    "vanished: it is in the baseline, but did not run", gone.get(name.rpartition(" / ")[2], "")
                )
                findings.append(CaseResult(name, Metric.STATUS, Decision.REGRESSION, note=note))
        for k, case in enumerate(cases):
            progress(k, len(cases), f"checking {case.name}")
            if case.name not in names:
                (runs,) = side.with_proofs(case, side.first_runs(case, side.seeds(case)))
                findings.append(judge_alone(case.name, "not in the baseline", runs))
                continue
            entry = _entry_for(side.study, case, stored)
            before, runs = side.with_proofs(case, entry.runs, side.first_runs(case, side.seeds(case), entry.runs))
            found, timing = _check(side, case, entry, before, runs)
            if any(_fails_a_safer_rule(run, side, case) for run in runs.values()):
                unsafe.append(case.name)
            findings += found
            if timing is not None:
                timings.append(timing)
        findings += look_until_settled(timings, threshold, side, side.pool.dismiss, progress)
    notes = [side.standard(), *([_on_a_safer_rule(unsafe)] if unsafe else [])]
    return GateResult(f"against the baseline {path}", threshold, findings, side.left_out, side.study, notes)


def _fails_a_safer_rule(run: Outcome, side: GatedVersion, case: Case) -> bool:
    """Whether a baseline that was written today, with no flags, would not count this solved answer."""
    if not run.solved or side.study.settings.duals_optional:
        return False
    if side.infos[case.spec.label].needs_optimum or case.instance.recipe is not None:
        return side.study.settings.rule in ACCURACY.earlier and not ACCURACY.is_met(run, ACCURACY.default_tol)
    figures = [run.worst_row, run.reference_gap] if run.worst_column is None else STRICT.figures(run)
    return not all(within(figure, STRICT.default_tol) for figure in figures)


def _on_a_safer_rule(cases: list[str]) -> str:
    named = ", ".join(cases[:_MOST_NAMED]) + (
        f" and {len(cases) - _MOST_NAMED} more" if len(cases) > _MOST_NAMED else ""
    )
    return (
        f"The baseline keeps its own rule, but the safer default would not count these as solved: {named}. "
        "To gate under that, write it again with --update and no --rule or --tol."
    )


def _entry_for(study: Study, case: Case, stored: list[StoredCase]) -> StoredCase:
    wanted = case.name, case.instance.sha256, study.terms(case.instance, case.spec), [*study.seeds_for(case.instance)]
    for entry in stored:
        terms = replace(entry.request, rule=entry.request.rule.at_edition(entry.rule_edition))
        if (entry.case, entry.sha256, terms, entry.seeds) == wanted:
            return entry
    rule = study.settings.rule.name
    raise InputError(
        f"{case.name}: under {rule}, its file or settings differ from the baseline's; use those, or --update"
    )


def _with_its_doubt(finding: CaseResult, runs: Runs) -> CaseResult:
    """A baseline keeps no objective, so a proof that came later cannot be held against it."""
    if finding.lost_as != Status.INACCURATE or not any(run.refuted for run in runs.values()):
        return finding
    doubt = "if the baseline was written before that proof, its answer may have been as wrong"
    return replace(finding, note=joined(finding.note, doubt))


def _is_the_same_test(entry: StoredCase, side: GatedVersion, runs: Runs) -> bool:
    """As far as these runs go. Edition 3 of strict added only to the gap, and a limit on clipping."""
    if (entry.request.rule, entry.rule_edition) != (STRICT, 2):
        return entry.rule_edition == side.rule_edition
    failed = [run for run in runs.values() if not run.is_right]
    return not any(
        all(within(f, entry.request.tol) for f in (run.worst_row, run.worst_column, run.duality_gap)) for run in failed
    )


def _check(
    side: GatedVersion, case: Case, entry: StoredCase, before: Runs, runs: Runs
) -> tuple[list[CaseResult], Timing | None]:
    """The findings that no clock can affect, and how to time the case if it can be."""
    for doubt in dict.fromkeys(run.doubt for run in runs.values() if run.certified and run.doubt):
        log.warning("%s: %s", case.name, doubt)  # a baseline has no figures to hold them to
    findings = []
    if finding := judge_statuses(case.name, before, runs, same_test=_is_the_same_test(entry, side, runs)):
        findings.append(_with_its_doubt(finding, runs))
    if counts := iteration_counts(before, runs):
        findings.append(judge_stored_iterations(case.name, counts))
    entry = replace(entry, certified=[run.certified for run in before.values()])
    entry = replace(
        entry, times=[time for time in entry.times if before[time.seed].is_right]
    )  # a false claim's is none
    if matches := _matches(runs, entry):
        timed = {seed: runs[seed] for seed in matches}
        return findings, Timing(case, len(timed), (Metric.TOTAL_TIME,), partial(_ratios, side, case, timed, matches))
    if finding is None:
        note = "the baseline has no time for it; write it again with --update"
        findings.append(CaseResult(case.name, Metric.TOTAL_TIME, Decision.SKIPPED, note=note))
    return findings, None


def _matches(runs: Runs, entry: StoredCase) -> dict[int, StoredTime]:
    """For each seed to be timed, the stored time to hold it to.

    That is its own. But where rounding has sent a seed another way, it is that of the stored run nearest in length.
    """

    def distance(seed: int, time: StoredTime) -> float:
        """The ratio of their iteration counts, at least 1."""
        new, old = runs[seed].iterations, entry.runs[time.seed].iterations
        if new is None or old is None:
            return 1.0
        return (max(new, old) + ITERATION_SLACK) / (max(min(new, old), 0) + ITERATION_SLACK)

    right = [seed for seed, run in runs.items() if run.is_right]
    if len(entry.times) == 1 < sum(run.is_right for run in entry.runs.values()) and right:  # from version 1
        (only,) = entry.times
        return {min(right, key=lambda seed: (distance(seed, only), seed != only.seed)): only}
    matches = {}
    for own in entry.times:
        if own.seed in runs and runs[own.seed].is_right:
            nearest = min(entry.times, key=lambda time: (distance(own.seed, time), time != own))
            matches[own.seed] = own if distance(own.seed, own) <= ITERATION_ROOM else nearest
    return matches


def _ratios(side: GatedVersion, case: Case, runs: Runs, matches: dict[int, StoredTime], rounds: int) -> Ratios:
    """The old times are as today's machine would take them."""
    seeds, (logs, unit) = [], _log_units(side, case, runs, rounds)
    for seed, now in logs.items():
        then = matches[seed]
        log_ratio = replace(now, centre=now.centre - math.log(then.units), stored_error=then.error)
        seeds.append(SeedRatio(log_ratio, then.units * unit))
    return {Metric.TOTAL_TIME: seeds}
