"""HiGHS with a fault planted in front of it, for trying `shrink`: `faulty_solver.py:fault=range`, `bound` or `free`."""

import os
import signal
from dataclasses import replace

import numpy as np

import netlib_lf as nl
from netlib_lf.problems.forms import Problem
from netlib_lf.problems.highs_model import load_into
from netlib_lf.problems.highs_session import new_highs


class Faulty(nl.Solver):
    deterministic = True
    tightens = False

    def __init__(self, fault: str = "range") -> None:
        self.fault = fault

    def _as_misread(self, lp: nl.LinearProgram) -> nl.LinearProgram:
        if self.fault == "range":  # a row with two different sides loses both
            is_range = np.isfinite(lp.row_lower) & np.isfinite(lp.row_upper) & (lp.row_lower < lp.row_upper)
            lower, upper = np.where(is_range, -np.inf, lp.row_lower), np.where(is_range, np.inf, lp.row_upper)
            return replace(lp, row_lower=lower, row_upper=upper)
        if self.fault == "bound":  # each column gets the upper bound of the one before it, if that is larger
            return replace(lp, upper=np.maximum(lp.upper, np.roll(lp.upper, 1)))
        if np.any(np.isinf(lp.lower) & np.isinf(lp.upper)):
            os.kill(os.getpid(), signal.SIGSEGV)
        return lp

    def solve(self, problem: Problem, request: nl.Request) -> nl.Result:
        highs = new_highs()
        load_into(highs, self._as_misread(problem.lp))
        highs.run()
        if (ending := highs.modelStatusToString(highs.getModelStatus())) != "Optimal":
            return nl.Result(None, nl.Status.UNBOUNDED if "nbounded" in ending else nl.Status.ERROR, message=ending)
        return nl.Result(np.array(highs.getSolution().col_value), y=np.array(highs.getSolution().row_dual))
