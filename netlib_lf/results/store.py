"""Writing a results folder. Records are appended as their runs end.

The folder always holds one study. When another takes its place, the old one moves whole to earlier/N.
"""

import logging
import os
import shutil
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import filelock

from ..errors import InputError, MeasurementError
from ..files import refuse_unwritable, why_not_written, write_atomically
from . import answers
from .codec import as_line, as_page, to_plain
from .manifest import Manifest, Results
from .reading import Log, LogContent, holds_results, read_log, read_manifest
from .records import Record, record_to_plain
from .settings import Kind
from .versioned import Damaged

Wanted = Callable[[Log, Record], bool]

_START_ANEW = "to move the folder's files to earlier/ and start anew, give --fresh (for table1, leave out --resume)"
_SET_ASIDE = "set-aside.jsonl"
_LOG_FILES = (*Log, *(which.packed for which in Log))
_REPORTS = ("summary.csv", "report.md", "report.html", "profile.png", "table1.md", "table1.csv", "table1.tex")
_FILES = (*_LOG_FILES, _SET_ASIDE, *_REPORTS, "manifest.json")
# Reports too, but of names that a user's own files may have. They are moved aside, and never bar a folder.
_PLOTS = ("ranking", "sweep", "versions", "profile", "map", "pair", "convergence", "table1-ratios", "table1-added")
_FOR_PAPERS = (
    *("ranking.tex", "times.tex", "iterations.tex", "table1-readings.png", "table1-readings.csv"),
    *(f"table1-{table}.tex" for table in ("added", "seconds", "violation", "gap", "paper", "askm")),
    *(plot + ending for plot in _PLOTS for ending in (".pdf", "-caption.tex", "-data.csv")),
    *(f"{plot}.png" for plot in ("ranking", "sweep", "versions", "table1-ratios", "table1-added")),
)
_ALL_REPORTS = (*_REPORTS, *_FOR_PAPERS)

log = logging.getLogger(__name__)


def _lines(records: list[Record]) -> str:
    return "".join(as_line(record_to_plain(record)) + "\n" for record in records)


def _holds_any(folder: Path, names: tuple[str, ...]) -> bool:
    return any((folder / name).exists() for name in names)


def earlier_folders(folder: Path) -> list[Path]:
    """The oldest first."""
    return sorted((path for path in folder.glob("earlier/*") if path.name.isdecimal()), key=lambda path: int(path.name))


def _archive(folder: Path) -> None:
    """Move the folder's own files to earlier/N. Copy first and delete after, so that a kill loses nothing.

    A link in a report's place stays, and says where the next report goes.
    """
    number = max((int(path.name) for path in earlier_folders(folder)), default=0) + 1
    place = folder / "earlier" / str(number)
    present = [folder / name for name in (*_FOR_PAPERS, *_FILES) if (folder / name).is_file()]
    try:
        place.mkdir(parents=True)
        for path in present:
            shutil.copy2(path, place)
        answers.gather(answers.names_in(folder), [folder], place)
        for path in present:
            if not (path.is_symlink() and path.name in _ALL_REPORTS):
                path.unlink()
    except OSError as error:
        raise InputError(f"cannot move the earlier results to {place}: {why_not_written(error)}") from None
    log.info("The earlier results are kept in %s", place)


def _earlier_records(folder: Path, which: Log) -> list[Record]:
    """Those that can be read."""
    records = []
    for place in earlier_folders(folder):
        if not _holds_any(place, _FILES):
            continue
        try:
            content = read_log(place, which)
        except InputError as error:
            content = LogContent(faults=[str(error)] if which == Log.RUNS else [])
        records += content.records
        for fault in content.faults:
            log.warning("not reused: %s", fault)
    return records


def _study_in(manifest: Manifest) -> object:
    """However its command was spelt."""
    return to_plain(replace(manifest, provenance=()))


def refuse_foreign(folder: Path) -> None:
    if not holds_results(folder) and (foreign := [name for name in _FILES if (folder / name).exists()]):
        raise InputError(f"{folder} is not a results folder, but holds {foreign[0]}; choose another --out")


