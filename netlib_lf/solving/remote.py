"""`Remote`: what linopy and PyPSA take as `remote=`, so that their own loops call `optimize`."""

import inspect
from types import SimpleNamespace
from typing import Any

from ..checks.status import Status
from ..errors import InputError
from ..solvers.base import Result
from .optimize import optimize


class Remote:
    """As in `network.optimize(remote=Remote())`. Its keywords are those of `optimize`, and nothing leaves this process.

    Each solve starts from the last, whose result is kept as `.result`.
    """

    def __init__(self, **options: Any) -> None:
        try:
            inspect.signature(optimize).bind(None, **options)
        except TypeError as error:
            raise InputError(f"Remote takes the keywords of optimize, but {error}") from None
        self.options = options
        self.result: Result | None = options.pop("start", None)

    def solve_on_remote(self, model: Any, **_: Any) -> Any:
        """linopy copies the answer from what this returns, even where there is none."""
        self.result = optimize(model, start=self.result, **self.options)
        if self.result.status == Status.SOLVED:
            return model
        return SimpleNamespace(
            status=model.status,
            termination_condition=model.termination_condition,
            objective=SimpleNamespace(value=None),
            variables={name: SimpleNamespace(solution=float("nan")) for name in model.variables},
            constraints=dict.fromkeys(model.constraints, ()),
        )
