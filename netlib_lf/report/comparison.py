"""What a comparison's reports say, whatever their format."""

import math
from collections import Counter
from collections.abc import Container

from ..bench.manifest import Results
from ..bench.records import Record
from ..bench.stats import SHIFT, Lead, Ranking, cells_in_order
from ..bench.study import Settings
from ..checks.status import Status
from . import context
from .doubts import broken_rows
from .tables import Table
from .text import duration, figure


def _span(interval: tuple[float, float]) -> str:
    return f"95% interval {figure(interval[0])} to {figure(interval[1])}"


def _is_beyond_noise(lead: Lead) -> bool:
    return lead.over_repeats is not None and lead.over_repeats[0] > 1


def headline(ranking: Ranking, favoured: Container[str] = ()) -> tuple[str, list[str]]:
    """Who won, and the sentences that say how sure that is. A solver `favoured` by how it was measured cannot win."""
    if not ranking.instances:
        return "No instance could be compared", []
    if not any(map(ranking.solved, ranking.solvers)):
        return "No solver solved any instance", []
    best, *others = ranking.solvers
    solved = f"{best} solved {ranking.solved(best)} of {len(ranking.instances)}"
    if not others:
        return solved, ["It was the only solver, so there is nothing to rank."]
    second, lead = others[0], ranking.lead(best, others[0])
    sentences = [f"{solved}. {second} solved {ranking.solved(second)} and took {figure(lead.ratio)}× as long."]
    if lead.over_repeats is None:
        title = f"{best} leads, but noise was not measured"
        sentences.append("With one run each, the difference cannot be told from timing noise: use --repeats 3.")
    elif lead.over_repeats[0] <= 1:
        title = f"No clear winner between {best} and {second}"
        sentences.append(f"The difference is within timing noise ({_span(lead.over_repeats)} over repeats).")
    elif close := [other for other in others if not _is_beyond_noise(ranking.lead(best, other))]:
        title = f"No clear winner between {best} and {close[0]}"
        sentences.append(f"That difference is beyond timing noise, but the lead over {close[0]} is not.")
    else:
        title = f"{best} leads, but not on equal terms" if best in favoured else f"{best} wins"
        sentences.append(f"The difference is beyond timing noise ({_span(lead.over_repeats)} over repeats).")
    if lead.over_instances is not None:
        holds = "It should hold" if lead.over_instances[0] > 1 else "It may not hold"
        sentences.append(f"{holds} on other instances like these ({_span(lead.over_instances)} over instances).")
    return title, sentences


def ranking_table(results: Results, ranking: Ranking) -> Table:
    rows = []
    for solver in ranking.solvers if ranking.instances else []:
        failures = Counter(cell.typical.ending for cell in ranking.column(solver) if not cell.solved)
        rows.append(
            [
                solver,
                f"{ranking.solved(solver)} / {len(ranking.instances)}",
                duration(ranking.shifted_mean(solver)),
                f"{figure(ranking.lead(ranking.solvers[0], solver).ratio)}×",
                ", ".join(f"{number} {status}" for status, number in failures.most_common()) or "–",
            ]
        )
    settings = results.manifest.settings
    if settings.rule.needs_optimum:
        solved = f"Solved: in every run, {context.rule_in_words(results)}, recomputed from x."
    else:
        solved = (
            f"Solved: in every run, {context.rule_in_words(results)}, recomputed from x and y; or a ray proves the LP "
            "infeasible or unbounded."
        )
    told = context.TOLD_THE_OPTIMUM if settings.rule.needs_optimum else "No solver is told the optimal value."
    notes = [
        f"{solved} Times are set-up plus solve; the shift is {SHIFT * 1e3:g} ms, and a failure is charged its time "
        f"limit ({settings.time_limit:g} s). {told}"
    ]
    broken, words = broken_rows(results)
    if words and not broken:  # otherwise it is a caution
        notes.append(words)
    return Table("Ranking", ["solver", "solved", "shifted geometric mean", "against the best", "failures"], rows, notes)


def _start_and_optimum(settings: Settings) -> str:
    if not settings.rule.needs_optimum:
        return "There is no reference solve. A claim of infeasible or unbounded with no ray that passes is a failure."
    return (
        f"SKM, ASKM and SciPy's nonlinear solvers begin at {settings.x0:g} in every entry; askm-tuned and HiGHS "
        "choose their own start. The optimum comes from the catalogue, the user or an untimed HiGHS solve."
    )


def method_notes(results: Results) -> list[str]:
    settings = results.manifest.settings
    seeds = (
        f"Seeds: {settings.repeats}, with the solvers interleaved. A deterministic solver is not repeated "
        "after a failure"
    )
    versions = {f"{p} {v}" for about in results.manifest.solvers.values() for p, v in about.versions.items()}
    return [
        seeds + (", nor is any solver after it has hit a limit." if settings.give_up else "."),
        "A solver that stops at its own tolerance but fails the rule runs again with that tolerance ten times "
        "tighter, up to six times. Only the last run is timed. HiGHS simplex and interior point run to optimality.",
        _start_and_optimum(settings),
        *context.setting_notes(results),
        f"The solvers' packages: {', '.join(sorted(versions)) or 'none declared'}.",
    ]


def _is_error(run: Record) -> bool:
    """A crash, or an answer that could not even be judged, such as one without duals."""
    if run.status == Status.INACCURATE:
        return math.isnan(run.rule.error(run)) and bool(run.message)
    return run.status in (Status.ERROR, Status.MEMORY_LIMIT)


def failure_table(results: Results) -> Table:
    rows = [
        [instance, solver, cell.message]
        for instance, solver, cell in cells_in_order(results)
        if _is_error(cell.typical)
    ]
    return Table("Solver errors", ["instance", "solver", "message"], rows, left=3)
