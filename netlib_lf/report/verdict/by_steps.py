"""A comparison by iterations in place of time."""

from collections import defaultdict
from dataclasses import replace

from ...checks.status import Status
from ...errors import InputError
from ...results.manifest import Results
from ...results.records import Record
from ...solvers.identity import SolverInfo

CHARGE = 10  # times the most steps that any run took on the instance, for a failure


def without_a_count(results: Results) -> list[str]:
    """The solvers that do not say how many steps an answer took."""
    uncounted = {run.solver for run in results.runs if run.ran and run.is_right and run.iterations is None}
    return [solver for solver in results.manifest.solvers if solver in uncounted]


def counted(results: Results) -> Results:
    """For a Ranking: each run's steps stand where its seconds did, and its charge where its time limit did."""
    left_out = without_a_count(results)
    if not (solvers := {label: info for label, info in results.manifest.solvers.items() if label not in left_out}):
        raise InputError("no solver gave its iterations, so there is nothing to rank by; return them in the Result")
    runs = [run for run in results.runs if run.solver in solvers]
    most: dict[str, int] = defaultdict(lambda: 1)
    for run in runs:
        most[run.instance] = max(most[run.instance], run.iterations or 0)
    runs = [
        replace(run, seconds=max(run.iterations or 0, 1), setup_seconds=0.0, time_limit=CHARGE * most[run.instance])
        for run in runs
    ]
    return Results(replace(results.manifest, solvers=solvers), runs, results.curves)


def is_row_action(run: Record) -> bool:
    return run.details.get("path") in ("dots", "kept", "numpy") and "beta" in run.details


def _ignoring_the_seed(results: Results) -> set[tuple[str, str]]:
    """By instance, the methods that end on one point under every seed where another's samples do make a difference."""
    ends: dict[tuple[str, str], list[object]] = defaultdict(list)
    for run in results.runs:
        if run.is_right and is_row_action(run):
            ends[run.instance, run.solver].append((run.iterations, run.max_violation, run.x_norm))
    varied = {instance for (instance, _), found in ends.items() if len(set(found)) > 1}
    return {key for key, found in ends.items() if key[0] in varied and len(found) > 1 and len(set(found)) == 1}


def _method(label: str, info: SolverInfo) -> str:
    """A user's solver is one method whatever numbers it is given, but any other option may choose another."""
    if info.name is not None or not info.options:
        return info.name or label
    choices = [f"{key}={value}" for key, value in info.options.items() if isinstance(value, str | bool)]
    return ":".join([info.file.removesuffix(".py") or label.partition(":")[0], *choices])


def _step(run: Record, results: Results, ignores_the_seed: bool) -> str:
    """What one of its steps is."""
    if not is_row_action(run):
        return f"an iteration of {_method(run.solver, results.manifest.solvers[run.solver])}"
    if (samples := run.details.get("samples_per_step", 1)) == 0 or ignores_the_seed:
        return f"a step of {run.solver}, which chooses its own rows"
    if rows := run.details.get("rows_per_step"):
        return f"a step of {run.solver}, which searches {rows} rows"
    return (
        f"{samples:g} samples of {run.details['beta']} rows"
        if samples != 1
        else f"a sample of {run.details['beta']} rows"
    )


def on_unlike_steps(results: Results) -> str:
    """A warning, or nothing."""
    steps: dict[str, dict[str, None]] = defaultdict(dict)
    unseeded = _ignoring_the_seed(results)
    for run in results.runs:
        if run.ran and run.iterations:
            steps[run.instance][_step(run, results, (run.instance, run.solver) in unseeded)] = None
    if not (unlike := next((list(found) for found in steps.values() if len(found) > 1), [])):
        return ""
    more = f"; and {len(unlike) - 3} more" if len(unlike) > 3 else ""
    return f"Steps of unlike methods are compared here, so fewer need not mean faster: {'; '.join(unlike[:3])}{more}."


def cautions(results: Results) -> list[str]:
    left_out = without_a_count(results)
    return [f"Not ranked, as they gave no count of iterations: {', '.join(left_out)}."] if left_out else []


def on_time_limits(results: Results) -> str:
    """A warning, if the clock stopped a run before it had taken as many steps as a rival needed."""
    needed: dict[str, int] = defaultdict(int)
    for run in results.runs:
        if run.is_right:
            needed[run.instance] = max(needed[run.instance], run.iterations or 0)
    stopped = [run for run in results.runs if run.ran and run.status == Status.TIME_LIMIT and run.iterations]
    if not (early := dict.fromkeys(run.solver for run in stopped if (run.iterations or 0) < needed[run.instance])):
        return ""
    return f"The time limit stopped {', '.join(early)} after fewer steps than a rival needed: raise --time-limit."


def out_of_steps(results: Results) -> list[Record]:
    """The runs that failed for the budget of iterations."""
    budget = results.manifest.settings.iteration_limit
    stopped = [run for run in results.runs if run.status == Status.ITERATION_LIMIT]
    return [run for run in stopped if budget is not None and (run.iterations or 0) >= budget]


def on_compiled_rivals(results: Results) -> str:
    """A warning for a ranking by time, if a method in NumPy meets compiled ones."""
    paths = {run.solver: run.details["path"] for run in results.runs if is_row_action(run)}
    interpreted = [solver for solver, path in paths.items() if path == "numpy"]
    compiled = [solver for solver in paths if solver not in interpreted]
    if not interpreted or not compiled:
        return ""
    return (
        f"{', '.join(interpreted)} ran in NumPy, and {', '.join(compiled)} compiled, where a step costs far less. "
        "To compare the methods, go by their iterations, or take skm-numpy and askm-numpy as the rivals."
    )
