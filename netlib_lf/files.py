"""Hashing, writing files, and the cache folder."""

import errno
import hashlib
import json
import os
import re
import shutil
import stat
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError

SCRATCH = "NETLIB_LF_SCRATCH"  # set for a worker: a folder that goes when the worker does, even if it is killed
MODEL_SUFFIX = re.compile(r"\.(mps|fmps|qps|sif|lp)(\.(gz|bz2|xz))?$", re.I)
SYSTEM_SUFFIX = re.compile(r"\.(npz|mat)$", re.I)
LP_START = re.compile(
    r"\s*(\\|/[*/]|(min|max)(imi[sz]e|imum|\.)?(\s|:|\\|$)|(subject\s+to|such\s+that|s\.?t\.?)\s*$)", re.I
)
_MPS_OR_PACKED = re.compile(r"^[ \t]*ROWS[ \t]*$|^NAME.*\n\s*(\d+\s+){7}\d", re.I | re.M)
_HEAD = 2**18  # characters, in which a model shows what it is
ANOTHER_CACHE = "set NETLIB_LF_CACHE to a folder that you can write to"
_MOST_LINKS = 40  # in a chain, as on Linux
_IN_USE = 5, 32  # Windows's errors for a file that another program has open
_PAUSES = 0.01, 0.03, 0.1, 0.3, 0.6  # seconds


def is_model_name(name: str) -> bool:
    return MODEL_SUFFIX.search(name) is not None


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="netlib-lf-", dir=os.environ.get(SCRATCH), ignore_cleanup_errors=True)


def cache_folder() -> Path:
    """`NETLIB_LF_CACHE` if set, else the user's cache folder."""
    if chosen := os.environ.get("NETLIB_LF_CACHE"):
        return Path(chosen).absolute()
    import platformdirs

    return platformdirs.user_cache_path("netlib-lf")


def relative(path: str | Path, start: str | Path = os.curdir) -> str:
    """With forward slashes. It is absolute if it lies on another drive than `start`."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:
        return Path(path).absolute().as_posix()


def was_written_between(path: str | Path, began: float, ended: float) -> bool:
    """On Windows, ctime is only when the file was made."""
    found = os.stat(path)
    return any(began < moment <= ended for moment in (found.st_ctime, found.st_mtime))


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(value: object) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def code_fingerprint(paths: Iterable[Path]) -> str:
    """A short hash of the files' contents, wherever they lie."""
    return fingerprint(sorted(sha256(path) for path in set(paths)))


def _is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def why_not_written(error: OSError) -> str:
    return f"{error.strerror}" + ("; if another program has it open, close it there" if _is_in_use(error) else "")


def _move(source: Path, file: Path) -> None:
    """Windows replaces no file that is open, and a virus scanner or another command may have it so for a moment."""
    for pause in _PAUSES:
        try:
            return os.replace(source, file)
        except OSError as error:
            if not _is_in_use(error):
                raise
        time.sleep(pause)
    os.replace(source, file)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {why_not_written(error)}") from None


def _descriptor_in(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/63 stands for."""
    for _ in range(_MOST_LINKS):
        if re.fullmatch("[0-9]{1,9}", path.name) and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        if not os.path.islink(path):
            break
        path = path.parent / path.readlink()
    return None


def is_stream(path: Path) -> bool:
    """Whether this is a pipe, a device or an open file: something to write into, never to replace or read back."""
    is_special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return is_special or _descriptor_in(path) is not None


def _behind_links(path: Path) -> Path:
    """It need not exist yet. Raises OSError for a path that never can, such as a loop of links."""
    with suppress(FileNotFoundError):
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError(f"{path} is a folder")
    return Path(os.path.realpath(path))


@contextmanager
def _draft_in(folder: Path, content: bytes) -> Iterator[Path]:
    draft = folder / f".netlib-lf-{uuid.uuid4().hex}.tmp"
    try:
        draft.write_bytes(content)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _replace(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with _draft_in(file.parent, content) as draft:
        with suppress(OSError):  # the file is new, or its file system has no permissions
            shutil.copymode(file, draft)
        _move(draft, file)


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def replace_atomically(path: Path, content: str | bytes) -> None:
    """For the cache. A link there is replaced, as the file behind it is someone else's."""
    with _writing(path):
        _replace(path, _as_bytes(content))


def write_atomically(path: Path, content: str | bytes) -> None:
    """Readers see the old file or the new one, never a part. A link is followed, and a stream is written into."""
    with _writing(path):
        if not is_stream(path):
            _replace(_behind_links(path), _as_bytes(content))
            return
        descriptor = _descriptor_in(path)  # opening its name again would empty a file that the shell appends to
        with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
            stream.write(_as_bytes(content))


def append_to(path: Path, text: str) -> None:
    with _writing(path), path.open("ab") as file:
        file.write(_as_bytes(text))


def refuse_unwritable(path: Path) -> None:
    """Before any work is done towards writing `path`. It leaves no trace, and opens no pipe."""
    with _writing(path):
        if (descriptor := _descriptor_in(path)) is not None:
            os.write(descriptor, b"")
        elif not is_stream(path):
            with _draft_in(next(folder for folder in _behind_links(path).parents if folder.exists()), b"trial"):
                pass
            if os.name == "nt" and path.is_file():
                _move(_behind_links(path), _behind_links(path))
        elif not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def _may_hold_a_model(path: Path) -> bool:
    """By its name or its content. What is not plain text may be a compressed model, or arrays."""
    if is_stream(path) or not os.path.isfile(path):
        return False
    with _writing(path), path.open(encoding="utf-8-sig", errors="replace") as file:
        head = file.read(_HEAD)
    if not head:
        return False
    if any(is_model_name(name) or SYSTEM_SUFFIX.search(name) for name in (path.name, os.path.realpath(path))):
        return True
    first = next((line for line in head.split("\n") if line.strip() and line[0] != "*"), "")
    is_binary = "\0" in head or head.startswith("BZh")
    return is_binary or bool(LP_START.match(first) or _MPS_OR_PACKED.search(head))


def refuse_overwriting(path: Path, *models: Path, overwrite: bool | None = None) -> None:
    """`refuse_unwritable`, for a path that must not be one of the command's `models`, nor any other model.

    `overwrite` lifts only the last of these, and is None for a command without that flag.
    """
    if os.path.isfile(path) and any(model.exists() and path.samefile(model) for model in models):
        raise InputError(f"{path} is the model itself; name another file")
    if not overwrite and _may_hold_a_model(path):
        flag = "" if overwrite is None else ", or replace it with --overwrite"
        raise InputError(f"{path} exists and looks like a model, which would be lost; name another file{flag}")
    refuse_unwritable(path)


def refuse_sharing(paths: Iterable[Path]) -> None:
    """For the files of one command, of which only the last to be written would be left."""
    taken = set()
    for path in paths:
        if (file := os.path.normcase(os.path.realpath(path))) in taken and not is_stream(path):
            raise InputError(f"{path} is named for two purposes; give each a file of its own")
        taken.add(file)
