"""From stored results to the cases of each claim. Nothing here looks at a label, or makes a sentence."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from ...checks.rules.accuracy import RULE as ACCURACY
from ...checks.status import Status
from ...datasets.published import CREDIT_CARD, PUBLISHED
from ...results.manifest import Results
from ...results.records import Record
from ...results.settings import Instance
from ...results.stats import Cell, cells
from ..scores import Score
from ..seeds import Cost
from ..series import AS_PRINTED, Pairs, PaperMethod, SystemSeries, diverged, over_many_seeds, systems, unhalted
from ..table1.tables import Table1
from ..theorem import TheoremCase, theorem_cases
from .races import (
    Case,
    Decide,
    Race,
    best_of,
    is_clearly_faster,
    is_faster_on_a_curve,
    is_surely_faster,
    iterations,
    mean_cost,
    race,
    says_something,
    total_seconds,
)


def generated(results: Results | None, kind: str) -> list[SystemSeries]:
    """The systems of one kind on which SKM ran."""
    found = systems(results) if results else []
    return [system for system in found if system.kind == kind and PaperMethod.SKM in system.series]


def data_set(classification: Results | None, known_as: str, scaled: bool = False) -> list[SystemSeries]:
    """One of the paper's data sets, to each threshold."""
    found = [system for system in generated(classification, "labelled") if system.instance.known_as == known_as]
    return [system for system in found if system.is_scaled == scaled]


def thresholds_claimed(found: list[SystemSeries]) -> list[SystemSeries]:
    """On the credit card data, the paper claims a lead at the smaller error only."""
    if found and found[0].instance.known_as == CREDIT_CARD:
        return [min(found, key=lambda system: system.instance.overrides.tol or 0.0)]
    return found


def _as_printed(system: SystemSeries, beta: int) -> list[Cell]:
    """ASKM with each of its two λ."""
    found = [system.series.get(method, {}).get(beta) for method in AS_PRINTED]
    return [cell for cell in found if cell and says_something(cell)]


def against_skm(
    found: Sequence[SystemSeries], cost: Cost, least_beta: int = 1, decide: Decide = is_clearly_faster
) -> Race:
    """A case is one system at one β, and the better of ASKM's two λ counts."""
    pairings = [
        (_as_printed(system, beta), skm)
        for system in found
        for beta, skm in system.series[PaperMethod.SKM].items()
        if beta >= least_beta
    ]
    return race(pairings, cost, decide)


@dataclass(frozen=True)
class Steps:
    """The mean iterations in one case in which both finished, with the better of ASKM's two λ."""

    system: str
    beta: int
    askm: float
    skm: float


def steps_by_ratio(found: Sequence[SystemSeries]) -> list[Steps]:
    """From ASKM's best case to its worst."""
    cases = []
    for system in found:
        for beta, cell in system.series[PaperMethod.SKM].items():
            askm = min((mean_cost(own, iterations) for own in _as_printed(system, beta)), default=math.inf)
            if askm < math.inf and 0 < (skm := mean_cost(cell, iterations)) < math.inf:
                cases.append(Steps(system.instance.name, beta, askm, skm))
    return sorted(cases, key=lambda case: case.askm / case.skm)


def diverging_by_default(found: Sequence[SystemSeries]) -> list[int]:
    """The β of each case in which ASKM diverges with its default, λ = 0."""
    return [
        beta for system in found for beta, cell in system.series.get(PaperMethod.ASKM, {}).items() if diverged(cell)
    ]


def _when_all_satisfied(run: Record, column: str) -> float | None:
    """When every row was first seen satisfied within the tolerance; for a run that timed out before, its end."""
    curve = run.curve or {column: [], "within_tol": []}
    for value, share in zip(curve[column], curve["within_tol"], strict=True):
        if share == 1:
            return value
    return curve[column][-1] if run.curve and run.status == Status.TIME_LIMIT else None


def iterations_until_satisfied(run: Record) -> float | None:
    return _when_all_satisfied(run, "iterations")


def seconds_until_satisfied(run: Record) -> float | None:
    """Without set-up."""
    seconds = _when_all_satisfied(run, "seconds")
    return None if seconds is None else seconds - (run.setup_seconds or 0.0)


def _is_slowest_at_one(by_beta: dict[int, Cell], cost: Cost) -> Case:
    """A run that diverged has no speed to compare."""
    timed = {beta: cell for beta, cell in by_beta.items() if not diverged(cell)}
    at_one = timed.pop(1, None)
    if at_one is None or not timed:
        return None
    cases = [is_faster_on_a_curve(cell, at_one, cost) for cell in timed.values()]
    if False in cases:
        return False
    return None if None in cases else True


def beta_one_is_slowest(found: Sequence[SystemSeries], cost: Cost) -> list[Case]:
    """On each system, for SKM and for ASKM with its better λ."""
    cases = []
    for system in found:
        skm = {beta: cell for beta, cell in system.series[PaperMethod.SKM].items() if says_something(cell)}
        askm = {
            beta: best_of(both, cost) for beta in system.series[PaperMethod.SKM] if (both := _as_printed(system, beta))
        }
        cases += [_is_slowest_at_one(series, cost) for series in (skm, askm) if 1 in series and len(series) > 1]
    return cases


