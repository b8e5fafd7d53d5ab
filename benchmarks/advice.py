"""How much advice `inspect` gives on Netlib, and how its time grows with a model's size."""

from collections import Counter
from functools import partial

import netlib_lf as nl
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.modelling.tools import translated
from netlib_lf.problems.summary import summarise
from netlib_lf.report.text import count, duration

from .common import seconds, side_by_side
from .energy_model import energy_model


def run() -> str:
    advice = [summarise(nl.read_mps(name)).advice for name in catalogue()]
    kinds = Counter(each.kind.replace("_", " ") for found in advice for each in found)
    listed = ", ".join(f"{kind} ({lps})" for kind, lps in kinds.most_common())
    small, large = (translated(energy_model(buses, 2000)) for buses in (10, 100))
    times = side_by_side(*(partial(seconds, partial(summarise, lp)) for lp in (small, large)), rounds=3)
    return (
        f"Of Netlib's {len(advice)} LPs, {advice.count([])} get no advice, and none gets over {max(map(len, advice))} "
        f"kinds. By the number of LPs, it is on {listed}.\n"
        f"It takes {duration(times[0])} on a model of {count(small.A.nnz)} nonzeros, and {duration(times[1])} on one "
        "of ten times that size."
    )
