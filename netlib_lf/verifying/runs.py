"""The runs on one model: each stored answer is judged as the harness judged it, and compared with its record."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path

from ..checks.meter import QualityMeter
from ..checks.quality import Quality
from ..checks.status import Status
from ..checks.verdict import Claim
from ..checks.vertex import is_vertex
from ..datasets.catalogue import Entry
from ..errors import InputError
from ..problems.forms import Problem
from ..problems.lp import LinearProgram
from ..results.answers import stored_claim
from ..results.records import FIELDS, Record
from ..results.settings import Terms
from ..solvers.base import Result
from ..solving.attempt import claim_of
from ..solving.outcome import Outcome
from ..solving.proved_status import ProvedStatus, with_proof
from ..solving.reference import awaits_reference, held_to
from ..workers.measure import timed_verdict
from ..workers.models import as_judged
from .optimum import Support, support_for

# Another machine rounds otherwise. So the shares of rows that hold to the last bit are left out.
_FIGURES = [each.name for each in fields(Quality) if each.name in FIELDS and "satisfied" not in each.name]
_RELATIVE, _OF_THE_TOLERANCE = 1e-7, 1e-3
_NO_SUPPORT = "it was held to an optimum that neither the catalogue nor a stored answer's duals confirm"


class Disagrees(Exception):
    pass


class CannotCheck(Exception):
    pass


def _compare_figures(run: Record, fresh: Outcome, tol: float) -> None:
    for name in _FIGURES:
        stored, found = getattr(run, name), getattr(fresh, name)
        found = found if found is not None and math.isfinite(found) else None
        if stored is None or found is None:
            is_same = stored is found
        else:
            is_same = math.isclose(stored, found, rel_tol=_RELATIVE, abs_tol=_OF_THE_TOLERANCE * tol)
        if not is_same:
            raise Disagrees(f"its {name} is {stored} in the record, but {found} for its answer")


class ModelVerifier:
    def __init__(self, folder: Path, model: LinearProgram | Problem, entry: Entry | None, runs: list[Record]) -> None:
        self.folder, self.model, self.entry, self.runs = folder, model, entry, runs
        self.plain = as_judged(model, None)
        self.meters: dict[object, QualityMeter] = {}
        self.vertices: dict[str | None, bool] = {}  # by answer

    def _claim(self, name: str) -> Claim | None:
        """Raises InputError if it is damaged, or does not fit the model."""
        claim = stored_claim(self.folder, name, sum(self.model.A.shape))
        return claim and claim_of(Result(claim.x, claim.status, y=claim.y, ray=claim.ray), self.plain)

    @cached_property
    def support(self) -> Support:
        assert isinstance(self.model, LinearProgram)
        return support_for(self.model, self.entry, self._sound_claims())

    def _sound_claims(self) -> Iterator[Claim]:
        for name in dict.fromkeys(run.answer for run in self.runs if run.answer):
            with suppress(InputError):  # its own run says so
                if claim := self._claim(name):
                    yield claim

    def _meter(self, optimum: float | None, terms: Terms) -> QualityMeter:
        if (key := (optimum, terms.x0, terms.unit_rows)) not in self.meters:
            self.meters[key] = QualityMeter(as_judged(self.model, optimum), terms.x0, terms.unit_rows)
        return self.meters[key]

    def _judged(self, run: Record, claim: Claim, terms: Terms) -> Outcome:
        meter = self._meter(run.optimum if terms.rule.needs_optimum else None, terms)
        found, _ = timed_verdict(claim, meter, terms, run.total_seconds, run.iterations)
        fresh = Outcome(
            **vars(found.quality), status=found.status, certified=found.certified, judged_by=found.judged_by
        )
        if run.status == Status.MEMORY_LIMIT:  # which no answer shows
            fresh = replace(fresh, status=run.status, certified=False, judged_by=None)
        if awaits_reference(fresh, terms.tol):
            if (reference := self.support.as_reference(run.optimum)) is None:
                raise CannotCheck(_NO_SUPPORT)
            fresh = held_to(reference, fresh, terms.tol)
        if self.entry is not None and self.entry.proved_optimum is not None:
            fresh = with_proof(fresh, ProvedStatus("optimal", self.entry.proved_optimum), terms.tol)
        return fresh

    def _compare_vertex(self, run: Record, claim: Claim) -> None:
        if run.vertex is not None and claim.x is not None and isinstance(lp := self.model, LinearProgram):
            if run.answer not in self.vertices:
                self.vertices[run.answer] = is_vertex(lp, claim.x[: len(lp.c)])
            if self.vertices[run.answer] != run.vertex:
                raise Disagrees(f"its vertex is {run.vertex} in the record, but not for its answer")

    def verify(self, run: Record, terms: Terms) -> None:
        """Raises Disagrees or CannotCheck, unless the answer bears its record out."""
        try:
            if (claim := self._claim(run.answer or "")) is None:
                raise CannotCheck("its answer is missing from the folder")
            fresh = self._judged(run, claim, terms)
        except InputError as error:
            raise Disagrees(str(error)) from None
        needs_its_proof = run.refuted and fresh.is_right and not fresh.is_proved
        if (run.status, run.certified) != (fresh.status, fresh.certified) and not needs_its_proof:
            recorded, found = (replace(each, proof="optimal", refuted=False).ending for each in (run, fresh))
            raise Disagrees(f"it is {recorded} in the record, but its answer is {found}")
        _compare_figures(run, fresh, terms.tol)
        if fresh.solved:
            self._compare_vertex(run, claim)
        if needs_its_proof:
            raise CannotCheck(
                "its answer passes, but is recorded as refuted by a proof; netlib-lf prove finds that again"
            )
        if run.optimum is not None and isinstance(self.model, LinearProgram):
            if self.support.refutes(run.optimum):
                raise Disagrees(
                    f"it was held to the optimum {run.optimum:.10g}, which is {self.support.optima[0]:.10g}"
                )
            if not self.support.confirms(run.optimum):
                raise CannotCheck(_NO_SUPPORT)
