"""Our solvers' lead in the field, in time as it was measured. Nothing is measured here."""

from collections.abc import Sequence
from dataclasses import replace

from netlib_lf.datasets.catalogue import tuned_on
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking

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


def row(terms: str, ranking: Ranking, rival: str, ours: Sequence[str] = (*OURS, "auto")) -> list[str]:
    solved = "; ".join(str(ranking.solved(solver)) for solver in (rival, *ours))
    return [terms, short(rival), solved, *(cell for own in ours for cell in lead_of(own, ranking, rival))]


def headers(ours: Sequence[str]) -> list[str]:
    leads = [header for own in ours for header in (f"its time / that of `{own}`", "it is faster on")]
    return ["terms", "rival", "; ".join(["solved: rival", *(f"`{own}`" for own in ours)]), *leads]


def run() -> str:
    field, seen = read_results(REPORTS / "field-strict"), tuned_on()
    whole = Ranking(field)
    unseen = Ranking(replace(field, runs=[run for run in field.runs if run.instance not in seen]))
    rows = [row("the field", whole, rival) for rival in (CLP, GLOP, PIQP)]
    rows += [row(f"its {len(unseen.instances)} LPs outside the tuning", unseen, rival) for rival in (CLP, GLOP, PIQP)]
    return table(headers((*OURS, "auto")), rows)
