"""SoPlex, the simplex method inside SCIP, through `pyscipopt.LP`."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_LPPARAM

from ...errors import InputError, either, finite, whole
from ...interruptions import is_from_a_signal
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import LibrarySolver, Options, seconds_left, simplex_tolerance, with_known_names

_LARGEST_WHOLE = {"presolving": 1, "scaling": 2, "pricing": 6, "lpitlim": 2**31 - 1, "refactor": 2**31 - 1}
_REAL = ("feastol", "dualfeastol", "markowitz")
_METHODS = ("dual", "primal")
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-6, 1e-10  # less needs a build with GMP
_WALL_CLOCK = 2


@dataclass(frozen=True)
class _Model:
    lp: LinearProgram
    soplex: Any


def _vector(values: list[float] | None) -> Vector | None:
    return None if values is None else np.array(values)


class Soplex(LibrarySolver):
    """Options are `method`, and SCIP's LP parameters in lower case: those of _LARGEST_WHOLE and _REAL."""

    title = "SoPlex"
    packages = ("pyscipopt",)

    def __init__(self, method: str = "dual", **options: Any) -> None:
        if method not in _METHODS:
            raise InputError(f"method must be {either(_METHODS)}, not {method!r}")
        for name, value in with_known_names(options, ["method", *_LARGEST_WHOLE, *_REAL]).items():
            options[name] = (
                finite(name, value, 0, strict=True) if name in _REAL else whole(name, value, 0, _LARGEST_WHOLE[name])
            )
        self.is_dual = method == "dual"
        super().__init__(**options)

    def convert(self, lp: LinearProgram) -> _Model:
        soplex = pyscipopt.LP()

        def listed(bounds: Vector) -> list[float]:
            return np.clip(bounds, -soplex.infinity(), soplex.infinity()).tolist()

        soplex.addCols([[] for _ in lp.c], lp.c.tolist(), listed(lp.lower), listed(lp.upper))
        entries = list(zip(lp.A.indices.tolist(), lp.A.data.tolist(), strict=True))
        if rows := [entries[start:end] for start, end in pairwise(lp.A.indptr)]:
            soplex.addRows(rows, listed(lp.row_lower), listed(lp.row_upper))
        soplex.setIntParam(SCIP_LPPARAM.TIMING, _WALL_CLOCK)
        return _Model(lp, soplex)

    def settings(self, request: Request) -> Options:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        return {"feastol": tolerance, "dualfeastol": tolerance, "lptilim": seconds_left(request)} | self.options

    def run(self, model: _Model, request: Request) -> Result:
        soplex, settings = model.soplex, self.settings(request)
        for name, value in settings.items():
            setter = soplex.setIntParam if name in _LARGEST_WHOLE else soplex.setRealParam
            setter(getattr(SCIP_LPPARAM, name.upper()), value)
        began = request.elapsed()
        try:
            soplex.solve(dual=self.is_dual)
        except Exception as error:  # pyscipopt has no type of its own for a solve that fails
            if is_from_a_signal(error):
                raise
            return Result(None, Status.ERROR, soplex.getNIterations(), message=f"{self.title}: {error}")
        result = self._ending(soplex, is_late=request.elapsed() - began >= settings["lptilim"])
        result.iterations = soplex.getNIterations()
        if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
            with suppress(Exception):
                result.x, result.y = _vector(soplex.getPrimal()), _vector(soplex.getDual())
        result.message = self.words(result.status, result.status.replace("_", " "))
        result.details = {"tolerance": settings["feastol"], "threads": 1}
        return result

    def _ending(self, soplex: Any, is_late: bool) -> Result:
        """pyscipopt does not give SoPlex's status, so that is told from what it holds."""
        if soplex.isOptimal():
            return Result(None, Status.SOLVED)
        if (farkas := soplex.getDualRay()) is not None:
            return Result(None, Status.INFEASIBLE, y=_vector(farkas))
        if (ray := soplex.getPrimalRay()) is not None:
            return Result(None, Status.UNBOUNDED, ray=_vector(ray))
        if soplex.getNIterations() >= self.options.get("lpitlim", np.inf):
            return Result(None, Status.ITERATION_LIMIT)
        return Result(None, Status.TIME_LIMIT if is_late else Status.INACCURATE)
