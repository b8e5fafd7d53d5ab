"""Checks that the tests notice wrong decisions: python tests/mutants.py [WORD]

Each mutant is one plausible mistake, made in a temporary copy of the tree. WORD picks those that have it in their
name or file. The exit status is 1 unless the tests pass on the plain copy and fail on every mutant.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from importlib.util import cache_from_source
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Mutant(NamedTuple):
    name: str
    file: str  # below netlib_lf/
    old: str  # must occur exactly once
    new: str
    tests: tuple[str, ...]


EXACT = ("tests/checks/test_exact.py",)
CERTIFICATES = ("tests/checks/test_certificates.py",)
DECIDE = ("tests/gate/test_decide.py", "tests/gate/test_gate.py")
UNITS = ("tests/checks/test_units.py",)
SYMMETRY = ("tests/checks/test_symmetry.py",)
SHORTFALL = ("tests/checks/test_shortfall.py",)
PAIRED = ("tests/gate/test_paired.py",)
BASELINE = ("tests/gate/test_baseline.py",)
BISECT = ("tests/gate/test_bisection.py",)
RULES = ("tests/checks/test_rules.py",)
SOLVING = ("tests/solving/test_checked_solve.py",)
DEFAULTS = ("tests/bench/test_defaults.py",)

MUTANTS = [
    Mutant("proof: a total of 0 contradicts", "checks/exact.py", "total > 0", "total >= 0", EXACT),
    Mutant("proof: equal limits cross", "checks/exact.py", "low > high", "low >= high", EXACT),
    Mutant("proof: a level ray improves", "checks/exact.py", "strict=True)) >= 0", "strict=True)) > 0", EXACT),
    Mutant("proof: a denominator may be 0", "checks/exact.py", "denominator <= 0", "denominator < 0", EXACT),
    Mutant("proof: duals ignore the sense", "checks/exact.py", "lp.sign * dual > 0", "dual > 0", EXACT),
    Mutant("proof: the conflict is not held to", "checks/exact.py", "place in kept", "True", EXACT),
    Mutant("proof: lower limits are ignored", "checks/exact.py", "low <= value", "True", EXACT),
    Mutant("proof: upper limits are ignored", "checks/exact.py", "value <= high", "True", EXACT),
    Mutant(
        "duality: a negative bound excuses its row",
        "checks/sides.py",
        "np.abs(self.nearest)",
        "self.nearest",
        CERTIFICATES,
    ),
    Mutant(
        "duality: crossed row bounds are missed",
        "checks/duality.py",
        " or np.any(lp.row_lower > lp.row_upper)",
        "",
        CERTIFICATES,
    ),
    Mutant(
        "duality: a cleaned Farkas ray needs no gain",
        "checks/rays.py",
        "_is_clearly_positive(_farkas_terms(lp, y)) and ",
        "",
        CERTIFICATES,
    ),
    Mutant("gate: the shortest new run decides an improvement", "gate/decide.py", "max(new)", "min(new)", DECIDE),
    Mutant(
        "gate: one old error skips the case",
        "gate/decide.py",
        "if all(old[seed].status",
        "if any(old[seed].status",
        DECIDE,
    ),
    Mutant("units: tiny data count as 1", "checks/sides.py", "min(float(asked.max()), 1.0)", "1.0", UNITS),
    Mutant("units: a huge point earns its allowance", "checks/rounding.py", "groups[is_anchor])", "groups)", UNITS),
    Mutant(
        "units: a large sum is allowed nothing",
        "checks/rounding.py",
        "if np.any(counted < np.abs(point)):",
        "if False:",
        UNITS,
    ),
    Mutant(
        "units: an overlooked cost loses nothing", "checks/duality.py", "sum()) + parts.losses.sum()", "sum())", UNITS
    ),
    Mutant(
        "units: no column is endless",
        "checks/losses.py",
        "may_be_endless=is_beyond_doubt",
        "may_be_endless=False",
        UNITS,
    ),
    Mutant(
        "duality: the bounds are swapped",
        "checks/duality.py",
        "multipliers > 0, lower, upper",
        "multipliers > 0, upper, lower",
        CERTIFICATES,
    ),
    Mutant("duality: a maximisation's y is not negated", "checks/duality.py", "lp.sign * y)", "y)", CERTIFICATES),
    Mutant("duality: NaN duals are clipped", "checks/duality.py", " or not np.isfinite(y).all()", "", SYMMETRY),
    Mutant(
        "duality: strict uses the dual norm",
        "checks/rules/strict.py",
        "quality.worst_column",
        "quality.dual_residual",
        SHORTFALL,
    ),
    Mutant(
        "duality: strict uses the primal norm",
        "checks/rules/strict.py",
        "quality.worst_row",
        "quality.primal_residual",
        CERTIFICATES,
    ),
    Mutant("duality: rounding proves a ray", "checks/rays.py", "_ROUNDING * np.abs(terms).sum()", "0", CERTIFICATES),
    Mutant(
        "duality: a large bound excuses a ray",
        "checks/rays.py",
        "cone.sizes <= RAY_TOLERANCE * min(gain, 1.0)",
        "cone.sizes <= RAY_TOLERANCE * gain",
        CERTIFICATES,
    ),
    Mutant(
        "duality: unbounded needs no point", "checks/rays.py", "if not has_feasible_point:", "if False:", CERTIFICATES
    ),
    Mutant(
        "duality: big M excuses a ray",
        "checks/rays.py",
        "* d) and bool(np.all(breaches <= RAY_TOLERANCE * terms))",
        "* d)",
        CERTIFICATES,
    ),
    Mutant(
        "gate: the ratio is inverted",
        "gate/paired.py",
        "after[metric] / before[metric]",
        "before[metric] / after[metric]",
        PAIRED,
    ),
    Mutant("gate: solve time is not compared", "gate/paired.py", "metrics.append(Metric.SOLVE_TIME)", "pass", PAIRED),
    Mutant(
        "gate: the baseline's timings are zeroed",
        "gate/baseline.py",
        "now.centre - math.log(then.units)",
        "0.0",
        BASELINE,
    ),
    Mutant(
        "gate: the calibration is ignored", "gate/baseline.py", "unit := side.calibrate()", "unit := 0.002", BASELINE
    ),
    Mutant("gate: no room for noise", "gate/decide.py", "if low > 1 + threshold:", "if ratio > 1 + threshold:", DECIDE),
    Mutant("gate: a pass need not be shown", "gate/decide.py", "elif high > 1 +", "elif ratio > 1 +", DECIDE),
    Mutant("gate: looks that disagree are trusted", "gate/estimates.py", "error, between.error)", "error, 0)", DECIDE),
    Mutant("gate: no correction for many cases", "gate/decide.py", "ALARM / comparisons", "ALARM", DECIDE),
    Mutant("gate: one look is enough", "gate/timing.py", "len(timed) < _FEWEST_LOOKS", "not timed", DECIDE),
    Mutant(
        "bisect: a mended fault is blamed",
        "gate/bisection.py",
        "while suspects and self",
        "while False and self",
        BISECT,
    ),
    Mutant("gate: noise passes", "gate/decide.py", "not self.having(Decision.NOISY) and ", "", DECIDE),
    Mutant("gate: a skipped case passes", "gate/decide.py", " and not self.having(Decision.SKIPPED)", "", DECIDE),
    Mutant(
        "rule: the tolerance itself fails",
        "checks/rule.py",
        "self.error(quality) <= tol",
        "self.error(quality) < tol",
        RULES,
    ),
    Mutant("rule: NaN passes", "checks/rule.py", "self.error(quality) <= tol", "not self.error(quality) > tol", RULES),
    Mutant("rule: max hides a NaN", "checks/rule.py", "any(map(math.isnan", "all(map(math.isnan", RULES),
    Mutant("verdict: a late answer counts", "checks/verdict.py", "if late:", "if late and quality is None:", RULES),
    Mutant(
        "verdict: the solver is believed",
        "checks/verdict.py",
        "return Verdict(Status.INACCURATE,",
        "return Verdict(claim.status,",
        RULES,
    ),
    Mutant("units: a tiny miss has no leverage", "checks/losses.py", "leverage * other", "other", SOLVING),
    Mutant("proof: an inexact answer is believed", "solving/proved_status.py", " or run.is_inexact", "", SOLVING),
    Mutant(
        "proof: a conflict in billions is rounding",
        "proofs/margin.py",
        "_LAST_DIGITS = 1e-9",
        "_LAST_DIGITS = 1.0",
        SOLVING,
    ),
    Mutant(
        "verdict: any clipping is excused",
        "checks/rules/strict.py",
        "limits_clipping = True",
        "limits_clipping = False",
        SOLVING,
    ),
    Mutant(
        "reference: any objective passes",
        "solving/reference.py",
        "if within(run.reference_gap, tol):",
        "if True:",
        DEFAULTS,
    ),
    Mutant("reference: a broken row passes", "solving/reference.py", "is_feasible(run, tol))", "True)", DEFAULTS),
    Mutant("gate: lost duals pass", "gate/decide.py", 'if new[seed].judged_by == "reference"]', "if False]", DEFAULTS),
]

# A solver that says where its worker found the package.
PROBE = """
import netlib_lf as nl

