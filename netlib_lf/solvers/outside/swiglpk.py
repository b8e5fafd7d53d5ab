"""GLPK in process, through swiglpk. By default it does what the program glpsol does."""

import ctypes
import math
import weakref
from typing import Any

import numpy as np
import swiglpk as glpk

from ...checks.status import RAY_CLAIMS
from ...errors import InputError, either, finite, whole
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import LibrarySolver, Options, seconds_left, simplex_tolerance, with_known_names, without_objective

_CHOICES: dict[str, dict[str, int]] = {  # the first of each is the default
    "meth": {"primal": glpk.GLP_PRIMAL, "dual": glpk.GLP_DUALP},
    "presolve": {"on": glpk.GLP_ON, "off": glpk.GLP_OFF},
    "pricing": {"pse": glpk.GLP_PT_PSE, "std": glpk.GLP_PT_STD},
    "r_test": {"har": glpk.GLP_RT_HAR, "std": glpk.GLP_RT_STD, "flip": glpk.GLP_RT_FLIP},
}
_TOLERANCES = ("tol_bnd", "tol_dj", "tol_piv")
_RETURNS = {
    glpk.GLP_ETMLIM: (Status.TIME_LIMIT, "time limit"),
    glpk.GLP_EITLIM: (Status.ITERATION_LIMIT, "iteration limit"),
    glpk.GLP_ENOPFS: (Status.INFEASIBLE, "no primal feasible solution"),
    glpk.GLP_ENODFS: (Status.UNBOUNDED, "no dual feasible solution"),  # the search for a point then decides
    glpk.GLP_EFAIL: (Status.INACCURATE, "the solver failed"),
}
_STATUSES = {
    glpk.GLP_OPT: (Status.SOLVED, "optimal"),
    glpk.GLP_NOFEAS: _RETURNS[glpk.GLP_ENOPFS],
    glpk.GLP_UNBND: (Status.UNBOUNDED, "unbounded"),
    glpk.GLP_INFEAS: _RETURNS[glpk.GLP_ENODFS],  # where the dual simplex stops if the dual is infeasible
}
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-7, 1e-12
_LARGEST_INT = 2**31 - 1


def _from_one(values: np.ndarray) -> Any:
    """As a C array whose entries start at index 1."""
    is_whole = values.dtype.kind == "i"
    values = np.append(0, values).astype(np.intc if is_whole else float)
    array = (glpk.intArray if is_whole else glpk.doubleArray)(len(values))
    ctypes.memmove(int(array.this), values.ctypes.data, values.nbytes)
    return array


def _set_bounds(setter: Any, handle: Any, lower: Vector, upper: Vector) -> None:
    cases = [lower == upper, np.isfinite(lower) & np.isfinite(upper), np.isfinite(lower), np.isfinite(upper)]
    kinds = np.select(cases, [glpk.GLP_FX, glpk.GLP_DB, glpk.GLP_LO, glpk.GLP_UP], glpk.GLP_FR)
    for place, bounds in enumerate(zip(kinds.tolist(), lower.tolist(), upper.tolist(), strict=True), 1):
        setter(handle, place, *bounds)


