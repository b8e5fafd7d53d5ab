"""MPS files for programs to read, each in a scratch folder of its own."""

import os
import shlex
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..errors import InputError
from ..files import scratch_folder
from ..formats.mps.writer import mps_splits
from ..formats.writing import write_quietly
from ..problems.forms import minimisation
from ..problems.lp import LinearProgram, Vector
from ..shell import in_double_quotes
from .base import Result, Status

PROGRAM_FOLDER, COMMAND = "program", "command.cmd" if os.name == "nt" else "command.sh"
_KEPT_IN: ContextVar[Path | None] = ContextVar("kept_in", default=None)


@contextmanager
def scratch_kept_in(folder: Path) -> Iterator[None]:
    """Meanwhile, scratch folders are made there, and stay."""
    before = _KEPT_IN.set(folder)
    try:
        yield
    finally:
        _KEPT_IN.reset(before)


def _unused_folder(parent: Path) -> Path:
    made = len(list(parent.glob(f"{PROGRAM_FOLDER}*")))
    return parent / (f"{PROGRAM_FOLDER}-{made + 1}" if made else PROGRAM_FOLDER)


class Scratch:
    """Writes LPs when asked. Their folders go at `remove`, or at the latest with this object."""

    def __init__(self) -> None:
        self.folders: list[TemporaryDirectory[str]] = []
        weakref.finalize(self, _remove, self.folders)

    def write(self, lp: LinearProgram) -> Path:
        if kept := _KEPT_IN.get():
            folder = _unused_folder(kept)
        else:
            self.folders.append(scratch_folder())
            folder = Path(self.folders[-1].name)
        write_quietly(lp, path := folder / "model.mps")
        return path

    def close(self) -> None:
        _remove(self.folders)


def _remove(folders: list[TemporaryDirectory[str]]) -> None:
    while folders:
        folders.pop().cleanup()


def _script(words: list[str]) -> str:
    """It runs them in its own folder, behind its own arguments, such as a debugger's name."""
    if os.name != "nt":
        return f'#!/bin/sh\ncd "$(dirname "$0")"\nexec "$@" {shlex.join(words)}\n'
    line = " ".join(map(in_double_quotes, words)).replace("%", "%%")
    return f'@echo off\nsetlocal\nchcp 65001 >nul\ncd /d "%~dp0"\n%* {line}\n'


class Job:
    """One run of a program: the LP's file at `path`, in the `folder` where the program runs.

    Programs disagree on OBJSENSE, on constants and on odd names, so the file is a minimisation with none of them.
    Its columns are the LP's. So are its rows, less the free ones, whose "infinite" 1e30 some programs take at its word.
    A range that MPS cannot state exactly gets a second row, at the end.
    """

    def __init__(self, lp: LinearProgram) -> None:
        kept = np.flatnonzero(np.isfinite(lp.row_lower) | np.isfinite(lp.row_upper))
        plain = replace(
            minimisation(lp),
            A=lp.A[kept],
            row_lower=lp.row_lower[kept],
            row_upper=lp.row_upper[kept],
            constant=0.0,
            name="model FREE",  # the second word tells COIN-OR's reader that fields have no fixed places
            row_names=(),
            column_names=(),
        )
        self.lp, self._scratch = lp, Scratch()
        self._rows = np.append(kept, kept[mps_splits(plain)])  # for each row of the file, the LP's
        self.path = self._scratch.write(plain)
        self.folder = self.path.parent

    def keep_command(self, words: list[str]) -> None:
        """If this run's files are kept: as a script, which works wherever the folder is moved."""
        if _KEPT_IN.get():
            here = [word.replace(str(self.folder), os.curdir) for word in words]
            (self.folder / COMMAND).write_text(_script(here), encoding="utf-8", errors="surrogateescape")
            (self.folder / COMMAND).chmod(0o755)

    def _joined(self, y: Vector) -> Vector:
        if y.shape != self._rows.shape:
            raise InputError(f"y must have an entry for each of the file's {len(self._rows)} rows, not {y.size}")
        joined = np.zeros(self.lp.A.shape[0])
        np.add.at(joined, self._rows, y)
        return joined

    def for_the_lp(self, result: Result) -> Result:
        """From an answer to the file, to an answer to the LP."""
        if result.y is None:
            return result
        sign = 1.0 if result.status == Status.INFEASIBLE else self.lp.sign
        return replace(result, y=sign * self._joined(np.asarray(result.y, dtype=float)))
