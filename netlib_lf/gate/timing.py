"""Timing cases in looks, each in new processes, until every ratio is shown to be on one side of the threshold."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..checks.status import LIMITS
from ..progress import Progress
from .decide import CaseResult, Decision, Metric, judge_seeds, judge_times
from .estimates import SeedRatio, geometric_mean
from .side import Case, FlakyRun, GatedVersion

_FEWEST_LOOKS, _MOST_LOOKS = 2, 16
_LOOKS_ONCE_FAILED = 4  # more could only add to the list of regressions
_ROUNDS, _LATER_ROUNDS = 10, 20  # in each of the fewest looks, and in each further one
_SEEDS_FOR_HALF = 3  # with so many, half the rounds do, as each round times every seed

Ratios = Mapping[Metric, Sequence[SeedRatio]]
Look = Mapping[str, Ratios | FlakyRun]  # by case


@dataclass(frozen=True)
class Timing:
    """A case that can be timed."""

    case: Case
    seeds: int  # how many are timed
    metrics: tuple[Metric, ...]
    measure: Callable[[int], Ratios]  # in that many rounds


@dataclass(frozen=True)
class _Comparison:
    """One metric of one case, or of all one solver's cases together."""

    name: str
    metric: Metric
    cases: tuple[str, ...]

    @property
    def is_pooled(self) -> bool:
        return len(self.cases) > 1

    def _timed(self, look: Look) -> list[Sequence[SeedRatio]]:
        """The seeds of each case that did not fail while it was timed."""
        return [ratios[self.metric] for name in self.cases if not isinstance(ratios := look[name], FlakyRun)]

    def _by_times(self, looks: Sequence[Look], threshold: float, comparisons: int) -> CaseResult:
        timed = [cases for look in looks if (cases := self._timed(look))]
        if len(timed) < _FEWEST_LOOKS:
            return CaseResult(self.name, self.metric, Decision.NOISY, note="too few looks", pooled=self.is_pooled)
        if not self.is_pooled:
            return judge_seeds(self.name, self.metric, [seeds for (seeds,) in timed], threshold, comparisons)
        means = [
            geometric_mean([geometric_mean([seed.log_ratio for seed in seeds]) for seeds in cases]) for cases in timed
        ]
        return replace(judge_times(self.name, self.metric, means, threshold, comparisons), pooled=True)

    def judge(self, looks: Sequence[Look], threshold: float, comparisons: int, new: GatedVersion) -> CaseResult:
        """If the new side fails only now and then, that is a regression. One limit may be bad luck, but is no pass."""
        finding = self._by_times(looks, threshold, comparisons)
        flaky_runs = [found for look in looks if isinstance(found := look[self.cases[0]], FlakyRun)]
        if self.is_pooled or not flaky_runs or finding.verdict == Decision.REGRESSION:
            return finding
        if own := [flaky for flaky in flaky_runs if flaky.side is new]:
            is_bad_luck = len(own) == 1 and own[0].status in LIMITS
            verdict, headline = (
                (Decision.NOISY, "") if is_bad_luck else (Decision.REGRESSION, "an answer is lost in some runs")
            )
            note = f"{own[0]}, in {len(own)} of {len(looks)} looks"
            return CaseResult(self.name, Metric.STATUS, verdict, note=note, headline=headline)
        return finding if finding.interval else replace(finding, note=f"on the old side, {flaky_runs[0]}")


def _comparisons(timings: Sequence[Timing]) -> list[_Comparison]:
    found, pools = [], dict[tuple[str, Metric], list[str]]()
    for timing in timings:
        for metric in timing.metrics:
            found.append(_Comparison(timing.case.name, metric, (timing.case.name,)))
            pools.setdefault((timing.case.spec.label, metric), []).append(timing.case.name)
    for (label, metric), names in pools.items():
        if len(names) > 1:
            found.append(_Comparison(f"all {len(names)} cases / {label}", metric, tuple(names)))
    return found


def _measured(timing: Timing, look: int) -> Ratios | FlakyRun:
    rounds = _ROUNDS if look < _FEWEST_LOOKS else _LATER_ROUNDS
    try:
        return timing.measure(rounds // 2 if timing.seeds >= _SEEDS_FOR_HALF else rounds)
    except FlakyRun as flaky:
        return flaky


def _look(timings: Sequence[Timing], number: int, progress: Progress) -> Look:
    look = {}
    for k, timing in enumerate(timings):
        progress(k, len(timings), f"look {number + 1}: {timing.case.name}")
        look[timing.case.name] = _measured(timing, number)
    return look


def look_until_settled(
    timings: Sequence[Timing], threshold: float, new: GatedVersion, restart: Callable[[], None], progress: Progress
) -> list[CaseResult]:
    """Look at every case, and again at those of the comparisons that are not settled. Some may stay so."""
    comparisons = unsettled = _comparisons(timings)
    looks: list[Look] = []
    findings: dict[_Comparison, CaseResult] = {}
    while unsettled:
        if looks:
            restart()
        names = {name for comparison in unsettled for name in comparison.cases}
        looks.append(_look([timing for timing in timings if timing.case.name in names], len(looks), progress))
        findings |= {comparison: comparison.judge(looks, threshold, len(comparisons), new) for comparison in unsettled}
        unsettled = [comparison for comparison in unsettled if findings[comparison].verdict == Decision.NOISY]
        has_failed = any(finding.verdict == Decision.REGRESSION for finding in findings.values())
        if len(looks) >= (_LOOKS_ONCE_FAILED if has_failed else _MOST_LOOKS):
            break
    return list(dict.fromkeys(findings.values()))  # each metric of a case tells of the same failure
