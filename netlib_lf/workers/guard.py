"""Sees to it that a pool's workers and its files go when we do, even by kill -9."""

import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

from . import family
from .launch import APART

# Until it is needed it imports nothing, and so costs a few milliseconds.
_WAITING = "import sys; sys.stdin.buffer.read(); import subprocess; subprocess.run(sys.argv[1:])"


class Guard:
    """A small process, whose input closes when we end. It then kills whatever has `variable` in its environment."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="netlib-lf-", ignore_cleanup_errors=True)
        self.folder, self.variable = Path(self._folder.name), f"NETLIB_LF_POOL_{uuid.uuid4().hex.upper()}"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        self.process = self.process or subprocess.Popen(
            [sys.executable, "-IS", "-c", _WAITING, sys.executable, "-P", family.__file__, self.variable, self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **APART,
        )

    def close(self) -> None:
        """Once the workers are closed."""
        if (process := self.process) is not None:
            self.process = None
            with process:
                process.kill()
        self._folder.cleanup()
