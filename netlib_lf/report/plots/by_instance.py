"""Plots of every instance: the performance profile, the map, and two solvers against each other."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace

from ...results.manifest import Results
from ...results.measures import TIME
from ...results.stats import TICK, Lead, Ranking, measured_lead_of
from ..tables.instances import reason_for_failing, status_in_words
from ..tables.table import CsvRow
from ..text import amount
from ..verdict.disputes import Remarks, contradicted_answers
from .line_styles import Look
from .shapes import Axis, LinePlot, Mark, ProfilePlot, Series, Shade, Subplot, TimeMap, amount_axis, log_axis

_MARKERS_ON_A_LINE = 5
_FACTORS = (1, 1.5, 2, 5, 10, 100)
_BLUES = ("#f7fbd0", "#c7e9b4", "#7fcdbb", "#41a6c4", "#1d71b0", "#253494", "#0b1440")  # each darker than the last
_FAILED, _NOT_RUN = Shade("failed", "#ff9a5c"), Shade("not run", "#ffffff")
_SHARES = {0.0: "0", 0.25: "25%", 0.5: "50%", 0.75: "75%", 1.0: "100%"}


def _profile_line(solver: str, ratios: list[float], instances: int, end: float, stagger: float, look: Look) -> Series:
    """Markers are staggered, so that lines which coincide can all be seen. profile.js words the tips."""

    def mark(ratio: float) -> Mark:
        return Mark(ratio, bisect_right(ratios, ratio) / instances, "")

    markers = [mark(end ** ((k + stagger) / _MARKERS_ON_A_LINE)) for k in range(_MARKERS_ON_A_LINE)]
    return Series(solver, look, [mark(ratio) for ratio in sorted({1.0, *ratios, end})], "steps", markers)


def profile_plot(ranking: Ranking, looks: dict[str, Look], is_ranked: bool = True) -> ProfilePlot:
    ratios = {solver: [r for r in ranking.profile(solver).tolist() if r < math.inf] for solver in ranking.solvers}
    end, count = 1.5 * max([2.0, *(ratio for own in ratios.values() for ratio in own)]), len(ranking.instances)
    series = [
        _profile_line(solver, own, count, end, (place + 0.5) / len(ratios), looks[solver])
        for place, (solver, own) in enumerate(ratios.items())
    ]
    best = "is fastest" if ranking.measure is TIME else "takes the fewest steps"
    note = f"Higher is better. At τ = 1 it shows how often a solver {best}, and in the limit how much it solves."
    if not is_ranked:
        note = "This is to the paper's rule, and no ranking: some solvers stop far from a solution."
    x = replace(log_axis(f"τ: {ranking.measure.name} as a multiple of the best", [1.0, end]), low=1.0, high=end)
    x = replace(x, ticks={tick: label for tick, label in x.ticks.items() if 1 <= tick <= end})
    y = Axis(f"share of instances {'solved' if is_ranked else 'halted'} within τ", -0.02, 1.02, _SHARES, is_log=False)
    data: list[CsvRow] = [{"solver": each.label, "ratio": m.x, "share": m.y} for each in series for m in each.marks]
    return ProfilePlot(
        name="profile",
        title="Performance profile",
        note=note,
        data=data,
        panels=[Subplot("", x, y, series)],
        ratios=list(ratios.values()),
        instances=count,
    )


def _amounts(results: Results, ranking: Ranking, contradicted: Remarks) -> dict[str, list[float | str]]:
    """By instance and solver: the median, or else why there is none."""

    def entry(name: str, solver: str) -> float | str:
        if (cell := ranking.cells.get((name, solver))) is None:
            return _NOT_RUN.words
        if (name, solver) in contradicted:
            return "contradicted"
        return max(cell.seconds, TICK) if cell.solved else status_in_words(cell)

    ran = {name for name, _ in ranking.cells}
    names = [instance.name for instance in results.manifest.instances if instance.name in ran]
    return {name: [entry(name, solver) for solver in ranking.solvers] for name in names}


def _least(entries: list[float | str]) -> float:
    return min((entry for entry in entries if not isinstance(entry, str)), default=math.inf)


def _shade(entry: float | str, least: float) -> int:
    if isinstance(entry, str):
        return len(_BLUES) + (entry != _NOT_RUN.words)
    return bisect_left(_FACTORS, entry / least)


def _reasons(ranking: Ranking, solver: str, names: list[str], contradicted: Remarks) -> dict[int, str]:
    cells = {k: ranking.cells[name, solver] for k, name in enumerate(names) if (name, solver) in ranking.cells}
    reasons = {k: contradicted.get((names[k], solver)) or reason_for_failing(cell) for k, cell in cells.items()}
    return {k: reason for k, reason in reasons.items() if reason}


def _leads(ranking: Ranking, contradicted: Remarks) -> list[list[Lead | None]]:
    """Measured as the headline's is, and not on the medians, so that the two agree."""
    columns = [
        {key[0]: cell for key, cell in ranking.cells.items() if key[1] == solver and key not in contradicted}
        for solver in ranking.solvers
    ]
    return [
        [measured_lead_of((own[name], other[name]) for name in own if name in other) for other in columns[:place]]
        for place, own in enumerate(columns)
    ]


