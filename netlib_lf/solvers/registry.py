"""From a solver's name on the command line to its class. Nothing is imported until `load`."""

import ast
import base64
import difflib
import inspect
import math
import os
import pickle
import re
import sys
import types
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from importlib import import_module, metadata
from itertools import product
from pathlib import Path
from typing import Any

from ..errors import InputError, whole
from ..files import fingerprint
from ..privacy import redacted
from .base import Solver
from .built_in import BUILT_IN, packages_at, require
from .row_action.interpreted import RowAction

ENTRY_POINTS = "netlib_lf.solvers"
FILE_MODULE = "netlib_lf_solver_"
SEPARATOR = re.compile(r",|:(?![\\/])")  # before each option; not the colon of C:\ or of a URL
_LARGEST_SWEEP = 10_000  # combinations
_VERSION = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9}){0,4}((a|b|rc|\.post|\.dev)[0-9]{1,9}){0,3}")


@dataclass(frozen=True)
class Pickled:
    """A class or an instance of the calling program."""

    content: str  # in base64: the settings of its local modules, and the object
    digest: str  # changes when its code or its data does
    paths: list[str]  # where the program finds its modules


@dataclass(frozen=True)
class Revision:
    """Of FILE.py@REVISION. All but the name is known once it is checked out."""

    name: str
    commit: str = ""
    depth: int = 0  # how many commits lead to it, which puts revisions in order
    build: str = ""  # a hash of the command


@dataclass(frozen=True)
class SolverSpec:
    """A name or a file, with options; or an object. It carries a file's text, so that workers need no shared disk."""

    label: str  # as records show it
    target: str  # a registered name, or the absolute path of a file
    options: dict[str, Any] = field(default_factory=dict)
    source: str | None = None
    given: str = field(default="", metadata={"unsent": True})  # a file's absolute path, with its links not followed
    pickled: Pickled | None = field(default=None, metadata={"omitted": True})  # `target` then says where it is from
    version: str = field(default="", metadata={"omitted": True})  # of its package, if not the installed one
    revision: Revision | None = field(default=None, metadata={"omitted": True})
    beta: int | None = field(default=None, metadata={"omitted": True})  # for its Request, in place of the instance's

    def __post_init__(self) -> None:
        if "=" in self.label:
            object.__setattr__(self, "label", redacted(self.label))

    @property
    def is_registered(self) -> bool:
        return self.source is None and self.pickled is None


@lru_cache(maxsize=1)
def _plugins_given(folders: tuple[tuple[str, int], ...]) -> metadata.EntryPoints:
    return metadata.entry_points(group=ENTRY_POINTS)


def _plugins() -> metadata.EntryPoints:
    """Reading every package's entry points is slow, so that is done again only once an install has changed a folder."""
    return _plugins_given(tuple((path, os.stat(path).st_mtime_ns) for path in sys.path if os.path.exists(path)))


def available() -> dict[str, str]:
    """Every registered name, with a line about it."""
    plugins = {point.name: f"entry point {point.value}" for point in _plugins()}
    return {name: entry.about for name, entry in BUILT_IN.items()} | plugins


def is_built_in(name: str) -> bool:
    """A package's entry point keeps its name, even if we have come to use that too."""
    return name in BUILT_IN and name not in _plugins().names


def is_ours(spec: SolverSpec) -> bool:
    return spec.is_registered and is_built_in(spec.target)


def not_a_solver(kind: type) -> InputError:
    return InputError(
        "a solver is a name, the path of a .py file, or a subclass or instance of netlib_lf.Solver, "
        f"not {kind.__name__}"
    )