class _Model:
    """GLPK's copy of an LP. It numbers its variables from 1: first one for each row, and then the columns."""

    def __init__(self, lp: LinearProgram) -> None:
        self.lp, self.handle, (m, n), entries = lp, glpk.glp_create_prob(), lp.A.shape, lp.A.tocoo()
        weakref.finalize(self, glpk.glp_delete_prob, self.handle)
        if m:  # GLPK ends the process on an argument that it finds invalid
            glpk.glp_add_rows(self.handle, m)
        glpk.glp_add_cols(self.handle, n)
        _set_bounds(glpk.glp_set_row_bnds, self.handle, lp.row_lower, lp.row_upper)
        _set_bounds(glpk.glp_set_col_bnds, self.handle, lp.lower, lp.upper)
        for column, cost in enumerate([lp.constant, *lp.c.tolist()]):
            glpk.glp_set_obj_coef(self.handle, column, cost)
        glpk.glp_load_matrix(
            self.handle, entries.nnz, *map(_from_one, (entries.row + 1, entries.col + 1, entries.data))
        )

    def solve(self, settings: Options) -> Result:
        """Without its vectors. Presolve does its own scaling and first basis."""
        parameters = glpk.glp_smcp()
        glpk.glp_init_smcp(parameters)
        for name, value in settings.items():
            setattr(parameters, name, value)
        if settings["presolve"] == glpk.GLP_OFF:
            glpk.glp_scale_prob(self.handle, glpk.GLP_SF_AUTO)
            glpk.glp_adv_basis(self.handle, 0)
        if code := glpk.glp_simplex(self.handle, parameters):
            status, words = _RETURNS.get(code, (Status.ERROR, f"error {code}"))
        else:
            status, words = _STATUSES.get(glpk.glp_get_status(self.handle), (Status.ERROR, "no status"))
        return Result(None, status, glpk.glp_get_it_cnt(self.handle), message=words)

    def tableau(self, evaluate: Any, variable: int) -> Vector:
        """A row or column of the last tableau, with an entry for each variable, and 0 at `variable`."""
        size = sum(self.lp.A.shape)
        places, values, line = glpk.intArray(size + 1), glpk.doubleArray(size + 1), np.zeros(size)
        for k in range(1, 1 + evaluate(self.handle, variable, places, values)):
            line[places[k] - 1] = values[k]
        return line

    def culprit(self, is_basic: bool) -> int | None:
        """The variable that the simplex method found to have no limit, if it is of that kind."""
        variable, m = glpk.glp_get_unbnd_ray(self.handle), self.lp.A.shape[0]
        if not variable or (not glpk.glp_bf_exists(self.handle) and glpk.glp_factorize(self.handle)):
            return None
        place = (glpk.glp_get_row_stat, variable) if variable <= m else (glpk.glp_get_col_stat, variable - m)
        return variable if (place[0](self.handle, place[1]) == glpk.GLP_BS) == is_basic else None

    def farkas_ray(self) -> Vector | None:
        """The tableau's row of a basic variable that cannot reach its bounds."""
        if (variable := self.culprit(is_basic=True)) is None:
            return None
        row = -self.tableau(glpk.glp_eval_tab_row, variable)
        row[variable - 1] = 1.0
        values = glpk.get_row_primals(self.handle) + glpk.get_col_primals(self.handle)
        is_below = values[variable - 1] < np.append(self.lp.row_lower, self.lp.lower)[variable - 1]
        return (1.0 if is_below else -1.0) * row[: self.lp.A.shape[0]]

    def improving_ray(self) -> Vector | None:
        """The tableau's column of a variable that can enter the basis for ever."""
        if (variable := self.culprit(is_basic=False)) is None:
            return None
        column = self.tableau(glpk.glp_eval_tab_col, variable)
        column[variable - 1] = 1.0
        ray = column[self.lp.A.shape[0] :]
        return -np.sign(self.lp.c @ ray) * ray


def _checked(name: str, value: Any) -> Any:
    if name == "it_lim":
        return whole(name, value, 0, _LARGEST_INT)
    if name in _TOLERANCES:
        if finite(name, value, 0, strict=True) >= 1:
            raise InputError(f"{name} must be below 1")
        return value
    if value not in _CHOICES[name]:
        raise InputError(f"{name} must be {either(_CHOICES[name])}, not {value!r}")
    return _CHOICES[name][value]


class Swiglpk(LibrarySolver):
    """Options are the fields of `glp_smcp`: those of _CHOICES and _TOLERANCES, and `it_lim`."""

    title = "GLPK"
    packages = ("swiglpk",)

    def __init__(self, **options: Any) -> None:
        glpk.glp_term_out(glpk.GLP_OFF)
        known = with_known_names(options, [*_CHOICES, *_TOLERANCES, "it_lim"])
        super().__init__(**{name: _checked(name, value) for name, value in known.items()})

    def convert(self, lp: LinearProgram) -> _Model:
        return _Model(lp)

    def settings(self, request: Request) -> Options:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours: Options = {
            "msg_lev": glpk.GLP_MSG_OFF,
            "presolve": glpk.GLP_ON,
            "tol_bnd": tolerance,
            "tol_dj": tolerance,
        }
        ours["tm_lim"] = min(math.floor(1000 * seconds_left(request)), _LARGEST_INT)
        return ours | self.options

    def run(self, model: _Model, request: Request) -> Result:
        settings = self.settings(request)
        result = model.solve(settings)
        if result.status in RAY_CLAIMS:
            self._add_ray(model.lp, result, request)
        elif glpk.glp_get_status(model.handle) != glpk.GLP_UNDEF:
            result.x = np.array(glpk.get_col_primals(model.handle))
            result.y = np.array(glpk.get_row_duals(model.handle))
        result.message = self.words(result.status, result.message)
        result.details = {"tolerance": settings["tol_bnd"], "threads": 1}
        return result

    def _add_ray(self, lp: LinearProgram, claim: Result, request: Request) -> None:
        """Presolve leaves no tableau. So the primal simplex starts over, or the dual with no objective."""
        is_infeasible = claim.status == Status.INFEASIBLE
        model = _Model(without_objective(lp) if is_infeasible else lp)
        plain = {"presolve": glpk.GLP_OFF, "meth": glpk.GLP_DUAL if is_infeasible else glpk.GLP_PRIMAL}
        again = model.solve(self.settings(request) | plain)
        claim.iterations = (claim.iterations or 0) + (again.iterations or 0)
        if is_infeasible:
            claim.y = model.farkas_ray()
        else:
            claim.ray = model.improving_ray()
