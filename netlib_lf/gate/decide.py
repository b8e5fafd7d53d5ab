"""The gate's decisions. Everything here is a function of samples; nothing reads a clock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, median

import numpy as np
from scipy.special import stdtrit

from ..bench.records import Outcome

ALPHA = 0.05  # the chance that noise makes any one of all comparisons significant
ITERATION_ROOM = 1.25


class Verdict(StrEnum):
    REGRESSION = "regression"
    IMPROVEMENT = "improvement"
    UNCHANGED = "unchanged"
    NOISY = "too noisy"
    SKIPPED = "not compared"


class Metric(StrEnum):
    TOTAL_TIME = "total time"
    SOLVE_TIME = "solve time"
    STATUS = "status"
    ITERATIONS = "iterations"


@dataclass(frozen=True)
class Finding:
    case: str
    metric: Metric
    verdict: Verdict
    ratio: float | None = None  # new over old
    interval: tuple[float, float] | None = None
    note: str = ""


@dataclass(frozen=True)
class Judgement:
    title: str
    threshold: float
    findings: list[Finding]

    def having(self, verdict: Verdict) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    @property
    def failed(self) -> bool:
        return bool(self.having(Verdict.REGRESSION))

    @property
    def judged(self) -> bool:
        """Something was compared, and nothing was too noisy."""
        return not self.having(Verdict.NOISY) and len(self.having(Verdict.SKIPPED)) < len(self.findings)


def trimmed(values: Sequence[float]) -> tuple[float, float, int]:
    """The 20% trimmed mean, its standard error (Tukey and McLaughlin) and the degrees of freedom.

    Trimming keeps a few interrupted rounds from deciding anything.
    """
    ordered, cut = np.sort(values), len(values) // 5
    kept = ordered[cut : len(ordered) - cut]
    winsorised = np.clip(ordered, kept[0], kept[-1])
    return (float(kept.mean()), float(winsorised.std(ddof=1)) * math.sqrt(len(ordered)) / len(kept), len(kept) - 1)


def judge_times(
    case: str, metric: Metric, logs: Sequence[float], threshold: float, comparisons: int, known_to: float = 0.0
) -> Finding:
    """`logs` are log(new / old), one for each round. `known_to` is the standard error of a stored `old`.

    A change must be larger than the threshold, and its interval, widened for the number of comparisons
    (Bonferroni), must leave out 1. It is too noisy if the interval has room both for no change and for three
    times the threshold.
    """
    centre, error, freedom = trimmed(logs)
    half = stdtrit(freedom, 1 - ALPHA / comparisons) * math.hypot(error, known_to)
    ratio, low, high = math.exp(centre), math.exp(centre - half), math.exp(min(centre + half, 700))
    if ratio > 1 + threshold and low > 1:
        verdict = Verdict.REGRESSION
    elif ratio < 1 / (1 + threshold) and high < 1:
        verdict = Verdict.IMPROVEMENT
    elif low <= 1 and (ratio > 1 + threshold or high > 1 + 3 * threshold):
        verdict = Verdict.NOISY
    else:
        verdict = Verdict.UNCHANGED
    return Finding(case, metric, verdict, ratio, (low, high))


def needs_another_look(finding: Finding) -> bool:
    return finding.verdict in (Verdict.REGRESSION, Verdict.NOISY) and finding.interval is not None


def settle(looks: Sequence[Finding]) -> Finding | None:
    """What independent looks at one comparison add up to, or None while another is needed.

    A regression must be seen twice. A look that shows none clears it.
    """
    if not needs_another_look(looks[-1]) or sum(look.verdict == Verdict.REGRESSION for look in looks) >= 2:
        return looks[-1]
    return None


def judge_statuses(case: str, old: Sequence[Outcome], new: Sequence[Outcome]) -> Finding | None:
    """A finding if the share of seeds with a right answer has changed, or if there is none to be timed."""
    before, after = (fmean(run.is_right for run in runs) for runs in (old, new))
    if before == after == 1:
        return None
    words = [next((run for run in runs if not run.is_right), runs[0]).ending for runs in (old, new)]
    if before == after:
        return Finding(case, Metric.STATUS, Verdict.SKIPPED, note=f"fails on both sides ({words[0]}, now {words[1]})")
    verdict = Verdict.REGRESSION if after < before else Verdict.IMPROVEMENT
    return Finding(case, Metric.STATUS, verdict, note=f"was {words[0]}, now {words[1]}")


def judge_iterations(case: str, old: Sequence[int], new: Sequence[int]) -> Finding:
    """Another processor's rounding can break a tie differently, and a run then goes as with another seed.

    So the median must leave the range that the seeds span, by a margin, to count as changed.
    """
    verdict = Verdict.UNCHANGED
    if median(new) > ITERATION_ROOM * max(old) + 5:
        verdict = Verdict.REGRESSION
    elif median(old) > ITERATION_ROOM * max(new) + 5:
        verdict = Verdict.IMPROVEMENT
    ratio = median(new) / median(old) if median(old) else None
    return Finding(case, Metric.ITERATIONS, verdict, ratio, note=f"median {median(old):,.0f}, now {median(new):,.0f}")
