"""claims.md: what the paper says, what judging.py finds, and the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...datasets.published import BREAST_CANCER, CREDIT_CARD
from ...report.tables import Table
from ...report.text import brief, figure
from ..series import AS_PRINTED, Method, System
from ..theorem import theorem_cases
from . import judging
from .evidence import Evidence
from .races import Race, Verdict, iterations, solve_seconds, total_seconds, verdict_on

RULE = [
    "Each claim is split into cases, such as one system at one β. It holds if at least 90% of the cases support it, "
    "holds in part if at least a third do, and is not reproduced otherwise. A guarantee (the theorem; "
    "solving at any β) holds only if every case supports it.",
    "One solver is faster than another in a case if all its runs finished, and it took at least 5% less on average "
    "or the other's did not finish. A case in which a solver crashed is left out. Where the paper is silent, ASKM "
    "gets the benefit: in the figures the better of λ = 0 and λ = λ_min counts, and against SKM set-up (which "
    "includes ζ) is left out. Ratios are geometric means over the cases in which both finished.",
    "The paper's times are MATLAB's, where a step's cost is mostly the interpreter's. Ratios of iterations, given "
    "beside ours of seconds, depend on no implementation.",
]


@dataclass(frozen=True)
class Claim:
    key: str  # for programs
    says: str
    reports: str
    cases: list[bool]
    measured: str
    universal: bool = False  # one counterexample is too many

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self.cases, self.universal)


def _in_words(race: Race, rival: str = "SKM", *, in_seconds: bool = True, in_iterations: bool = True) -> str:
    ratios, sentences = [], []
    if in_seconds and race.cost_ratio:
        ratios.append(f"{figure(race.cost_ratio, 2)} in seconds")
    if in_iterations and race.iteration_ratio:
        ratios.append(f"{figure(race.iteration_ratio, 2)} in iterations")
    if ratios:
        sentences.append(f"ASKM / {rival}: {', '.join(ratios)}.")
    if race.askm_unfinished:
        sentences.append(f"ASKM did not finish in {race.askm_unfinished}.")
    if race.rival_unfinished:
        sentences.append(f"{rival[0].upper()}{rival[1:]} did not finish in {race.rival_unfinished}.")
    return " ".join(sentences)


def _on(systems: Sequence[System]) -> str:
    return f"On {'; '.join(system.instance.name for system in systems)}."


def _faster_on(evidence: Evidence, kind: str, word: str, reports: str) -> Claim:
    systems = judging.generated(evidence.random, kind)
    race, by_iterations = judging.against_skm(systems, solve_seconds), judging.against_skm(systems, iterations)
    text = f"{_in_words(race)} {_on(systems)} ASKM takes fewer iterations in {sum(by_iterations.wins)}."
    return Claim(f"faster_{kind}", f"ASKM is faster than SKM on {word} systems, at every β", reports, race.wins, text)


def _convergence(evidence: Evidence) -> Iterator[Claim]:
    systems = judging.generated(evidence.convergence, "gaussian")
    race = judging.against_skm(systems, iterations)
    yield Claim(
        "fewer_iterations",
        "ASKM's residual falls in fewer iterations",
        "Figures 3 and 4: at β = 1, 100 and 1000",
        race.wins,
        f"{_in_words(race, in_seconds=False)} {_on(systems)}",
    )
    race = judging.against_skm(systems, judging.until_all_satisfied, least_beta=100)
    yield Claim(
        "satisfies_sooner",
        "ASKM satisfies all constraints sooner at β = 100 and 1000",
        "Figure 5: 37 s against 75 s",
        race.wins,
        f"To within 1e-5. {_in_words(race)} {_on(systems)}",
    )
    yield Claim(
        "beta_one_slowest",
        "β = 1 is the slowest choice",
        "Figures 5 and 6",
        judging.beta_one_is_slowest(systems),
        "In seconds, for each method and system.",
    )


def _any_beta(evidence: Evidence) -> Claim:
    text = "Both values of λ count as cases."
    if betas := judging.largest_diverging_betas(evidence.sensitivity):
        diverging = sum(beta > 0 for beta in betas)
        text += f" On Table 1's LPs, ASKM with λ = 0 diverges on {diverging} of {len(betas)}, at β up to {max(betas)}."
    cases = judging.askm_solves(judging.generated(evidence.random, "gaussian"))
    return Claim("any_beta", "ASKM solves Gaussian systems at any β", "Figure 2", cases, text, universal=True)


def _data_set(evidence: Evidence, known_as: str, name: str, reports: str) -> Iterator[Claim]:
    systems = judging.data_set(evidence.classification, known_as)
    claimed = judging.thresholds_claimed(systems)
    race = judging.against_skm(claimed, solve_seconds)
    text = f"{_in_words(race)} {_on(claimed)}"
    for words, methods in (("as printed", AS_PRINTED), ("with ζ set to 1", (Method.ASKM_ZETA_ONE,))):
        tally = ", ".join(f"{number} {status}" for status, number in judging.statuses(systems, *methods).items())
        text += f" ASKM {words}, over all thresholds: {tally}."
    if (accuracy := judging.training_accuracy(systems)) is not None:
        text += f" Finished runs classify {accuracy:.0%} of the training data rightly (median)."
    yield Claim(f"faster_{known_as}", f"ASKM is faster on the {name} data", f"Figure 7: {reports}", race.wins, text)

    cases = judging.is_inseparable(evidence.classification, known_as)
    text = "HiGHS finds Ax ≤ −1 infeasible." if all(cases) else "HiGHS finds a point with Ax ≤ −1, checked from x."
    yield Claim(f"inseparable_{known_as}", f"The {name} data is not separable", "Section 4.2", cases, text)


def _table1(evidence: Evidence) -> Iterator[Claim]:
    race, from_zero = (
        judging.on_table1(evidence.table1, ["skm"], solve_seconds),
        judging.from_zero(evidence.sensitivity),
    )
    text = _in_words(race)
    if wins := from_zero.wins:
        text += f" From x₀ = 0 instead, ASKM is faster on {sum(wins)} of {len(wins)}. {_in_words(from_zero)}"
    yield Claim("faster_netlib", "ASKM is faster than SKM on Netlib LPs", "Table 1: on 9 of 10", race.wins, text)

    race = judging.on_table1(evidence.table1, ["trust_constr", "slsqp"], total_seconds)
    yield Claim(
        "beats_nonlinear",
        "ASKM is faster than general nonlinear solvers",
        "Table 1: than fmincon in 19 of 20",
        race.wins,
        _in_words(race, "the stand-in", in_iterations=False),
    )

    race = judging.on_table1(evidence.table1, ["interior_point", "simplex"], total_seconds)
    text = f"Set-up included. {_in_words(race, 'HiGHS', in_iterations=False)}"
    if gap := judging.median_objective_gap(evidence.table1):
        text += f" But HiGHS is then optimal, and ASKM's median objective gap is {brief(gap)}."
    says = "ASKM meets the paper's rule before LP solvers finish"
    yield Claim("beats_lp_solvers", says, "Abstract: in most instances", race.wins, text)


def _equal_accuracy(evidence: Evidence) -> Claim:
    race, text = judging.at_equal_accuracy(evidence.netlib), ""
    if evidence.netlib is not None:
        tol = evidence.netlib.manifest.settings.tol
        text = f"On Netlib, to an accuracy of {tol:g}. {_in_words(race, 'HiGHS simplex', in_iterations=False)}"
    says = "ASKM is faster than LP solvers at equal accuracy"
    return Claim("equal_accuracy", says, "Implied by the abstract; not measured there", race.wins, text)


def _theorem(evidence: Evidence) -> Claim:
    cases = theorem_cases(evidence.theorem) if evidence.theorem else []
    broken = "; ".join(f"β = {case.beta}, λ = {case.lam:.3g}" for case in cases if not case.obeys_the_bound)
    return Claim(
        "theorem",
        "The mean squared error obeys the bound (11)",
        "Theorem 1: for every β and λ in [0, λ_min]",
        judging.theorem_holds(evidence.theorem),
        f"The mean error exceeds it at {broken}." if broken else "The mean error stays below it at every β and λ.",
        universal=True,
    )


def claims(evidence: Evidence) -> list[Claim]:
    return [
        _faster_on(evidence, "correlated", "correlated", "Figure 1: by a clear margin"),
        _faster_on(evidence, "gaussian", "Gaussian", "Figure 2: by a wide margin"),
        *_convergence(evidence),
        _any_beta(evidence),
        *_data_set(evidence, BREAST_CANCER, "breast cancer", "by far"),
        *_data_set(evidence, CREDIT_CARD, "credit card", "slightly, at the smaller error"),
        *_table1(evidence),
        _equal_accuracy(evidence),
        _theorem(evidence),
    ]


_TITLE = "Which of the paper's claims hold"


def full_table(found: list[Claim]) -> Table:
    rows = []
    for claim in found:
        measured = f"{sum(claim.cases)} of {len(claim.cases)} cases. {claim.measured}" if claim.cases else "No records."
        rows.append([claim.says, claim.reports, measured, claim.verdict])
    return Table(_TITLE, ["claim", "the paper reports", "we measure", "verdict"], rows, RULE, left=4)


def short_table(found: list[Claim], note: str) -> Table:
    return Table(_TITLE, ["claim", "verdict"], [[claim.says, claim.verdict] for claim in found], [note], left=2)
