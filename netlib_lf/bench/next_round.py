"""Which commits of a range to measure next: a spread of them first, and then closer where neighbours differ."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..results.manifest import RangeCommit
from ..results.timeline import LEAST, Timeline, measurable

_ALL_UP_TO, _GAPS = 12, 8  # commits; a longer range is cut into this many parts at first
_WORTH_A_LOOK = 0.05  # of log time, across commits that have not been measured
_ROUNDS_FOR_EACH, _ROUNDS_FOR_A_CHANGE, _MOST_ROUNDS_FOR_A_CHANGE = 2, 3, 8
_LARGE = 0.09  # of log time: so much is looked into however noisy the machine is


def _spread(known: list[int], count: int) -> Iterator[int]:
    """The ends, and enough between to leave no wide gap; each with the measured commits beside it."""
    widest = 1 if count <= _ALL_UP_TO else math.ceil((count - 1) / _GAPS)
    for a, b in pairwise(sorted({0, *known, count - 1})):
        if b - a > widest or a not in known or b not in known:
            parts = math.ceil((b - a) / widest)
            yield from (a + (b - a) * k // parts for k in range(parts + 1))


def _may_hide_a_step(timeline: Timeline, old: str, new: str) -> bool:
    """In so much noise that a large one would not show."""
    shift = timeline.shift(old, new)
    return abs(shift.size) + 1.5 * shift.error > 1.5 * _LARGE and timeline.together(old, new) < _ROUNDS_FOR_A_CHANGE + 2


def _needs_another_round(timeline: Timeline, old: str, new: str, is_told_anyway: bool = False) -> bool:
    shift, rounds = timeline.shift(old, new), timeline.together(old, new)
    may_differ = abs(shift.size) > max(LEAST, min(2 * shift.error, _LARGE)) or _may_hide_a_step(timeline, old, new)
    if rounds < _ROUNDS_FOR_A_CHANGE:
        return may_differ or is_told_anyway
    return may_differ and not timeline.is_clear(shift) and rounds < _MOST_ROUNDS_FOR_A_CHANGE


def _closer(labels: list[str], timeline: Timeline) -> Iterator[int]:
    place = {label: k for k, label in enumerate(labels)}
    for old, new in pairwise(timeline.measured):
        if timeline.solved[old] != timeline.solved[new] and place[new] - place[old] > 1:
            yield from (place[old], (place[old] + place[new]) // 2, place[new])
    for old, new in pairwise(label for label in timeline.measured if timeline.solved[label]):
        if not timeline.together(old, new) and not {old, new} <= {*timeline.timed}:
            yield from (place[old], place[new])
    for old, new in pairwise(timeline.timed):
        a, b, shift = place[old], place[new], timeline.shift(old, new)
        if any(label in timeline.measured for label in labels[a + 1 : b]) or b - a == 1:
            yield from (a, b) if _needs_another_round(timeline, old, new) else ()
        elif abs(shift.size) > max(_WORTH_A_LOOK, min(2 * shift.error, _LARGE)):
            yield from (a, (a + b) // 2, b)
        elif _may_hide_a_step(timeline, old, new):
            yield from (a, b)
    if len(timed := timeline.timed) > 1 and _needs_another_round(timeline, timed[0], timed[-1], is_told_anyway=True):
        yield from (place[timed[0]], place[timed[-1]])


def next_round(commits: Sequence[RangeCommit], timeline: Timeline) -> list[str]:
    """Their labels, in order. None once all is settled."""
    if len(labels := measurable(commits, timeline)) < 2:
        return [label for label in labels if label not in timeline.measured]
    known = [k for k, label in enumerate(labels) if label in timeline.measured]
    wanted = {*_spread(known, len(labels)), *_closer(labels, timeline)}
    for at, k in enumerate(known):
        if len(timeline.rounds[labels[k]]) < _ROUNDS_FOR_EACH:
            wanted.update(known[max(at - 1, 0) : at + 2])
    return [labels[k] for k in sorted(wanted)]
