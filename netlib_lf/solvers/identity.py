"""What a loaded solver is: enough to tell whether a stored record still stands for it."""

import os
import re
import shutil
import sys
import sysconfig
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import InputError
from ..files import code_fingerprint, fingerprint, relative
from ..privacy import redacted
from .base import Solver
from .command import CommandSolver
from .registry import FILE_MODULE, Revision, SolverSpec, is_ours


@dataclass(frozen=True, kw_only=True)
class SolverInfo:
    name: str | None = None  # as registered; None for a file or an object, whatever that is called
    options: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str]  # of its packages, and of its program
    code: str  # a hash
    deterministic: bool
    tightens: bool
    traces: bool
    needs_optimum: bool = False
    version: str = field(default="", metadata={"omitted": True})  # as NAME@VERSION asked for it
    revision: Revision | None = field(default=None, metadata={"omitted": True})
    beta: int | None = field(default=None, metadata={"omitted": True})  # that a study set for it
    file: str = field(default="", compare=False, metadata={"omitted": True})  # its name, if the label does not give it


_OWN = Path(__file__).parent
_NUMBA_DEBUGGING = ("NUMBA_DISABLE_JIT", "NUMBA_BOUNDSCHECK")
_MISSING = "missing"  # in place of the hash of a file that cannot be read
BY_STAMP = "stamp of "  # before the name of a file that a killed run left no time to hash


@cache
def _installed_folders() -> list[Path]:
    folders = [Path(sysconfig.get_path(key)) for key in ("purelib", "platlib", "stdlib")]
    return [*folders, Path(sys.base_prefix, "DLLs")]  # where Windows has the standard library's compiled modules


def _is_installed(file: Path) -> bool:
    if {"site-packages", "dist-packages"} & set(file.parts):
        return True
    return any(file.is_relative_to(folder) for folder in _installed_folders())


def not_the_users() -> list[Path]:
    """The folders of installed code, and ours."""
    return [*_installed_folders(), _OWN.parent]


def is_local(file: Path) -> bool:
    return not _is_installed(file) and not file.is_relative_to(_OWN.parent) and file.is_file()


def _local_files(module_names: Iterable[str]) -> list[Path]:
    """Of modules that are neither installed nor ours. Solver files are left out: each has its own text hashed."""
    modules = [sys.modules.get(name) for name in module_names if not name.startswith(FILE_MODULE)]
    files = [Path(name) for module in modules if (name := getattr(module, "__dict__", {}).get("__file__"))]
    return list(filter(is_local, files))


def _file_of(solver: Solver) -> Path:
    """Empty for a class that came whole in a pickle."""
    return Path(getattr(sys.modules.get(type(solver).__module__), "__file__", None) or "")


def _code_files(solver: Solver) -> list[Path]:
    """The files whose change could change the solver, beyond its `packages` and what it declares in `depends_on`."""
    file = _file_of(solver)
    if file.is_relative_to(_OWN) or file.parent in _installed_folders():
        return [file]
    if _is_installed(file):
        return list(file.parent.rglob("*.py"))
    return _local_files(list(sys.modules))  # a local solver may lean on any local module


def _names(spec: SolverSpec, attribute: str, value: object) -> list[str]:
    """One name, or several."""
    given: list[Any] = list(value) if isinstance(value, list | tuple | set | frozenset) else [value]
    if not all(isinstance(name, str | os.PathLike) and os.fspath(name) for name in given):
        raise InputError(f"solver {spec.label}: `{attribute}` must be a tuple of names, not {value!r}")
    return [os.fspath(name) for name in given]


def _declared_files(spec: SolverSpec, solver: Solver) -> list[Path]:
    """Each of `depends_on` is a file or folder beside the solver's file, or else a program on the PATH."""
    files = []
    for name in _names(spec, "depends_on", solver.depends_on):
        path = (_file_of(solver).parent if spec.is_registered else _home(spec)) / name
        if path.is_dir():
            files += [file for file in path.rglob("*") if file.is_file() and "__pycache__" not in file.parts]
        elif path.is_file():
            files.append(path)
        elif program := shutil.which(name):
            files.append(Path(program))
        else:
            raise InputError(f"solver {spec.label}: it depends on {name}, which is neither beside it nor on the PATH")
    return files


