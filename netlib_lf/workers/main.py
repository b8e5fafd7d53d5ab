"""The process in which solvers run. It answers questions, one at a time, and keeps its last problem warm."""

import gc
import logging
import os
import pickle
import sys
import threading
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from io import TextIOWrapper
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, cast

from threadpoolctl import threadpool_info

from ..checks.meter import QualityMeter
from ..checks.rules import all_rules
from ..checks.status import Status
from ..checks.vertex import is_vertex
from ..compiling.watching import watching_numba
from ..interruptions import run_directly
from ..problems.forms import Problem, feasibility_shape
from ..problems.lp import LinearProgram, Vector
from ..results.machine import describe_machine
from ..results.records import Shape
from ..solvers import registry
from ..solvers.base import Solver
from ..solvers.data_files import DataFiles
from ..solvers.identity import LateImports, identify
from ..solvers.row_action.interpreted import RowAction
from ..solving.attempt import failure
from ..solving.outcome import Outcome
from ..solving.reference import ReferenceOutcome, awaits_reference
from . import messages
from .calibration import calibrate
from .channel import taken_over
from .launch import no_nesting, prefer_neighbours
from .measure import Measured, build_only, measure
from .models import as_judged, made
from .version_trial import imported_version, refuse_if_it_cannot_be_driven


