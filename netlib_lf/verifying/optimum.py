"""What is known of an LP's optimum without a solver, for the answers that were held to one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from ..checks.meter import QualityMeter
from ..checks.rule import FAR
from ..checks.rules.strict import RULE as STRICT
from ..checks.status import Status
from ..checks.verdict import Claim, verdict
from ..datasets.catalogue import Entry
from ..errors import InputError
from ..problems.forms import WithoutOptimum
from ..problems.lp import LinearProgram
from ..solving.outcome import Outcome
from ..solving.proved_status import objective_gap
from ..solving.reference import KnownOptimum

_SAME = 2 * STRICT.default_tol  # two answers that meet strict can be this far apart


@dataclass
class Support:
    optima: list[float] = field(default_factory=list)
    without: Status | None = None  # infeasible or unbounded

    def _distance(self, stated: float) -> float:
        return min(abs(objective_gap(stated, optimum)) for optimum in self.optima)

    def confirms(self, stated: float) -> bool:
        return bool(self.optima) and self._distance(stated) <= _SAME

    def refutes(self, stated: float) -> bool:
        return bool(self.optima) and self._distance(stated) > FAR * _SAME

    def as_reference(self, stated: float | None) -> KnownOptimum | None:
        if stated is not None or self.optima:
            return KnownOptimum(None, self.optima[0] if stated is None else stated)
        return (
            None if self.without is None else KnownOptimum(None, obstacle=Outcome(status=self.without, certified=True))
        )


def support_for(lp: LinearProgram, entry: Entry | None, claims: Iterable[Claim]) -> Support:
    """The catalogue's word, or else that of the stored answers whose duals or rays pass."""
    if entry is not None:
        return Support(without=Status.INFEASIBLE) if entry.optimum is None else Support([entry.optimum])
    found, meter = Support(), QualityMeter(WithoutOptimum(lp), 0.0)
    for claim in claims:
        with suppress(InputError):  # an x of the wrong length
            judged = verdict(claim, meter, STRICT, STRICT.default_tol)
            if judged.certified and judged.status == Status.SOLVED:
                found.optima.append(judged.quality.objective or 0.0)
            elif judged.certified:
                found.without = judged.status
    return found
