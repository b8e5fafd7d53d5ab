"""PyPSA's Network, by the linopy model that it builds."""

import warnings
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from ..checks.status import Status
from ..errors import InputError
from . import from_linopy
from .translation import CheckedOptimum

_OURS: WeakValueDictionary[int, Any] = WeakValueDictionary()  # the models that were built here, by id


def _model_of(network: Any) -> Any:
    """Built anew, as by the network's own solve. But the user's own is meant, if that is not yet solved."""
    earlier = network._model
    is_the_users = earlier is not None and id(earlier) not in _OURS
    if is_the_users and earlier.status == "initialized":
        return earlier
    if len(network.investment_periods):  # PyPSA's own default would take them for one
        raise InputError(
            "the network has investment periods. To plan over them, call "
            "network.optimize(multi_investment_periods=True, remote=netlib_lf.Remote())"
        )
    try:
        with warnings.catch_warnings():  # of an argument whose default will change, and which we leave to PyPSA
            warnings.filterwarnings("ignore", ".*include_objective_constant", FutureWarning)
            model = network.optimize.create_model()
    except ValueError as error:
        raise InputError(f"PyPSA cannot build this network's model: {error}") from None
    if is_the_users and (lost := [name for name in earlier.constraints if name not in model.constraints]):
        network._model = earlier
        raise InputError(
            f"the network's model has the constraint {lost[0]}, which building it anew would lose. To solve that "
            "model, call network.optimize.solve_model(remote=netlib_lf.Remote()); to drop it, del network.model"
        )
    _OURS[id(model)] = model
    return model


def clear_answer(network: Any, status: Status = Status.ERROR) -> None:
    if network._model is not None:
        from_linopy.clear_answer(network._model, status)
    network._objective = None
    for component in network.components:
        for name in component.defaults.index[component.defaults.status == "Output"]:
            if name in component.dynamic:
                component.dynamic[name] = component.dynamic[name] * np.nan
            elif (name.endswith("_opt") or name.startswith("mu")) and name in component.static:
                component.static[name] = np.nan


class PypsaTranslation(from_linopy.LinopyTranslation):
    def __init__(self, network: Any) -> None:
        self.network = network
        super().__init__(_model_of(network))

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        super().write_optimum(optimum)
        self.network.optimize.assign_solution()
        self.network.optimize.assign_duals()
        self.network.optimize.post_processing()

    def write_no_optimum(self, status: Status) -> None:
        clear_answer(self.network, status)
