"""Keeps each side of the paired gate to its own code, and verifies afterwards that it was.

Each side's workers work in its tree, and import the solver file and the packages in its root or src/ from there. They
note every module that they import, library that they load by ctypes, and program that they start. A solver is not
compared if one side used a file of the other's, if it used no file of the repository, or if a module that has changed
comes from an installed copy. Nor is it if both sides use one program or library that the build wrote, or that pip
installed from the repository.
"""

import json
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ..files import is_model_name, was_written_between
from ..workers.launch import Launch
from . import file_log
from .checkout import counterpart, git, working_folder
from .hook_variables import hook_variables

_SEARCH_PATHS = ("PATH", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
_HARNESS = Path(__file__).resolve().parents[1]
_IMPORT_HARNESS = f"sys.path.insert(0, {str(_HARNESS.parent)!r})\nimport netlib_lf\ndel sys.path[0]\n"


def _installed_as(path: Path) -> Path | None:
    """Its path below site-packages, if it lies there."""
    for folder in path.parents:
        if folder.name in ("site-packages", "dist-packages"):
            return path.relative_to(folder)
    return None


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _installed_from(root: Path) -> set[Path]:
    """The files of the packages that were installed from a folder in `root`."""
    files = set()
    for package in metadata.distributions():
        origin = json.loads(package.read_text("direct_url.json") or "{}")
        if "dir_info" in origin and Path(url2pathname(urlsplit(origin["url"]).path)).resolve().is_relative_to(root):
            files |= {Path(file.locate()).resolve() for file in package.files or ()}
    return files


@dataclass(frozen=True)
class Trees:
    root: Path  # the working tree
    tree: Path  # the commit's checkout, which may lie inside it
    notes: Path  # for file_log.py
    keeps_harness: bool = False  # the checkout's worker runs this netlib-lf, even if the checkout has one
    build_span: tuple[float, float] | None = None  # when the working tree's build began and ended, as files are dated

    def is_working_code(self, path: Path) -> bool:
        """Both sides share the Python environment, even if it lies in the working tree."""
        environments = {Path(prefix).resolve() for prefix in (sys.prefix, sys.base_prefix)}
        shared = [folder for folder in environments if folder.is_relative_to(self.root) and folder != self.root]
        if not path.is_relative_to(self.root) or _installed_as(path):
            return False
        shared += [_HARNESS] if self.keeps_harness else []
        return not any(path.is_relative_to(folder) for folder in [self.tree, *shared])

    def _moved(self, entry: str) -> str:
        path = Path(entry).resolve()
        return str(counterpart(path, self.root, self.tree) if self.is_working_code(path) else path)

    def _launch(self, top: Path, moves: dict[str, str], variables: dict[str, str]) -> Launch:
        call = f"\nstart({str(self.notes)!r}, {moves!r}, {hook_variables()!r})\n"
        call += _IMPORT_HARNESS if self.keeps_harness else ""
        return Launch(
            paths=tuple(path for path in (top / "src", top) if path.is_dir()),
            folder=working_folder(self.root, top),
            variables=variables,
            prelude=Path(file_log.__file__).read_text(encoding="utf-8") + call,
        )

    def new_launch(self) -> Launch:
        return self._launch(self.root, {}, {})

    def old_launch(self) -> Launch:
        """Whatever search paths find in the working tree, they find in the checkout instead."""
        entries = [str(Path(entry).resolve()) for entry in [*sys.path, str(Path(__file__).parents[2])]]
        moves = {entry: self._moved(entry) for entry in entries if self.is_working_code(Path(entry))}
        variables = {
            name: os.pathsep.join(map(self._moved, os.environ[name].split(os.pathsep)))
            for name in _SEARCH_PATHS
            if os.environ.get(name)
        }
        return self._launch(self.tree, moves, variables)

    def size_of_notes(self, lives: Iterable[str]) -> int:
        return sum((self.notes / life).stat().st_size for life in lives)

    def used_by(self, lives: Iterable[str]) -> set[Path]:
        """The files that these workers have imported, loaded or started."""
        lines = {line for life in lives for line in (self.notes / life).read_bytes().splitlines()}
        names = [os.fsdecode(line) for line in lines]
        return {Path(name).resolve() for name in names if os.path.isfile(name) and not is_model_name(name)}

    def _installed_twin(self, used: set[Path]) -> Path | None:
        """A module that differs between the sides, of which both import one installed copy."""
        installed = {module.parts for path in used if (module := _installed_as(path))}
        for name in git(self.root, "ls-files", "-z", "--recurse-submodules").split("\0"):
            parts, now, then = Path(name).parts, self.root / name, self.tree / name
            has_twin = any(parts[start:] in installed for start in range(len(parts)))
            if has_twin and not {now, then} & used and _content(now) != _content(then):
                return Path(name)
        return None

    def _shared_product(self, shared: set[Path]) -> Path | None:
        """Of the files that both sides use, one that was made from the working tree. Python has `_installed_twin`."""
        made = {path for path in shared & _installed_from(self.root) if path.suffix != ".py"}
        if self.build_span is not None:
            made |= {path for path in shared if was_written_between(path, *self.build_span)}
        return min(made, default=None)

    def wrong_code(self, used: set[Path]) -> str | None:
        """Why a worker of the checkout, which used these files, did not run the checkout's code. None if it did."""
        if strays := sorted(filter(self.is_working_code, used)):
            return f"it used {strays[0].relative_to(self.root).as_posix()} of the working tree"
        if twin := self._installed_twin(used):
            return f"{twin} has changed, but it imports an installed copy; put its folder on PYTHONPATH"
        return None

    def mix_up(self, old: set[Path], new: set[Path], is_built_in: bool) -> str | None:
        """Why a solver that used these files on the two sides cannot be compared. None if it can."""
        if strays := sorted(filter(self.is_working_code, old)):
            return f"the old side used {strays[0].relative_to(self.root).as_posix()} of the working tree"
        if strays := sorted(path for path in new if path.is_relative_to(self.tree)):
            return f"the new side used {strays[0].relative_to(self.tree).as_posix()} of the old commit"
        if twin := self._installed_twin(new):
            return f"{twin} has changed, but both sides import an installed copy; put its folder on PYTHONPATH"
        if product := self._shared_product(old & new):
            return f"both sides use {product}, which was built from the working tree; let --build build it in place"
        if not is_built_in and not any(map(self.is_working_code, new)):
            return "it uses no file of this repository, so both sides run the same code"
        return None
