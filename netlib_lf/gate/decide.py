"""The gate's decisions. Everything here is a function of samples; nothing reads a clock."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from statistics import median

from scipy.special import stdtrit

from ..bench.study import Study
from ..checks.rule import FAR
from ..checks.status import Status
from ..errors import joined
from ..solving.outcome import Outcome
from .estimates import Estimate, SeedRatio, geometric_mean, over_looks, ratio_of_sums

FALSE_ALARM = 0.05  # the chance that noise lifts the interval of any of all comparisons above its true ratio
FALSE_PASS = 0.01  # the chance that it puts that of one comparison below
_LUCK = 0.02  # the least that a log ratio is taken to vary from one pair of processes to the next
_LUCK_IN_THRESHOLDS = 0.2  # if that is less, or not even a quiet machine could pass a fine threshold
ITERATION_ROOM, ITERATION_SLACK = 1.25, 5
_RULES_CHOICE = {Status.SOLVED, Status.INACCURATE}
EDITED = "an edited model is no longer solved"

Runs = Mapping[int, Outcome]  # by seed


class Decision(StrEnum):
    BROKEN = "broken"  # the working tree fails by itself, with nothing to compare
    REGRESSION = "regression"
    IMPROVEMENT = "improvement"
    UNCHANGED = "unchanged"  # or changed by less than the threshold
    NOISY = "too noisy"
    SKIPPED = "not compared"


_WORST_FIRST = (Decision.REGRESSION, Decision.NOISY, Decision.UNCHANGED, Decision.IMPROVEMENT)


class Metric(StrEnum):
    TOTAL_TIME = "total time"
    SOLVE_TIME = "solve time"
    STATUS = "status"
    ITERATIONS = "iterations"
    BUILD = "build"  # of a whole side
    RUN = "run"  # of the whole gate


@dataclass(frozen=True)
class CaseResult:
    case: str
    metric: Metric
    verdict: Decision
    ratio: float | None = None  # new over old
    interval: tuple[float, float] | None = None
    note: str = ""
    pooled: bool = False  # of all one solver's cases
    old_seconds: float | None = None  # what the ratio is a multiple of
    lost_as: Status | None = None  # how a run now ends that was right
    lost_seed: int = 0
    is_unsolved: bool = False  # it is not compared, and the new side lacks a right answer
    headline: str = ""  # what happened, in a few words, where the verdict and the metric do not say
    output: str = ""  # of a build

    @property
    def is_of_one_case(self) -> bool:
        return not self.pooled and self.metric not in (Metric.BUILD, Metric.RUN)


@dataclass(frozen=True)
class GateResult:
    title: str
    threshold: float
    findings: list[CaseResult]
    left_out: dict[str, str] = field(default_factory=dict)  # the models that have no optimum to go by, and why
    study: Study | None = None  # with the rule that its solvers called for
    notes: Sequence[str] = ()  # on what counted as solved

    def having(self, verdict: Decision) -> list[CaseResult]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    @property
    def failed(self) -> bool:
        return bool(self.having(Decision.REGRESSION) or self.having(Decision.BROKEN))

    @property
    def judged(self) -> bool:
        """Every case was compared, and none was too noisy."""
        return bool(self.findings) and not self.having(Decision.NOISY) and not self.having(Decision.SKIPPED)


def judge_times(case: str, metric: Metric, looks: Sequence[Estimate], threshold: float, comparisons: int) -> CaseResult:
    """A regression and a pass must both be shown: the interval has to lie on one side of the threshold.

    Any one comparison could raise a false alarm, so the lower end is widened for their number (Bonferroni). A false
    pass needs the very comparison that has slowed to pass, so the upper end is not.
    """
    log_ratio = over_looks(looks, min(_LUCK, _LUCK_IN_THRESHOLDS * threshold))
    centre, error = log_ratio.centre, math.hypot(log_ratio.error, log_ratio.stored_error)
    below = stdtrit(log_ratio.freedom, 1 - FALSE_ALARM / comparisons) * error
    above = stdtrit(log_ratio.freedom, 1 - FALSE_PASS) * error
    ratio, low, high = math.exp(centre), math.exp(centre - below), math.exp(min(centre + above, 700))
    if low > 1 + threshold:
        verdict = Decision.REGRESSION
    elif high > 1 + threshold:
        verdict = Decision.NOISY
    elif ratio < 1 / (1 + threshold) and centre + max(below, above) < 0:
        verdict = Decision.IMPROVEMENT
    else:
        verdict = Decision.UNCHANGED
    return CaseResult(case, metric, verdict, ratio, (low, high))


def judge_seeds(
    case: str, metric: Metric, looks: Sequence[Sequence[SeedRatio]], threshold: float, comparisons: int
) -> CaseResult:
    """The worse of two means over the seeds: one sees the longest run slow down, the other all the short ones."""
    alike = [geometric_mean([seed.log_ratio for seed in seeds]) for seeds in looks]
    summed = [ratio_of_sums(seeds) for seeds in looks]
    old_times = [seed.old_time for seeds in looks for seed in seeds]
    findings = [
        replace(judge_times(case, metric, means, threshold, comparisons), old_seconds=old)
        for means, old in ((alike, statistics.geometric_mean(old_times)), (summed, statistics.fmean(old_times)))
    ]
    return min(findings, key=lambda finding: (_WORST_FIRST.index(finding.verdict), -(finding.ratio or 0)))


def solved_by_both(old: Runs, new: Runs) -> list[int]:
    return [seed for seed in new if seed in old and old[seed].is_right and new[seed].is_right]


def _change(seeds: list[int], old: Runs, new: Runs) -> str:
    before, after = old[seeds[0]], new[seeds[0]]
    words = f"was {before.ending}, now {after.ending}"
    if len(new) > 1:
        words += f" (seed {', '.join(map(str, seeds))})"
    message = before.message if after.is_right else after.message
    return f"{words}: {message}" if message else words


def _not_compared(case: str, note: str, new: Runs) -> CaseResult:
    is_unsolved = not all(run.is_right for run in new.values())
    return CaseResult(case, Metric.STATUS, Decision.SKIPPED, note=note, is_unsolved=is_unsolved)


def judge_alone(case: str, why: str, new: Runs) -> CaseResult:
    """Of a case for which the old side has no runs, and `why`."""
    failures = (joined(f"now {run.ending}", run.message) for run in new.values() if not run.is_right)
    return _not_compared(case, joined(why, next(failures, "")), new)


def judge_edited_model(case: str, old: Runs, new: Runs) -> CaseResult | None:
    """`old` are on the commit's copy of the model. To lose the optimum is a regression, even if a ray proves it."""
    lost = [
        seed
        for seed in new
        if old[seed].is_right and not (new[seed].solved if old[seed].solved else new[seed].is_right)
    ]
    if not lost:
        return None
    note = f"the model has been edited: {_change(lost, old, new)}"
    return CaseResult(case, Metric.STATUS, Decision.REGRESSION, note=note, headline=EDITED)


