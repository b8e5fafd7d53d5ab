"""claims.md: a short table of verdicts, and then a paragraph and a figure for each."""

from pathlib import Path
from urllib.parse import quote

from ...files import relative, write_atomically
from ...report.tables.table import Table
from ...report.text import markdown
from ..figures import write_drawing
from ..figures.table1 import draw_times
from ..scores import RULE as SCORING
from ..theorem import triangle
from .basis import basis_table
from .evidence import load_evidence
from .wording import PaperClaim, Tally, claims

_PREFACE = (
    "A claim about speed has up to three verdicts. The paper's seconds are MATLAB's, which we cannot measure. Nearest "
    "to them are NumPy's: each step is interpreted, and all of Ax is computed after it. Our seconds are those of "
    "compiled loops, in which steps, and the halting tests after them, cost far less and differ more."
)
_NOT_TESTED = [
    "Theorem 1's other bound, (10), which is on the auxiliary sequence v.",
    "That ASKM's gain over SKM is quadratic: the paper gives no measure of that.",
    "Any time in MATLAB, and fmincon itself.",
    "The convergence of SKM, and the paper's lemmas other than Lemma 6.",
]
_RULE = [
    "A claim is split into cases, such as one system at one β. A solver is faster in a case if all its runs "
    "finished, and its mean is at least 5% below the other's.",
    "Where both finished, chance must be ruled out too: by the 95% interval of their ratio, from 10 seeds on, and "
    "else by the least and the largest ratio of any two runs, from 3 on. A lead needs that span below 1, and no lead "
    "needs it above 0.95. Where only one side finished, it needs 3 seeds. Against SKM on Table 1's LPs, where a few "
    "runs are far longer than the rest, both sides need 50; in NumPy, where one run can take ten seconds, 10.",
    "Any other case is inconclusive, as is one in which neither side finished, or our time limit stopped one before "
    "it had fallen behind. A case in which a solver crashed is left out.",
    'A claim holds if 90% of all its cases support it (all, for "any β"), and holds in part if a third do. It is not '
    "reproduced if fewer than a third do or could. Otherwise, or if most of its cases are inconclusive, so is the "
    "claim. A theorem is refuted by one counterexample.",
    f"Wins, ties and losses on Table 1's LPs are counted with no margin, and enter no verdict. {SCORING}",
    "Where the paper is silent, ASKM gets the benefit. In the figures the better of λ = 0 and λ = λ_min counts. "
    "Against SKM, seconds leave out set-up, which includes ζ; the plots include it. Ratios are geometric means over "
    "the cases in which both finished.",
]


def _cell(finding: Tally | None) -> str:
    return finding.verdict if finding else "–"


def _says(claim: PaperClaim) -> str:
    return f"{claim.says} (reduced sizes)" if claim.is_preview else claim.says


def verdict_tables(found: list[PaperClaim], with_caveats: bool = False) -> list[Table]:
    """The terminal has no room for the caveats."""

    def table(title: str, headers: list[str], rows: list[tuple[PaperClaim, list[str]]]) -> Table:
        if not with_caveats:
            return Table(title, headers, [row for _, row in rows], left=len(headers))
        return Table(title, [*headers, "bear in mind"], [[*row, c.caveat] for c, row in rows], left=len(headers) + 1)

    papers = [claim for claim in found if claim.is_the_papers]
    speed = [
        (c, [_says(c), *map(_cell, (c.in_iterations, c.in_seconds, c.in_numpy))]) for c in papers if not c.outright
    ]
    others = [(claim, [_says(claim), _cell(claim.outright)]) for claim in papers if claim.outright]
    ours = [(claim, [claim.says, _cell(claim.in_seconds)]) for claim in found if not claim.is_the_papers]
    return [
        table("Its claims about speed", ["claim", "in iterations", "in our seconds", "in NumPy's"], speed),
        table("Its other claims", ["claim", "verdict"], others),
        table("Our own questions, which it does not ask", ["statement", "in our seconds"], ours),
    ]


def _counterexample() -> str:
    found, lead = triangle(), "Three rows in the plane, the fewest that enclose a set there, are enough to break it:"
    return f"{lead}\n\n```python\n{found.source}```\n\nIt prints: `{found.printed}`\n"


def _section(claim: PaperClaim, reports: Path, figures: Path) -> str:
    parts = [f"### {markdown(_says(claim))}\n"]
    source = f"In the paper: {claim.source}. " if claim.source else ""
    is_measured = any(finding and finding.cases for finding in [*claim.findings, claim.in_numpy])
    parts.append(markdown(source + (claim.measured if is_measured else "There are no records to judge it by.")) + "\n")
    if claim.key == "theorem":
        parts.append(_counterexample())
    for name in claim.figures if is_measured else []:
        path = reports / "netlib/profile.png" if name == "netlib-profile" else figures / f"{name}.png"
        if path.exists():
            parts.append(f"![{name}]({quote(relative(path, figures))})\n")
    return "\n".join(parts)


def write_claims(reports: Path, figures: Path) -> list[Table]:
    """From the records under `reports`. Returns the tables of the verdicts and their basis."""
    evidence = load_evidence(reports)
    if evidence.table1 is not None and evidence.table1.runs:
        write_drawing(draw_times(evidence.table1), figures / "table1.png", with_csv=False)
    found = claims(evidence)
    basis = [table] if (table := basis_table(evidence)).rows else []
    parts = ["# Which of the paper's claims hold\n", f"{_PREFACE}\n"]
    parts += [table.markdown() for table in verdict_tables(found, with_caveats=True)]
    parts += ["## What is not tested\n", "".join(f"- {markdown(line)}\n" for line in _NOT_TESTED)]
    parts += [table.markdown() for table in basis]
    for title, is_the_papers in (("The evidence on its claims", True), ("The evidence on our questions", False)):
        parts.append(f"## {title}\n")
        parts += [_section(claim, reports, figures) for claim in found if claim.is_the_papers == is_the_papers]
    parts += ["## How the verdicts are reached\n", "".join(f"- {markdown(line)}\n" for line in _RULE)]
    write_atomically(figures / "claims.md", "\n".join(parts))
    return [*verdict_tables(found), *basis]
