"""`experiment`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, MeasurementError
from .output import console, note, progress_bar


class Name(StrEnum):
    ALL = "all"
    RANDOM = "random"
    CONVERGENCE = "convergence"
    CLASSIFICATION = "classification"
    SENSITIVITY = "sensitivity"
    THEOREM = "theorem"
    CLAIMS = "claims"


def experiment(
    name: Annotated[
        Name,
        Argument(
            metavar="NAME",
            help="random (Figures 1 and 2), convergence (3 to 6), classification (7), sensitivity, theorem, all, "
            "or claims to measure nothing.",
        ),
    ],
    out: Annotated[Path, Option(help="For the plots and claims.md. Records go to experiments/ in it.")] = Path(
        "reports"
    ),
    full: Annotated[bool, Option("--full", help="Use the paper's sizes, which need 11 GB of memory.")] = False,
    repeats: Annotated[int | None, Option(help="How many seeds. Each experiment has its own default.")] = None,
    time_limit: Annotated[
        float | None, Option(help="Seconds for each run. Each experiment has its own default.")
    ] = None,
    credit_card: Annotated[Path | None, Option(metavar="FILE", help="The UCI credit card data, as CSV.")] = None,
    csv: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A labelled table of your own, for Figure 7.")
    ] = None,
    label: Annotated[str | None, Option(help="The name or position of the label column in --csv files.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Measure again, instead of reusing stored runs.")] = False,
) -> None:
    """Reproduce the paper's other experiments, and judge its claims."""
    from ..bench.runner import run_study
    from ..bench.store import Store
    from ..experiments.section4 import HAVE_FULL_SIZES, STUDIES, Choices
    from ..files import write_atomically
    from ..report.paper import write_figures
    from ..report.paper.claims import claims_table

    if (csv or label) and name not in (Name.ALL, Name.CLASSIFICATION):
        raise InputError("--csv and --label belong to the classification experiment")
    choices = Choices(full, repeats, time_limit, credit_card, csv or [], label)
    studies = [
        declare(choices) for key, declare in STUDIES.items() if name in (key, Name.ALL)
    ]  # bad input stops us here
    errors = []
    for study in filter(None, studies):
        is_full = full and study.kind in HAVE_FULL_SIZES
        study = replace(study, extra=study.extra | {"full": is_full})
        with Store(out / "experiments" / (study.kind + "-full" * is_full)) as store:
            with progress_bar("The finished runs are stored; the same command goes on from there.") as progress:
                results = run_study(study, store, fresh=fresh, progress=progress)
            note(f"Wrote {', '.join(map(str, write_figures(results, out)))}, each with its CSV")
        errors += [run for run in results.runs + results.curves if run["status"] == "error" or not run["ran"]]
    table = claims_table(out)
    write_atomically(out / "claims.md", table.markdown(1))
    rows = [[row[0], row[3]] for row in table.rows]
    replace(table, headers=["claim", "verdict"], rows=rows, notes=[f"The evidence is in {out / 'claims.md'}"]).show(
        console()
    )
    if errors:
        raise MeasurementError(
            "\n".join(dict.fromkeys("{solver} on {instance}: {message}".format(**run) for run in errors))
        )
