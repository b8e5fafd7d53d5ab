"""What the paper says, what judging.py finds, and the verdicts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...checks.status import Status
from ...datasets.published import BREAST_CANCER, CREDIT_CARD, PUBLISHED
from ...report.text import brief, figure
from ...results.manifest import Results
from ..scores import Score
from ..seeds import FOR_A_LONG_TAIL
from ..series import AS_PRINTED, READINGS, PaperMethod, SystemSeries
from ..studies import is_reduced
from ..theorem import triangle
from . import judging
from .evidence import Evidence
from .races import (
    Case,
    Race,
    Standing,
    is_clearly_faster,
    is_faster_on_a_curve,
    iterations,
    solve_seconds,
    total_seconds,
    verdict_on,
    verdict_on_theorem,
)

_LEFT_OUT, _INCLUDED = "in our seconds, without set-up", "in our seconds, with set-up"
_IN_NUMPY = "in NumPy's seconds, without set-up"


@dataclass(frozen=True)
class Tally:
    cases: list[Case]
    verdict: Standing

    @classmethod
    def of(cls, cases: list[Case]) -> "Tally":
        return cls(cases, verdict_on(cases))


@dataclass(frozen=True, kw_only=True)
class PaperClaim:
    """One about speed is judged in iterations and in seconds. Any other has `outright` alone."""

    key: str  # for programs
    says: str
    source: str
    measured: str
    caveat: str = ""  # what changes the meaning of its verdict
    figures: list[str] = field(default_factory=list)  # their names, without an extension
    in_iterations: Tally | None = None
    in_seconds: Tally | None = None
    in_numpy: Tally | None = None  # in the seconds of skm-numpy and askm-numpy
    outright: Tally | None = None
    is_the_papers: bool = True
    is_preview: bool = False  # it was measured at reduced sizes

    @property
    def findings(self) -> list[Tally]:
        return [finding for finding in (self.in_iterations, self.in_seconds, self.outright) if finding]


def _tally(cases: Sequence[Case]) -> str:
    open_cases = f", with {cases.count(None)} inconclusive" if None in cases else ""
    return f"{cases.count(True)} of {len(cases)}{open_cases}"


def _in_words(race: Race, unit: str, rival: str = "SKM") -> str:
    ratio = f"; ASKM / {rival} is {figure(race.ratio, 2)}" if race.ratio else ""
    return f"{unit[0].upper()}{unit[1:]}, ASKM is faster in {_tally(race.cases)}{ratio}."


def _both_in_words(by_steps: Race, by_time: Race) -> str:
    sentences = [_in_words(by_steps, "in iterations"), _in_words(by_time, _LEFT_OUT)]
    if by_time.askm_unfinished or by_time.rival_unfinished:
        sentences.append(f"ASKM did not finish in {by_time.askm_unfinished}, and SKM in {by_time.rival_unfinished}.")
    return " ".join(sentences)


def _duel(
    key: str, says: str, source: str, races: tuple[Race, Race], more: str, figures: list[str], caveat: str
) -> PaperClaim:
    return PaperClaim(
        key=key,
        says=says,
        source=source,
        measured=f"{_both_in_words(*races)} {more}".strip(),
        caveat=caveat,
        figures=figures,
        in_iterations=Tally.of(races[0].cases),
        in_seconds=Tally.of(races[1].cases),
    )


def _with_numpy(claim: PaperClaim, race: Race, more: str, figure: str, caveat: str) -> PaperClaim:
    claim = replace(claim, in_numpy=Tally.of(race.cases))
    if not race.cases:
        return claim
    measured = f"{claim.measured} {_in_words(race, _IN_NUMPY)} {more}"
    return replace(
        claim, measured=measured, figures=[*claim.figures, figure], caveat=f"{claim.caveat} {caveat}".strip()
    )


def _against_skm(systems: Sequence[SystemSeries]) -> tuple[Race, Race]:
    return judging.against_skm(systems, iterations), judging.against_skm(systems, solve_seconds)


def _on(systems: Sequence[SystemSeries]) -> str:
    return f"A case is one β on one of these: {'; '.join(system.instance.name for system in systems)}."


def _extremes(systems: Sequence[SystemSeries]) -> str:
    """A mean over the cases hides them."""
    if len(cases := judging.steps_by_ratio(systems)) < 2:
        return ""
    best, worst = (
        f"{c.askm:,.0f} steps against {c.skm:,.0f} at β = {c.beta:,} on {c.system}" for c in (cases[0], cases[-1])
    )
    return f"It depends on β. At best ASKM takes {best}; at worst, {worst}."


def _sized(results: Results | None, *names: str) -> list[str]:
    return [f"{name}-full" if results and results.manifest.extra.full else name for name in names]


def _at_its_sizes(results: Results | None, *found: PaperClaim) -> list[PaperClaim]:
    return [replace(claim, is_preview=results is not None and is_reduced(results.manifest)) for claim in found]


def _faster_on(evidence: Evidence, kind: str, word: str, number: int) -> PaperClaim:
    systems, says = judging.generated(evidence.random, kind), f"ASKM is faster than SKM on {word} systems"
    source, figures = f"Figure {number}, at every β", _sized(evidence.random, f"figure{number}")
    more = _on(systems)
    if kind == "gaussian":
        more += (
            " The paper also calls the gain quadratic, from the look of its plots, with no measure that we could test."
        )
    claim = _duel(f"faster_{kind}", says, source, _against_skm(systems), more, figures, _extremes(systems))
    reduced = judging.generated(evidence.numpy_random, kind)
    by_steps, by_time = _against_skm(reduced)
    more = f"{_on(reduced)} {_in_words(by_steps, 'there, in iterations')}"
    return _with_numpy(claim, by_time, more, f"figure{number}-numpy", "NumPy's seconds are at reduced sizes.")


def _convergence(evidence: Evidence) -> Iterator[PaperClaim]:
    results = evidence.convergence
    systems, costs = (
        judging.generated(results, "gaussian"),
        (judging.iterations_until_satisfied, judging.seconds_until_satisfied),
    )
    says, source = "ASKM's residual falls sooner", "Figures 3 and 4, at β = 1, 100 and 1000"
    few = f"It rests on {results.manifest.settings.repeats} seeds, where the paper has 10." if results else ""
    figures, caveat = _sized(results, "figure3", "figure4"), f"{_extremes(systems)} {few}".strip()
    yield _duel("falls_sooner", says, source, _against_skm(systems), _on(systems), figures, caveat)

    by_steps, by_time = (judging.against_skm(systems, cost, 100, is_faster_on_a_curve) for cost in costs)
    says, source = "ASKM satisfies all rows sooner at β = 100 and 1000", "Figure 5: 37 s against 75 s"
    more = "A row counts as satisfied within 1e-5. The curves have a point every 12%, so a near tie is inconclusive. "
    more += _on(systems)
    caveat = f"Satisfied means within 1e-5: exactly, about half the rows stay violated to the end. {few}".strip()
    yield _duel("satisfies_sooner", says, source, (by_steps, by_time), more, _sized(results, "figure5"), caveat)

    in_steps, in_time = (judging.beta_one_is_slowest(systems, cost) for cost in costs)
    yield PaperClaim(
        key="beta_one_slowest",
        says="β = 1 is the slowest to satisfy all rows",
        source="Figures 5 and 6",
        measured=f"That is so in {_tally(in_steps)} in iterations, and in {_tally(in_time)} {_LEFT_OUT}. "
        "A case is SKM or ASKM on one system. A run that diverged is not counted as slow.",
        caveat="In our loops a step at β = 1 is by far the cheapest, so the most steps need not take the most time.",
        figures=_sized(results, "figure6"),
        in_iterations=Tally.of(in_steps),
        in_seconds=Tally.of(in_time),
    )


def _any_beta(evidence: Evidence) -> PaperClaim:
    systems = judging.generated(evidence.random, "gaussian")
    cases = judging.askm_solves(systems)
    text = f"With the better of its two λ, it does in {_tally(cases)}. {_on(systems)}"
    skm = judging.statuses(systems, PaperMethod.SKM)
    text += (
        " The paper's SKM ran out of its 1,000 s at β ≥ 2000 on the larger system. We assume that this says as much of "
        f"MATLAB as of the method; ours finishes in {skm[Status.SOLVED]} of {skm.total()}."
    )
    if any(betas := judging.largest_diverging_betas(evidence.sensitivity)):
        text += (
            f" The choice matters. Left to run on Table 1's LPs, of which the claim does not speak, ASKM with λ = 0 "
            f"diverges on {sum(beta > 0 for beta in betas)} of {len(betas)}, at β up to {max(betas)}."
        )
    caveat = "The better of λ = 0 and λ = λ_min counts."
    for beta, number in Counter(judging.diverging_by_default(systems)).items():
        caveat += f" With the default λ = 0, it diverges at β = {beta} on {number} of the {len(systems)} systems."
    return PaperClaim(
        key="any_beta",
        caveat=caveat,
        says="ASKM, with its better λ, solves Gaussian systems at any β",
        source="Figure 2",
        measured=text,
        figures=[*_sized(evidence.random, "figure2"), "divergence"],
        outright=Tally(cases, verdict_on(cases, universal=True)),
    )


def _faster_on_data(evidence: Evidence, known_as: str, name: str, source: str, scaled: bool = False) -> PaperClaim:
    systems = judging.data_set(evidence.classification, known_as, scaled)
    claimed = judging.thresholds_claimed(systems)
    more = f"{_on(claimed)} The residual is ‖(Ax)⁺‖₂; the paper writes ‖Ax‖₂, which only x near 0 makes small."
    caveat = "ASKM is as printed, with the data's true ζ. With ζ set to 1 it can behave quite otherwise: see below."
    if evidence.classification is not None:
        limit = f"Each run had {evidence.classification.manifest.settings.time_limit:g} s."
        more, caveat = f"{more} {limit}", f"{limit} {caveat}"
    for words, methods in (("as printed", AS_PRINTED), ("with ζ set to 1", (PaperMethod.ASKM_ZETA_ONE,))):
        tally = ", ".join(f"{number} {status}" for status, number in judging.statuses(systems, *methods).items())
        more += f" ASKM {words}, over all thresholds: {tally}."
    if (accuracy := judging.training_accuracy(systems)) is not None:
        more += f" The runs that finished, of any method, classify {accuracy:.0%} of the data rightly (median)."
    key, figures = (f"faster_{known_as}_scaled", ["figure7-scaled"]) if scaled else (f"faster_{known_as}", ["figure7"])
    return _duel(key, f"ASKM is faster on the {name}", source, _against_skm(claimed), more, figures, caveat)


def _inseparable(evidence: Evidence, known_as: str, name: str) -> PaperClaim:
    cases = judging.is_inseparable(evidence.classification, known_as)
    text = "HiGHS finds Ax ≤ −1 infeasible." if all(cases) else "HiGHS finds a point with Ax ≤ −1, checked from x."
    return PaperClaim(
        key=f"inseparable_{known_as}",
        says=f"The {name} data is not separable",
        source="Section 4.2",
        measured=f"{text} The last row of the figure shows how much of the data SKM and ASKM separate.",
        caveat="Separable means by a plane through the origin, with the features as they come.",
        figures=["figure7"],
        outright=Tally.of(cases),
    )


def _data_sets(evidence: Evidence) -> Iterator[PaperClaim]:
    for known_as, name, source in (
        (BREAST_CANCER, "breast cancer", "Figure 7: by far"),
        (CREDIT_CARD, "credit card", "Figure 7: slightly, at the smaller error"),
    ):
        yield _faster_on_data(evidence, known_as, f"{name} data, unscaled", source)
        source += ". It leaves open whether features are scaled; here each has mean 0 and variance 1"
        yield _faster_on_data(evidence, known_as, f"{name} data, scaled", source, scaled=True)
        yield _inseparable(evidence, known_as, name)


def _faster_on_netlib(evidence: Evidence, unit_rows: bool) -> PaperClaim:
    by_lp = judging.askm_and_skm(evidence.table1, evidence.sensitivity, unit_rows)
    pairs = by_lp.values()
    by_steps, by_time = (judging.tested(pairs, cost) for cost in (iterations, solve_seconds))
    seeds = min((len(askm.runs) for askm, _ in pairs), default=0)
    more = f"A case is one LP, over {seeds} seeds."
    if seeds < FOR_A_LONG_TAIL:
        more += " That is too few to tell: netlib-lf experiment sensitivity takes enough."
    if len(by_lp) < len(PUBLISHED):
        more += f" Only {', '.join(by_lp)} ran with the paper's settings; the other LPs count as inconclusive."
    more += f" {_in_words(judging.tested(pairs, total_seconds), _INCLUDED)}"
    more += (
        f" By the intervals alone, with no margin, it {Score.of(pairs, iterations).in_words()} in iterations; in our "
        f"seconds without set-up, it {Score.of(pairs, solve_seconds).in_words()}."
    )
    if (from_zero := judging.from_zero(evidence.sensitivity, iterations)) and not unit_rows:
        more += f" From x₀ = 0 instead of 1000, in iterations over a few seeds, it {from_zero.in_words()}."
    key, says = "faster_netlib", "ASKM is faster than SKM on Netlib LPs"
    caveat = (
        f"This halts on {READINGS[unit_rows]}; the paper does not say which it used. Both stop far from a solution, "
        "and the ratio depends on x₀, which the paper does not give."
    )
    key, says = (f"{key}_unit_rows", f"{says}, halting on unit rows") if unit_rows else (key, says)
    figures = ["ratios"] if unit_rows else ["ratios", "sensitivity"]
    claim = _duel(key, says, "Table 1: on 9 of 10", (by_steps, by_time), more, figures, caveat)
    in_numpy = judging.askm_and_skm(None, evidence.numpy_table1, unit_rows).values()
    counts = [len(cell.runs) for pair in in_numpy for cell in pair]
    more = f"That is over {min(counts, default=0)} to {max(counts, default=0)} seeds: the slowest runs get the fewest."
    more += f" By the intervals alone, it {Score.of(in_numpy, solve_seconds).in_words()}."
    race = judging.tested(in_numpy, solve_seconds, is_clearly_faster)
    return _with_numpy(claim, race, more, "ratios-numpy", "NumPy's seconds have fewer seeds.")


def _beats_nonlinear(evidence: Evidence) -> PaperClaim:
    race = judging.on_table1(evidence.table1, ["trust_constr", "slsqp"], total_seconds)
    return PaperClaim(
        key="beats_nonlinear",
        caveat="The rivals are SciPy's general nonlinear solvers, in place of MATLAB's. They are not LP solvers.",
        says="ASKM is faster than our stand-ins for fmincon",
        source="Table 1: than fmincon's interior point and active set, in 19 of 20",
        measured=f"SciPy's trust-constr and SLSQP stand in for fmincon. {_in_words(race, _INCLUDED, 'the stand-in')} A "
        f"stand-in did not finish in {race.rival_unfinished}. Iterations of such unlike methods cannot be compared.",
        figures=["table1"],
        in_seconds=Tally.of(race.cases),
    )


def _on_a_gaussian_system(results: Results | None) -> str:
    if not (cases := judging.fair_tests_of_the_theorem(results)):
        return ""
    found = [case.supports_the_theorem for case in cases]
    broken = [f"β = {case.beta}, λ = {case.lam:.3g}" for case in cases if case.supports_the_theorem is False]
    where = f" ({'; '.join(broken)})" if broken else ""
    return (
        "On a Gaussian system with unit rows and b = Ax + 1, whose solutions have an interior as Section 3 assumes, "
        f"the mean error exceeds the bound beyond chance in {len(broken)} of {len(cases)} settings{where}. It stays "
        f"below it in {found.count(True)}, and the runs cannot tell in {found.count(None)}. "
    )


def _theorem(evidence: Evidence) -> PaperClaim:
    measured = judging.fair_tests_of_the_theorem(evidence.theorem)
    cases = [triangle().obeys_the_bound, *(case.supports_the_theorem for case in measured)]
    return PaperClaim(
        key="theorem",
        caveat="It fails on a system of three inequalities, given below. That does not show that ASKM diverges.",
        says="The mean squared error obeys the bound (11)",
        source="Theorem 1, for every β and λ in [0, λ_min]",
        measured=f"{_on_a_gaussian_system(evidence.theorem)}The limit x* could be any solution, so we take the least "
        "error and the largest bound that any solution gives. ζ is σ_max/σ_min, as in the proof of Lemma 4. At λ = 0, "
        "where (11) is 0/0, we take its limit, 4m²/(ζ²βk²) times the start; the paper's Remark has β² for ζ²β, which "
        "does not follow from (11). Lemma 6 is false for d > β, but that does not touch the theorem, whose proof has "
        "d = β, as our runs do.",
        figures=["theorem1"] if measured else [],
        outright=Tally(cases, verdict_on_theorem(cases)),
    )


def _our_questions(evidence: Evidence) -> Iterator[PaperClaim]:
    race = judging.on_table1(evidence.table1, ["interior_point", "simplex"], total_seconds)
    text = f"A case is one LP against simplex or interior point. {_in_words(race, _INCLUDED, 'HiGHS')}"
    if gap := judging.median_objective_gap(evidence.table1):
        text += f" But HiGHS runs to optimality, and ASKM's median objective gap is {brief(gap)}."
    if race.rival_unfinished:
        text += f" HiGHS did not finish in {race.rival_unfinished}."
    yield PaperClaim(
        key="beats_lp_solvers",
        caveat="HiGHS runs to optimality, while ASKM is told the optimal value and stops far from a solution.",
        says="ASKM meets the paper's rule before HiGHS finishes",
        source="",
        measured=text,
        figures=["table1"],
        in_seconds=Tally.of(race.cases),
        is_the_papers=False,
    )
    race, text = judging.at_equal_accuracy(evidence.netlib), ""
    if evidence.netlib is not None:
        settings = evidence.netlib.manifest.settings
        text = (
            f"On Netlib, to an accuracy of {settings.tol:g} within {settings.time_limit:g} s. "
            f"{_in_words(race, _INCLUDED, 'HiGHS simplex')} ASKM did not finish in {race.askm_unfinished}."
        )
    yield PaperClaim(
        key="equal_accuracy",
        caveat="The paper makes no such claim.",
        says="ASKM is faster than HiGHS at equal accuracy",
        source="",
        measured=text,
        figures=["netlib-profile"],
        in_seconds=Tally.of(race.cases),
        is_the_papers=False,
    )


def claims(evidence: Evidence) -> list[PaperClaim]:
    correlated = _faster_on(evidence, "correlated", "correlated", 1)
    gaussian = _faster_on(evidence, "gaussian", "Gaussian", 2)
    return [
        *_at_its_sizes(evidence.random, correlated, gaussian, _any_beta(evidence)),
        *_at_its_sizes(evidence.convergence, *_convergence(evidence)),
        *_data_sets(evidence),
        _faster_on_netlib(evidence, unit_rows=False),
        _faster_on_netlib(evidence, unit_rows=True),
        _beats_nonlinear(evidence),
        _theorem(evidence),
        *_our_questions(evidence),
    ]
