"""Each solver's colour, dashes and marker, which go by what it is and not by its place in a report."""

import math
import re
import zlib
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from ...solvers.identity import SolverInfo
from .style import COLOURS, DASHES, Style


class Look(NamedTuple):
    colour: str
    dashes: str
    marker: str

    @property
    def style(self) -> Style:
        return {"color": self.colour, "linestyle": self.dashes, "marker": self.marker, "linewidth": 1.6, "ms": 5.5}


# Simplex methods are solid, interior-point methods dashed, and the others dotted or both. Those that the paper's
# figures show have the same colour there.
BUILT_IN = {
    "skm": Look("#0072B2", ":", "o"),
    "askm": Look("#D55E00", "-.", "s"),
    "skm-numpy": Look("#56B4E9", ":", "P"),
    "askm-numpy": Look("#8B2E00", "-.", "X"),
    "askm-tuned": Look("#000000", "-.", "^"),
    "auto": Look("#0D2B6B", "-", "P"),
    "adr": Look("#1565C0", "-.", "*"),
    "adr-vertex": Look("#00A5B8", "-", "*"),
    "highs-simplex": Look("#E69F00", "-", "o"),
    "highs-ipm": Look("#CC79A7", "--", "D"),
    "highs-pdlp": Look("#009E73", ":", "v"),
    "scipy-simplex": Look("#B8860B", "-", "<"),
    "scipy-ipm": Look("#F0569B", "--", ">"),
    "scipy-trust-constr": Look("#44617B", "--", "p"),
    "scipy-slsqp": Look("#6BBF3A", ":", "h"),
    "clarabel": Look("#332288", "--", "s"),
    "scs": Look("#D7191C", "-.", "X"),
    "piqp": Look("#8A9A1B", "--", "P"),
    "glop": Look("#7F4A12", "-", "<"),
    "ortools-pdlp": Look("#9B3FE0", ":", ">"),
    "gurobi": Look("#882255", "-", "h"),
    "glpk": Look("#808080", "-", "d"),
    "clp": Look("#00838F", "-", "p"),
    "cylp": Look("#004D40", "-", "s"),
    "swiglpk": Look("#555555", "-", "v"),
    "soplex": Look("#AD1457", "-", "^"),
    "highs-hipo": Look("#6A1B9A", "--", "h"),
}
USERS_COLOURS = ["#E6007E", "#1F4FFF", "#1B5E20", "#FF6F3C", "#5E2B7E", "#00B8D4", "#A68A64", "#3DBB00", "#9C1C1C"]
# After Okabe and Ito's, those of Paul Tol's muted set, which the colour-blind can tell apart too.
_FOR_VARIANTS = [colour for colour in COLOURS if colour != "#000000"]
_FOR_VARIANTS += ["#332288", "#117733", "#882255", "#999933", "#44AA99", "#AA4499", "#CC6677", "#000000"]
_MARKERS = "osD^vP*X<>phd"


def _number(text: str) -> int:
    """The same in every process, as Python's `hash` is not."""
    return zlib.crc32(text.encode(errors="replace"))


def _usual_look(label: str, info: SolverInfo) -> Look:
    """A user's solver is known by its label's first word, which options and merging leave alone."""
    if info.name in BUILT_IN:
        return BUILT_IN[info.name]
    number = _number(info.name or re.split(r"[:@ (\[#]", label)[0])
    return _variant(USERS_COLOURS[number % len(USERS_COLOURS)], number // len(USERS_COLOURS))


def _variant(colour: str, number: int) -> Look:
    return Look(colour, DASHES[number % len(DASHES)], _MARKERS[number % len(_MARKERS)])


def nth_look(number: int) -> Look:
    """For lines that are not solvers."""
    return _variant(_FOR_VARIANTS[number % len(_FOR_VARIANTS)], number)


def _distance(one: str, other: str) -> float:
    """As those see it who confuse red and green: in lightness, and from blue to yellow."""
    red, green, blue = (int(one[k : k + 2], 16) - int(other[k : k + 2], 16) for k in (1, 3, 5))
    return math.hypot(0.3 * red + 0.6 * green + 0.1 * blue, 0.4 * (blue - (red + green) / 2))


def _variant_of(look: Look, siblings: list[Look], taken: list[Look]) -> Look:
    """A colour that is as little in use as can be, and far from its siblings'; with a marker that they use least."""

    def clashes(colour: str) -> tuple[int, int, float]:
        uses = (sum(other.colour == colour for other in group) for group in (siblings, taken))
        return next(uses), next(uses), -min(_distance(colour, other.colour) for other in siblings)

    colour = min(_FOR_VARIANTS, key=clashes)
    alike = [*siblings, *(other for other in taken if other.colour == colour)]
    marker = min(_MARKERS, key=lambda marker: sum(other.marker == marker for other in alike))
    dashes = DASHES[(DASHES.index(look.dashes) + len(siblings)) % len(DASHES)]
    return Look(colour, dashes, marker)


def looks(solvers: Mapping[str, SolverInfo]) -> dict[str, Look]:
    """By label. Of those with one usual colour, the plainest keeps it, whoever else takes part."""
    families: defaultdict[str, list[str]] = defaultdict(list)
    for label in sorted(solvers, key=lambda label: (len(solvers[label].options), label)):
        families[_usual_look(label, solvers[label]).colour].append(label)
    found = {plainest: _usual_look(plainest, solvers[plainest]) for plainest, *_ in families.values()}
    for labels in families.values():
        for k, label in enumerate(labels[1:], start=1):
            found[label] = _variant_of(found[labels[0]], [found[other] for other in labels[:k]], list(found.values()))
    return found
