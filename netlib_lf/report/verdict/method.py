"""How a comparison was measured, in words that hold for the solvers that took part."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ...datasets.catalogue import tuned_on
from ...results.manifest import Results
from ...results.stats import cells_in_order
from ..labels import parts_of
from .interleaving import interleaving
from .setting import setting_notes

_BEGIN_AT_X0 = ("skm", "askm", "skm-numpy", "askm-numpy", "scipy-trust-constr", "scipy-slsqp")
_NEED_THE_OPTIMUM = (*_BEGIN_AT_X0, "askm-tuned")  # older manifests do not say so themselves
_TUNED_BY_US = ("auto", "adr", "adr-vertex", "askm-tuned")
_RUN_TO_OPTIMALITY = (
    "auto",
    "adr-vertex",
    "highs-simplex",
    "highs-ipm",
    "highs-hipo",
    "cylp",
    "swiglpk",
    "soplex",
    "glop",
)
_MOST_VARIANTS = 3  # of one solver, that a sentence names one by one
_BORROWED = {
    "auto": "auto has HiGHS's simplex inside, and on a small LP is only that, without presolve.",
    "adr-vertex": "adr-vertex has HiGHS's crossover and simplex inside.",
}


def listed(results: Results, labels: Iterable[str]) -> str:
    """For a sentence. A solver with many versions or variants is named once, if all of them are meant."""
    family = {label: info.name or parts_of(label).family for label, info in results.manifest.solvers.items()}
    meant = {label: family.get(label, label) for label in labels}
    sizes, counts = Counter(family.values()), Counter(meant.values())
    words = (
        f"all {counts[name]} variants of {name}" if counts[name] == sizes[name] > _MOST_VARIANTS else label
        for label, name in meant.items()
    )
    return ", ".join(dict.fromkeys(words))


def _labels(results: Results, names: tuple[str, ...]) -> str:
    return listed(results, (label for label, info in results.manifest.solvers.items() if info.name in names))


def has_lps(results: Results) -> bool:
    """A plain system has no optimal value."""
    return any(instance.recipe is None for instance in results.manifest.instances)


def told_the_optimum(results: Results) -> list[str]:
    if not results.manifest.settings.rule.needs_optimum or not has_lps(results):
        return []
    solvers = results.manifest.solvers
    return [label for label, info in solvers.items() if info.needs_optimum or info.name in _NEED_THE_OPTIMUM]


def who_is_told_the_optimum(results: Results) -> str:
    solvers = results.manifest.solvers
    if not results.manifest.settings.rule.needs_optimum:
        return "No solver is told the optimal value."
    if not has_lps(results):
        return ""
    told = told_the_optimum(results)
    may_look = [label for label, info in solvers.items() if info.name is None and label not in told]
    sentences = []
    if told:
        sentences.append(f"Told the optimal value: {listed(results, told)}.")
    if may_look:
        sentences.append(f"Under this rule a user's solver can read the optimal value: {listed(results, may_look)}.")
    return " ".join(sentences)


def judged_by_reference(results: Results) -> list[str]:
    return list(dict.fromkeys(run.solver for run in results.runs if run.judged_by == "reference"))


def on_the_standard(results: Results) -> list[str]:
    """What goes with the rule wherever a ranking is shown."""
    notes = [f"Told the optimal value: {listed(results, told)}."] if (told := told_the_optimum(results)) else []
    if bare := judged_by_reference(results):
        notes.append(f"Held to the reference optimum where they gave no duals or ray: {listed(results, bare)}.")
    return notes


def _in_our_tuning(results: Results) -> list[str]:
    names = tuned_on()
    return [instance.name for instance in results.manifest.instances if instance.known_as in names]


def unrecognised(results: Results) -> list[str]:
    """The LPs of which we cannot tell whether they had a part in our tuning."""
    return [each.name for each in results.manifest.instances if not each.known_as and each.recipe is None]


def _share_in_our_tuning(results: Results) -> str:
    count, seen, unknown = len(results.manifest.instances), len(_in_our_tuning(results)), len(unrecognised(results))
    if not unknown:
        return f", which include {seen} of the {count} instances here, or their kin."
    known = f", which include at least {seen} of the {count} instances here, or their kin" if seen else ""
    return (
        f"{known}. We do not recognise {unknown} of the {count} instances, and an unrecognised LP may be another "
        "form of one that we tuned on."
    )


def our_own(results: Results) -> list[str]:
    return [label for label, info in results.manifest.solvers.items() if info.name in _TUNED_BY_US]


def seen_in_tuning(results: Results, solver: str) -> list[str]:
    """The instances that had a part in a solver's settings, which is known only of our own."""
    return _in_our_tuning(results) if solver in our_own(results) else []


