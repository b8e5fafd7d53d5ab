"""The optimal values that are proved: by the catalogue, or by an earlier `prove` of the same content."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from .. import __version__
from ..checks.status import RAY_CLAIMS
from ..datasets.catalogue import entry_with
from ..errors import InputError
from ..files import cache_folder, fingerprint, write_atomically
from ..problems.exact import as_decimal
from ..results.records import Record
from ..results.settings import Instance


def _path(instance: Instance) -> Path:
    """Another version might read the file as another LP."""
    return cache_folder() / "proved" / f"{fingerprint([instance.sha256, __version__])}.txt"


def remember(instance: Instance, optimum: Fraction) -> None:
    with suppress(InputError):  # a read-only cache costs only the records' objective_error
        write_atomically(_path(instance), f"{as_decimal(optimum)}\n")


def proved_optimum(instance: Instance) -> Fraction | None:
    """To 32 digits."""
    if instance.recipe is not None or not instance.sha256:
        return None
    if (entry := entry_with(instance.sha256)) is not None and entry.proved_optimum is not None:
        return entry.proved_optimum
    try:
        return Fraction(_path(instance).read_text())
    except (OSError, ValueError):
        return None


def with_objective_error(run: Record, optimum: Fraction | None) -> Record:
    if optimum is None or run.objective is None or not math.isfinite(run.objective) or run.status in RAY_CLAIMS:
        return run
    return replace(run, objective_error=float(abs(Fraction(run.objective) - optimum) / (1 + abs(optimum))))
