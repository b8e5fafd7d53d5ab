"""Hashing, atomic writes and the cache folder."""

import hashlib
import json
import os
import re
import tempfile
import uuid
from collections.abc import Iterable
from pathlib import Path

from .errors import InputError

SCRATCH = "NETLIB_LF_SCRATCH"  # set for a worker: a folder that goes when the worker does, even if it is killed
MODEL_SUFFIX = re.compile(r"\.(mps|fmps|qps|sif|lp)(\.(gz|bz2|xz))?$", re.I)


def is_model_name(name: str) -> bool:
    return MODEL_SUFFIX.search(name) is not None


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="netlib-lf-", dir=os.environ.get(SCRATCH))


def cache_folder() -> Path:
    """`NETLIB_LF_CACHE` if set, else the user's cache folder."""
    if chosen := os.environ.get("NETLIB_LF_CACHE"):
        return Path(chosen).absolute()
    import platformdirs

    return platformdirs.user_cache_path("netlib-lf")


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(value: object) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def code_fingerprint(paths: Iterable[Path]) -> str:
    """A short hash of the files' contents, wherever they lie."""
    return fingerprint(sorted(sha256(path) for path in set(paths)))


def write_atomically(path: Path, content: str | bytes) -> None:
    """Readers see the old file or the new one, never a part."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def refuse_overwriting(path: Path, model: Path) -> None:
    """Before any work is done towards writing `path`."""
    if path.is_dir():
        raise InputError(f"{path} is a folder")
    if path.exists() and model.exists() and path.samefile(model):
        raise InputError(f"{path} is the model itself; name another file")
