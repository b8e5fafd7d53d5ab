"""COIN-OR's Clp, through its program. The answer is read from its binary file, in full precision. It gives no rays."""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from ...checks.status import RAY_CLAIMS
from ...errors import InputError, either
from ...problems.lp import Vector
from ..base import Request, Result, Status
from ..built_in import CLP
from ..command_files import Job
from .library import seconds_left, simplex_tolerance
from .program import ProgramSolver

_ANSWER = "answer.bin"
_METHODS = ("solve", "dualSimplex", "primalSimplex", "eitherSimplex", "barrier")
_STATUSES = {"Optimal": Status.SOLVED, "PrimalInfeasible": Status.INFEASIBLE, "DualInfeasible": Status.UNBOUNDED}
# It prints a stray 2 after the two decimals of its time.
_SUMMARY = r"^(\w+) objective \S+ - (\d+) iterations time (\d+\.\d\d)"
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-7, 1e-12


def _point(data: bytes) -> tuple[Vector, Vector]:
    """Two ints, m and n, then doubles: the objective, m row values, m duals, n column values, n reduced costs."""
    m, n = np.frombuffer(data, np.intc, count=2)
    numbers = np.frombuffer(data, np.float64, offset=2 * np.dtype(np.intc).itemsize)[1:]
    return numbers[2 * m : 2 * m + n].copy(), numbers[m : 2 * m].copy()


def _logged_iterations(output: str) -> int:
    """Its summary says 0 when its Idiot crash has done the work. The log counts each pass from 0."""
    counts = [int(count) for count in re.findall(r"^(\d+) +Obj ", output, re.MULTILINE)]
    return sum(count for count, following in pairwise([*counts, 0]) if following < count)


class Clp(ProgramSolver):
    """Options are clp's parameters, such as `presolve=off`, and `method`, the command that solves."""

    program = CLP.name
    version_flag = CLP.version_flag
    complaint = r"No match for .*|Short match .*|Multiple matches .*|.* valid range .*|.* is illegal .*|Possible opt.*"
    smallest_entry = 1e-14

    def __init__(self, method: str = "solve", **options: Any) -> None:
        if method not in _METHODS:
            raise InputError(f"method must be {either(_METHODS)}, not {method!r}")
        self.method = method
        super().__init__(**options)

    def arguments(self, job: Job, request: Request) -> list[object]:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours = {"primalTolerance": tolerance, "dualTolerance": tolerance, "seconds": seconds_left(request)}
        words: list[object] = ["-import", job.path.name]
        for name, value in (ours | self.options).items():
            words += [f"-{name}", value]
        return [*words, f"-{self.method}", "-saveSolution", _ANSWER]

    def read(self, job: Job, output: str) -> Result:
        summaries = re.findall(_SUMMARY, output, re.MULTILINE)
        if not summaries:
            trouble = re.search(r".*(errors|Bad image|not valid).*", output)
            return Result(None, Status.ERROR, message=f"Clp: {trouble[0] if trouble else 'it announced no result'}")
        word, iterations, seconds = summaries[-1]
        status = _STATUSES.get(word, Status.ERROR)
        if word == "Stopped":  # it does not say at which limit
            is_capped = any(name.lower().startswith("maxit") for name in self.options)
            status = Status.ITERATION_LIMIT if is_capped else Status.TIME_LIMIT
        result = Result(
            None,
            status,
            int(iterations) or _logged_iterations(output),
            message="" if status == Status.SOLVED else f"Clp: {word}",
        )
        result.details["solver_seconds"] = float(seconds)
        if status not in RAY_CLAIMS:
            result.x, result.y = _point((job.folder / _ANSWER).read_bytes())
        return result
