"""Several results folders as one. The folders are only read."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..solving.proved_status import proved_status_in, with_proof
from .machine import Machine
from .manifest import Manifest, Merger, Origin, Results
from .merging_checks import Part, refuse_mismatches
from .merging_solvers import Entrant, Slots, entrants_of, joined, labels
from .reading import read_results
from .records import Record
from .settings import Instance, Settings


def refuse_touching(folders: list[Path], out: Path) -> None:
    """Before anything is written to `out`, or to its earlier/."""
    place = (out / "earlier").resolve()
    written = [path for path in (place, *place.parents, out) if path.exists()]
    written += [home for link in out.glob("*") if (home := Path(os.path.realpath(link)).parent).exists()]
    for folder in folders:
        homes = {folder, *(file.resolve().parent for file in folder.iterdir() if file.is_symlink() and file.exists())}
        is_inside = any(folder.samefile(path) for path in written)
        if is_inside or (out.exists() and any(map(out.samefile, homes))):
            raise InputError(f"writing to {out} would change {folder}, which is being merged; choose another --out")


def merged(folders: list[Path]) -> Results:
    """Refuses folders whose solvers cannot be ranked together."""
    if len(folders) < 2:
        raise InputError("name at least two results folders")
    parts = [Part(folder, read_results(folder)) for folder in folders]
    if ranged := next((part for part in parts if part.manifest.commit_range), None):
        raise InputError(
            f"{ranged.path} holds a range of commits, which is not merged; run its command again to extend it"
        )
    refuse_mismatches(parts)
    distinct = joined([entrant for part in parts for entrant in entrants_of(part)])
    entrants = dict(zip(labels(distinct), distinct, strict=True))
    runs = [run for label, entrant in entrants.items() for run in _records(entrant.runs, label)]
    curves = [run for label, entrant in entrants.items() for run in _records(entrant.curves, label)]
    return Results(_manifest(parts, entrants), under_all_proofs(runs), curves)


def under_all_proofs(runs: list[Record]) -> list[Record]:
    """One folder's proof holds for the runs of the others."""
    proved_statuses = {
        run.instance: proved_status for run in runs if (proved_status := proved_status_in(run)) is not None
    }
    return [with_proof(run, proved_statuses.get(run.instance), run.tol) if run.ran else run for run in runs]


def _records(slots: Slots, label: str) -> list[Record]:
    """A record of why nothing ran is dropped if the solver did run there in another folder."""
    measured = {run.instance for run in slots.values() if run.ran}
    return [replace(run, solver=label) for run in slots.values() if run.ran or run.instance not in measured]


def _manifest(parts: list[Part], entrants: dict[str, Entrant]) -> Manifest:
    machines = list({repr(machine): machine for part in parts for machine in part.manifest.machines}.values())
    return replace(
        parts[0].manifest,
        settings=_settings(parts),
        machines=machines,
        solvers={label: entrant.info for label, entrant in entrants.items()},
        instances=_instances(parts, entrants),
        provenance=tuple({repr(each): each for part in parts for each in part.manifest.provenance}.values()),
        merged=Merger(
            origins={label: _origin(entrant, machines) for label, entrant in entrants.items()},
            apart=_measured_apart(parts, list(entrants.values())),
            same_seeds=_have_same_seeds(parts),
        ),
    )


def _origin(entrant: Entrant, machines: list[Machine]) -> Origin:
    return Origin(label=entrant.label, folder=entrant.folder, machines=tuple(map(machines.index, entrant.machines)))


def _seeds(part: Part) -> range:
    settings = part.manifest.settings
    return range(settings.first_seed, settings.first_seed + settings.repeats)


def _have_same_seeds(parts: list[Part]) -> bool:
    earlier = [part.manifest.merged.same_seeds for part in parts if part.manifest.merged]
    return all(earlier) and len(set(map(_seeds, parts))) == 1


def _settings(parts: list[Part]) -> Settings:
    """The folders agree on all that matters but the seeds."""
    seeds = {seed for part in parts if part.manifest.merged is None for seed in _seeds(part)}
    seeds |= {run.seed for part in parts for run in part.results.runs}
    repeats = max(len(seeds), *(part.manifest.settings.repeats for part in parts))
    return replace(parts[0].manifest.settings, first_seed=min(seeds), repeats=repeats)


def _instances(parts: list[Part], entrants: dict[str, Entrant]) -> list[Instance]:
    """Each once, as the first folder that could read it has it, and with the solvers that were to run on it."""
    found: dict[str, Instance] = {}
    for part in parts:
        for instance in part.manifest.instances:
            if instance.name not in found or not found[instance.name].sha256:
                found[instance.name] = instance
    instances = []
    for name, instance in found.items():
        solvers = tuple(label for label, entrant in entrants.items() if name in entrant.planned)
        instances.append(replace(instance.without_paths(), solvers=solvers if len(solvers) < len(entrants) else None))
    return instances


def _counts(runs: list[Record]) -> Counter[str]:
    """Of the runs that took place, by instance."""
    return Counter(run.instance for run in runs if run.ran)


def _measured_apart(parts: list[Part], entrants: list[Entrant]) -> tuple[str, ...]:
    """The instances whose runs no single folder holds all of, or which that folder had merged itself."""
    totals = _counts([run for entrant in entrants for run in entrant.runs.values()])
    together = set()
    for part in parts:
        apart = part.manifest.merged.apart if part.manifest.merged else ()
        held = _counts(part.results.runs)
        together |= {name for name in held if held[name] == totals[name] and name not in apart}
    return tuple(name for name in totals if name not in together)
