"""One run as a line of strict JSON. docs/results.md describes the fields."""

import math
from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]

FIELDS = (
    *("instance", "solver", "seed", "status", "seconds", "setup_seconds", "iterations"),
    *("objective", "violation_ratio", "max_violation", "primal_residual", "objective_gap", "residual_norm"),
    *("satisfied", "strictly_satisfied", "x_norm", "rule", "tol", "time_limit", "optimum", "reference", "ran"),
    *("attempts", "peak_memory_mb", "threads", "host", "worker", "source", "rows", "columns", "nonzeros"),
    *("lf_rows", "lf_columns", "warnings", "message", "details", "key"),
)
LIMITS = ("time_limit", "memory_limit", "iteration_limit")


def strict(value: Any) -> Any:
    """`value` as plain JSON data, with null for NaN and infinity."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def new_record(fields: dict[str, Any]) -> Record:
    """Every field present, in order; others are dropped."""
    blank: Record = {"warnings": [], "message": "", "details": {}}
    return {name: fields.get(name, blank.get(name)) for name in FIELDS}
