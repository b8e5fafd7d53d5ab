"""What each part of adr is worth, on the LPs that its settings were chosen on."""

from pathlib import Path

from netlib_lf.bench.instances import all_readable, resolve
from netlib_lf.datasets.catalogue import tuning_half
from netlib_lf.formats.reading import read_quietly
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.solvers.splitting.adr import Adr

from .ablation import ablation
from .common import table

VARIANTS = {
    "as shipped": {},
    "no presolve": {"presolve_passes": 0},
    "no scaling": {"scaling_passes": 0},
    "no over-relaxation": {"relaxation": 1.0},
    "no reweighing": {"reweighing": 1.0},
    "weights that ignore the distance to the bound": {"caution": 0.0},
    "no restarts": {"patience": 10**9},
}


def run() -> str:
    sets = {"Netlib, tuning half": tuning_half(), "netlib-infeasible": ["netlib-infeasible"]}
    columns = []
    for names in sets.values():
        problems = (WithoutOptimum(read_quietly(Path(instance.path))) for instance in all_readable(resolve(names)))
        columns.append(ablation(Adr, VARIANTS, problems, "kkt", 1e-6))
    return table(["variant", *sets], [[name, *(column[name] for column in columns)] for name in VARIANTS])
