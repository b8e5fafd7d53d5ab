"""What every report says about how, and on what, it was measured."""

from collections import Counter, defaultdict

from ..bench.machine import Machine
from ..bench.manifest import Manifest, Results
from ..bench.records import Record, solver_warnings
from ..bench.stats import Ranking
from ..bench.study import Instance
from ..datasets.catalogue import catalogue
from . import fairness
from .doubts import broken_rows, disagreements
from .tables import Table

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


def rule_in_words(results: Results) -> str:
    settings = results.manifest.settings
    has_own = any(instance.overrides.tol is not None for instance in results.manifest.instances)
    return settings.rule.in_words("each instance's ε" if has_own else f"{settings.tol:g}", settings.unit_rows)


def _took_turns(runs: list[Record]) -> bool:
    """On one instance: some command ran all the solvers, and no seed was split between commands."""
    by_solver, by_seed = defaultdict(set), defaultdict(set)
    for run in runs:
        by_solver[run.solver].add(run.study_started)
        by_seed[run.seed].add(run.study_started)
    ran_all = set.intersection(*by_solver.values())
    return bool(ran_all) and all(len(commands) == 1 for commands in by_seed.values())


def _measured_apart(results: Results) -> tuple[set[str], int]:
    """The instances on which the solvers did not take turns, and on how many several solvers ran."""
    by_instance = defaultdict(list)
    for run in results.runs:
        if run.ran:
            by_instance[run.instance].append(run)
    contested = {name: runs for name, runs in by_instance.items() if len({run.solver for run in runs}) > 1}
    joined = results.manifest.merged.apart if results.manifest.merged else ()
    return {name for name, runs in contested.items() if name in joined or not _took_turns(runs)}, len(contested)


def is_interleaved(results: Results) -> bool:
    """Whether the solvers took turns on every instance, so that a change in the machine's speed met them all."""
    apart, _ = _measured_apart(results)
    return not apart


def _where_apart(results: Results) -> str:
    """Nothing if it holds for the whole ranking, which a small count would play down."""
    apart, contested = _measured_apart(results)
    ranked = set(Ranking(results).instances)
    if len(apart) == contested or (ranked and ranked <= apart):
        return ""
    return f" on {len(apart)} of {contested} instances"


def interleaving(results: Results) -> str:
    """A clause to follow the number of seeds."""
    if is_interleaved(results):
        return "with the solvers interleaved"
    return f"with the solvers not interleaved{_where_apart(results)}"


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
        _dates(results),
    ]
    for machine in manifest.machines:
        packages = ", ".join(f"{name} {version}" for name, version in machine.packages.items())
        notes.append(
            f"Machine {machine.host}: {machine.processor}, {machine.cores} cores, {machine.memory_gb} GB, "
            f"{machine.system}; Python {machine.python}, {packages}."
        )
    return notes


def _hardware(machine: Machine) -> str:
    return f"{machine.host} ({machine.processor}, {machine.cores} cores, {machine.memory_gb} GB)"


def _several_machines(manifest: Manifest) -> list[str]:
    if manifest.merged is None or not manifest.merged.apart:
        advice = "Several machines took part. Compare times within an instance, not between instances."
        return [advice] if len(manifest.machines) > 1 else []
    if len(set(map(_hardware, manifest.machines))) == 1:
        return ["The folders were measured with different software versions."] if len(manifest.machines) > 1 else []
    solvers = defaultdict(list)
    for label in manifest.solvers:
        solvers[" and ".join(dict.fromkeys(map(_hardware, manifest.machines_of(label))))].append(label)
    places = "; ".join(f"{', '.join(labels)} on {place}" for place, labels in solvers.items())
    return [f"The times compare machines as well as solvers: {places}."]


def _not_interleaved(results: Results) -> str:
    cause = "merged from several folders" if results.manifest.merged else "measured by several commands"
    return (
        f"The runs were not interleaved{_where_apart(results)}: they were {cause}. A change in a machine's speed "
        "between them looks like a difference between solvers, and the intervals do not cover it."
    )


def _gaps_of_merging(results: Results) -> list[str]:
    manifest, found = results.manifest, []
    if any(instance.solvers is not None for instance in manifest.instances):
        found.append(
            f"Not every solver ran on every instance. The ranking and the profile cover only the "
            f"{len(Ranking(results).instances)} of {len(manifest.instances)} on which all did."
        )
    if manifest.merged and not manifest.merged.same_seeds:
        found.append(
            f"The folders were run with different seeds, so a solver may have had fewer than "
            f"{manifest.settings.repeats}, and with them fewer chances to fail."
        )
    return found


def cautions(results: Results, is_ranked: bool = True) -> list[str]:
    """Reasons to read the results with care. Table 1 is not ranked, and shows the quality itself."""
    manifest, found = results.manifest, []
    if (workers := manifest.workers_per_host) > 1:
        found.append(
            f"{workers} jobs ran in parallel on one machine. That disturbs timings: they share caches and memory "
            "bandwidth."
        )
    if not is_interleaved(results):
        found.append(_not_interleaved(results))
    found += _several_machines(manifest)
    if manifest.merged:
        found += _gaps_of_merging(results)
    begun = {(run.instance, run.solver) for run in results.runs}
    planned = sum(len(i.solvers or manifest.solvers) for i in manifest.instances if i.repeats != 0)
    if len(begun) < planned:
        found.append(f"Incomplete: {len(begun)} of {planned} pairs of instance and solver have run so far.")
    found += fairness.by_cores(results).values()
    if not is_ranked:
        return found
    found += fairness.by_build(results).values()
    if apart := disagreements(results):
        found.append(apart)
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
