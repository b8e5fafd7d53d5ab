"""A base class for solvers that are programs."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from ..errors import InputError, how_it_ended
from .base import Request, Result, Solver, Status
from .programs import program_version

if TYPE_CHECKING:
    from ..problems.forms import Problem
    from .command_files import Job


class CommandSolver(Solver):
    """Subclass this, name the `program`, and write `arguments` and `read`. The whole process is timed."""

    program: str | os.PathLike[str] = ""  # a name on the PATH, or a path; a change in it makes records stale
    version_flag: ClassVar[str | None] = None  # makes the program print its version, which is then recorded

    def arguments(self, job: Job, request: Request) -> Sequence[object]:
        """The words after the program's name. No shell sees them. The model is at `job.path`."""
        raise NotImplementedError(f"{type(self).__name__} has no arguments method")

    def read(self, job: Job, output: str) -> Result:
        """The answer to the file, from what the program printed or left in `job.folder`."""
        raise NotImplementedError(f"{type(self).__name__} has no read method")

    def executable(self) -> Path:
        if not self.program or not isinstance(self.program, str | os.PathLike):
            raise InputError(f"{type(self).__name__}.program must be the name or path of a program")
        found = shutil.which(self.program) or shutil.which(f"{os.fspath(self.program)}.exe")
        if found is None:
            raise InputError(f"{self.program} is neither a program on the PATH nor the path of one")
        return Path(found).absolute()

    def versions(self) -> dict[str, str]:
        program = self.executable()
        return {program.name: program_version(str(program), self.version_flag)} if self.version_flag else {}

    def build(self, problem: Problem) -> Job:
        from .command_files import Job  # late, as it brings SciPy

        return Job(problem.lp)

    def solve(self, model: Job, request: Request) -> Result:
        code, output = self.run(model, request)
        if code != 0:
            last_words = " ".join(output.strip().splitlines()[-2:])[-300:] or "it printed nothing"
            return Result(None, Status.ERROR, message=f"{Path(self.program).name} {how_it_ended(code)}: {last_words}")
        result = self.read(model, output)
        if not isinstance(result, Result):
            raise InputError(f"read must return a netlib_lf.Result, not {type(result).__name__}")
        return model.for_the_lp(result)

    def run(self, job: Job, request: Request, echo: bool = True) -> tuple[int, str]:
        """The exit status and the output. That is echoed as it comes, so that a killed run leaves it behind too."""
        arguments = self.arguments(job, request)
        if isinstance(arguments, str):
            raise InputError("arguments must return a list of words, not one string: there is no shell to split it")
        words, lines = [str(word) for word in (self.executable(), *arguments)], []
        job.keep_command(words)
        with subprocess.Popen(
            words,
            cwd=job.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as process:
            for line in process.stdout or ():
                lines.append(line)
                if echo:
                    print(line, end="", flush=True)
        return process.returncode, "".join(lines)
