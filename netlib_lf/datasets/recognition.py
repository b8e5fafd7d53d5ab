"""Which LP of the catalogue a file holds, whatever its name, compression, encoding and line ends.

A copy is known by the very text that the reader gets, but for empty lines, so it cannot be another LP. Comments
count too: some of them give the objective's sense.
"""

import csv
import hashlib
import re
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..formats.source import MAX_BYTES, Refusal, Source
from .catalogue import Entry, all_entries, entry_with

_OPENING, _SHORT_FILE = 2**14, 2**18  # characters


class TextHashes(NamedTuple):
    """Of a text in UTF-8, with LF and no empty line. The first two only save reading on in a file that is not ours."""

    opening: str
    characters: int
    sha256: str


def text_hashes(path: Path, candidates: Collection[TextHashes] | None = None) -> TextHashes | None:
    """None if the file is no readable text, or if reading stopped early as it can be none of the `candidates`."""
    head, whole, characters, read = "", hashlib.sha256(), 0, 0

    def opening() -> str:
        return hashlib.sha256(head.encode()).hexdigest()[:12]

    try:
        for _, chunk in Source(path, max_bytes=None).chunks():
            text = re.sub("\n\n+", "\n", chunk).lstrip("\n")
            head, characters, read = head + text[: _OPENING - len(head)], characters + len(text), read + len(chunk)
            if candidates is not None and read > _SHORT_FILE:
                own = opening()
                if read > MAX_BYTES or not any(c.opening == own and c.characters >= characters for c in candidates):
                    return None
            whole.update(text.encode())
    except Refusal:  # the reader will say why
        return None
    return TextHashes(opening(), characters, whole.hexdigest())


@cache
def known_texts() -> dict[str, TextHashes]:
    """By the entry's name."""
    with Path(__file__).with_name("texts.csv").open(encoding="utf-8") as file:
        return {
            line["name"]: TextHashes(line["opening"], int(line["characters"]), line["sha256"])
            for line in csv.DictReader(file)
        }


def entry_in(path: Path, digest: str) -> Entry | None:
    """`digest` is the SHA-256 of the file's bytes."""
    if (entry := entry_with(digest)) is not None:
        return entry
    found = text_hashes(path, known_texts().values())
    return next((all_entries()[name] for name, each in known_texts().items() if each == found), None)