def askm_solves(found: Sequence[SystemSeries]) -> list[Case]:
    """For each system and β, with the better λ. Our time limit is shorter than the paper's, so it settles nothing."""
    cases: list[Case] = []
    for system in found:
        for both in filter(None, (_as_printed(system, beta) for beta in system.series[PaperMethod.SKM])):
            if any(cell.solved for cell in both):
                cases.append(True)
            else:
                cases.append(None if any(cell.status == Status.TIME_LIMIT for cell in both) else False)
    return cases


def largest_diverging_betas(sensitivity: Results | None) -> list[int]:
    """For each LP on which ASKM was left to run; 0 if it never diverged there."""
    found = unhalted(sensitivity).values() if sensitivity else []
    return [max((beta for beta, cell in series.items() if diverged(cell)), default=0) for series in found]


def statuses(found: Sequence[SystemSeries], *methods: PaperMethod) -> Counter[Status]:
    return Counter(cell.status for system in found for cell in system.cells(*methods))


def training_accuracy(found: Sequence[SystemSeries]) -> float | None:
    """The median over all finished runs, of any method."""
    runs = [run for system in found for cell in system.cells(*PaperMethod) for run in cell.finished]
    shares = [run.strictly_satisfied for run in runs if run.strictly_satisfied is not None]
    return median(shares) if shares else None


def _asks_for_separation(instance: Instance) -> bool:
    return instance.recipe is not None and instance.recipe.margin > 0


def is_inseparable(classification: Results | None, known_as: str) -> list[Case]:
    """For each solver that settled whether Ax ≤ −1 has a solution, however often it was run."""
    if classification is None:
        return []
    names = {i.name for i in classification.manifest.instances if i.known_as == known_as and _asks_for_separation(i)}
    found = dict.fromkeys((run.solver, run.status) for run in classification.runs if run.instance in names)
    return [status == Status.INFEASIBLE for _, status in found if status in (Status.SOLVED, Status.INFEASIBLE)]


def _papers_lps(table: Table1) -> list[str]:
    """Table 1 can be run on any file with any settings, but the paper speaks of its own ten with its own."""
    one_copy_each = {each.known_as: name for name, each in table.instances.items() if table.published(name)}
    return list(one_copy_each.values())


def _out_of(found: Race, number: int) -> Race:
    """The cases that were not run stay open, so that a few LPs cannot settle a claim about ten."""
    return replace(found, cases=found.cases + [None] * (number - len(found.cases))) if found.cases else found


def on_table1(results: Results | None, roles: Sequence[str], cost: Cost) -> Race:
    """A case is one LP with one rival."""
    if results is None:
        return race([], cost)
    table = Table1(results)
    pairings = [([table.cell(lp, "askm")], table.cell(lp, role)) for lp in _papers_lps(table) for role in roles]
    return _out_of(race(pairings, cost), len(PUBLISHED) * len(roles))


def askm_and_skm(table1: Results | None, sensitivity: Results | None, unit_rows: bool = False) -> Pairs:
    """On the paper's ten LPs, over as many seeds as there are."""
    found = [over_many_seeds(sensitivity, unit_rows) if sensitivity else {}]
    if table1 is not None and not unit_rows:
        table = Table1(table1)
        pairs = {lp: (table.cell(lp, "askm"), table.cell(lp, "skm")) for lp in _papers_lps(table)}
        found.append({lp: (askm, skm) for lp, (askm, skm) in pairs.items() if askm and skm})
    return max(found, key=lambda each: sum(len(askm.runs) for askm, _ in each.values()))


def tested(pairs: Iterable[tuple[Cell, Cell]], cost: Cost, decide: Decide = is_surely_faster) -> Race:
    return _out_of(race([([askm], skm) for askm, skm in pairs], cost, decide), len(PUBLISHED))


def median_objective_gap(results: Results | None) -> float | None:
    """Where ASKM stops on Table 1."""
    if results is None:
        return None
    table = Table1(results)
    found = [cell.median("objective_gap") for lp in _papers_lps(table) if (cell := table.cell(lp, "askm"))]
    gaps = [gap for gap in found if gap is not None]
    return median(gaps) if gaps else None


def from_zero(sensitivity: Results | None, cost: Cost) -> Score | None:
    """ASKM against SKM on Table 1's LPs, from x₀ = 0."""
    if sensitivity is None:
        return None
    manifest, found = sensitivity.manifest, cells(sensitivity.runs)
    askm, skm = manifest.label_of("askm") or "", manifest.label_of("skm") or ""
    names = [instance.name for instance in manifest.instances if instance.overrides.x0 == 0]
    return Score.of([(found.get((name, askm)), found.get((name, skm))) for name in names], cost) if names else None


def at_equal_accuracy(netlib: Results | None) -> Race:
    """ASKM against HiGHS simplex, on the Netlib LPs of a comparison that has both, under the accuracy rule."""
    if netlib is None or netlib.manifest.settings.rule is not ACCURACY:
        return race([], total_seconds)
    askm, simplex = netlib.manifest.label_of("askm"), netlib.manifest.label_of("highs-simplex")
    if askm is None or simplex is None:
        return race([], total_seconds)
    found = cells(netlib.runs)
    names = [instance.name for instance in netlib.manifest.instances if instance.known_as]
    return race([([found.get((name, askm))], found.get((name, simplex))) for name in names], total_seconds)


def fair_tests_of_the_theorem(results: Results | None) -> list[TheoremCase]:
    """A system with a lone solution, and so with no radius, is not what the theorem assumes."""
    return theorem_cases(results) if results and results.manifest.extra.radius else []