def judge_statuses(case: str, old: Runs, new: Runs, same_test: bool = True) -> CaseResult | None:
    """Seed by seed: one that is no longer solved is a regression, whatever the others gain. None if nothing changed.

    Without the `same_test` on both sides, a change between solved and inaccurate may be the rule's own.
    """
    seeds = [seed for seed in new if seed in old]
    rejudged = [
        seed
        for seed in seeds
        if not same_test and not new[seed].refuted and {old[seed].status, new[seed].status} == _RULES_CHOICE
    ]
    if lost := [seed for seed in seeds if old[seed].is_right and not new[seed].is_right and seed not in rejudged]:
        note, seed = _change(lost, old, new), lost[0]
        return CaseResult(case, Metric.STATUS, Decision.REGRESSION, note=note, lost_as=new[seed].status, lost_seed=seed)
    certified = [seed for seed in seeds if old[seed].certified and (old[seed].solved or old[seed].judged_by == "ray")]
    if bare := [seed for seed in certified if new[seed].judged_by == "reference"]:
        lost_part = "duals are" if old[bare[0]].solved else "ray is"
        note = f"its answer was certified, and now rests on the reference alone (seed {bare[0]})"
        return CaseResult(case, Metric.STATUS, Decision.REGRESSION, note=note, headline=f"the {lost_part} lost")
    if rejudged:
        note = f"the old side was judged by another edition of the rule: {_change(rejudged, old, new)}"
        return _not_compared(case, note, new)
    if all(old[seed].status == Status.ERROR for seed in seeds):  # more likely a missing build than a mended solver
        return judge_alone(case, f"the old side did not run, so nothing is timed: {old[seeds[0]].message}", new)
    if gained := [seed for seed in seeds if new[seed].is_right and not old[seed].is_right]:
        return CaseResult(case, Metric.STATUS, Decision.IMPROVEMENT, note=_change(gained, old, new))
    if not solved_by_both(old, new):
        return _not_compared(case, f"fails on both sides: {_change(seeds, old, new)}", new)
    return None


