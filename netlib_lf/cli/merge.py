"""`merge`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .output import console, note


def merge(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="Results folders of `compare`, or merged ones.")],
    out: Annotated[Path, Option(metavar="DIR", help="The new results folder. What it holds moves to earlier/.")],
) -> None:
    """Join results folders, and report on them as one."""
    from ..report.formats.folder import write_comparison
    from ..report.formats.terminal import show
    from ..results.merging import merged, refuse_touching
    from ..results.store import Store

    results = merged(folders)
    refuse_touching(folders, out)
    with Store(out) as store:
        store.fill(results, folders)
        show(write_comparison(results, out), console())
    note(f"Wrote {out / 'report.html'} and the files beside it")
