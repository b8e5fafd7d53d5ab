"""Runs the paper's experiments and draws them."""

import logging
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path

from ..bench.runner import run_study
from ..checks.status import Status
from ..progress import Progress
from ..results.records import Record
from ..results.settings import Kind
from ..results.store import Store
from .figures import write_figures
from .studies import STUDIES, Choices, records_folder

log = logging.getLogger(__name__)


def reproduce(
    kinds: Iterable[Kind],
    choices: Choices,
    reports: Path,
    figures: Path,
    fresh: bool,
    progress_bar: Callable[[], AbstractContextManager[Progress]],
) -> list[Record]:
    """Records go below `reports`, and plots to `figures`. Returns the runs that ended in an error, or never began."""
    studies = [STUDIES[kind](choices) for kind in kinds]  # bad input stops us here, before anything is measured
    errors = []
    for study in filter(None, studies):
        with Store(records_folder(reports, study.kind, study.extra.full)) as store:
            with progress_bar() as progress:
                results = run_study(study, store, fresh=fresh, progress=progress)
            if written := write_figures(results, figures):
                log.info("Wrote %s, each with its PDF, caption and CSV", ", ".join(map(str, written)))
            else:
                log.warning("the %s experiment has no run that can be drawn", study.kind)
        errors += [run for run in results.runs + results.curves if run.status == Status.ERROR or not run.ran]
    return errors
