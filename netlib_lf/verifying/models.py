"""The models of a results folder: among the user's files, or in the catalogue."""

from collections.abc import Sequence
from pathlib import Path

from ..datasets.catalogue import all_entries, entry_with
from ..datasets.fetch import obtain
from ..datasets.local import find
from ..errors import InputError
from ..files import sha256
from ..results.settings import Instance


def _files_in(places: Sequence[Path]) -> list[Path]:
    if missing := [place for place in places if not place.exists()]:
        raise InputError(f"--models {missing[0]}: No such file or directory")
    below = [path for place in places for path in place.rglob("*") if ".git" not in path.relative_to(place).parts]
    return [path for path in [*places, *below] if path.is_file()]


def model_files(instances: list[Instance], places: Sequence[Path]) -> dict[str, Path]:
    """By checksum."""
    found = {sha256(path): path for path in _files_in(places)}
    wanted = {each.sha256: each for each in instances if each.sha256 and each.sha256 not in found}
    by_source: dict[str, dict[str, str]] = {"repository": {}, "index": {}}
    for digest, instance in wanted.items():
        entry = entry_with(digest)
        name = entry.name if entry else instance.known_as
        if name in all_entries() and (at_hand := find(name)) and sha256(at_hand.path) == digest:
            found[digest] = at_hand.path
        elif entry is not None:
            by_source[entry.source_of(digest)][entry.name] = digest
    for source, digests in by_source.items():
        found |= {digests[name]: located.path for name, located in obtain(digests, source)[0].items()}
    return found