class Store:
    """Holds the folder's lock while it is open. Without a folder, the results stay in memory."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._records: dict[Log, list[Record]] = {which: [] for which in Log}
        self._writing = threading.Lock()

    def __enter__(self) -> "Store":
        if self.folder is not None:
            self._lock = filelock.FileLock(self.folder / ".lock", timeout=0)
            try:
                os.makedirs(os.path.realpath(self.folder), exist_ok=True)
                self._lock.acquire()
            except filelock.Timeout:
                raise InputError(f"{self.folder} is in use by another netlib-lf command") from None
            except OSError as error:
                raise InputError(f"cannot use {self.folder} as a results folder: {error.strerror}") from None
        return self

    def __exit__(self, *_: object) -> None:
        if self.folder is not None:
            self._lock.release()

    @property
    def results(self) -> Results:
        return Results(self._manifest, self._records[Log.RUNS], self._records[Log.CURVES])

    def begin(self, manifest: Manifest, wanted: Wanted, fresh: bool) -> None:
        """Make this the folder of `manifest`, with the stored records that are `wanted`, unless `fresh`."""
        self._manifest = manifest
        if (folder := self.folder) is None:
            return
        for name in _ALL_REPORTS:
            refuse_unwritable(folder / name)
        try:
            displaced = self._take_over(folder, wanted, fresh)
        except Damaged as error:
            if not _holds_any(folder, _LOG_FILES):  # so the manifest may be someone else's
                raise InputError(f"{error}; choose another --out") from None
            if not fresh:
                raise InputError(f"{error}; {_START_ANEW}") from None
            log.warning("%s", error)
            displaced = True
        if displaced:
            if not fresh:
                log.info(
                    "A stored run is reused only with the same file, solver, settings, machine and versions, "
                    "and never if it ended in an error"
                )
            _archive(folder)
        with self._storing():
            if displaced:
                answers.drop(folder, answers.names_in(folder) - self._answers())
            answers.gather(self._answers(), earlier_folders(folder), folder)
        write_atomically(folder / "manifest.json", as_page(manifest))
        self._rewrite()

    def _answers(self) -> set[str]:
        return {run.answer for run in self._records[Log.RUNS] if run.answer}

    @contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise MeasurementError(f"cannot store a record in {self.folder}: {why_not_written(error)}") from None

    def amend(self, change: Callable[[Record], Record]) -> None:
        """`change` is given each timed run."""
        with self._writing:
            if (changed := list(map(change, self._records[Log.RUNS]))) != self._records[Log.RUNS]:
                self._records[Log.RUNS] = changed
                self._rewrite()

    def fill(self, results: Results, sources: Sequence[Path] = ()) -> None:
        """Make this the folder of results that are complete already. Their answers are in the `sources`."""
        self.begin(results.manifest, lambda which, run: False, fresh=True)
        self.grow_to(results, [*sources, *(earlier_folders(self.folder) if self.folder else ())])

    def grow_to(self, results: Results, sources: Sequence[Path]) -> None:
        """`results` hold all that the folder does."""
        self._manifest = results.manifest
        self._records = {Log.RUNS: list(results.runs), Log.CURVES: list(results.curves)}
        if self.folder is not None:
            with self._storing():
                answers.gather(self._answers(), sources, self.folder)
            write_atomically(self.folder / "manifest.json", as_page(results.manifest))
        self._rewrite()

    def _take_over(self, folder: Path, wanted: Wanted, fresh: bool) -> bool:
        """Collect the records to reuse. Returns whether writing here would lose anything."""
        refuse_foreign(folder)
        same_study = (is_ours := holds_results(folder)) and _study_in(read_manifest(folder)) == _study_in(
            self._manifest
        )
        would_lose = not same_study and self._manifest.kind == Kind.COMPARE and _holds_any(folder, _FOR_PAPERS)
        for which in Log:
            present: list[Record] = []
            if is_ours:
                content = read_log(folder, which)
                present = content.records
                for fault in content.faults:
                    log.warning("%s", fault)
                    would_lose = True
            stored = [] if fresh else _earlier_records(folder, which) + present
            usable = [run for run in stored if run.ran and run.solver in self._manifest.solvers]  # `merge` relabels
            usable = [run for run in usable if not run.is_contradicted]
            kept = {(run.key, run.seed): run for run in usable if wanted(which, run)}
            self._records[which] = list(kept.values())
            if present and not same_study:
                would_lose = True
            if any(run.ran and (run.key, run.seed) not in kept for run in present):
                would_lose = True
        return would_lose

    def _rewrite(self) -> None:
        if self.folder is None:
            return
        for which, records in self._records.items():
            if records or which == Log.RUNS or (self.folder / which).exists():
                write_atomically(self.folder / which, _lines(records))
            (self.folder / which.packed).unlink(missing_ok=True)

    def _append(self, name: str, records: list[Record]) -> None:
        if self.folder is not None:
            with self._storing(), (self.folder / name).open("ab") as file:
                file.write(_lines(records).encode())

    def add(self, which: Log, record: Record) -> Record:
        """Returns it as stored. Its answer is written first, so that no record names one that is missing."""
        if record.evidence is not None:
            name = None if self.folder is None else answers.keep(self.folder, record.evidence)
            record = replace(record, evidence=None, answer=name)
        with self._writing:
            self._append(which, [record])
            self._records[which].append(record)
        return record

    def of(self, which: Log, instance: str) -> list[Record]:
        with self._writing:
            return [record for record in self._records[which] if record.instance == instance]

    def set_aside(self, instance: str) -> None:
        """Take an instance's records out of the comparison, because it must be measured again elsewhere."""
        with self._writing:
            for records in self._records.values():
                if gone := [record for record in records if record.instance == instance]:
                    self._append(_SET_ASIDE, gone)
                    records[:] = [record for record in records if record.instance != instance]
                    self._rewrite()
