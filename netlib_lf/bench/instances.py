"""From what the user names (files, folders, and the catalogue's instances and sets) to instances."""

import logging
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..datasets.catalogue import instance_set
from ..datasets.fetch import obtain
from ..datasets.published import PUBLISHED, Row
from ..datasets.reading import one_model_file
from ..datasets.recognition import entry_in
from ..errors import InputError, finite, whole
from ..files import MODEL_SUFFIX, SYSTEM_SUFFIX, is_model_name, sha256
from ..formats.source import Refusal, Source
from ..problems.generated import require_memory
from ..results.settings import Instance, Overrides, Recipe

_GENERATED = re.compile(r"(gaussian|correlated)-([0-9]{1,30})x([0-9]{1,30})", re.I)

log = logging.getLogger(__name__)


def _looks_like_a_model(path: Path) -> bool:
    from ..formats.packed import is_packed

    try:
        text = Source(path)
        return any(line.strip().upper() == "ROWS" for _, line in text.head()) or is_packed(text)
    except Refusal:
        return False


def models_in(folder: Path) -> list[Path]:
    """All below `folder`, known by their extension or else by their content. Failing any, its plain systems."""
    files = sorted(p for p in folder.rglob("*") if not any(s[0] == "." for s in p.relative_to(folder).parts))
    files = [path for path in files if not path.is_dir()]
    models = [path for path in files if is_model_name(path.name) or _looks_like_a_model(path)]
    models = models or [path for path in files if SYSTEM_SUFFIX.search(path.name)]
    if skipped := sorted(path.name for path in set(files) - set(models)):
        shown = [*skipped[:5], "…"] if len(skipped) > 5 else skipped
        log.info("Skipped in %s, as not models: %s", folder, ", ".join(shown))
    return models


def _from_file(path: Path, known_as: str = "") -> Instance:
    name = known_as or SYSTEM_SUFFIX.sub("", MODEL_SUFFIX.sub("", path.name)) or path.name
    try:
        if path.exists() and not path.is_file():
            return Instance(name=name, path=str(path), error=f"{path}: not a regular file")
        digest = sha256(path)
    except OSError as error:
        close = "" if path.suffix or os.path.dirname(path) else ", and no Netlib instance has that name"
        return Instance(name=name, path=str(path), error=f"{path}: {error.strerror}{close}")
    instance = Instance(name=name, known_as=known_as, path=str(path), sha256=digest)
    if SYSTEM_SUFFIX.search(path.name):
        return replace(instance, recipe=Recipe(kind="arrays"))
    if (entry := entry_in(path, digest)) is None:  # a name alone earns no optimum
        return instance
    instance = replace(instance, known_as=entry.name, source=entry.source_of(digest))
    if entry.optimum is None:  # that it is infeasible is for a solver to prove
        return instance
    return replace(instance, optimum=entry.optimum, optimum_source="catalogue")


def _generated(word: str) -> Instance | None:
    """One of the paper's two random families, such as gaussian-500x50. A file of that name comes first."""
    if os.path.exists(word) or not (found := _GENERATED.fullmatch(word)):
        return None
    rows, columns = whole(f"the rows of {word}", int(found[2]), 1), whole(f"the columns of {word}", int(found[3]), 1)
    require_memory(rows, columns)
    recipe = Recipe(kind="gaussian" if found[1].lower() == "gaussian" else "correlated", rows=rows, columns=columns)
    return Instance(name=f"{recipe.kind}-{rows}x{columns}", source="generated", recipe=recipe)


def netlib_instances(names: Iterable[str]) -> list[Instance]:
    names = list(names)
    found, advice = obtain(names)
    return [
        _from_file(found[name].path, name) if name in found else Instance(name=name, error=advice) for name in names
    ]


