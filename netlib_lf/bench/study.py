"""What is to be measured: instances × solvers × seeds, under one set of settings."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from ..errors import InputError, finite, whole
from ..solvers.base import DEFAULT_X0
from ..solvers.registry import SolverSpec

DEFAULT_SOLVERS = ("skm", "askm", "askm-tuned", "highs-ipm", "highs-simplex", "highs-pdlp")


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A model file, or a system that the worker makes itself from `recipe`."""

    name: str
    path: str = ""
    sha256: str = ""
    source: str = "file"  # repository, index, file or generated
    recipe: dict[str, Any] | None = None
    optimum: float | None = None
    optimum_source: str = ""  # catalogue or user; empty if a reference solve must find it
    error: str = ""  # why there is no file to read
    overrides: dict[str, Any] = field(default_factory=dict)  # of tol, beta, x0, time_limit and rule
    solvers: tuple[str, ...] | None = None  # the labels that run on it, if not all
    repeats: int | None = None
    curves: int = 0  # seeds for which a separate, untimed run records a convergence curve

    def facts(self) -> dict[str, Any]:
        """For the manifest, which holds no paths: a results folder may be published."""
        return {key: value for key, value in asdict(self).items() if key not in ("path", "error")}


@dataclass(frozen=True, kw_only=True)
class Settings:
    rule: str = "accuracy"
    tol: float = 1e-4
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

    def __post_init__(self) -> None:
        if self.rule not in ("accuracy", "paper", "residual"):
            raise InputError(f"the rule must be accuracy, paper or residual, not {self.rule!r}")
        checked: dict[str, Any] = {
            "x0": finite("x0", self.x0),
            "repeats": whole("repeats", self.repeats, 1),
            "jobs": whole("jobs", self.jobs, 1),
            "first_seed": whole("seed", self.first_seed, 0),
        }
        for name in ("tol", "time_limit", "reference_time_limit", "memory_limit"):
            if (value := getattr(self, name)) is not None or name != "memory_limit":
                checked[name] = finite(name.replace("_", " "), value, 0, strict=True)
        for name, value in checked.items():  # 10 and 10.0 must give the same key
            object.__setattr__(self, name, value)
        for name, value in self.read_limits.items():
            whole(name, value, 1)


@dataclass(frozen=True)
class Study:
    instances: list[Instance]
    solvers: list[SolverSpec]
    settings: Settings
    kind: str = "compare"  # or table1, or the name of an experiment
    extra: dict[str, Any] = field(default_factory=dict)  # what the kind's report needs, kept in the manifest

    def __post_init__(self) -> None:
        if not self.solvers:
            raise InputError("name at least one solver")
        label, count = Counter(spec.label for spec in self.solvers).most_common(1)[0]
        if count > 1:
            raise InputError(f"two solvers are called {label!r}; give them different options or file names")

    def solvers_for(self, instance: Instance) -> list[SolverSpec]:
        return [spec for spec in self.solvers if instance.solvers is None or spec.label in instance.solvers]

    def seeds_for(self, instance: Instance) -> range:
        first = self.settings.first_seed
        return range(first, first + (self.settings.repeats if instance.repeats is None else instance.repeats))

    def request(self, instance: Instance, spec: SolverSpec) -> dict[str, Any]:
        """The fields of the Request that do not change from run to run."""
        shared = {name: getattr(self.settings, name) for name in ("rule", "tol", "x0", "unit_rows")}
        limit = self.settings.time_limits.get(spec.label, self.settings.time_limit)
        return shared | {"time_limit": limit, "beta": None} | instance.overrides
