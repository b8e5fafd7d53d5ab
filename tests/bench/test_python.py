"""`nl.compare` on objects of the calling program: in a test, in a script, and in a notebook."""

import json
import os
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from jupyter_client.manager import run_kernel
from scipy import optimize, sparse
from support import TINY, records, solver_file

import netlib_lf as nl
from netlib_lf.bench.python_inputs import instances_of, specs_of
from netlib_lf.solvers import registry
from netlib_lf.workers.transcript import KEPT_CHARACTERS

LP = nl.LinearProgram.from_arrays([-1, -2], A_ub=[[1, 1]], b_ub=[4])  # at x = (0, 4), with y = −2
DEFINITIONS = """
import numpy as np, netlib_lf as nl
DUAL = -2.0
def point(): return np.array([0, 4.0]) if "a" in {"a", "b", "c"} else None
class Mine(nl.Solver):
    def __init__(self, depth=1):
        super().__init__()
        self.depth = depth
    def solve(self, problem, request):
        return nl.Result(point(), y=[DUAL], iterations=self.depth)
lp = nl.LinearProgram.from_arrays([-1, -2], A_ub=[[1, 1]], b_ub=[4])
"""


class Known(nl.Solver):
    dual = -2.0

    def __init__(self, depth=1):
        self.depth = depth

    def solve(self, problem, request):
        return nl.Result([0, 4], y=[self.dual], iterations=self.depth + request.seed)


def digest(text):
    names = {"__name__": "__main__"}
    exec(text, names)
    return specs_of(names.get("solver", names["Mine"]))[0].pickled.digest


@pytest.mark.parametrize(
    "arguments",
    [
        {"A_ub": [[1, 1], [-1, 2]], "b_ub": [4, 2]},
        {"A_ub": sparse.coo_array([[1, 1]]), "b_ub": 4, "A_eq": [[1, -1]], "b_eq": [[1]], "bounds": (None, None)},
        {"bounds": [(0, 1), (None, 3)]},
        {"bounds": np.array([[-1, 1], [2, 3]])},
        {"A_ub": [[1, 1]], "b_ub": [4], "bounds": None},
    ],
)
def test_from_arrays_means_what_linprog_does(arguments):
    lp, theirs = nl.LinearProgram.from_arrays([-1, -2], **arguments), optimize.linprog([-1, -2], **arguments)
    assert nl.check(lp, theirs.x, [*theirs.ineqlin.marginals, *theirs.eqlin.marginals]).proves == "optimal"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"A_ub": [[1, 1]]}, "both A_ub and b_ub"),
        ({"A_ub": [[1, 1, 1]], "b_ub": [1]}, "3 columns"),
        ({"A_eq": [[1, 1]], "b_eq": [1, 2]}, "b_eq has shape"),
        ({"A_eq": [[1, 1]], "b_eq": [np.inf]}, "own side"),
        ({"A_ub": [[1, np.nan]], "b_ub": [1]}, "NaN"),
        ({"A_ub": [[1, 1], [1]], "b_ub": [1, 1]}, "real numbers"),
        ({"bounds": [(0, 1)] * 3}, "pair"),
        ({"bounds": ("low", 1)}, "real numbers"),
        ({"sense": "maximize"}, "sense"),
    ],
)
def test_from_arrays_names_what_is_wrong(arguments, words):
    with pytest.raises(nl.InputError, match=words):
        nl.LinearProgram.from_arrays([1, 1], **arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"paths": np.eye(2)}, "from_arrays"),
        ({"paths": None}, "NoneType"),
        ({"paths": {"a": (1, 2)}}, "tuple"),
        ({"paths": []}, "at least one"),
        ({"paths": replace(LP, c=np.ones(3))}, "c has shape"),
        ({"solvers": [len]}, "subclass or instance"),
        ({"solvers": dict}, "not dict"),
        ({"solvers": Known(threading.Lock())}, "cannot be sent"),
        ({"out": 3}, "out must be"),
        ({"optima": [1]}, "optima must be"),
        ({"scheduler": 8786}, "scheduler must be"),
        ({"seed": "7"}, "seed must be"),
        ({"rule": ["kkt"]}, "rule"),
        ({"max_bytes": "1"}, "max_bytes"),
    ],
)
def test_wrong_types_are_input_errors(arguments, words):
    with pytest.raises(nl.InputError, match=words):
        nl.compare(**{"paths": LP, "solvers": "highs-ipm"} | arguments)


def test_every_option_of_the_command_is_a_keyword():
    from inspect import signature

    from netlib_lf.cli.runs import compare

    missing = signature(compare).parameters.keys() - signature(nl.compare).parameters.keys()
    assert missing == {"optimum", "no_answers"}  # `optima` and `answers`


def test_objects_are_named_and_told_apart():
    hidden = Known([2])
    labels = [spec.label for spec in specs_of([Known, Known(depth=2), hidden, "highs-ipm"])]
    assert labels == ["Known", "Known:depth=2", "Known #2", "highs-ipm"]
    assert [spec.label for spec in specs_of({"a": Known, "b": "askm"})] == ["a", "b"]
    with instances_of([LP, TINY, LP]) as instances:
        assert [instance.name for instance in instances] == ["baseline", "model", "model #2"]
    with instances_of({TINY: -22.5}) as instances:
        assert [instance.name for instance in instances] == ["baseline"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("DUAL = -2.0", "DUAL = -3.0"),
        ("[0, 4.0]", "[0, 5.0]"),
        ("depth=1", "depth=3"),
        ("iterations=self.depth", "iterations=-self.depth"),
        ("lp = ", "Mine.deterministic = True\nlp = "),
        ("lp = ", "solver = Mine(np.arange(9999))\nlp = "),
    ],
)
def test_digest_follows_code_and_data_but_not_their_place(old, new):
    assert digest(DEFINITIONS) == digest("\n# moved down\n" + DEFINITIONS)
    assert digest(DEFINITIONS) != digest(DEFINITIONS.replace(old, new))


