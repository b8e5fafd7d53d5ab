"""`netlib_lf.adr`: the solver in the caller's own process."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from ...datasets.reading import read_mps, wrong_model
from ...errors import InputError, finite
from ...modelling.tools import translated
from ...problems.lp import LinearProgram, with_infinities
from ...problems.validation import validated
from ..base import Request, Result
from ..log import logged
from ..own_process import on_one_thread, seconds_allowed
from .options import settings_of
from .solver import compile_engine, solve_lp


def _to_the_tolerance(lp: LinearProgram) -> Callable[..., Result]:
    compile_engine()
    return partial(solve_lp, lp)


def _to_a_vertex(lp: LinearProgram) -> Callable[..., Result]:
    from ..adr_vertex.solver import compile_for_vertices, prepared, solve_to_vertex

    compile_for_vertices(len(lp.row_lower))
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
    returns its best point. `progress` logs its work, as `optimize` does.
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
        with logged(progress) as log:
            log.sizes("the LP", lp.A.shape, lp.A.nnz)
            result = solve(settings, request := Request(rule=rule, tol=tol, time_limit=limit, log=log))
            log.say(result.status)
    result.seconds = request.elapsed() - result.setup_seconds
    return result
