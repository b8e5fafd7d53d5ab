"""Which solvers of several results folders are one and the same, and what to call those that are not."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..files import fingerprint
from ..solvers.identity import SolverInfo
from .machine import Machine
from .merging_checks import Part
from .records import Record

Slots = dict[tuple[str, int], Record]  # by instance and seed


@dataclass(kw_only=True)
class Entrant:
    """A solver as it was measured, which becomes one row of the ranking."""

    label: str  # as in its records here: the one that it was measured under
    info: SolverInfo
    path: Path  # of the first folder that has it
    folder: str  # the name of the one in which it was first measured
    machines: list[Machine]
    planned: set[str]  # the instances that it was to run on
    runs: Slots
    curves: Slots

    @property
    def imports(self) -> dict[str, str]:
        return {file: digest for run in self.runs.values() for file, digest in (run.imports or {}).items()}

    @property
    def keys(self) -> dict[str, str]:
        """By instance, for the runs that took place."""
        return {run.instance: run.key for run in self.runs.values() if run.ran}


def _slots(records: list[Record], shown: str, label: str, path: Path) -> Slots:
    """The records of the solver that the folder shows as `shown`, under its first `label`."""
    slots: Slots = {}
    for run in (replace(run, solver=label) for run in records if run.solver == shown):
        if slots.setdefault((run.instance, run.seed), run) != run:
            raise InputError(f"{path} has two different records of {shown} on {run.instance} with seed {run.seed}")
    return slots


def entrants_of(part: Part) -> Iterator[Entrant]:
    manifest = part.manifest
    for shown, info in manifest.solvers.items():
        label, folder = shown, os.fsencode(part.path.resolve().name).decode(errors="backslashreplace")
        if manifest.merged:
            label, folder = manifest.merged.origins[shown].label, manifest.merged.origins[shown].folder
        yield Entrant(
            label=label,
            info=info,
            path=part.path,
            folder=folder,
            machines=list(manifest.machines_of(shown)),
            planned={i.name for i in manifest.instances if i.solvers is None or shown in i.solvers},
            runs=_slots(part.results.runs, shown, label, part.path),
            curves=_slots(part.results.curves, shown, label, part.path),
        )


def _same_code(one: Entrant, other: Entrant) -> bool:
    ours, theirs = one.imports, other.imports
    same_imports = all(ours[file] == theirs[file] for file in ours.keys() & theirs.keys())
    return (one.label, one.info) == (other.label, other.info) and same_imports


def _share_a_machine(one: Entrant, other: Entrant) -> bool:
    return any(machine in other.machines for machine in one.machines)


def _common_runs(one: Entrant, other: Entrant) -> list[tuple[Record, Record]]:
    """The pairs that took place on the same instance with the same seed."""
    pairs = [(run, other.runs[slot]) for slot, run in one.runs.items() if slot in other.runs]
    return [(ours, theirs) for ours, theirs in pairs if ours.ran and theirs.ran]


def _share_a_run(one: Entrant, other: Entrant) -> bool:
    return _share_a_machine(one, other) and any(ours == theirs for ours, theirs in _common_runs(one, other))


def _complement(one: Entrant, other: Entrant) -> bool:
    """Whether they can be one row: no seed was measured twice, and no instance under two conditions."""
    ours, theirs = one.keys, other.keys
    if not (shared := ours.keys() & theirs.keys()):
        return True
    if not _share_a_machine(one, other) or any(ours[name] != theirs[name] for name in shared):
        return False
    return all(first == second for first, second in _common_runs(one, other))


def _absorb(one: Entrant, other: Entrant) -> None:
    one.machines += [machine for machine in other.machines if machine not in one.machines]
    one.planned |= other.planned
    for ours, theirs in ((one.runs, other.runs), (one.curves, other.curves)):
        ours.update({slot: run for slot, run in theirs.items() if slot not in ours or not ours[slot].ran})


def joined(entrants: list[Entrant]) -> list[Entrant]:
    """Each is absorbed by an earlier one that it repeats or continues, if there is one."""
    found: list[Entrant] = []
    for entrant in entrants:
        alike = [other for other in found if _same_code(other, entrant)]
        copies = [other for other in alike if _share_a_run(other, entrant)]
        home = next((other for other in copies or alike if _complement(other, entrant)), None)
        if clashing := [other for other in copies if other is not home]:
            raise InputError(
                f"cannot merge {clashing[0].path} and {entrant.path}: they share some runs of {entrant.label} but "
                "differ in others, so the shared ones would count twice"
            )
        if home is None:
            found.append(entrant)
        else:
            _absorb(home, entrant)
    return found


def _versions(entrant: Entrant, namesakes: list[Entrant]) -> str:
    """Only of the packages in which the namesakes differ."""
    return ", ".join(
        f"{package} {version}"
        for package, version in entrant.info.versions.items()
        if any(other.info.versions.get(package) != version for other in namesakes)
    )


def _hosts(entrant: Entrant, _: list[Entrant]) -> str:
    return "on " + ", ".join(sorted({machine.host for machine in entrant.machines}))


def _code(entrant: Entrant, _: list[Entrant]) -> str:
    digest = fingerprint([entrant.info.code, entrant.imports]) if entrant.imports else entrant.info.code
    return f"code {digest[:7]}"


def _folder(entrant: Entrant, _: list[Entrant]) -> str:
    return f"from {entrant.folder}"


_TRAITS: tuple[Callable[[Entrant, list[Entrant]], str], ...] = (_versions, _hosts, _code, _folder)


def labels(entrants: list[Entrant]) -> list[str]:
    """One for each. Namesakes get the traits that differ between them, in turn, until they are distinct."""
    tags: list[list[str]] = [[] for _ in entrants]
    for trait in _TRAITS:
        groups = defaultdict(list)
        for place, entrant in enumerate(entrants):
            groups[entrant.label, *tags[place]].append(place)
        for places in groups.values():
            namesakes = [entrants[place] for place in places]
            values = [trait(entrant, namesakes) for entrant in namesakes]
            if len(set(values)) > 1:
                for place, value in zip(places, values, strict=True):
                    tags[place] += [value] if value else []
    return _numbered([f"{e.label} ({', '.join(t)})" if t else e.label for e, t in zip(entrants, tags, strict=True)])


def _numbered(names: list[str]) -> list[str]:
    """The last resort, for folders that have the same name too."""
    totals, seen, found = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        found.append(f"{name} (folder {seen[name]})" if totals[name] > 1 else name)
    return found
