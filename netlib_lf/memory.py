"""How much memory there is: the machine's, or less inside a container."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

_GROUPS = Path("/proc/self/cgroup")
_MOUNT = Path("/sys/fs/cgroup")


def _limit_files() -> Iterator[Path]:
    """Of our control group and of each one above it, in versions 2 and 1 of that interface."""
    try:
        lines = _GROUPS.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        own = PurePosixPath(group.lstrip("/"))
        for folder in (own, *own.parents):
            if not controllers:
                yield _MOUNT / folder / "memory.max"
            elif "memory" in controllers.split(","):
                yield _MOUNT / "memory" / folder / "memory.limit_in_bytes"


def total_bytes() -> int:
    limits = [psutil.virtual_memory().total]
    for path in _limit_files():
        with suppress(OSError, ValueError):  # no such file, or it says "max"
            limits.append(int(path.read_text()))
    return min(limits)


def available_bytes() -> int:
    return min(psutil.virtual_memory().available, total_bytes())
