"""Reading a JSON file of ours that carries a format version."""

from pathlib import Path

from ..errors import InputError
from .codec import Malformed, parse


class Damaged(InputError):
    """A stored file was read, but its content is not what we write."""


def read_versioned(path: Path, newest: int) -> dict[str, object]:
    """The file as plain data, if its `format_version` is at most `newest`."""
    try:
        content = parse(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except Malformed as error:
        raise Damaged(f"{path} is {error}") from None
    version = content.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise Damaged(f"{path} is not one of netlib-lf's: it has no format_version")
    if version > newest:
        raise InputError(f"{path} has format version {version}, but this netlib-lf reads up to {newest}: upgrade")
    return content
