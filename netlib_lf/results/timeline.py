"""How the time of one solver changes along its commits or releases.

They are measured in rounds. Within one they take turns, each in a new process, so only ratios within a round count.
The versions that rounds share tie them together: log time = the round's level + the version's, by least squares.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import NormalDist, fmean, median

import numpy as np

from .manifest import RangeCommit, Results
from .records import Record
from .stats import TICK, variance

LEAST = 0.03  # a smaller change of log time is never told of
_LUCK = 0.015  # the least by which a process is fast or slow for its whole life, which its own repeats cannot show
_OF_A_MEDIAN = 1.2  # its standard error, over that of a mean
_FEWEST_SPARE = 4  # degrees of freedom, for the scatter between rounds to be known

_Logs = dict[str, dict[str, dict[int, float]]]  # of one round: by version, instance and seed


@dataclass(frozen=True)
class Shift:
    """Of log time, from one version to a later one."""

    size: float
    error: float
    by_round: list[float]  # in each that measured both

    @property
    def interval(self) -> tuple[float, float]:
        """Of the ratio, at 95%."""
        return math.exp(self.size - 1.96 * self.error), math.exp(self.size + 1.96 * self.error)


def _centred(logs: _Logs) -> _Logs:
    """Less the median of the runs that took turns with it."""
    turns = defaultdict(list)
    for by_instance in logs.values():
        for instance, by_seed in by_instance.items():
            for seed, value in by_seed.items():
                turns[instance, seed].append(value)
    centres = {turn: median(values) for turn, values in turns.items()}
    return {
        label: {name: {seed: value - centres[name, seed] for seed, value in own.items()} for name, own in cells.items()}
        for label, cells in logs.items()
    }


def _tied_levels(logs: _Logs) -> Iterator[dict[str, float]]:
    """Each version is tied to the earlier one with which it has most LPs in common. Without any, it begins a group."""
    typical = {label: {name: median(own.values()) for name, own in cells.items()} for label, cells in logs.items()}
    levels: dict[str, float] = {}
    for label, own in typical.items():
        other = max(reversed(levels), key=lambda other: len(own.keys() & typical[other].keys()), default=None)
        if other is not None and (common := own.keys() & typical[other].keys()):
            levels[label] = levels[other] + fmean(own[name] - typical[other][name] for name in common)
        else:
            yield levels
            levels = {label: 0.0}
    yield levels


def _noise_within(logs: _Logs) -> float | None:
    """The variance of a version's level, from its repeats. A median, since one run in many is interrupted."""
    cells = [list(own.values()) for by_instance in logs.values() for own in by_instance.values() if len(own) > 1]
    if not cells or len(logs) < 2:
        return None
    unbiased = [variance(cell) / (1 - 2 / (9 * (len(cell) - 1))) ** 3 / len(cell) for cell in cells]
    return _OF_A_MEDIAN**2 * median(unbiased) * len(logs) / (len(logs) - 1) / (len(cells) / len(logs))


def _connected(groups: list[dict[str, float]]) -> list[dict[str, float]]:
    """The largest set of groups that are tied to one another."""
    sets: list[set[str]] = []
    for group in groups:
        sets = [
            *(each for each in sets if each.isdisjoint(group)),
            set(group).union(*(each for each in sets if each & set(group))),
        ]
    largest = max(sets, key=len, default=set())
    return [group for group in groups if largest.issuperset(group)]


