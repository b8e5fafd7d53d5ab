"""What every report says about how, and on what, it was measured."""

from collections import Counter

from ...checks.shortfall import plain_number
from ...datasets.catalogue import catalogue
from ...results.manifest import Results
from ...results.settings import Instance
from .by_steps import out_of_steps, without_a_count

_SOURCES = {
    "repository": "from the pinned Netlib repository",
    "other repository": "from the pinned repositories of the other sets",
    "index": "converted from SciPy's source release, whose row order differs from Netlib's",
    "file": "from the user's files",
    "generated": "generated",
    "memory": "given by a program",
}
TOLD_THE_OPTIMUM = (
    "The projection solvers are told the optimal value, which is part of the feasibility form; HiGHS and SciPy are not."
)


def _within_the_budget(results: Results) -> str:
    budget = results.manifest.settings.iteration_limit
    return "" if budget is None else f", in at most {budget:,} iterations"


def _on_the_budget(results: Results) -> list[str]:
    if (budget := results.manifest.settings.iteration_limit) is None:
        return []
    return [
        f"Each run had a budget of {budget:,} iterations, of whatever kind its solver counts. The row-action methods "
        "stop there. Another solver may run on, and then fails even if its answer meets the rule."
    ]


def rule_in_words(results: Results) -> str:
    settings = results.manifest.settings
    has_own = any(instance.overrides.tol is not None for instance in results.manifest.instances)
    judged = settings.rule.at_edition(results.manifest.rule_edition)
    tol = "each instance's ε" if has_own else f"{settings.tol:g}"
    return judged.in_words(tol, settings.unit_rows) + _within_the_budget(results)


def rule_in_brief(results: Results) -> str:
    settings = results.manifest.settings
    words = f"Solved means that every run met the rule {settings.rule.name} at {plain_number(settings.tol)}"
    words += f"{_within_the_budget(results)}."
    if over := dict.fromkeys(run.solver for run in out_of_steps(results)):
        words += f" Failed for that budget, however little time it took: {', '.join(over)}."
    if settings.iteration_limit is not None and (silent := without_a_count(results)):
        words += f" Not held to it, as they gave no count: {', '.join(silent)}."
    return words


def _dates(results: Results) -> str:
    ran = [run for run in results.runs + results.curves if run.ran]
    days = sorted(run.started[:10] for run in ran if run.started)
    if not days:
        return "The records carry no dates, so they cannot show whether a solver was added later by resuming."
    span = f"on {days[0]}" if days[0] == days[-1] else f"from {days[0]} to {days[-1]}"
    undated = f"; {len(ran) - len(days)} older record(s) carry no date" if len(days) < len(ran) else ""
    return f"Measured {span} (UTC){undated}."


def _source(instance: Instance) -> str:
    if instance.source == "repository" and instance.known_as and instance.known_as not in catalogue("netlib"):
        return "other repository"
    return instance.source


def setting_notes(results: Results) -> list[str]:
    manifest = results.manifest
    sources = Counter(map(_source, manifest.instances))
    threads = sorted({run.threads for run in results.runs if run.threads})
    notes = [
        f"Threads for each solver: {' or '.join(map(str, threads)) or 'none ran'}. Compilation, reading and model "
        "building are not timed, unless a solver is a program that reads the file itself.",
        f"Instances: {'; '.join(f'{number} {_SOURCES[source]}' for source, number in sources.items())}.",
        *_on_the_budget(results),
        _dates(results),
    ]
    for machine in manifest.machines:
        packages = ", ".join(f"{name} {version}" for name, version in machine.packages.items())
        notes.append(
            f"Machine {machine.host}: {machine.processor}, {machine.cores} cores, {machine.memory_gb} GB, "
            f"{machine.system}; Python {machine.python}, {packages}."
        )
    return notes
