"""CI lets "could not judge" pass. So a working tree that was not shown to work must fail."""

from dataclasses import replace

from ..bench.study import Study
from ..errors import InputError, MeasurementError, joined, with_its_place
from ..revisions.build import BuildError
from .decide import CaseResult, Decision, GateResult, Metric
from .side import Case


def failed_build(error: BuildError, verdict: Decision) -> CaseResult:
    headline, note = f"{error.what} does not build", f"the command ended with status {error.status}"
    return CaseResult(error.what, Metric.BUILD, verdict, note=note, headline=headline, output=error.output)


def stopped_by(error: Exception) -> CaseResult:
    """For an error that ended the gate early."""
    if isinstance(error, BuildError):
        return failed_build(error, Decision.BROKEN)
    if isinstance(error, InputError | OSError):
        headline, text = "its input cannot be used", str(error)
    elif isinstance(error, MeasurementError | MemoryError):
        headline, text = "the working tree could not be measured", str(error) or "out of memory"
    else:
        headline, text = "netlib-lf itself failed, which is a bug", with_its_place(error)
    note, _, rest = text.partition("\n")
    return CaseResult("the gate", Metric.RUN, Decision.BROKEN, note=note, headline=headline, output=rest)


def with_unsolved_cases_judged(study: Study, gate_result: GateResult) -> GateResult:
    """A failure is let off as an old one only if that solver's two sides could be compared on some model."""
    solver_of = {Case(instance, spec).name: spec.label for instance in study.instances for spec in study.solvers}
    compared = {
        solver_of.get(finding.case)
        for finding in gate_result.findings
        if finding.verdict != Decision.SKIPPED and finding.metric != Metric.ITERATIONS
    }

    def judged(finding: CaseResult) -> CaseResult:
        if not finding.is_unsolved or solver_of[finding.case] in compared:
            return finding
        note = joined(finding.note, "this fails, as the solver could be compared on no model")
        return replace(finding, verdict=Decision.BROKEN, note=note, headline="a model is not solved")

    return replace(gate_result, findings=list(map(judged, gate_result.findings)))
