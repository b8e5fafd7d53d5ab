"""One version of the code, and its runs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from ..bench import asking_workers
from ..bench.study import Study
from ..checks.shortfall import plain_number
from ..checks.status import LIMITS
from ..errors import InputError, MeasurementError
from ..progress import Progress
from ..results.machine import Machine
from ..results.settings import Instance
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from ..solving.outcome import Outcome
from ..solving.proved_status import with_proof
from ..workers.ground_truths import GroundTruths
from ..workers.launch import Launch
from ..workers.messages import Calibrate
from ..workers.pool import WorkerPool
from .clock import Clock, Times
from .decide import Metric, Runs
from .study import suited_to

_TIMED_ALONE, _BATCH_SECONDS, _LARGEST_BATCH = 0.004, 0.003, 6
_SHORTEST = 1e-9  # seconds; a ratio needs both its times above 0


@dataclass(frozen=True)
class Case:
    instance: Instance
    spec: SolverSpec

    @property
    def name(self) -> str:
        return f"{self.instance.name} / {self.spec.label}"


class FlakyRun(MeasurementError):
    """A run that was right at first has failed while being timed."""

    def __init__(self, side: "GatedVersion", case: Case, run: Outcome) -> None:
        super().__init__(f"{case.name} was solved at first, but then ended as {run.ending}")
        self.side, self.status = side, run.status


class GatedVersion:
    """Use it in a `with` block."""

    machine: Machine  # known once a solver has been loaded

    def __init__(self, study: Study, solvers: Iterable[SolverSpec], clock: Clock, launch: Launch | None = None) -> None:
        self.study, self.specs, self.clock = study, {spec.label: spec for spec in solvers}, clock
        self.pool = WorkerPool(study.settings.memory_limit, launch=launch)
        self.proving_pool = self.pool if launch is None else WorkerPool(study.settings.memory_limit)  # of today's code
        self.truths = GroundTruths(self.proving_pool, study.settings)
        self.infos: dict[str, SolverInfo] = {}
        self.editions: dict[str, int] = {}  # by rule
        self.left_out: dict[str, str] = {}  # by instance: why it has no optimum to go by
        self.attempts: dict[tuple[str, int], int] = {}  # by case and seed: how far the tolerance had to be tightened

    def __enter__(self) -> "GatedVersion":
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.close()
        self.proving_pool.close()

    def load_solvers(self) -> dict[str, str]:
        """Returns, by label, why those that cannot be loaded here cannot. They are dropped."""
        missing, descriptions = {}, []
        for label, spec in list(self.specs.items()):
            try:
                about = asking_workers.describe(self.pool, [spec])
            except (InputError, MeasurementError) as error:
                missing[label] = str(error) if isinstance(error, InputError) else f"solver {label}: {error}"
                del self.specs[label]
                continue
            self.machine, self.infos[label], self.editions = about.machine, about.solvers[label], about.editions
            descriptions.append(about)
        self.suit(self.infos.values())
        for about in descriptions:
            asking_workers.refuse_misfits(about, self.study.settings.rule)
        return missing

    def suit(self, solvers: Iterable[SolverInfo]) -> None:
        """Take the rule that these solvers call for, unless one was named."""
        self.study = suited_to(self.study, solvers)
        self.truths.settings = self.study.settings

    @property
    def rule_edition(self) -> int:
        """As its workers have it."""
        return self.editions.get(self.study.settings.rule.name, 1)

    def standard(self) -> str:
        """What counts as solved, in words."""
        settings = self.study.settings
        has_own = any(instance.overrides.tol is not None for instance in self.study.instances)
        tol = "each LP's ε" if has_own and not settings.is_tol_given else plain_number(settings.tol)
        told = ", ".join(label for label, info in self.infos.items() if info.needs_optimum)
        return f"Solved means {settings.rule.name} at {tol}." + (f" Told the optimal value: {told}." if told else "")

    def cases(self, progress: Progress) -> list[Case]:
        """The study's, each with its optimum. A model that is shown to have none is left out."""
        found, instances = [], self.study.instances
        for k, instance in enumerate(instances):
            self.truths.show = partial(progress, k, len(instances))
            prepared = asking_workers.prepare(self.pool, self.truths, instance)
            if (obstacle := prepared.obstacle) is None:
                found += [Case(prepared.instance, spec) for spec in self.study.solvers_for(instance)]
            elif obstacle.certified:
                why = obstacle.doubt or f"it is {obstacle.status}, so it has no optimum"
                self.left_out[instance.name] = f"{why}; the rule strict gates it"
            else:
                is_unreadable = prepared.reference == "unread" and obstacle.status not in LIMITS
                failure = InputError if is_unreadable else MeasurementError
                raise failure(f"{instance.name} cannot be gated: {obstacle.message}")
        if not found:
            raise InputError("\n".join(f"{name} cannot be gated: {why}" for name, why in self.left_out.items()))
        return found

    def first_run(self, case: Case, seed: int) -> Outcome:
        spec, info = self.specs[case.spec.label], self.infos[case.spec.label]
        run = asking_workers.run_until_accurate(self.pool, self.truths, self.study, case.instance, spec, seed, info)
        self.pool.pause()
        self.attempts[case.name, seed] = run.attempts or 1
        return run

    def seeds(self, case: Case) -> range:
        seeds = self.study.seeds_for(case.instance)
        return seeds[:1] if self.infos[case.spec.label].deterministic else seeds

    def first_runs(self, case: Case, seeds: Iterable[int], earlier: Runs | None = None) -> Runs:
        """A checked run for each seed. One that fails where the `earlier` run did not gets a second chance."""
        runs = {}
        for seed in seeds:
            runs[seed] = self.first_run(case, seed)
            was_right = earlier is not None and seed in earlier and earlier[seed].is_right
            if was_right and runs[seed].status in LIMITS:  # a limit can be hit by bad luck
                runs[seed] = self.first_run(case, seed)
        return runs

    def with_proofs(self, case: Case, *sides: Runs) -> list[Runs]:
        """Each side's runs, in the light of a proof if they call for one together."""
        tol = self.study.terms(case.instance, case.spec).tol
        proved_status = self.truths.of(case.instance).proof_for((run for runs in sides for run in runs.values()), tol)
        return [{seed: with_proof(run, proved_status, tol) for seed, run in runs.items()} for runs in sides]

    def batch_for(self, run: Outcome, seeds: int) -> int:
        return batch_size(self.clock.of_run(run)[Metric.TOTAL_TIME], seeds)

    def timed(self, case: Case, seed: int, batch: int) -> Times:
        """Each metric's least value in a batch of identical runs: noise only ever adds time."""
        spec, readings = self.specs[case.spec.label], []
        for _ in range(batch):
            run = asking_workers.run_once(
                self.pool, self.study, case.instance, spec, seed, self.attempts[case.name, seed]
            )
            run = self.truths.of(case.instance).reviewed(run, self.study.terms(case.instance, spec).tol)
            if not run.is_right:
                raise FlakyRun(self, case, run)
            readings.append(self.clock.of_run(run))
        self.pool.pause()
        return {metric: max(min(times[metric] for times in readings), _SHORTEST) for metric in readings[0]}

    def calibrate(self) -> float:
        """In the process that ran last."""
        answer = self.pool.ask(Calibrate())
        if isinstance(answer, Outcome):
            raise MeasurementError(f"the calibration failed: {answer.message}")
        return self.clock.of_calibration(answer)


def batch_size(seconds: float, seeds: int = 1) -> int:
    """How often to repeat a run in each round. One that is too short to time alone is repeated most.

    Several seeds are repeats of a kind, and share the batch.
    """
    if seconds > _TIMED_ALONE:
        return 1
    alone = min(_LARGEST_BATCH, max(2, math.ceil(_BATCH_SECONDS / max(seconds, _SHORTEST))))
    return math.ceil(alone / seeds)
