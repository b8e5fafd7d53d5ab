"""claims.md: each claim of the paper as a list of cases, and a verdict from how many support it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean, median

from ...bench.records import Record
from ...bench.stats import Cell, Ranking, cells, total_seconds
from ...bench.store import Results, read_results
from ..table1 import Table1, mean_ratio
from ..tables import Table
from ..text import brief, figure
from .common import ASKM, ASKM_MIN, ASKM_ONE, SKM, by_beta
from .curves import theorem_cases
from .sensitivity import diverged, divergence

Value = Callable[[Record], float]
MARGIN = 0.95
RULE = [
    "Each claim is split into cases, such as one system at one β. It holds if at least 90% of the cases support it, "
    "holds in part if at least a third do, and is not reproduced otherwise. A guarantee (the theorem; "
    "solving at any β) holds only if every case supports it.",
    "One solver is faster than another in a case if all its runs finished, and the other's did not or took at least "
    "5% longer on average. Where the paper is silent, ASKM gets the benefit: in the figures the better of λ = 0 and "
    "λ = λ_min counts, and against SKM set-up (which includes ζ) is left out. Ratios are geometric means over the "
    "cases in which both finished.",
    "The paper's times are MATLAB's, where a step's cost is mostly the interpreter's. Ratios of iterations, given "
    "beside ours of seconds, depend on no implementation.",
]


@dataclass
class Claim:
    says: str
    reports: str
    cases: list[bool]
    measured: str
    universal: bool = False  # one counterexample is too many

    @property
    def verdict(self) -> str:
        if not self.cases:
            return "not measured"
        share = fmean(self.cases)
        return (
            "holds"
            if share >= (1 if self.universal else 0.9)
            else "holds in part"
            if share >= 1 / 3
            else "not reproduced"
        )


def _seconds(run: Record) -> float:
    return run["seconds"]


def _iterations(run: Record) -> float:
    return run["iterations"]


def _until_all_satisfied(run: Record) -> float:
    curve = run["curve"]
    return (
        next(s for s, share in zip(curve["seconds"], curve["within_tol"], strict=True) if share == 1)
        - run["setup_seconds"]
    )


def _mean(cell: Cell | None, value: Value) -> float:
    return fmean(map(value, cell.runs)) if cell and cell.solved else float("inf")


def _race(
    pairs: Iterable[tuple[list[Cell | None], Cell | None]], value: Value = _seconds, rival: str = "SKM"
) -> tuple[list[bool], str]:
    """Each pair is ASKM's cells and the rival's. Returns the cases, and the ratios in words."""
    chosen = [
        (min(ours, key=lambda cell: _mean(cell, value)), theirs) for ours, theirs in pairs if theirs and any(ours)
    ]
    cases = [_mean(a, value) < float("inf") and _mean(a, value) <= MARGIN * _mean(b, value) for a, b in chosen]
    words = []
    for unit, measure in {"seconds": value, "iterations": _iterations}.items():
        ratios = [ratio for a, b in chosen if (ratio := mean_ratio(a, b, measure))]
        if ratios and (rival == "SKM" if unit == "iterations" else value is not _iterations):
            words.append(f"{figure(geometric_mean(ratios), 2)} in {unit}")
    text = f"ASKM / {rival}: {', '.join(words)}." if words else ""
    for name, side in (("ASKM", 0), (rival, 1)):
        if failed := sum(_mean(pair[side], value) == float("inf") for pair in chosen):
            text += f" {name[0].upper()}{name[1:]} did not finish in {failed}."
    return cases, text.strip()


class Evidence:
    """The results folders under one reports folder. An experiment at the paper's sizes counts before a reduced one."""

    def __init__(self, folder: Path) -> None:
        def first(*places: Path) -> Results:
            found = (read_results(place) for place in places if (place / "manifest.json").is_file())
            return next(found, Results({"kind": None}, [], []))

        self.experiments = {
            name: first(folder / "experiments" / f"{name}-full", folder / "experiments" / name)
            for name in ("random", "convergence", "classification", "sensitivity", "theorem")
        }
        self.table1, self.netlib = first(folder), first(folder / "netlib")

    def systems(self, experiment: str, prefix: str = "") -> dict[str, dict[str, dict[int, Cell]]]:
        results = self.experiments[experiment]
        return {n: m for n, m in by_beta(results.runs + results.curves).items() if n.startswith(prefix) and SKM in m}

    def race(
        self, experiment: str, prefix: str = "", value: Value = _seconds, least_beta: int = 1
    ) -> tuple[list[bool], str]:
        systems = self.systems(experiment, prefix)
        cases, text = _race(
            (
                ([methods.get(name, {}).get(beta) for name in (ASKM, ASKM_MIN)], skm)
                for methods in systems.values()
                for beta, skm in methods[SKM].items()
                if beta >= least_beta
            ),
            value,
        )
        return cases, f"{text} On {'; '.join(systems)}." if systems else ""


