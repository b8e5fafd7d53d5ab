"""What a report says of runs that were measured apart: by several commands, on several machines, or merged."""

from collections import defaultdict

from ...results.machine import Machine
from ...results.manifest import Manifest, Results
from ...results.records import Record
from ...results.stats import Ranking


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


def gaps_of_merging(results: Results) -> list[str]:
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


def cautions(results: Results) -> list[str]:
    found = [] if is_interleaved(results) else [_not_interleaved(results)]
    return found + _several_machines(results.manifest)