class Probe(nl.Solver):
    def solve(self, problem, request):
        return nl.Result([3, 3.5, 3.25], message=nl.__file__)
"""
NOT_COPIED = (".git", ".venv", ".mypy_cache", ".ruff_cache", "build", "dist", "data", "results")
TESTS_FAILED = 1  # pytest has other statuses for tests that it cannot find or import


def copy_tree(copy: Path) -> None:
    """With the files' times, so that compiled kernels stay valid."""
    shutil.copytree(ROOT, copy, symlinks=True, ignore=lambda folder, _: NOT_COPIED if Path(folder) == ROOT else ())


def python(copy: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    """PYTHONPATH puts the copy before an installed package, here and in every process started from here."""
    environment = os.environ | {"PYTHONPATH": str(copy)}
    return subprocess.run([sys.executable, "-P", *arguments], cwd=copy, env=environment, capture_output=True, text=True)


def run_tests(copy: Path, tests: Iterable[str]) -> subprocess.CompletedProcess[str]:
    return python(copy, "-m", "pytest", "-x", "-q", "--tb=line", f"--basetemp={copy.parent / 'tmp'}", *tests)


def require_that_all_apply(copy: Path, mutants: list[Mutant]) -> None:
    faults = []
    for mutant in mutants:
        path = copy / "netlib_lf" / mutant.file
        found = path.read_text(encoding="utf-8").count(mutant.old) if path.is_file() else 0
        if found != 1:
            faults.append(f"{mutant.name}: its old text occurs {found} times in {mutant.file}")
    if faults:
        sys.exit("\n".join(faults))


def require_that_the_copy_is_imported(copy: Path) -> None:
    (probe := copy.parent / "probe.py").write_text(PROBE)
    direct = python(copy, "-c", "import netlib_lf; print(netlib_lf.__file__)")
    run = python(copy, "-m", "netlib_lf", "solve", "tests/samples/mps/baseline.mps", "--solver", str(probe), "--json")
    if run.returncode:
        sys.exit(f"The unmutated copy cannot solve:\n{run.stdout}{run.stderr}")
    for imported in (direct.stdout.strip(), json.loads(run.stdout)["message"]):
        if not Path(imported).is_relative_to(copy):
            sys.exit(f"{imported} is imported in place of the copy")


def write_source(path: Path, text: str) -> None:
    """Python would reuse the bytecode after an edit that keeps the file's size, within the same second."""
    path.write_text(text, encoding="utf-8")
    Path(cache_from_source(str(path))).unlink(missing_ok=True)


def fate(copy: Path, mutant: Mutant) -> str:
    """A mutant that is BROKEN cannot even be imported, and so says nothing about the tests."""
    path = copy / "netlib_lf" / mutant.file
    original = path.read_text(encoding="utf-8")
    mutated = original.replace(mutant.old, mutant.new)
    try:
        compile(mutated, path, "exec")
    except SyntaxError:
        return "BROKEN"
    write_source(path, mutated)
    status = run_tests(copy, mutant.tests).returncode
    write_source(path, original)
    return {0: "SURVIVED", TESTS_FAILED: "killed"}.get(status, "BROKEN")


def main() -> int:
    parser = argparse.ArgumentParser(description="Check that the tests fail on each of a list of mistakes.")
    parser.add_argument("word", nargs="?", default="", help="only the mutants with this in their name or file")
    word = parser.parse_args().word
    mutants = [mutant for mutant in MUTANTS if word in mutant.name or word in mutant.file]
    if not mutants:
        sys.exit(f"No mutant has {word!r} in its name or file")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve() / "tree"
        copy_tree(copy)
        require_that_all_apply(copy, mutants)
        require_that_the_copy_is_imported(copy)
        plain = run_tests(copy, dict.fromkeys(path for mutant in mutants for path in mutant.tests))
        if plain.returncode:
            sys.exit(f"The unmutated copy fails:\n{plain.stdout}{plain.stderr}")
        fates = []
        for mutant in mutants:
            fates.append(fate(copy, mutant))
            print(f"{fates[-1]:<8}  {mutant.name}", flush=True)
    print(f"{fates.count('killed')} of {len(mutants)} killed")
    return 0 if set(fates) == {"killed"} else 1


if __name__ == "__main__":
    sys.exit(main())
