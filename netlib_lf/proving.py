"""What `prove` does, as a command and in Python: one instance after another, in a worker under a time limit."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from .bench.instances import only_lps
from .checks.status import RAY_CLAIMS, Status
from .formats.solutions.proof import named_conflict
from .problems.exact import ExactClaim, Rationals, as_decimal
from .problems.names import Names
from .progress import Progress
from .proofs.explanation import Explanation
from .results.settings import Instance, Settings
from .solving.outcome import Outcome
from .workers.executor import Executor
from .workers.ground_truths import remember
from .workers.messages import Explain, InstanceSource, Limit, Load, ProofOutcome, Prove, model_of
from .workers.pool import WorkerPool

_NOTHING = ExactClaim(status="")


def _by_name(vector: Rationals | None, names: tuple[str, ...]) -> dict[str, Fraction] | None:
    if vector is None:
        return None
    return {name: Fraction(value, vector.denominator) for name, value in zip(names, vector.numerators, strict=True)}


@dataclass(frozen=True, kw_only=True, repr=False)
class Proof:
    """What `prove` returns. Only the statuses solved, infeasible and unbounded are proved; else see `message`."""

    instance: str
    status: Status
    seconds: float | None = None  # for finding and verifying, without reading
    message: str = ""
    warnings: list[str] = field(default_factory=list)  # from reading
    rounded: None = None  # no number is
    is_unread: bool = False
    claim: ExactClaim = _NOTHING  # as the verifier passed it
    names: Names = field(default_factory=lambda: Names((), ()))
    explanation: Explanation | None = None  # of an LP that is infeasible or unbounded

    @property
    def is_proved(self) -> bool:
        return bool(self.claim.status)

    @property
    def objective(self) -> Fraction | None:
        return self.claim.objective

    @property
    def conflict(self) -> dict[str, list[str]] | None:
        """Of an infeasible LP: the names of its "rows", and of the columns whose "lower" or "upper" bound counts."""
        return named_conflict(self.claim, self.names)

    @property
    def x(self) -> dict[str, Fraction] | None:
        return _by_name(self.claim.x, self.names.columns)

    @property
    def y(self) -> dict[str, Fraction] | None:
        """The duals, or a Farkas ray."""
        return _by_name(self.claim.y, self.names.rows)

    @property
    def ray(self) -> dict[str, Fraction] | None:
        return _by_name(self.claim.ray, self.names.columns)

    def __repr__(self) -> str:
        """Python refuses to print a fraction of over 4,300 digits."""
        detail = self.message if self.objective is None else as_decimal(self.objective)
        return f"<Proof for {self.instance!r}: {self.status} {detail}".rstrip() + ">"


def _explanation(executor: Executor, model: InstanceSource, proof_at: Path, seconds: float) -> Explanation | None:
    path = proof_at.with_name("explanation")
    path.unlink(missing_ok=True)
    executor.ask(Explain(model, Limit(seconds), str(proof_at), str(path)))
    return pickle.loads(path.read_bytes()) if path.exists() else None


def _prove(executor: Executor, instance: Instance, settings: Settings, path: Path, explains: bool) -> Proof:
    model = replace(model_of(instance, settings), for_proof=True)
    shape = Outcome(status=Status.ERROR, message=instance.error) if instance.error else executor.ask(Load(model))
    if isinstance(shape, Outcome):
        is_unread = shape.status == Status.ERROR
        return Proof(instance=instance.name, status=shape.status, message=shape.message, is_unread=is_unread)
    outcome = executor.ask(Prove(model, Limit(settings.time_limit), str(path)))
    found = Proof(
        instance=instance.name,
        status=outcome.status,
        seconds=outcome.seconds,
        message=outcome.message,
        warnings=shape.warnings,
    )
    if not isinstance(outcome, ProofOutcome) or not outcome.certified:
        return found
    claim, names = pickle.loads(path.read_bytes())
    remember(instance, outcome)
    if explains and outcome.status in RAY_CLAIMS:
        seconds_left = max(settings.time_limit - outcome.solve_seconds, 0.0)
        found = replace(found, explanation=_explanation(executor, model, path, seconds_left))
    return replace(found, claim=claim, names=names)


def proofs_of(
    instances: list[Instance], settings: Settings, progress: Progress | None = None, explains: bool = True
) -> Iterator[Proof]:
    """Of the settings, the limits on time, memory and reading count."""
    only_lps(instances)
    with closing(WorkerPool(settings.memory_limit)) as pool, tempfile.TemporaryDirectory(prefix="netlib-lf-") as folder:
        for done, instance in enumerate(instances):
            if progress:
                progress(done, len(instances), f"proving {instance.name}")
            yield _prove(pool, instance, settings, Path(folder, "proof"), explains)
