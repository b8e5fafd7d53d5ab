"""One LP after another is written to a file, proved, and given to the solver, just as `solve` would."""

import pickle
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ...files import sha256
from ...formats.solutions.named import NamedSolution
from ...formats.writing import write_quietly
from ...problems.exact import ExactClaim
from ...problems.lp import LinearProgram
from ...results.records import Outcome
from ...results.rulings import Ruling, ruled
from ...results.settings import Instance
from ...workers.keeping import attempt_folder, kept_answer
from ...workers.local_lane import Crew
from ...workers.messages import Limit, ProofOutcome, Prove, model_of
from ..asking_workers import describe, refuse_misfits, run_until_accurate
from ..referee import Referee, ruling_of
from ..solver_revisions import Checkouts, checked_out
from ..study import Study


@dataclass(frozen=True)
class Candidate:
    lp: LinearProgram
    instance: Instance  # its file
    ruling: Ruling
    claim: ExactClaim | None  # None if no proof was found


@dataclass(frozen=True)
class Trial(Candidate):
    run: Outcome
    answer: NamedSolution | None = None  # as the solver gave it. Only `afresh` keeps it.


class Trials:
    def __init__(self, checkouts: Checkouts, crew: Crew, folder: Path) -> None:
        self.checkouts, self.crew, self.folder = checkouts, crew, folder
        (self.spec,) = checkouts.study.solvers
        about = describe(crew, [self.spec])
        self.study = checkouts.study.suited_to(about.solvers.values())
        refuse_misfits(about, self.study.settings.rule)
        self.info = about.solvers[self.spec.label]
        self.referee = Referee(crew, self.study.settings)

    def written(self, lp: LinearProgram) -> Candidate:
        """Raises InputError if no file can hold it."""
        write_quietly(lp, path := self.folder / "model.mps")
        digest = sha256(path)
        instance = Instance(name=lp.name, path=str(path.replace(self.folder / f"{digest}.mps")), sha256=digest)
        return Candidate(lp, instance, Ruling("none"), None)

    def proved(self, candidate: Candidate) -> Candidate:
        """As far as that succeeds. The proofs of these passing LPs stay out of the cache."""
        settings, instance, proof = self.study.settings, candidate.instance, self.folder / "proof"
        found = self.crew.ask(Prove(model_of(instance, settings), Limit(settings.proof_time_limit), str(proof)))
        if not isinstance(found, ProofOutcome) or not found.certified:
            return candidate
        ruling, (claim, _) = ruling_of(found), pickle.loads(proof.read_bytes())
        optimum = None if ruling.optimum is None else float(ruling.optimum)
        return Candidate(candidate.lp, replace(instance, optimum=optimum), ruling, claim)

    def discard(self, candidate: Candidate) -> None:
        Path(candidate.instance.path).unlink(missing_ok=True)

    def _run(self, candidate: Candidate, study: Study) -> Trial:
        instance, seed = candidate.instance, study.settings.first_seed
        self.referee.rulings = {instance.sha256: candidate.ruling}
        run = run_until_accurate(self.crew, self.referee, study, instance, self.spec, seed, self.info)
        self.checkouts.refuse_wrong_code(self.crew, self.spec.label)
        return Trial(candidate.lp, instance, candidate.ruling, candidate.claim, run)

    def run(self, candidate: Candidate) -> Trial:
        return self._run(candidate, self.study)

    def in_light_of(self, proved: Candidate, run: Outcome) -> Trial:
        """A run that was made before the proof."""
        run = ruled(replace(run, proof=None), proved.ruling, self.study.settings.tol)
        return Trial(proved.lp, proved.instance, proved.ruling, proved.claim, run)

    def afresh(self, candidate: Candidate) -> Trial:
        """In a new process, which nothing that earlier runs left behind can make fail."""
        self.crew.workers[self.spec.label].close()
        with TemporaryDirectory(dir=self.folder) as kept:
            trial = self._run(candidate, replace(self.study, keep_at=kept))
            return replace(trial, answer=kept_answer(attempt_folder(kept, trial.run.attempts or 1)))


@contextmanager
def trials_of(study: Study) -> Iterator[Trials]:
    """`study` has one solver."""
    with checked_out(study) as checkouts, TemporaryDirectory(prefix="netlib-lf-") as folder:
        crew = Crew(study.settings.memory_limit, own_launches=checkouts.launches())
        with closing(crew):
            yield Trials(checkouts, crew, Path(folder))
