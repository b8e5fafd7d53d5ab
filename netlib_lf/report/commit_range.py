"""The page of FILE.py@A..B. Its commits met in different rounds, so their raw times are not ranked."""

import math
from collections import defaultdict
from dataclasses import replace

from ..results.manifest import CommitRange, Results
from ..results.timeline import Timeline, measurable, timeline_of_range
from .page import Page
from .plots.versions import commits_plot
from .tables import troubles
from .tables.instances import instance_table
from .tables.table import Table
from .text import abridged, figure
from .verdict import cautions
from .verdict.headline import Headline
from .verdict.setting import rule_in_brief, setting_notes
from .verdict.story import Milestone, Story, in_percent

_APART = math.log(1.25)
_METHOD = (
    "Each ratio is a geometric mean over the LPs. Commits are measured in rounds. Within one they take turns on one "
    "core, each in a new process, and only ratios within a round count. The first rounds take a spread of commits, and "
    "later ones look closer where neighbours differ. A change that is undone between two measured commits goes unseen."
)


def _commit_table(results: Results, commits: CommitRange, story: Story) -> Table:
    timeline, rows = story.timeline, []
    notes = {new: in_percent(shift.size) for (_, new), shift in story.steps.items()}
    for commit in commits.commits:
        if not commit.fault and commit.label not in timeline.measured:
            continue
        failed, ratio = sorted(timeline.failed[commit.label]), "–"
        if commit.label in timeline.timed:
            ratio = f"{figure(math.exp(timeline.shift(timeline.timed[0], commit.label).size))}×"
        words = [
            commit.fault,
            notes.get(commit.label),
            f"does not solve {abridged(', '.join(failed), 60)}" if failed else "",
        ]
        solved = "–" if commit.fault else f"{len(timeline.solved[commit.label])} / {len(results.manifest.instances)}"
        rows.append([commit.name, commit.date, commit.subject, "; ".join(filter(None, words)), solved, ratio])
    note = f"{len(timeline.measured)} of the {len(commits.commits)} commits were measured. {rule_in_brief(results)}"
    return Table("The commits", ["commit", "date", "subject", "note", "solved", "time"], rows, [note], left=4)


def _on_gaps(commits: CommitRange, timeline: Timeline) -> list[str]:
    found = [] if commits.is_finished else ["Incomplete: the same command measures the rest."]
    if faulty := [commit for commit in commits.commits if commit.fault]:
        found.append(
            f"{len(faulty)} commit(s) could not be measured. The latest, {faulty[-1].name}, {faulty[-1].fault}."
        )
    if timeline.timed and not timeline.is_noise_known:
        found.append("Noise was not measured, so a change may be chance: use --repeats 3.")
    return found


def _with_the_worst_lp(headline: Headline, results: Results, timeline: Timeline) -> Headline:
    """The mean over LPs can hide one that has slowed."""
    ends, by_instance, slower = (timeline.timed[0], timeline.timed[-1]), defaultdict(list), {}
    for run in results.runs:
        by_instance[run.instance].append(run)
    least = max(timeline.shift(*ends).size, 0.0) + _APART
    for name, runs in by_instance.items():
        own = timeline_of_range(replace(results, runs=runs))
        if {*ends} <= {*own.timed} and own.is_clear(shift := own.shift(*ends)) and shift.size > least:
            slower[name] = shift.size
    if not slower:
        return headline
    worst = max(slower, key=slower.__getitem__)
    caveat = f"{len(slower)} LP(s) have slowed far more than the mean. To find where, give the range only such an LP."
    return Headline(
        f"{headline.title}, but {worst} is {in_percent(slower[worst])}", headline.sentence, [caveat, *headline.caveats]
    )


def range_page(results: Results, commits: CommitRange) -> Page:
    milestones = [Milestone(commit.label, commit.name, commit.subject) for commit in commits.commits]
    timeline = timeline_of_range(results)
    skipped = {commit.label for commit in commits.commits} - set(measurable(commits.commits, timeline))
    story = Story(timeline, milestones, "commits", skipped)
    headline, table = story.headline(), _commit_table(results, commits, story)
    if len(timeline.timed) > 1:
        headline = _with_the_worst_lp(headline, results, timeline)
    if (newest := commits.commits[-1]).fault:
        headline = replace(
            headline, title=f"The last commit {newest.fault.partition(':')[0]}. Before it: {headline.title}"
        )
    wrong = [each for each in (troubles.not_compared(results), troubles.failure_table(results)) if each.rows]
    return Page(
        title=headline.title,
        sentence=headline.sentence,
        caveats=[*headline.caveats, *_on_gaps(commits, timeline), *cautions.on_the_whole(results)],
        picture=None,
        opening=commits_plot(commits, story) if timeline.timed else None,
        brief=table,
        tables=[table, *wrong],
        troubles=wrong,
        method=[_METHOD, *setting_notes(results)],
        instances=instance_table(results),
    )
