"""The machine and the software that a measurement was made with."""

import os
import platform
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import psutil

from .. import __version__, memory
from ..privacy import without_the_user


@dataclass(frozen=True, kw_only=True)
class Machine:
    host: str
    processor: str
    cores: int | None
    memory_gb: int
    system: str
    python: str
    packages: dict[str, str]  # their versions


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def describe_machine() -> Machine:
    versions = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "highspy")}
    return Machine(
        host=without_the_user(platform.node()),
        processor=_processor(),
        cores=os.cpu_count(),
        memory_gb=round(memory.total_bytes() / 2**30),
        system=f"{platform.system()} {platform.machine()}",
        python=platform.python_version(),
        packages={"netlib-lf": __version__} | versions,
    )


def reset_peak_memory() -> None:
    """Linux only. Elsewhere the peak is that of the process's whole life."""
    if sys.platform == "linux":
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_bytes(b"5")


def peak_memory_mb() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_bytes().partition(b"VmHWM:")[2].split(maxsplit=1)[0]) / 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # macOS counts bytes
