"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from ..checks.rules import all_rules
from ..errors import InputError

if TYPE_CHECKING:
    RuleName = str
else:  # Typer lists and checks the choices of a Literal
    RuleName = Literal[tuple(rule.name for rule in all_rules())]

SETS = "table1, netlib, kennington, netlib-infeasible, miplib3, large, mittelmann, energy and miplib2017"
MODELS = f"Files, folders, names such as afiro, or the sets {SETS}."

ModelArgument = Annotated[
    str, Argument(metavar="MODEL", help="An MPS, CPLEX LP or packed Netlib file, or a Netlib name such as afiro.")
]
RuleOption = Annotated[
    RuleName | None,
    Option(
        help="What counts as solved. By default strict, with duals optional; or accuracy, if a solver must be told "
        "the optimal value."
    ),
]
Tol = Annotated[float | None, Option(help="The rule's tolerance. By default 1e-6 for strict, and otherwise 1e-4.")]
TimeLimit = Annotated[float, Option(help="Seconds for each run.")]
MemoryLimit = Annotated[float | None, Option(help="MB for a worker. By default, 80% of the machine's among all jobs.")]
ReferenceLimit = Annotated[float, Option(help="Seconds for the untimed HiGHS solve that finds the optimum.")]
ProofLimit = Annotated[
    float,
    Option(help="Seconds for the exact proof that settles a claim of infeasible or unbounded, or a disagreement."),
]
Repeats = Annotated[int, Option("--repeats", help="How many seeds.")]
Seed = Annotated[int, Option(help="The first seed.")]
X0 = Annotated[float, Option("--x0", help="Every entry of the starting point.")]
Out = Annotated[Path, Option(help="The results folder.")]
By = Annotated[Literal["time", "iterations"], Option(help="What to rank, profile and plot by.")]
NoAnswers = Annotated[
    bool, Option("--no-answers", help="Do not keep each run's x, duals and ray, which `verify` needs.")
]
IterationLimit = Annotated[
    int | None, Option(metavar="N", help="The most steps for each run. The default time limit is then an hour.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace the output file even if it holds another model.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Build = Annotated[str | None, Option(metavar="COMMAND", help="A shell command that builds the solver, untimed.")]
MaxBytes = Annotated[int | None, Option(help="Refuse a file larger than this once expanded. By default 1 GiB.")]
MaxLine = Annotated[int | None, Option(help="Refuse a line of more characters than this. By default 16,777,216.")]
Optima = Annotated[
    list[str] | None,
    Option("--optimum", metavar="[NAME=]VALUE", help="An instance's optimal value, in place of a reference solve."),
]


def read_limits(max_bytes: int | None, max_line_length: int | None) -> dict[str, int]:
    given = {"max_bytes": max_bytes, "max_line_length": max_line_length}
    return {name: value for name, value in given.items() if value is not None}


def optima(texts: list[str] | None) -> dict[str, float]:
    found = {}
    for text in texts or []:
        name, _, value = text.rpartition("=")
        try:
            found[name] = float(value)
        except ValueError:
            raise InputError(f"--optimum takes NAME=VALUE or VALUE, but {value!r} is not a number") from None
    return found
