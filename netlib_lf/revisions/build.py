"""`regress --build`."""

import logging
import subprocess
from pathlib import Path

from ..errors import MeasurementError
from .hook_variables import environment_without_them

_SHOWN_LINES = 200

log = logging.getLogger(__name__)


class BuildError(MeasurementError):
    def __init__(self, what: str, status: int, output: str) -> None:
        super().__init__(f"the build of {what} failed with status {status}:\n{output}".rstrip())
        self.what, self.status, self.output = what, status, output


def build(command: str, folder: Path, what: str) -> None:
    """Run the user's shell command in `folder`, which holds `what`."""
    log.info("Building %s", what)
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment_without_them(),
    )
    if done.returncode:
        output = done.stdout.decode(errors="replace").splitlines()[-_SHOWN_LINES:]
        raise BuildError(what, done.returncode, "\n".join(output))
