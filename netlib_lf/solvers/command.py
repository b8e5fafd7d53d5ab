"""A base class for solvers that are programs."""

import shutil
from pathlib import Path
from typing import ClassVar

from ..errors import InputError
from .base import Solver
from .programs import program_version


class CommandSolver(Solver):
    program: str  # a name on the PATH, or a path
    version_flag: ClassVar[str | None] = None  # makes the program print its version, which is then recorded

    def executable(self) -> Path:
        found = shutil.which(self.program)
        if found is None:
            raise InputError(f"the program {self.program} is not on the PATH")
        return Path(found).absolute()

    def versions(self) -> dict[str, str]:
        return {self.program: program_version(self.program, self.version_flag)} if self.version_flag else {}
