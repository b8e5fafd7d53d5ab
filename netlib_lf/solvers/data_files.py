"""The files that a user's solver reads, so that a change in one makes its stored runs stale."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..files import SCRATCH, was_written_between
from .identity import BY_STAMP, content_hash, name_in_records, not_the_users, stamp
from .open_calls import Access, listen
from .registry import SolverSpec

_NOT_DATA = re.compile(r"^/(proc|sys|dev)/|/(site-packages|dist-packages|__pycache__)/|\.(egg|dist)-info/|\.nb[ic]$")
_CLOCK_TICK = 1 / 64 if sys.platform == "win32" else 0.01  # seconds by which a file's time can lag
_MOST_NEWS = 16  # in one run, as each message costs it time
_UNKNOWN = "unknown"  # no file has this hash, so a run that has it is never reused


class _Noted(NamedTuple):
    stamp: str
    hash: str


class DataFiles:
    """On the clock, a file is only looked at, the first time that it is opened. It is hashed when the run is over.

    Files that the solver writes are left out. `tell` is called when `hashes` has changed, as the run may yet be killed.
    """

    def __init__(self, spec: SolverSpec, tell: Callable[[], None]) -> None:
        self.spec, self.tell = spec, tell
        self.began: float | None = None  # while it watches
        self.new: dict[str, str] = {}  # stamps, of the files that have no hash yet
        self.noted: dict[str, _Noted] = {}
        self.ignored = set(sys.path)  # Python tries each as a zip file
        self.may_write: set[str] = set()
        folders = [*map(str, not_the_users()), os.environ.get(SCRATCH)]
        self.ignored_folders = tuple(os.path.join(folder, "") for folder in folders if folder)
        self.made_folders: set[str] = set()
        listen(self._hear)

    @contextmanager
    def watching(self) -> Iterator[None]:
        self.began = time.time() - _CLOCK_TICK
        try:
            yield
        finally:
            self.began = None
            self._settle()

    def _hear(self, name: str, access: Access) -> None:
        if (began := self.began) is None:
            return
        path = os.path.abspath(name)
        if path in self.ignored or path.startswith(self.ignored_folders):
            return
        if access is Access.WRITE:
            self.ignored.add(path)
        elif access is Access.MAKE_FOLDER:
            if not os.path.exists(path):
                self.made_folders.add(path)
        else:
            if access is Access.UPDATE:
                self.may_write.add(path)
            if path not in self.noted and path not in self.new:
                self._first_read(path, began)

    def _first_read(self, path: str, began: float) -> None:
        """A file that is missing counts too, since the solver may do otherwise once it is there."""
        exists = os.path.exists(path)
        if _NOT_DATA.search(path.replace(os.sep, "/")) or (exists and not os.path.isfile(path)):
            self.ignored.add(path)
        elif exists and was_written_between(path, began, time.time()):
            self.may_write.add(path)  # the work of a program or a library that the solver called
        else:
            self.new[path] = stamp(path)
            if len(self.new) <= _MOST_NEWS:
                self.tell()

    def _is_left_out(self, path: str) -> bool:
        if path in self.ignored:
            return True
        return bool(self.made_folders) and not self.made_folders.isdisjoint(map(str, Path(path).parents))

    def _settle(self) -> None:
        """A file that someone else has changed meanwhile leaves it unknown which content a run had."""
        before, new, self.new = dict(self.noted), self.new, {}
        if new:  # the solver's identity and LateImports have its modules
            modules = {getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())}
            self.ignored |= new.keys() & modules
        self.noted |= {path: _Noted(then, "") for path, then in new.items()}
        for path, then in list(self.noted.items()):
            now = stamp(path)
            if self._is_left_out(path) or (now != then.stamp and path in self.may_write):
                self.ignored.add(path)
                del self.noted[path]
            elif now != then.stamp:
                self.noted[path] = _Noted(now, then.hash if then.hash == content_hash(path) else _UNKNOWN)
            elif not then.hash:
                self.noted[path] = _Noted(now, content_hash(path))
        if new or self.noted != before:
            self.tell()

    def hashes(self) -> dict[str, str]:
        """By name. In the midst of a run, a file's stamp stands for the hash that it has not got yet."""
        found = {name_in_records(path, self.spec): noted.hash for path, noted in self.noted.items()}
        for path, then in list(self.new.items()):
            found[BY_STAMP + name_in_records(path, self.spec)] = then if len(self.new) < _MOST_NEWS else _UNKNOWN
        return found
