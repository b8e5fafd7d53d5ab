"""What is to be measured: instances × solvers × seeds, under one set of settings."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..errors import InputError
from ..results.settings import Extra, Instance, Kind, Settings, Terms
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from .instances import only_lps

DEFAULT_SOLVERS = ("auto", "highs-simplex", "highs-ipm")
_DEFAULT_WITH_OPTIMUM = ("skm", "askm", "askm-tuned", "highs-ipm", "highs-simplex", "highs-pdlp")


class Ration(NamedTuple):
    """A slow solver gets no more seeds on an instance once it has had both of these."""

    runs: int
    seconds: float


@dataclass(frozen=True)
class Study:
    instances: list[Instance]
    solvers: list[SolverSpec]
    settings: Settings
    kind: Kind = Kind.COMPARE
    extra: Extra = field(default_factory=Extra)
    keeps_solutions: bool = False  # each record has its x and y, in memory only
    keeps_answers: bool = False  # of the timed runs, in the results folder
    command: tuple[str, ...] = ()  # the words after netlib-lf, if it comes from a command
    tests_vertices: bool = True  # of a comparison's solved answers. It costs a factorisation for each, untimed.
    logs: bool = False  # the solver's work, as it goes
    keep_at: str = ""  # a folder in which each attempt of the one run leaves its files
    build: str | None = None  # a shell command, for the trees that the solvers' files lie in
    only_if_stored: frozenset[str] = frozenset()  # labels whose stored runs are kept, but which are not run
    rations: dict[str, Ration] = field(default_factory=dict)  # by label

    def __post_init__(self) -> None:
        if not self.solvers:
            raise InputError("name at least one solver")
        if label := _repeated([spec.label for spec in self.solvers]):
            raise InputError(f"two solvers are called {label!r}; give them different options, labels or file names")
        if name := _repeated([instance.name for instance in self.instances]):
            raise InputError(f"two instances are called {name!r}; rename one of the files")
        if not wants_the_optimum(self.settings, self.instances):
            only_lps(self.instances)
        if self.settings.shuffle and any(instance.recipe for instance in self.instances):
            raise InputError("--shuffle reorders LPs, but a plain system is among the instances")

    def suited_to(self, solvers: Iterable[SolverInfo]) -> "Study":
        """Where no rule was named, it depends on the solvers, which are known only once a worker has loaded them."""
        if any(info.needs_optimum for info in solvers) or wants_the_optimum(self.settings, self.instances):
            return replace(self, settings=self.settings.with_the_optimum_told())
        return self

    def solvers_for(self, instance: Instance) -> list[SolverSpec]:
        return [spec for spec in self.solvers if instance.solvers is None or spec.label in instance.solvers]

    def seeds_for(self, instance: Instance) -> range:
        repeats = self.settings.repeats if instance.repeats is None else instance.repeats
        return range(self.settings.first_seed, self.settings.first_seed + repeats)

    def curve_seeds_for(self, instance: Instance) -> range:
        return range(self.settings.first_seed, self.settings.first_seed + instance.curves)

    def terms(self, instance: Instance, spec: SolverSpec) -> Terms:
        """Those of the first attempt with seed 0."""
        return self.settings.terms(instance, spec.label, spec.beta)


def wants_the_optimum(settings: Settings, instances: list[Instance]) -> bool:
    """Whether, before any solver is known, the rule will be one that tells it."""
    return settings.rule.needs_optimum or (settings.duals_optional and any(each.recipe for each in instances))


def default_solvers(settings: Settings, instances: list[Instance]) -> tuple[str, ...]:
    return _DEFAULT_WITH_OPTIMUM if wants_the_optimum(settings, instances) else DEFAULT_SOLVERS


def default_solver(settings: Settings, instance: Instance) -> str:
    return "askm" if wants_the_optimum(settings, [instance]) else "auto"


def _repeated(names: list[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)