def _told_apart(instances: list[Instance]) -> list[Instance]:
    """Each file once. Where names clash, the shortest part of the path that differs becomes the name."""
    unique = list({os.path.abspath(i.path) if i.path else i.name: i for i in instances}.values())
    names, depth = [instance.name for instance in unique], 0
    while clashes := {name for name, count in Counter(names).items() if count > 1}:
        depth += 1
        names = [
            Path(*Path(os.path.abspath(i.path)).parts[-depth:]).as_posix() if name in clashes and i.path else name
            for i, name in zip(unique, names, strict=True)
        ]
    readable = (os.fsencode(name).decode(errors="backslashreplace") for name in names)
    return [replace(instance, name=name) for instance, name in zip(unique, readable, strict=True)]


def resolve(words: Iterable[str | os.PathLike[str]], optima: Mapping[str, float] | None = None) -> list[Instance]:
    """A bad file becomes an instance with an `error`. If there are only such, that is an InputError.

    `optima` gives p* by instance name or path; the key '' serves when there is one instance.
    """
    words = [os.fspath(word) for word in words]
    named = {word: instance_set(word) for word in words if not os.path.exists(word)}
    netlib = {i.name: i for i in netlib_instances(dict.fromkeys(n for names in named.values() for n in names))}
    instances = []
    for word in words:
        if named.get(word):
            instances += [netlib[name] for name in named[word]]
        elif os.path.isdir(word):
            found = [_from_file(path) for path in models_in(Path(word))]
            instances += found or [Instance(name=word, error=f"{word}: this folder holds no model files")]
        else:
            instances.append(_generated(word) or _from_file(Path(word)))
    if all(instance.error for instance in instances):
        raise InputError("\n".join(dict.fromkeys(i.error for i in instances)) or "name at least one file")
    return with_optima(_told_apart(instances), optima)


def one_instance(file: Any, optima: Mapping[str, float] | None = None) -> Instance:
    if isinstance(file, str) and (system := _generated(file)):
        return system
    one_model_file(file)  # refuses what is not one model
    return resolve([file], optima)[0]


def with_optima(instances: list[Instance], optima: Mapping[str, float] | None) -> list[Instance]:
    instances = list(instances)
    for key, value in (optima or {}).items():
        hits = [k for k, i in enumerate(instances) if os.fspath(key) in ("", i.name, i.path, Path(i.path).name)]
        if len(hits) != 1:
            raise InputError(f"an optimum must name one instance, as NAME=VALUE, but {key!r} fits {len(hits)}")
        instances[hits[0]] = replace(instances[hits[0]], optimum=finite("optimum", value), optimum_source="user")
    return instances


def only_lps(instances: list[Instance]) -> list[Instance]:
    """For whatever needs an objective, or duals."""
    if systems := [instance.name for instance in instances if instance.recipe is not None]:
        raise InputError(
            f"{systems[0]} is a plain system Ax ≤ b, not an LP; compare takes it with --rule residual or --rule paper"
        )
    return instances


def all_readable(instances: list[Instance]) -> list[Instance]:
    """For a study that means nothing if an instance is missing."""
    if errors := dict.fromkeys(instance.error for instance in instances if instance.error):
        raise InputError("\n".join(errors))
    return instances


def published_row(instance: Instance) -> Row | None:
    """Its row in the paper's Table 1. A file that we do not recognise goes by its file's name."""
    return PUBLISHED.get(instance.known_as or instance.name)


def with_paper_settings(instances: list[Instance], tol: float | None = None, beta: int | None = None) -> list[Instance]:
    """Give each instance its ε and β from the paper, unless `tol` or `beta` replaces them for all."""
    if tol is not None:
        tol = finite("epsilon", tol, 0, strict=True)
    if beta is not None:
        beta = whole("beta", beta, 1)
    chosen = []
    for instance in instances:
        if row := published_row(instance):
            own = Overrides(tol=tol or row.tol, beta=beta or row.beta)
        elif tol and beta:
            own = Overrides(tol=tol, beta=beta)
        else:
            raise InputError(f"{instance.name} is not in the paper's Table 1, so give both --epsilon and --beta")
        chosen.append(replace(instance, overrides=own))
    return chosen
