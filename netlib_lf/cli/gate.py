"""`regress`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..errors import InputError, finite
from . import options as opt
from .output import BAD_INPUT, NOT_MEASURED, Failed, console, note, progress_bar

DEFAULT_BASELINE = Path("data/baseline.json")


def regress(
    paths: Annotated[list[str] | None, Argument(help="Files, folders or Netlib names. By default, Table 1.")] = None,
    against: Annotated[
        list[str] | None,
        Option(metavar="GIT_REF", help="Measure this commit beside the working tree. Given twice, both must pass."),
    ] = None,
    bisect: Annotated[bool, Option("--bisect", help="With --against: find the first commit of each fault.")] = False,
    baseline: Annotated[
        Path | None, Option(metavar="FILE", help=f"Compare with this file. By default {DEFAULT_BASELINE}.")
    ] = None,
    update: Annotated[bool, Option("--update", help="Write the baseline instead of comparing with it.")] = False,
    build: Annotated[
        str | None, Option(metavar="COMMAND", help="A shell command that builds each side in its own tree, untimed.")
    ] = None,
    solvers: Annotated[str, Option(help="As for compare. By default HiGHS's two; on Table 1, also SKM and ASKM.")] = "",
    threshold: Annotated[
        float | None, Option(help="The slowdown that fails, as a fraction. By default 0.1 with --against, else 0.75.")
    ] = None,
    rule: Annotated[
        opt.RuleName | None,
        Option(help="By default the baseline's, or as for compare; but paper for SKM and ASKM on Table 1."),
    ] = None,
    tol: Annotated[float | None, Option(help="By default the baseline's, or the rule's own.")] = None,
    repeats: Annotated[int, Option(help="Seeds whose statuses, iteration counts and times are compared.")] = 5,
    time_limit: opt.TimeLimit = 10.0,
    memory_limit: opt.MemoryLimit = None,
    proof_time_limit: opt.ProofLimit = 10.0,
    optimum: opt.Optima = None,
    markdown: Annotated[Path | None, Option(metavar="FILE", help="Also write the outcome as Markdown.")] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Also write the outcome as JUnit XML.")] = None,
    export: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the ratios as JSON, for github-action-benchmark.")
    ] = None,
) -> None:
    """Gate on answers and timings. Exits with 1 if the code is slower, wrong or broken, and 3 if it could not judge."""
    from ..files import is_stream, refuse_overwriting, refuse_sharing
    from ..gate import baseline as stored
    from ..gate import bisection, breakage, paired
    from ..gate.clock import Clock
    from ..gate.decide import GateResult
    from ..gate.study import gated_study
    from ..results.settings import Settings
    from ..revisions.build import build as run_build
    from ..revisions.checkout import commit_of, repository_root
    from ..solvers.registry import split_list
    from . import commands
    from . import gate_output as formats

    if against and (baseline or update):
        raise InputError("--against cannot be combined with --baseline or --update")
    if bisect and not against:
        raise InputError("--bisect needs --against, with a commit that was still good")
    default = stored.DEFAULT_THRESHOLD if not against else paired.DEFAULT_THRESHOLD
    threshold = finite("threshold", default if threshold is None else threshold, 0, strict=True)
    if threshold >= 5:
        raise InputError(f"the threshold is a fraction: for {threshold:g}%, write {threshold / 100:g}")
    settings = Settings(
        repeats=repeats, time_limit=time_limit, memory_limit=memory_limit, proof_time_limit=proof_time_limit
    )
    baseline, optima = baseline or DEFAULT_BASELINE, opt.optima(optimum)
    in_use = None if against or (update and is_stream(baseline)) else baseline
    study = gated_study(paths or [], split_list(solvers), settings, rule, tol, optima, in_use, update)
    reports = [path for path in (markdown, junit, export) if path]
    for path in [baseline] if update else reports:
        refuse_overwriting(path, *(Path(instance.path) for instance in study.instances))
    refuse_sharing([baseline, *reports])
    for file in {Path(spec.target) for spec in study.solvers if spec.source is not None}:
        refuse_sharing([file, baseline, *reports])
    if update:
        with progress_bar() as progress:
            if build:
                run_build(build, Path(), "the working tree")
            cases = stored.update_baseline(study, baseline, progress, Clock()).cases
        for case in cases:
            if failed := [run.ending for run in case.runs.values() if not run.is_right]:
                note(f"warning: {case.case} ends as {failed[0]} on {len(failed)} seed(s), which are not timed")
        print(f"Wrote {len(cases)} cases to {baseline}")
        return
    for ref in (against or [])[1:]:  # so that a mistyped one does not wait for the first to be measured
        commit_of(repository_root(), ref)
    outcomes, refusal = [], None
    for ref in dict.fromkeys(against or [""]):
        found: list[bisection.Bisection] = []
        gate_result = GateResult(f"against {ref if against else f'the baseline {baseline}'}", threshold, [])
        with progress_bar() as progress:
            try:
                if against:
                    gate_result = paired.gate_against(study, paths or [], ref, threshold, progress, Clock(), build)
                else:
                    if build:
                        run_build(build, Path(), "the working tree")
                    gate_result = stored.gate_on_baseline(study, baseline, threshold, progress, Clock())
                gate_result = breakage.with_unsolved_cases_judged(study, gate_result)
                if bisect:
                    measure = partial(
                        paired.gate_between, threshold=threshold, progress=progress, clock=Clock(), build_command=build
                    )
                    found = bisection.bisect(repository_root(), ref, study, gate_result, measure)
            except Exception as error:  # elsewhere most are exit status 3, which CI lets pass
                gate_result = replace(gate_result, findings=[*gate_result.findings, breakage.stopped_by(error)])
                refusal = error if isinstance(error, InputError | OSError) else None
        shrink_commands = commands.to_shrink_lost_answers(gate_result)
        outcomes.append(formats.GateReport(gate_result, found, shrink_commands, ref or "the baseline"))
        if refusal is not None:
            formats.write_files(outcomes, markdown, junit, export)
            formats.show_all(outcomes[:-1], console())
            raise refusal
    are_written = formats.write_files(outcomes, markdown, junit, export)
    try:
        formats.show_all(outcomes, console())
    finally:  # a closed output must not change the verdict
        if not are_written:
            raise typer.Exit(BAD_INPUT)
        if any(outcome.gate_result.failed for outcome in outcomes):
            raise Failed
    if not all(outcome.gate_result.judged for outcome in outcomes):
        raise typer.Exit(NOT_MEASURED)
