"""How a run ended."""

from enum import StrEnum


class Status(StrEnum):
    """How a run ended. In a record, only the harness awards `solved`."""

    SOLVED = "solved"  # the returned x meets the rule, within the limits
    INACCURATE = "inaccurate"  # the solver stopped by itself, but its x fails the rule
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    DIVERGED = "diverged"  # the iterates blew up
    STALLED = "stalled"  # the solver gave up, as it made no more progress
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    ERROR = "error"  # an exception or a crash


LIMITS = (Status.TIME_LIMIT, Status.MEMORY_LIMIT, Status.ITERATION_LIMIT)
RAY_CLAIMS = (Status.INFEASIBLE, Status.UNBOUNDED)  # only a ray can certify them
