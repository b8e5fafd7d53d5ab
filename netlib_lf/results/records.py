"""One run, as a worker reports it and as it is stored. docs/reference/results.md describes the fields."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ..checks.quality import Quality
from ..checks.rule import Rule
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import JudgedBy
from .codec import Malformed, from_plain, omitted_if, to_plain
from .settings import Source

Curve = dict[str, list[float | None]]  # columns of equal length: iterations, seconds, error and more
Reference = Literal["catalogue", "user", "highs", "proof", "unread"]
Proved = Literal["optimal", "infeasible", "unbounded", "none"]  # the last: a proof was sought, and not found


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
    curve: Curve | None = omitted_if(None)
    imports: dict[str, str] | None = omitted_if(None)  # hashes of the local files that it imported as it ran
    stopped_early: bool = omitted_if(False)  # it claimed a time limit that our clock had not reached
    doubt: str = omitted_if("")  # why an answer that passed may be wrong all the same; never stored
    solution: Solution | None = omitted_if(None)  # only if asked for, and never stored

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


@dataclass(frozen=True, kw_only=True)
class Shape:
    """What reading an instance shows. The sizes are None if it could not be read."""

    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None
    lf_rows: int | None = None  # of the feasibility form
    lf_columns: int | None = None
    sense: Literal["min", "max"] | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Record(Outcome, Shape):
    """A run's outcome and its instance's shape, with what ran, how, and where."""

    instance: str
    solver: str
    seed: int
    rule: Rule
    tol: float
    time_limit: float
    optimum: float | None = None
    reference: Reference | None = None  # where the optimum comes from, or that the file could not be read
    ran: bool
    threads: int | None = None
    host: str | None = None
    worker: str | None = None
    source: Source | None = None
    started: str | None = None  # in ISO 8601, UTC
    study_started: str | None = None  # the same for all records that one command measured
    key: str  # two runs with the same key and seed measure the same thing


# Every stored record has the first fields. The order is released, so a new field goes last.
_FIRST_FIELDS = (
    *("instance", "solver", "seed", "status", "seconds", "setup_seconds", "iterations"),
    *("objective", "violation_ratio", "max_violation", "primal_residual", "objective_gap", "residual_norm"),
    *("satisfied", "strictly_satisfied", "x_norm", "rule", "tol", "time_limit", "optimum", "reference", "ran"),
    *("attempts", "peak_memory_mb", "threads", "host", "worker", "source", "rows", "columns", "nonzeros"),
    *("lf_rows", "lf_columns", "warnings", "message", "details", "key"),
)
_LATER_FIELDS = (
    *("worst_row", "dual_residual", "worst_column", "duality_gap", "certified", "build_seconds", "cpu_seconds"),
    *("output", "started", "study_started", "strict_gap", "dual_objective", "sense", "objective_error"),
    *("proof", "proved_optimum", "refuted", "starved_seconds", "vertex", "judged_by", "reference_gap"),
)
FIELDS = _FIRST_FIELDS + _LATER_FIELDS


def record_to_plain(record: Record) -> dict[str, object]:
    plain = to_plain(record)
    return {name: plain[name] for name in (*FIELDS, "curve", "imports") if name in plain}


def record_from_plain(plain: dict[str, object]) -> Record:
    if missing := [name for name in _FIRST_FIELDS if name not in plain]:
        raise Malformed(f"it has no `{missing[0]}`")
    record = from_plain(plain, Record)
    if record.ran and record.is_right and record.seconds is None:
        raise Malformed(f"it is {record.status}, but has no `seconds`")
    if record.certified and record.status not in (Status.SOLVED, *RAY_CLAIMS):
        raise Malformed(f"it is certified, but its status is {record.status}")
    for name in ("seconds", "setup_seconds", "build_seconds", "time_limit"):
        if (getattr(record, name) or 0) < 0:
            raise Malformed(f"`{name}` is negative")
    if record.curve is not None and not _is_whole(record.curve):
        raise Malformed("its `curve` needs iterations, seconds and error, in columns of one length")
    return record


def _is_whole(curve: Curve) -> bool:
    lengths = {len(column) for column in curve.values()}
    return curve.keys() >= {"iterations", "seconds", "error"} and len(lengths) == 1 and 0 not in lengths


def thread_count(stated: object) -> int | None:
    """What a solver says in `details["threads"]`, if that is a count."""
    if isinstance(stated, int | float) and not isinstance(stated, bool) and stated >= 1:
        return int(stated)
    return None


def solver_warnings(details: Mapping[str, object]) -> list[str]:
    """What a solver says in `details["warnings"]`, such as that it altered the model."""
    stated = details.get("warnings")
    return [str(text) for text in stated] if isinstance(stated, list | tuple) else []


def cores_used(cpu_seconds: float, seconds: float) -> int:
    """At least how many were busy at once. The system counts a child's time in ticks of 10 ms, hence the slack."""
    if cpu_seconds <= 1.1 * seconds + 0.02:
        return 1
    return max(2, min(round(cpu_seconds / max(seconds, 0.02)), os.cpu_count() or 2))
