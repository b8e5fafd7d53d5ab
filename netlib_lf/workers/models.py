"""From an instance's file or recipe to its model."""

import pickle
from dataclasses import replace
from pathlib import Path

from ..formats.reading import read_quietly
from ..problems.forms import Problem, WithoutOptimum, feasibility_form
from ..problems.generated import random_system
from ..problems.lp import LinearProgram
from .messages import InstanceSource


def made(model: InstanceSource) -> LinearProgram | Problem:
    recipe = model.recipe
    if model.pickled:
        kept = pickle.loads(Path(model.path).read_bytes())
        return replace(kept, long_numbers=None) if isinstance(kept, LinearProgram) and not model.for_proof else kept
    if recipe is None:
        return read_quietly(Path(model.path), label=model.label, for_proof=model.for_proof, **model.read_limits)
    if recipe.kind == "arrays":
        from ..formats.systems import read_system

        return read_system(Path(model.path), model.label)
    if recipe.kind == "labelled":
        from ..formats.labelled import labelled_system

        return labelled_system(Path(model.path) if model.path else None, recipe.label, recipe.margin, recipe.scaled)
    return random_system(recipe.kind, recipe.rows, recipe.columns, slack=recipe.slack)


def as_judged(model: LinearProgram | Problem, optimum: float | None) -> Problem:
    if not isinstance(model, LinearProgram):
        return model
    return WithoutOptimum(model) if optimum is None else feasibility_form(model, optimum)
