"""What a comparison's reports say, whatever their format."""

from collections import Counter

from ..bench.manifest import Results
from ..bench.stats import SHIFT, Lead, Ranking, cells_in_order
from ..checks.status import Status
from . import context
from .tables import Table
from .text import duration, figure


def _span(interval: tuple[float, float]) -> str:
    return f"95% interval {figure(interval[0])} to {figure(interval[1])}"


def _is_beyond_noise(lead: Lead) -> bool:
    return lead.over_repeats is not None and lead.over_repeats[0] > 1


def headline(ranking: Ranking) -> tuple[str, list[str]]:
    """Who won, and the sentences that say how sure that is."""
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
        title = f"{best} wins"
        sentences.append(f"The difference is beyond timing noise ({_span(lead.over_repeats)} over repeats).")
    if lead.over_instances is not None:
        holds = "It should hold" if lead.over_instances[0] > 1 else "It may not hold"
        sentences.append(f"{holds} on other instances like these ({_span(lead.over_instances)} over instances).")
    return title, sentences


def ranking_table(results: Results, ranking: Ranking) -> Table:
    rows = []
    for solver in ranking.solvers if ranking.instances else []:
        failures = Counter(cell.status for cell in ranking.column(solver) if not cell.solved)
        rows.append(
            [
                solver,
                f"{ranking.solved(solver)} / {len(ranking.instances)}",
                duration(ranking.shifted_mean(solver)),
                f"{figure(ranking.lead(ranking.solvers[0], solver).ratio)}×",
                ", ".join(f"{number} {status}" for status, number in failures.most_common()) or "–",
            ]
        )
    note = (
        f"Solved: in every run, {context.rule_in_words(results)}, recomputed from x. Times are set-up plus solve; the "
        f"shift is {SHIFT * 1e3:g} ms, and a failure is charged its time limit "
        f"({results.manifest.settings.time_limit:g} s). {context.TOLD_THE_OPTIMUM}"
    )
    return Table(
        "Ranking", ["solver", "solved", "shifted geometric mean", "against the best", "failures"], rows, [note]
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
        f"SKM, ASKM and SciPy's nonlinear solvers begin at {settings.x0:g} in every entry; askm-tuned and HiGHS "
        "choose their own start. The optimum comes from the catalogue, the user or an untimed HiGHS solve.",
        *context.setting_notes(results),
        f"The solvers' packages: {', '.join(sorted(versions)) or 'none declared'}.",
    ]


def failure_table(results: Results) -> Table:
    rows = [
        [instance, solver, cell.message]
        for instance, solver, cell in cells_in_order(results)
        if cell.status in (Status.ERROR, Status.MEMORY_LIMIT)
    ]
    return Table("Solver errors", ["instance", "solver", "message"], rows, left=3)