def _random(evidence: Evidence) -> Iterator[Claim]:
    says = "ASKM is faster than SKM on {} systems, at every β"
    for kind, reports in (("correlated", "Figure 1: by a clear margin"), ("Gaussian", "Figure 2: by a wide margin")):
        cases, text = evidence.race("random", kind)
        fewer, _ = evidence.race("random", kind, _iterations)
        yield Claim(says.format(kind), reports, cases, f"{text} ASKM takes fewer iterations in {sum(fewer)}.")
    yield Claim(
        "ASKM's residual falls in fewer iterations",
        "Figures 3 and 4: at β = 1, 100 and 1000",
        *evidence.race("convergence", value=_iterations),
    )
    cases, text = evidence.race("convergence", value=_until_all_satisfied, least_beta=100)
    yield Claim(
        "ASKM satisfies all constraints sooner at β = 100 and 1000",
        "Figure 5: 37 s against 75 s",
        cases,
        f"To within 1e-5. {text}",
    )
    worst = [
        _mean(series[1], _seconds) > max(_mean(cell, _seconds) for beta, cell in series.items() if beta > 1)
        for methods in evidence.systems("convergence").values()
        for series in methods.values()
        if 1 in series and len(series) > 1
    ]
    yield Claim("β = 1 is the slowest choice", "Figures 5 and 6", worst, "In seconds, for each method and system.")
    runs = [
        c
        for m in evidence.systems("random", "Gaussian").values()
        for name in (ASKM, ASKM_MIN)
        for c in m.get(name, {}).values()
    ]
    text = "Both values of λ count as cases."
    if unhalted := divergence(evidence.experiments["sensitivity"]):
        blown = [
            max(betas) for s in unhalted.values() if (betas := [beta for beta, cell in s.items() if diverged(cell)])
        ]
        text += (
            f" On Table 1's LPs, ASKM with λ = 0 diverges on {len(blown)} of {len(unhalted)}, at β up to "
            f"{max(blown, default=0)}."
        )
    yield Claim(
        "ASKM solves Gaussian systems at any β", "Figure 2", [cell.solved for cell in runs], text, universal=True
    )


def _classification(evidence: Evidence) -> Iterator[Claim]:
    runs = evidence.experiments["classification"].runs
    for name, reports in (("breast cancer", "by far"), ("credit card", "slightly, at the smaller error")):
        cases, text = evidence.race("classification", name + ", to 0.001" * (name == "credit card"))
        ours = [r for r in runs if r["instance"].startswith(f"{name}, to") and r["status"] == "solved"]
        for label, members in (("as printed", (ASKM, ASKM_MIN)), ("with ζ set to 1", (ASKM_ONE,))):
            statuses = Counter(
                cell.status
                for methods in evidence.systems("classification", name).values()
                for member in members
                for cell in methods.get(member, {}).values()
            )
            text += f" ASKM {label}, over all thresholds: {', '.join(f'{n} {s}' for s, n in statuses.items())}."
        if ours:
            text += (
                f" Finished runs classify {median(r['strictly_satisfied'] for r in ours):.0%} of the training "
                "data rightly (median)."
            )
        yield Claim(f"ASKM is faster on the {name} data", f"Figure 7: {reports}", cases, text)
        found = [
            r["status"] for r in runs if r["instance"] == f"{name}, Ax ≤ −1" and r["status"] in ("solved", "infeasible")
        ]
        text = (
            "HiGHS finds a point with Ax ≤ −1, checked from x."
            if "solved" in found
            else "HiGHS finds Ax ≤ −1 infeasible."
        )
        yield Claim(
            f"The {name} data is not separable", "Section 4.2", [status == "infeasible" for status in found], text
        )


