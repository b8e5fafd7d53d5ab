"""What a results folder says about its study."""

from dataclasses import dataclass

from ..solvers.identity import SolverInfo
from .machine import Machine
from .records import Record
from .study import Extra, Instance, Kind, Settings

FORMAT_VERSION = 2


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

    def label_of(self, name: str) -> str | None:
        """The label of the registered solver `name` with no options, if it took part."""
        return next((label for label, info in self.solvers.items() if info.name == name and not info.options), None)


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    runs: list[Record]
    curves: list[Record]  # of the untimed runs that show their iterates
