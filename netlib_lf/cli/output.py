"""Results go to stdout; progress, warnings and errors to stderr."""

from __future__ import annotations

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

import typer

from ..report.text import printable

if TYPE_CHECKING:
    from rich.console import Console

    from ..bench.records import Record

FAILED, BAD_INPUT, NOT_MEASURED, INTERRUPTED = 1, 2, 3, 130


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def complain(text: str) -> None:
    for line in text.split("\n"):
        note(f"error: {line}")


def failures_in_words(runs: Iterable[Record]) -> str:
    """A line for each, without repeats."""
    return "\n".join(dict.fromkeys(f"{run.solver} on {run.instance}: {run.message}" for run in runs))


class StderrHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        note(f"warning: {text}" if record.levelno >= logging.WARNING else text)


def console() -> Console:
    from rich.console import Console

    return Console(width=None if sys.stdout.isatty() else 100, highlight=False, markup=False, emoji=False)


@contextmanager
def progress_bar(on_interrupt: str = "") -> Iterator[Callable[[int, int, str], None]]:
    """A bar on a terminal; elsewhere a line every 15 s. It redraws rarely, to leave the timed runs alone."""
    try:
        if sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
            name = progress.TextColumn("{task.description}", markup=False)
            with progress.Progress(
                *columns, name, console=Console(stderr=True), transient=True, refresh_per_second=2
            ) as bar:
                task = bar.add_task("starting", total=None)
                yield lambda done, total, text: bar.update(
                    task, completed=done, total=total, description=printable(text)
                )
        else:
            last = monotonic()

            def line(done: int, total: int, text: str) -> None:
                nonlocal last
                if monotonic() - last >= 15:
                    last = monotonic()
                    note(f"[{done}/{total}] {text}")

            yield line
    except KeyboardInterrupt:
        note(f"Interrupted. {on_interrupt}".strip())
        raise typer.Exit(INTERRUPTED) from None
