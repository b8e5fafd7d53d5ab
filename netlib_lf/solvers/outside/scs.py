"""SCS, an operator-splitting method for conic problems."""

import scs

from ...problems.lp import LinearProgram
from ..base import Request, Result, Status, own_code
from .cones import ConicForm, conic_form
from .library import NO_CAP, LibrarySolver, Options, pass_on_ctrl_c, seconds_left

_STATUSES = {scs.SOLVED: Status.SOLVED, scs.INFEASIBLE: Status.INFEASIBLE, scs.UNBOUNDED: Status.UNBOUNDED}
_GUESSES = (scs.SOLVED_INACCURATE, scs.INFEASIBLE_INACCURATE, scs.UNBOUNDED_INACCURATE)  # made at a limit
_RAY_TOLERANCE = 1e-7  # its default


def _status(code: int, words: str) -> Status:
    if "time_limit" in words:
        return Status.TIME_LIMIT
    if "max_iters" in words or code in _GUESSES:
        return Status.ITERATION_LIMIT
    return _STATUSES.get(code, Status.ERROR)


class Scs(LibrarySolver):
    """Options are the keywords of `scs.SCS`."""

    title = "SCS"
    packages = ("scs",)
    depends_on = (*LibrarySolver.depends_on, *own_code("outside/cones.py"))

    def versions(self) -> dict[str, str]:
        """Left to itself, it takes MKL if that loads on this machine, and otherwise QDLDL."""
        return {"scs linear solver": self._trial().details["linear_solver"]}

    def convert(self, lp: LinearProgram) -> ConicForm:
        return conic_form(lp, with_box=True)

    def settings(self, request: Request) -> Options:
        ours: Options = {"verbose": False, "max_iters": NO_CAP, "time_limit_secs": seconds_left(request)}
        ours |= dict.fromkeys(["eps_abs", "eps_rel"], request.solver_tol)
        ours["eps_infeas"] = _RAY_TOLERANCE * request.tightening
        return ours | self.options

    def run(self, form: ConicForm, request: Request) -> Result:
        settings, cone = self.settings(request), {"z": form.zeros, "l": form.nonnegatives}
        box = {"bl": form.box_lower, "bu": form.box_upper} if len(form.box_lower) else {}
        answer = scs.SCS({"A": form.A, "b": form.b, "c": form.c}, cone | box, **settings).solve()
        info = answer["info"]
        if info["status_val"] == scs.SIGINT:
            pass_on_ctrl_c()
        status = _status(info["status_val"], info["status"])
        has_answer = info["status_val"] in (*_STATUSES, scs.SOLVED_INACCURATE)
        result = form.answer(status, answer["x"], answer["y"]) if has_answer else Result(None, status)
        result.iterations, result.message = info["iter"], self.words(status, info["status"])
        result.details = {"tolerance": settings["eps_rel"], "linear_solver": info["lin_sys_solver"]}
        return result
