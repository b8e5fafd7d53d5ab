"""The stored baseline."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

from ..bench.codec import Malformed, as_page, from_plain, omitted_if
from ..bench.machine import Machine
from ..bench.records import Outcome
from ..bench.study import Source, Terms
from ..bench.versioned import read_versioned
from ..checks.status import Status
from ..errors import InputError
from ..files import write_atomically

FORMAT_VERSION = 2

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class StoredCase:
    case: str
    sha256: str
    request: Terms
    seeds: list[int]
    source: Source
    statuses: list[Status]  # of each seed, up to the first failure
    certified: list[bool] = field(default_factory=list)  # likewise; version 1 has none
    iterations: list[int | None]
    # Only if all were solved:
    seed: int | None = omitted_if(None)  # the one that was timed
    units: float | None = omitted_if(None)  # its time over the calibration's
    error: float | None = omitted_if(None)  # the standard error of log(units)

    def __post_init__(self) -> None:
        if not self.statuses or len(self.iterations) != len(self.statuses):
            raise ValueError("it needs a status and an iteration count for each run")
        if self.solved and not self._has_time():
            raise ValueError("it is solved, but has no time")

    def _has_time(self) -> bool:
        return None not in (self.seed, self.error) and (self.units or 0) > 0

    @property
    def runs(self) -> list[Outcome]:
        certified = self.certified or [False for _ in self.statuses]
        return [
            Outcome(status=status, certified=proven, iterations=count)
            for status, proven, count in zip(self.statuses, certified, self.iterations, strict=True)
        ]

    @property
    def solved(self) -> bool:
        return all(run.is_right for run in self.runs)


@dataclass(frozen=True, kw_only=True)
class Baseline:
    format_version: int = FORMAT_VERSION
    machine: Machine
    cases: list[StoredCase]


def read_baseline(path: Path) -> Baseline:
    if not path.exists():
        raise InputError(f"there is no baseline {path}; write one with --update, or name another with --baseline")
    try:
        return from_plain(read_versioned(path, FORMAT_VERSION), Baseline)
    except Malformed as error:
        raise InputError(f"{path} is damaged: {error}; write the baseline again with --update") from None


def whole_cases(path: Path) -> list[StoredCase]:
    """What can be saved of a baseline that is about to be written again. Any other file is refused."""
    if not path.exists():
        return []
    stored = read_versioned(path, FORMAT_VERSION).get("cases")
    if not isinstance(stored, list):
        raise InputError(f"{path} is not a baseline: it has no cases")
    cases = []
    for number, plain in enumerate(stored, 1):
        try:
            cases.append(from_plain(plain, StoredCase))
        except Malformed as error:
            log.warning("%s: case %d is damaged, and is not kept: %s", path, number, error)
    return cases


def write_baseline(path: Path, baseline: Baseline) -> None:
    write_atomically(path, as_page(baseline))
