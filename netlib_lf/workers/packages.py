"""NAME@VERSION: a release of a solver's package, installed once into a folder of the cache.

A worker has that folder first on its import path. The folder holds the package, and those of its dependencies that
the user's environment cannot supply. NumPy is always the environment's own, so that only the solver differs.
"""

import logging
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import filelock
from packaging.requirements import Requirement

from ..errors import InputError
from ..files import ANOTHER_CACHE, cache_folder, fingerprint
from ..solvers.built_in import packages_at
from ..solvers.registry import SolverSpec

_SHOWN_LINES = 4
# The user's settings on where pip installs are meant for their environment. Variables overrule pip's files too.
_INTO_OUR_FOLDER = {"PIP_USER": "0", "PIP_REQUIRE_VIRTUALENV": "0", "PIP_REQUIRE_VENV": "0", "PIP_DRY_RUN": "0"}
_NOT_FOUND = re.compile("No matching distribution|No solution found|Failed to fetch")  # by pip, and by uv

log = logging.getLogger(__name__)


def _installer() -> list[str]:
    """pip comes first, because uv does not read its settings. An environment that uv made has no pip."""
    if find_spec("pip"):
        quietly = ["--disable-pip-version-check", "--no-input", "--retries=2"]
        # An empty variable would not overrule a file. pip installs by way of a temporary folder, on whichever drive.
        nowhere_else = ["--prefix=", f"--root={Path(tempfile.gettempdir()).anchor}"]
        return [sys.executable, "-m", "pip", "install", *quietly, *nowhere_else]
    if uv := shutil.which("uv"):
        return [uv, "pip", "install", "--python", sys.executable, "--compile-bytecode"]
    raise InputError("a solver's version is installed by pip or uv, and neither is here")


def _install(requirements: list[str], folder: Path) -> None:
    """Wheels only: no code of the package runs, and nothing is compiled with other settings than its makers'."""
    command = [*_installer(), "--quiet", "--no-deps", "--only-binary=:all:", f"--target={folder}", "--", *requirements]
    variables = os.environ | _INTO_OUR_FOLDER
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env=variables
    )
    if done.returncode:
        raise InputError(f"cannot install {' and '.join(requirements)}: {_why_not(done.stderr)}")


def _why_not(complaints: str) -> str:
    said = [line.strip()[:300] for line in complaints.splitlines() if line.strip() and "is ignored" not in line]
    cause = "the installer failed; look at its settings, which `pip config list` shows"
    if _NOT_FOUND.search(complaints):
        cause = (
            "either the package index cannot be reached, or it has no wheel of that version for Python "
            f"{sysconfig.get_python_version()}. An old release needs an old enough Python"
        )
    return "\n".join([f"{cause}. The installer says:", *said[-_SHOWN_LINES:]])


def _is_filled(folder: Path) -> bool:
    return os.path.isdir(folder) and any(folder.glob("*.dist-info"))


def _version_of(name: str, folder: Path) -> str | None:
    found = next(iter(metadata.distributions(name=name, path=[str(folder), *sys.path])), None)
    return None if found is None else found.version


def _unmet(folder: Path) -> Iterator[Requirement]:
    for distribution in metadata.distributions(path=[str(folder)]):
        for needed in map(Requirement, distribution.requires or []):
            if needed.marker is None or needed.marker.evaluate({"extra": ""}):
                version = _version_of(needed.name, folder)
                if version is None or not needed.specifier.contains(version, prereleases=True):
                    yield needed


def _fill(folder: Path, requirements: list[str]) -> None:
    asked: set[str] = set()
    while requirements:
        _install(requirements, folder)
        asked.update(requirements)
        unmet = {f"{needed.name}{needed.specifier}": needed for needed in _unmet(folder)}
        for text, needed in unmet.items():
            if needed.name.lower() == "numpy" or text in asked:
                raise InputError(f"it needs {text}, but this environment has {_version_of(needed.name, folder)}")
        requirements = list(unmet)


def folder_for(spec: SolverSpec) -> Path:
    """A folder gets its name only once it is whole, so a killed install leaves nothing that would be used."""
    requirements = [f"{name}=={spec.version}" for name in packages_at(spec.target)]
    environment = fingerprint([requirements, sys.implementation.cache_tag, sysconfig.get_platform(), sys.prefix])
    folder = cache_folder() / ".versions" / f"{packages_at(spec.target)[-1]}-{spec.version}-{environment}"
    if _is_filled(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(f"{folder}.lock"):
            if not _is_filled(folder):
                log.info("Installing %s into the cache", " and ".join(requirements))
                for abandoned in folder.parent.glob(f"{folder.name}.part*"):
                    shutil.rmtree(abandoned, ignore_errors=True)
                with tempfile.TemporaryDirectory(prefix=f"{folder.name}.part", dir=folder.parent) as scratch:
                    _fill(Path(scratch, "packages"), requirements)
                    Path(scratch, "packages").rename(folder)
    except OSError as error:
        cause = f"cannot install into {folder.parent}: {error.strerror}; {ANOTHER_CACHE}"
        raise InputError(f"solver {spec.label}: {cause}") from None
    except InputError as error:
        raise InputError(f"solver {spec.label}: {error}") from None
    return folder
