"""Results go to stdout; progress, warnings and errors to stderr."""

from __future__ import annotations

import logging
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from ..report.text import printable

if TYPE_CHECKING:
    from rich.console import Console

    from ..bench.lanes import Progress
    from ..bench.records import Record

FAILED, BAD_INPUT, NOT_MEASURED, INTERRUPTED = 1, 2, 3, 130
_FIRST_LINE, _FURTHER_LINES = 4.0, 15.0  # seconds


class Failed(Exception):
    """The only way to exit status 1, which CI reads as a regression."""


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def complain(text: str) -> None:
    for line in text.split("\n"):
        note(f"error: {line}")


def print_pairs(pairs: list[tuple[str, str]]) -> None:
    for name, value in pairs:
        if value:
            print(f"{name:<18} {printable(value)}")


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
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    name = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(*columns, name, console=Console(stderr=True), transient=True, refresh_per_second=2) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda done, total, text: bar.update(task, completed=done, total=total, description=printable(text))


@contextmanager
def _lines() -> Iterator[Progress]:
    """What is running now, first after a few seconds and then rarely, however long one step takes."""
    latest, ended = "starting", threading.Event()

    def update(done: int, total: int, text: str) -> None:
        nonlocal latest
        latest = f"[{done}/{total}] {text}"

    def repeat() -> None:
        pause = _FIRST_LINE
        while not ended.wait(pause):
            note(latest)
            pause = _FURTHER_LINES

    threading.Thread(target=repeat, daemon=True).start()
    try:
        yield update
    finally:
        ended.set()


@contextmanager
def progress_bar(on_interrupt: str = "") -> Iterator[Progress]:
    """A bar on a terminal, and lines elsewhere. Both are redrawn rarely, to leave the timed runs alone."""
    try:
        with _bar() if sys.stderr.isatty() else _lines() as progress:
            yield progress
    except KeyboardInterrupt:
        note(f"Interrupted. {on_interrupt}".strip())
        raise typer.Exit(INTERRUPTED) from None
