"""When a solver fails on two LPs in the same way."""

import math
import re
from dataclasses import dataclass

from ..checks.rule import FAR, Rule, within
from ..checks.status import RAY_CLAIMS, Status
from ..solving.outcome import Outcome
from .trials import Trial

_ENDING = re.compile(r"(?:signal|exception) (0x[0-9a-f]+|\d+)|status (\d+)")
_ABORT = "6", "0xc0000409"  # the one crash that a program brings about itself, after saying why


def _crash(trial: Trial) -> tuple[str, frozenset[str]]:
    """How it ended, and the words of its message. Numbers and the LP's names differ from one LP to the next."""
    ending = _ENDING.search(trial.run.message)
    if ending and ending[1] not in (None, *_ABORT):  # its last words are only what it happened to print before
        return ending[0], frozenset()
    names, text = {*trial.lp.row_names, *trial.lp.column_names}, trial.run.message
    pieces = [piece for piece in text.split() if piece.strip("'\".,:;()") not in names]
    words = {word for piece in pieces for word in re.findall(r"\w+", piece) if word.isalpha()}
    return ending[0] if ending else "", frozenset(words)


def _miss(run: Outcome, rule: Rule) -> float:
    """By how much an answer misses the rule. Infinite if it lacks a part, or holds NaN."""
    error = run.error(rule)
    return error if math.isfinite(error) else math.inf


@dataclass(frozen=True)
class Failure:
    """That of the `first` trial."""

    first: Trial
    rule: Rule
    tol: float

    @property
    def shows_without_proof(self) -> bool:
        run = self.first.run
        needs_optimum = self.rule.needs_optimum or run.judged_by == "reference"
        return not (needs_optimum or run.refuted or run.status in RAY_CLAIMS)

    def recurs_in(self, trial: Trial) -> bool:
        first, run = self.first.run, trial.run
        if run.is_right or (run.status, run.refuted) != (first.status, first.refuted):
            return False
        if run.status == Status.ERROR:
            return _crash(trial) == _crash(self.first)
        if run.status == Status.INACCURATE and not run.refuted:
            return self._misses_as_clearly(run)
        return True

    def _is_feasible(self, run: Outcome) -> bool:
        """Each rule's first figure is of the rows."""
        return within(self.rule.figures(run)[0], self.tol)

    def _misses_as_clearly(self, run: Outcome) -> bool:
        """Otherwise a gross error could dwindle to a matter of tolerance, or a wrong dual give way to a broken row."""
        if self._is_feasible(run) != self._is_feasible(self.first.run):
            return False
        before, now = _miss(self.first.run, self.rule), _miss(run, self.rule)
        return math.isinf(before) == math.isinf(now) and now >= min(before / 2, FAR * self.tol)
