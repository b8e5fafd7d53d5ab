"""askm-tuned. It chooses between the sampled path and block projections."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from ...checks.meter import QualityMeter
from ...checks.rule import ACCURACY_TESTS
from ...checks.rules import rule_named
from ...problems.forms import Problem
from ..adr.solver import Adr, compile_engine
from ..base import Request, Result, Solver, own_code
from .optimal_face import find_point, optimal_face
from .sampled import is_plain_system, is_tall_and_dense, solve_sampled, warm_up


def _suits_sampling(problem: Problem) -> bool:
    if (lp := problem.origin) is None:
        return not sparse.issparse(problem.A) and is_tall_and_dense(problem.A)
    return is_tall_and_dense(lp.A) and is_plain_system(lp)


class AskmTuned(Solver):
    packages = Adr.packages
    depends_on = (*Adr.depends_on, *own_code("askm_tuned", "row_action"))
    tightens = False
    traces = True
    needs_optimum = True

    def build(self, problem: Problem) -> Problem:
        if _suits_sampling(problem):
            warm_up()
        if problem.origin is not None or not _suits_sampling(problem):
            compile_engine()
        return problem

    @np.errstate(all="ignore")  # an overflow shows as an error of NaN, and the iteration steps back
    def solve(self, model: Problem, request: Request) -> Result:
        rule = rule_named(request.rule)
        if _suits_sampling(model) and (model.origin is None or rule.step_test in ACCURACY_TESTS):
            return solve_sampled(model, request)
        lp, optimum = model.lp, model.optimum
        assert optimum is not None
        error = partial(QualityMeter(model, request.x0, request.unit_rows).error, rule)
        result = find_point(optimal_face(lp, optimum), error, request)
        return replace(result, objective=lp.objective(result.x))
