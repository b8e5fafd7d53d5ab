"""The headline of a page whose solvers are all versions of one solver, or of a few."""

from ...results.manifest import Results
from ...results.timeline import Timeline
from ..tables.versions import families
from .headline import Headline
from .story import Milestone, Story


def headline_of_releases(results: Results) -> Headline | None:
    """None for any other page, and where noise was not measured."""
    by_family = families(results)
    if sum(map(len, by_family.values())) < len(results.manifest.solvers):
        return None
    told = {}
    for family, members in by_family.items():
        timeline = Timeline(results.runs, [member.label for member in members], lambda _: 0)
        if not timeline.is_noise_known:
            return None
        milestones = [Milestone(member.label, member.version) for member in members]
        told[family] = Story(timeline, milestones, "versions", set()).headline()
    if len(told) == 1:
        return next(iter(told.values()))
    return Headline(
        "; ".join(f"{family}: {each.title[0].lower()}{each.title[1:]}" for family, each in told.items()),
        " ".join(f"{family}: {each.sentence}" for family, each in told.items()),
        [f"{family}: {caveat}" for family, each in told.items() for caveat in each.caveats],
    )
