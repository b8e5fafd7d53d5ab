"""What a bisection found, in words that blame no commit without proof."""

from ..gate.bisection import SLOWER, Bisection, Rating
from ..report.tables.table import Table
from ..report.text import figure

_MOST_CASES = 3  # in a title
_DEEPEN = "Run git fetch --unshallow, or check out with fetch-depth: 0, and bisect again."


def _is_slowdown(found: Bisection) -> bool:
    return found.faults[0].kind == SLOWER


def _title(found: Bisection) -> str:
    cases = list(dict.fromkeys(fault.case for fault in found.faults))
    more = f" and {len(cases) - _MOST_CASES} more" if len(cases) > _MOST_CASES else ""
    fault = "slowdown" if _is_slowdown(found) else "lost answer"
    return f"Bisection of the {fault} in {', '.join(cases[:_MOST_CASES])}{more}"


def _conclusion(found: Bisection) -> str:
    names = {step.commit: f"{step.commit[:10]} ({step.subject})" for step in found.steps}
    suspects = ", ".join(names[commit] for commit in found.suspects)
    if found.lacks:
        return (
            f"The regression is already in {names[found.steps[0].commit]}, where this branch left {found.lacks}. "
            f"The branch lacks an improvement that {found.lacks} has gained since: merge it, or rebase."
        )
    if not found.suspects:
        return (
            "No commit was shown to bring the regression. It is in the working tree's uncommitted changes, or adds up "
            "from changes on both sides of a branch, or was noise."
        )
    if found.is_cut:
        return (
            "No commit can be named, as this is a shallow clone and its history is cut. The regression may have come "
            f"with {suspects}, or the cause may lie in commits that the clone lacks. {_DEEPEN}"
        )
    if all(step.state != Rating.BAD for step in found.steps):
        return f"No commit was shown to have the regression. It may be in any that was skipped: {suspects}."
    if found.confirmation is None or not found.is_confirmed:
        why = "the slowdown may have built up over several commits"
        why = why if _is_slowdown(found) else "the failure may come and go, or be older"
        where = "at" if len(found.suspects) == 1 else "among"
        return (
            f"No commit can be named. The regression is first seen {where} {suspects}, but that is not confirmed "
            f"against the parent: {why}."
        )
    text = f"The first commit with the regression is {suspects}."
    if len(found.suspects) > 1:
        text = (
            f"The regression came with one of {len(found.suspects)} commits, as some could not be judged: {suspects}."
        )
    text += f" That is confirmed against the parent, {found.confirmation.against[:10]}."
    if found.is_merge:
        text += " It is a merge: the cause may be a commit that it brings in, which only shows beside the other side's."
    return text


def bisection_table(found: Bisection) -> Table:
    """Its steps are those of the first fault."""
    headers = ["commit", "subject", "against", "verdict", "new / old"]
    rows = [
        [
            step.commit[:10],
            step.subject,
            step.against[:10],
            f"{step.state}: {step.note}".rstrip(": "),
            figure(step.ratio),
        ]
        for step in dict.fromkeys([*found.steps, *filter(None, [found.confirmation])])
    ]
    width = len(headers) if _is_slowdown(found) else len(headers) - 1
    return Table(_title(found), headers[:width], [row[:width] for row in rows], [_conclusion(found)], left=4)
