"""A checksum in what `convert` and `shrink` write, by which a second run knows that replacing the file loses nothing.

It covers the content and its origin, so it fails for a file that was edited, or was made from another model.
"""

import hashlib
import os
import re
from pathlib import Path

from ..files import SYSTEM_SUFFIX, is_stream, relative
from .source import Refusal, Source

_LABEL = "netlib-lf: checksum "
BLANK_CHECKSUM = _LABEL + "0" * 16
_CHECKSUM = re.compile(f"{_LABEL}[0-9a-f]{{16}}".encode())


def origin_of(out: Path, model: str, command: str) -> str:
    """`model` is a file or a name in the catalogue. Moving both files together leaves the origin as it is."""
    if os.path.isfile(model):
        model = relative(os.path.realpath(model), os.path.dirname(os.path.realpath(out)))
    return f"{command}\0{model}\0"


def with_checksum(content: bytes, origin: str) -> bytes:
    """`content` holds `BLANK_CHECKSUM`, or an earlier checksum."""
    digest = hashlib.sha256(os.fsencode(origin))
    digest.update(_CHECKSUM.sub(b"", content, count=1))
    return _CHECKSUM.sub((_LABEL + digest.hexdigest()[:16]).encode(), content, count=1)


def is_own_output(path: Path, origin: str) -> bool:
    if is_stream(path):
        return False
    try:
        if SYSTEM_SUFFIX.search(path.name):
            content = path.read_bytes()
        else:
            content = b"".join(text.encode() for _, text in Source(path).chunks())
    except (OSError, Refusal):
        return False
    return _CHECKSUM.search(content) is not None and content == with_checksum(content, origin)
