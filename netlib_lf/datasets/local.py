"""Files of the catalogue that are on this machine: in the folders of NETLIB_LF_DATA, or in the cache."""

import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..errors import InputError
from ..files import cache_folder, sha256
from .catalogue import Entry, all_entries
from .recognition import entry_in

SOURCES = ("repository", "index")
_SUFFIXES = (".mps.gz", ".mps", ".from-index.mps", ".mps.bz2", ".mps.xz", ".sif", ".gz", "")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Located:
    path: Path
    source: str  # where its bytes come from: repository, index, or file if we do not know its checksum


def cached_path(entry: Entry, source: str) -> Path:
    if source == "index":
        return cache_folder() / f"{entry.name}.from-index.mps"
    folder = cache_folder() if entry.set_name == "netlib" else cache_folder() / entry.set_name
    return folder / PurePosixPath(entry.path).name


def _data_folders() -> list[Path]:
    value = os.environ.get("NETLIB_LF_DATA", "")
    names = [value] if os.path.isdir(value) else [name for name in value.split(os.pathsep) if name]
    for name in names:
        if not os.path.isdir(name):
            raise InputError(f"NETLIB_LF_DATA names {name}, which is not a folder")
    return [Path(name) for name in names]


def _files_named(stem: str) -> Iterator[Path]:
    """In the order of the folders, in any letter case."""
    for folder in _data_folders():
        try:
            files = {name.lower(): name for name in os.listdir(folder)}
        except OSError as error:
            raise InputError(f"NETLIB_LF_DATA names {folder}, which cannot be read: {error.strerror}") from None
        paths = (folder / files[stem + suffix] for suffix in _SUFFIXES if stem + suffix in files)
        yield from (path for path in paths if path.is_file())


def _in_data_folders(entry: Entry) -> Located | None:
    """The first file with the entry's name, unless its content shows it to be another LP.

    Some names, such as greenbea, are in two sets. So under any other name than ours, only the content counts.
    """
    for path in _files_named(entry.name):
        digest = sha256(path)
        if entry_in(path, digest) in (entry, None):
            return Located(path, entry.source_of(digest))
    for stem in (
        PurePosixPath(entry.path).name.lower().partition(".")[0],
        entry.name.removesuffix(f"-{entry.set_name}"),
    ):
        for path in _files_named(stem):
            if entry_in(path, digest := sha256(path)) == entry:
                return Located(path, entry.source_of(digest))
    return None


def in_cache(entry: Entry, sources: Iterable[str]) -> Located | None:
    for source in sources:
        path = cached_path(entry, source)
        if path.is_file():
            if entry.source_of(sha256(path)) == source:
                return Located(path, source)
            log.warning("%s does not match its SHA-256, and is not used", path)
    return None


def find(name: str) -> Located | None:
    """The instance's file if it is already on this machine."""
    entry = all_entries()[name]
    return _in_data_folders(entry) or in_cache(entry, SOURCES)
