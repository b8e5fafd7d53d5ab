"""Data flows one way through the package."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from support import ROOT

LAYERS = ["errors", "files", "memory", "progress", "problems", "formats", "checks", "datasets", "checking", "solvers"]
LAYERS += ["results", "report", "workers", "bench", "gate", "paper", "api", "cli", "__main__"]


def imports_by_module():
    """Our own modules only, wherever in the file they are imported."""
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "netlib_lf").rglob("*.py")
    }
    del files["netlib_lf"]  # it only loads the public names on demand
    found = {module: set() for module in files}
    for module, path in files.items():
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), package)
                named = {f"{base}.{alias.name}" for alias in node.names}
                found[module] |= (named & files.keys()) or ({base} & files.keys())
    return found


def test_packages_import_only_from_those_above_them():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    found = imports_by_module()
    assert [(module, other) for module in found for other in found[module] if layer(other) > layer(module)] == []


def test_no_files_import_each_other():
    found = imports_by_module()
    assert "netlib_lf.workers.dask_lane" in found["netlib_lf.bench.runner"]
    assert set(TopologicalSorter(found).static_order()) == found.keys()
