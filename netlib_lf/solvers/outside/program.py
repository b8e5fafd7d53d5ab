"""What the adapters of programs share: options and the warm-up."""

import re
from typing import Any, ClassVar

from ...errors import InputError
from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ..base import Request, Result, Status, own_code
from ..command import CommandSolver
from ..command_files import Job
from .library import dropped_entries

_TRIAL_SECONDS = 2.0


class ProgramSolver(CommandSolver):
    """Its options are the program's own. They follow the adapter's on the command line, and so win over them."""

    complaint: ClassVar[str]  # matches what the program prints about a wrong option
    smallest_entry: ClassVar[float]  # its reader takes the entries of A below this size as 0
    deterministic = True
    stops_late = True
    depends_on = own_code(
        "outside/program.py", "outside/library.py", "outside/trivial_rays.py", "command.py", "command_files.py"
    )

    def __init__(self, **options: Any) -> None:
        self.options, self.is_warm = options, False
        if options and (trouble := self._trial()):
            given = ", ".join(f"{name}={value}" for name, value in options.items())
            raise InputError(f"{self.program} refuses {given}: {trouble}")

    def _trial(self) -> str:
        """Solve a tiny LP, and return what went wrong, if anything did."""
        job = Job(warm_up_lp())
        code, output = self.run(job, Request(time_limit=_TRIAL_SECONDS), echo=False)
        if found := re.search(self.complaint, output):
            return found[0]
        if code != 0 or self.read(job, output).status == Status.ERROR:
            return "it solves nothing with them"
        return ""

    def build(self, problem: Problem) -> Job:
        if not self.is_warm:  # the first start reads the program from the disk
            self._trial()
            self.is_warm = True
        self.warnings = dropped_entries(problem.lp, str(self.program), self.smallest_entry)
        return super().build(problem)

    def solve(self, model: Job, request: Request) -> Result:
        result = super().solve(model, request)
        if self.warnings:
            result.details["warnings"] = self.warnings
        return result
