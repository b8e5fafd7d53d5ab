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


RULES = ("tests/checks/test_rules.py",)
MEASURE = ("tests/workers/test_measure.py",)
STATS = ("tests/results/test_stats.py",)
HEADLINE = ("tests/report/test_headline.py",)
PAGE = ("tests/report/test_comparison.py",)
TIMES = ("tests/report/test_times.py",)
THEOREM = ("tests/paper/test_theorem.py",)
CLAIMS = ("tests/paper/test_claims.py",)
LABELS = ("tests/paper/test_labels.py",)
PAIRED = ("tests/gate/test_paired.py",)
VERTEX = ("tests/checks/test_vertex.py", "tests/solvers/test_adr_vertex.py", "tests/solvers/test_wide_ranges.py")
BISECT = ("tests/gate/test_bisection.py",)
SHRINK = ("tests/bench/test_shrinking.py",)
BASELINE = ("tests/gate/test_baseline.py",)
DECIDE = ("tests/gate/test_decide.py", "tests/gate/test_gate.py")
CERTIFICATES = ("tests/checks/test_certificates.py",)
UNITS = ("tests/checks/test_units.py",)
RIVALS = ("tests/solvers/test_at_their_best.py",)
SHORTFALL = ("tests/checks/test_shortfall.py",)
EXACT = ("tests/checks/test_exact.py",)
FILES = ("tests/formats/test_solution_files.py",)
PROVE = ("tests/cli/test_prove.py",)
ROUNDING = ("tests/formats/test_rounding.py",)
ADR = ("tests/solvers/test_adr.py",)
PRESOLVE = ("tests/splitting/test_presolve.py",)
CHOLESKY = ("tests/splitting/test_cholesky.py",)
COMPILING = ("tests/workers/test_compiling.py",)

TOOLS = ("tests/modelling",)
WHY = ("tests/proofs/test_explanations.py",)
ADVICE = ("tests/problems/test_advice.py",)

