"""Tables and figures."""

import csv
import io
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import reversedq as rq
from reversedq.beyond import LEARNERS
from reversedq.reports.plots import styles

ODD = r"=_a&<b>$\x{$%"


@pytest.fixture(scope="module")
def results():
    return rq.run(rq.Lock(), {"ReversedQ": "reversedq", ODD: "ucbq"}, episodes=50, seeds=4)


def test_a_label_stays_text(results):
    table = rq.score_table(results)
    assert ODD in str(table)
    assert "&amp;&lt;b&gt;" in table._repr_html_()
    assert r"=\_a\&\textless{}b\textgreater{}\$\textbackslash{}x\{\$\%" in table.to_latex()
    header, _, row = csv.reader(io.StringIO(table.to_csv()))
    assert header == ["Learner", "Score", "Score ci95"]
    assert (row[0], *map(float, row[1:])) == ("'" + ODD, *results[ODD].score)


def test_a_negative_score_stays_a_number_and_one_seed_has_no_interval():
    table = rq.Table(["name", "x"], [("a", rq.Estimate(-1.5, None))])
    assert table.to_csv().splitlines()[1] == "a,-1.5,"
    assert str(table).splitlines()[-1].split() == ["a", "-1.50"]


def test_curves_end_at_the_score(results):
    figure = Figure()
    ax = rq.plot_curves(results, figure.subplots())
    figure.savefig(io.BytesIO())  # would fail if the label were read as maths
    assert {text.get_text() for text in ax.get_legend().get_texts()} == set(results)
    for line, runs in zip(ax.lines, results.values(), strict=True):
        assert line.get_xydata()[-1] == pytest.approx([50, runs.score.mean])
    assert len(ax.collections) == 2


def test_a_window_scores_the_latest_episodes(results):
    ax, runs = rq.plot_curves(results, Figure().subplots(), window=10), results["ReversedQ"]
    expected = runs.scale(runs.returns[:, -10:].mean(axis=1)).mean()
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(expected)


def test_each_learner_keeps_a_style_of_its_own():
    every = styles([*LEARNERS, "mine"])
    assert len({tuple(style.values()) for style in every.values()}) == len(every)
    assert all(styles([name])[name] == every[name] for name in LEARNERS)


def test_the_curves_of_what_an_agent_returns():
    ax = rq.plot_curves(np.array([0, 4, -1.0]), Figure().subplots())
    assert ax.lines[0].get_ydata().tolist() == [0, 2, 1]
    assert (ax.get_ylabel(), ax.get_legend()) == ("Mean reward so far", None)
    ax = rq.plot_curves({"a": [[0, 2], [2, 4]], "b": [5, 5, 5]}, Figure().subplots(), window=1)
    assert [line.get_ydata().tolist() for line in ax.lines] == [[1, 3], [5, 5, 5]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["b", "a"]
    with pytest.raises(ValueError, match="number of episodes"):
        rq.plot_curves([], Figure().subplots())
    with pytest.raises(ValueError, match="a row for each seed"):
        rq.plot_curves(np.ones((2, 3, 4)), Figure().subplots())


def test_a_learner_with_no_published_score_keeps_its_row(results):
    header, _, ours, own = str(rq.score_table(results, rq.paper.LOCK.published)).splitlines()
    assert header.split() == ["Learner", "Paper", "Ours", "Agrees"]
    assert ours.startswith("ReversedQ")
    assert own.split() == [ODD, *str(results[ODD].score).split()]


@pytest.mark.parametrize(("fitted", "mark"), [(None, ""), ((), "no"), (["ReversedQ"], "yes")])
def test_a_row_is_marked_as_fitted_or_not_only_if_that_is_known(results, fitted, mark):
    table = rq.score_table(results, rq.paper.LOCK.published, fitted=fitted)
    assert [row["Fitted"] for row in csv.DictReader(io.StringIO(table.to_csv()))] == [mark, ""]


def test_a_label_in_another_spelling_gets_one_row(results):
    table = rq.score_table(rq.Results({"reversed_q": results[ODD]}), rq.paper.LOCK.published)
    assert [row[0] for row in table.rows] == ["ReversedQ"]


def test_titles_and_labels_may_be_numbers():
    table = rq.Table(["kappa", 0.5, 2], [("a", 1, 3)])
    assert str(table).split()[:3] == ["kappa", "0.5", "2"]
    assert ">0.5</th>" in table._repr_html_()
    assert r"kappa & 0.5 & 2 \\" in table.to_latex()
    assert table.to_csv().splitlines()[0] == "kappa,0.5,2"
    ax = rq.plot_curves({0.5: [0, 1], 2: [3, 4]}, Figure().subplots())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["2", "0.5"]


def test_no_results_give_empty_axes():
    assert not rq.plot_curves({}, Figure().subplots()).lines


def test_the_curve_of_anything_that_has_returns():
    ax = rq.plot_curves(SimpleNamespace(returns=[0, 4]), Figure().subplots())
    assert ax.lines[0].get_ydata().tolist() == [0, 2]
