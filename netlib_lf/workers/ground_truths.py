"""Each LP's ground truth: from the catalogue, from the cache, or from a worker, off every clock."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from .. import __version__
from ..checks.status import Status
from ..datasets.catalogue import all_entries, entry_with
from ..errors import InputError
from ..files import cache_folder, fingerprint, write_atomically
from ..results.codec import Malformed, as_page, from_plain, parse
from ..results.settings import Instance, Settings
from ..solving.checked_solve import GroundTruth
from ..solving.outcome import Outcome, Proved
from ..solving.proved_status import ProvedStatus
from ..solving.reference import KnownOptimum
from .executor import Executor
from .messages import Limit, ProofOutcome, Prove, model_of
from .reference_optima import find_optimum


@dataclass(frozen=True)
class _Entry:
    """In the cache."""

    proof: Proved
    optimum: str | None = None
    margin: float | None = None
    time_limit: float = 0.0  # that did not suffice


def _path(instance: Instance) -> Path:
    """Another version might read the file as another LP."""
    return cache_folder() / "proved" / f"{fingerprint([instance.sha256, __version__])}.json"


def _store(instance: Instance, entry: _Entry) -> None:
    with suppress(InputError):  # a read-only cache only costs time
        write_atomically(_path(instance), as_page(entry))


def proved_status_of(found: ProofOutcome) -> ProvedStatus:
    """Of an outcome that is certified."""
    proof: Proved = "optimal" if found.solved else "infeasible" if found.status == Status.INFEASIBLE else "unbounded"
    return ProvedStatus(proof, None if found.optimum is None else Fraction(found.optimum), margin=found.margin)


def remember(instance: Instance, found: ProofOutcome) -> ProvedStatus:
    """For later commands too."""
    proved_status = proved_status_of(found)
    _store(instance, _Entry(proved_status.proof, found.optimum, proved_status.margin))
    return proved_status


def _out_of_time(limit: float) -> ProvedStatus:
    return ProvedStatus(
        "none", caveat=f"no proof was found in {limit:g} s: raise --proof-time-limit, or run netlib-lf prove"
    )


def _on_record(instance: Instance, limit: float) -> ProvedStatus | None:
    if instance.recipe is not None or not instance.sha256:
        return None
    listed = all_entries()[instance.known_as] if instance.optimum_source == "catalogue" else entry_with(instance.sha256)
    if listed is not None and listed.proved_optimum is not None:
        return ProvedStatus("optimal", listed.proved_optimum)
    try:
        entry = from_plain(parse(_path(instance).read_bytes()), _Entry)
        optimum = None if entry.optimum is None else Fraction(entry.optimum)
    except (OSError, Malformed, ValueError):
        return None
    if entry.proof == "none":
        return _out_of_time(limit) if limit <= entry.time_limit else None
    return ProvedStatus(entry.proof, optimum, margin=entry.margin)


class GroundTruths:
    """`executor` must run this version of netlib-lf. `show` is told when a proof or a reference solve begins."""

    def __init__(self, executor: Executor, settings: Settings, show: Callable[[str], None] = lambda text: None) -> None:
        self.executor, self.settings, self.show = executor, settings, show
        self.by_content: dict[str, GroundTruth] = {}

    def of(self, instance: Instance) -> GroundTruth:
        if instance.sha256 not in self.by_content:
            prove, solve = partial(self._prove, instance), partial(self._solve_reference, instance)
            proved = _on_record(instance, self.settings.proof_time_limit)
            self.by_content[instance.sha256] = GroundTruth(prove, solve, self.settings.tol, proved)
        truth, is_given = self.by_content[instance.sha256], instance.optimum is not None or instance.recipe is not None
        truth.given = KnownOptimum(instance.optimum_source or None, instance.optimum) if is_given else None
        return truth

    def _solve_reference(self, instance: Instance) -> Outcome:
        settings, limit = self.settings, self.settings.reference_time_limit
        announce = partial(self.show, f"{instance.name}: reference solve, for at most {limit:g} s")
        return find_optimum(self.executor, model_of(instance, settings), settings.tol, limit, announce)

    def _prove(self, instance: Instance) -> ProvedStatus:
        limit = self.settings.proof_time_limit
        if instance.recipe is not None:
            return ProvedStatus("none", caveat="only LPs are proved")
        if limit == 0:
            return _out_of_time(limit)
        self.show(f"{instance.name}: proving, for at most {limit:g} s")
        found = self.executor.ask(Prove(replace(model_of(instance, self.settings), for_proof=True), Limit(limit)))
        if isinstance(found, ProofOutcome) and found.certified:
            return remember(instance, found)
        if found.status == Status.TIME_LIMIT:
            _store(instance, _Entry("none", time_limit=limit))
            return _out_of_time(limit)
        return ProvedStatus("none", caveat=f"no proof was found: {found.message}")
