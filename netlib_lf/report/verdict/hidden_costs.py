"""Whether a solver gains from what its time does not show: an untimed build, or several cores."""

from dataclasses import replace

from ...results.manifest import Results
from ...results.records import cores_used
from ...results.stats import Ranking
from ..text import duration, figure


def by_build(results: Results) -> dict[str, str]:
    """The solvers that would fall behind another if every build were counted, each with that in words."""
    runs = [replace(run, setup_seconds=(run.setup_seconds or 0) + (run.build_seconds or 0)) for run in results.runs]
    timed, whole = Ranking(results), Ranking(replace(results, runs=runs))
    found = {}
    for place, solver in enumerate(timed.solvers if timed.instances else []):
        ahead = whole.solvers[: whole.solvers.index(solver)]
        if passing := [other for other in timed.solvers[place + 1 :] if other in ahead]:
            found[solver] = (
                f"The untimed build of {solver} could change the ranking: with builds counted, its mean is "
                f"{duration(whole.shifted_mean(solver))} in place of {duration(timed.shifted_mean(solver))}, and falls "
                f"behind {', '.join(passing)}."
            )
    return found


def by_cores(results: Results) -> dict[str, str]:
    """The solvers that kept more than one core busy, in one run or over all, each with that in words."""
    found = {}
    for solver in results.manifest.solvers:
        own = [run for run in results.runs if run.solver == solver and run.cpu_seconds is not None]
        spans = [(run.cpu_seconds or 0.0, run.total_seconds) for run in own]
        spans.append((sum(cpu for cpu, _ in spans), sum(wall for _, wall in spans)))
        if shares := [cpu / wall for cpu, wall in spans if cores_used(cpu, wall) > 1]:
            found[solver] = (
                f"{solver} used several cores: its processor time is up to {figure(max(shares), 2)}× the time shown."
            )
    return found
