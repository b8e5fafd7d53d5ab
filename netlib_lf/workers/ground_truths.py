"""Where solvers say that an LP has no optimum, or disagree on it, an exact proof decides.

No tolerance can tell an infeasible LP from one whose points are huge. Each content is proved once, off every clock.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from .. import __version__
from ..checks.status import RAY_CLAIMS, Status
from ..datasets.catalogue import all_entries, entry_with
from ..errors import InputError
from ..files import cache_folder, fingerprint, write_atomically
from ..results.codec import Malformed, as_page, from_plain, parse
from ..results.settings import Instance, Settings
from ..solving.outcome import Outcome, Proved, Reference
from ..solving.proved_status import ProvedStatus, is_disputed, with_proof
from ..solving.reference import KnownOptimum, awaits_reference, held_to
from .executor import Executor
from .messages import Limit, ProofOutcome, Prove, ReferenceOutcome, model_of
from .reference_optima import find_optimum, with_the_proof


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
        self.proved_statuses: dict[str, ProvedStatus | None] = {}  # by content
        self.reference_solves: dict[str, Outcome] = {}  # likewise

    def known(self, instance: Instance) -> ProvedStatus | None:
        """From the catalogue, or an earlier attempt at a proof."""
        if instance.sha256 not in self.proved_statuses:
            self.proved_statuses[instance.sha256] = _on_record(instance, self.settings.proof_time_limit)
        return self.proved_statuses[instance.sha256]

    def proved_status(self, instance: Instance) -> ProvedStatus:
        if (proved_status := self.known(instance)) is None:
            proved_status = self.proved_statuses[instance.sha256] = self._prove(instance)
        return proved_status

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

    def hear(self, instance: Instance, runs: Iterable[Outcome], tol: float) -> ProvedStatus | None:
        """What is known of the LP, after proving it if these answers call for that."""
        return self.proved_status(instance) if is_disputed(runs, tol) else self.known(instance)

    def _by_reference_solve(self, instance: Instance, is_in_doubt: bool) -> KnownOptimum:
        settings, limit = self.settings, self.settings.reference_time_limit
        if instance.sha256 not in self.reference_solves:
            announce = partial(self.show, f"{instance.name}: reference solve, for at most {limit:g} s")
            model = model_of(instance, settings)
            self.reference_solves[instance.sha256] = find_optimum(self.executor, model, settings.tol, limit, announce)
        found = self.reference_solves[instance.sha256]
        is_in_doubt |= found.status in (*RAY_CLAIMS, Status.ERROR)
        found = with_the_proof(
            found, self.proved_status(instance) if is_in_doubt else self.known(instance), settings.tol
        )
        source: Reference = "proof" if found.is_proved else "highs"
        return (
            KnownOptimum(source, found.optimum)
            if isinstance(found, ReferenceOutcome)
            else KnownOptimum(source, None, found)
        )

    def optimum(self, instance: Instance, is_in_doubt: bool = False) -> KnownOptimum:
        """From the user, the catalogue or a reference solve. If that solve `is_in_doubt`, from a proof."""
        if instance.optimum is not None or instance.recipe is not None:
            return KnownOptimum(instance.optimum_source or None, instance.optimum)
        return self._by_reference_solve(instance, is_in_doubt)

    def reviewed(self, instance: Instance, run: Outcome, tol: float) -> Outcome:
        if awaits_reference(run, tol):
            held = held_to(self.optimum(instance), run, tol)
            is_faulted = held.status == Status.INACCURATE  # a solver is not failed on HiGHS's word alone
            run = held_to(self.optimum(instance, is_in_doubt=True), run, tol) if is_faulted else held
        return with_proof(run, self.hear(instance, [run], tol), tol)
