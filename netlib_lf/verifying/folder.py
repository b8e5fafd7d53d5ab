"""Every timed run of a results folder, sorted into those that agree, disagree, and cannot be checked."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..checks.status import LIMITS, Status
from ..datasets.recognition import entry_in
from ..errors import InputError
from ..paper.table1.readings import OTHER_READING
from ..problems.generated import require_memory
from ..progress import Progress
from ..results.manifest import Manifest, Results
from ..results.reading import holds_results, read_results, refuse_links_out
from ..results.records import Record
from ..results.settings import Instance, Kind, Terms
from ..results.timeline import round_of
from ..workers.messages import model_of
from ..workers.models import made
from .models import model_files
from .runs import CannotCheck, Disagrees, ModelVerifier


@dataclass
class Verification:
    agreeing: int = 0
    without_an_answer: int = 0  # failures such as a crash, which claim nothing
    disagreeing: list[str] = field(default_factory=list)  # each run, and why
    unchecked: Counter[str] = field(default_factory=Counter)  # by why


def _verifier(
    folder: Path, manifest: Manifest, instance: Instance, file: Path | None, runs: list[Record]
) -> ModelVerifier:
    if is_generated := instance.recipe is not None and instance.recipe.kind in ("gaussian", "correlated"):
        assert instance.recipe is not None
        require_memory(instance.recipe.rows, instance.recipe.columns)
    elif file is None and instance.source == "memory":
        raise CannotCheck("its model was given in memory, so no file has its checksum")
    elif file is None:
        raise CannotCheck("no file has its model's checksum; name the folder of the models with --models")
    ours = replace(instance, path=str(file or ""), pickled=False)
    try:
        model = made(model_of(ours, manifest.settings))
    except InputError as error:
        raise CannotCheck(f"its model cannot be read: {error}") from None
    entry = None if is_generated or file is None else entry_in(file, instance.sha256)
    if instance.known_as and instance.recipe is None and (entry is None or entry.name != instance.known_as):
        raise Disagrees(f"its model is recorded as the catalogue's {instance.known_as}, but is not")
    return ModelVerifier(folder, model, entry, runs)


def _terms(run: Record, instance: Instance, manifest: Manifest) -> Terms:
    """Raises unless the record alone is in order, and has an answer."""
    if run.is_contradicted:
        raise Disagrees(run.message)
    terms = manifest.settings.terms(instance, run.solver)
    if (run.rule.name, run.tol) != (terms.rule.name, terms.tol):
        raise Disagrees(f"its rule or its tolerance is not the study's, {terms.rule.name} at {terms.tol:g}")
    if run.answer is None:
        raise CannotCheck("its answer was not kept")
    if (rule := terms.rule.at_edition(manifest.rule_edition)).edition != manifest.rule_edition:
        raise CannotCheck(f"it was judged by another edition of {rule.name}; use the netlib-lf that measured it")
    return replace(terms, rule=rule, time_limit=run.time_limit)


def _claims_nothing(run: Record) -> bool:
    has_figures = any(figure is not None for figure in (run.answer, run.objective, run.worst_row, run.x_norm))
    return run.status in (Status.ERROR, *LIMITS) and not has_figures


def _missing_records(results: Results) -> int:
    """Each solver runs on each LP that any does, with every seed until it fails. So deleting a failure shows."""
    manifest, by_cell = results.manifest, defaultdict(list)
    if manifest.kind != Kind.COMPARE:
        return 0
    for run in (run for run in results.runs if run.ran):
        by_cell[run.solver, round_of(run, results) if manifest.commit_range else 0, run.instance].append(run)
    rounds = {(solver, number) for solver, number, _ in by_cell}
    rounds |= {(solver, 0) for solver in manifest.solvers.keys() - {solver for solver, _ in rounds}}
    left_out = {run.instance for run in results.runs} - {instance for _, _, instance in by_cell}
    cells = [
        by_cell[solver, number, instance.name]
        for solver, number in rounds
        for instance in manifest.instances
        if instance.name not in left_out and solver in (instance.solvers or manifest.solvers)
    ]
    seeds = 1 if manifest.merged else manifest.settings.repeats  # merged folders may each have had their own
    return sum(max(seeds - len({run.seed for run in runs}), 0) for runs in cells if all(run.is_right for run in runs))


def _verify(folder: Path, part: str, models: Sequence[Path], found: Verification, progress: Progress) -> None:
    results, by_instance = read_results(folder), defaultdict(list)
    for run in results.runs:
        if run.ran and _claims_nothing(run):
            found.without_an_answer += 1
        elif run.ran:
            by_instance[run.instance].append(run)
        elif run.answer is not None or run.seconds is not None:
            found.disagreeing.append(
                f"{part}{run.solver} on {run.instance}, seed {run.seed}: it ran, but is recorded as not"
            )
    found.unchecked += Counter({"it was planned, but has no record": _missing_records(results)})
    instances = [instance for instance in results.manifest.instances if instance.name in by_instance]
    files = model_files([each for each in instances if any(run.answer for run in by_instance[each.name])], models)
    for done, instance in enumerate(instances):
        progress(done, len(instances), instance.name)
        verifier, runs = None, by_instance[instance.name]
        for run in runs:
            try:
                terms = _terms(run, instance, results.manifest)
                verifier = verifier or _verifier(folder, results.manifest, instance, files.get(instance.sha256), runs)
                verifier.verify(run, terms)
                found.agreeing += 1
            except Disagrees as why:
                found.disagreeing.append(f"{part}{run.solver} on {run.instance}, seed {run.seed}: {why}")
            except CannotCheck as why:
                found.unchecked[str(why)] += 1


def verify_folder(folder: Path, models: Sequence[Path], progress: Progress) -> Verification:
    refuse_links_out(folder)
    _verify(folder, "", models, found := Verification(), progress)
    if holds_results(folder / OTHER_READING):
        _verify(folder / OTHER_READING, f"{OTHER_READING}: ", models, found, progress)
    return found
