"""`nl.adr`."""

import planted
import pytest
from support import TINY

import netlib_lf as nl


@pytest.mark.parametrize("sense", ["min", "max"])
def test_each_kind_of_answer_passes_the_check(sense):
    for status, make in (
        ("optimal", planted.optimal),
        ("infeasible", planted.infeasible),
        ("unbounded", planted.unbounded),
    ):
        lp = make(1, sense)[0]
        result = nl.adr(lp, time_limit=60)
        assert nl.check(lp, result.x, result.y, ray=result.ray).proves == status and result.seconds > 0


def test_it_is_silent_unless_asked_and_stops_at_its_limit(capsys):
    assert nl.adr(TINY, time_limit=1e-9).status == "time_limit" and capsys.readouterr().err == ""
    assert nl.adr(TINY, rule="kkt", progress=True).status == "solved" and "steps, error" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [{"rule": "paper"}, {"tol": 0}, {"time_limit": -1}, {"lp": [[1]]}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(nl.InputError):
        nl.adr(**{"lp": TINY} | arguments)
