"""`regress --build`."""

import logging
import subprocess
from pathlib import Path

from ..errors import MeasurementError

_SHOWN_LINES = 200

log = logging.getLogger(__name__)


def build(command: str, folder: Path, what: str) -> None:
    """Run the user's shell command in `folder`, which holds `what`."""
    log.info("Building %s", what)
    done = subprocess.run(
        command, shell=True, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    if done.returncode:
        output = done.stdout.decode(errors="replace").splitlines()[-_SHOWN_LINES:]
        raise MeasurementError("\n".join([f"the build of {what} failed with status {done.returncode}:", *output]))
