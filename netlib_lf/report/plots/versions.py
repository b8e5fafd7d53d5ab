"""Time against a solver's releases, or against its commits."""

import math

from ...results.manifest import CommitRange, RangeCommit, Results
from ...results.measures import TIME
from ...results.stats import Ranking
from ..tables.table import CsvRow
from ..tables.versions import FamilyMember, families, mean_seconds, most_changed
from ..text import duration, figure
from ..verdict.story import Story
from .line_styles import Look, nth_look
from .shapes import Axis, LinePlot, Mark, Series, Subplot, amount_axis
from .trends import ON_MEANS, PLAIN_LOOK, line_data, mean_mark

_MOST_LINES, _MOST_TICKS = 4, 4
_FAULT = Look("#CC0000", "-", "X")


def _instance_line(ranking: Ranking, name: str, members: list[FamilyMember], look: Look) -> Series:
    marks = []
    for place, member in enumerate(members):
        cell = ranking.cells[name, member.label]
        seconds = mean_seconds(cell) if cell.solved else math.nan
        marks.append(Mark(place, seconds, f"{name}, {member.label}: {duration(seconds) if cell.solved else ''}"))
    return Series(name, look, marks)


def versions_plot(results: Results, ranking: Ranking) -> LinePlot | None:
    """`ranking` is by time."""
    panels, looks = [], dict[str, Look]()
    for family, members in families(results).items():
        means = [mean_mark(ranking, member.label, place) for place, member in enumerate(members)]
        series = [Series("mean of all", PLAIN_LOOK, means)]
        for name in most_changed(ranking, members)[:_MOST_LINES] if len(ranking.instances) > 1 else []:
            series.append(_instance_line(ranking, name, members, looks.setdefault(name, nth_look(len(looks) + 1))))
        ticks = {float(place): member.version for place, member in enumerate(members)}
        x = Axis("", -0.3, len(members) - 0.7, ticks, is_log=False)
        y = amount_axis("time", [mark.y for each in series for mark in each.marks], TIME)
        panels.append(Subplot(family, x, y, series))
    note = f"The mean, and the LPs that clearly changed most; a gap is a version that did not solve one. {ON_MEANS}"
    plot = LinePlot(name="versions", title="Time against version", note=note, data=line_data(panels), panels=panels)
    return plot if panels else None


def _ratio_axis(ratios: list[float]) -> Axis:
    """Narrower than one of times may be, as a tenth matters here."""
    low, high = min(*ratios, 0.95) / 1.03, max(*ratios, 1.05) * 1.03
    step = next((step for step in (0.05, 0.1, 0.2, 0.5) if high - low <= 7 * step), 0)
    ticks = [step * k for k in range(1, 80)] if step else [base * 10.0**k for k in range(-6, 7) for base in (1, 2, 5)]
    return Axis(
        "time, over that of the first", low, high, {tick: f"{tick:g}×" for tick in ticks if low <= tick <= high}
    )


def _commit_ticks(commits: tuple[RangeCommit, ...], wanted: list[int]) -> dict[float, str]:
    """As many as there is room for, by their order."""
    ticks: dict[float, str] = {}
    for place in wanted:
        if all(abs(place - other) >= len(commits) / _MOST_TICKS for other in ticks):
            ticks[float(place)] = f"{commits[place].name}, {commits[place].date}"
    return dict(sorted(ticks.items()))


def commits_plot(commits: CommitRange, story: Story) -> LinePlot:
    timeline, height, marks, faults = story.timeline, 1.0, list[Mark](), list[Mark]()
    data: list[CsvRow] = []
    for place, commit in enumerate(commits.commits):
        words, failed = f"{commit.name}, {commit.date}, {commit.subject}", len(timeline.failed[commit.label])
        if commit.label in timeline.timed:
            shift = timeline.shift(timeline.timed[0], commit.label)
            height, (low, high) = math.exp(shift.size), shift.interval
            tip = f"{words}: {figure(height)}×" + (f"; {failed} not solved" if failed else "")
            marks.append(Mark(place, height, tip, (low, high), is_open=failed > 0))
            about: CsvRow = {"commit": commit.hash, "date": commit.date, "subject": commit.subject}
            data.append(about | {"ratio": height, "low": low, "high": high, "not_solved": failed})
        elif commit.fault or failed:
            faults.append(Mark(place, height, f"{words}: {commit.fault or 'solves nothing'}"))
    series, stepped = [Series("time", PLAIN_LOOK, marks)], [story.place[new] for _, new in story.steps]
    series += [Series("cannot be timed", _FAULT, faults, "none")] if faults else []
    for mark in (mark for mark in marks if mark.x in stepped):
        name = str(story.milestones[int(mark.x)])
        series.insert(0, Series(f"step at {name}", nth_look(len(series)), [mark], "none"))
    last = len(commits.commits) - 1
    ticks = _commit_ticks(commits.commits, [0, last, *stepped, *(int(mark.x) for mark in [*faults, *marks])])
    x = Axis("", -0.03 * last, 1.03 * last, ticks, is_log=False)
    y = _ratio_axis([end for mark in marks for end in mark.interval or ()])
    note = "Lower is better. A bar is the 95% interval, and an open mark is a commit that fails on some LP."
    return LinePlot(
        name="versions", title="Time against commit", note=note, data=data, panels=[Subplot("", x, y, series)]
    )
