"""An LP benchmark harness that checks every answer itself.

The names below are the public interface. They load on first use, which keeps the command quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.5.0"

if TYPE_CHECKING:
    from .api import compare, prove, solve
    from .checking import check
    from .datasets.reading import read_mps
    from .errors import InputError, MeasurementError, ModelWarning
    from .formats.writing import write_mps
    from .problems.forms import to_feasibility
    from .problems.lp import LinearProgram
    from .solvers.adr.api import adr
    from .solvers.base import Request, Result, Solver, Status
    from .solvers.command import CommandSolver
    from .solvers.row_action.api import askm, skm
    from .solvers.row_action.interpreted import RowAction
    from .solving.linprog import linprog
    from .solving.optimize import optimize
    from .solving.remote import Remote

__all__ = [
    "CommandSolver",
    "InputError",
    "LinearProgram",
    "MeasurementError",
    "ModelWarning",
    "Remote",
    "Request",
    "Result",
    "RowAction",
    "Solver",
    "Status",
    "adr",
    "askm",
    "check",
    "compare",
    "linprog",
    "optimize",
    "prove",
    "read_mps",
    "skm",
    "solve",
    "to_feasibility",
    "write_mps",
]

_MODULES = {
    "api": ["compare", "prove", "solve"],
    "checking": ["check"],
    "solving.optimize": ["optimize"],
    "solving.linprog": ["linprog"],
    "solving.remote": ["Remote"],
    "errors": ["InputError", "MeasurementError", "ModelWarning"],
    "problems.forms": ["to_feasibility"],
    "problems.lp": ["LinearProgram"],
    "datasets.reading": ["read_mps"],
    "formats.writing": ["write_mps"],
    "solvers.base": ["Request", "Result", "Solver", "Status"],
    "solvers.command": ["CommandSolver"],
    "solvers.row_action.api": ["askm", "skm"],
    "solvers.row_action.interpreted": ["RowAction"],
    "solvers.adr.api": ["adr"],
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
