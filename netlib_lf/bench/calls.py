"""The questions that a lane is asked: what are you, what is this LP's optimum, and how does this run go?"""

import json
import os
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from .. import __version__
from ..errors import InputError, MeasurementError
from ..files import cache_folder, fingerprint, write_json
from ..solvers.registry import SolverSpec
from .process import Lane
from .study import Instance, Settings, Study

TIGHTENINGS = 6


def describe(lane: Lane, solvers: list[SolverSpec]) -> dict[str, Any]:
    """The lane's `machine`, its `threads`, and its `solvers` by label."""
    answer = lane.call({"do": "describe", "solvers": [asdict(spec) for spec in solvers]})
    if "status" in answer:
        if answer.get("details", {}).get("refused"):
            raise InputError(answer["message"])
        raise MeasurementError(f"the solvers could not be loaded: {answer['message']}")
    return answer


def _addressed(instance: Instance, settings: Settings) -> dict[str, Any]:
    path = instance.path and os.path.abspath(instance.path)
    known = {name: getattr(instance, name) for name in ("sha256", "recipe", "optimum")}
    return known | {"path": path, "label": instance.path, "read_limits": settings.read_limits}


def _reference(lane: Lane, instance: Instance, settings: Settings) -> dict[str, Any]:
    path = cache_folder() / "optima" / f"{fingerprint([instance.sha256, __version__])}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_text())
    request = {"time_limit": settings.reference_time_limit}
    answer = lane.call({"do": "reference", "instance": _addressed(instance, settings), "request": request})
    if answer["status"] in ("solved", "infeasible", "unbounded"):
        with suppress(InputError):  # a read-only cache only costs time
            write_json(path, answer)
    return answer


def prepare(lane: Lane, instance: Instance, settings: Settings) -> tuple[Instance, dict[str, Any]]:
    """Read the instance and find p*. Returns it with p*, and the record fields that all its runs share.

    If `ran` is false among them, there is nothing to run, and `status` and `message` say why.
    """
    answer = {"status": "error", "message": instance.error}
    if not instance.error:
        answer = lane.call({"do": "load", "instance": _addressed(instance, settings)})
    shared: dict[str, Any] = {"instance": instance.name, "source": instance.source, "ran": False}
    if "status" in answer:
        return instance, shared | {"status": answer["status"], "message": answer["message"], "reference": "unread"}
    shared |= answer | {"reference": instance.optimum_source or None}
    if instance.optimum is None and instance.recipe is None:
        found = _reference(lane, instance, settings)
        shared["reference"] = "highs"
        if found["status"] != "solved":
            message = {
                "infeasible": "the reference solve found the LP infeasible",
                "unbounded": "the reference solve found the LP unbounded",
                "time_limit": f"the reference solve ran out of time ({settings.reference_time_limit:g} s); "
                "raise --reference-time-limit or give --optimum",
            }.get(found["status"], f"the reference solve failed: {found['message']}")
            return instance, shared | {"status": found["status"], "message": message}
        instance = replace(instance, optimum=found["optimum"])
    return instance, shared | {"ran": True, "optimum": instance.optimum}


def run_once(
    lane: Lane, study: Study, instance: Instance, spec: SolverSpec, seed: int, attempt: int = 1, traced: bool = False
) -> dict[str, Any]:
    request = study.request(instance, spec) | {"seed": seed, "tightening": 10.0 ** (1 - attempt)}
    message = {"do": "run", "instance": _addressed(instance, study.settings), "solver": asdict(spec)}
    return request | lane.call(message | {"request": request, "traced": traced}) | {"attempts": attempt}


def run_until_accurate(
    lane: Lane, study: Study, instance: Instance, spec: SolverSpec, seed: int, about: dict[str, Any], first: int = 1
) -> dict[str, Any]:
    """Run, and while the answer is inaccurate, again with the solver's tolerance ten times tighter.

    The times are those of the last attempt that ended by itself.
    """
    outcome = run_once(lane, study, instance, spec, seed, first)
    while outcome["status"] == "inaccurate" and about["tightens"] and outcome["attempts"] <= TIGHTENINGS:
        tighter = run_once(lane, study, instance, spec, seed, outcome["attempts"] + 1)
        if tighter["status"] not in ("solved", "inaccurate"):
            return outcome | {"message": f"with a tighter tolerance: {tighter['status']}"}
        outcome = tighter
    return outcome
