"""The answers in a results folder: answers/NAME.npz, named by its content, so that identical ones are kept once."""

import base64
import hashlib
import io
import os
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ..checks.status import Status
from ..checks.verdict import Claim
from ..files import replace_atomically
from .versioned import Damaged

ANSWERS = "answers"
NAME = re.compile("[0-9a-f]{32}")
_VECTORS, _DOUBLE = ("x", "y", "ray"), "<f8"
_HEADER = 1024  # bytes that an array's file may have beyond its entries

Evidence = dict[str, str]  # an answer on its way from a worker: its status, and its vectors in base64


def evidence_of(claim: Claim) -> Evidence:
    vectors = {part: vector for part in _VECTORS if (vector := getattr(claim, part)) is not None}
    encoded = {part: base64.b64encode(np.asarray(each, _DOUBLE).tobytes()).decode() for part, each in vectors.items()}
    return {"status": str(claim.status), **encoded}


def _name_of(evidence: Evidence) -> str:
    return hashlib.sha256(" ".join(f"{part}={text}" for part, text in evidence.items()).encode()).hexdigest()[:32]


def _path(folder: Path, name: str) -> Path:
    return folder / ANSWERS / f"{name}.npz"


def keep(folder: Path, evidence: Evidence) -> str:
    """Returns its name."""
    if not (path := _path(folder, name := _name_of(evidence))).is_file():
        arrays = {part: np.array(evidence[part]) for part in ["status"]}
        arrays |= {part: np.frombuffer(base64.b64decode(evidence[part]), _DOUBLE) for part in {*evidence} - {"status"}}
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for part, array in arrays.items():
                with archive.open(f"{part}.npy", "w", force_zip64=True) as file:
                    np.lib.format.write_array(file, array)
        replace_atomically(path, content.getvalue())
    return name


def stored_claim(folder: Path, name: str, longest: int) -> Claim | None:
    """None if it is not there. No vector may have more than `longest` entries."""
    if not (path := _path(folder, name)).is_file():
        return None
    try:
        with np.load(path, allow_pickle=False) as arrays:
            if any(member.file_size > 8 * longest + _HEADER for member in arrays.zip.infolist()):
                raise ValueError("it is too large for this model")
            vectors = {part: arrays[part].astype(float).ravel() for part in _VECTORS if part in arrays}
            claim = Claim(Status(str(arrays["status"])), **vectors)
    except Exception as error:  # a damaged archive can raise nearly anything
        raise Damaged(f"{ANSWERS}/{path.name} is damaged: {error}") from None
    if _name_of(evidence_of(claim)) != name:
        raise Damaged(f"{ANSWERS}/{path.name} has been changed since it was stored")
    return claim


def names_in(folder: Path) -> set[str]:
    return {path.stem for path in (folder / ANSWERS).glob("*.npz") if NAME.fullmatch(path.stem)}


def gather(names: Iterable[str], sources: Sequence[Path], folder: Path) -> None:
    """Give `folder` those that any of the `sources` holds. Where it can, it shares the file and takes no room."""
    for name in set(names) - names_in(folder):
        paths = (_path(source, name) for source in sources)
        if (found := next((path for path in paths if path.is_file() and not path.is_symlink()), None)) is not None:
            (folder / ANSWERS).mkdir(exist_ok=True)
            try:
                os.link(found, _path(folder, name))
            except OSError:
                replace_atomically(_path(folder, name), found.read_bytes())


def drop(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        _path(folder, name).unlink()
