"""What a comparison's reports say, whatever their format."""

from collections import Counter
from statistics import stdev
from typing import Any

from ..bench.stats import SHIFT, Cell, Ranking, total_seconds
from ..bench.store import Results
from . import context
from .tables import Table
from .text import brief, count, duration, figure

_QUALITY = ("objective", "violation_ratio", "max_violation", "primal_residual", "objective_gap")


def _span(interval: tuple[float, float]) -> str:
    return f"95% interval {figure(interval[0])} to {figure(interval[1])}"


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
    elif lead.over_repeats[0] > 1:
        title = f"{best} wins"
        sentences.append(f"The difference is beyond timing noise ({_span(lead.over_repeats)} over repeats).")
    else:
        title = f"No clear winner between {best} and {second}"
        sentences.append(f"The difference is within timing noise ({_span(lead.over_repeats)} over repeats).")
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
        f"({results.manifest['settings']['time_limit']:g} s). {context.TOLD_THE_OPTIMUM}"
    )
    return Table(
        "Ranking", ["solver", "solved", "shifted geometric mean", "against the best", "failures"], rows, [note]
    )


def method_notes(results: Results) -> list[str]:
    settings = results.manifest["settings"]
    seeds = (
        f"Seeds: {settings['repeats']}, with the solvers interleaved. A deterministic solver is not repeated "
        "after a failure"
    )
    versions = {f"{p} {v}" for about in results.manifest["solvers"].values() for p, v in about["versions"].items()}
    return [
        seeds + (", nor is any solver after it has hit a limit." if settings["give_up"] else "."),
        "A solver that stops at its own tolerance but fails the rule runs again with that tolerance ten times "
        "tighter, up to six times. Only the last run is timed. HiGHS simplex and interior point run to optimality.",
        f"SKM, ASKM and SciPy's nonlinear solvers begin at {settings['x0']:g} in every entry; askm-tuned and HiGHS "
        "choose their own start. The optimum comes from the catalogue, the user or an untimed HiGHS solve.",
        *context.setting_notes(results),
        f"The solvers' packages: {', '.join(sorted(versions)) or 'none declared'}.",
    ]


def cell_summary(instance: str, solver: str, cell: Cell) -> dict[str, Any]:
    """A row of summary.csv. Times and quality are medians over all runs, finished or not."""
    times = [total_seconds(run) for run in cell.runs]
    return {
        "instance": instance,
        "solver": solver,
        "status": cell.status,
        "solved_runs": len(cell.finished),
        "runs": len(cell.runs),
        "total_seconds": cell.seconds,
        "total_seconds_min": min(times),
        "total_seconds_max": max(times),
        "total_seconds_sd": stdev(times) if len(times) > 1 else None,
        **{
            name: cell.median(name) for name in ("setup_seconds", "iterations", *_QUALITY, "attempts", "peak_memory_mb")
        },
        "message": next((run["message"] for run in cell.runs if run["status"] == cell.status), ""),
    }


def summary_rows(results: Results, ranking: Ranking) -> list[dict[str, Any]]:
    unrun = {(run["instance"], run["solver"]): run for run in results.runs if not run["ran"]}
    rows = []
    for instance in results.manifest["instances"]:
        for solver in results.manifest["solvers"]:
            if cell := ranking.cells.get(key := (instance["name"], solver)):
                rows.append(cell_summary(*key, cell))
            elif run := unrun.get(key):
                blank = dict.fromkeys(cell_summary(*key, Cell([run])))
                rows.append(blank | {name: run[name] for name in ("instance", "solver", "status", "message")})
    return rows


def instance_table(rows: list[dict[str, Any]]) -> tuple[Table, list[list[Any]]]:
    """The table, and for each of its cells the value to sort by."""
    cells: list[list[tuple[str, Any]]] = []
    for row in filter(lambda row: row["runs"], rows):
        some = f" ({row['solved_runs']}/{row['runs']} solved)" if 0 < row["solved_runs"] < row["runs"] else ""
        spread = None
        if row["runs"] > 1 and row["total_seconds"]:
            spread = (row["total_seconds_max"] - row["total_seconds_min"]) / row["total_seconds"]
        cells.append(
            [
                *((word, word) for word in (row["instance"], row["solver"], row["status"] + some)),
                (duration(row["total_seconds"]) + "*" * (row["status"] != "solved"), row["total_seconds"]),
                ("–" if spread is None else f"{spread:.0%}", spread),
                (duration(row["setup_seconds"] or None), row["setup_seconds"]),
                (count(row["iterations"]), row["iterations"]),
                *((brief(row[name]), row[name]) for name in ("primal_residual", "objective_gap")),
                (count(row["peak_memory_mb"]), row["peak_memory_mb"]),
            ]
        )
    headers = [
        "instance",
        "solver",
        "status",
        "time",
        "spread",
        "of it set-up",
        "iterations",
        "residual",
        "gap",
        "peak MB",
    ]
    note = (
        "Medians over the runs. * marks a time at which some run had not solved the instance. The spread is the range "
        "of the times over their median. Peak memory is the whole worker's, Python and the loaded solvers included."
    )
    table = Table("Each instance", headers, [[shown for shown, _ in row] for row in cells], [note], left=3)
    return table, [[key for _, key in row] for row in cells]


def failure_table(rows: list[dict[str, Any]]) -> Table:
    found = [row for row in rows if row["runs"] and row["status"] in ("error", "memory_limit")]
    listed = [[row[name] for name in ("instance", "solver", "message")] for row in found]
    return Table("Solver errors", ["instance", "solver", "message"], listed, left=3)
