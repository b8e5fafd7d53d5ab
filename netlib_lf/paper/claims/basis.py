"""Which records the verdicts rest on, and how their settings differ from the paper's."""

from ...report.tables.table import Table
from ...results.manifest import Results
from ...results.settings import Kind
from ...solvers.base import DEFAULT_X0
from ..studies import is_reduced
from ..table1.tables import Table1
from .evidence import Evidence


def _row(name: str, results: Results) -> list[str]:
    manifest = results.manifest
    sizes = "reduced" if is_reduced(manifest) else "the paper's"
    if manifest.kind in (Kind.THEOREM, Kind.COMPARE):
        sizes = "our own"
    seeds = max([manifest.settings.repeats, *(instance.repeats or 0 for instance in manifest.instances)])
    days = [run.started[:10] for run in results.runs + results.curves if run.started]
    return [name, sizes, str(seeds), f"{manifest.settings.time_limit:g} s", max(days, default="–")]


def basis_table(evidence: Evidence) -> Table:
    named = {
        "Figures 1 and 2": evidence.random,
        "Figures 3 to 6": evidence.convergence,
        "Figure 7": evidence.classification,
        "Table 1": evidence.table1,
        "Table 1's LPs, over more seeds": evidence.sensitivity,
        "Table 1's LPs, in NumPy": evidence.numpy_table1,
        "Figures 1 and 2, in NumPy": evidence.numpy_random,
        "Theorem 1": evidence.theorem,
        "all of Netlib": evidence.netlib,
    }
    measured = {name: results for name, results in named.items() if results is not None}
    notes = [f"The paper has 10 seeds, and a limit of 1,000 s in Figure 2. It gives no x₀; ours is {DEFAULT_X0:g}."]
    if any(results and is_reduced(results.manifest) for results in (evidence.random, evidence.convergence)):
        notes.append("A verdict at reduced sizes is only a preview: --full takes the paper's.")
    if any(results.manifest.extra.full for results in measured.values()):
        notes.append("Stored records at the paper's sizes count before reduced ones, even newer ones.")
    if evidence.table1 is not None and (departures := Table1(evidence.table1).departures()):
        notes.append(f"Table 1's records count in no verdict, as they have {' and '.join(departures)}.")
    rows = [_row(name, results) for name, results in measured.items()]
    return Table("What the verdicts rest on", ["records", "sizes", "seeds", "limit", "measured"], rows, notes, left=2)
