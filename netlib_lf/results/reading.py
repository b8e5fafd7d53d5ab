"""Reading a results folder: manifest.json, and the records in runs.jsonl and curves.jsonl."""

import gzip
import logging
import os
import zlib
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from ..errors import InputError
from .codec import Malformed, from_plain, parse
from .contradictions import without_false_credit
from .manifest import FORMAT_VERSION, Manifest, Results
from .records import Record, record_from_plain
from .settings import Kind
from .upgrade import upgraded_manifest, upgraded_record
from .versioned import Damaged, read_versioned

log = logging.getLogger(__name__)

_NEEDED_EXTRAS = {Kind.TABLE1: ("roles", "lam", "delta"), Kind.THEOREM: ("start",)}


class Log(StrEnum):
    """A file of records, by its name."""

    RUNS = "runs.jsonl"
    CURVES = "curves.jsonl"

    @property
    def packed(self) -> str:
        """A folder that is kept for long may hold the file gzipped instead."""
        return f"{self}.gz"


@dataclass
class LogContent:
    records: list[Record] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # one for each malformed record, with its file and line


def holds_results(folder: Path) -> bool:
    return (folder / "manifest.json").is_file()


def _stored_manifest(folder: Path) -> Manifest:
    """In the version that it was written in."""
    if not holds_results(folder):
        raise InputError(f"{folder} is not a results folder: it has no manifest.json")
    path = folder / "manifest.json"
    try:
        manifest = from_plain(read_versioned(path, FORMAT_VERSION), Manifest)
    except Malformed as error:
        raise Damaged(f"{path} is malformed: {error}") from None
    for name in _NEEDED_EXTRAS.get(manifest.kind, ()):
        if getattr(manifest.extra, name) is None:
            raise Damaged(f"{path} is malformed: it has no `extra.{name}`")
    if not manifest.solvers or not manifest.instances:
        raise Damaged(f"{path} is malformed: it lists no solvers or no instances")
    if not _origins_fit(manifest):
        raise Damaged(f"{path} is malformed: `merged.origins` does not fit its solvers and machines")
    return manifest


def _origins_fit(manifest: Manifest) -> bool:
    if manifest.merged is None:
        return True
    origins = manifest.merged.origins
    places = {place for origin in origins.values() for place in origin.machines}
    return origins.keys() == manifest.solvers.keys() and places <= set(range(len(manifest.machines)))


def read_manifest(folder: Path) -> Manifest:
    return upgraded_manifest(_stored_manifest(folder))


def _read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        return gzip.decompress(content) if path.suffix == ".gz" else content
    except (OSError, EOFError, zlib.error) as error:
        raise Damaged(f"{path} is damaged: {error}") from None


def read_log(folder: Path, which: Log) -> LogContent:
    """The records that are whole, and what is wrong with the others."""
    manifest, content = _stored_manifest(folder), LogContent()
    path = next((folder / name for name in (which, which.packed) if (folder / name).is_file()), None)
    if path is None:
        return content
    names = {instance.name for instance in manifest.instances}
    for number, line in enumerate(_read_bytes(path).splitlines(keepends=True), 1):
        if not line.strip():
            continue
        try:
            plain = parse(line.rstrip())
            record = record_from_plain(upgraded_record(plain) if manifest.format_version == 1 else plain)
            if record.solver not in manifest.solvers or record.instance not in names:
                raise Malformed(f"the manifest does not list {record.solver!r} on {record.instance!r}")
        except Malformed as error:
            if _was_cut_short(line):
                log.warning("%s, line %d: this record was cut short, and is left out", path, number)
            else:
                content.faults.append(f"{path}, line {number}: malformed record: {error}")
        else:
            content.records.append(record)
    if which == Log.RUNS:
        content.records = without_false_credit(content.records, upgraded_manifest(manifest))
    return content


def _was_cut_short(line: bytes) -> bool:
    """A killed command can leave the start of a record at the end of the file."""
    if line.endswith((b"\n", b"\r")) or not line.startswith(b"{"):
        return False
    try:
        parse(line)
    except Malformed:
        return True
    return False


def refuse_links_out(folder: Path) -> None:
    """For a folder that may be a stranger's, whose links could have us read or replace any file."""
    home = Path(os.path.realpath(folder))
    for parent, folders, files in os.walk(folder):
        if Path(parent) == folder and "earlier" in folders:  # which is never opened
            folders.remove("earlier")
        for path in (Path(parent, name) for name in (*folders, *files)):
            if path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(home):
                raise InputError(f"{path} is a link that leads out of the folder; delete it, or put a copy there")


def read_results(folder: Path) -> Results:
    """All of the folder or nothing: a report without some record could name another winner."""
    manifest, runs, curves = read_manifest(folder), read_log(folder, Log.RUNS), read_log(folder, Log.CURVES)
    if faults := runs.faults + curves.faults:
        advice = f"mend or delete the {len(faults)} malformed line(s), or run the command again to measure them anew"
        raise Damaged("\n".join([*faults[:10], advice]))
    return Results(manifest, runs.records, curves.records)
