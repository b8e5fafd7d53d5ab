"""What a worker is asked, and what it answers.

`regress --against` talks to the worker of another commit of netlib-lf, but only if that has the same PROTOCOL.
"""

import os
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, TypeVar

from ..results.codec import as_line, from_plain, parse, to_plain
from ..results.machine import Machine
from ..results.records import Shape
from ..results.settings import Instance, Recipe, Settings, Terms
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from ..solving.outcome import Outcome
from ..solving.reference import ReferenceOutcome

PROTOCOL = 3  # raise it with any change to a message

Answer = TypeVar("Answer")
Step = Literal["load", "build", "solve", "trace", "check", "vertex"]


@dataclass(frozen=True, kw_only=True)
class InstanceSource:
    """An instance, as a worker needs to know it."""

    path: str
    label: str  # what errors call the file
    sha256: str
    recipe: Recipe | None
    optimum: float | None
    read_limits: dict[str, int]
    pickled: bool = False
    for_proof: bool = False  # read with its long numbers as they are written

    @property
    def identity(self) -> object:
        return self.path, self.sha256, self.recipe, self.for_proof


def model_of(instance: Instance, settings: Settings) -> InstanceSource:
    return InstanceSource(
        path=os.path.abspath(instance.path) if instance.path else "",
        label=instance.path,
        sha256=instance.sha256,
        recipe=instance.recipe,
        pickled=instance.pickled,
        optimum=instance.optimum if settings.rule.needs_optimum else None,
        read_limits=settings.read_limits,
    )


@dataclass(frozen=True)
class Phase:
    """Sent ahead of an answer, so that the parent knows which limit applies."""

    phase: Step
    stops_late: bool = False
    is_compiling: bool | None = None  # within the step, Numba has begun or ended; the limits wait for it


@dataclass(frozen=True)
class Imports:
    """Sent when a running solver is about to import a local module."""

    so_far: dict[str, str]


@dataclass(frozen=True)
class Logged:
    """A line about the solver's work, if that was asked for."""

    logged: str


@dataclass(frozen=True)
class Judged:
    """Sent before the test for a vertex. The verdict stands if that test hangs, crashes or takes too much memory."""

    judged: Outcome


@dataclass(frozen=True)
class Description:
    machine: Machine
    threads: int
    solvers: dict[str, SolverInfo]  # by label
    editions: dict[str, int]  # by rule


@dataclass(frozen=True, kw_only=True)
class ProofOutcome(Outcome):
    """If it is certified, its status is proved."""

    optimum: str | None = None  # to 32 digits
    margin: float | None = None  # see proofs/margin.py


@dataclass(frozen=True)
class Calibration:
    seconds: float


class Question(Generic[Answer]):
    """It is answered with an `answer`, or with an Outcome that says what failed."""

    do: ClassVar[str]
    answer: ClassVar[type]

    @property
    def time_limit(self) -> float:
        return 0.0


@dataclass(frozen=True)
class Describe(Question[Description]):
    do = "describe"
    answer = Description
    solvers: list[SolverSpec]


@dataclass(frozen=True)
class AboutModel(Question[Answer]):
    instance: InstanceSource


@dataclass(frozen=True)
class Load(AboutModel[Shape]):
    do = "load"
    answer = Shape
    keep_at: str = ""  # where to leave a pickle of what was parsed, for the other workers


@dataclass(frozen=True)
class Limit:
    time_limit: float
    tol: float = 1e-6


@dataclass(frozen=True)
class FindOptimum(AboutModel[ReferenceOutcome]):
    do = "reference"
    answer = ReferenceOutcome
    request: Limit

    @property
    def time_limit(self) -> float:
        return self.request.time_limit


@dataclass(frozen=True)
class Run(AboutModel[Outcome]):
    do = "run"
    answer = Outcome
    solver: SolverSpec
    request: Terms
    traced: bool = False
    keeps_solution: bool = False
    keep_at: str = ""  # a folder for what a debugger needs
    tests_vertex: bool = False
    logs: bool = False
    keeps_answer: bool = False

    @property
    def time_limit(self) -> float:
        return self.request.time_limit


@dataclass(frozen=True)
class Prove(AboutModel[ProofOutcome]):
    do = "prove"
    answer = ProofOutcome
    request: Limit
    keep_at: str = ""  # where to leave a pickle of the proof

    @property
    def time_limit(self) -> float:
        return self.request.time_limit


@dataclass(frozen=True)
class Explain(AboutModel[Outcome]):
    """Of a proof that an LP has no optimum. What is left at `keep_at` holds even if the worker is killed later."""

    do = "explain"
    answer = Outcome
    request: Limit
    proof_at: str
    keep_at: str

    @property
    def time_limit(self) -> float:
        return self.request.time_limit


@dataclass(frozen=True)
class Calibrate(Question[Calibration]):
    do = "calibrate"
    answer = Calibration


_QUESTIONS: dict[object, type[Question[Any]]] = {
    kind.do: kind for kind in (Describe, Load, FindOptimum, Run, Prove, Explain, Calibrate)
}


def write_question(question: Question[Any]) -> bytes:
    return as_line({"do": question.do} | to_plain(question)).encode()


def read_question(line: bytes) -> Question[Any]:
    plain = parse(line)
    return from_plain(plain, _QUESTIONS[plain["do"]])


def write_reply(reply: object) -> bytes:
    return as_line(reply).encode()


def read_reply(line: bytes, question: Question[Answer]) -> Phase | Imports | Logged | Judged | Answer | Outcome:
    plain = parse(line)
    if "phase" in plain:
        return from_plain(plain, Phase)
    if "so_far" in plain:
        return from_plain(plain, Imports)
    if "logged" in plain:
        return from_plain(plain, Logged)
    if "judged" in plain:
        return from_plain(plain, Judged)
    if "status" in plain and not issubclass(question.answer, Outcome):
        return from_plain(plain, Outcome)
    return from_plain(plain, question.answer)
