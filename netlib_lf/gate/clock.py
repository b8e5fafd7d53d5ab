"""Where the gate's times come from. Tests supply a clock of their own, and so decide what every run takes."""

from ..solving.outcome import Outcome
from ..workers.messages import Calibration
from .decide import Metric

Times = dict[Metric, float]


class Clock:
    """The real one: a worker has timed the run already."""

    def of_run(self, run: Outcome) -> Times:
        return {Metric.TOTAL_TIME: run.total_seconds, Metric.SOLVE_TIME: run.solve_seconds}

    def of_calibration(self, calibration: Calibration) -> float:
        return calibration.seconds