def debugging_switches(solver: Solver) -> dict[str, str]:
    """The variables that are set and slow this solver down. Its times under them stand for no others."""
    names = _NUMBA_DEBUGGING if "numba" in solver.packages else ()
    return {name: os.environ[name] for name in names if os.environ.get(name, "0") not in ("", "0")}


def _file_behind_the_label(spec: SolverSpec) -> str:
    file = Path(spec.target)
    return "" if spec.source is None or re.split(r"[:@]", spec.label)[0] == file.stem else file.name


def identify(spec: SolverSpec, solver: Solver) -> SolverInfo:
    packages = _names(spec, "packages", solver.packages)
    try:
        versions = {package: metadata.version(package) for package in packages}
    except metadata.PackageNotFoundError as error:
        raise InputError(f"solver {spec.label}: its package {error.name} is not installed") from None
    files = [*_code_files(solver), *_declared_files(spec, solver)]
    if isinstance(solver, CommandSolver) or is_ours(spec):
        versions |= solver.versions()
    if isinstance(solver, CommandSolver):
        files.append(solver.executable())
    return SolverInfo(
        name=spec.target if spec.is_registered else None,
        options={name: redacted(value) if isinstance(value, str) else value for name, value in spec.options.items()},
        versions=versions | debugging_switches(solver),
        code=fingerprint([spec.pickled.digest if spec.pickled else spec.source, code_fingerprint(files)]),
        deterministic=bool(solver.deterministic),
        tightens=bool(solver.tightens),
        traces=bool(solver.traces),
        needs_optimum=bool(solver.needs_optimum),
        version=spec.version,
        revision=spec.revision,
        beta=spec.beta,
        file=_file_behind_the_label(spec),
    )


def _home(spec: SolverSpec) -> Path:
    return Path.cwd() if spec.is_registered else Path(spec.target).parent


def name_in_records(file: str | Path, spec: SolverSpec) -> str:
    """Relative to the solver's file, or else from ~, so that it never spells out the user's home."""
    folder, users = os.path.abspath(_home(spec)), os.path.expanduser("~")
    for home in (users, os.path.realpath(users)):
        if Path(file).is_relative_to(home) and not Path(folder).is_relative_to(home):
            return f"~/{relative(file, home)}"
    return relative(file, folder)


def _path_of(name: str, spec: SolverSpec) -> str:
    return os.path.expanduser(name) if name.startswith("~/") else os.path.abspath(_home(spec) / name)


class LateImports:
    """The local modules that a solver imports only as it runs, when its identity has been taken already.

    It watches as an import hook too, to learn of a module that fails to load, or whose run is then killed.
    """

    def __init__(self, spec: SolverSpec, tell: Callable[[], None]) -> None:
        self.spec, self.seen, self.tell = spec, set(sys.modules), tell
        self.found: dict[str, str] = {}  # hashes by name, each as its file was when it was first seen
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def _note(self, file: Path) -> None:
        self.found.setdefault(name_in_records(file, self.spec), code_fingerprint([file]))

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        found = PathFinder.find_spec(name, path, target)
        if found is not None and found.origin and is_local(Path(found.origin)):
            self._note(Path(found.origin))
            self.tell()
        return found

    def catch_up(self) -> None:
        """With the modules that were loaded past the hook."""
        if len(sys.modules) != len(self.seen):
            names = set(sys.modules)
            for file in _local_files(names - self.seen):
                self._note(file)
            self.seen = names


def stamp(path: str) -> str:
    """It changes whenever the file does, and takes no reading."""
    try:
        found = os.stat(path)
    except OSError:
        return _MISSING
    return f"{found.st_ino:x}-{found.st_size:x}-{found.st_mtime_ns:x}-{found.st_ctime_ns:x}"


@lru_cache(maxsize=4096)
def _hash_at(path: str, _stamp: str) -> str:
    """Thousands of records may name one large file."""
    try:
        return code_fingerprint([Path(path)]) if os.path.isfile(path) else _MISSING
    except OSError:
        return _MISSING


def content_hash(path: str) -> str:
    return _hash_at(path, stamp(path))


def are_unchanged(hashes: Mapping[str, str], spec: SolverSpec) -> bool:
    """`hashes` are from LateImports and DataFiles."""

    def today(name: str) -> str:
        if name.startswith(BY_STAMP):
            return stamp(_path_of(name.removeprefix(BY_STAMP), spec))
        return content_hash(_path_of(name, spec))

    return all(today(name) == then for name, then in hashes.items())
