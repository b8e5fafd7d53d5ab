"""Whatever a release offered is still there. Each file in samples/releases is the interface of one."""

import json

import pytest
from interface import describe_interface
from support import SAMPLES, cli

import netlib_lf as nl


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NETLIB_LF_CACHE", str(tmp_path_factory.mktemp("cache")))
        return describe_interface()


@pytest.fixture(params=sorted((SAMPLES / "releases").glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_names_members_statuses_and_solvers_remain(released, now):
    assert set(released["names"]) <= set(now["names"])
    assert set(released["solvers"]) <= set(now["solvers"])
    assert released["statuses"].items() <= now["statuses"].items()
    for name, members in released["members"].items():
        assert set(members) <= set(now["members"][{"Audit": "CheckResult"}.get(name, name)]), name


def test_calls_keep_their_arguments(released, now):
    for name, old in released["signatures"].items():
        new = now["signatures"][name]
        assert new["positional"][: len(old["positional"])] == old["positional"], name
        assert old["defaults"].keys() <= new["defaults"].keys(), name
        required = {key for key, default in new["defaults"].items() if default == "required"}
        assert [key for key in required if old["defaults"].get(key) != "required"] == [], name


def test_commands_keep_their_flags(released, now):
    for command, flags in released["commands"].items():
        assert flags.keys() <= now["commands"][command].keys(), command


@pytest.mark.parametrize(
    ("arguments", "choices"),
    [
        (["solve", "afiro", "--rule"], "accuracy paper"),
        (["compare", "afiro", "--rule"], "accuracy paper"),
        (["regress", "--rule"], "accuracy paper"),
        (["experiment"], "all random convergence classification sensitivity theorem claims"),
    ],
)
def test_commands_keep_their_choices(arguments, choices):
    refusal = cli(*arguments, "unheard-of", expect=2).stderr
    assert [choice for choice in choices.split() if f"'{choice}'" not in refusal] == []


def test_record_fields_keep_their_places(released, now):
    assert now["record_fields"][: len(released["record_fields"])] == released["record_fields"]


def test_exceptions_keep_their_bases():
    assert issubclass(nl.InputError, ValueError)
    assert issubclass(nl.MeasurementError, RuntimeError)
    assert issubclass(nl.ModelWarning, UserWarning)


@pytest.mark.parametrize(
    ("name", "proves", "objective"),
    [
        ("proof-1/solved", "optimal", 13 / 30),
        ("proof-1/infeasible", "infeasible", None),
        ("proof-1/unbounded", "unbounded", None),
        ("proof-1/rounded", "optimal", 8),
        ("proof-2/long", "optimal", 7),
    ],
)
def test_proof_files_of_every_version_verify(name, proves, objective):
    found = nl.check(SAMPLES / f"formats/{name}.lp", SAMPLES / f"formats/{name}.json")
    assert (found.passed, found.proves, found.objective) == (True, proves, objective)
