"""GLPK, through its program glpsol. That has no setting for a tolerance, gives no rays, and writes 15 digits."""

import math
import re

import numpy as np

from ...checks.status import LIMITS
from ...errors import InputError
from ...problems.lp import Vector
from ..base import Request, Result, Status
from ..built_in import GLPSOL
from ..command_files import Job
from .program import ProgramSolver

_ANSWER = "answer.txt"
_ENDINGS = {
    r"TIME LIMIT EXCEEDED.*": Status.TIME_LIMIT,
    r"ITERATION LIMIT EXCEEDED.*": Status.ITERATION_LIMIT,
    r"\w+ HAS NO (PRIMAL )?FEASIBLE.*": Status.INFEASIBLE,
    r"\w+ HAS (UNBOUNDED|NO DUAL FEASIBLE).*": Status.UNBOUNDED,
    r"OPTIMAL.* SOLUTION FOUND.*": Status.SOLVED,
    r"NO CONVERGENCE.*|NUMERIC INSTABILITY.*": Status.INACCURATE,
}
_NO_POINT = "unable to recover"  # its presolve keeps only an optimal one
_LONGEST_LIMIT = 2_000_000  # seconds; glpsol holds it as milliseconds in 32 bits


def _ending(output: str) -> tuple[Status, str]:
    """The last that it announces: with --xcheck there are two."""
    for line in reversed(output.splitlines()):
        for pattern, status in _ENDINGS.items():
            if re.fullmatch(pattern, line):
                return status, line
    trouble = re.search(r"^(glp_\w+|Error): .*", output, re.MULTILINE)
    return Status.ERROR, trouble[0] if trouble else "it announced no result"


def _point(text: str) -> tuple[Vector, Vector]:
    """A row's line starts with i and a column's with j. Each ends with its value and its dual."""
    lines = [line.split() for line in text.splitlines()]
    x = [float(words[-2]) for words in lines if words[:1] == ["j"]]
    y = [float(words[-1]) for words in lines if words[:1] == ["i"]]
    return np.array(x), np.array(y)


class Glpk(ProgramSolver):
    """Options are glpsol's: `dual=true` for --dual, `memlim=500` for --memlim 500."""

    program = GLPSOL.name
    version_flag = GLPSOL.version_flag
    complaint = r"Invalid .*|No .* specified|Only one .*|.* not (allowed|supported).*"
    smallest_entry = 1e-12
    tightens = False

    def arguments(self, job: Job, request: Request) -> list[object]:
        words: list[object] = ["--freemps", job.path.name, "--write", _ANSWER]
        if request.time_limit < _LONGEST_LIMIT:
            words += ["--tmlim", math.ceil(request.time_limit)]
        for name, value in self.options.items():
            if value is False:
                raise InputError(f"glpsol's switches cannot be false: leave {name} out, or name its opposite")
            words += [f"--{name}"] if value is True else [f"--{name}", value]
        return words

    def read(self, job: Job, output: str) -> Result:
        status, words = _ending(output)
        result = Result(None, status, message="" if status == Status.SOLVED else f"GLPK: {words}")
        if counts := re.findall(r"^[ *#|]? *(\d+): ", output, re.MULTILINE):
            result.iterations = int(counts[-1])
        if seconds := re.search(r"Time used: +([\d.]+) secs", output):
            result.details["solver_seconds"] = float(seconds[1])
        if status in (Status.SOLVED, Status.INACCURATE) or (status in LIMITS and _NO_POINT not in output):
            result.x, result.y = _point((job.folder / _ANSWER).read_text())
        return result
