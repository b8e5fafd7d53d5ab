"""A results folder: manifest.json, and records appended to runs.jsonl and curves.jsonl as runs end.

The folder always holds one study. When another takes its place, the old one moves whole to earlier/N.
"""

import json
import logging
import shutil
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock

from ..errors import InputError, MeasurementError
from ..files import write_atomically, write_json
from .records import FIELDS, Record

FORMAT_VERSION = 1
LOGS = ("runs", "curves")
_FILES = (
    *("runs.jsonl", "curves.jsonl", "set-aside.jsonl", "summary.csv", "report.md", "report.html", "profile.png"),
    *("table1.md", "table1.csv", "table1.tex", "manifest.json"),
)

log = logging.getLogger(__name__)


@dataclass
class Results:
    manifest: dict[str, Any]
    runs: list[Record]
    curves: list[Record]


def _read_log(path: Path) -> list[Record]:
    """Whole records only: a killed command can leave half a line."""
    records = []
    for line in path.read_bytes().splitlines() if path.is_file() else []:
        try:
            record = json.loads(line)
        except ValueError:
            continue
        if isinstance(record, dict) and record.keys() >= set(FIELDS):
            records.append(record)
    return records


def _lines(records: list[Record]) -> str:
    return "".join(json.dumps(record, allow_nan=False, separators=(",", ":")) + "\n" for record in records)


def read_versioned(path: Path, newest: int, keys: set[str]) -> dict[str, Any]:
    """A JSON file of ours that has a `format_version` and the given keys."""
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > newest:
        raise InputError(f"{path} has format version {version}, but this netlib-lf reads up to {newest}: upgrade")
    if not isinstance(version, int) or not content.keys() >= keys:
        raise InputError(f"{path} is not one of netlib-lf's: it needs format_version, {', '.join(sorted(keys))}")
    return content


def read_results(folder: Path) -> Results:
    if not (folder / "manifest.json").is_file():
        raise InputError(f"{folder} is not a results folder: it has no manifest.json")
    keys = {"kind", "settings", "instances", "solvers", "machines"}
    manifest = read_versioned(folder / "manifest.json", FORMAT_VERSION, keys)
    return Results(manifest, *(_read_log(folder / f"{name}.jsonl") for name in LOGS))


class Store:
    """Holds the folder's lock while it is open. Without a folder, the results stay in memory."""

    def __init__(self, folder: Path | None) -> None:
        self.folder, self.results = folder, Results({}, [], [])
        self._writing = threading.Lock()

    def __enter__(self) -> "Store":
        if self.folder is not None:
            self._lock = filelock.FileLock(self.folder / ".lock", timeout=0)
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                self._lock.acquire()
            except filelock.Timeout:
                raise InputError(f"{self.folder} is in use by another netlib-lf command") from None
            except OSError as error:
                raise InputError(f"cannot use {self.folder} as a results folder: {error.strerror}") from None
        return self

    def __exit__(self, *_: object) -> None:
        if self.folder is not None:
            self._lock.release()

    def begin(self, manifest: dict[str, Any], wanted: Callable[[str, Record], bool], fresh: bool) -> None:
        """Make this the folder of `manifest`, with the stored records that are `wanted`, unless `fresh`."""
        self.results.manifest = manifest = json.loads(json.dumps({"format_version": FORMAT_VERSION} | manifest))
        if (folder := self.folder) is None:
            return
        old = read_results(folder) if (folder / "manifest.json").exists() else None
        if old is None and (foreign := [name for name in _FILES if (folder / name).exists()]):
            raise InputError(f"{folder} is not a results folder, but holds {foreign[0]}; choose another --out")
        earlier = sorted((p for p in folder.glob("earlier/*") if p.name.isdigit()), key=lambda p: int(p.name))
        displaced = old is not None and old.manifest != manifest
        for name in LOGS:
            stored = [] if fresh else [r for place in [*earlier, folder] for r in _read_log(place / f"{name}.jsonl")]
            kept = {(r["key"], r["seed"]): r for r in stored if r["ran"] and wanted(name, r)}
            getattr(self.results, name).extend(kept.values())
            displaced |= any(r["ran"] and (r["key"], r["seed"]) not in kept for r in getattr(old, name, []))
        if displaced and old and old.runs + old.curves:
            self._archive(folder, folder / "earlier" / str(int(earlier[-1].name) + 1 if earlier else 1))
        write_json(folder / "manifest.json", manifest)
        self._rewrite()

    @staticmethod
    def _archive(folder: Path, place: Path) -> None:
        """Copy first and delete after, so that a kill at any moment loses nothing."""
        present = [folder / name for name in _FILES if (folder / name).exists()]
        try:
            place.mkdir(parents=True)
            for path in present:
                shutil.copy2(path, place)
            for path in present:
                path.unlink()
        except OSError as error:
            raise InputError(f"cannot move the earlier results to {place}: {error.strerror}") from None
        log.info("The earlier results are kept in %s", place)

    def _rewrite(self) -> None:
        for name in LOGS:
            records = getattr(self.results, name)
            if self.folder and (records or name == "runs" or (self.folder / f"{name}.jsonl").exists()):
                write_atomically(self.folder / f"{name}.jsonl", _lines(records))

    def _append(self, name: str, records: list[Record]) -> None:
        if self.folder is not None:
            try:
                with (self.folder / f"{name}.jsonl").open("a", encoding="utf-8") as file:
                    file.write(_lines(records))
            except OSError as error:
                raise MeasurementError(f"cannot store a record in {self.folder}: {error.strerror}") from None

    def add(self, name: str, record: Record) -> None:
        with self._writing:
            self._append(name, [record])
            getattr(self.results, name).append(record)

    def of(self, name: str, instance: str) -> list[Record]:
        with self._writing:
            return [record for record in getattr(self.results, name) if record["instance"] == instance]

    def set_aside(self, instance: str) -> None:
        """Take an instance's records out of the comparison, because it must be measured again elsewhere."""
        with self._writing:
            for name in LOGS:
                records = getattr(self.results, name)
                if gone := [record for record in records if record["instance"] == instance]:
                    self._append("set-aside", gone)
                    records[:] = [record for record in records if record["instance"] != instance]
                    self._rewrite()
