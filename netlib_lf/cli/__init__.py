"""The `netlib-lf` command: argument parsing and printing, nothing else.

Commands import what they need when they run, so that --help answers at once.
"""

import logging
import sys
from io import TextIOWrapper
from typing import Annotated

import typer

from .. import __version__
from ..errors import InputError, MeasurementError, with_its_place
from . import check, convert, data, experiment, gate, inspect, kernels, merge, models, prove, runs, shrink, solvers
from .output import BAD_INPUT, FAILED, NOT_MEASURED, Failed, StderrHandler, complain
from .verify import verify

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (runs.table1, runs.compare, models.solve, check.check, inspect.inspect, runs.report, gate.regress):
    app.command()(command)
app.command()(verify)
app.command()(shrink.shrink)
app.command()(prove.prove)
app.command()(convert.convert)
app.command()(experiment.experiment)
app.command()(merge.merge)
app.command()(solvers.solvers)
app.command("compile")(kernels.compile_kernels)
app.add_typer(data.app, name="data")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"netlib-lf {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """An LP benchmark harness that checks every answer itself.

    Exit status: 0 done; 1 a regression, `solve` did not solve, `prove` has no proof, `check` or `verify` failed,
    or `shrink` found no failure; 2 bad usage or input; 3 the measurement failed.
    """


def main() -> None:
    if isinstance(sys.stdout, TextIOWrapper):  # a pipe on Windows has no Ā or β, unless PYTHONUTF8 is set
        sys.stdout.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("netlib_lf")
    logger.handlers, logger.propagate = [StderrHandler()], False
    logger.setLevel(logging.INFO)
    try:
        app(prog_name="netlib-lf")
    except Failed:
        sys.exit(FAILED)
    except SystemExit as leaving:  # Typer and Rich exit with 1 when their output is closed early
        sys.exit(NOT_MEASURED if leaving.code == FAILED else leaving.code)
    except (InputError, OSError) as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
    except (MeasurementError, MemoryError) as error:
        complain(str(error) or "out of memory")
        sys.exit(NOT_MEASURED)
    except Exception as error:
        complain(f"netlib-lf itself failed, which is a bug: {with_its_place(error)}")
        sys.exit(NOT_MEASURED)