def _netlib(evidence: Evidence) -> Iterator[Claim]:
    table = Table1(evidence.table1) if evidence.table1.manifest["kind"] == "table1" else None

    def race(roles: tuple[str, ...], value: Value, rival: str) -> tuple[list[bool], str]:
        if table is None:
            return [], ""
        return _race(
            (([table.cell(n, "askm")], table.cell(n, role)) for n in table.instances for role in roles), value, rival
        )

    cases, text = race(("skm",), _seconds, "SKM")
    varied = cells(evidence.experiments["sensitivity"].runs)
    if starts := [name for name, solver in varied if solver == "skm" and name.endswith("x₀ = 0")]:
        wins, words = _race(([varied.get((name, "askm"))], varied[name, "skm"]) for name in starts)
        text += f" From x₀ = 0 instead, ASKM is faster on {sum(wins)} of {len(wins)}. {words}"
    yield Claim("ASKM is faster than SKM on Netlib LPs", "Table 1: on 9 of 10", cases, text)
    stand_ins = race(("trust_constr", "slsqp"), total_seconds, "the stand-in")
    yield Claim("ASKM is faster than general nonlinear solvers", "Table 1: than fmincon in 19 of 20", *stand_ins)
    cases, text = race(("interior_point", "simplex"), total_seconds, "HiGHS")
    if table and (
        gaps := [g for n in table.instances if (c := table.cell(n, "askm")) and (g := c.median("objective_gap"))]
    ):
        text += f" But HiGHS is then optimal, and ASKM's median objective gap is {brief(median(gaps))}."
    yield Claim(
        "ASKM meets the paper's rule before LP solvers finish",
        "Abstract: in most instances",
        cases,
        f"Set-up included. {text}",
    )
    cases, text = [], ""
    if evidence.netlib.runs and {"askm", "highs-simplex"} <= set((ranking := Ranking(evidence.netlib)).solvers):
        pairs = zip(ranking.column("askm"), ranking.column("highs-simplex"), strict=True)
        cases, text = _race((([ours], theirs) for ours, theirs in pairs), total_seconds, "HiGHS simplex")
        text = f"On Netlib, to an accuracy of {evidence.netlib.manifest['settings']['tol']:g}. {text}"
    yield Claim(
        "ASKM is faster than LP solvers at equal accuracy", "Implied by the abstract; not measured there", cases, text
    )


def claims(folder: Path) -> list[Claim]:
    evidence = Evidence(folder)
    facts = [facts for facts, _ in theorem_cases(evidence.experiments["theorem"])]
    broken = [f for f in facts if f["diverged"] or f["excess"] > 1]
    listed = "; ".join(f"β = {f['beta']}, λ = {f['lam']:.3g}" for f in broken)
    text = f"The mean error exceeds it at {listed}." if broken else "The mean error stays below it at every β and λ."
    theorem = Claim(
        "The mean squared error obeys the bound (11)",
        "Theorem 1: for every β and λ in [0, λ_min]",
        [f not in broken for f in facts],
        text,
        universal=True,
    )
    return [*_random(evidence), *_classification(evidence), *_netlib(evidence), theorem]


def claims_table(folder: Path) -> Table:
    rows = [
        [
            claim.says,
            claim.reports,
            f"{sum(claim.cases)} of {len(claim.cases)} cases. {claim.measured}" if claim.cases else "No records.",
            claim.verdict,
        ]
        for claim in claims(folder)
    ]
    return Table(
        "Which of the paper's claims hold", ["claim", "the paper reports", "we measure", "verdict"], rows, RULE, left=4
    )
