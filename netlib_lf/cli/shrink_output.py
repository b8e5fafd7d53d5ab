"""What `shrink` prints: enough for a bug report."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from ..checks.shortfall import plain_number
from ..checks.status import RAY_CLAIMS
from ..problems.algebra import lp_text, number
from ..problems.exact import Rationals, as_decimal
from ..shrinking.search import Shrinker
from ..shrinking.trials import Trial, Trials
from ..solvers.registry import SolverSpec
from . import commands

_MOST_LINES, _MOST_ENTRIES = 60, 300  # of an LP that is printed
_LONGEST_FRACTION = 10**12


def _size(trial: Trial) -> str:
    return "{:,} × {:,}".format(*trial.lp.A.shape)


def summary(search: Shrinker, best: Trial, out: Path, seconds: float) -> str:
    tried = f"trying {len(search.tried):,} LPs in {seconds:.0f} s"
    return f"Shrunk from {_size(search.failure.first)} to {_size(best)} (rows × columns), {tried}. Wrote {out}."


def _exactly(value: Fraction) -> str:
    is_short = max(abs(value.numerator), value.denominator) < _LONGEST_FRACTION
    return str(value) if is_short else f"about {float(as_decimal(value)):.12g}"


def _values(title: str, texts: Mapping[str, str]) -> list[str]:
    return [f"  {title}: {', '.join(f'{name} = {text}' for name, text in texts.items())}"] if texts else []


def _exact_values(title: str, names: tuple[str, ...], vector: Rationals | None) -> list[str]:
    if vector is None:
        return []
    texts = [_exactly(Fraction(numerator, vector.denominator)) for numerator in vector.numerators]
    return _values(title, dict(zip(names, texts, strict=True)))


def _exact_answer(trial: Trial, in_full: bool) -> list[str]:
    if (claim := trial.claim) is None:
        return ["The exact answer is not known, as no proof was found in time."]
    answer = claim.status if claim.objective is None else f"the optimum is {_exactly(claim.objective)}"
    lines = [f"Proved exactly: {answer}"]
    if in_full:
        lines += _exact_values("x", trial.lp.column_names, claim.x)
        lines += _exact_values("Farkas ray" if claim.x is None else "duals", trial.lp.row_names, claim.y)
        lines += _exact_values("ray", trial.lp.column_names, claim.ray)
    return lines


def _solvers_answer(trials: Trials, trial: Trial, in_full: bool) -> list[str]:
    run, versions = trial.run, ", ".join(f"{name} {version}" for name, version in trials.info.versions.items())
    lines = [f"{trials.spec.label}{f' ({versions})' if versions else ''}: {run.ending}"]
    settings, told = trials.study.settings, ", and is told the optimal value" if trials.info.needs_optimum else ""
    lines.append(f"  It is held to {settings.rule.name} at {plain_number(settings.tol)}{told}.")
    lines += [f"  {run.message}"] if run.message else []
    if in_full and (answer := trial.answer) is not None:
        parts = {"x": answer.x, "Farkas ray" if answer.status == "infeasible" else "duals": answer.y, "ray": answer.ray}
        for title, values in parts.items():
            lines += _values(title, {name: number(value) for name, value in (values or {}).items()})
    return lines


def bug_report(trials: Trials, trial: Trial, spec: SolverSpec, out: Path) -> list[str]:
    in_full = sum(trial.lp.A.shape) <= _MOST_LINES and trial.lp.A.nnz <= _MOST_ENTRIES
    lines = [*lp_text(trial.lp), ""] if in_full else []
    lines += [*_exact_answer(trial, in_full), *_solvers_answer(trials, trial, in_full), "", "To see it fail:"]
    if trial.run.refuted and trial.run.status not in RAY_CLAIMS:  # solve proves only when a claim calls for it
        lines.append(f"  {commands.to_prove(str(out))}")
    return [*lines, f"  {commands.to_solve(str(out), spec, trials.study)}"]
