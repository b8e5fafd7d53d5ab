"""How far a study has come: in a notebook's cell, as a bar on a terminal, or as lines in a log.

All are redrawn rarely, to leave the timed runs alone.
"""

from __future__ import annotations

import html
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .text import printable

if TYPE_CHECKING:
    from ..progress import Progress

_FIRST_LINE, _FURTHER_LINES, _REDRAW = 4.0, 15.0, 0.5  # seconds


@dataclass
class _State:
    done: int = 0
    total: int = 0
    text: str = "starting"

    def update(self, done: int, total: int, text: str) -> None:
        self.done, self.total, self.text = done, total, text

    def __repr__(self) -> str:
        return printable(f"[{self.done}/{self.total}] {self.text}" if self.total else self.text)

    def _repr_html_(self) -> str:
        return f'<progress value="{self.done}" max="{self.total or 1}"></progress> {html.escape(repr(self))}'


@contextmanager
def _repeating(draw: Callable[[], object], first_pause: float, pause: float) -> Iterator[None]:
    ended = threading.Event()

    def repeat() -> None:
        wait = first_pause
        while not ended.wait(wait):
            draw()
            wait = pause

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    name = progress.TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with progress.Progress(*columns, name, console=console, transient=True, refresh_per_second=1 / _REDRAW) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda done, total, text: bar.update(task, completed=done, total=total, description=printable(text))


@contextmanager
def _lines() -> Iterator[Progress]:
    """What is running now, first after a few seconds and then rarely, however long one step takes."""
    state = _State()
    with _repeating(lambda: print(state, file=sys.stderr), _FIRST_LINE, _FURTHER_LINES):
        yield state.update


@contextmanager
def _cell() -> Iterator[Progress]:
    """One output that is replaced in place. It needs no widgets."""
    from IPython.display import display

    state = _State()
    shown = display(state, display_id=True)
    try:
        with _repeating(lambda: shown.update(state), _REDRAW, _REDRAW):
            yield state.update
        state.update(state.total, state.total, "done")
    except BaseException:
        state.text = "stopped"
        raise
    finally:
        shown.update(state)


def is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def shown_progress() -> AbstractContextManager[Progress]:
    if is_in_notebook():
        return _cell()
    return _bar() if sys.stderr.isatty() else _lines()
