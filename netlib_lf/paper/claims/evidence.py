"""The stored results that the claims are judged on."""

from dataclasses import dataclass
from pathlib import Path

from ...results.manifest import Results
from ...results.reading import holds_results, read_results
from ...results.settings import Kind
from ..studies import records_folder


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """Each is None if it has not been measured."""

    random: Results | None = None
    convergence: Results | None = None
    classification: Results | None = None
    sensitivity: Results | None = None
    theorem: Results | None = None
    table1: Results | None = None
    netlib: Results | None = None


def _first(kind: Kind, *folders: Path) -> Results | None:
    for folder in filter(holds_results, folders):
        results = read_results(folder)
        if results.manifest.kind == kind:
            return results
    return None


def load_evidence(reports: Path) -> Evidence:
    """From the folders under `reports`. An experiment at the paper's sizes counts before a reduced one,
    and a Table 1 that was measured here before the published copy.
    """

    def experiment(kind: Kind) -> Results | None:
        return _first(kind, records_folder(reports, kind, full=True), records_folder(reports, kind, full=False))

    return Evidence(
        random=experiment(Kind.RANDOM),
        convergence=experiment(Kind.CONVERGENCE),
        classification=experiment(Kind.CLASSIFICATION),
        sensitivity=experiment(Kind.SENSITIVITY),
        theorem=experiment(Kind.THEOREM),
        table1=_first(Kind.TABLE1, reports, reports / "table1"),
        netlib=_first(Kind.COMPARE, reports / "netlib"),
    )
