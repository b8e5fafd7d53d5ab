"""Which tool a model is of. A tool is imported only when its model is given, by when the user has imported it."""

from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module, metadata
from typing import Any

from packaging.version import Version

from ..errors import InputError, joined, warn_of
from ..problems.lp import RELAXED
from ..problems.names import with_names
from .translation import Translation


@dataclass(frozen=True)
class Tool:
    package: str
    model_class: str
    translation: str  # in this package's from_PACKAGE.py, which also has a clear_answer
    oldest: str  # the first release that works


TOOLS = (
    Tool("pulp", "LpProblem", "PulpTranslation", "2.8"),
    Tool("pyomo", "BlockData", "PyomoTranslation", "6.8.1"),
    Tool("linopy", "Model", "LinopyTranslation", "0.8"),
    Tool("pypsa", "Network", "PypsaTranslation", "1.4"),
    Tool("cvxpy", "Problem", "translate", "1.7.1"),
)


def tool_of(model: object) -> Tool | None:
    """Pyomo's class began with an underscore in releases that are too old."""
    classes = {(kind.__module__.partition(".")[0], kind.__name__.lstrip("_")) for kind in type(model).__mro__}
    return next((tool for tool in TOOLS if (tool.package, tool.model_class) in classes), None)


@cache
def _translation_class(tool: Tool) -> Any:
    if Version(installed := metadata.version(tool.package)) < Version(tool.oldest):
        raise InputError(f"{tool.package} {installed} is too old: pip install '{tool.package}>={tool.oldest}'")
    return getattr(import_module(f".from_{tool.package}", __package__), tool.translation)


def translation_of(model: object) -> Translation | None:
    """None unless it is a tool's model."""
    if (tool := tool_of(model)) is None:
        return None
    translation: Translation = _translation_class(tool)(model)
    translation.refuse_missing_numbers()
    return translation


def clear_answer(model: object) -> None:
    """Even of a model that is no LP."""
    if (tool := tool_of(model)) is not None:
        import_module(f".from_{tool.package}", __package__).clear_answer(model)


def translated(model: Any) -> Any:
    """A tool's model as a LinearProgram, and anything else as it is. As in a file, integers are relaxed."""
    if (translation := translation_of(model)) is None:
        return model
    warnings = translation.remarks()
    if integers := translation.integers_in_words():
        warnings.append(joined(integers, RELAXED))
    for text in warnings:
        warn_of(text)
    return replace(with_names(translation.solvable(), translation.solvable_names()), warnings=tuple(warnings))