class Session:
    def __init__(self, connection: Connection) -> None:
        self.connection, self.pid, self.sending = connection, os.getpid(), threading.RLock()
        self.solvers: dict[str, Solver] = {}
        self.imports: LateImports | None = None
        self.data_files: DataFiles | None = None
        self.warm: set[str] = set()
        self.model: LinearProgram | Problem | None = None
        self.model_identity: object = None
        self.meter: QualityMeter | None = None
        self.meter_identity: object = None
        self.step: messages.Step = "build"
        self.stops_late = self.compiled_while_timed = False

    def send(self, reply: object) -> None:
        with self.sending:
            self.connection.send_bytes(messages.write_reply(reply))

    def announce(self, step: messages.Step) -> None:
        self.step = step
        self.send(messages.Phase(step, self.stops_late))

    def _send_at_once(self, news: object) -> None:
        """As the run may yet be killed. A forked child or another thread must not use our connection."""
        if os.getpid() == self.pid and threading.current_thread() is threading.main_thread():
            self.send(news)

    def _files_used(self) -> dict[str, str]:
        return (self.data_files.hashes() if self.data_files else {}) | (self.imports.found if self.imports else {})

    def tell_of_files(self) -> None:
        self._send_at_once(messages.Imports(self._files_used()))

    def _watching_files(self, spec: registry.SolverSpec) -> AbstractContextManager[None]:
        if registry.is_ours(spec):
            return nullcontext()
        self.data_files = self.data_files or DataFiles(spec, self.tell_of_files)
        return self.data_files.watching()

    def tell_of_compiling(self, is_compiling: bool) -> None:
        self.compiled_while_timed |= self.step == "solve"
        self._send_at_once(messages.Phase(self.step, self.stops_late, is_compiling))

    def _solver(self, spec: registry.SolverSpec) -> Solver:
        if spec.label not in self.solvers:
            if not spec.is_registered:
                sys.dont_write_bytecode = True  # leave the user's folders as they are
                prefer_neighbours(Path(spec.target))
            with no_nesting(), self._watching_files(spec):
                self.solvers[spec.label] = registry.load(spec)
            self.imports = LateImports(spec, self.tell_of_files)
        return self.solvers[spec.label]

    def _model(self, wanted: messages.InstanceSource) -> LinearProgram | Problem:
        if self.model is None or wanted.identity != self.model_identity:
            self.announce("load")
            self.model = self.meter = None  # free the old one first
            self.model, self.model_identity = made(wanted), wanted.identity
        return self.model

    def _meter(self, question: messages.Run) -> QualityMeter:
        problem, optimum, terms = self._model(question.instance), question.instance.optimum, question.request
        identity = optimum, terms.x0, terms.unit_rows
        if self.meter is None or identity != self.meter_identity:
            problem = as_judged(problem, optimum)
            self.meter, self.meter_identity = QualityMeter(problem, terms.x0, terms.unit_rows), identity
        return self.meter

    def describe(self, question: messages.Describe) -> messages.Description:
        loaded = [(spec, self._solver(spec)) for spec in question.solvers]
        for spec, solver in loaded:
            if spec.version:
                refuse_if_it_cannot_be_driven(spec, solver)
        return messages.Description(
            machine=describe_machine(),
            threads=max((pool["num_threads"] for pool in threadpool_info()), default=1),
            solvers={spec.label: identify(spec, solver) for spec, solver in loaded},
            editions={rule.name: rule.edition for rule in all_rules()},
        )

    def load(self, question: messages.Load) -> Shape:
        recipe = question.instance.recipe
        if recipe is not None and recipe.rows:  # too large to hand on, and its shape is known
            m, n = recipe.rows, recipe.columns
            return Shape(rows=m, columns=n, nonzeros=m * n, lf_rows=m, lf_columns=n)
        model = self._model(question.instance)
        if question.keep_at:
            with open(question.keep_at, "wb") as file:
                pickle.dump(model, file, pickle.HIGHEST_PROTOCOL)
            self.model = None  # the reader would only hold it idle
        m, n = model.A.shape
        if isinstance(model, Problem):
            return Shape(rows=m, columns=n, nonzeros=model.A.size, lf_rows=m, lf_columns=n)
        lf_rows, lf_columns = feasibility_shape(model)
        warnings = list(model.warnings)
        return Shape(
            rows=m,
            columns=n,
            nonzeros=model.A.nnz,
            lf_rows=lf_rows,
            lf_columns=lf_columns,
            sense=model.sense,
            warnings=warnings,
        )

    def reference(self, question: messages.FindOptimum) -> ReferenceOutcome:
        from ..solving.reference_solve import solve_reference

        model = self._model(question.instance)
        assert isinstance(model, LinearProgram)
        self.announce("solve")
        return solve_reference(model, question.time_limit, question.request.tol)

    def prove(self, question: messages.Prove) -> messages.ProofOutcome:
        from .proving import prove_into

        model = self._model(question.instance)
        assert isinstance(model, LinearProgram)
        self.stops_late = False
        self.announce("solve")
        return prove_into(model, Path(question.keep_at) if question.keep_at else None, question.time_limit)

    def explain(self, question: messages.Explain) -> Outcome:
        from .proving import explain_into

        model = self._model(question.instance)
        assert isinstance(model, LinearProgram)
        explain_into(model, Path(question.proof_at), Path(question.keep_at), lambda: self.announce("solve"))
        return Outcome(status=Status.SOLVED)

    def _warm_up(self, spec: registry.SolverSpec, meter: QualityMeter) -> None:
        """The first build by code of ours loads or compiles it, which must not count as that LP's build."""
        is_built_in = registry.is_ours(spec)
        if spec.label not in self.warm and (is_built_in or type(self.solvers[spec.label]).build is RowAction.build):
            build_only(self.solvers[spec.label], meter.problem)
            self.warm.add(spec.label)

    def run(self, question: messages.Run) -> Outcome:
        meter = self._meter(question)
        self.announce("build")
        solver = self._solver(question.solver)
        self.stops_late, self.compiled_while_timed = bool(solver.stops_late), False
        write = (lambda line: self.send(messages.Logged(line))) if question.logs else None
        try:
            with self._watching_files(question.solver):
                with watching_numba(self.tell_of_compiling):
                    self._warm_up(question.solver, meter)
                    measured = measure(solver, meter, question, self.announce, write)
                if self.compiled_while_timed:
                    self.announce("build")
                    measured = measure(solver, meter, question, self.announce, write)
        except (Exception, SystemExit) as error:
            measured = Measured(failure(error), None)
        if self.imports:
            self.imports.catch_up()
        outcome, lp = replace(measured.outcome, imports=self._files_used() or None), meter.problem.origin
        if question.solver.version:
            outcome = replace(outcome, details=outcome.details | {"version": imported_version(question.solver)})
        may_be_solved = outcome.solved or awaits_reference(outcome, question.request.tol)
        if question.tests_vertex and may_be_solved and lp is not None and measured.x is not None:
            return self._with_vertex(outcome, lp, measured.x[: len(lp.c)])
        return outcome

    def _with_vertex(self, outcome: Outcome, lp: LinearProgram, x: Vector) -> Outcome:
        self.send(messages.Judged(outcome))
        return Outcome(status=outcome.status, vertex=is_vertex(lp, x))

    def calibrate(self, question: messages.Calibrate) -> messages.Calibration:
        return messages.Calibration(calibrate())

    def answer(self, question: messages.Question[Any]) -> object:
        try:
            with run_directly(not isinstance(question, messages.Run) or registry.is_ours(question.solver)):
                return getattr(self, question.do)(question)
        except (Exception, SystemExit) as error:
            return failure(error)


def main() -> None:
    session = Session(taken_over())
    for stream in (sys.stdout, sys.stderr):
        cast(TextIOWrapper, stream).reconfigure(encoding="utf-8", errors="backslashreplace")
    if sys.platform == "win32":
        import msvcrt

        msvcrt.SetErrorMode(msvcrt.SEM_FAILCRITICALERRORS | msvcrt.SEM_NOGPFAULTERRORBOX)  # a crash opens no dialogue
    logging.getLogger("netlib_lf.compiling.kernel_cache").disabled = True  # the parent tells of compiling
    gc.freeze()  # a collection during a timed run need not walk the imported modules
    try:
        while True:
            session.send(session.answer(messages.read_question(session.connection.recv_bytes())))
    except (EOFError, OSError):
        os._exit(0)
