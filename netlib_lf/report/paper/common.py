"""Reading the experiments' records: which method a label stands for, and its runs at each β."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from ...bench.records import Record
from ...bench.stats import Cell, cells

SKM, ASKM, ASKM_MIN = METHODS = ("SKM", "ASKM, λ = 0", "ASKM, λ = λ_min")
ASKM_ONE = "ASKM, λ = 0, ζ set to 1"


class Drawing(NamedTuple):
    name: str
    figure: Figure
    rows: list[dict[str, Any]]


def option(label: str, name: str) -> str | None:
    found = re.search(rf":{name}=([^:]+)", label)
    return found[1] if found else None


def method(label: str) -> str:
    name = label.partition(":")[0]
    if option(label, "zeta") == "1":
        return ASKM_ONE
    return {"skm": SKM, "askm": ASKM_MIN if option(label, "lam") == "min" else ASKM}.get(name, name)


def by_beta(records: list[Record]) -> dict[str, dict[str, dict[int, Cell]]]:
    """Cells by instance, method and β. A solver without β has it as 0."""
    found: dict[str, dict[str, dict[int, Cell]]] = defaultdict(lambda: defaultdict(dict))
    for (instance, label), cell in sorted(
        cells(records).items(), key=lambda item: int(option(item[0][1], "beta") or 0)
    ):
        found[instance][method(label)][int(option(label, "beta") or 0)] = cell
    return {name: dict(found[name]) for name in dict.fromkeys(r["instance"] for r in records) if name in found}


def mark_failure(panel: Any, x: float, y: float, status: str, colour: str, handles: dict[str, Any]) -> None:
    """A cross for divergence and an open triangle for anything else, with one legend entry for each."""
    from matplotlib.lines import Line2D

    marker, words = ("X", "a run diverged") if status == "diverged" else ("^", f"a run ended as {status}")
    style: dict[str, Any] = {"marker": marker, "markersize": 9, "linestyle": "", "markerfacecolor": "white"}
    panel.plot(x, y, color=colour, zorder=5, **style)
    handles[words] = Line2D([], [], color="black", **style)


def failures_last(handles: dict[str, Any]) -> dict[str, Any]:
    return dict(sorted(handles.items(), key=lambda item: item[0].startswith("a run")))