def test_resuming_notices_a_changed_class_or_matrix(tmp_path, monkeypatch):
    def run(lp):
        frame = nl.compare({"mine": lp}, Known(depth=2), rule="kkt", seed=7, repeats=1, out=tmp_path / "out")
        return frame.iloc[0]

    first = run(LP)
    assert (first.instance, first.solver, first.status, first.iterations) == ("mine", "Known:depth=2", "solved", 9)
    assert run(replace(LP, A=LP.A.toarray())).started == first.started
    assert run(replace(LP, A=2 * LP.A)).status == "inaccurate"
    monkeypatch.setattr(Known, "dual", -1.0)
    assert run(LP).status == "inaccurate"


def test_script_needs_no_guard_and_resumes_in_a_new_process(tmp_path):
    (tmp_path / "beside.py").write_text("DUAL = -2.0\n")
    script = DEFINITIONS.replace("DUAL = -2.0", "import beside").replace("[DUAL]", "[beside.DUAL]")
    script += "print(*nl.compare(lp, Mine, rule='kkt', repeats=1, out='out').loc[0, ['status', 'started']])"
    (tmp_path / "script.py").write_text(script)

    def run(seed):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONHASHSEED": seed}, "text": True}
        return subprocess.check_output([sys.executable, "-B", "script.py"], **options).split()

    first = run("1")
    assert first[0] == "solved" and run("2") == first
    (tmp_path / "beside.py").write_text("DUAL = -1.0\n")
    assert run("1")[0] == "inaccurate"


def test_notebook_shows_progress_and_runs_its_own_classes(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    call = "runs = nl.compare(lp, [Mine, Mine(depth=2)], rule='kkt', repeats=2, out='out')\n"
    messages = []
    with run_kernel(cwd=str(tmp_path)) as kernel:
        for cell in (DEFINITIONS, call, "print(runs[['solver', 'status', 'iterations']].to_json(orient='values'))"):
            reply = kernel.execute_interactive(cell, output_hook=messages.append, timeout=120)
            assert reply["content"]["status"] == "ok", reply["content"]
    shown = [message["content"]["data"] for message in messages if "display_data" in message["msg_type"]]
    assert shown[-1]["text/plain"] == "[4/4] done" and "<progress" in shown[0]["text/html"]
    printed = "".join(message["content"]["text"] for message in messages if message["msg_type"] == "stream")
    assert sorted(json.loads(printed)) == [["Mine", "solved", 1]] * 2 + [["Mine:depth=2", "solved", 2]] * 2


def test_only_a_failed_runs_own_output_is_kept_and_it_is_capped(tmp_path):
    body = (
        "print('seed', request.seed)\n"
        "if request.seed == 1: x = x * 0\n"
        "if request.seed == 2: print('a' * 10**8); os.system('echo from a child >&2'); x = x * 0\n"
        "if request.seed == 3: import ctypes; ctypes.CDLL(None).puts(b'from C'); os._exit(3)"
    )
    nl.compare(TINY, solver_file(tmp_path, "loud", body, "tightens = False"), repeats=4, out=tmp_path / "out")
    runs = records(tmp_path / "out")
    passed, failed, flooded, crashed = (run["output"] for run in runs)
    assert (passed, failed, crashed) == (None, "seed 1", "seed 3\nfrom C")
    assert flooded.endswith("from a child") and len(flooded) <= KEPT_CHARACTERS
    assert runs[0]["study_started"] <= runs[0]["started"] < runs[3]["started"]


def test_entry_point_keeps_a_name_that_is_now_built_in(tmp_path, monkeypatch):
    (about := tmp_path / "mine-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[netlib_lf.solvers]\nscs = own_scs:Mine\nskm = own_scs:Mine\n")
    solver_file(tmp_path, "own_scs", "")
    monkeypatch.syspath_prepend(tmp_path)
    assert [type(registry.load(registry.parse(name))).__name__ for name in ("scs", "skm")] == ["Mine", "Mine"]


def test_worker_sees_settings_changed_in_modules_and_cached_functions(tmp_path):
    (tmp_path / "config.py").write_text("DUAL = -9.0\n")
    (tmp_path / "locked.py").write_text(
        "import threading, config, netlib_lf as nl\nlock = threading.Lock()\nclass Base(nl.Solver):\n    count = 1\n"
        "    def answer(self, x):\n        with lock: return nl.Result(x, y=[config.DUAL], iterations=self.count)\n"
    )
    script = """
import functools, config, locked, netlib_lf as nl
@functools.cache
def point(): return [0, 4]
class Mine(locked.Base):
    def solve(self, problem, request): return self.answer(point())
lp = nl.LinearProgram.from_arrays([-1, -2], A_ub=[[1, 1]], b_ub=[4])
for config.DUAL, locked.Base.count in [(-2.0, 5), (-1.0, 5)]:
    print(*nl.compare(lp, Mine, rule="kkt", repeats=1, out="out").loc[0, ["status", "iterations"]])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.split() == ["solved", "5", "inaccurate", "5"]
