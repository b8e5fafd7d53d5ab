"""Says how much room a study's answers will take, as soon as that looks like over a gigabyte."""

import logging
from collections.abc import Mapping
from statistics import fmean

from ..results.records import Shape
from ..results.settings import Instance
from ..solvers.identity import SolverInfo
from .study import Study

_MUCH = 1e9  # bytes

log = logging.getLogger(__name__)


class Forecast:
    """An LP's size is known only once it is read, so those to come are taken to be like those so far."""

    def __init__(self) -> None:
        self.sizes: dict[str, int] = {}
        self.told = 0.0

    def before(self, instance: Instance, shape: Shape, study: Study, solvers: Mapping[str, SolverInfo]) -> None:
        is_same = [solvers[spec.label].deterministic for spec in study.solvers_for(instance)]
        seeds = len(study.seeds_for(instance))
        answers = sum(1 if same and not study.settings.shuffle else seeds for same in is_same)
        self.sizes[instance.name] = 8 * answers * ((shape.rows or 0) + (shape.columns or 0))
        if (total := fmean(self.sizes.values()) * len(study.instances)) > max(_MUCH, 2 * self.told):
            self.told = total
            log.warning("the answers may take %.1f GB before compression; --no-answers leaves them out", total / 1e9)
