"""`verify`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..report.text import printable
from .output import NOT_MEASURED, Failed, progress_bar


def verify(
    folder: Annotated[Path, Argument(metavar="DIR", help="A results folder.")],
    models: Annotated[
        list[Path] | None, Option(metavar="DIR", help="Where its models are, unless they are in the catalogue.")
    ] = None,
) -> None:
    """Judge a folder's stored answers again. Exits with 1 if a record disagrees, and 3 if some cannot be checked."""
    from ..verifying.folder import verify_folder

    with progress_bar() as progress:
        found = verify_folder(folder, models or [], progress)
    unchecked, is_whole = found.unchecked.total(), found.agreeing > 0 and not found.unchecked
    lines = [*found.disagreeing, *(f"{runs:,} run(s) not checked: {why}" for why, runs in found.unchecked.items())]
    word = "Does not verify" if found.disagreeing else "Verified" if is_whole else "Not wholly verified"
    lines.append(
        f"{word}: {found.agreeing:,} run(s) agree with their answers, {len(found.disagreeing):,} disagree, "
        f"and {unchecked:,} could not be checked."
    )
    if found.without_an_answer:
        lines.append(
            f"{found.without_an_answer:,} more failed with no answer, as by a crash, and leave nothing to judge."
        )
    lines.append("Times cannot be verified, nor which solver gave an answer: for those, measure again.")
    try:
        print(*map(printable, lines), sep="\n")
    finally:  # a closed output must not change the verdict
        if found.disagreeing:
            raise Failed
    if not is_whole:
        raise typer.Exit(NOT_MEASURED)
