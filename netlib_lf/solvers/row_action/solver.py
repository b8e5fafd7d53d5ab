"""`skm` and `askm` as the harness runs them."""

from dataclasses import replace

from ...problems.forms import Problem
from ..base import Request, Result, Solver, own_code
from .driver import compile_for, drive
from .methods import AskmMethod, Method, SkmMethod


class RowAction(Solver):
    packages = ("numba", "numpy", "scipy")
    depends_on = own_code("row_action", "jit.py")
    tightens = False
    traces = True
    needs_optimum = True

    def build(self, problem: Problem) -> tuple[Method, Problem]:
        assert isinstance(self, Method)
        method = replace(self)  # a method holds its run's state, which should go when the run does
        compile_for(method, problem.A)
        return method, problem

    def solve(self, model: tuple[Method, Problem], request: Request) -> Result:
        return drive(*model, request)


class Skm(SkmMethod, RowAction):
    pass


class Askm(AskmMethod, RowAction):
    pass
