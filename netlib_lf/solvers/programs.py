"""Asking a program for its version."""

import re
import subprocess

_PATIENCE = 10.0  # seconds


def program_version(program: str, flag: str) -> str:
    """The first number such as 1.17.6 that `program flag` prints, or "unknown"."""
    try:
        done = subprocess.run([program, flag], stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired):
        return "unknown"
    found = re.search(rb"\d+(\.\d+)+", done.stdout + done.stderr)
    return found[0].decode() if found else "unknown"
