"""One LP after another is written to a file, proved, and given to the solver, just as `solve` would."""

import pickle
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ..bench.asking_workers import describe, refuse_misfits, run_until_accurate
from ..bench.solver_revisions import Checkouts, checked_out
from ..bench.study import Study
from ..files import sha256
from ..formats.solutions.named import NamedSolution
from ..formats.writing import write_quietly
from ..problems.exact import ExactClaim
from ..problems.lp import LinearProgram
from ..results.settings import Instance
from ..solving.outcome import Outcome
from ..solving.proved_status import ProvedStatus, with_proof
from ..workers.ground_truths import GroundTruths, proved_status_of
from ..workers.keeping import attempt_folder, kept_answer
from ..workers.messages import Limit, ProofOutcome, Prove, model_of
from ..workers.pool import WorkerPool


@dataclass(frozen=True)
class Candidate:
    lp: LinearProgram
    instance: Instance  # its file
    proved_status: ProvedStatus
    claim: ExactClaim | None  # None if no proof was found


@dataclass(frozen=True)
class Trial(Candidate):
    run: Outcome
    answer: NamedSolution | None = None  # as the solver gave it. Only `afresh` keeps it.


class Trials:
    def __init__(self, checkouts: Checkouts, pool: WorkerPool, folder: Path) -> None:
        self.checkouts, self.pool, self.folder = checkouts, pool, folder
        (self.spec,) = checkouts.study.solvers
        about = describe(pool, [self.spec])
        self.study = checkouts.study.suited_to(about.solvers.values())
        refuse_misfits(about, self.study.settings.rule)
        self.info = about.solvers[self.spec.label]
        self.truths = GroundTruths(pool, self.study.settings)

    def written(self, lp: LinearProgram) -> Candidate:
        """Raises InputError if no file can hold it."""
        write_quietly(lp, path := self.folder / "model.mps")
        digest = sha256(path)
        instance = Instance(name=lp.name, path=str(path.replace(self.folder / f"{digest}.mps")), sha256=digest)
        return Candidate(lp, instance, ProvedStatus("none"), None)

    def proved(self, candidate: Candidate) -> Candidate:
        """As far as that succeeds. The proofs of these passing LPs stay out of the cache."""
        settings, instance, proof = self.study.settings, candidate.instance, self.folder / "proof"
        found = self.pool.ask(Prove(model_of(instance, settings), Limit(settings.proof_time_limit), str(proof)))
        if not isinstance(found, ProofOutcome) or not found.certified:
            return candidate
        proved_status, (claim, _) = proved_status_of(found), pickle.loads(proof.read_bytes())
        optimum = None if proved_status.optimum is None else float(proved_status.optimum)
        return Candidate(candidate.lp, replace(instance, optimum=optimum), proved_status, claim)

    def discard(self, candidate: Candidate) -> None:
        Path(candidate.instance.path).unlink(missing_ok=True)

    def _run(self, candidate: Candidate, study: Study) -> Trial:
        instance, seed = candidate.instance, study.settings.first_seed
        self.truths.by_content.clear()
        self.truths.of(instance).proved = candidate.proved_status
        run = run_until_accurate(self.pool, self.truths, study, instance, self.spec, seed, self.info)
        self.checkouts.refuse_wrong_code(self.pool, self.spec.label)
        return Trial(candidate.lp, instance, candidate.proved_status, candidate.claim, run)

    def run(self, candidate: Candidate) -> Trial:
        return self._run(candidate, self.study)

    def in_light_of(self, proved: Candidate, run: Outcome) -> Trial:
        """A run that was made before the proof."""
        run = with_proof(replace(run, proof=None), proved.proved_status, self.study.settings.tol)
        return Trial(proved.lp, proved.instance, proved.proved_status, proved.claim, run)

    def afresh(self, candidate: Candidate) -> Trial:
        """In a new process, which nothing that earlier runs left behind can make fail."""
        self.pool.workers[self.spec.label].close()
        with TemporaryDirectory(dir=self.folder) as kept:
            trial = self._run(candidate, replace(self.study, keep_at=kept))
            return replace(trial, answer=kept_answer(attempt_folder(kept, trial.run.attempts or 1)))


@contextmanager
def trials_of(study: Study) -> Iterator[Trials]:
    """`study` has one solver."""
    with checked_out(study) as checkouts, TemporaryDirectory(prefix="netlib-lf-") as folder:
        pool = WorkerPool(study.settings.memory_limit, own_launches=checkouts.launches())
        with closing(pool):
            yield Trials(checkouts, pool, Path(folder))
