"""Which of our modules imports which."""

import ast
from functools import cache
from importlib.util import resolve_name

from support import ROOT


@cache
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