def _value(text: str) -> bool | int | float | str:
    """NaN and infinity stay text, as JSON cannot hold them."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if math.isfinite(float(text)):
            return float(text)
    return text


def _label_in(text: str, root: Path = Path()) -> tuple[str, str]:
    """Of LABEL=solver: the label, or "" if there is none, and the solver. Both a label and a file may hold =."""
    text = text.strip()
    front = re.split(r"(?<=\.py)@", SEPARATOR.split(text)[0])[0]
    starts = [0, *(sign.end() for sign in re.finditer("=", front))]
    start = next((start for start in starts if os.path.isfile(root / front[start:].strip())), starts[-1])
    label, solver = text[:start].removesuffix("=").strip(), text[start:].strip()
    is_in_a_folder = os.path.dirname(label) and os.path.isdir((root / label).parent)
    return (label, solver) if label and solver and not is_in_a_folder else ("", text)


def _names_a_solver(text: str) -> bool:
    name = text.rpartition("=")[2].partition("@")[0].strip()
    return name.endswith(".py") or name in available()


def _may_take_option(solver: str, option: str) -> bool:
    """No built-in solver has an option whose value is a solver, but a user's may."""
    name = SEPARATOR.split(solver)[0].partition("@")[0]
    if not name.endswith(".py"):
        return name in available() and not is_built_in(name)
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(Path(name).read_bytes())):
            is_constructor = isinstance(node, ast.FunctionDef) and node.name == "__init__"
            if is_constructor and re.search(rf"\b{option}\b|\*\*", ast.unparse(node.args)):  # type: ignore[attr-defined]
                return True
    return False


def _is_an_option(piece: str, before: str) -> bool:
    if (found := re.match(r"(\w+)=([^@]*)", SEPARATOR.split(piece)[0])) is None:
        return False
    return not _names_a_solver(found[2]) or _may_take_option(before, found[1])


def split_list(text: str) -> list[str]:
    """Split `a,b:x=1,y=2,fast=c` into solvers. A piece like `y=2` is one more option of the solver before it."""
    names: list[str] = []
    for piece in filter(None, map(str.strip, text.split(","))):
        if names and _is_an_option(piece, names[-1]):
            names[-1] += f":{piece}"
        else:
            names.append(piece)
    return names


def parse_options(text: str, pairs: list[str]) -> dict[str, Any]:
    """`pairs` are the `name=value` parts of `text`."""
    options = {}
    for pair in pairs:
        key, _, value = pair.partition("=")
        if not key.isidentifier() or not value or key in options:
            raise InputError(f"solver {text!r}: write each option once, as name=value")
        options[key] = _value(value)
    return options


def _file_spec(target: str, pairs: list[str], options: dict[str, Any], root: Path) -> SolverSpec:
    """A file whose path really has `.py@` in it comes before a revision."""
    if (at := re.fullmatch(r"(.+\.py)@(.+)", target)) and not (root / target).is_file():
        path, label = os.path.abspath(root / at[1]), ":".join([f"{Path(at[1]).stem}@{at[2]}", *pairs])
        return SolverSpec(label, os.path.realpath(path), options, "", path, revision=Revision(at[2]))
    file = root / target
    try:
        source = file.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read the solver file {target}: {getattr(error, 'strerror', error)}") from None
    return SolverSpec(":".join([file.stem, *pairs]), str(file.resolve()), options, source, os.path.abspath(file))


def _checked_version(name: str, version: str) -> str:
    if not is_built_in(name) or not packages_at(name):
        takers = ", ".join(known for known in BUILT_IN if packages_at(known))
        raise InputError(f"solver {name} takes no version. These do: {takers}; and a file takes a git revision")
    if not _VERSION.fullmatch(version):
        raise InputError(f"solver {name}: {version!r} is no version; write a release's number, as in {name}@1.9.0")
    return version


def swept(text: str) -> list[str]:
    """`a:x=1|2:y=3|4` stands for its four combinations, and `a@1|2` for two versions. `\\|` is a plain bar."""
    choices = []
    for position, piece in enumerate(SEPARATOR.split(text.strip())):
        start, sign, values = piece.partition("=") if position else piece.rpartition("@")
        alternatives = re.split(r"(?<!\\)\|", values) if sign else [values]
        choices.append([start + sign + value.replace("\\|", "|") for value in alternatives])
    if (count := math.prod(map(len, choices))) > _LARGEST_SWEEP:
        raise InputError(
            f"the sweep of {choices[0][0]} has {count:,} combinations, and the limit is {_LARGEST_SWEEP:,}; "
            "sweep fewer options or values at a time"
        )
    return [":".join(combination) for combination in product(*choices)]


def parse_all(texts: Iterable[str]) -> list[SolverSpec]:
    given = [_label_in(text) for text in texts]
    labels = [label for label, _ in given if label]
    if twice := next((label for label in labels if labels.count(label) > 1), None):
        raise InputError(f"two solvers are labelled {twice!r}; give each a label of its own")
    return [spec for label, text in given for spec in _labelled_sweep(label, text)]


