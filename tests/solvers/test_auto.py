"""What auto chooses, and that no choice makes an answer wrong."""

import logging
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, sparse

import netlib_lf as nl
from netlib_lf.bench.instances import one_instance
from netlib_lf.bench.runner import run_study
from netlib_lf.bench.study import Study
from netlib_lf.cli.kernels import compile_kernels
from netlib_lf.results.settings import Settings
from netlib_lf.results.store import Store
from netlib_lf.solvers import kernels_ahead, log
from netlib_lf.solvers.adr_vertex import making_do
from netlib_lf.solvers.adr_vertex import simplex as simplex_after_adr
from netlib_lf.solvers.adr_vertex import solver as vertex_solver
from netlib_lf.solvers.auto import solver as auto
from netlib_lf.solvers.base import OptimalBasis, OutOfTime
from netlib_lf.solvers.registry import parse


def storage(hours, first=0, price=1.0):
    """Buy from either of two sellers, and store what is not yet needed."""
    random, each, period = np.random.default_rng(0), sparse.eye_array(hours), slice(first, first + hours)
    prices, demand = random.uniform(1, 3, (2, 9000))[:, period], random.uniform(0.5, 1.5, 9000)[period]
    A = sparse.hstack([each, each, sparse.eye_array(hours, k=-1) - each])
    lp = nl.LinearProgram.from_arrays(
        np.r_[price * prices[0], prices[1], np.full(hours, 0.1)], None, None, A, demand, (0, 2)
    )
    times = range(first, first + hours)
    names = tuple(f"{kind}[{time}]" for kind in ("one", "other", "stock") for time in times)
    return replace(lp, column_names=names, row_names=tuple(f"balance[{time}]" for time in times))


def optimum(lp):
    return optimize.milp(lp.c, constraints=(lp.A, lp.row_lower, lp.row_upper), bounds=(lp.lower, lp.upper)).fun


@pytest.mark.parametrize(("hours", "choice"), [(20, "highs-simplex"), (3000, "adr-vertex")])
def test_it_chooses_by_size_and_gives_a_basis_either_way(hours, choice):
    result = nl.optimize(lp := storage(hours))
    assert result.details["chose"] == choice and result.objective == pytest.approx(optimum(lp), rel=1e-9)
    words, values = result.basis.columns, result.x
    assert np.count_nonzero(np.append(words, result.basis.rows) == "basic") == hours
    assert (values[words == "lower"] == 0).all() and (values[words == "upper"] == 2).all() and "upper" in words
    assert result.values["stock[3]"] == result.x[2 * hours + 3]


