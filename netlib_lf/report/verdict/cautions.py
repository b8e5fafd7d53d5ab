"""Reasons to read results with care: those that could change the verdict, and the others."""

from ...problems.lp import is_relaxed
from ...results.manifest import Results
from ...results.measures import TIME, Measure
from ...results.stats import Ranking
from . import by_steps, hidden_costs, interleaving
from .disputes import on_unproved_rays
from .doubtful_answers import broken_rows, disagreements, is_off_the_optimum
from .starvation import on_starvation
from .vertices import on_an_easier_job


def _on_times(results: Results) -> list[str]:
    found = [on_starvation(results)]
    if (workers := results.manifest.workers_per_host) > 1:
        found.append(
            f"{workers} jobs ran in parallel on one machine. That disturbs timings: they share caches and memory "
            "bandwidth."
        )
    return [words for words in [*found, by_steps.on_compiled_rivals(results)] if words]


def on_the_whole(results: Results, measure: Measure = TIME) -> list[str]:
    """Those that bear on every figure."""
    manifest, found = results.manifest, _on_times(results) if measure is TIME else by_steps.cautions(results)
    if edited := [run for run in results.runs if run.is_contradicted]:
        found.insert(
            0,
            f"Do not trust this folder: {len(edited)} record(s) contradict their own figures, and count as failures "
            f"here. The first is of {edited[0].solver} on {edited[0].instance}: {edited[0].message}.",
        )
    if manifest.rule_edition < manifest.settings.rule.edition:
        found.append(
            f"These runs were judged by an earlier edition of the rule {manifest.settings.rule.name}. On models with "
            "very large or very small numbers, its verdicts may differ from today's: measure again to be sure."
        )
    begun = {(run.instance, run.solver) for run in results.runs}
    planned = sum(len(i.solvers or manifest.solvers) for i in manifest.instances if i.repeats != 0)
    if len(begun) < planned:
        found.append(f"Incomplete: {len(begun)} of {planned} pairs of instance and solver have run so far.")
    return found + (interleaving.gaps_of_merging(results) if manifest.merged else [])


def on_fairness(results: Results) -> list[str]:
    """In detail. Where one of these favours the first solver, unequal_terms.py has a line on it."""
    return [*interleaving.cautions(results), *hidden_costs.by_cores(results).values()]


def _on_relaxing(results: Results) -> str:
    relaxed = {run.instance for run in results.runs if is_relaxed(run.warnings)}
    share = f"{len(relaxed)} of the {len(results.manifest.instances)}"
    return f"Integer models were solved as LPs, which says little of solving them whole: {share}." if relaxed else ""


def _on_those_left_out(results: Results, ranking: Ranking) -> str:
    left_out = {run.instance for run in results.runs if not run.ran} - set(ranking.instances)
    share = f"{len(left_out)} of the {len(results.manifest.instances)} instances"
    return (
        f"{share} could not be compared, and no figure includes {'it' if len(left_out) == 1 else 'them'}."
        if left_out
        else ""
    )


def of_a_ranking(results: Results, ranking: Ranking) -> tuple[list[str], list[str]]:
    """Those that could change its verdict, and the others."""
    weighty, others = [*on_the_whole(results, ranking.measure), on_unproved_rays(results)], []
    weighty += [on_an_easier_job(ranking), _on_relaxing(results)]
    weighty += [_on_those_left_out(results, ranking) if ranking.instances else ""]
    if ranking.measure is TIME:
        others += [*on_fairness(results), *hidden_costs.by_build(results).values()]
    (weighty if is_off_the_optimum(results, ranking.solvers[0]) else others).append(disagreements(results))
    others.append(broken_rows(results)[1])
    return [words for words in weighty if words], [words for words in others if words]
