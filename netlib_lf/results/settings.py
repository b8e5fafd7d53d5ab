"""What a study measures, and on which terms. A results folder keeps these in its manifest."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal

from ..checks.rule import Rule
from ..checks.rules import rule_named
from ..checks.rules.accuracy import RULE as ACCURACY
from ..checks.rules.strict import RULE as STRICT
from ..errors import finite, whole
from ..solvers.base import DEFAULT_X0
from ..solving.checked_solve import PROOF_TIME_LIMIT
from .codec import omitted_if

Source = Literal["repository", "index", "file", "generated", "memory"]


def seconds_for_a_run(time_limit: float | None, iteration_limit: int | None) -> float:
    """With a budget of steps, the default only ends a run that hangs, so that a slow language costs no step."""
    if time_limit is not None:
        return time_limit
    return 10.0 if iteration_limit is None else 3600.0


class Kind(StrEnum):
    """What a study is for, and so how its results are drawn."""

    COMPARE = "compare"
    TABLE1 = "table1"
    RANDOM = "random"
    CONVERGENCE = "convergence"
    CLASSIFICATION = "classification"
    SENSITIVITY = "sensitivity"
    THEOREM = "theorem"
    NUMPY_TABLE1 = "numpy-table1"
    NUMPY_RANDOM = "numpy-random"


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How a worker makes a system: a random one of some size, Ax ≤ −margin from a labelled table, or given arrays."""

    kind: Literal["gaussian", "correlated", "labelled", "arrays"]
    rows: int = omitted_if(0)
    columns: int = omitted_if(0)
    label: str | None = None  # the table's label column, if the user named it
    margin: float = 0.0
    scaled: bool = omitted_if(False)  # each of the table's features to a mean of 0 and a variance of 1
    slack: float = omitted_if(0.0)  # added to a random system's b, which gives its solutions an interior


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Settings that one instance has for itself."""

    tol: float | None = omitted_if(None)
    beta: int | None = omitted_if(None)
    x0: float | None = omitted_if(None)
    time_limit: float | None = omitted_if(None)
    unit_rows: bool | None = omitted_if(None)


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A model file, or a system that the worker makes itself from `recipe`."""

    name: str  # unique in its study. It is for people: what an instance is, `known_as` and `recipe` say.
    known_as: str = ""  # its name in the catalogue, or the paper's data set that it is
    path: str = omitted_if("")
    pickled: bool = omitted_if(False)  # the file is our own pickle of an LP that a program gave us
    sha256: str = ""
    source: Source = "file"
    recipe: Recipe | None = None
    optimum: float | None = None
    optimum_source: Literal["catalogue", "user", ""] = ""  # empty if a reference solve must find it
    error: str = omitted_if("")  # why there is no file to read
    overrides: Overrides = field(default_factory=Overrides)
    solvers: tuple[str, ...] | None = None  # the labels that run on it, if not all
    repeats: int | None = None
    curves: int = 0  # seeds for which a separate, untimed run records a convergence curve

    def without_paths(self) -> "Instance":
        """For the manifest: a results folder may be published."""
        return replace(self, path="", error="")


