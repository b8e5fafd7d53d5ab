"""Who won a comparison, and how sure that is.

The order comes from the shifted geometric mean, which charges failures. Every ratio and interval that is put into words
comes from measured times alone, on the instances that both solvers solved.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ...results.measures import TIME
from ...results.stats import Lead, Ranking, measured_lead_of
from ..text import figure
from .places import is_beyond_noise, is_clear_of

FEWEST_INSTANCES = 5  # for an interval over instances
WIDEST_INTERVAL = 10  # its upper end over its lower end
_TIE = "No clear winner"

Interval = tuple[float, float]


@dataclass(frozen=True)
class Headline:
    title: str
    sentence: str = ""
    caveats: list[str] = field(default_factory=list)


def _close_rivals(ranking: Ranking) -> list[str]:
    best, *rivals = ranking.solvers
    return [rival for rival in rivals if not is_clear_of(ranking, best, rival)]


def _verdict(ranking: Ranking, on_equal_terms: bool) -> tuple[str, list[str]]:
    """The title, and what else must be said for it to be understood."""
    best, *rivals = ranking.solvers
    second, most = rivals[0], max(rivals, key=ranking.solved)
    if ranking.solved(most) > ranking.solved(best):
        more = [] if most == second else [f"{most} solved {ranking.solved(most)}."]
        return f"{best} has the lowest mean, but {most} solved more", more
    if any(ranking.lead(best, rival).over_repeats is None for rival in rivals):
        advice = (
            f"With a single run on an instance, a lead cannot be told from {ranking.measure.noise}: use --repeats 3."
        )
        return f"{best} leads, but noise was not measured", [advice]
    if close := _close_rivals(ranking):
        return f"{_TIE} between {best} and {close[0]}", [_why_close(ranking, best, close[0])]
    if not on_equal_terms:
        return f"{best} leads, but not on equal terms", []
    measured = ranking.measured_lead(best, second)
    if measured is not None and measured.ratio < 1:
        return f"{best} leads by solving more, but not in {ranking.measure.speed}", []
    return f"{best} wins", []


def _why_close(ranking: Ranking, best: str, rival: str) -> str:
    if not is_beyond_noise(ranking.lead(best, rival)):
        return f"The lead over {rival} in the ranking's mean is within {ranking.measure.noise}."
    return f"{rival} solved as many, and is not clearly {ranking.measure.slower} on instances that both solved."


def _is_narrow(interval: Interval) -> bool:
    return interval[1] <= WIDEST_INTERVAL * interval[0]


def _excludes_one(interval: Interval) -> bool:
    return interval[0] > 1 or interval[1] < 1


def _on_noise(interval: Interval, noise: str) -> str:
    side = "beyond" if _excludes_one(interval) else "within"
    if not _is_narrow(interval):
        return f"{side} {noise}, but the repeats vary too much to say how large it is"
    low, high = interval
    return f"{side} {noise} (95% interval {figure(low)} to {figure(high)} over repeats)"


def _on_other_instances(lead: Lead) -> str:
    if lead.over_instances is None or lead.instances < FEWEST_INSTANCES:
        return "there are too few instances to say whether it holds on others"
    if not _is_narrow(lead.over_instances):
        return "the ratio varies too much between instances to say what it would be on others"
    low, high = lead.over_instances
    tie = "" if _excludes_one(lead.over_instances) else ", which includes a tie"
    return f"the 95% interval over instances is {figure(low)} to {figure(high)}{tie}"


def _times_as_much(lead: Lead, ranking: Ranking) -> str:
    return f"{figure(lead.ratio)}× {ranking.measure.as_much}"


def _outside_the_tuning(
    ranking: Ranking, best: str, second: str, tuned_on: Collection[str], unrecognised: Collection[str]
) -> str:
    """The instances that a solver was tuned on say nothing of others."""
    count, unseen = len(ranking.instances), [name for name in ranking.instances if name not in tuned_on]
    at_least = "at least " if any(name in unrecognised for name in unseen) else ""
    tuning = f"{best} was tuned on {at_least}{count - len(unseen)} of the {count}, or their kin"
    lead = measured_lead_of((ranking.cells[name, second], ranking.cells[name, best]) for name in unseen)
    if lead is None:
        return f"{tuning}, so they do not show whether that holds on others."
    rest = f"on {lead.instances} others, {second} took {_times_as_much(lead, ranking)}"
    return f"{tuning}; {rest} ({_on_other_instances(lead)})."


def _margin(ranking: Ranking, best: str, second: str, with_interval: bool) -> str:
    """One sentence."""
    count, own, rivals = len(ranking.instances), ranking.solved(best), ranking.solved(second)
    counts = f"{best} solved {own} of {count}, and {second} solved {rivals}; "
    if (lead := ranking.measured_lead(best, second)) is None:
        unit = "times" if ranking.measure is TIME else "steps"
        return f"{counts}no instance was solved by both, so their {unit} cannot be compared."
    speed = f"{second} took {_times_as_much(lead, ranking)} as {best} on the {lead.instances} that both solved"
    if with_interval and lead.over_repeats is not None:
        speed += f", which is {_on_noise(lead.over_repeats, ranking.measure.noise)}"
    return f"{'' if own == rivals == count else counts}{speed}."


def _on_its_reach(
    ranking: Ranking, best: str, second: str, tuned_on: Collection[str], unrecognised: Collection[str]
) -> list[str]:
    """What the ratio says of other instances."""
    if (lead := ranking.measured_lead(best, second)) is None:
        return []
    if any(name in tuned_on for name in ranking.instances):
        return [_outside_the_tuning(ranking, best, second, tuned_on, unrecognised)]
    return [f"{_on_other_instances(lead).capitalize()}."]


def _runner_up(ranking: Ranking, ours: Collection[str]) -> str:
    """To beat another solver of our own shows little."""
    best, *others = ranking.solvers
    outsiders = [other for other in others if other not in ours and ranking.solved(other)]
    return outsiders[0] if best in ours and outsiders else others[0]


def headline(
    ranking: Ranking,
    advantages: Sequence[str] = (),
    tuned_on: Collection[str] = (),
    ours: Collection[str] = (),
    unrecognised: Collection[str] = (),
) -> Headline:
    """`advantages` say why the first solver was not measured on equal terms, if so.

    `tuned_on` names the instances on which that solver was tuned, and `ours` the solvers that this project made.
    Of the `unrecognised` instances it is not known whether it was tuned on them.
    """
    if not ranking.instances:
        return Headline("No instance could be compared")
    if not any(map(ranking.solved, ranking.solvers)):
        return Headline("No solver solved any instance")
    best, *others = ranking.solvers
    if not others:
        title = f"{best} solved {ranking.solved(best)} of {len(ranking.instances)}"
        return Headline(title, "It was the only solver, so there is nothing to rank.")
    title, caveats = _verdict(ranking, on_equal_terms=not advantages)
    second = _close_rivals(ranking)[0] if title.startswith(_TIE) else _runner_up(ranking, ours)
    # Intervals know only of noise, so times from unequal terms get none. Nor does a tie, whose verdict is one.
    with_intervals = not advantages and not title.startswith(_TIE)
    if with_intervals:
        caveats += _on_its_reach(ranking, best, second, tuned_on, unrecognised)
    both = [*ranking.column(best), *ranking.column(second)]
    if ranking.measure is TIME and any(cell.solver_seconds is not None for cell in both):
        caveats.append("A command-line solver's time includes starting it and reading the file.")
    sentence = _margin(ranking, best, second, with_intervals)
    if second != others[0]:
        is_tied = title.startswith(_TIE)
        sentence += f" {second} is the highest-placed solver that is {'not clearly behind' if is_tied else 'not ours'}."
    return Headline(title, sentence, [*advantages, *caveats])