def on_our_own(results: Results) -> list[str]:
    """A note, if a solver took part that this project made and tuned."""
    if not (ours := _labels(results, _TUNED_BY_US)):
        return []
    return [
        f"Our own, from the authors of this harness: {ours}. Ours stop by the harness's own check, and were tuned on "
        "every second Netlib LP, bnl2, dfl001, MIPLIB 3, Kennington and the sets large, mittelmann, energy and "
        "netlib-infeasible"
        f"{_share_in_our_tuning(results)}"
    ]


def on_whose_they_are(results: Results) -> list[str]:
    """What goes with a ranking wherever it is shown."""
    ours = ", ".join(dict.fromkeys(label.partition(":")[0] for label in our_own(results)))
    notes = [f"Our own: {ours}."] if ours else []
    return notes + [note for name, note in _BORROWED.items() if _labels(results, (name,))]


def on_printed_times(results: Results) -> list[str]:
    """A note, if any solver printed a solve time of its own."""
    printing = dict.fromkeys(solver for _, solver, cell in cells_in_order(results) if cell.solver_seconds is not None)
    if not printing:
        return []
    return [
        f"These print a solve time of their own, which is shown for each instance: {listed(results, printing)}. It "
        "is as coarse as they print it. Rankings keep the harness's clock, which for a command-line solver includes "
        "starting the program and reading the file."
    ]


def _on_seeds(results: Results) -> str:
    settings = results.manifest.settings
    seeds = f"Seeds: {settings.repeats}, {interleaving(results)}."
    if settings.shuffle:
        ending = " No solver is repeated after it has hit a limit." if settings.give_up else ""
        return f"{seeds} Each has its own order of rows and columns; answers are judged on the original LP.{ending}"
    ending = ", nor is any solver after it has hit a limit." if settings.give_up else "."
    return f"{seeds} A deterministic solver is not repeated after a failure{ending}"


def _on_tolerances(results: Results) -> list[str]:
    solvers = results.manifest.solvers
    fixed = [label for label, info in solvers.items() if not info.tightens]
    if len(fixed) == len(solvers):
        return []
    note = (
        "A solver that stops at its own tolerance but fails the rule, or whose claim of infeasible or unbounded does "
        "not pass, runs again with its tolerances ten times tighter, up to six times. Only the last run is timed."
    )
    if fixed:
        note += f" Not run again, for want of such a tolerance: {listed(results, fixed)}."
    if exact := _labels(results, _RUN_TO_OPTIMALITY):
        note += f" Run to optimality: {exact}."
    return [note]


def _on_start_and_optimum(results: Results) -> str:
    settings = results.manifest.settings
    if not has_lps(results):
        note = "An LP solver gets each system as an LP with no cost."
    elif settings.rule.needs_optimum:
        note = "The optimum comes from the catalogue, the user or an untimed HiGHS solve."
    elif judged_by_reference(results):
        note = (
            "An answer with duals or a ray is judged by them. Without, its rows are held to the same test, and its "
            "objective or its claim to the catalogue, the user's optimum, an untimed HiGHS solve or a proof."
        )
    else:
        note = (
            "There is no reference solve. A claim of infeasible or unbounded is a failure if it has no ray that "
            "passes, or if an exact proof refutes it."
        )
    if started := _labels(results, _BEGIN_AT_X0):
        note += f" Started at {settings.x0:g} in every entry: {started}."
    return note


def _packages(results: Results) -> str:
    versions: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for info in results.manifest.solvers.values():
        for package, version in info.versions.items():
            versions[package][version] = None
    return ", ".join(f"{package} {' / '.join(own)}" for package, own in sorted(versions.items()))


def method_notes(results: Results) -> list[str]:
    return [
        _on_seeds(results),
        *_on_tolerances(results),
        _on_start_and_optimum(results),
        *setting_notes(results),
        f"The solvers' packages: {_packages(results) or 'none declared'}.",
    ]