@dataclass(frozen=True, kw_only=True)
class Settings:
    rule: Rule = STRICT
    tol: float = STRICT.default_tol
    duals_optional: bool = omitted_if(False)  # no rule was named: an answer with no duals is held to the reference
    is_tol_given: bool = field(default=True, compare=False, metadata={"unsent": True})
    repeats: int = 3
    first_seed: int = 0
    time_limit: float = 10.0
    time_limits: dict[str, float] = field(default_factory=dict)  # for single solvers
    memory_limit: float | None = None  # MB for a worker; by default its share of 80% of the machine's
    x0: float = DEFAULT_X0
    unit_rows: bool = False
    give_up: bool = False  # no solver is repeated on an instance once it has hit a limit there
    reference_time_limit: float = 120.0
    jobs: int = 1
    read_limits: dict[str, int] = field(default_factory=dict)  # max_bytes, max_line_length
    shuffle: bool = omitted_if(False)  # each seed has its own order of rows and columns
    proof_time_limit: float = omitted_if(PROOF_TIME_LIMIT)  # for the proof of each LP
    iteration_limit: int | None = omitted_if(None)

    def __post_init__(self) -> None:
        checked = {
            "x0": finite("x0", self.x0),
            "repeats": whole("repeats", self.repeats, 1),
            "jobs": whole("jobs", self.jobs, 1),
            "first_seed": whole("seed", self.first_seed, 0),
            "tol": finite("tol", self.tol, 0, strict=True),
            "time_limit": finite("time limit", self.time_limit, 0, strict=True),
            "reference_time_limit": finite("reference time limit", self.reference_time_limit, 0, strict=True),
            "proof_time_limit": finite("proof time limit", self.proof_time_limit, 0),
            "give_up": bool(self.give_up),
            "shuffle": bool(self.shuffle),
        }
        if self.memory_limit is not None:
            checked["memory_limit"] = finite("memory limit", self.memory_limit, 0, strict=True)
        if self.iteration_limit is not None:
            checked["iteration_limit"] = whole("iteration limit", self.iteration_limit, 1)
        for name, value in checked.items():  # 10 and 10.0 must give the same key
            object.__setattr__(self, name, value)
        for name, value in self.read_limits.items():
            whole(name, value, 1)

    def under(self, rule: str | None, tol: float | None) -> "Settings":
        """With the rule and the tolerance that the user gave, if any."""
        named = STRICT if rule is None else rule_named(rule)
        chosen = named.default_tol if tol is None else tol
        return replace(self, rule=named, tol=chosen, duals_optional=rule is None, is_tol_given=tol is not None)

    def terms(self, instance: Instance, label: str, beta: int | None = None) -> "Terms":
        own, time_limit = instance.overrides, self.time_limits.get(label, self.time_limit)
        return Terms(
            rule=self.rule,
            tol=self.tol if own.tol is None else own.tol,
            x0=self.x0 if own.x0 is None else own.x0,
            unit_rows=self.unit_rows if own.unit_rows is None else own.unit_rows,
            time_limit=time_limit if own.time_limit is None else own.time_limit,
            iteration_limit=self.iteration_limit,
            beta=beta or own.beta,
            shuffle=self.shuffle,
            duals_optional=self.duals_optional,
        )

    def with_the_optimum_told(self) -> "Settings":
        """For a solver that must be told it, or a plain system. A rule that was named stays."""
        return self.under(ACCURACY.name, self.tol if self.is_tol_given else None) if self.duals_optional else self


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What one run is held to. A worker makes the solver's Request from these."""

    rule: Rule
    tol: float
    x0: float
    unit_rows: bool
    time_limit: float
    beta: int | None
    seed: int = omitted_if(0)
    tightening: float = omitted_if(1.0)
    shuffle: bool = omitted_if(False)
    duals_optional: bool = omitted_if(False)
    iteration_limit: int | None = omitted_if(None)

    def is_over_the_steps(self, iterations: int | None) -> bool:
        return self.iteration_limit is not None and (iterations or 0) > self.iteration_limit


@dataclass(frozen=True, kw_only=True)
class Extra:
    """What the report of one kind of study needs to know."""

    roles: dict[str, str] | None = omitted_if(None)  # Table 1: the label of the solver in each column
    lam: str | None = omitted_if(None)  # Table 1: ASKM's λ
    delta: float | None = omitted_if(None)  # Table 1: SKM's δ
    start: float | None = omitted_if(None)  # the theorem: no less than ‖x₀ − x*‖² in the norm of (AᵀA)†
    radius: float | None = omitted_if(None)  # the theorem: every solution is this near the one that b was made from
    added: dict[str, str] | None = omitted_if(None)  # by --solvers: each label, and the name of its column or line
    full: bool | None = omitted_if(None)  # an experiment: whether it has the paper's sizes
