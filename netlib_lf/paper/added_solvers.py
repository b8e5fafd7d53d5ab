"""`--solvers` of `table1` and `experiment`: more columns and lines, which count in no verdict."""

from collections.abc import Sequence
from dataclasses import replace

from ..bench.study import Study
from ..errors import InputError
from ..results.settings import Instance
from ..solvers.built_in import ROW_ACTION
from ..solvers.registry import SolverSpec, is_ours


def _may_sample(spec: SolverSpec) -> bool:
    """A user's solver is taken to."""
    return not is_ours(spec) or spec.target in ROW_ACTION


def _betas(instance: Instance, study: Study) -> list[int]:
    return [spec.options["beta"] for spec in study.solvers_for(instance) if spec.target == "skm"]


def _variants(spec: SolverSpec, betas: list[int]) -> list[SolverSpec]:
    if not _may_sample(spec):
        return [spec] if betas else []
    if "beta" in spec.options:
        raise InputError(f"solver {spec.label}: the figures vary the sample size themselves, so give no option beta")
    return [replace(spec, label=f"{spec.label} (β = {beta})", beta=beta) for beta in betas]


def with_lines(study: Study, added: Sequence[SolverSpec]) -> Study:
    """Each runs wherever SKM does, at its every β. The rivals that have no β are drawn only if they are stored."""
    if not added:
        return study
    specs, names, instances = {spec.label: spec for spec in study.solvers}, {}, []
    for instance in study.instances:
        labels = list(instance.solvers or ())
        for spec in added:
            for variant in _variants(spec, _betas(instance, study)):
                if specs.setdefault(variant.label, variant) != variant:
                    raise InputError(f"two solvers are called {spec.label!r}; rename one of the files")
                if variant not in study.solvers:
                    names[variant.label] = spec.label
                labels.append(variant.label)
        instances.append(replace(instance, solvers=tuple(dict.fromkeys(labels))))
    unasked = frozenset(spec.label for spec in study.solvers if not _may_sample(spec) and spec not in added)
    extra = replace(study.extra, added=names or None)
    return replace(study, instances=instances, solvers=list(specs.values()), extra=extra, only_if_stored=unasked)
