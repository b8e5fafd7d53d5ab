"""What a results folder keeps of how it was made, so that a stranger can repeat it."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from .. import __version__
from ..errors import InputError
from ..privacy import redacted
from ..results.machine import Machine
from ..results.manifest import Provenance, SolverFile
from ..revisions.checkout import git
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from .study import Study

_OF_THIS_RUN_ONLY = {"--out": 1, "--scheduler": 1, "--fresh": 0, "--resume": 0}  # each with how many values it takes
_FOLDERS = re.compile(r"(^|[,=])(?:[A-Za-z]:)?[\\/][^,:=]*[\\/](?=[^\\/,:])")  # of an absolute path


def _publishable(words: Iterable[str]) -> Iterator[str]:
    """A path is made relative. If it lies neither below the working folder nor in the home, only its end is kept."""
    here, rest, before = re.escape(os.getcwd().rstrip(os.sep)), iter(words), ""
    for word in rest:
        if word.partition("=")[0] not in _OF_THIS_RUN_ONLY:
            word = redacted(re.sub(rf"(?<![\w./\\]){here}[\\/](?=[^-])", "", word) if here else word)
            yield word if before == "--build" else _FOLDERS.sub(r"\1", word)
        elif _OF_THIS_RUN_ONLY.get(word):
            next(rest, None)
        before = word


def _file_of(spec: SolverSpec) -> SolverFile:
    file = Path(spec.target)
    if spec.revision is not None:
        return SolverFile(name=file.name, commit=spec.revision.commit)
    with suppress(InputError):  # it is in no repository, or there is no git
        status = "--no-optional-locks", "--literal-pathspecs", "status", "--porcelain"
        changes = git(file.parent, *status, "-uno") or git(file.parent, *status, "-uall", "--ignored", "--", file.name)
        return SolverFile(name=file.name, commit=git(file.parent, "rev-parse", "HEAD"), is_edited=bool(changes))
    return SolverFile(name=file.name)


def _is_installed(name: str, version: str) -> bool:
    """A solver's versions are also of programs, whose names pip would take for a stranger's packages."""
    with suppress(metadata.PackageNotFoundError, ValueError):
        return name != "netlib-lf" and metadata.version(name) == version
    return False


def provenance_of(study: Study, machine: Machine, solvers: Iterable[SolverInfo]) -> Provenance:
    versions = {*machine.packages.items(), *(pair for info in solvers for pair in info.versions.items())}
    files = {(spec.target, spec.revision): spec for spec in study.solvers if spec.source is not None}
    return Provenance(
        version=__version__,
        command=tuple(_publishable(study.command)),
        packages=dict(sorted(pair for pair in versions if _is_installed(*pair))),
        files=tuple(map(_file_of, files.values())),
    )
