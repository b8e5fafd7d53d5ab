"""COIN-OR's Clp in process. The library comes in cylp's wheel, and is called through Clp's own C interface.

cylp's Python classes reach neither the time limit nor the rays.
"""

import ctypes
import weakref
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from ...checks.status import RAY_CLAIMS
from ...errors import InputError, either, finite, whole
from ...interruptions import may_be_interrupted
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import (
    NO_CAP,
    LibrarySolver,
    Options,
    pass_on_ctrl_c,
    seconds_left,
    simplex_tolerance,
    with_known_names,
    without_objective,
)

_POINTER, _INT, _DOUBLE = ctypes.c_void_p, ctypes.c_int, ctypes.c_double
_ARRAY = ctypes.POINTER(_DOUBLE)
_SETTERS = {
    "primalTolerance": ("Clp_setPrimalTolerance", _DOUBLE),
    "dualTolerance": ("Clp_setDualTolerance", _DOUBLE),
    "dualBound": ("Clp_setDualBound", _DOUBLE),
    "primalWeight": ("Clp_setInfeasibilityCost", _DOUBLE),
    "seconds": ("Clp_setMaximumSeconds", _DOUBLE),
    "maxIterations": ("Clp_setMaximumIterations", _INT),
    "perturbation": ("Clp_setPerturbation", _INT),
    "scaling": ("Clp_scaling", _INT),
}
# The result and the arguments of each function that is used.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "Clp_newModel": (_POINTER,),
    "Clp_deleteModel": (None, _POINTER),
    "Clp_setLogLevel": (None, _POINTER, _INT),
    "Clp_loadProblem": (None, _POINTER, _INT, _INT, *[_POINTER] * 8),
    "Clp_initialSolveWithOptions": (_INT, _POINTER, _POINTER),
    "Clp_dual": (_INT, _POINTER, _INT),
    "Clp_primal": (_INT, _POINTER, _INT),
    "Clp_status": (_INT, _POINTER),
    "Clp_secondaryStatus": (_INT, _POINTER),
    "Clp_numberIterations": (_INT, _POINTER),
    "Clp_primalColumnSolution": (_ARRAY, _POINTER),
    "Clp_dualRowSolution": (_ARRAY, _POINTER),
    "Clp_infeasibilityRay": (_ARRAY, _POINTER),
    "Clp_unboundedRay": (_ARRAY, _POINTER),
    "Clp_freeRay": (None, _POINTER, _ARRAY),
    "ClpSolve_new": (_POINTER,),
    "ClpSolve_delete": (None, _POINTER),
    "ClpSolve_setSolveType": (None, _POINTER, _INT, _INT),
    "ClpSolve_setPresolveType": (None, _POINTER, _INT, _INT),
    **{function: (None, _POINTER, kind) for function, kind in _SETTERS.values()},
}
_METHODS = {"solve": 5, "dualSimplex": 0, "primalSimplex": 1, "barrier": 3}  # the program's words, and ClpSolve's codes
_PRESOLVE = {"on": 0, "off": 1}
_STATUSES = {
    0: Status.SOLVED,
    1: Status.INFEASIBLE,
    2: Status.UNBOUNDED,
    3: Status.TIME_LIMIT,
}
_OPTIMAL_ONLY_AS_SCALED = (2, 3, 4)  # its secondary statuses for that. A few more pivots mostly cure it.
_ON_TIME = 9  # likewise, for a stop by its clock
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-7, 1e-12
_PROGRAMS_PERTURBATION = 50  # from the start
_LATE_PERTURBATION = 100  # the library's own, which waits for a stall


@cache
def _library() -> ctypes.CDLL:
    """cylp's extension module, whose handle also finds the functions of the Clp that it is linked to."""
    module = find_spec("cylp.cy.CyClpSimplex")
    assert module is not None
    library = ctypes.CDLL(module.origin)
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


class _Model:
    """Clp's copy of an LP, and the choice of how to solve it."""

    def __init__(self, lp: LinearProgram) -> None:
        clp, A = _library(), lp.A.tocsc()
        self.lp, self.handle, self.choice = lp, clp.Clp_newModel(), clp.ClpSolve_new()
        weakref.finalize(self, clp.Clp_deleteModel, self.handle)
        weakref.finalize(self, clp.ClpSolve_delete, self.choice)
        clp.Clp_setLogLevel(self.handle, 0)
        numbers = A.data, lp.lower, lp.upper, lp.c, lp.row_lower, lp.row_upper
        arrays = [A.indptr.astype(np.intc), A.indices.astype(np.intc), *(np.nan_to_num(part) for part in numbers)]
        clp.Clp_loadProblem(self.handle, A.shape[1], A.shape[0], *(array.ctypes.data for array in arrays))

    def set(self, settings: Options) -> None:
        for name, (function, _) in _SETTERS.items():
            if name in settings:
                getattr(_library(), function)(self.handle, settings[name])

    def ending(self) -> Result:
        """Without its vectors."""
        status = _STATUSES.get(_library().Clp_status(self.handle), Status.ERROR)
        return Result(None, status, _library().Clp_numberIterations(self.handle))

    def ray(self, function: Any, length: int) -> Vector | None:
        if not (pointer := function(self.handle)):
            return None
        ray = _copied(pointer, length)
        _library().Clp_freeRay(self.handle, pointer)
        return ray


