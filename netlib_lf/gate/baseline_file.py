"""The stored baseline."""

import logging
from dataclasses import dataclass
from pathlib import Path

from ..checks.status import Status
from ..errors import InputError
from ..files import is_stream, write_atomically
from ..results.codec import Malformed, as_page, from_plain, omitted_if
from ..results.machine import Machine
from ..results.settings import Source, Terms
from ..results.versioned import read_versioned
from ..solving.outcome import Outcome

FORMAT_VERSION = 2

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StoredTime:
    seed: int
    units: float  # its time over the calibration's
    error: float  # the standard error of log(units)


@dataclass(frozen=True, kw_only=True)
class StoredCase:
    case: str
    sha256: str
    request: Terms
    seeds: list[int]
    source: Source
    statuses: list[Status]  # of each seed, or of the first alone if the solver is deterministic
    certified: list[bool]
    iterations: list[int | None]
    times: list[StoredTime]  # of the seeds that gave a right answer
    rule_edition: int = omitted_if(1)

    def __post_init__(self) -> None:
        if not 0 < len(self.statuses) == len(self.iterations) == len(self.certified) <= len(self.seeds):
            raise ValueError("it needs a status and an iteration count for each run")
        if self.solved and not self.times:
            raise ValueError("it is solved, but has no time")
        if not all(time.seed in self.runs and time.units > 0 for time in self.times):
            raise ValueError("each time must be above 0, and of a seed that ran")

    @property
    def runs(self) -> dict[int, Outcome]:
        each = zip(self.seeds, self.statuses, self.certified, self.iterations, strict=False)
        return {
            seed: Outcome(status=status, certified=proven, iterations=count) for seed, status, proven, count in each
        }

    @property
    def solved(self) -> bool:
        return all(run.is_right for run in self.runs.values())


@dataclass(frozen=True, kw_only=True)
class Baseline:
    format_version: int = FORMAT_VERSION
    machine: Machine
    cases: list[StoredCase]


def _upgraded(case: object) -> object:
    """Version 1 ran the seeds up to the first failure, and timed one of them if none failed."""
    if not isinstance(case, dict) or not isinstance(case.get("statuses"), list):
        return case
    times = [{name: case.get(name) for name in ("seed", "units", "error")}] if "units" in case else []
    return case | {"certified": [False for _ in case["statuses"]], "times": times}


def _read(path: Path) -> dict[str, object]:
    """As plain data in the newest format."""
    content = read_versioned(path, FORMAT_VERSION)
    if content["format_version"] == 1 and isinstance(cases := content.get("cases"), list):
        return content | {"format_version": FORMAT_VERSION, "cases": [_upgraded(case) for case in cases]}
    return content


def read_baseline(path: Path) -> Baseline:
    if not path.exists():
        raise InputError(f"there is no baseline {path}; write one with --update, or name another with --baseline")
    try:
        return from_plain(_read(path), Baseline)
    except Malformed as error:
        raise InputError(f"{path} is damaged: {error}; write the baseline again with --update") from None


def whole_cases(path: Path) -> list[StoredCase]:
    """What can be saved of a baseline that is about to be written again. Any other file is refused."""
    if not path.exists() or is_stream(path):
        return []
    stored = _read(path).get("cases")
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


def stored_cases(path: Path) -> list[StoredCase]:
    """Whatever is wrong with the file is left for those that read it in earnest."""
    try:
        return read_baseline(path).cases
    except InputError:
        return []