def judge_answers(case: str, old: Runs, new: Runs, tol: float) -> CaseResult | None:
    """Beside one large number, kkt passes an answer that breaks a row outright. To begin to is a regression."""
    for seed in solved_by_both(old, new):
        for figure in ("worst_row", "worst_column"):
            before, after = getattr(old[seed], figure), getattr(new[seed], figure)
            if (
                new[seed].certified
                and new[seed].solved
                and None not in (before, after)
                and after > FAR * max(tol, before)
            ):
                note = f"it still meets the rule, but {figure} was {before:.2g} and is {after:.2g}; see --rule strict"
                return CaseResult(case, Metric.STATUS, Decision.REGRESSION, note=note, headline="an answer is worse")
    return None


def iteration_counts(old: Runs, new: Runs) -> list[tuple[int, int]]:
    """Old and new, for each seed that both sides solve and count."""
    pairs = [(old[seed].iterations, new[seed].iterations) for seed in solved_by_both(old, new)]
    return [(before, after) for before, after in pairs if before is not None and after is not None]


def _is_more(count: float, than: float) -> bool:
    return count > ITERATION_ROOM * than + ITERATION_SLACK


def judge_paired_iterations(case: str, counts: Sequence[tuple[int, int]]) -> CaseResult:
    """On one machine a seed goes the same way every time, so the mean and the median are taken as they are."""
    old, new = zip(*counts, strict=True)
    middles = [(sum(old) / len(old), sum(new) / len(new), "mean"), (median(old), median(new), "median")]
    before, after, word = max(middles, key=lambda middle: middle[1] / (ITERATION_ROOM * middle[0] + ITERATION_SLACK))
    verdict = Decision.UNCHANGED
    if _is_more(after, before):
        verdict = Decision.REGRESSION
    elif _is_more(before, after):
        verdict = Decision.IMPROVEMENT
    note = f"{word} {before:,.0f}, now {after:,.0f}"
    return CaseResult(case, Metric.ITERATIONS, verdict, after / before if before else None, note=note)


def judge_stored_iterations(case: str, counts: Sequence[tuple[int, int]]) -> CaseResult:
    """Another processor's rounding can break a tie differently, and a run then goes as with another seed.

    So the median must leave the range that the seeds span, by a margin, to count as changed.
    """
    old, new = zip(*counts, strict=True)
    verdict = Decision.UNCHANGED
    if _is_more(median(new), max(old)):
        verdict = Decision.REGRESSION
    elif _is_more(median(old), max(new)):
        verdict = Decision.IMPROVEMENT
    ratio = median(new) / median(old) if median(old) else None
    return CaseResult(
        case, Metric.ITERATIONS, verdict, ratio, note=f"median {median(old):,.0f}, now {median(new):,.0f}"
    )
