"""`solvers`: which there are, which are installed, and how to get the rest."""

from .. import __version__
from .output import console


def solvers() -> None:
    """List the solvers, their versions, and how to get those that are missing."""
    from ..report.tables.table import Table
    from ..solvers.built_in import BUILT_IN
    from ..solvers.registry import available, is_built_in

    rows, notes = [], []
    for name, about in available().items():
        if not is_built_in(name):
            installed = "yes"
        elif (needs := BUILT_IN[name].needs) is None:
            installed = f"netlib-lf {__version__}"
        elif version := needs.version():
            installed = f"{needs.name} {version}"
        else:
            installed = "no"
            notes.append(f"To get {name}: {needs.how_to_get()}")
        rows.append([name, installed, about])
    notes.append("Options follow a colon: askm:beta=50:lam=min. A .py file works wherever a name does.")
    Table("Solvers", ["name", "installed", "what it is"], rows, notes, left=3).show(console())
