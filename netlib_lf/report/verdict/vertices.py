"""How often a solver's answers are vertices. The ranking's table and its caution give the same figures."""

from ...results.stats import Ranking


def vertex_count(ranking: Ranking, solver: str) -> tuple[int, int]:
    """Of the instances that it solved: on how many every x was a vertex, and on how many the test could tell."""
    verdicts = [{run.vertex for run in cell.runs} for cell in ranking.column(solver) if cell.solved]
    vertices = verdicts.count({True})
    return vertices, vertices + sum(False in own for own in verdicts)


def on_an_easier_job(ranking: Ranking) -> str:
    """A caution, or nothing."""
    if len(ranking.solvers) < 2:
        return ""
    best, second = ranking.solvers[:2]
    (own, tested), (rivals, rivals_tested) = vertex_count(ranking, best), vertex_count(ranking, second)
    if own == tested or 2 * own >= rivals:
        return ""
    return (
        f"{best} does an easier job: it gave a vertex on {own} of {tested} instances tested, and {second} on {rivals} "
        f"of {rivals_tested}."
    )
