"""Which LP of the catalogue a file holds, whatever its name, compression, encoding and line ends.

A copy is known by the very text that the reader gets, so it cannot be another LP. Comments count too: some of them
give the objective's sense.
"""

import csv
import hashlib
from collections.abc import Container
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..formats.source import MAX_BYTES, Refusal, Source
from .catalogue import Entry, all_entries, entry_with

_OPENING = 2**14  # characters


class TextHashes(NamedTuple):
    opening: str  # short. It only saves reading the rest of a file that is not ours.
    sha256: str  # of the whole text, in UTF-8 with LF


def text_hashes(path: Path, openings: Container[str] | None = None) -> TextHashes | None:
    """None if the file is no readable text, or if reading stopped early as it has none of the given `openings`."""
    head, opening, whole, length = "", "", hashlib.sha256(), 0
    try:
        for _, text in Source(path, max_bytes=None).chunks():
            head, length = head + text[: _OPENING - len(head)], length + len(text)
            opening = hashlib.sha256(head.encode()).hexdigest()[:12]
            if length > MAX_BYTES or (openings is not None and length >= _OPENING and opening not in openings):
                return None
            whole.update(text.encode())
    except Refusal:  # the reader will say why
        return None
    return TextHashes(opening, whole.hexdigest())


@cache
def known_texts() -> dict[str, TextHashes]:
    """By the entry's name."""
    with Path(__file__).with_name("texts.csv").open(encoding="utf-8") as file:
        return {line["name"]: TextHashes(line["opening"], line["sha256"]) for line in csv.DictReader(file)}


def entry_in(path: Path, digest: str) -> Entry | None:
    """`digest` is the SHA-256 of the file's bytes."""
    if (entry := entry_with(digest)) is not None:
        return entry
    found = text_hashes(path, {each.opening for each in known_texts().values()})
    return next((all_entries()[name] for name, each in known_texts().items() if each == found), None)
