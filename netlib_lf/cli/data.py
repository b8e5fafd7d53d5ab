"""`data fetch` and `data list`."""

from typing import Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from .options import SETS
from .output import console

app = typer.Typer(no_args_is_help=True, help="Obtain and list the catalogue's instances.", rich_markup_mode=None)

Names = Annotated[list[str] | None, Argument(help=f"Instances' names, or the sets {SETS}.")]


def _instances(words: list[str]) -> list[str]:
    from ..datasets.catalogue import instance_set

    if unknown := [word for word in words if not instance_set(word)]:
        raise InputError(f"not in the catalogue: {', '.join(unknown)}; `netlib-lf data list` shows what is")
    return list(dict.fromkeys(name for word in words for name in instance_set(word)))


@app.command()
def fetch(
    names: Names = None,
    source: Annotated[str | None, Option(help="Use only this source: repository or index.")] = None,
) -> None:
    """Download instances into the cache; by default those of table1."""
    from ..datasets.fetch import obtain

    found, advice = obtain(_instances(names or ["table1"]), source)
    for name, located in found.items():
        print(f"{name:<10} {located.source:<11} {located.path}")
    if advice:
        raise InputError(advice)


def _row(name: str) -> list[str]:
    from ..datasets.catalogue import all_entries
    from ..datasets.local import find

    entry, found = all_entries()[name], find(name)
    sizes = [f"{size:,}" for size in (entry.rows, entry.columns, entry.nonzeros)]
    optimum = "infeasible" if entry.optimum is None else f"{entry.optimum:.12g}"
    return [name, *sizes, optimum, found.source if found else "–"]


@app.command("list")
def list_instances(names: Names = None) -> None:
    """Show the catalogue or a part of it, and which files are on this machine."""
    from ..datasets.catalogue import REPOSITORIES, catalogue
    from ..report.tables.table import Table

    chosen = _instances(names or list(REPOSITORIES))
    for set_name in REPOSITORIES:
        if rows := [_row(name) for name in catalogue(set_name) if name in chosen]:
            title = "Netlib LPs" if set_name == "netlib" else f"The set {set_name}"
            Table(title, ["name", "rows", "columns", "nonzeros", "optimum", "here, from"], rows).show(console())
