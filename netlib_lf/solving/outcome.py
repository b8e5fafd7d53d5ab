"""How one attempt at an LP went, once its answer has been checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ..checks.quality import Quality
from ..checks.rule import Rule
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import JudgedBy

Curve = dict[str, list[float | None]]  # columns of equal length: iterations, seconds, error and more
Reference = Literal["catalogue", "user", "highs", "proof", "unread"]
Proved = Literal["optimal", "infeasible", "unbounded", "none"]  # the last: a proof was sought, and not found

_OMITTED = {"omitted": True}  # from the JSON, while it has its default


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A run's answer, with the names of its entries. None stands for NaN."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    x: list[float | None] | None = None
    y: list[float | None] | None = None
    ray: list[float | None] | None = None


@dataclass(frozen=True, kw_only=True)
class Outcome(Quality):
    """How a run went. Any question to a worker that fails is answered with one of these, too."""

    status: Status
    certified: bool = False  # duals or a ray passed the check for that status, and no proof refutes it
    seconds: float | None = None  # without set-up
    setup_seconds: float | None = None
    build_seconds: float | None = None  # untimed, before the run
    cpu_seconds: float | None = None  # of the timed run, with its threads and child processes
    starved_seconds: float | None = None  # of that run, in which other work had the processor
    iterations: int | None = None
    attempts: int | None = None
    peak_memory_mb: float | None = None
    message: str = ""
    output: str | None = None  # the end of what a failed run printed
    details: dict[str, Any] = field(default_factory=dict)
    proof: Proved | None = None  # of the LP, whatever this run says of it
    proved_optimum: float | None = None
    refuted: bool = False  # by that proof
    objective_error: float | None = None  # |objective − p*| / (1 + |p*|), where p* is proved
    vertex: bool | None = None  # whether a solved x is one, by our own test
    judged_by: JudgedBy | None = None  # under kkt and strict
    curve: Curve | None = field(default=None, metadata=_OMITTED)
    imports: dict[str, str] | None = field(default=None, metadata=_OMITTED)  # hashes of the local files that it used
    stopped_early: bool = field(default=False, metadata=_OMITTED)  # it claimed a time limit before our clock did
    is_inexact: bool = field(default=False, metadata=_OMITTED)  # it passed, but calls for a proof; never stored
    doubt: str = field(default="", metadata=_OMITTED)  # why an answer that passed may be wrong; never stored
    solution: Solution | None = field(default=None, metadata=_OMITTED)  # only if asked for, and never stored
    evidence: dict[str, str] | None = field(default=None, metadata=_OMITTED)  # if asked for; see results/answers.py

    @property
    def solved(self) -> bool:
        return self.status == Status.SOLVED

    @property
    def is_right(self) -> bool:
        """Whether it counts as an answer in rankings and in the gate: solved, or certified infeasible or unbounded."""
        return self.solved or self.certified

    @property
    def is_shown_optimal(self) -> bool:
        """By its duals, or by the reference optimum."""
        return self.solved and (self.certified or self.judged_by == "reference")

    def error(self, rule: Rule) -> float:
        """The largest of the figures that it was judged by, or NaN if one is missing."""
        if self.judged_by == "reference" and self.worst_row is not None:
            return max(self.worst_row, self.reference_gap or 0.0)
        return rule.error(self)

    @property
    def is_proved(self) -> bool:
        """Whether its LP is, which may bear this run out or not."""
        return self.proof not in (None, "none")

    @property
    def rests_on_a_ray(self) -> bool:
        """Whether it is credited with a claim of infeasible or unbounded that no proof confirms."""
        return self.status in RAY_CLAIMS and self.certified and not self.is_proved

    @property
    def ending(self) -> str:
        """The status in words, which say what a claim of infeasible or unbounded is worth."""
        if self.refuted:
            return f"{self.status} (refuted)"
        if self.status not in RAY_CLAIMS:
            return self.status
        if self.rests_on_a_ray:
            return f"{self.status} (unproved)"
        return f"{self.status} ({'certified' if self.certified else 'uncertified'})"

    @property
    def refused(self) -> bool:
        """Whether it failed because of what the user gave."""
        return self.status == Status.ERROR and bool(self.details.get("refused"))

    @property
    def solve_seconds(self) -> float:
        """`seconds`, or 0 if the solver never began."""
        return self.seconds or 0.0

    @property
    def total_seconds(self) -> float:
        """Set-up plus solve."""
        return self.solve_seconds + (self.setup_seconds or 0.0)


def solver_warnings(details: Mapping[str, object]) -> list[str]:
    """What a solver says in `details["warnings"]`, such as that it altered the model."""
    stated = details.get("warnings")
    return [str(text) for text in stated] if isinstance(stated, list | tuple) else []
