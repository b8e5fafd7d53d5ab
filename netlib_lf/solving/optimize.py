"""`optimize`: a checked answer in the caller's process, written back into the caller's model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from weakref import WeakValueDictionary

from ..checks.status import RAY_CLAIMS, Status
from ..datasets.reading import one_model_file
from ..errors import InputError, finite, joined, warn_of
from ..formats.reading import read_quietly
from ..modelling.tools import clear_answer, translation_of
from ..modelling.translation import BY_THE_TOOL, CheckedOptimum, Translation
from ..problems.lp import RELAXED, LinearProgram, with_infinities
from ..problems.names import Names
from ..problems.validation import validated
from ..solvers.base import Result
from ..solvers.own_process import seconds_allowed, threads_allowed
from .in_process import DEFAULT_SOLVER, duals_of, loaded, solve_in_process
from .starts import carried_over, refuse_unless_a_result

_HOW_TO_RELAX = "only LPs are solved here; relax=True solves the LP relaxation"
_ANSWERED: WeakValueDictionary[int, Any] = WeakValueDictionary()  # the models that were last given an optimum, by id


def _from_file(given: object, relax: bool) -> LinearProgram:
    path = one_model_file(given)
    lp = read_quietly(path, label=str(path), for_proof=False)
    for text in lp.warnings:
        if RELAXED not in text:
            warn_of(f"{path}: {text}")
        elif not relax:
            raise InputError(joined(f"{path} has integer columns", _HOW_TO_RELAX))
    return lp


def _lp_of(model: object, translation: Translation | None, relax: bool) -> LinearProgram:
    if translation is None:
        return with_infinities(validated(model)) if isinstance(model, LinearProgram) else _from_file(model, relax)
    if not relax and (integers := translation.integers_in_words()):
        raise InputError(joined(integers, _HOW_TO_RELAX, BY_THE_TOOL))
    return with_infinities(validated(translation.solvable()))


def _write_back(translation: Translation, lp: LinearProgram, result: Result) -> None:
    if result.status != Status.SOLVED:
        translation.write_no_optimum(result.status)
        return
    (y, reduced_costs), own = duals_of(lp, result), len(translation.lp.c)
    translation.write_optimum(
        CheckedOptimum(
            x=result.x[:own],
            y=y,
            reduced_costs=reduced_costs[:own],
            objective=lp.objective(result.x),
            seconds=result.seconds + result.setup_seconds,
            iterations=result.iterations,
        )
    )


def _solved_into(translation: Translation, lp: LinearProgram, solve: Callable[[Names], Result]) -> Result:
    try:
        result = solve(translation.solvable_names())
        _write_back(translation, lp, result)
    except BaseException:  # or the last solve's values would pass for this one's
        translation.write_no_optimum(Status.ERROR)
        raise
    return result


def optimize(
    model: Any,
    solver: Any = DEFAULT_SOLVER,
    *,
    tol: float = 1e-6,
    time_limit: float | None = None,
    relax: bool = False,
    start: Result | None = None,
    log: bool = False,
    threads: int | None = None,
) -> Result:
    """Solve a PuLP, Pyomo, linopy or CVXPY model, or a PyPSA network, in this process, and write the answer into it.

    Only an answer that meets "strict" at `tol` is written. With any other `.status` than "solved", the model is left
    with no values; and unless the LP is infeasible or unbounded, there is a ModelWarning that says what went wrong.
    `solver` is a name with options, a .py file, or a subclass or instance of Solver. An integer model is refused,
    unless `relax` drops its integrality. A LinearProgram, a path or a Netlib name is solved too.
    `start` is an earlier result, whose basis auto goes on from. `log` shows the work, through the logger
    "netlib_lf.solve". Our own solvers use `threads`, by default all of this process's cores.
    """
    tol, limit, chosen = finite("tol", tol, 0, strict=True), seconds_allowed(time_limit), loaded(solver)
    threads = threads_allowed(threads)
    refuse_unless_a_result(start)
    was_answered = _ANSWERED.pop(id(model), None) is not None
    try:
        translation = translation_of(model)
        lp = _lp_of(model, translation, relax)
    except BaseException:
        if was_answered:  # but another solver's answer, as to an integer model, is not ours to clear
            clear_answer(model)
        raise

    def solve(names: Names) -> Result:
        basis = carried_over(start, lp, names)
        found = solve_in_process(lp, chosen, tol, limit, log, names, threads=threads, start=basis)
        return replace(found, column_names=names.columns, row_names=names.rows)

    if translation is None:
        result = solve(Names(lp.row_names, lp.column_names))
    else:
        result = _solved_into(translation, lp, solve)
        if result.status == Status.SOLVED:
            _ANSWERED[id(model)] = model
    if result.status not in (Status.SOLVED, *RAY_CLAIMS):
        warn_of(joined(f"no answer passed the check: the solve ended as {result.status}", result.message))
    return result