def map_plot(results: Results, ranking: Ranking) -> TimeMap:
    contradicted = contradicted_answers(results)
    by_name = _amounts(results, ranking, contradicted)
    least = {name: _least(entries) for name, entries in by_name.items()}
    names, rows = sorted(by_name, key=least.__getitem__), range(len(ranking.solvers))
    words = ["the best", *(f"up to {factor:g}×" for factor in _FACTORS[1:]), "more"]
    data: list[CsvRow] = [
        {"instance": name, "solver": solver}
        | {"failure" if isinstance(entry, str) else ranking.measure.name: entry}
        | ({} if isinstance(entry, str) else {"ratio": entry / least[name]})
        for name in names
        for solver, entry in zip(ranking.solvers, by_name[name], strict=True)
    ]
    note = f"Each solver's median {ranking.measure.name} against the best. The easiest instances are on the left."
    return TimeMap(
        name="map",
        title="Every instance",
        note=note if ranking.measure is TIME else f"{note} A run with no iterations counts as one.",
        data=data,
        solvers=ranking.solvers,
        instances=names,
        amounts=[[by_name[name][row] for name in names] for row in rows],
        reasons=[_reasons(ranking, solver, names, contradicted) for solver in ranking.solvers],
        leads=_leads(ranking, contradicted),
        shades=[[_shade(by_name[name][row], least[name]) for name in names] for row in rows],
        legend=[*map(Shade, words, _BLUES), _NOT_RUN, _FAILED],
        measure=ranking.measure,
    )


def pair_plot(time_map: TimeMap) -> LinePlot:
    """Of the first two solvers. Its axes have room for all, as instances.js can draw any two on them."""
    measure, (first, second), known = time_map.measure, time_map.solvers[:2], list[float]()
    for row in time_map.amounts:
        known += [entry for entry in row if not isinstance(entry, str)]
    axis = amount_axis("", [*known, 2 * max(known, default=1.0)], measure)
    marks, data = [], list[CsvRow]()
    for name, *entries in zip(time_map.instances, *time_map.amounts[:2], strict=True):
        if _NOT_RUN.words not in entries:
            x, y = (axis.high if isinstance(entry, str) else entry for entry in entries)
            said = [entry if isinstance(entry, str) else amount(entry, measure) for entry in entries]
            marks.append(Mark(x, y, f"{name}: {first} {said[0]}, {second} {said[1]}", is_open=axis.high in (x, y)))
            data.append({"instance": name, "first": first, "second": second, "x": entries[0], "y": entries[1]})
    series = Series("", Look("#0072B2", "-", "o"), marks, "none")
    diagonal = (axis.low, axis.low), (axis.high, axis.high)
    return LinePlot(
        name="pair",
        title="One against another",
        note="Each mark is an instance. Above the diagonal, the solver along the bottom is better. An open mark on an "
        "edge is a failure.",
        data=data,
        panels=[Subplot("", replace(axis, title=first), replace(axis, title=second), [series], diagonal)],
    )
