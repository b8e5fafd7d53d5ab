"""askm-tuned on LPs: with the objective as one more row and no cost, any point of both sets is optimal."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...problems.lp import LinearProgram, Vector
from ...splitting.engine import Engine, Interrupted
from ...splitting.presolve.stages import Presolved
from ...splitting.restarts import Restarts
from ...splitting.settings import SplittingSettings
from ...splitting.team import Team
from ..adr.solver import fitted_to_the_machine, model_of
from ..base import Request, Result, Status


def optimal_face(lp: LinearProgram, optimum: float) -> LinearProgram:
    """The points whose objective is the optimum."""
    level = optimum - lp.constant
    return replace(
        lp,
        A=sparse.vstack([lp.A, sparse.csr_array(lp.c[None, :])], format="csr"),
        c=np.zeros(len(lp.c)),
        row_lower=np.append(lp.row_lower, level),
        row_upper=np.append(lp.row_upper, level),
    )


def find_point(face: LinearProgram, error: Callable[[Vector], float], request: Request) -> Result:
    """Iterate until `error(x)` is within the request's tolerance or time is up. Returns the best x seen."""
    settings = fitted_to_the_machine(SplittingSettings(), face, request)
    presolved = Presolved(model_of(face), settings)
    result = Result(presolved.whole_x(np.zeros(len(presolved.model.cost))), Status.TIME_LIMIT)
    least = error(result.x)
    if not math.isfinite(least):
        least = math.inf
    with suppress(Interrupted):
        engine = Engine(presolved.model, settings, request.expired, Team())
        restarts, result.setup_seconds = Restarts(engine), request.elapsed()
        while least > request.tol:
            engine.run_epoch()
            result.iterations, result.details = engine.steps, engine.details()
            x = presolved.whole_x(engine.x())
            request.observe(engine.steps, x)
            if (now := error(x)) < least:
                least, result.x = now, x
            restarts.note(now)
    if least <= request.tol:
        result.status = Status.SOLVED
    return result
