"""Why an added solver's seconds may say nothing of its method: the paper's two are compiled."""

from collections.abc import Mapping, Sequence

from ..report.verdict.by_steps import is_row_action
from ..results.manifest import Results
from ..results.records import Record
from ..solvers.registry import is_built_in

IN_NUMPY, COMPILED, _UNKNOWN = "in NumPy", "compiled", "unknown"
_PARTLY_INTERPRETED = ("skm-numpy", "askm-numpy", "scipy-trust-constr", "scipy-slsqp")


def how_it_ran(results: Results, runs: Sequence[Record]) -> str:
    """That is unknown of a user's whole solver, and of a user's method whose every run was killed."""
    if paths := {run.details["path"] for run in runs if is_row_action(run)}:
        return IN_NUMPY if "numpy" in paths else COMPILED
    names = {results.manifest.solvers[run.solver].name or "" for run in runs}
    is_compiled = all(is_built_in(name) and name not in _PARTLY_INTERPRETED for name in names)
    return COMPILED if is_compiled else _UNKNOWN


def marked(name: str, way: str | None) -> str:
    """For a legend or a column of seconds."""
    return {IN_NUMPY: f"{name}, in NumPy", _UNKNOWN: f"{name}, perhaps interpreted"}.get(way or "", name)


def on_added_times(results: Results, added: Mapping[str, Sequence[Record]]) -> str:
    """A warning, or nothing. `added` has the runs of each line or column, by its name."""
    ways = {name: how_it_ran(results, runs) for name, runs in added.items()}
    found = []
    if names := [name for name, way in ways.items() if way == IN_NUMPY]:
        found.append(f"{', '.join(names)} ran in NumPy")
    if names := [name for name, way in ways.items() if way == _UNKNOWN]:
        found.append(f"{', '.join(names)} may be interpreted")
    if not found:
        return ""
    has_a_rival = any(info.name == "skm-numpy" for info in results.manifest.solvers.values())
    advice = "" if has_a_rival else " For their seconds, add skm-numpy and askm-numpy to --solvers."
    return (
        f"SKM and ASKM ran compiled, where a step costs far less, but {' and '.join(found)}. To compare the methods, "
        f"go by their iterations.{advice}"
    )
