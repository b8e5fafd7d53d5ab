"""One run, as a worker reports it and as it is stored. docs/reference/results.md describes the fields."""

import os
from dataclasses import dataclass, field
from typing import Literal

from ..checks.rule import Rule
from ..checks.status import RAY_CLAIMS, Status
from ..solving.outcome import Curve, Outcome, Reference
from .answers import NAME
from .codec import Malformed, from_plain, omitted_if, to_plain
from .settings import Source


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
    answer: str | None = omitted_if(None)  # the name of its file in answers/
    is_contradicted: bool = omitted_if(False)  # it was stored as right, which its own figures rule out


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
    return {name: plain[name] for name in (*FIELDS, "curve", "imports", "answer", "is_contradicted") if name in plain}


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
    if record.answer is not None and not NAME.fullmatch(record.answer):
        raise Malformed("its `answer` is not the name of one")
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


def cores_used(cpu_seconds: float, seconds: float) -> int:
    """At least how many were busy at once. The system counts a child's time in ticks of 10 ms, hence the slack."""
    if cpu_seconds <= 1.1 * seconds + 0.02:
        return 1
    return max(2, min(round(cpu_seconds / max(seconds, 0.02)), os.cpu_count() or 2))
