"""`data fetch`, `data list` and `solvers`."""

from typing import Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from .output import console

app = typer.Typer(no_args_is_help=True, help="Obtain and list the Netlib instances.", rich_markup_mode=None)


@app.command()
def fetch(
    names: Annotated[
        list[str] | None, Argument(help="Netlib names, or the sets table1 (the default) and netlib.")
    ] = None,
    source: Annotated[str | None, Option(help="Use only this source: repository or index.")] = None,
) -> None:
    """Download instances into the cache."""
    from ..datasets.catalogue import instance_set
    from ..datasets.fetch import obtain

    if unknown := [word for word in names or [] if not instance_set(word)]:
        raise InputError(f"not in the catalogue: {', '.join(unknown)}; `netlib-lf data list` shows what is")
    found, advice = obtain(dict.fromkeys(name for word in names or ["table1"] for name in instance_set(word)), source)
    for name, located in found.items():
        print(f"{name:<10} {located.source:<11} {located.path}")
    if advice:
        raise InputError(advice)


@app.command("list")
def list_instances() -> None:
    """Show the catalogue, and which files are on this machine."""
    from ..datasets.catalogue import catalogue
    from ..datasets.fetch import find
    from ..report.tables import Table

    rows = [
        [
            e.name,
            f"{e.rows:,}",
            f"{e.columns:,}",
            f"{e.nonzeros:,}",
            f"{e.optimum:.12g}",
            found.source if found else "–",
        ]
        for e, found in ((entry, find(entry.name)) for entry in catalogue().values())
    ]
    Table("Netlib LPs", ["name", "rows", "columns", "nonzeros", "optimum", "here, from"], rows).show(console())


def solvers() -> None:
    """List the registered solvers."""
    from ..report.tables import Table
    from ..solvers.registry import available

    hint = "Options follow a colon: askm:beta=50:lam=min. A .py file works wherever a name does."
    Table("Solvers", ["name", "what it is"], list(available().items()), [hint], left=2).show(console())
