"""The versions of one solver in order: their means, and the LPs that changed most."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

from packaging.version import Version
from scipy.special import stdtrit

from ...results.manifest import Results
from ...results.stats import Cell, Lead, Ranking, measured_lead_of, variance
from ...solvers.built_in import packages_at
from ...solvers.identity import SolverInfo
from ..labels import in_full, is_renamed
from ..text import count, duration, figure
from ..verdict.setting import rule_in_words
from .table import Table

_MOST_CHANGES, _A_TENTH = 10, math.log(1.1)


@dataclass(frozen=True)
class FamilyMember:
    label: str
    version: str  # as shown
    order: tuple[object, ...]


@dataclass(frozen=True)
class Change:
    """Of one LP, from one version to the next."""

    instance: str
    members: tuple[FamilyMember, FamilyMember]
    cells: tuple[Cell, Cell]
    lead: Lead | None  # None unless both solved it

    @property
    def size(self) -> float:
        """As the nearer end of its interval has it, so that a noisy ratio does not come first."""
        if self.lead is None:
            return math.inf
        low, high = self.lead.over_repeats or (self.lead.ratio, self.lead.ratio)
        return max(math.log(low), -math.log(high))


def mean_seconds(cell: Cell) -> float:
    """A geometric mean, as the ratios are."""
    return math.exp(fmean(cell.measured_logs))


def _member(label: str, info: SolverInfo) -> tuple[str, FamilyMember] | None:
    """Its family, which is its label without the version, and its place in that."""
    if info.revision is not None:
        family = label.replace(f"@{info.revision.name}", "", 1)
        return family, FamilyMember(label, f"{info.revision.name} ({info.revision.commit[:7]})", (info.revision.depth,))
    if info.name is None:
        return label, FamilyMember(label, "working tree", (math.inf,))
    if (version := info.versions.get(next(iter(packages_at(info.name)), ""))) is None:
        return None
    if f"@{info.version}" in label and info.version:
        return label.replace(f"@{info.version}", "", 1), FamilyMember(label, version, (Version(version), 0))
    return label, FamilyMember(label, f"{version} (installed)", (Version(version), 1))


def _unlabelled(label: str, info: SolverInfo) -> str:
    """What it would be called if the user had chosen no label."""
    if not is_renamed(label, info):
        return label
    return in_full(label, replace(info, file=info.file.removesuffix(".py")))


def families(results: Results) -> dict[str, list[FamilyMember]]:
    """Those with several versions, each from the oldest."""
    found = defaultdict(list)
    for label, info in results.manifest.solvers.items():
        measured_as = label if results.manifest.merged is None else results.manifest.merged.origins[label].label
        if known := _member(_unlabelled(measured_as, info), info):
            family, member = known
            told_apart = "" if info.revision else label.removeprefix(measured_as)
            found[family, info.name is None].append(replace(member, label=label, version=member.version + told_apart))
    with_versions = {name: own for (name, _), own in found.items() if len({member.order for member in own}) > 1}
    return {name: sorted(own, key=lambda member: member.order) for name, own in with_versions.items()}


def _lead(before: Cell, after: Cell, usual: float, quantile: float) -> Lead | None:
    """Among many cells, some repeats agree by luck. So none counts as steadier than the `usual` variance of all."""
    lead = measured_lead_of([(after, before)])
    if lead is None or lead.over_repeats is None:
        return lead
    squared_error = sum(max(variance(cell.measured_logs), usual) / len(cell.runs) for cell in (before, after))
    factor = math.exp(quantile * math.sqrt(squared_error))
    return replace(lead, over_repeats=(lead.ratio / factor, lead.ratio * factor))


def _changes(ranking: Ranking, members: list[FamilyMember]) -> list[Change]:
    """The largest first. An LP that only one of two versions solves comes before any ratio."""
    cells = [cell for member in members for cell in ranking.column(member.label) if cell.solved and len(cell.runs) > 1]
    usual = fmean(variance(cell.measured_logs) for cell in cells) if cells else 0.0
    freedom, ratios = sum(len(cell.runs) - 1 for cell in cells), len(ranking.instances) * (len(members) - 1)
    quantile, found = float(stdtrit(freedom, 1 - 0.025 / ratios)), []  # for all at once, by Bonferroni
    for old, new in pairwise(members):
        for name in ranking.instances:
            before, after = ranking.cells[name, old.label], ranking.cells[name, new.label]
            if before.solved or after.solved:
                found.append(Change(name, (old, new), (before, after), _lead(before, after, usual, quantile)))
    return sorted(found, key=lambda change: -change.size)


def most_changed(ranking: Ranking, members: list[FamilyMember]) -> list[str]:
    """Those whose time has changed by a tenth beyond the noise, or whose answer has come or gone."""
    return list(dict.fromkeys(change.instance for change in _changes(ranking, members) if change.size > _A_TENTH))


def _ratio_and_interval(lead: Lead | None) -> list[str]:
    if lead is None:
        return ["–", "–"]
    return [f"{figure(lead.ratio)}×", " to ".join(map(figure, lead.over_repeats or ())) or "–"]


def _overview(family: str, members: list[FamilyMember], ranking: Ranking) -> Table:
    rows = []
    for before, member in zip([None, *members], members, strict=False):
        lead = None if before is None else ranking.measured_lead(before.label, member.label)
        solved = f"{ranking.solved(member.label)} / {len(ranking.instances)}"
        rows.append([member.version, solved, duration(ranking.shifted_mean(member.label)), *_ratio_and_interval(lead)])
    note = "The mean charges a failure its time limit. The ratio is a geometric mean over the LPs that both solved."
    headers = ["version", "solved", "mean", "against the one before", "95% interval"]
    return Table(f"{family}, by version", headers, rows, [note])


def _row(change: Change) -> list[str]:
    times = [duration(mean_seconds(cell)) if cell.solved else cell.typical.ending for cell in change.cells]
    steps = " → ".join(count(cell.median("iterations")) for cell in change.cells)
    versions = " → ".join(member.version for member in change.members)
    return [change.instance, versions, " → ".join(times), *_ratio_and_interval(change.lead), steps]


def _how_it_was_measured(results: Results) -> str:
    """The table may leave the page, for a bug report."""
    settings, machine = results.manifest.settings, results.manifest.machines[0]
    order = ", each with its own order of rows and columns" if settings.shuffle else ""
    return (
        f"Geometric means of {settings.repeats} run(s){order}, within {settings.time_limit:g} s, on "
        f"{machine.processor} ({machine.system}). Solved: {rule_in_words(results)}. The ratio is new over old. The "
        "intervals are widened to hold for all LPs at once: a ratio whose interval includes 1 may be chance."
    )


def version_tables(results: Results, ranking: Ranking) -> list[Table]:
    tables = []
    for family, members in families(results).items() if ranking.instances else ():
        headers = ["instance", "versions", "time", "ratio", "95% interval", "iterations"]
        rows = [_row(change) for change in _changes(ranking, members)[:_MOST_CHANGES]]
        changed = Table(f"{family}: the LPs that changed most", headers, rows, [_how_it_was_measured(results)], left=2)
        tables += [_overview(family, members, ranking), changed]
    return tables
