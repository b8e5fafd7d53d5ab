"""HiGHS's simplex on the whole LP, from nothing or from an earlier basis, for a limited number of pivots."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from ...checks.status import RAY_CLAIMS
from ...problems.highs_limits import lifted_limits
from ...problems.highs_model import pass_model
from ...problems.highs_session import long_step, make_ready, new_highs
from ...problems.lp import LinearProgram
from ..base import OptimalBasis, Request, Result, Status
from ..outside.highs import result_of, with_ray

# Presolve costs a small LP more than it saves, and so do exact weights for the edges.
_OPTIONS = {"solver": "simplex", "presolve": "off", "simplex_dual_edge_weight_strategy": 1}
_BRIEF = 2_000  # nonzeros: it ends within a blink, so a signal need not stop it
_KINDS = highspy.HighsBasisStatus
_KIND_OF = {"lower": _KINDS.kLower, "basic": _KINDS.kBasic, "upper": _KINDS.kUpper, "zero": _KINDS.kZero}
_WORDS = np.array([*_KIND_OF, "lower"])  # by HiGHS's number for each


def loaded(lp: LinearProgram) -> Any:
    """None if HiGHS refuses it, or would alter it."""
    make_ready(highs := new_highs(lifted_limits(lp) | _OPTIONS))
    return highs if pass_model(highs, lp) != highspy.HighsStatus.kError and highs.getNumNz() == lp.A.nnz else None


def _start_at(highs: Any, basis: OptimalBasis) -> None:
    """With too many or too few basic entries, it is "alien", and HiGHS mends it."""
    start = highspy.HighsBasis()
    start.col_status, start.row_status = ([_KIND_OF[word] for word in part.tolist()] for part in vars(basis).values())
    start.alien = np.count_nonzero(basis.columns == "basic") != np.count_nonzero(basis.rows != "basic")
    highs.setOptionValue("simplex_strategy", 0)  # primal or dual, by what the basis has kept
    highs.setBasis(start)


def _basis(highs: Any) -> OptimalBasis:
    basis = highs.getBasis()
    return OptimalBasis(*(_WORDS[[kind.value for kind in part]] for part in (basis.col_status, basis.row_status)))


def by_simplex(highs: Any, lp: LinearProgram, request: Request, pivots: int, start: OptimalBasis | None) -> Result:
    if start is not None:
        _start_at(highs, start)
    highs.setOptionValue("simplex_iteration_limit", pivots)
    highs.setOptionValue("time_limit", max(request.time_limit - request.elapsed(), 0.0))
    long_step(highs, highs.run, is_brief=lp.A.nnz <= _BRIEF)
    result = result_of(highs)
    if result.status in RAY_CLAIMS:
        return with_ray(highs, lp, result)
    return replace(result, basis=_basis(highs)) if result.status == Status.SOLVED else result
