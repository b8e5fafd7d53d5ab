"""`netlib_lf.adr`: the solver in the caller's own process."""

import math
import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ...datasets.reading import read_mps, wrong_model
from ...errors import InputError, finite
from ...modelling.tools import translated
from ...problems.lp import LinearProgram, with_infinities
from ...problems.validation import validated
from ..base import Request, Result
from ..own_process import on_one_thread, seconds_allowed
from .solver import compile_engine, settings_of, solve_lp

_REDRAW = 0.5  # seconds


class _ProgressLine:
    """Redrawn in place on a terminal."""

    def __init__(self, request: Request) -> None:
        self.request, self.due, self.steps, self.error = request, _REDRAW, 0, math.inf

    def __call__(self, steps: int, error: float) -> None:
        self.steps, self.error = steps, error
        if self.request.elapsed() >= self.due:
            self.due = self.request.elapsed() + _REDRAW
            self.draw("running", end="\r" if sys.stderr.isatty() else "\n")

    def draw(self, state: str, end: str) -> None:
        line = f"adr: {self.request.elapsed():.1f} s, {self.steps:,} steps, error {self.error:.1e}, {state}"
        print(line.ljust(70 if sys.stderr.isatty() else 0), end=end, file=sys.stderr, flush=True)


def _to_the_tolerance(lp: LinearProgram) -> Callable[..., Result]:
    compile_engine()
    return partial(solve_lp, lp)


def _to_a_vertex(lp: LinearProgram) -> Callable[..., Result]:
    from ..adr_vertex.solver import compile_for_vertices, prepared, solve_to_vertex

    compile_for_vertices()
    return partial(solve_to_vertex, prepared(lp))


def adr(
    lp: LinearProgram | str | os.PathLike[str],
    *,
    rule: str = "strict",
    tol: float = 1e-6,
    time_limit: float | None = None,
    progress: bool = False,
    vertex: bool = False,
    **options: Any,
) -> Result:
    """Solve an LP in memory, a file or a Netlib name. `rule` is "strict" or "kkt".

    The status is "solved" only if `.x` and `.y` meet the rule, and "infeasible" or "unbounded" only with a ray that
    is exact to rounding, in `.y` or `.ray`. At the time limit, or as "stalled" once it makes no more progress, it
    returns its best point. `progress` prints a line to stderr.
    docs/background/adr.md lists the `options`, such as `threads`.

    With `vertex`, a crossover and HiGHS's simplex go on to a vertex, and the result has its `.basis`.
    """
    if rule not in ("strict", "kkt"):
        raise InputError(f"rule must be 'strict' or 'kkt', not {rule!r}")
    tol = finite("tol", tol, 0, strict=True)
    limit, settings = seconds_allowed(time_limit), settings_of(options)
    lp = translated(lp)
    if not isinstance(lp, LinearProgram | str | os.PathLike):
        raise wrong_model(lp)
    lp = with_infinities(validated(lp)) if isinstance(lp, LinearProgram) else read_mps(lp)
    with on_one_thread():
        solve = (_to_a_vertex if vertex else _to_the_tolerance)(lp)
        request = Request(rule=rule, tol=tol, time_limit=limit)
        line = _ProgressLine(request) if progress else None
        result = solve(settings, request, line)
    result.seconds = request.elapsed() - result.setup_seconds
    if line is not None:
        line.draw(result.status, end="\n")
    return result
