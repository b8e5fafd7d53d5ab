"""An answer as a file holds it: values by name. And what the readers of all formats share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ..source import Refusal, quote

Values = dict[str, float]
Line = tuple[int, str]  # its number, and its text without the blanks around it. No line is empty.

WHAT_WE_READ = (
    "check reads the solution files of netlib-lf, HiGHS, Gurobi (.sol, .json), SCIP, MIPLIB, Clp, Cbc, "
    "glpsol (-w, -o), CPLEX (XML) and Xpress (.slx), and lists of names and values: as CSV, as `name = value`, "
    "or as a JSON object"
)


class UnknownFormat(Refusal):
    """The file is none of those that we read."""


@dataclass
class NamedSolution:
    status: str = ""  # what the writer claims, such as infeasible or unbounded
    objective: float | None = None  # as the writer states it
    rule: str = ""  # and the tolerance, that we held it to
    tol: float | None = None
    x: Values | None = None
    y: Values | None = None
    ray: Values | None = None
    omits_zeros: bool = False  # of x
    omits_duals: bool = False  # of some rows, which are then taken as 0
    lists_free_rows: bool = False  # such as the objective, which are no rows of the model here
    warnings: list[str] = field(default_factory=list)
    digits: int | None = None  # that the format keeps, if it rounds
    hints: list[str] = field(default_factory=list)  # why a right answer may fail all the same; shown only if it does


def put(values: Values, name: str, value: object) -> None:
    """Add a value that a file gives as text or as a JSON number. null is NaN."""
    if name in values:
        raise Refusal(f"{quote(name)} is given twice")
    values[name] = as_number(value)


def as_number(value: object) -> float:
    if value is None:
        return float("nan")
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        try:
            return float(value)
        except (ValueError, OverflowError):
            pass
    raise Refusal(f"{quote(str(value))} is not a number")


def read_each(lines: Iterable[Line], read: Callable[[str], None]) -> None:
    """A refusal gains the line at which it arose."""
    for number, line in lines:
        try:
            read(line)
        except Refusal as refusal:
            raise type(refusal)(refusal.cause, number, line) from None


def claim_in(words: str) -> str:
    """Of a writer's words for its status: infeasible, unbounded, or nothing."""
    return next((claim for claim in ("infeasible", "unbounded") if claim in words.lower()), "")
