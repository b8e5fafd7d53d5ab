"""Puts a comparison's page together."""

from dataclasses import replace

from ..results.manifest import Results
from ..results.measures import TIME, Measure
from ..results.stats import Ranking
from .commit_range import range_page
from .labels import LabelParts, key_in_words, key_table, key_to_labels, relabelled, short_labels, whole_parts
from .page import Page
from .plots.by_instance import map_plot, pair_plot, profile_plot
from .plots.line_styles import looks
from .plots.ranking import ranking_plot
from .plots.sweep import sweep_plot
from .plots.trends import convergence_plot
from .plots.versions import versions_plot
from .repeating import to_repeat
from .tables import troubles
from .tables.instances import instance_table
from .tables.optima import optima_table
from .tables.ranking import brief_ranking, ranking_table
from .tables.spread import spread_table
from .tables.table import Table
from .tables.times import times_table
from .tables.versions import version_tables
from .verdict import by_steps, cautions, hidden_costs
from .verdict.disputes import dispute_tables
from .verdict.headline import Headline, headline
from .verdict.interleaving import is_interleaved
from .verdict.method import method_notes, on_the_standard, on_whose_they_are, our_own, seen_in_tuning, unrecognised
from .verdict.releases import headline_of_releases
from .verdict.setting import rule_in_brief
from .verdict.starvation import on_starvation
from .verdict.unequal_terms import advantages

_NO_WINNER = "No winner under the paper's rule"
_NO_WINNER_IF_STARVED = "No winner: other work slowed the solvers"
_WHY_NO_WINNER = (
    "It asks only for progress from x₀, so some solvers stop far from a solution while others run to optimality. "
    "For a fair race, give no --rule."
)


def _stops_at_unequal_quality(results: Results, measure: Measure) -> bool:
    """Row-action methods all halt at the first iterate that meets the rule, so their steps to it can be compared."""
    all_halt_alike = all(by_steps.is_row_action(run) for run in results.runs if run.ran and run.is_right)
    return results.manifest.settings.rule.stops_early and (measure is TIME or not all_halt_alike)


def _headline(results: Results, ranking: Ranking, is_ranked: bool) -> Headline:
    if not ranking.instances:
        return headline(ranking)
    unequal_terms = advantages(results, ranking)
    if not is_ranked:
        return Headline(_NO_WINNER, _WHY_NO_WINNER, [] if ranking.measure is TIME else unequal_terms)
    if ranking.measure is TIME and on_starvation(results) and len(ranking.solvers) > 1:
        return Headline(_NO_WINNER_IF_STARVED)
    tuned_on = seen_in_tuning(results, ranking.solvers[0])
    return headline(ranking, unequal_terms, tuned_on, our_own(results), unrecognised(results))


def _filled(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows]


def _remarks(results: Results) -> list[str]:
    return [rule_in_brief(results), *on_the_standard(results), *on_whose_they_are(results)]


def _with_plots(
    page: Page, results: Results, ranking: Ranking, timed: Ranking, is_ranked: bool, variants: dict[str, LabelParts]
) -> Page:
    look_of = looks(results.manifest.solvers)
    page = replace(page, convergence=convergence_plot(results, ranking, look_of))
    if not ranking.instances:
        return page
    remarks, time_map = _remarks(results), map_plot(results, ranking)
    trends = [sweep_plot(ranking, variants), versions_plot(results, timed) if timed.instances else None]
    return replace(
        page,
        picture=ranking_plot(ranking, look_of, is_ranked, remarks),
        trends=[plot for plot in trends if plot is not None],
        profile=profile_plot(ranking, look_of, is_ranked),
        time_map=time_map,
        pair=pair_plot(time_map) if len(ranking.solvers) > 1 else None,
    )


def _as_a_story(page: Page, results: Results, weighty: list[str]) -> Page:
    """If its solvers are versions that took turns, what has changed matters more than which of them wins."""
    if not is_interleaved(results) or on_starvation(results) or (told := headline_of_releases(results)) is None:
        return page
    opening = next(plot for plot in page.trends if plot.name == "versions")
    caveats = [*told.caveats, *hidden_costs.by_cores(results).values(), *weighty]
    trends = [plot for plot in page.trends if plot is not opening]
    return replace(page, title=told.title, sentence=told.sentence, caveats=caveats, opening=opening, trends=trends)


def comparison_page(results: Results, measure: Measure = TIME) -> Page:
    if (commits := results.manifest.commit_range) is not None:
        page = range_page(results, commits)
        by_time = [] if measure is TIME else ["A range of commits is shown by time; summary.csv has its iterations."]
        return replace(page, caveats=[*by_time, *page.caveats], to_repeat=to_repeat(results.manifest))
    key, variants = key_to_labels(results.manifest), whole_parts(results.manifest)
    results = relabelled(results, short_labels(results.manifest))
    timed = Ranking(results)
    ranking = timed if measure is TIME else Ranking(by_steps.counted(results), measure)
    is_ranked = not _stops_at_unequal_quality(results, measure)
    verdict, (weighty, others) = _headline(results, ranking, is_ranked), cautions.of_a_ranking(results, ranking)
    in_full = ranking_table(results, ranking)
    in_full.notes += [*others, *([] if is_ranked else [_WHY_NO_WINNER])]
    wrong = _filled(*dispute_tables(results), troubles.not_compared(results), troubles.failure_table(results))
    warnings = _filled(troubles.warnings_from_solvers(results), troubles.reading_warnings(results))
    page = Page(
        title=verdict.title,
        sentence=verdict.sentence,
        caveats=[*verdict.caveats, *weighty],
        picture=None,
        brief=brief_ranking(ranking, is_ranked, [*key_in_words(key, ranking.solvers[:1]), *_remarks(results)]),
        tables=_filled(
            in_full, *wrong, *version_tables(results, timed), spread_table(results, timed), *warnings, key_table(key)
        ),
        troubles=[*wrong, *warnings],
        details=_filled(times_table(results, ranking), optima_table(results)),
        method=method_notes(results),
        to_repeat=to_repeat(results.manifest),
        instances=instance_table(results),
    )
    page = _with_plots(page, results, ranking, timed, is_ranked, variants)
    return _as_a_story(page, results, weighty) if measure is TIME and is_ranked and ranking.instances else page
