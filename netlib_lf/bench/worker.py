"""The process in which solvers run. It answers JSON messages, one at a time, and keeps its last problem warm.

`regress --against` talks to the worker of an older commit, so messages may gain fields but never change.
"""

import gc
import json
import os
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_info

from ..checks.quality import Judge
from ..errors import InputError
from ..formats.reading import read_quietly
from ..problems.forms import Problem, to_feasibility
from ..problems.generated import random_system
from ..problems.lp import LinearProgram
from ..problems.summary import summarise
from ..solvers import registry
from ..solvers.base import Solver, Status
from .calibration import calibrate
from .machine import describe_machine
from .measure import measure
from .records import strict


class Session:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.solvers: dict[str, Solver] = {}
        self.loaded: Any = None  # what identifies `model`
        self.model: LinearProgram | Problem | None = None
        self.judges: dict[str, Judge] = {}

    def send(self, message: dict[str, Any]) -> None:
        self.connection.send_bytes(json.dumps(strict(message)).encode())

    def announce(self, phase: str) -> None:
        self.send({"phase": phase})

    def _solver(self, spec: dict[str, Any]) -> Solver:
        if spec["label"] not in self.solvers:
            sys.dont_write_bytecode |= spec["source"] is not None  # leave the user's folders as they are
            self.solvers[spec["label"]] = registry.load(registry.SolverSpec(**spec))
        return self.solvers[spec["label"]]

    def _model(self, instance: dict[str, Any]) -> LinearProgram | Problem:
        identity = instance["path"], instance["sha256"], instance["recipe"]
        if self.model is None or identity != self.loaded:
            self.announce("load")
            self.model, self.judges = None, {}  # free the old one first
            path, recipe = Path(instance["path"]), instance["recipe"]
            if recipe is None:
                self.model = read_quietly(path, label=instance["label"], **instance["read_limits"])
            elif recipe["kind"] == "labelled":
                from ..formats.labelled import labelled_system

                self.model = labelled_system(path if instance["path"] else None, recipe["label"], recipe["margin"])
            else:
                self.model = random_system(**recipe)
            self.loaded = identity
        return self.model

    def describe(self, message: dict[str, Any]) -> dict[str, Any]:
        solvers = {spec["label"]: self._solver(spec) for spec in message["solvers"]}
        return {
            "machine": describe_machine(),
            "threads": max((pool["num_threads"] for pool in threadpool_info()), default=1),
            "solvers": {
                spec["label"]: registry.describe(registry.SolverSpec(**spec), solvers[spec["label"]])
                for spec in message["solvers"]
            },
        }

    def load(self, message: dict[str, Any]) -> dict[str, Any]:
        model = self._model(message["instance"])
        if isinstance(model, LinearProgram):
            return summarise(model)
        m, n = model.A.shape
        return {"rows": m, "columns": n, "nonzeros": m * n, "lf_rows": m, "lf_columns": n}

    def reference(self, message: dict[str, Any]) -> dict[str, Any]:
        from .reference import solve_reference

        model = self._model(message["instance"])
        assert isinstance(model, LinearProgram)
        self.announce("solve")
        return solve_reference(model, message["request"]["time_limit"])

    def run(self, message: dict[str, Any]) -> dict[str, Any]:
        model, request = self._model(message["instance"]), message["request"]
        key = json.dumps([message["instance"]["optimum"], request["x0"], request["unit_rows"]])
        if key not in self.judges:
            problem = model if isinstance(model, Problem) else to_feasibility(model, message["instance"]["optimum"])
            self.judges = {key: Judge(problem, request["x0"], request["unit_rows"])}
        self.announce("build")
        solver = self._solver(message["solver"])
        return measure(solver, self.judges[key], request, message.get("traced", False), self.announce)

    def calibrate(self, message: dict[str, Any]) -> dict[str, Any]:
        return {"seconds": calibrate()}

    def answer(self, message: dict[str, Any]) -> dict[str, Any]:
        try:
            return getattr(self, message["do"])(message)
        except InputError as error:
            return {"status": Status.ERROR, "message": str(error), "details": {"refused": True}}
        except MemoryError:
            return {"status": Status.MEMORY_LIMIT, "message": "an allocation failed"}
        except (Exception, SystemExit) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}, line {frame.lineno}"
            return {"status": Status.ERROR, "message": f"{type(error).__name__}: {error} ({place})"[:1000]}


def main() -> None:
    descriptor = int(sys.argv[1])
    os.set_inheritable(descriptor, False)  # or a solver's own subprocess would hide our death
    session = Session(Connection(descriptor))
    gc.freeze()  # a collection during a timed run need not walk the imported modules
    try:
        while True:
            session.send(session.answer(json.loads(session.connection.recv_bytes())))
    except (EOFError, OSError):
        os._exit(0)
