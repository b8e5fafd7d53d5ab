"""What every report says about how, and on what, it was measured."""

from collections import Counter

from ..bench.manifest import Results
from ..bench.records import solver_warnings
from . import fairness
from .doubts import broken_rows
from .tables import Table

_SOURCES = {
    "repository": "from the pinned Netlib repository",
    "index": "converted from SciPy's source release, whose row order differs from Netlib's",
    "file": "from the user's files",
    "generated": "generated",
}
TOLD_THE_OPTIMUM = (
    "The projection solvers are told the optimal value, which is part of the feasibility form; HiGHS and SciPy are not."
)


def rule_in_words(results: Results) -> str:
    settings = results.manifest.settings
    has_own = any(instance.overrides.tol is not None for instance in results.manifest.instances)
    return settings.rule.in_words("each instance's ε" if has_own else f"{settings.tol:g}", settings.unit_rows)


def setting_notes(results: Results) -> list[str]:
    manifest = results.manifest
    sources = Counter(instance.source for instance in manifest.instances)
    threads = sorted({run.threads for run in results.runs if run.threads})
    notes = [
        f"Threads for each solver: {' or '.join(map(str, threads)) or 'none ran'}. Compilation, reading and model "
        "building are not timed.",
        f"Instances: {'; '.join(f'{number} {_SOURCES[source]}' for source, number in sources.items())}.",
    ]
    for machine in manifest.machines:
        packages = ", ".join(f"{name} {version}" for name, version in machine.packages.items())
        notes.append(
            f"Machine {machine.host}: {machine.processor}, {machine.cores} cores, {machine.memory_gb} GB, "
            f"{machine.system}; Python {machine.python}, {packages}."
        )
    return notes


def cautions(results: Results) -> list[str]:
    """Reasons to read the results with care."""
    manifest, found = results.manifest, []
    if (workers := manifest.workers_per_host) > 1:
        found.append(
            f"{workers} jobs ran in parallel on one machine. That disturbs timings: they share caches and memory "
            "bandwidth."
        )
    if len(manifest.machines) > 1:
        found.append("Several machines took part. Compare times within an instance, not between instances.")
    begun = {(run.instance, run.solver) for run in results.runs}
    planned = sum(len(i.solvers or manifest.solvers) for i in manifest.instances if i.repeats != 0)
    if len(begun) < planned:
        found.append(f"Incomplete: {len(begun)} of {planned} pairs of instance and solver have run so far.")
    found += [*fairness.by_build(results).values(), *fairness.by_cores(results).values()]
    broken, words = broken_rows(results)
    if broken:
        found.append(words)
    return found


def not_compared(results: Results) -> Table:
    reasons = {run.instance: [run.status, run.message] for run in results.runs if not run.ran}
    rows = [[name, *reason] for name, reason in reasons.items()]
    return Table("Not compared", ["instance", "status", "why"], rows, left=3)


def reading_warnings(results: Results) -> Table:
    rows = dict.fromkeys((run.instance, warning) for run in results.runs for warning in run.warnings)
    return Table("Warnings from reading", ["instance", "warning"], list(rows), left=2)


def warnings_from_solvers(results: Results) -> Table:
    rows = dict.fromkeys(
        (run.instance, run.solver, text) for run in results.runs for text in solver_warnings(run.details)
    )
    return Table("Warnings from solvers", ["instance", "solver", "warning"], list(rows), left=3)
