"""What the timing gate measures: Table 1 by default, or the user's own files and solvers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..bench.instances import resolve
from ..bench.study import Settings, Study
from ..errors import InputError
from ..solvers import registry
from .table1 import with_paper_settings

DEFAULT_SOLVERS = ("askm", "skm", "highs-ipm", "highs-simplex")


def gated_study(
    paths: Sequence[str],
    solvers: Sequence[str],
    settings: Settings,
    rule: str | None,
    tol: float | None,
    optima: Mapping[str, float],
) -> Study:
    """Without `paths`: Table 1, under the paper's rule, ε and β. With them: the accuracy rule at 1e-4."""
    specs = [registry.parse(name) for name in solvers or DEFAULT_SOLVERS]
    instances = resolve(paths or ["table1"], optima)
    if errors := dict.fromkeys(instance.error for instance in instances if instance.error):
        raise InputError("\n".join(errors))
    if not paths and rule in (None, "paper"):
        rule, instances = "paper", with_paper_settings(instances, tol)
    return Study(instances, specs, replace(settings, rule=rule or "accuracy", tol=1e-4 if tol is None else tol))
