"""The search: try each cut on halves of its places, then on quarters, and so on, and keep whatever still fails."""

import math
import re
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

import numpy as np

from ..checks.shortfall import plain_number
from ..checks.status import LIMITS, RAY_CLAIMS
from ..errors import InputError, MeasurementError
from ..problems.lp import LinearProgram
from ..progress import Progress
from .cuts import PLAINER, SMALLER, Cut
from .failure import Failure
from .trials import Candidate, Trial, Trials

_FALLBACKS = 12  # earlier LPs that are kept, in case the last fails only in a used process
_MISSHAPEN = re.compile(r"\b(x|y|ray) has shape")  # the one refusal that is the solver's fault, and not the user's
_REPEATS = 5  # of the result, to see whether it always fails
_FEW = 16  # parts, after which plainer numbers may help more than finer cuts


class DoesNotFail(Exception):
    """There is nothing to shrink, and this says why."""


class _OutOfTime(Exception):
    pass


def _margin(candidate: Candidate) -> float:
    return math.inf if candidate.proved_status.margin is None else candidate.proved_status.margin


def _as_doubles(lp: LinearProgram) -> LinearProgram:
    """Which are what a solver gets."""
    return replace(lp, sums=(), long_numbers=None, warnings=())


def first_failure(trials: Trials, lp: LinearProgram, progress: Progress) -> Failure:
    """It must be seen twice, each time in a new process. `lp` must have names, for the cuts to keep."""
    settings, label = trials.study.settings, trials.spec.label
    progress(0, 0, "proving the whole LP")
    whole = trials.proved(trials.written(_as_doubles(lp)))
    unproved = f"no proof of this LP was found in {settings.proof_time_limit:g} s; raise --proof-time-limit"
    if settings.rule.needs_optimum and whole.instance.optimum is None:
        if whole.claim is None:
            raise MeasurementError(f"the {settings.rule.name} rule needs the optimum, but {unproved}")
        raise InputError(f"the LP is {whole.proved_status.proof}, so it has no optimum to go by; use --rule strict")
    progress(0, 0, f"running {label} on the whole LP")
    failure = Failure(trials.afresh(whole), settings.rule, settings.tol)
    run = failure.first.run
    if run.is_right:
        standard = f"{settings.rule.name} at {plain_number(settings.tol)}"
        raise DoesNotFail(f"{label} does not fail on this LP: it ends as {run.ending}, under {standard}")
    if run.refused and not _MISSHAPEN.search(run.message):
        raise InputError(run.message)
    if run.status in RAY_CLAIMS and whole.claim is None:
        raise MeasurementError(f"{label} says {run.status}, and may be right: {unproved}")
    if not failure.recurs_in(again := trials.afresh(whole)):
        second = "in another way" if again.run.ending == run.ending else f"as {again.run.ending}"
        raise DoesNotFail(f"the failure does not repeat: {label} ended as {run.ending}, and then {second}")
    return failure


class Shrinker:
    """`best` is always an LP on which the solver has failed, so the search can be interrupted at any time."""

    def __init__(self, trials: Trials, failure: Failure, deadline: float, progress: Progress) -> None:
        self.trials, self.failure, self.deadline, self.progress = trials, failure, deadline, progress
        self.best = failure.first
        self.earlier: deque[Trial] = deque(maxlen=_FALLBACKS)
        self.tried = {self.best.instance.sha256}

    def _is_as_true(self, candidate: Candidate) -> bool:
        """It must have an optimum, or lack one, as the best so far does, and not just by rounding."""
        if self.best.claim is None:
            return candidate.proved_status.proof in ("none", "optimal")
        least_margin = min(_margin(self.failure.first) / 2, self.failure.tol)
        return candidate.proved_status.proof == self.best.proved_status.proof and _margin(candidate) >= least_margin

    def _trial(self, candidate: Candidate) -> Trial | None:
        """None if it cannot stand for the failure. Where it can, the run comes first, as most proofs cost more."""
        if not self.failure.shows_without_proof:
            proved = self.trials.proved(candidate)
            return self.trials.run(proved) if self._is_as_true(proved) else None
        if not self.failure.recurs_in(trial := self.trials.run(candidate)):
            return None
        proved = self.trials.proved(candidate)
        return self.trials.in_light_of(proved, trial.run) if self._is_as_true(proved) else None

    def _try(self, lp: LinearProgram) -> None:
        if monotonic() > self.deadline:
            raise _OutOfTime
        self.progress(0, 0, "{:,} × {:,}, after {:,} LPs".format(*self.best.lp.A.shape, len(self.tried)))
        if lp.A.shape[1] == 0 or (lp.A.shape[0] == 0 < self.best.lp.A.shape[0]):
            return  # many solvers fail on such an LP for a reason of its own
        try:
            candidate = self.trials.written(lp)
        except InputError:
            return
        trial = None if candidate.instance.sha256 in self.tried else self._trial(candidate)
        self.tried.add(candidate.instance.sha256)
        self.trials.discard(candidate)
        if trial is not None and self.failure.recurs_in(trial):
            self.earlier.append(self.best)
            self.best = trial

    def _sweep(self, cut: Cut, parts: int) -> None:
        """From the last part to the first, so that a cut leaves the places before it as they were numbered."""
        places = cut.places(self.best.lp)
        for part in reversed(np.array_split(places, min(parts, len(places))) if len(places) else []):
            part = np.intersect1d(part, cut.places(self.best.lp))
            point = None if self.best.claim is None else self.best.claim.x
            if len(part):
                self._try(cut.apply(self.best.lp, part, point))

    def _refine(self, cuts: Sequence[Cut], finest: float = math.inf) -> None:
        """Coarse cuts of all kinds come before fine ones, and are repeated for as long as they halve the LP."""
        parts = 1
        while parts <= finest:
            before = [len(cut.places(self.best.lp)) for cut in cuts]
            for cut, count in zip(cuts, before, strict=True):
                if parts < 2 * count:
                    self._sweep(cut, parts)
            if parts >= max(before):
                return
            has_halved = 2 * sum(len(cut.places(self.best.lp)) for cut in cuts) <= sum(before)
            parts = max(1, parts // 2) if has_halved else 2 * parts

    def run(self) -> bool:
        """Returns whether no cut is left that keeps the failure, or else time ran out."""
        try:
            for finest in (_FEW, math.inf):
                before = None
                while self.best is not before:
                    before = self.best
                    self._refine(SMALLER, finest)
                    self._refine(PLAINER, finest)
        except _OutOfTime:
            return False
        return True

    def confirmed(self) -> Trial:
        """The smallest that also fails in a new process."""
        self.progress(0, 0, "confirming in a new process")
        for trial in (self.best, *reversed(self.earlier)):
            if trial is self.failure.first:
                break
            self.trials.written(trial.lp)  # its file was discarded
            if self.failure.recurs_in(again := self.trials.afresh(trial)):
                return again
        return self.failure.first

    def always_fails(self, trial: Trial) -> bool:
        """A limit is reached only once more, as that takes long."""
        self.trials.written(trial.lp)
        repeats = 1 if trial.run.status in LIMITS else _REPEATS
        return all(self.failure.recurs_in(self.trials.run(trial)) for _ in range(repeats))
