"""python -m benchmarks [NAME …] [--write]"""

import argparse
import os
import re
from importlib import import_module
from pathlib import Path

QUICK = ("kernels", "reader", "harness", "tuned_systems")
SLOW = (
    "proofs",
    "page",
    "screenshot",
    "advice",
    "modelling_linopy",
    "modelling_overhead",
    "rivals",
    "field",
    "field_lead",
    "field_terms",
    "field_misses",
    "auto_tiny",
    "adr_sets",
    "adr_large",
    "adr_scale",
    "adr_memory",
    "adr_unseen",
    "adr_wide_ranges",
    "tuned_netlib",
    "bisection",
    "commit_range",
    "verify",
    "shrinking",
    "gate",
    "gate_one_model",
    "gate_baseline",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("names", nargs="*", help=f"by default {', '.join(QUICK)}; also {', '.join(SLOW)}")
parser.add_argument("--write", action="store_true", help="put the new figures into the pages that show them")
arguments = parser.parse_args()
if unknown := set(arguments.names) - {*QUICK, *SLOW}:
    parser.error(f"no benchmark is called {', '.join(unknown)}")
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")  # before NumPy loads

for name in arguments.names or QUICK:
    text = import_module(f"benchmarks.{name}").run().strip()
    print(f"## {name}\n\n{text}\n", flush=True)
    block = re.compile(rf"(?<=<!-- benchmark: {name} -->\n).*?(?=<!-- end -->)", re.S)
    if arguments.write:
        root = Path(__file__).parents[1]
        for page in (root / "README.md", *root.glob("docs/*/*.md"), *root.glob("reports/benchmarks/*.md")):
            page.write_text(block.sub(text.replace("\\", r"\\") + "\n", page.read_text(), count=1))
