"""How much of adr's lead on Netlib is left, on terms that its nearest rivals would choose."""

import os
from dataclasses import replace
from unittest import mock

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.datasets.catalogue import tuned_on
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .adr_sets import OURS, short
from .common import table
from .field import REPORTS

CLP, GLOP, PIQP = "cylp:method=dualSimplex", "glop:use_dual_simplex=true", "piqp"


def lead_of(own: str, ranking: Ranking, rival: str) -> list[str]:
    lead = ranking.measured_lead(own, rival)
    assert lead is not None and lead.over_instances is not None
    pairs = zip(ranking.column(own), ranking.column(rival), strict=True)
    wins = sum(ours.solved and theirs.solved and theirs.seconds < ours.seconds for ours, theirs in pairs)
    low, high = lead.over_instances
    return [f"{lead.ratio:.2f} ({low:.2f} to {high:.2f})", f"{wins} of {lead.instances}"]


def row(terms: str, ranking: Ranking, rival: str) -> list[str]:
    solved = "; ".join(str(ranking.solved(solver)) for solver in (rival, *OURS))
    return [terms, short(rival), solved, *(cell for own in OURS for cell in lead_of(own, ranking, rival))]


def beside_clp(settings: Settings) -> Ranking:
    return Ranking(run_study(comparison(["netlib"], [*OURS, CLP], settings), Store(None)))


def run() -> str:
    field, seen = read_results(REPORTS / "field-strict"), tuned_on()
    whole, settings = Ranking(field), field.manifest.settings
    unseen = Ranking(replace(field, runs=[run for run in field.runs if run.instance not in seen]))
    rows = [row("the field", whole, rival) for rival in (CLP, GLOP, PIQP)]
    rows += [row(f"its {len(unseen.instances)} LPs outside the tuning", unseen, rival) for rival in (CLP, GLOP, PIQP)]
    rows.append(row("in the files' own order", beside_clp(replace(settings, shuffle=False)), CLP))
    rows.append(row("at 1e-9", beside_clp(replace(settings, tol=1e-9)), CLP))
    with mock.patch.dict(os.environ, NUMBA_CPU_NAME="generic"):
        rows.append(row("ours compiled for any x86-64", beside_clp(settings), CLP))
    leads = [header for own in OURS for header in (f"its time / that of `{own}`", "it is faster on")]
    return table(["terms", "rival", "solved: rival; `adr`; `adr-vertex`", *leads], rows)
