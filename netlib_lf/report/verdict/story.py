"""What has become of a solver's time and its answers along its commits or releases, in a title and a few sentences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from ...results.timeline import LEAST, Shift, Timeline
from ..text import abridged, figure
from .headline import Headline

_NUMBERS = "two", "three", "four", "five", "six", "seven", "eight", "nine"
_MOST_NAMED = 4


@dataclass(frozen=True)
class Milestone:
    """A commit or a release. It need not have been measured."""

    label: str
    name: str
    subject: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({abridged(self.subject, 60)})" if self.subject else self.name


def in_percent(size: float) -> str:
    """Of the earlier time."""
    return f"{abs(math.expm1(size)):.0%} {'slower' if size > 0 else 'faster'}"


def _few(phrases: list[str]) -> str:
    more = len(phrases) - _MOST_NAMED
    return "; ".join(phrases[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")


class Story:
    def __init__(self, timeline: Timeline, milestones: Sequence[Milestone], unit: str, skipped: set[str]) -> None:
        """`unit` is "commits" or "versions". The `skipped` cannot be measured."""
        self.timeline, self.milestones, self.unit = timeline, milestones, unit
        self.place = {milestone.label: k for k, milestone in enumerate(milestones)}
        self.steps: dict[tuple[str, str], Shift] = {}  # between neighbours
        for old, new in pairwise(timeline.timed):
            between = {each.label for each in milestones[self.place[old] + 1 : self.place[new]]}
            if between <= {*skipped, *timeline.measured} and timeline.is_clear(shift := timeline.shift(old, new)):
                self.steps[old, new] = shift

    def _of(self, label: str) -> Milestone:
        return self.milestones[self.place[label]]

    def _where(self, old: str, new: str) -> str:
        others = self.place[new] - self.place[old] - 1
        return f"{self._of(new)}{f', or one of the {others} before it' if others else ''}"

    def _span(self, total: Shift) -> int:
        """The fewest in a row that hold the whole change, as far as can be told."""
        most = abs(total.size) - max(total.error, abs(total.size) / 10)
        pairs = combinations(self.timeline.timed, 2)
        holding = (pair for pair in pairs if math.copysign(1, total.size) * self.timeline.shift(*pair).size >= most)
        return min(self.place[new] - self.place[old] for old, new in holding)

    def _on_time(self, total: Shift, first: Milestone) -> str:
        if not self.timeline.is_clear(total) and self.steps:
            pair, latest = list(self.steps.items())[-1]
            return f"{in_percent(latest.size)} since {self._where(*pair)}, but no clear change since {first.name}"
        if not self.timeline.is_clear(total):
            return f"No clear change since {first.name}"
        own = {pair: shift for pair, shift in self.steps.items() if shift.size * total.size > 0}
        rest = total.size - sum(shift.size for shift in self.steps.values())
        error = math.hypot(total.error, *(shift.error for shift in self.steps.values()))
        is_explained = bool(own) and abs(rest) <= max(LEAST, min(2 * error, abs(total.size) / 3))
        if is_explained and len(self.steps) == 1:
            (((old, new), shift),) = own.items()
            return f"{in_percent(shift.size)} since {self._where(old, new)}"
        title, count = f"{in_percent(total.size)} since {first.name}", len(own) if is_explained else self._span(total)
        if count < 2:
            return title
        return f"{title}, built up over {_NUMBERS[count - 2] if count < 2 + len(_NUMBERS) else count} {self.unit}"

    def _on_answers(self) -> tuple[str, list[str]]:
        """What the title must say, and each loss."""
        timeline, losses, lasting = self.timeline, [], dict[str, tuple[str, str]]()
        for old, new in pairwise(timeline.measured):
            if lost := timeline.lost(old, new):
                losses.append(f"{_few(lost).replace(';', ',')} at {self._where(old, new)}")
                lasting |= dict.fromkeys(timeline.failed[timeline.measured[-1]].intersection(lost), (old, new))
        told = [f"Not solved, though solved just before: {_few(losses)}."] if losses else []
        if not lasting:
            return "", told
        since = self._where(*min(lasting.values(), key=lambda pair: self.place[pair[1]]))
        return f"{'An answer is' if len(lasting) == 1 else f'{len(lasting)} answers are'} lost since {since}", told

    def headline(self) -> Headline:
        (lasting, losses), timed = self._on_answers(), self.timeline.timed
        if len(timed) < 2:
            return Headline(lasting or f"No two {self.unit} solved the same LP", "So no times can be compared.", losses)
        first, last, total = self._of(timed[0]), self._of(timed[-1]), self.timeline.shift(timed[0], timed[-1])
        low, high = total.interval
        sentence = (
            f"{last.name} takes {figure(math.exp(total.size))}× as long as {first.name} "
            f"(95% interval {figure(low)} to {figure(high)}), on the LPs that they solve."
        )
        largest = sorted(self.steps.items(), key=lambda step: -abs(step[1].size))
        steps = [f"{in_percent(shift.size)} at {self._where(*pair)}" for pair, shift in largest]
        sentence += f" Clear steps: {_few(steps)}." if steps else " No single step is beyond the noise."
        on_time = self._on_time(total, first)
        return Headline(f"{lasting}; {on_time[0].lower()}{on_time[1:]}" if lasting else on_time, sentence, losses)
