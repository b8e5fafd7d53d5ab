"""Why the first solver of a ranking was not measured on the same terms as its rivals."""

from ...results.manifest import Results
from ...results.measures import TIME
from ...results.stats import Cell, Ranking
from . import hidden_costs
from .by_steps import on_time_limits, on_unlike_steps, out_of_steps
from .disputes import contradicted_answers, disputed_rays
from .doubtful_answers import where_it_breaks_rows
from .interleaving import is_interleaved
from .method import told_the_optimum


def _spans_machines(ranking: Ranking) -> bool:
    """Whether the runs on some one instance come from more than one host."""
    for name in ranking.instances:
        if len({run.host for solver in ranking.solvers for run in ranking.cells[name, solver].runs}) > 1:
            return True
    return False


def _gains_from_its_limit(own: Cell, rival: Cell) -> bool:
    """It is charged less for a failure than the rival would be, or it used time that the failed rival was not given."""
    own_limit, rival_limit = own.typical.time_limit, rival.typical.time_limit
    if not own.solved:
        return own_limit < rival_limit
    return not rival.solved and rival_limit < own.seconds


def _gains_from_limits(ranking: Ranking) -> bool:
    best, *rivals = ranking.solvers
    pairs = [pair for rival in rivals for pair in zip(ranking.column(best), ranking.column(rival), strict=True)]
    return any(_gains_from_its_limit(own, rival) for own, rival in pairs)


def _stopped_sooner(results: Results, ranking: Ranking) -> list[str]:
    """The rivals that failed for the budget of iterations in less time than the first took, and so may be faster."""
    own = dict(zip(ranking.instances, ranking.column(ranking.solvers[0]), strict=True))
    runs = [run for run in out_of_steps(results) if run.instance in own and own[run.instance].solved]
    return list(dict.fromkeys(run.solver for run in runs if run.total_seconds < own[run.instance].seconds))


def _in_time(results: Results, ranking: Ranking) -> list[str]:
    best, found = ranking.solvers[0], []
    if _spans_machines(ranking):
        found.append("The times on one instance come from different machines.")
    if not is_interleaved(results):
        found.append("The machine's speed may have changed between solvers that were not interleaved.")
    if _gains_from_limits(ranking):
        found.append(f"The solvers had different time limits, which favours {best}.")
    if sooner := _stopped_sooner(results, ranking):
        found.append(f"The iteration limit failed {', '.join(sooner)} in less time than {best} took.")
    if best in hidden_costs.by_build(results):
        found.append(f"The lead of {best} rests on its untimed build.")
    if best in hidden_costs.by_cores(results):
        found.append(f"{best} used several cores.")
    return found


def advantages(results: Results, ranking: Ranking) -> list[str]:
    """A sentence for each reason. With any of them, the solver leads but does not win."""
    if not ranking.instances or len(ranking.solvers) < 2:
        return []
    best = ranking.solvers[0]
    if ranking.measure is TIME:
        found = _in_time(results, ranking)
    else:
        found = [words for words in (on_unlike_steps(results), on_time_limits(results)) if words]
    told = told_the_optimum(results)
    untold = [solver for solver in ranking.solvers if solver not in told]
    if best in told and untold:
        found.append(f"{best} is told the optimal value, unlike {', '.join(untold)}.")
    if wrong := where_it_breaks_rows(results, best):
        found.append(f"On {wrong[0]}, the answer of {best} breaks a row by far, and another solver's does not.")
    contradicted = {name: words for (name, solver), words in contradicted_answers(results).items() if solver == best}
    found += [f"On {name}, the answer of {best} {words}." for name, words in contradicted.items()][:1]
    found += [words for (_, solver), words in disputed_rays(results).items() if solver == best][:1]
    return found
