"""Find Netlib files: in NETLIB_LF_DATA, the cache, the pinned repository, then the package index."""

import logging
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..files import cache_folder, sha256, write_atomically
from .catalogue import Entry, catalogue

REPOSITORY = "https://raw.githubusercontent.com/coin-or-tools/Data-Netlib/f1cc423067407d55d579c9c35fb01edf860dbc24"
SOURCES = ("repository", "index")
_TIMEOUT = 5.0  # seconds of silence from the repository

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Located:
    path: Path
    source: str  # where its bytes come from: repository, index, or file if we do not know its checksum


def _cached_path(name: str, source: str) -> Path:
    return cache_folder() / (f"{name}.mps.gz" if source == "repository" else f"{name}.from-index.mps")


def _identify(entry: Entry, path: Path) -> Located:
    known = {entry.sha256: "repository", entry.converted_sha256: "index"}
    return Located(path, known.get(sha256(path), "file"))


def _in_data_folder(entry: Entry) -> Located | None:
    folder = os.environ.get("NETLIB_LF_DATA")
    if not folder:
        return None
    if not Path(folder).is_dir():
        raise InputError(f"NETLIB_LF_DATA is {folder}, which is not a folder")
    files = {path.name.lower(): path for path in Path(folder).iterdir()}
    for suffix in (".mps.gz", ".mps", ".from-index.mps", ".mps.bz2", ".mps.xz", ".sif", ".gz", ""):
        path = files.get(entry.name + suffix)
        if path is not None and path.is_file():
            return _identify(entry, path)
    return None


def _in_cache(entry: Entry, sources: Iterable[str]) -> Located | None:
    for source in sources:
        path = _cached_path(entry.name, source)
        if path.is_file():
            found = _identify(entry, path)
            if found.source == source:
                return found
            log.warning("%s does not match its SHA-256, and is not used", path)
    return None


def find(name: str) -> Located | None:
    """The instance's file if it is already on this machine."""
    entry = catalogue()[name]
    return _in_data_folder(entry) or _in_cache(entry, SOURCES)


def _from_repository(entries: list[Entry]) -> None:
    import pooch

    pooch.get_logger().setLevel(logging.ERROR)
    base = os.environ.get("NETLIB_LF_REPOSITORY", REPOSITORY).rstrip("/")
    problems = []
    with tempfile.TemporaryDirectory() as folder:
        for entry in entries:
            file = f"{entry.name}.mps.gz"
            try:
                downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
                path = pooch.retrieve(f"{base}/{file}", entry.sha256, file, folder, downloader=downloader)
            except OSError as error:
                response = getattr(error, "response", None)
                if response is None:  # no use asking for the others
                    raise InputError(f"no answer ({type(error).__name__})") from None
                problems.append(f"{file}: HTTP {response.status_code}")
            except ValueError:
                problems.append(f"{file} does not match its SHA-256")
            else:
                write_atomically(_cached_path(entry.name, "repository"), Path(path).read_bytes())
    if problems:
        raise InputError("; ".join(problems[:3]))


def _from_index(entries: list[Entry]) -> None:
    from .scipy_release import converted_instances

    if any(entry.converted_sha256 for entry in entries):
        for name, text in converted_instances({entry.name for entry in entries}):
            write_atomically(_cached_path(name, "index"), text)
    if absent := [entry.name for entry in entries if not entry.converted_sha256]:
        raise InputError(f"SciPy's source release lacks {', '.join(absent)}")


def obtain(names: Iterable[str], source: str | None = None) -> tuple[dict[str, Located], str]:
    """The files that could be had, and advice on the rest ('' if none is missing).

    With a `source`, only files from that source count.
    """
    if source is not None and source not in SOURCES:
        raise InputError(f"the source must be {' or '.join(SOURCES)}, not {source!r}")
    entries = [catalogue()[name] for name in names]
    found = {e.name: _in_cache(e, [source]) if source else find(e.name) for e in entries}
    failures = []
    routes = (source,) if source else SOURCES
    for route in routes:
        missing = [entry for entry in entries if found[entry.name] is None]
        if not missing:
            break
        log.info("Fetching %d Netlib file(s) from the %s", len(missing), route)
        try:
            if route == "repository":
                _from_repository(missing)
            else:
                _from_index(missing)
        except InputError as error:
            failures.append(f"{route}: {error}")
        found |= {entry.name: _in_cache(entry, [route]) for entry in missing}
    advice = ""
    files = [f"{name}.mps.gz" for name, located in found.items() if located is None]
    if files:
        advice = (
            f"could not obtain {', '.join(files)} ({'; '.join(failures)}). Download from {REPOSITORY}/ "
            f"into {cache_folder()}, or into a folder named by NETLIB_LF_DATA"
        )
    return {name: located for name, located in found.items() if located}, advice
