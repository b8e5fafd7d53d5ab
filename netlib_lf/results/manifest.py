"""What a results folder says about its study."""

from dataclasses import dataclass

from ..solvers.identity import SolverInfo
from .codec import omitted_if
from .machine import Machine
from .records import Record
from .settings import Extra, Instance, Kind, Settings

FORMAT_VERSION = 3


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where a solver of a merged folder comes from."""

    label: str  # as it was measured, before it was told apart from others
    folder: str  # the last part of the path only
    machines: tuple[int, ...]  # places in the manifest's `machines`


@dataclass(frozen=True, kw_only=True)
class Merger:
    """What the records of a merged folder cannot tell."""

    origins: dict[str, Origin]  # by label
    apart: tuple[str, ...]  # the instances on which the solvers' runs come from several folders
    same_seeds: bool  # whether all folders were run with the same seeds


@dataclass(frozen=True, kw_only=True)
class SolverFile:
    name: str
    commit: str = ""  # empty outside a git repository
    is_edited: bool = False  # it, or another file that the repository tracks, differs from that commit


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """How to repeat a measurement."""

    version: str  # of netlib-lf
    command: tuple[str, ...]  # the words after netlib-lf; none if it was made from Python
    packages: dict[str, str]  # versions, by the names that pip knows
    files: tuple[SolverFile, ...]


@dataclass(frozen=True, kw_only=True)
class RangeCommit:
    hash: str
    name: str  # as the user called it, or else the start of its hash
    subject: str
    date: str
    label: str  # of its solver, if it has been measured
    fault: str = omitted_if("")  # why it cannot be measured


@dataclass(frozen=True, kw_only=True)
class CommitRange:
    """Of FILE.py@A..B. Its runs were made in rounds, each with seeds of its own."""

    solver: str  # a hash of the file's place in its repository, its options and its build
    commits: tuple[RangeCommit, ...]  # all of them, from A on
    is_finished: bool


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format_version: int = FORMAT_VERSION
    kind: Kind
    extra: Extra
    settings: Settings
    machines: list[Machine]
    workers_per_host: int
    solvers: dict[str, SolverInfo]  # by label
    instances: list[Instance]
    rule_edition: int = omitted_if(1)  # of the rule, as the runs were judged
    merged: Merger | None = omitted_if(None)
    provenance: tuple[Provenance, ...] = omitted_if(())  # one for each folder that it was merged from
    commit_range: CommitRange | None = omitted_if(None)

    def label_of(self, name: str) -> str | None:
        """The label of the registered solver `name` with no options, if it took part."""
        return next((label for label, info in self.solvers.items() if info.name == name and not info.options), None)

    def machines_of(self, label: str) -> list[Machine]:
        """Those that the solver may have run on."""
        if self.merged is None:
            return self.machines
        return [self.machines[place] for place in self.merged.origins[label].machines]


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    runs: list[Record]
    curves: list[Record]  # of the untimed runs that show their iterates
