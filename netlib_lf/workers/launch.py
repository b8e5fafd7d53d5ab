"""How a worker's process is started."""

import os
import pkgutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError

_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)
# So that Ctrl-C reaches us alone, and we decide what becomes of the run.
APART: dict[str, Any] = {"start_new_session": True, "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)}
_DEPTH, _DEEPEST = "NETLIB_LF_DEPTH", 2  # how many workers stand above this process. A solver may call nl.solve.
_BOOT = """\
import gc, sys
gc.disable()  # imports make much for it to walk, and no garbage
own, *first = sys.argv[1:]
if own not in sys.path:
    sys.path.insert(0, own)
sys.path[:0] = first
exec({prelude!r}, {{}})
from netlib_lf.workers.main import main
gc.enable()
main()
"""


@dataclass(frozen=True, kw_only=True)
class Launch:
    """By default, as this process is."""

    paths: tuple[Path, ...] = ()  # go first on the import path
    folder: Path | None = None  # to work in
    variables: Mapping[str, str] = field(default_factory=dict)
    prelude: str = ""  # Python that runs before anything of ours is imported

    def command(self) -> list[str]:
        roots = [Path(__file__).parents[2], *self.paths]
        python = [sys.executable, "-P", "-u"]  # unbuffered, so that a killed solver's last words are kept
        return [*python, "-c", _BOOT.format(prelude=self.prelude), *map(str, roots)]

    def environment(self) -> dict[str, str]:
        return {**os.environ, **self.variables, **dict.fromkeys(_ONE_THREAD, "1"), _DEPTH: str(_depth() + 1)}

    def start(self, descriptor: int, output: int, variables: dict[str, str]) -> subprocess.Popen[bytes]:
        """It takes questions on `descriptor`, and prints to `output`."""
        return subprocess.Popen(
            self.command(),
            stdin=descriptor,
            stdout=output,
            stderr=output,
            cwd=self.folder,
            env=self.environment() | variables,
            **APART,
        )


def _depth() -> int:
    text = os.environ.get(_DEPTH, "")
    return int(text) if text.isdecimal() else 0


def refuse_endless_nesting() -> None:
    if _depth() >= _DEEPEST:
        raise InputError(
            "loading or running this solver starts a comparison of its own, which would never end. In a script that "
            'names itself as a solver, put the call under `if __name__ == "__main__":`'
        )


@contextmanager
def no_nesting() -> Iterator[None]:
    """While a solver's file is imported, it may start no worker at all."""
    before = _depth()
    os.environ[_DEPTH] = str(_DEEPEST)
    try:
        yield
    finally:
        os.environ[_DEPTH] = str(before)


def _module_names(folder: Path) -> set[str]:
    return {module.name for module in pkgutil.iter_modules([str(folder)])}


def prefer_neighbours(solver_file: Path) -> None:
    """In a worker: the launch's `paths` go first, but must not hide the modules beside a solver file."""
    paths = [Path(entry) for entry in sys.argv[2:]]
    beside = _module_names(solver_file.parent) - {solver_file.stem} if paths else set()
    if any(beside & _module_names(path) for path in paths if path != solver_file.parent):
        sys.path.insert(0, str(solver_file.parent))
