"""Chooses between the sampled path and block projections."""

import numpy as np
from scipy import sparse

from ...checks.quality import Judge, accuracy, residual_scale
from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import Request, Result, Solver
from .face import Recipe, project_onto_face
from .sampled import is_plain_system, is_tall_and_dense, solve_sampled, warm_up


def _suits_sampling(problem: Problem) -> bool:
    if (lp := problem.origin) is None:
        return not sparse.issparse(problem.A) and is_tall_and_dense(problem.A)
    return is_tall_and_dense(lp.A) and is_plain_system(lp)


class AskmTuned(Solver):
    packages = ("numba", "numpy", "qdldl", "scipy")
    tightens = False
    traces = True
    recipe = Recipe()

    def build(self, problem: Problem) -> Problem:
        if _suits_sampling(problem):
            warm_up()
        return problem

    @np.errstate(all="ignore")  # an overflow shows as an error of NaN, and the iteration steps back
    def solve(self, model: Problem, request: Request) -> Result:
        if _suits_sampling(model) and (model.origin is None or request.rule == "accuracy"):
            return solve_sampled(model, request)
        lp, scale = model.lp, residual_scale(model.lp)
        judge = None if request.rule == "accuracy" else Judge(model, request.x0, request.unit_rows)

        def error(x: Vector) -> float:
            if judge is not None:
                return judge.quality(x).error(request.rule)
            return float(np.maximum(*accuracy(lp, x, model.optimum, scale)[1:]))

        return project_onto_face(lp, model.optimum, error, request, self.recipe)
