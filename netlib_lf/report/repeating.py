"""The commands that repeat a measurement. They come from a folder that may be a stranger's, so each word is quoted."""

import re

from ..results.manifest import Manifest, Provenance, SolverFile
from ..shell import command_line
from .text import printable

_PIN = re.compile(r"[A-Za-z0-9][\w.-]*==[\w.+!]+", re.A)


def _file_in_words(file: SolverFile) -> str:
    if not file.commit:
        return f"{file.name} was in no git repository"
    return f"{file.name} at commit {file.commit}{', with changes that were not committed' if file.is_edited else ''}"


def _lines(made: Provenance) -> list[str]:
    pins = [pin for name, version in made.packages.items() if _PIN.fullmatch(pin := f"{name}=={version}")]
    remarks = [f"with netlib-lf {made.version}", *map(_file_in_words, made.files)]
    command = command_line(["netlib-lf", *made.command]) if made.command else "# it was made from Python"
    return [*(f"# {remark}" for remark in remarks), command_line(["pip", "install", *pins]), command]


def to_repeat(manifest: Manifest) -> list[str]:
    return [printable(line) for made in manifest.provenance for line in _lines(made)]