def _labelled_sweep(label: str, text: str) -> list[SolverSpec]:
    """Its members share the label, and each adds the version and the options that are swept."""
    members = swept(text)
    if not label:
        return [parse(member) for member in members]
    specs = []
    for member in members:
        name, *pairs = SEPARATOR.split(member)
        version = "" if all(SEPARATOR.split(other)[0] == name for other in members) else f"@{name.rpartition('@')[2]}"
        own = [pair for pair in pairs if any(pair not in SEPARATOR.split(other) for other in members)]
        specs.append(replace(parse(member), label=":".join([label + version, *own])))
    return specs


def parse(text: str, root: Path = Path()) -> SolverSpec:
    """`name`, `file.py`, `name@version` or `file.py@revision`; then options, as in `askm:beta=50:lam=min`.

    `LABEL=` in front gives it that label. Files are relative to `root`.
    """
    label, text = _label_in(text, root)
    if label:
        return replace(parse(text, root), label=label)
    given, *pairs = SEPARATOR.split(text.strip())
    if given.endswith(".py") or re.search(r"\.py@.", given):
        return _file_spec(given, pairs, parse_options(text, pairs), root)
    target, at, version = given.partition("@") if "@" in given and given not in available() else (given, "", "")
    if target not in BUILT_IN and target not in (known := available()):
        close = difflib.get_close_matches(target, known, 1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        if any("=" in pair and _names_a_solver(pair) for pair in pairs):
            hint = " A label can hold no colon or comma."
        raise InputError(f"unknown solver {target!r}.{hint} Give a .py file or one of: {', '.join(known)}")
    options = parse_options(text, pairs)
    return SolverSpec(
        ":".join([given, *pairs]), target, options, version=_checked_version(target, version) if at else ""
    )


def _class_in_file(path: Path, source: str) -> type[Solver]:
    module = types.ModuleType(FILE_MODULE + fingerprint([str(path), source]))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for the modules beside it
    exec(compile(source, str(path), "exec"), vars(module))
    classes = {c for c in vars(module).values() if inspect.isclass(c) and c.__module__ == module.__name__}
    leaves = [c for c in classes if issubclass(c, Solver) and not c.__subclasses__()]
    if len(leaves) != 1:
        raise InputError(f"the file must define one subclass of netlib_lf.Solver, but has {len(leaves)}")
    return leaves[0]


def _unpickled(pickled: Pickled) -> Any:
    from . import module_state

    sys.path += [path for path in pickled.paths if path not in sys.path]
    settings, content = pickle.loads(base64.b64decode(pickled.content))
    module_state.apply(settings)
    return pickle.loads(content)


def _with_options(kind: type[Solver], options: dict[str, Any]) -> Solver:
    """Every row-action method has the option beta, for its sample size, unless it uses that name itself."""
    signature, options = inspect.signature(kind), dict(options)
    names, beta = list(signature.parameters), None
    if issubclass(kind, RowAction) and "beta" not in names:
        names.append("beta")
        beta = whole("beta", options.pop("beta"), 1) if "beta" in options else None
    try:
        signature.bind(**options)
    except TypeError as error:
        raise InputError(f"{error}; its options are: {', '.join(names) or 'none'}") from None
    solver = kind(**options)
    if isinstance(solver, RowAction) and beta is not None:
        solver.sample_size = beta
    return solver


def load(spec: SolverSpec) -> Solver:
    """Import the solver and apply its options."""
    try:
        instance = None
        if spec.pickled is not None:
            kind = _unpickled(spec.pickled)
            if isinstance(kind, Solver):
                instance, kind = kind, type(kind)
        elif spec.source is not None:
            kind = _class_in_file(Path(spec.target), spec.source)
        elif is_built_in(spec.target):
            require(spec.target)
            module, _, name = BUILT_IN[spec.target].location.partition(":")
            kind = getattr(import_module(f".{module}", __package__), name)
        else:
            kind = _plugins()[spec.target].load()
        if not (inspect.isclass(kind) and issubclass(kind, Solver)) or kind.solve is Solver.solve:
            raise InputError("it must be a subclass of netlib_lf.Solver with a solve method")
        if issubclass(kind, RowAction) and kind.iterates is RowAction.iterates:
            raise InputError("a subclass of netlib_lf.RowAction must have an iterates method")
        return _with_options(kind, spec.options) if instance is None else instance
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if spec.version and not isinstance(error, InputError):
            cause = f"our adapter cannot drive this version: {cause}"
        raise InputError(f"solver {spec.label}: {cause}") from None
