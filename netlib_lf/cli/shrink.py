"""`shrink`."""

from pathlib import Path
from time import monotonic
from typing import Annotated

from typer import Exit, Option

from ..errors import finite
from ..report.text import printable
from ..solvers.base import DEFAULT_X0
from . import options as opt
from .output import INTERRUPTED, Failed, note, progress_bar


def shrink(
    file: opt.ModelArgument,
    solver: Annotated[str, Option(help="The solver that fails on it, as for solve.")],
    out: Annotated[Path, Option(metavar="FILE", help="Where to write the small LP, as .mps or .lp.")],
    overwrite: opt.Overwrite = False,
    rule: opt.RuleOption = None,
    tol: opt.Tol = None,
    time_limit: Annotated[float, Option(help="Seconds for each run, after which it counts as a hang.")] = 10.0,
    total_time_limit: Annotated[float, Option(help="Seconds after which the smallest LP so far is kept.")] = 600.0,
    memory_limit: opt.MemoryLimit = None,
    proof_time_limit: Annotated[float, Option(help="Seconds for the exact proof of each LP.")] = 10.0,
    seed: Annotated[int, Option(help="The seed.")] = 0,
    shuffle: Annotated[bool, Option("--shuffle", help="Start from the seed's order, as compare --shuffle.")] = False,
    x0: opt.X0 = DEFAULT_X0,
    build: opt.Build = None,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Cut an LP down to a few rows on which a solver still fails. Exits with 1 if it does not fail."""
    from ..bench.instances import one_instance, only_lps
    from ..bench.study import Study
    from ..files import refuse_overwriting
    from ..formats.own_output import is_own_output, origin_of
    from ..formats.reading import read_quietly
    from ..formats.writing import named_for, write_quietly
    from ..results.settings import Settings
    from ..shrinking.search import DoesNotFail, Shrinker, first_failure
    from ..shrinking.trials import trials_of
    from ..solvers.registry import parse
    from ..workers.shuffling import Shuffle
    from .shrink_output import bug_report, summary

    began, budget = monotonic(), finite("total time limit", total_time_limit, 0, strict=True)
    settings = Settings(
        repeats=1,
        first_seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        x0=x0,
        proof_time_limit=finite("proof time limit", proof_time_limit, 0, strict=True),
    ).under(rule, tol)
    spec, (instance,) = parse(solver), only_lps([one_instance(file)])
    origin = origin_of(out, file, f"shrink {spec.label}")
    refuse_overwriting(out, Path(instance.path), overwrite=overwrite or is_own_output(out, origin))
    limits = opt.read_limits(max_bytes, max_line_length)
    lp = read_quietly(Path(instance.path), label=instance.path, for_proof=False, **limits)
    lp, renamings = named_for(out, lp)
    for warning in (*lp.warnings, *renamings):
        note(f"warning: {warning}")
    if shuffle:
        lp = Shuffle(lp, seed).shuffled()

    study = Study([instance], [spec], settings, tests_vertices=False, build=build)
    with progress_bar() as progress, trials_of(study) as trials:
        try:
            search = Shrinker(trials, first_failure(trials, lp, progress), began + budget, progress)
        except DoesNotFail as cause:
            note(f"Nothing was written: {cause}.")
            raise Failed from None
        is_interrupted = is_finished = is_steady = False
        try:
            is_finished = search.run()
            best = search.confirmed()
            is_steady = best.instance.sha256 == search.best.instance.sha256 and search.always_fails(best)
        except KeyboardInterrupt:
            is_interrupted, best = True, search.best
    for warning in write_quietly(best.lp, out, origin):
        note(f"warning: {warning}")

    for line in [summary(search, best, out, monotonic() - began), "", *bug_report(trials, best, spec, out)]:
        print(printable(line))
    if is_interrupted:
        note("Interrupted. Shrink that file to go on.")
        raise Exit(INTERRUPTED)
    if not is_finished:
        note("The total time limit ended the search. Shrink that file to go on.")
    if not is_steady:
        note("warning: the failure comes and goes, so that command may not show it each time")
