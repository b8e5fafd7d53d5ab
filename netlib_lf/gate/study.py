"""What the timing gate measures: Table 1 by default, or the user's own files and solvers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..bench.instances import all_readable, resolve, with_paper_settings
from ..bench.study import Study, wants_the_optimum
from ..checks.rules.paper import RULE as PAPER
from ..errors import InputError
from ..results.settings import Kind, Settings
from ..solvers import registry
from ..solvers.identity import SolverInfo
from .baseline_file import StoredCase, stored_cases

_DEFAULT_SOLVERS = ("highs-ipm", "highs-simplex")
_WITH_THE_OPTIMUM = ("askm", "skm")  # they join those under a rule that tells it


def _as_stored(settings: Settings, entry: StoredCase, rule: str | None, tol: float | None) -> Settings:
    """A baseline keeps its own rule and tolerance. Others that are named stay, and are refused with their case."""
    terms = entry.request
    if rule not in (None, terms.rule.name):
        return settings
    return replace(
        settings,
        rule=terms.rule.at_edition(entry.rule_edition),
        tol=terms.tol if tol is None else tol,
        duals_optional=terms.duals_optional and rule is None,
    )


def _as_in_the_paper(study: Study) -> Study:
    settings = study.settings
    instances = with_paper_settings(study.instances, settings.tol if settings.is_tol_given else None)
    return replace(study, instances=instances, settings=replace(settings, rule=PAPER, duals_optional=False))


def suited_to(study: Study, solvers: Iterable[SolverInfo]) -> Study:
    """Where no rule was named, a solver that is told the optimal value runs Table 1 as the paper does."""
    suited = study.suited_to(solvers)
    return _as_in_the_paper(study) if study.kind == Kind.TABLE1 and suited.settings != study.settings else suited


def gated_study(
    paths: Sequence[str],
    solvers: Sequence[str],
    settings: Settings,
    rule: str | None,
    tol: float | None,
    optima: Mapping[str, float],
    baseline: Path | None = None,
    is_update: bool = False,
) -> Study:
    """Without `paths`, on Table 1's LPs."""
    instances, settings = all_readable(resolve(paths or ["table1"], optima)), settings.under(rule, tol)
    stored = [] if baseline is None else stored_cases(baseline)
    contents = {instance.sha256 for instance in instances}
    if not is_update and (entry := next((entry for entry in stored if entry.sha256 in contents), None)):
        settings = _as_stored(settings, entry, rule, tol)
    elif not paths and not solvers and rule is None:
        settings = settings.under(PAPER.name, tol)
    defaults = [*(_WITH_THE_OPTIMUM if wants_the_optimum(settings, instances) else ()), *_DEFAULT_SOLVERS]
    if any(entry.case.endswith(" / adr") for entry in stored):  # one that was written without it must still pass
        defaults.append("adr")
    specs = registry.parse_all(solvers or defaults)
    if fixed := [spec.label for spec in specs if spec.revision]:
        raise InputError(f"solver {fixed[0]}: the gate takes a file as it is now; give the revision to --against")
    study = Study(instances, specs, settings, Kind.COMPARE if paths else Kind.TABLE1, tests_vertices=False)
    return _as_in_the_paper(study) if not paths and settings.rule is PAPER else study
