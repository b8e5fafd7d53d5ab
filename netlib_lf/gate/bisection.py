"""`regress --against REV --bisect`: the first commit of each fault.

Each step is the paired gate between two commits, both in checkouts of their own, on the cases that regressed.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import islice
from pathlib import Path

from ..bench.study import Study
from ..checks.status import Status
from ..errors import InputError, MeasurementError
from ..revisions.checkout import commit_of, git
from ..revisions.history import descendants, is_cut_between, merge_base, parents_of, picked_from, subject_of, undoing
from .decide import CaseResult, Decision, GateResult, Metric
from .side import Case

Measure = Callable[[Study, str, str], GateResult]  # an old commit against a new one
SLOWER, _LOST = "slower", "lost"
_EXCEPTION = re.compile(r"\b[A-Z]\w*(?:Error|Exception)\b")
_NEXT_COMMITS, _MOST_UNDOING = 3, 6  # that are measured after a culprit, to see whether its fault was mended


class Rating(StrEnum):
    GOOD = "good"
    BAD = "has the regression"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Fault:
    """One kind of regression in one case, or a slowdown of all one solver's cases together."""

    case: str
    solver: str
    kind: str  # SLOWER, or how a lost answer now ends
    pooled: bool = False

    def is_about(self, finding: CaseResult) -> bool:
        if not self.pooled:
            return finding.case in (self.case, f"all cases / {self.solver}")
        is_one_time = not finding.pooled and finding.interval is not None
        return finding.case.endswith(f" / {self.solver}") and not is_one_time


@dataclass(frozen=True)
class Step:
    commit: str
    subject: str
    against: str
    state: Rating
    ratio: float | None = None  # the largest of the times
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Bisection:
    """Of the faults that came with the same commits."""

    faults: list[Fault]
    steps: list[Step]
    suspects: list[str] = field(default_factory=list)  # oldest first. One, unless commits were skipped.
    confirmation: Step | None = None  # the last suspect, against a parent of the first
    is_cut: bool = False  # a shallow clone lacks some of the history, so another commit may be at fault
    is_merge: bool = False  # the only suspect is one
    lacks: str = ""  # the ref, if the fault is already there where HEAD branched off from it

    @property
    def is_confirmed(self) -> bool:
        return self.confirmation is not None and self.confirmation.state == Rating.BAD


def _kind(regression: CaseResult) -> str:
    """A slowdown, a wrong answer, a crash and each type of exception are different regressions."""
    if regression.metric != Metric.STATUS:
        return SLOWER
    if regression.lost_as == Status.ERROR and (exception := _EXCEPTION.search(regression.note)):
        return exception[0]
    return regression.lost_as or _LOST


def _faults(study: Study, regressions: list[CaseResult]) -> list[Fault]:
    """A solver's mean over its cases counts only if none of them has slowed by itself."""
    cases = [Case(instance, spec) for instance in study.instances for spec in study.solvers_for(instance)]
    solver_of = {case.name: case.spec.label for case in cases}
    faults = [
        Fault(finding.case, solver_of[finding.case], _kind(finding))
        for finding in regressions
        if not finding.pooled and finding.case in solver_of
    ]
    slowed = {fault.solver for fault in faults if fault.kind == SLOWER}
    for finding in regressions:
        if finding.pooled and (solver := finding.case.partition(" / ")[2]) not in slowed:
            faults.append(Fault(finding.case, solver, SLOWER, pooled=True))
    return list(dict.fromkeys(faults))


def _only(faults: list[Fault], study: Study) -> Study:
    """The cases that these faults are about."""
    single, pooled = {fault.case for fault in faults}, {fault.solver for fault in faults if fault.pooled}
    instances = []
    for instance in study.instances:
        specs = [spec for spec in study.solvers if spec.label in pooled or Case(instance, spec).name in single]
        if specs:
            instances.append(replace(instance, solvers=tuple(spec.label for spec in specs)))
    solvers = [spec for spec in study.solvers if any(spec.label == fault.solver for fault in faults)]
    return replace(study, instances=instances, solvers=solvers)


def _rating(findings: list[CaseResult], kind: str) -> tuple[Rating, str]:
    """A commit that is broken in some other way says nothing of this regression."""
    regressions = [finding for finding in findings if finding.verdict == Decision.REGRESSION]
    if same := [finding for finding in regressions if _kind(finding) == kind]:
        return Rating.BAD, same[0].note
    unclear = Decision.BROKEN, Decision.NOISY, Decision.SKIPPED
    doubts = regressions + [finding for finding in findings if finding.verdict in unclear]
    if kind != SLOWER:  # times do not matter then
        doubts = [
            finding for finding in doubts if finding.metric == Metric.STATUS or finding.verdict == Decision.SKIPPED
        ]
    return (Rating.SKIPPED, doubts[0].note or doubts[0].verdict) if doubts else (Rating.GOOD, "")


class _Gates:
    """Each pair of commits is measured once, for all faults."""

    def __init__(self, root: Path, study: Study, measure: Measure) -> None:
        self.root, self.study, self.measure = root, study, measure
        self.measured: dict[tuple[str, str], GateResult | str] = {}  # or why it could not be

    def step(self, fault: Fault, old: str, commit: str) -> Step:
        if (old, commit) not in self.measured:
            try:
                self.measured[old, commit] = self.measure(self.study, old, commit)
            except (InputError, MeasurementError) as error:  # it does not build, or its solver does not load
                self.measured[old, commit] = str(error).partition("\n")[0].rstrip(":")
        found, subject = self.measured[old, commit], subject_of(self.root, commit)
        if isinstance(found, str):
            return Step(commit, subject, old, Rating.SKIPPED, note=found)
        findings = [finding for finding in found.findings if fault.is_about(finding)]
        ratios = [finding.ratio for finding in findings if finding.ratio and finding.interval and fault.kind == SLOWER]
        state, note = _rating(findings, fault.kind)
        return Step(commit, subject, old, state, max(ratios, default=None), note)


