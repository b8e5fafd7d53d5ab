"""Each rival's main documented choices, on the half of Netlib on which adr's settings were chosen."""

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.checks.rules.kkt import RULE as KKT
from netlib_lf.datasets.catalogue import tuning_half
from netlib_lf.report.text import duration
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table

CHOICES = {
    "cylp": ["method=dualSimplex", "method=primalSimplex", "method=dualSimplex:presolve=off", "perturbation=100"],
    "soplex": ["method=primal", "presolving=0", "pricing=5", "pricing=6", "scaling=2"],
    "swiglpk": ["meth=dual", "presolve=off", "meth=dual:presolve=off", "meth=dual:presolve=off:r_test=flip"],
    "glop": ["use_dual_simplex=true", "use_preprocessing=false", "use_dual_simplex=true:use_preprocessing=false"],
    "highs-simplex": ["presolve=off", "simplex_strategy=4", "simplex_dual_edge_weight_strategy=1"],
    "highs-ipm": ["run_crossover=off", "run_crossover=choose", "run_crossover=off:presolve=off"],
    "highs-hipo": [
        "run_crossover=off",
        "run_crossover=choose",
        "run_crossover=choose:hipo_ordering=amd",
        "run_crossover=choose:hipo_system=normaleq",
    ],
    "piqp": ["preconditioner_scale_cost=true", "kkt_solver=sparse_ldlt_ineq_cond", "kkt_solver=sparse_ldlt_cond"],
    "clarabel": ["direct_solve_method=qdldl", "direct_solve_method=faer", "iterative_refinement_enable=false"],
    "scs": ["linear_solver=qdldl", "linear_solver=qdldl:acceleration_lookback=0"],
    "highs-pdlp": ["presolve=off", "solver=hipdlp"],
    "ortools-pdlp": ["use_glop=true"],
}
# A second round, where two choices helped: the better of them, against both together.
TOGETHER = {
    "soplex": ["presolving=0", "presolving=0:pricing=5", "presolving=0:method=primal"],
    "highs-simplex": ["presolve=off", "presolve=off:simplex_dual_edge_weight_strategy=1"],
    "highs-hipo": [
        "run_crossover=choose:hipo_system=normaleq",
        "run_crossover=choose:hipo_system=normaleq:hipo_ordering=amd",
    ],
    "clarabel": ["iterative_refinement_enable=false", "iterative_refinement_enable=false:direct_solve_method=qdldl"],
}


def race(labels: list[str]) -> list[list[str]]:
    """Each one's label, count and mean, with the best first."""
    settings = Settings(rule=KKT, tol=1e-6, repeats=1, time_limit=3)
    ranking = Ranking(run_study(comparison(tuning_half(), labels, settings), Store(None)))
    return [[f"`{s}`", str(ranking.solved(s)), duration(ranking.shifted_mean(s))] for s in ranking.solvers]


def as_table(races: list[list[list[str]]]) -> str:
    return table(["best, with its count and mean", "the others"], [row(*entrants) for entrants in races])


def row(best: list[str], *others: list[str]) -> list[str]:
    def options(label: str) -> str:
        return f"`{label.partition(':')[2]}" if ":" in label else "its defaults"

    return [
        "{}: {}, {}".format(*best),
        "; ".join(f"{options(label)}: {count}, {mean}" for label, count, mean in others),
    ]


def run() -> str:
    first = [[solver, *(f"{solver}:{choice}" for choice in choices)] for solver, choices in CHOICES.items()]
    second = [[f"{solver}:{choice}" for choice in choices] for solver, choices in TOGETHER.items()]
    return as_table([race(labels) for labels in first + second])
