"""Whether other work took the processor from the solvers, so that their times say little."""

from statistics import geometric_mean

from ...results.manifest import Results
from ...results.records import Record
from ...results.stats import TICK, cells
from ..text import figure

_STARVED = 1.5  # a solver's time over what it would have been
_NOTICEABLE = 0.02  # seconds in all: a few turns of the scheduler are ordinary noise
_MAY_WAIT = (None, "glpk", "clp", "gurobi")  # a user's solver, the programs, and one with a licence


def _lost_seconds(run: Record, may_wait: bool) -> float:
    if may_wait or run.cpu_seconds is None:
        return run.starved_seconds or 0.0
    return run.total_seconds - run.cpu_seconds


def _slowdown(runs: list[Record], may_wait: bool) -> float:
    """1 where too little was lost to tell."""
    seconds, lost = sum(run.total_seconds for run in runs), sum(_lost_seconds(run, may_wait) for run in runs)
    return seconds / max(seconds - lost, TICK) if lost >= _NOTICEABLE else 1.0


def _slowdowns(results: Results) -> dict[str, float]:
    """Of the solvers that were starved: over all their runs, or in the mean over instances, which rankings use."""
    measured, found = cells([run for run in results.runs if run.cpu_seconds is not None]), {}
    for solver, info in results.manifest.solvers.items():
        may_wait, own = info.name in _MAY_WAIT, [cell.runs for (_, label), cell in measured.items() if label == solver]
        over_all = _slowdown([run for runs in own for run in runs], may_wait)
        slowdown = max(over_all, geometric_mean([_slowdown(runs, may_wait) for runs in own] or [1.0]))
        if slowdown >= _STARVED:
            found[solver] = slowdown
    return found


def on_starvation(results: Results) -> str:
    """A warning, or nothing."""
    if not (slowdowns := _slowdowns(results)):
        return ""
    worst = max(slowdowns, key=lambda solver: slowdowns[solver])
    return (
        f"The machine was starved: {len(slowdowns)} solver(s) had to wait for the processor, and {worst} took "
        f"{figure(slowdowns[worst], 2)}× as long for it. Do not trust these times or their ratios; iterations are not "
        "affected. Stop the other work, and measure again (compare needs --fresh)."
    )