def test_small_lps_of_every_outcome_need_no_numba():
    program = (
        "import sys, netlib_lf as nl; given = ([1], [[1]], [1]), ([1], [[1]], [-1]), ([-1], [[-1]], [1]);"
        "print([nl.linprog(*each).status for each in given], 'numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[0, 2, 3] False\n"


def test_adr_takes_over_where_simplex_runs_out_of_pivots(monkeypatch):
    monkeypatch.setattr(auto, "most_pivots", lambda rows, columns: 1)
    result = nl.optimize(lp := storage(20))
    assert result.details["chose"] == "adr-vertex" and result.objective == pytest.approx(optimum(lp))


def test_adr_takes_over_where_simplex_stays_inaccurate(monkeypatch):
    from netlib_lf.solvers.auto import simplex
    from netlib_lf.solvers.outside import highs

    exact = highs.result_of
    for module in simplex, highs:
        monkeypatch.setattr(module, "result_of", lambda solver: replace(found := exact(solver), x=found.x * 0.9))
    result = nl.optimize(lp := storage(20))
    assert result.details["chose"] == "adr-vertex" and result.objective == pytest.approx(optimum(lp))


def with_a_cut(lp, x):
    bought = np.arange(len(x)) < 50
    return replace(
        lp,
        A=sparse.vstack([sparse.csr_array([bought * 1.0]), lp.A], format="csr"),
        row_lower=np.append(-np.inf, lp.row_lower),
        row_upper=np.append(0.9 * x[bought].sum(), lp.row_upper),
        row_names=("cut", *lp.row_names),
    )


@pytest.mark.parametrize("change", ["price", "horizon", "cut", "no names"])
def test_a_start_saves_most_pivots(change):
    first = nl.optimize(lp := storage(3000))
    lp = {
        "price": storage(3000, price=1.002),
        "horizon": storage(3000, first=24),
        "cut": with_a_cut(lp, first.x),
        "no names": replace(storage(3000, price=1.002), row_names=(), column_names=()),
    }[change]
    again = nl.optimize(lp, start=first)
    assert again.details["chose"] == "highs-simplex from the start" and again.iterations < 150
    assert again.objective == pytest.approx(optimum(lp), rel=1e-9) and again.basis is not None


@pytest.mark.parametrize("word", ["basic", "upper", "zero"])
@pytest.mark.parametrize("hours", [20, 3000])
def test_a_start_that_does_not_fit_changes_no_answer(word, hours):
    first = nl.optimize(lp := storage(hours))
    start = replace(first, basis=OptimalBasis(np.full(3 * hours, word), np.full(hours, word)))
    again = nl.optimize(lp, start=start)
    assert again.status == "solved" and again.objective == pytest.approx(first.objective, rel=1e-9)
    assert hours == 20 or again.iterations <= first.iterations + 2 * auto._WARM_PIVOTS


def test_a_start_with_little_in_common_or_no_basis_is_not_tried():
    lp = storage(3000)
    for start in nl.optimize(storage(20)), nl.Result(None, nl.Status.INFEASIBLE):
        assert nl.optimize(lp, start=start).details["chose"] == "adr-vertex"
    with pytest.raises(nl.InputError, match="start must be a result"):
        nl.optimize(lp, start=np.zeros(9000))


def test_a_start_does_not_hide_that_the_lp_has_become_infeasible():
    first = nl.optimize(lp := storage(3000))
    assert nl.optimize(replace(lp, upper=lp.upper / 5), start=first).status == "infeasible"


@pytest.mark.parametrize("cause", ["work", "work, after a short run", "time"])
def test_a_point_that_has_passed_will_do_for_auto_but_not_for_adr_vertex(monkeypatch, cause):
    def late(*given):
        raise OutOfTime

    lp = storage(3000)
    monkeypatch.setattr(vertex_solver, "MAY_BE_SLOW", 0)
    assert nl.optimize(lp).basis is not None
    if cause != "work, after a short run":
        monkeypatch.setattr(making_do, "A_SECOND_OR_SO", 0)
    if cause == "time":
        monkeypatch.setattr(vertex_solver, "cross_over", late)
    else:
        monkeypatch.setattr(vertex_solver, "OF_OUR_CROSSOVER", 1e9)
        monkeypatch.setattr(simplex_after_adr, "of_starting_simplex", lambda rows: 1e30)
        assert nl.optimize(lp, "adr-vertex").basis is not None
    result = nl.optimize(lp)
    assert (result.status, result.basis, result.details["chose"]) == ("solved", None, "adr")
    assert "no basis" in result.message and result.objective == pytest.approx(optimum(lp), rel=1e-6)


def test_the_log_goes_through_logging_and_only_when_asked_for(caplog):
    nl.optimize(lp := storage(3000))
    assert not caplog.records
    result = nl.optimize(lp, log=True)
    text = "\n".join(record.getMessage() for record in caplog.records if record.name == "netlib_lf.solve")
    parts = "the LP: 3,000 rows, 9,000 columns", "after presolve: ", "primal residual", "crossover"
    assert all(part in text for part in parts) and text.endswith(f"solved, objective {result.objective:.10g}")


def test_with_no_handler_the_log_goes_to_stderr(monkeypatch, capsys):
    monkeypatch.setattr(logging.getLogger("netlib_lf.solve"), "propagate", False)
    nl.linprog([1], [[-1]], [-1], options={"disp": True})
    assert "HiGHS's simplex" in capsys.readouterr().err


def test_a_silent_phase_is_shown_again(monkeypatch):
    monkeypatch.setattr(log, "_SILENCE", 0.01)
    lines, is_repeated = [], threading.Event()
    with log.SolveLog(lambda line: lines.append(line) or (len(lines) > 2 and is_repeated.set())).beating() as shown:
        shown.begin("ordering")
        assert is_repeated.wait(30)
    assert lines[-1].endswith(" s  ordering")


def test_at_a_limit_the_result_says_how_near_it_came_and_has_its_values(monkeypatch):
    lp, looks = storage(3000), iter(range(10**6))
    nl.optimize(lp)
    monkeypatch.setattr(nl.Request, "expired", lambda self: next(looks) > 4)
    with pytest.warns(nl.ModelWarning, match=r"time_limit; it came as near as .* \d\.\de-\d\d"):
        result = nl.optimize(lp, time_limit=100)
    assert result.status == "time_limit" and list(result.values) == list(lp.column_names)


def test_solve_logs_from_its_worker_only_if_asked(caplog, tmp_path):
    nl.write_mps(storage(20), model := tmp_path / "storage.mps")
    for logs in (False, True):
        study = Study([one_instance(model, {})], [parse("auto")], Settings(repeats=1).under(None, None), logs=logs)
        assert run_study(study, Store(None)).runs[0].solved and ("the LP: 20 rows" in caplog.text) == logs


def test_compile_says_where_the_kernels_are(monkeypatch):
    from netlib_lf.compiling.jit import cache_folder_of
    from netlib_lf.splitting.steps import reflect

    assert list(cache_folder_of(reflect).rglob("steps.reflect*.nbi"))
    monkeypatch.setattr(kernels_ahead, "compile_all", lambda: None)
    with pytest.raises(nl.InputError, match="NUMBA_CACHE_DIR"):
        compile_kernels()
