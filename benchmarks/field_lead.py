"""How much of adr's lead on Netlib is left, on terms that its nearest rivals would choose."""

from dataclasses import replace

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.datasets.catalogue import tuned_on
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .adr_sets import short
from .common import table
from .field import REPORTS

CLP, GLOP, PIQP = "cylp:method=dualSimplex", "glop:use_dual_simplex=true", "piqp"


def row(terms: str, ranking: Ranking, rival: str) -> list[str]:
    lead = ranking.measured_lead("adr", rival)
    assert lead is not None and lead.over_instances is not None
    pairs = zip(ranking.column("adr"), ranking.column(rival), strict=True)
    wins = sum(ours.solved and theirs.solved and theirs.seconds < ours.seconds for ours, theirs in pairs)
    low, high = lead.over_instances
    solved = f"{ranking.solved('adr')}; {ranking.solved(rival)}"
    ratio = f"{lead.ratio:.2f} ({low:.2f} to {high:.2f})"
    return [terms, short(rival), solved, f"{wins} of {lead.instances}", ratio]


def beside_clp(settings: Settings) -> Ranking:
    return Ranking(run_study(comparison(["netlib"], ["adr", CLP], settings), Store(None)))


def run() -> str:
    field, seen = read_results(REPORTS / "field-strict"), tuned_on()
    whole = Ranking(field)
    unseen = Ranking(replace(field, runs=[run for run in field.runs if run.instance not in seen]))
    rows = [row("the field", whole, rival) for rival in (CLP, GLOP, PIQP)]
    rows += [row(f"its {len(unseen.instances)} LPs outside the tuning", unseen, rival) for rival in (CLP, GLOP, PIQP)]
    rows.append(row("in the files' own order", beside_clp(replace(field.manifest.settings, shuffle=False)), CLP))
    rows.append(row("at 1e-9", beside_clp(replace(field.manifest.settings, tol=1e-9)), CLP))
    return table(["terms", "rival", "solved: `adr`; rival", "rival is faster on", "its time / that of `adr`"], rows)
