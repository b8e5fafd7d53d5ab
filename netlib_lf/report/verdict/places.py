"""Which places of a ranking the measurements do not separate."""

from itertools import pairwise

from ...results.stats import Lead, Ranking


def is_beyond_noise(lead: Lead | None) -> bool:
    return lead is not None and lead.over_repeats is not None and lead.over_repeats[0] > 1


def is_clear_of(ranking: Ranking, best: str, rival: str) -> bool:
    """A rival that solved as many must also be behind in measured time, where neither shift nor charge can help."""
    if not is_beyond_noise(ranking.lead(best, rival)):
        return False
    return ranking.solved(rival) < ranking.solved(best) or is_beyond_noise(ranking.measured_lead(best, rival))


def is_noise_measured(ranking: Ranking) -> bool:
    return all(ranking.interval_of_mean(solver) is not None for solver in ranking.solvers)


def place_of(ranking: Ranking, solver: str) -> tuple[int, int]:
    """The best and the worst place that noise leaves open for it, from 1."""
    own = ranking.solvers.index(solver)
    ahead = sum(is_clear_of(ranking, other, solver) for other in ranking.solvers[:own])
    behind = sum(is_clear_of(ranking, solver, other) for other in ranking.solvers[own + 1 :])
    return 1 + ahead, len(ranking.solvers) - behind


def place_in_words(ranking: Ranking, solver: str) -> str:
    """With a question mark, if nothing is known of the noise."""
    if not ranking.solved(solver):
        return "–"
    if len(ranking.solvers) > 1 and not is_noise_measured(ranking):
        return f"{ranking.solvers.index(solver) + 1}?"
    best, worst = place_of(ranking, solver)
    return str(best) if best == worst else f"{best}–{worst}"


def ties(ranking: Ranking) -> dict[str, int]:
    """For each solver that is within noise of a neighbour in the ranking, the number of their group."""
    groups: dict[str, int] = {}
    solvers = [solver for solver in ranking.solvers if ranking.solved(solver)] if is_noise_measured(ranking) else []
    for place, (one, following) in enumerate(pairwise(solvers)):
        if not is_clear_of(ranking, one, following):
            groups[following] = groups.setdefault(one, place)
    return groups
