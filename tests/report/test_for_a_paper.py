"""What leaves the page for a paper takes its key and its cautions along, and no advice on our commands."""

from support import TINY, made_up_record, made_up_results

from netlib_lf.bench.comparison import comparison
from netlib_lf.report.formats.folder import write_comparison
from netlib_lf.results.settings import Settings


def test_each_plot_has_a_caption_with_its_key_and_each_table_a_label(tmp_path):
    labels = ["askm:beta=5:zeta=2", "askm:beta=9:zeta=2", "askm:beta=20:zeta=2"]
    write_comparison(made_up_results([made_up_record("p", s, 1.0 + k) for k, s in enumerate(labels)]), tmp_path)
    for plot in ("ranking", "profile", "map", "pair"):
        caption = (tmp_path / f"{plot}-caption.tex").read_text()
        assert rf"\label{{fig:{plot}}}" in caption and "askm:beta=5 is askm:beta=5:zeta=2." in caption
        assert "met the rule accuracy" in caption and ("beta=20 is" in caption) == (plot != "pair")
    for table in ("ranking", "times", "iterations"):
        assert rf"\label{{tab:{table}}}" in (tmp_path / f"{table}.tex").read_text()
    ranking = (tmp_path / "ranking.tex").read_text()
    assert "--repeats" in (tmp_path / "report.md").read_text() and "-repeats" not in ranking
    assert "With a single run on an instance, a lead cannot be told from" in ranking


def test_curves_are_recorded_for_every_seed():
    study = comparison([TINY], ["skm"], Settings(repeats=4, first_seed=2), curves=1)
    assert list(study.curve_seeds_for(study.instances[0])) == [2, 3, 4, 5]
