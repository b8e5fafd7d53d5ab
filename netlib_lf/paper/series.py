"""The experiments' records, arranged by system, method and β."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum

from ..checks.status import Status
from ..results.manifest import Results
from ..results.records import Record
from ..results.settings import Instance
from ..results.stats import Cell, cells
from ..solvers.identity import SolverInfo

Series = dict[int, Cell]  # by β, rising. A solver without β has it as 0.
Pairs = dict[str, tuple[Cell, Cell]]  # ASKM's runs and SKM's, by LP

READINGS = {False: "Ā as it is", True: "unit rows"}  # of the paper's halting rule, by `unit_rows`


class PaperMethod(Enum):
    """The values are for people."""

    SKM = "SKM"
    ASKM = "ASKM, λ = 0"
    ASKM_MIN = "ASKM, λ = λ_min"
    TUNED = "askm-tuned"
    SIMPLEX = "highs-simplex"
    IPM = "highs-ipm"
    PDLP = "highs-pdlp"
    ASKM_ZETA_ONE = "ASKM, λ = 0, ζ set to 1"


AS_PRINTED = (PaperMethod.ASKM, PaperMethod.ASKM_MIN)
_BY_SOLVER = {
    "skm": PaperMethod.SKM,
    "askm": PaperMethod.ASKM,
    "skm-numpy": PaperMethod.SKM,
    "askm-numpy": PaperMethod.ASKM,
    "askm-tuned": PaperMethod.TUNED,
    "highs-simplex": PaperMethod.SIMPLEX,
    "highs-ipm": PaperMethod.IPM,
    "highs-pdlp": PaperMethod.PDLP,
}


@dataclass(frozen=True)
class SystemSeries:
    instance: Instance
    series: dict[PaperMethod, Series]
    added: dict[str, Series]  # by --solvers. No verdict looks at these.

    @property
    def kind(self) -> str | None:
        return self.instance.recipe.kind if self.instance.recipe else None

    @property
    def is_scaled(self) -> bool:
        return self.instance.recipe is not None and self.instance.recipe.scaled

    def added_runs(self, name: str) -> list[Record]:
        return [run for cell in self.added.get(name, {}).values() for run in cell.runs]

    def cells(self, *methods: PaperMethod) -> list[Cell]:
        return [cell for method in methods for cell in self.series.get(method, {}).values()]


def method_of(info: SolverInfo) -> PaperMethod | None:
    method = _BY_SOLVER.get(info.name or "")
    if method is PaperMethod.ASKM and info.options.get("zeta") == 1:
        return PaperMethod.ASKM_ZETA_ONE
    if method is PaperMethod.ASKM and info.options.get("lam") == "min":
        return PaperMethod.ASKM_MIN
    return method


def beta_of(info: SolverInfo) -> int:
    return info.beta or int(info.options.get("beta", 0))


def systems(results: Results) -> list[SystemSeries]:
    """Those on which something ran, in the manifest's order. An experiment has either runs or curves."""
    solvers, lines = results.manifest.solvers, results.manifest.extra.added or {}
    found: dict[str, dict[PaperMethod, Series]] = defaultdict(dict)
    added: dict[str, dict[str, Series]] = defaultdict(dict)
    by_beta = sorted(cells(results.runs + results.curves).items(), key=lambda item: beta_of(solvers[item[0][1]]))
    for (name, label), cell in by_beta:
        if label in lines:
            added[name].setdefault(lines[label], {})[beta_of(solvers[label])] = cell
        elif (method := method_of(solvers[label])) is not None:
            found[name].setdefault(method, {})[beta_of(solvers[label])] = cell
    return [
        SystemSeries(each, found[each.name], added[each.name])
        for each in results.manifest.instances
        if each.name in found
    ]


def unhalted(sensitivity: Results) -> dict[str, Series]:
    """ASKM's runs without a halting rule, by Netlib LP."""
    left_to_run = [system for system in systems(sensitivity) if system.instance.overrides.tol == 0]
    return {system.instance.known_as: system.series[PaperMethod.ASKM] for system in left_to_run}


def over_many_seeds(results: Results, unit_rows: bool = False) -> Pairs:
    """At Table 1's own settings, under one reading of its rule."""
    found = [system for system in systems(results) if system.instance.repeats and len(system.series) == 2]
    found = [system for system in found if bool(system.instance.overrides.unit_rows) == unit_rows]
    return {s.instance.known_as: (s.cells(PaperMethod.ASKM)[0], s.cells(PaperMethod.SKM)[0]) for s in found}


def diverged(cell: Cell) -> int:
    """How many of its runs did."""
    return sum(run.status == Status.DIVERGED for run in cell.runs)
