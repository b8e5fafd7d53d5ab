"""What a loaded solver is: enough to tell whether a stored record still stands for it."""

import sys
import sysconfig
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import code_fingerprint, fingerprint
from .base import Solver
from .registry import FILE_MODULE, SolverSpec


@dataclass(frozen=True, kw_only=True)
class SolverInfo:
    name: str | None = None  # as registered; None for a solver file, whatever that is called
    options: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str]  # of its packages
    code: str  # a hash
    deterministic: bool
    tightens: bool
    traces: bool
    needs_optimum: bool = False


def _code_files(solver: Solver) -> list[Path]:
    """The files whose change could change the solver, beyond the versions of its `packages`."""
    own = Path(__file__).parent
    file = Path(sys.modules[type(solver).__module__].__file__ or "")
    if file.parent == own / "outside":
        return [*file.parent.glob("*.py"), *own.parent.glob("problems/highs_*.py")]
    if file.is_relative_to(own):
        return [*file.parent.glob("*.py"), *own.glob("row_action/*.py")]
    installed = [Path(sysconfig.get_path(key)) for key in ("purelib", "platlib", "stdlib")]
    if any(file.is_relative_to(folder) for folder in installed):
        return [file] if file.parent in installed else list(file.parent.rglob("*.py"))
    # A local solver may lean on any local module. Solver files are left out: each has its own text hashed.
    modules = [module for name, module in list(sys.modules.items()) if not name.startswith(FILE_MODULE)]
    loaded = [Path(name) for module in modules if (name := getattr(module, "__dict__", {}).get("__file__"))]
    return [
        path
        for path in loaded
        if not any(path.is_relative_to(folder) for folder in [*installed, own.parent])
        and "site-packages" not in path.parts
    ]


def identify(spec: SolverSpec, solver: Solver) -> SolverInfo:
    try:
        versions = {package: metadata.version(package) for package in solver.packages}
    except metadata.PackageNotFoundError as error:
        raise InputError(f"solver {spec.label}: its package {error.name} is not installed") from None
    files = [path for path in _code_files(solver) if path.is_file()]
    return SolverInfo(
        name=spec.target if spec.source is None else None,
        options=spec.options,
        versions=versions,
        code=fingerprint([spec.source, code_fingerprint(files)]),
        deterministic=bool(solver.deterministic),
        tightens=bool(solver.tightens),
        traces=bool(solver.traces),
        needs_optimum=bool(solver.needs_optimum),
    )