MUTANTS = [
    Mutant(
        "tools: a failed answer is written",
        "optimizing.py",
        "if result.status != Status.SOLVED:",
        "if result.x is None:",
        TOOLS,
    ),
    Mutant("tools: integers are relaxed unasked", "optimizing.py", "if not relax and (", "if False and (", TOOLS),
    Mutant(
        "tools: any ray is believed", "bench/in_process.py", " and _is_exact_to_rounding(self.lp, claim)", "", TOOLS
    ),
    Mutant(
        "tools: CVXPY's duals are negated",
        "modelling/from_cvxpy.py",
        "duals = -self.lp.sign",
        "duals = self.lp.sign",
        TOOLS,
    ),
    Mutant(
        "explaining: any small miss is rounding",
        "proofs/explain_conflict.py",
        "return all(within) or",
        "return any(within) or",
        WHY,
    ),
    Mutant(
        "explaining: a repair goes the wrong way",
        "proofs/explain_conflict.py",
        "Fraction(rises[i] - falls[i],",
        "Fraction(falls[i] - rises[i],",
        WHY,
    ),
    Mutant("explaining: scaling cures all", "problems/advice.py", "cures=scaled <= _CURED", "cures=True", ADVICE),
    Mutant(
        "adr: stops short of the tolerance", "splitting/search.py", "if error <= tol:", "if error <= 99 * tol:", ADR
    ),
    Mutant(
        "adr: stops on the barrier's gap",
        "splitting/search.py",
        "gap if is_far else self._look()",
        "min(gap, self._look())",
        ADR,
    ),
    Mutant("adr: a ray needs no test", "splitting/rays.py", "self.tests.improving_ray(ray)", "ray", ADR),
    Mutant(
        "adr: duals keep the cost's scale",
        "splitting/engine.py",
        "self.row_scales / self.cost_scale",
        "self.row_scales",
        ADR,
    ),
    Mutant("adr: the weights never move", "splitting/metric.py", "max(old * change,", "max(old,", ADR),
    Mutant(
        "presolve: a costly column may fall",
        "splitting/presolve/bounds.py",
        "model.cost[column] >= 0 and ",
        "",
        PRESOLVE,
    ),
    Mutant(
        "presolve: removed rows keep no dual",
        "splitting/presolve/bounds.py",
        "y[row] = _dual_of(duals, row, reduced_costs)",
        "y[row] = 0.0",
        PRESOLVE,
    ),
    Mutant(
        "presolve: a ray gets fixed values",
        "splitting/presolve/bounds.py",
        "0.0 if is_ray else self.fixed",
        "self.fixed",
        PRESOLVE,
    ),
    Mutant(
        "presolve: given-up bounds still imply",
        "splitting/presolve/substitution.py",
        "if endless > 1 else total",
        "if endless > 2 else total",
        PRESOLVE,
    ),
    Mutant(
        "presolve: a negative multiple keeps its sides",
        "splitting/presolve/parallel.py",
        "min(one, other), max(one, other)",
        "one, other",
        PRESOLVE,
    ),
    Mutant(
        "factor: long columns are left out",
        "splitting/cholesky/numeric.py",
        "+= multiple * values[i]",
        "+= 0.0",
        CHOLESKY,
    ),
    Mutant(
        "factor: a panel updates only one other",
        "splitting/cholesky/numeric.py",
        "_wait(pattern, workspace, waiting, beyond)",
        "pass",
        CHOLESKY,
    ),
    Mutant(
        "factor: a kept column has the wrong sign",
        "splitting/cholesky/normal.py",
        "= -1 / column_weights",
        "= 1 / column_weights",
        CHOLESKY,
    ),
    Mutant("factor: it never pauses", "splitting/cholesky/normal.py", "            pause()\n", "", CHOLESKY),
    Mutant("kernels: an edit runs stale code", "compiling/jit.py", 'f"_{code}{checks}"', 'f"_{checks}"', COMPILING),
    Mutant("kernels: types go unchecked", "compiling/jit.py", "kernel if _CHECKS_TYPES else ", "", COMPILING),
    Mutant("proof: a total of 0 contradicts", "checks/exact.py", "total > 0", "total >= 0", EXACT),
    Mutant("proof: equal limits cross", "checks/exact.py", "low > high", "low >= high", EXACT),
    Mutant("proof: a level ray improves", "checks/exact.py", "strict=True)) >= 0", "strict=True)) > 0", EXACT),
    Mutant("proof: a denominator may be 0", "checks/exact.py", "denominator <= 0", "denominator < 0", EXACT),
    Mutant("proof: duals ignore the sense", "checks/exact.py", "lp.sign * dual > 0", "dual > 0", EXACT),
    Mutant("proof: the conflict is not held to", "checks/exact.py", "place in kept", "True", EXACT),
    Mutant("proof: lower limits are ignored", "checks/exact.py", "low <= value", "True", EXACT),
    Mutant("proof: upper limits are ignored", "checks/exact.py", "value <= high", "True", EXACT),
    Mutant("proof: sums are rounded", "problems/exact.py", "if held == total.rounded:", "if False:", PROVE),
    Mutant("proof: repr is rounded", "problems/rounding.py", "written != Decimal(repr(double))", "True", ROUNDING),
    Mutant("proof: runs hide their digits", "formats/long_numbers.py", "if len(kept):", "if False:", ROUNDING),
    Mutant(
        "packed: checksums are ignored",
        "formats/packed.py",
        "_checksum(text) != digit",
        "False",
        ("tests/formats/test_packed.py",),
    ),
    Mutant("files: a range's second dual is lost", "formats/solutions/fitting.py", "0.0) + value", "value)", FILES),
    Mutant(
        "files: any constant is dropped", "formats/solutions/fitting.py", "abs(value - constant) <= 1e-6", "True", FILES
    ),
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
    Mutant(
        "duality: a cleaned ray needs no gain",
        "checks/rays.py",
        "_is_clearly_positive(-lp.sign * lp.c * d) and ",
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
    Mutant("gate: the rule's edition is ignored", "gate/decide.py", "if not same_test and", "if False and", DECIDE),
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
        "units: adr stops at a broken row",
        "solvers/adr/stopping.py",
        "error / FAR",
        "0.0",
        ("tests/solvers/test_adr.py",),
    ),
    Mutant(
        "rivals: a bare claim is not tried again",
        "bench/asking_workers.py",
        "return not outcome.certified",
        "return False",
        RIVALS,
    ),
    Mutant("rivals: highs-ipm may be HiPO", "solvers/outside/highs.py", 'method = "ipx"', 'method = "ipm"', RIVALS),
    Mutant("units: nl.solve does not warn", "api.py", "warn_of(run.doubt)", "pass", SHORTFALL),
    Mutant(
        "duality: the bounds are swapped",
        "checks/duality.py",
        "multipliers > 0, lower, upper",
        "multipliers > 0, upper, lower",
        CERTIFICATES,
    ),
    Mutant("duality: a maximisation's y is not negated", "checks/duality.py", "lp.sign * y)", "y)", CERTIFICATES),
    Mutant("duality: D lacks the constant", "checks/duality.py", "lp.sign * lp.constant + ", "", CERTIFICATES),
    Mutant("duality: the gap has a sign", "checks/duality.py", "abs(P - D)", "(P - D)", CERTIFICATES),
    Mutant(
        "duality: NaN duals are clipped",
        "checks/duality.py",
        " or not np.isfinite(y).all()",
        "",
        ("tests/checks/test_symmetry.py",),
    ),
    Mutant(
        "duality: tiny rows count as 1",
        "checks/constraints.py",
        "np.minimum(self.largest_entries, 1.0)",
        "np.ones(len(self.least))",
        CERTIFICATES,
    ),
    Mutant(
        "duality: crossed bounds admit a point", "checks/duality.py", " or has_crossed_bounds(lp)", "", CERTIFICATES
    ),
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
        "duality: a large cost excuses a ray",
        "checks/rays.py",
        "breaches <= RAY_TOLERANCE * min(gain, 1.0)",
        "breaches <= RAY_TOLERANCE * gain",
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
        "duality: big M excuses a Farkas ray",
        "checks/rays.py",
        "y)) and bool(np.all(breaches <= RAY_TOLERANCE * terms))",
        "y))",
        CERTIFICATES,
    ),
    Mutant("duality: a given x may leave its bounds", "checks/audit.py", "worst_bound > tol", "False", CERTIFICATES),
    Mutant(
        "gate: the ratio is inverted",
        "gate/paired.py",
        "after[metric] / before[metric]",
        "before[metric] / after[metric]",
        PAIRED,
    ),
    Mutant(
        "gate: both sides run the new file",
        "gate/paired.py",
        "Contender(study, earlier,",
        "Contender(study, study.solvers,",
        PAIRED,
    ),
    Mutant("gate: solve time is not compared", "gate/paired.py", "metrics.append(Metric.SOLVE_TIME)", "pass", PAIRED),
    Mutant("gate: one seed is timed", "gate/paired.py", "for seed in both}", "for seed in both[-1:]}", PAIRED),
    Mutant(
        "gate: origins are not verified",
        "revisions/separate_trees.py",
        "filter(self.is_working_code, old)",
        "[]",
        PAIRED,
    ),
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
    Mutant(
        "gate: the baseline's error is ignored",
        "gate/baseline.py",
        "stored_error=then.error",
        "stored_error=0.0",
        BASELINE,
    ),
    Mutant(
        "gate: iterations are swapped",
        "gate/baseline.py",
        "counts(before, runs)",
        "counts(runs, before)",
        BASELINE,
    ),
    Mutant("gate: the clock leaves out set-up", "gate/clock.py", "run.total_seconds", "run.solve_seconds", DECIDE),
    Mutant("gate: no room for noise", "gate/decide.py", "if low > 1 + threshold:", "if ratio > 1 + threshold:", DECIDE),
    Mutant("gate: a pass need not be shown", "gate/decide.py", "elif high > 1 +", "elif ratio > 1 +", DECIDE),
    Mutant("gate: looks that disagree are trusted", "gate/estimates.py", "error, between.error)", "error, 0)", DECIDE),
    Mutant("gate: no correction for many cases", "gate/decide.py", "ALARM / comparisons", "ALARM", DECIDE),
    Mutant("gate: nothing is trimmed", "gate/estimates.py", "len(values) // 5", "0", DECIDE),
    Mutant("gate: one look is enough", "gate/timing.py", "len(timed) < _FEWEST_LOOKS", "not timed", DECIDE),
    Mutant(
        "bisect: a mended fault is blamed",
        "gate/bisection.py",
        "while suspects and self",
        "while False and self",
        BISECT,
    ),
    Mutant("bisect: a cut history is trusted", "gate/bisection.py", "= is_cut_between(", "= False and (", BISECT),
    Mutant(
        "shrink: any crash will do", "bench/shrinking/failure.py", "_crash(trial) == _crash(self.first)", "True", SHRINK
    ),
    Mutant(
        "shrink: the LP may lose its optimum",
        "bench/shrinking/search.py",
        "candidate.ruling.proof == self.best.ruling.proof and ",
        "",
        SHRINK,
    ),
    Mutant(
        "vertex: dependent columns pass", "checks/vertex.py", "return rest.shape[1] == 0 or", "return True or", VERTEX
    ),
    Mutant("vertex: a broken row is tight", "checks/vertex.py", "np.abs(upper - values)", "upper - values", VERTEX),
    Mutant(
        "vertex: a dearer one is believed", "solvers/adr_vertex/solver.py", "self.best.expect(vertex.x)", "pass", VERTEX
    ),
    Mutant(
        "vertex: a ray needs no simplex",
        "solvers/adr_vertex/solver.py",
        "if self._confirms_infeasible(ray)",
        "if True",
        VERTEX,
    ),
    Mutant(
        "vertex: Ctrl-C waits",
        "solvers/adr_vertex/highs_session.py",
        "user_interrupt = True",
        "user_interrupt = False",
        VERTEX,
    ),
    Mutant("vertex: any side comes back", "splitting/presolve/substitution.py", "-np.sign(self.values) * ", "", VERTEX),
    Mutant("vertex: tiny masses set the scale", "splitting/scaling.py", "demanded @ demanded", "0", VERTEX),
    Mutant("gate: noise passes", "gate/decide.py", "not self.having(Decision.NOISY) and ", "", DECIDE),
    Mutant("gate: a skipped case passes", "gate/decide.py", " and not self.having(Decision.SKIPPED)", "", DECIDE),
    Mutant("gate: nothing is pooled", "gate/timing.py", "if len(names) > 1:", "if False:", DECIDE),
    Mutant("gate: a batch counts its slowest run", "gate/side.py", "max(min(times", "max(max(times", DECIDE),
    Mutant("judge: the scale takes the smaller row bound", "checks/duality.py", ".max(axis=0)", ".min(axis=0)", RULES),
    Mutant("judge: x is not clipped", "checks/meter.py", "x = np.clip(x, lp.lower, lp.upper)", "pass", RULES),
    Mutant(
        "judge: lower row bounds are ignored",
        "checks/meter.py",
        "np.clip(rows, lp.row_lower,",
        "np.clip(rows, None,",
        RULES,
    ),
    Mutant("judge: the gap has a sign", "checks/meter.py", "abs(objective - optimum)", "(objective - optimum)", RULES),
    Mutant("judge: the gap's scale has a sign", "checks/meter.py", "(1 + abs(optimum))", "(1 + optimum)", RULES),
    Mutant("judge: clipping hides infinity", "checks/meter.py", "if not np.isfinite(x).all():", "if False:", RULES),
    Mutant(
        "judge: the start ignores unit rows",
        "checks/meter.py",
        "(problem.A @ start - problem.b) * self.weights",
        "problem.A @ start - problem.b",
        RULES,
    ),
    Mutant("judge: a feasible start has a negative violation", "checks/meter.py", ", initial=0.0", "", RULES),
    Mutant("judge: a NaN ratio becomes 0", "checks/meter.py", "if largest != 0", "if largest > 0", RULES),
    Mutant(
        "judge: the residual is a maximum", "checks/meter.py", "np.linalg.norm(violations)", "violations.max()", RULES
    ),
    Mutant("judge: a tight row is strictly satisfied", "checks/meter.py", "residuals < 0", "residuals <= 0", RULES),
    Mutant(
        "rule: the tolerance itself fails",
        "checks/rule.py",
        "self.error(quality) <= tol",
        "self.error(quality) < tol",
        RULES,
    ),
    Mutant("rule: NaN passes", "checks/rule.py", "self.error(quality) <= tol", "not self.error(quality) > tol", RULES),
    Mutant(
        "rule: a missing figure is 0", "checks/rule.py", "math.nan if figure is None", "0.0 if figure is None", RULES
    ),
    Mutant("rule: max hides a NaN", "checks/rule.py", "any(map(math.isnan", "all(map(math.isnan", RULES),
    Mutant("rule: one good figure is enough", "checks/rule.py", "max(figures)", "min(figures)", RULES),
    Mutant("rule: accuracy forgets the gap", "checks/rules/accuracy.py", ", quality.objective_gap", "", RULES),
    Mutant(
        "rule: paper is absolute", "checks/rules/paper.py", "quality.violation_ratio", "quality.max_violation", RULES
    ),
    Mutant(
        "rule: residual is relative",
        "checks/rules/residual.py",
        "quality.residual_norm",
        "quality.primal_residual",
        RULES,
    ),
    Mutant(
        "rule: an unknown name is a ValueError",
        "checks/rules/__init__.py",
        "raise InputError",
        "raise ValueError",
        RULES,
    ),
    Mutant(
        "rule: new files are not found",
        "checks/rules/__init__.py",
        "pkgutil.iter_modules(__path__)",
        "pkgutil.iter_modules(__path__) if module.name != 'new'",
        RULES,
    ),
    Mutant("verdict: a late answer counts", "checks/verdict.py", "if late:", "if late and quality is None:", RULES),
    Mutant(
        "verdict: the solver is believed",
        "checks/verdict.py",
        "return Verdict(Status.INACCURATE,",
        "return Verdict(claim.status,",
        RULES,
    ),
    Mutant(
        "verdict: a modest solver loses its answer",
        "checks/verdict.py",
        "if rule.is_met(",
        "if claim.status == Status.SOLVED and rule.is_met(",
        RULES,
    ),
    Mutant(
        "measure: the distance is a maximum",
        "workers/measure.py",
        "np.linalg.norm(x - problem.solution)",
        "np.abs(x - problem.solution).max()",
        MEASURE,
    ),
    Mutant("measure: the distance is from 0", "workers/measure.py", "x - problem.solution", "x", MEASURE),
    Mutant("measure: within_tol has no tolerance", "workers/measure.py", "<= self.terms.tol", "<= 0", MEASURE),
    Mutant(
        "measure: the solver's clock decides", "workers/measure.py", "late=seconds >", "late=result.seconds >", MEASURE
    ),
    Mutant(
        "measure: the tightened tolerance decides",
        "workers/measure.py",
        "terms.tol, late",
        "request.solver_tol, late",
        MEASURE,
    ),
    Mutant(
        "measure: set-up can exceed the run",
        "workers/measure.py",
        "min(max(0.0, float(result.setup_seconds)), seconds)",
        "max(0.0, float(result.setup_seconds))",
        MEASURE,
    ),
    Mutant("measure: the solver shares b", "workers/measure.py", "problem.b.copy()", "problem.b", MEASURE),
    Mutant(
        "measure: the solver shares the LP",
        "workers/measure.py",
        "pickle.loads(pickle.dumps(problem))",
        "problem",
        MEASURE,
    ),
    Mutant("stats: the shift is a second", "results/stats.py", "SHIFT = 1e-3", "SHIFT = 1.0", STATS),
    Mutant(
        "stats: a failure costs its own time",
        "results/stats.py",
        "else run.time_limit",
        "else run.total_seconds",
        STATS,
    ),
    Mutant(
        "stats: set-up is free", "results/stats.py", "return run.total_seconds if", "return run.solve_seconds if", STATS
    ),
    Mutant(
        "stats: one solved run solves a cell",
        "results/stats.py",
        "len(self.finished) == len(self.runs)",
        "bool(self.finished)",
        STATS,
    ),
    Mutant("stats: runs that never began count", "results/stats.py", "if record.ran:", "if True:", STATS),
    Mutant(
        "stats: the shift stays in the mean",
        "results/stats.py",
        "self.column(solver))) - SHIFT",
        "self.column(solver)))",
        STATS,
    ),
    Mutant(
        "stats: the slowest ranks first",
        "results/stats.py",
        "key=self.shifted_mean",
        "key=self.shifted_mean, reverse=True",
        STATS,
    ),
    Mutant(
        "stats: a failure sets the profile's best time",
        "results/stats.py",
        "self.cells[name, s]).solved",
        "self.cells[name, s])",
        STATS,
    ),
    Mutant(
        "interval over instances: 90%", "results/stats.py", "len(values) - 1, 0.975", "len(values) - 1, 0.95", STATS
    ),
    Mutant(
        "interval over instances: a degree of freedom more",
        "results/stats.py",
        "stdtrit(len(values) - 1,",
        "stdtrit(len(values),",
        STATS,
    ),
    Mutant(
        "interval over instances: no division by n",
        "results/stats.py",
        "variance(values) / len(values)",
        "variance(values)",
        STATS,
    ),
    Mutant(
        "interval over instances: ends swapped",
        "results/stats.py",
        "math.exp(ends[0]), math.exp(ends[1])",
        "math.exp(ends[1]), math.exp(ends[0])",
        STATS,
    ),
    Mutant(
        "interval over repeats: normal, not Student",
        "results/stats.py",
        "float(stdtrit(freedom, 0.975))",
        "1.96",
        STATS,
    ),
    Mutant(
        "interval over repeats: pooled freedom",
        "results/stats.py",
        "total**2 / sum(part**2 / (runs - 1) for part, runs in noisy)",
        "sum(runs - 1 for _, runs in noisy)",
        STATS,
    ),
    Mutant(
        "interval over repeats: no division by n",
        "results/stats.py",
        "variance(logs) / len(logs)",
        "variance(logs)",
        STATS,
    ),
    Mutant(
        "interval over repeats: a sum, not a mean",
        "results/stats.py",
        "centre - half / len(pairs)",
        "centre - half",
        STATS,
    ),
    Mutant(
        "interval over repeats: one solver's noise",
        "results/stats.py",
        "for term in pair]",
        "for term in pair[:1]]",
        STATS,
    ),
    Mutant(
        "interval over repeats: a lone run has no noise",
        "results/stats.py",
        "if any(term.squared_error is None",
        "if all(term.squared_error is None",
        STATS,
    ),
    Mutant(
        "interval over repeats: a lone failure is noisy",
        "results/stats.py",
        "None if is_solved else 0.0",
        "None",
        STATS,
    ),
    Mutant(
        "stats: a measured lead counts one-sided failures",
        "results/stats.py",
        "slow.solved and fast.solved",
        "slow.solved or fast.solved",
        STATS,
    ),
    Mutant(
        "stats: a measured lead has the shift",
        "results/stats.py",
        "_sample_of(self.measured_logs,",
        "_sample_of(self.logs,",
        STATS,
    ),
    Mutant(
        "headline: the upper end wins",
        "report/verdict/places.py",
        "lead.over_repeats[0] > 1",
        "lead.over_repeats[1] > 1",
        HEADLINE,
    ),
    Mutant(
        "headline: a tie wins",
        "report/verdict/places.py",
        "lead.over_repeats[0] > 1",
        "lead.over_repeats[0] >= 1",
        HEADLINE,
    ),
    Mutant(
        "headline: the upper end generalises",
        "report/verdict/headline.py",
        "return interval[0] > 1",
        "return interval[1] > 1",
        HEADLINE,
    ),
    Mutant(
        "headline: against the slowest", "report/verdict/headline.py", "else others[0]", "else others[-1]", HEADLINE
    ),
    Mutant(
        "headline: one hopeless solver ends the contest",
        "report/verdict/headline.py",
        "not any(map(ranking.solved",
        "not all(map(ranking.solved",
        HEADLINE,
    ),
    Mutant(
        "headline: solving fewer wins",
        "report/verdict/headline.py",
        "ranking.solved(most) > ranking.solved(best)",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: the shift can win",
        "report/verdict/places.py",
        "ranking.solved(rival) < ranking",
        "ranking.solved(rival) <= ranking",
        HEADLINE,
    ),
    Mutant(
        "headline: solving more needs no margin",
        "report/verdict/places.py",
        "        return False\n",
        "        pass\n",
        HEADLINE,
    ),
    Mutant(
        "headline: one rival's noise is enough",
        "report/verdict/headline.py",
        "if any(ranking.lead",
        "if all(ranking.lead",
        HEADLINE,
    ),
    Mutant("headline: the slower wins in speed", "report/verdict/headline.py", "measured.ratio < 1", "False", HEADLINE),
    Mutant(
        "headline: the score is called a time",
        "report/verdict/headline.py",
        'solved {rivals}; "\n    if (lead := ranking.measured_lead(',
        'solved {rivals}; "\n    if (lead := ranking.lead(',
        HEADLINE,
    ),
    Mutant(
        "headline: four instances generalise",
        "report/verdict/headline.py",
        "FEWEST_INSTANCES = 5",
        "FEWEST_INSTANCES = 4",
        HEADLINE,
    ),
    Mutant(
        "headline: any interval over instances is given",
        "report/verdict/headline.py",
        "not _is_narrow(lead.over_instances)",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: any interval over repeats is given",
        "report/verdict/headline.py",
        "not _is_narrow(interval)",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: unequal terms win",
        "report/verdict/headline.py",
        "on_equal_terms=not advantages",
        "on_equal_terms=True",
        HEADLINE,
    ),
    Mutant(
        "headline: unequal terms get intervals",
        "report/verdict/headline.py",
        "= not advantages and not",
        "= not",
        HEADLINE,
    ),
    Mutant(
        "headline: machines are alike",
        "report/verdict/unequal_terms.py",
        "if _spans_machines(ranking):",
        "if False:",
        HEADLINE,
    ),
    Mutant(
        "headline: interleaving is not needed",
        "report/verdict/unequal_terms.py",
        "not is_interleaved(results)",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: a smaller charge is fair",
        "report/verdict/unequal_terms.py",
        "own_limit < rival_limit",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: a known optimum is fair",
        "report/verdict/unequal_terms.py",
        "best in told and untold",
        "False",
        HEADLINE,
    ),
    Mutant(
        "headline: more time is fair", "report/verdict/unequal_terms.py", "rival_limit < own.seconds", "False", HEADLINE
    ),
    Mutant(
        "page: the score is called a time", "report/tables/ranking.py", "ranking.measured_lead(", "ranking.lead(", PAGE
    ),
    Mutant("page: charges are not marked", "report/tables/ranking.py", '"†" if is_charged else ""', '""', PAGE),
    Mutant(
        "page: charges alone make a mean",
        "report/tables/ranking.py",
        "if not ranking.solved(solver):",
        "if False:",
        PAGE,
    ),
    Mutant("page: a failure can be the best", "report/tables/times.py", "if cell.solved and (name", "if (name", TIMES),
    Mutant(
        "page: a refuted answer can be the best",
        "report/tables/times.py",
        " and (name, solver) not in refuted",
        "",
        TIMES,
    ),
    Mutant(
        "page: the slowest is the best", "report/tables/times.py", "min(times.values())", "max(times.values())", TIMES
    ),
    Mutant("page: a failure shows its time", "report/tables/times.py", "if not cell.solved:", "if False:", TIMES),
    Mutant(
        "theorem: the comparison is flipped",
        "paper/theorem.py",
        "self.mean <= np.maximum",
        "self.mean >= np.maximum",
        THEOREM,
    ),
    Mutant("theorem: one good iteration is enough", "paper/theorem.py", "np.all(", "np.any(", THEOREM),
    Mutant("theorem: divergence is overlooked", "paper/theorem.py", "not self.diverged and ", "", THEOREM),
    Mutant(
        "theorem: the median error",
        "paper/theorem.py",
        "self.squared_errors.mean(axis=0)",
        "np.median(self.squared_errors, axis=0)",
        THEOREM,
    ),
    Mutant("theorem: the error is not squared", "paper/theorem.py", "radius, 0.0) ** 2", "radius, 0.0)", THEOREM),
    Mutant("theorem: the floor is high", "paper/theorem.py", "FLOOR = 1e-20", "FLOOR = 1e-10", THEOREM),
    Mutant("theorem: the rate is doubled", "paper/theorem.py", "/ (2 * m)", "/ m", THEOREM),
    Mutant("theorem: the limit swaps β and ζ", "paper/theorem.py", "zeta**2 * beta", "beta**2 * zeta", THEOREM),
    Mutant(
        "theorem: the bound is a step behind",
        "paper/theorem.py",
        "theorem_bound(grid[1:],",
        "theorem_bound(grid[1:] - 1,",
        THEOREM,
    ),
    Mutant("theorem: an overflow is no error", "paper/traces.py", "nan=_BLOWN_UP", "nan=0.0", THEOREM),
    Mutant(
        "theorem: the start's norm is Euclidean",
        "paper/studies.py",
        "error @ np.linalg.solve(gram, error)",
        "error @ error",
        THEOREM,
    ),
    Mutant(
        "theorem: the start's norm is AᵀA's",
        "paper/studies.py",
        "np.linalg.solve(gram, error)",
        "gram @ error",
        THEOREM,
    ),
    Mutant(
        "theorem: the start's rows are not unit",
        "paper/studies.py",
        "problem.A / problem.row_norms[:, None]",
        "problem.A",
        THEOREM,
    ),
    Mutant("theorem: the start is from 0", "paper/studies.py", "DEFAULT_X0 - np.asarray", "0.0 - np.asarray", THEOREM),
    Mutant("claims: no margin", "paper/claims/races.py", "MARGIN = 0.95", "MARGIN = 1.0", CLAIMS),
    Mutant(
        "claims: 90% is not enough",
        "paper/claims/races.py",
        ">= (1.0 if universal",
        "> (1.0 if universal",
        CLAIMS,
    ),
    Mutant("claims: a third is not enough", "paper/claims/races.py", ">= IN_PART_FROM", "> IN_PART_FROM", CLAIMS),
    Mutant("claims: two failures are a win", "paper/claims/races.py", "own < math.inf and ", "", CLAIMS),
    Mutant("claims: the worse λ counts", "paper/claims/races.py", "return min(cells,", "return max(cells,", CLAIMS),
    Mutant("claims: kinds of system are mixed", "paper/claims/judging.py", "system.kind == kind and ", "", CLAIMS),
    Mutant("claims: the larger credit card error", "paper/claims/judging.py", "[min(found,", "[max(found,", CLAIMS),
    Mutant(
        "claims: ζ = 1 counts as printed",
        "paper/claims/judging.py",
        "for method in AS_PRINTED]",
        "for method in (*AS_PRINTED, Method.ASKM_ZETA_ONE)]",
        CLAIMS,
    ),
    Mutant("claims: β = 100 is left out", "paper/claims/judging.py", "beta >= least_beta", "beta > least_beta", CLAIMS),
    Mutant("claims: nearly all rows are all", "paper/claims/judging.py", "share == 1", "share > 0.99", CLAIMS),
    Mutant(
        "claims: set-up delays satisfaction", "paper/claims/judging.py", " - (run.setup_seconds or 0.0)", "", CLAIMS
    ),
    Mutant(
        "claims: β = 1 need only beat the fastest",
        "paper/claims/judging.py",
        "if False in cases:",
        "if True not in cases:",
        CLAIMS,
    ),
    Mutant(
        "claims: any β with λ = 0 only",
        "paper/claims/judging.py",
        "any(cell.solved for cell in both)",
        "both[0].solved",
        CLAIMS,
    ),
    Mutant(
        "claims: separability is flipped",
        "paper/claims/judging.py",
        "[status == Status.INFEASIBLE",
        "[status == Status.SOLVED",
        CLAIMS,
    ),
    Mutant(
        "claims: a timeout separates",
        "paper/claims/judging.py",
        " if status in (Status.SOLVED, Status.INFEASIBLE)",
        "",
        CLAIMS,
    ),
    Mutant("claims: Ax ≤ 0 separates", "paper/claims/judging.py", "margin > 0", "margin >= 0", CLAIMS),
    Mutant("claims: any LP is in Table 1", "paper/claims/judging.py", " if table.published(name)", "", CLAIMS),
    Mutant(
        "claims: any δ is the paper's",
        "paper/table1/tables.py",
        " or self.departures(on_either_reading):",
        ":",
        CLAIMS,
    ),
    Mutant("claims: one LP is all ten", "paper/claims/judging.py", "[None] * (number", "[] * (number", CLAIMS),
    Mutant("claims: two seeds will do", "paper/seeds.py", "FOR_A_RANGE = 3", "FOR_A_RANGE = 2", CLAIMS),
    Mutant("claims: nine seeds will do", "paper/seeds.py", "FOR_AN_INTERVAL = 10", "FOR_AN_INTERVAL = 9", CLAIMS),
    Mutant("claims: a loss needs no test", "paper/claims/races.py", " and span[0] > MARGIN", "", CLAIMS),
    Mutant("theorem: chance is a breach", "paper/theorem.py", "self.mean - doubt", "self.mean", THEOREM),
    Mutant(
        "theorem: a timeout is an end", "paper/traces.py", "min(cut_short, default=max(ends))", "max(ends)", THEOREM
    ),
    Mutant(
        "claims: equal accuracy without set-up",
        "paper/claims/judging.py",
        "in names], total_seconds",
        "in names], solve_seconds",
        CLAIMS,
    ),
    Mutant(
        "claims: the theorem allows exceptions",
        "paper/claims/races.py",
        "if False in cases else",
        "if False else",
        CLAIMS,
    ),
    Mutant("claims: any β allows exceptions", "paper/claims/wording.py", "cases, universal=True", "cases", CLAIMS),
    Mutant(
        "claims: faster means fewer iterations",
        "paper/claims/wording.py",
        "in_seconds=Tally.of(races[1].cases)",
        "in_seconds=Tally.of(races[0].cases)",
        CLAIMS,
    ),
    Mutant(
        "claims: set-up counts against SKM",
        "paper/claims/wording.py",
        "for cost in (iterations, solve_seconds)",
        "for cost in (iterations, total_seconds)",
        CLAIMS,
    ),
    Mutant(
        "claims: set-up is free against HiGHS",
        "paper/claims/wording.py",
        '"simplex"], total_seconds',
        '"simplex"], solve_seconds',
        CLAIMS,
    ),
    Mutant("claims: a lead needs no test", "paper/claims/races.py", " and span[1] < 1", "", CLAIMS),
    Mutant("claims: open cases are losses", "paper/claims/races.py", "(supporting + still_open)", "supporting", CLAIMS),
    Mutant("claims: divergence is slow", "paper/claims/judging.py", " if not diverged(cell)}", "}", CLAIMS),
    Mutant("claims: only reduced sizes count", "paper/claims/evidence.py", "full=True", "full=False", CLAIMS),
    Mutant(
        "claims: any kind of results counts",
        "paper/claims/evidence.py",
        "read_manifest(folder).kind == kind",
        "True",
        CLAIMS,
    ),
    Mutant(
        "labels: a data set goes by its name",
        "paper/claims/judging.py",
        "system.instance.known_as == known_as",
        "known_as in system.instance.name.replace(' ', '_')",
        LABELS,
    ),
    Mutant(
        "labels: a Table 1 LP goes by its name",
        "paper/table1/tables.py",
        "not self.instances[name].known_as or ",
        "",
        LABELS,
    ),
    Mutant("claims: a copy counts again", "paper/claims/judging.py", "{each.known_as: name", "{name: name", CLAIMS),
    Mutant("claims: 49 seeds will do", "paper/seeds.py", "FOR_A_LONG_TAIL = 50", "FOR_A_LONG_TAIL = 49", CLAIMS),
    Mutant(
        "labels: a table is known by its file",
        "paper/studies.py",
        '_labelled(name, "", path',
        '_labelled(name, path.stem.replace(" ", "_"), path',
        LABELS,
    ),
    Mutant("labels: a solver goes by its label", "results/manifest.py", "info.name == name", "label == name", LABELS),
    Mutant(
        "labels: askm.py is ASKM",
        "solvers/identity.py",
        "spec.target if spec.is_registered else None",
        "Path(spec.target).stem",
        LABELS,
    ),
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