class _Search:
    """For one fault, among the commits that `head` has and `start` has not."""

    def __init__(self, gates: _Gates, fault: Fault, start: str) -> None:
        self.gates, self.root, self.fault, self.start = gates, gates.root, fault, start
        self.steps: list[Step] = []

    def _try(self, commit: str) -> Step:
        """Against what it shares with `start`, or a branch would be blamed for lacking a later improvement."""
        return self.gates.step(self.fault, merge_base(self.root, self.start, commit) or self.start, commit)

    def _having(self, state: Rating) -> list[str]:
        return [step.commit for step in self.steps if step.state == state]

    def _up_to(self, end: str, order: str) -> list[str]:
        goods = [f"^{commit}" for commit in (self.start, *self._having(Rating.GOOD))]
        return [line.split()[0] for line in git(self.root, "rev-list", order, end, *goods).splitlines()]

    def _confirmation(self, suspects: list[str]) -> Step | None:
        """A merge is at fault if it is worse than any of its parents."""
        step = None
        for parent in parents_of(self.root, suspects[0]):
            if (step := self.gates.step(self.fault, parent, suspects[-1])).state == Rating.BAD:
                break
        return step

    def is_in(self, head: str) -> bool:
        return bool(self._up_to(head, "--topo-order")) and self._try(head).state == Rating.BAD

    def _suspects(self, head: str) -> list[str]:
        """Oldest first: what leads from the good commits to the nearest bad one."""
        ranges = [found for end in self._having(Rating.BAD) if (found := self._up_to(end, "--topo-order"))]
        return min(ranges, key=len, default=self._up_to(head, "--topo-order"))[::-1]

    def _untried(self, commits: list[str]) -> list[str]:
        tried = {step.commit for step in self.steps}
        return [commit for commit in dict.fromkeys(commits) if commit not in tried]

    def _narrowed(self, head: str) -> list[str]:
        """git's `--bisect-all` lists first the commits that best halve what is left, also across merges."""
        while suspects := self._suspects(head):
            if not (untried := self._untried([suspects[-1], *self._up_to(suspects[-1], "--bisect-all")])):
                break
            self.steps.append(self._try(untried[0]))
        return suspects

    def _was_mended(self, culprit: str, head: str) -> bool:
        """Halving assumes that a fault stays. So try the commits that are likeliest to have ended this one."""
        likely = islice(undoing(self.root, culprit, head), _MOST_UNDOING)
        for commit in self._untried([*likely, *descendants(self.root, culprit, head)[:_NEXT_COMMITS]]):
            self.steps.append(step := self._try(commit))
            if step.state == Rating.GOOD:
                return True
        return False

    def run(self, head: str) -> Bisection:
        suspects = self._narrowed(head)
        while suspects and self._was_mended(suspects[-1], head):
            suspects = self._narrowed(head)
        is_cut = is_cut_between(self.root, self.start, head)
        is_shown = bool(suspects) and suspects[-1] in self._having(Rating.BAD) and not is_cut
        return Bisection(
            faults=[self.fault],
            steps=self.steps,
            suspects=suspects,
            confirmation=self._confirmation(suspects) if is_shown else None,
            is_cut=is_cut,
            is_merge=len(suspects) == 1 and len(parents_of(self.root, suspects[0])) > 1,
        )


def _caught_up_at(gates: _Gates, fault: Fault, start: str, base: str, head: str) -> str | None:
    """A commit of the branch that is as good as `start`, though their `base` is not: it has the same fix."""
    likely = [*picked_from(gates.root, start, head)[-1:], *descendants(gates.root, base, head)[:_NEXT_COMMITS]]
    return next((commit for commit in likely if gates.step(fault, start, commit).state == Rating.GOOD), None)


def _causes(gates: _Gates, fault: Fault, ref: str) -> Iterator[Bisection]:
    """A case can have slowed more than once, so the search goes on from each cause while HEAD is slower still."""
    start, head = commit_of(gates.root, ref), commit_of(gates.root, "HEAD")
    is_explained, base = False, merge_base(gates.root, start, head)
    if base is not None and base != start and (step := gates.step(fault, start, base)).state == Rating.BAD:
        if caught_up := _caught_up_at(gates, fault, start, base, head):
            start = caught_up
        else:
            is_explained = True
            yield Bisection(faults=[fault], steps=[step], lacks=ref)
    while True:
        search = _Search(gates, fault, start)
        if is_explained and not search.is_in(head):
            return
        yield (found := search.run(head))
        if fault.kind != SLOWER or not found.is_confirmed:
            return
        is_explained, start = True, found.suspects[-1]


def _together(alike: list[Bisection]) -> Bisection:
    return replace(alike[0], faults=[fault for found in alike for fault in found.faults])


def bisect(root: Path, ref: str, study: Study, gate_result: GateResult, measure: Measure) -> list[Bisection]:
    """Empty if nothing that can be measured has regressed."""
    if not (faults := _faults(study, gate_result.having(Decision.REGRESSION))):
        return []
    gates, by_cause = _Gates(root, _only(faults, study), measure), dict[object, list[Bisection]]()
    for fault in faults:
        for found in _causes(gates, fault, ref):
            cause = fault.kind == SLOWER, tuple(found.suspects), found.is_confirmed, found.lacks
            by_cause.setdefault(cause, []).append(found)
    return [_together(alike) for alike in by_cause.values()]