def _copied(pointer: Any, length: int) -> Vector:
    return np.frombuffer(ctypes.string_at(pointer, 8 * length)).copy()


class Cylp(LibrarySolver):
    """Options have the names of the clp program's: `method`, `presolve`, and those of _SETTERS."""

    title = "Clp"
    packages = ("cylp",)
    smallest_entry = 1e-20

    def __init__(self, method: str = "solve", presolve: str = "on", **options: Any) -> None:
        for name, value, choices in (("method", method, _METHODS), ("presolve", presolve, _PRESOLVE)):
            if value not in choices:
                raise InputError(f"{name} must be {either(choices)}, not {value!r}")
        for name, value in with_known_names(options, ["method", "presolve", *_SETTERS]).items():
            is_whole, largest = _SETTERS[name][1] is _INT, 4 if name == "scaling" else NO_CAP
            options[name] = whole(name, value, 0, largest) if is_whole else finite(name, value, 0, strict=True)
        self.method, self.presolve = _METHODS[method], _PRESOLVE[presolve]
        super().__init__(**options)

    def convert(self, lp: LinearProgram) -> _Model:
        model = _Model(lp)
        _library().ClpSolve_setSolveType(model.choice, self.method, -1)
        _library().ClpSolve_setPresolveType(model.choice, self.presolve, -1)
        return model

    def settings(self, request: Request) -> Options:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours = {"primalTolerance": tolerance, "dualTolerance": tolerance, "seconds": seconds_left(request)}
        return ours | {"perturbation": _PROGRAMS_PERTURBATION} | self.options

    def run(self, model: _Model, request: Request) -> Result:
        clp, settings, (m, n) = _library(), self.settings(request), model.lp.A.shape
        model.set(settings)
        clp.Clp_initialSolveWithOptions(model.handle, model.choice)
        result = model.ending()
        is_early = request.elapsed() < settings["seconds"] / 2 and clp.Clp_secondaryStatus(model.handle) != _ON_TIME
        if result.status == Status.TIME_LIMIT and is_early and "maxIterations" not in settings and may_be_interrupted():
            pass_on_ctrl_c()  # Clp's own handler stops it as a limit would
        if result.status == Status.SOLVED and clp.Clp_secondaryStatus(model.handle) in _OPTIMAL_ONLY_AS_SCALED:
            clp.Clp_dual(model.handle, 0)
            result = replace(model.ending(), iterations=(result.iterations or 0) + (model.ending().iterations or 0))
        if result.status in RAY_CLAIMS:
            result = self._with_a_ray(model.lp, result, request)
        else:
            result.x = _copied(clp.Clp_primalColumnSolution(model.handle), n)
            result.y = _copied(clp.Clp_dualRowSolution(model.handle), m)
        if result.status == Status.TIME_LIMIT and result.iterations >= settings.get("maxIterations", np.inf):
            result.status = Status.ITERATION_LIMIT  # Clp has one code for both
        result.iterations = result.iterations or None  # 0 may also mean that its Idiot crash has made it forget them
        words = "stopped on errors" if result.status == Status.ERROR else result.status.replace("_", " ")
        result.message = self.words(result.status, words)
        result.details = {"tolerance": settings["primalTolerance"], "threads": 1}
        return result

    def _simplex(self, method: Any, lp: LinearProgram, settings: Options) -> Result:
        """One simplex method, with no presolve. The result has the ray of a claim, if Clp keeps one."""
        clp, model, (m, n) = _library(), _Model(lp), lp.A.shape
        model.set(settings)
        method(model.handle, 0)
        result = model.ending()
        if result.status == Status.INFEASIBLE and (farkas := model.ray(clp.Clp_infeasibilityRay, m)) is not None:
            result.y = -farkas
        elif result.status == Status.UNBOUNDED:
            result.ray = model.ray(clp.Clp_unboundedRay, n)
        return result

    def _with_a_ray(self, lp: LinearProgram, claim: Result, request: Request) -> Result:
        """Presolve leaves no ray, and may call an unbounded LP infeasible. So simplex starts over, to tell which.

        Whether Clp's Farkas ray holds depends on when it perturbs, so a later attempt does that the other way.
        Scaling can make it mistake an empty column.
        """
        clp, settings = _library(), self.settings(request)
        change = {"perturbation": _LATE_PERTURBATION} if request.tightening == 1 else {}
        found = self._simplex(clp.Clp_dual, without_objective(lp), settings | change)
        iterations = (claim.iterations or 0) + (found.iterations or 0)
        if found.status == Status.SOLVED:  # so it is feasible
            found = self._simplex(clp.Clp_primal, lp, settings | {"scaling": 0})
            iterations += found.iterations or 0
            claim = Result(None, Status.UNBOUNDED, ray=found.ray)
        elif found.status == Status.INFEASIBLE:
            claim = found
        claim.iterations = iterations
        return claim
