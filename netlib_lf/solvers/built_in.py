"""The solvers that ship with the harness, and what each needs installed. Nothing here imports a solver."""

import shutil
from dataclasses import dataclass
from importlib import metadata

from ..errors import InputError
from .programs import program_version


@dataclass(frozen=True)
class Package:
    name: str  # as pip knows it
    requirement: str = ""  # what to ask pip for, if not that

    def is_installed(self) -> bool:
        return self.version() is not None

    def version(self) -> str | None:
        try:
            return metadata.version(self.name)
        except metadata.PackageNotFoundError:
            return None

    def how_to_get(self) -> str:
        return f"pip install {self.requirement or self.name}"


@dataclass(frozen=True)
class Program:
    name: str
    version_flag: str
    debian: str  # its package there
    homebrew: str

    def is_installed(self) -> bool:
        return shutil.which(self.name) is not None

    def version(self) -> str | None:
        return program_version(self.name, self.version_flag) if self.is_installed() else None

    def how_to_get(self) -> str:
        return f"apt install {self.debian}, or brew install {self.homebrew}"


@dataclass(frozen=True)
class BuiltIn:
    location: str  # module:class, within this package
    about: str
    needs: Package | Program | None = None


_HIGHSPY, _SCIPY, _ORTOOLS = Package("highspy"), Package("scipy"), Package("ortools")
HIPO = Package("highspy-extras", '"highspy[extras]"')
GLPSOL = Program("glpsol", "--version", debian="glpk-utils", homebrew="glpk")
CLP = Program("clp", "-quit", debian="coinor-clp", homebrew="clp")

BUILT_IN = {
    "skm": BuiltIn("row_action.solver:Skm", "Algorithm 1 of the paper; options beta, delta"),
    "askm": BuiltIn("row_action.solver:Askm", "Algorithm 2 of the paper; options beta, lam, zeta, d"),
    "skm-numpy": BuiltIn("row_action.solver:SkmNumpy", "skm in plain NumPy, with all of Ax computed at every step"),
    "askm-numpy": BuiltIn("row_action.solver:AskmNumpy", "askm likewise"),
    "askm-tuned": BuiltIn("askm_tuned.solver:AskmTuned", "a projection solver with no parameters"),
    "auto": BuiltIn("auto.solver:Auto", "HiGHS's simplex for a small LP, and else adr-vertex"),
    "adr": BuiltIn("adr.solver:Adr", "a projection solver that needs no optimal value, and gives duals and rays"),
    "adr-vertex": BuiltIn("adr_vertex.solver:AdrVertex", "adr, then a crossover and HiGHS's simplex; gives a vertex"),
    "highs-ipm": BuiltIn("outside.highs:HighsIpm", "HiGHS's interior point IPX, with crossover", _HIGHSPY),
    "highs-hipo": BuiltIn("outside.highs:HighsHipo", "HiGHS's interior point HiPO, with crossover", HIPO),
    "highs-simplex": BuiltIn("outside.highs:HighsSimplex", "HiGHS dual simplex", _HIGHSPY),
    "highs-pdlp": BuiltIn("outside.highs:HighsPdlp", "HiGHS's first-order method", _HIGHSPY),
    "scipy-ipm": BuiltIn("outside.linprog:ScipyIpm", "scipy.optimize.linprog, method highs-ipm", _SCIPY),
    "scipy-simplex": BuiltIn("outside.linprog:ScipySimplex", "scipy.optimize.linprog, method highs-ds", _SCIPY),
    "scipy-trust-constr": BuiltIn("outside.minimize:TrustConstr", "stands in for fmincon's interior point", _SCIPY),
    "scipy-slsqp": BuiltIn("outside.minimize:Slsqp", "stands in for fmincon's active set", _SCIPY),
    "clarabel": BuiltIn("outside.clarabel:Clarabel", "conic interior point", Package("clarabel")),
    "scs": BuiltIn("outside.scs:Scs", "conic operator splitting", Package("scs")),
    "piqp": BuiltIn("outside.piqp:Piqp", "proximal interior point", Package("piqp")),
    "glop": BuiltIn("outside.glop:Glop", "OR-Tools' simplex", _ORTOOLS),
    "ortools-pdlp": BuiltIn("outside.ortools_pdlp:OrtoolsPdlp", "OR-Tools' first-order method", _ORTOOLS),
    "gurobi": BuiltIn("outside.gurobi:Gurobi", "Gurobi, which is commercial", Package("gurobipy")),
    "cylp": BuiltIn("outside.cylp:Cylp", "COIN-OR's simplex Clp, in process", Package("cylp")),
    "swiglpk": BuiltIn("outside.swiglpk:Swiglpk", "GLPK's simplex, in process", Package("swiglpk")),
    "soplex": BuiltIn("outside.soplex:Soplex", "SCIP's simplex SoPlex", Package("pyscipopt")),
    "glpk": BuiltIn("outside.glpk:Glpk", "GLPK's simplex, through the program glpsol", GLPSOL),
    "clp": BuiltIn("outside.clp:Clp", "COIN-OR's simplex, through the program clp", CLP),
}
ROW_ACTION = ("skm", "askm", "skm-numpy", "askm-numpy")


def packages_at(name: str) -> tuple[str, ...]:
    """What NAME@VERSION installs at that version, the one to be imported first. Empty if it takes no version."""
    needs = BUILT_IN[name].needs if name in BUILT_IN else None
    if needs == HIPO:
        return _HIGHSPY.name, HIPO.name
    return (needs.name,) if isinstance(needs, Package) else ()


def version_that_fits(name: str) -> str:
    """HiPO works only with the highspy of its own version. If another is installed, that one comes from the cache."""
    needs_another = name == "highs-hipo" and HIPO.version() != _HIGHSPY.version()
    return (HIPO.version() or "") if needs_another else ""


def require(name: str) -> None:
    """Refuse a built-in solver whose package or program is missing, and say how to get it."""
    needs = BUILT_IN[name].needs
    if needs is not None and not needs.is_installed():
        other_way = f"; or name a release, as {name}@VERSION" if packages_at(name) else ""
        raise InputError(f"{needs.name} is not installed. To get it: {needs.how_to_get()}{other_way}")
    if needs == HIPO and HIPO.version() != _HIGHSPY.version():
        raise InputError(f"highspy-extras {HIPO.version()} does not work with highspy {_HIGHSPY.version()}")
    if needs == _ORTOOLS and (_HIGHSPY.version() or "").startswith("1.15."):
        # Each brings its own libhighs.so.1, and whichever is imported second fails with an undefined symbol.
        raise InputError('OR-Tools cannot share a process with highspy 1.15. To mend it: pip install "highspy!=1.15.*"')