class Timeline:
    def __init__(self, runs: Iterable[Record], order: Sequence[str], round_of: Callable[[Record], int]) -> None:
        """`order` has the labels, from the oldest on."""
        by_cell, place = defaultdict(list), {label: k for k, label in enumerate(order)}
        for run in sorted((run for run in runs if run.ran and run.solver in place), key=lambda run: place[run.solver]):
            by_cell[round_of(run), run.solver, run.instance].append(run)
        logs: dict[int, _Logs] = defaultdict(lambda: defaultdict(dict))
        self.rounds: dict[str, set[int]] = defaultdict(set)  # by label
        self.solved: dict[str, set[str]] = defaultdict(set)  # in every round
        self.failed: dict[str, set[str]] = defaultdict(set)
        for (number, label, instance), own in by_cell.items():
            self.rounds[label].add(number)
            if all(run.is_right for run in own):
                logs[number][label][instance] = {run.seed: math.log(max(run.total_seconds, TICK)) for run in own}
                self.solved[label].add(instance)
            else:
                self.failed[label].add(instance)
        self.measured = [label for label in order if label in self.rounds]
        for label in self.measured:
            self.solved[label] -= self.failed[label]
        centred = list(map(_centred, logs.values()))
        self.groups = _connected([group for each in centred for group in _tied_levels(each) if len(group) > 1])
        self.timed = [label for label in order if any(label in group for group in self.groups)]
        self._fit([noise for each in centred if (noise := _noise_within(each)) is not None])

    def _fit(self, noises: list[float]) -> None:
        self.column = {label: len(self.groups) + k for k, label in enumerate(self.timed)}
        points = [
            (g, self.column[label], level) for g, group in enumerate(self.groups) for label, level in group.items()
        ]
        design, levels = np.zeros((len(points), len(self.groups) + len(self.timed))), np.array([p[2] for p in points])
        for row, (group, column, _) in enumerate(points):
            design[row, [group, column]] = 1.0
        self.inverse = np.linalg.pinv(design.T @ design, rcond=1e-10, hermitian=True)
        self.fitted = self.inverse @ design.T @ levels
        freedom = 1 - np.einsum("ij,ij->i", design @ self.inverse, design)
        residuals = np.abs(levels - design @ self.fitted)[freedom > 1e-6] / np.sqrt(freedom[freedom > 1e-6])
        between = 1.4826 * float(np.median(residuals)) if freedom.sum() >= _FEWEST_SPARE else 0.0
        self.is_noise_known = bool(noises or between)
        self.noise = max(math.sqrt(median(noises or [0.0]) + _LUCK**2), between)

    def together(self, one: str, other: str) -> int:
        return len(self.rounds[one] & self.rounds[other])

    def shift(self, old: str, new: str) -> Shift:
        """Both must be `timed`."""
        i, j = self.column[old], self.column[new]
        spread = max(self.inverse[i, i] + self.inverse[j, j] - 2 * self.inverse[i, j], 0.0)
        by_round = [group[new] - group[old] for group in self.groups if old in group and new in group]
        return Shift(float(self.fitted[j] - self.fitted[i]), self.noise * math.sqrt(spread), by_round)

    def is_clear(self, shift: Shift) -> bool:
        """Beyond noise, though every pair of neighbours is looked at, and in each round but one of four or more."""
        quantile = NormalDist().inv_cdf(1 - 0.005 / len(self.timed))
        shown = sorted(math.copysign(1, shift.size) * size for size in shift.by_round)
        is_repeated = all(size > abs(shift.size) / 3 for size in (shown[1:] if len(shown) > 3 else shown))
        return abs(shift.size) > max(LEAST, quantile * shift.error) and is_repeated

    def lost(self, old: str, new: str) -> list[str]:
        return sorted(self.solved[old] & self.failed[new])


def measurable(commits: Sequence[RangeCommit], timeline: Timeline) -> list[str]:
    """Their labels. Those between two neighbours that do not build are taken not to."""
    tried = [k for k, commit in enumerate(commits) if commit.fault or commit.label in timeline.measured]
    hopeless = {k for a, b in pairwise(tried) if commits[a].fault and commits[b].fault for k in range(a, b)}
    return [commit.label for k, commit in enumerate(commits) if not commit.fault and k not in hopeless]


def round_of(run: Record, results: Results) -> int:
    settings = results.manifest.settings
    return (run.seed - settings.first_seed) // settings.repeats


def timeline_of_range(results: Results) -> Timeline:
    assert results.manifest.commit_range is not None
    order = [commit.label for commit in results.manifest.commit_range.commits]
    return Timeline(results.runs, order, lambda run: round_of(run, results))
