"""paper.compare: the same runs as ``run``, gains paired by seed, and each way to show them."""

import csv
import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from scipy import stats

import reversedq as rq

ON_LOCK = rq.ReversedQ(reading=rq.Reading(value_timing="before"))
LABEL = "_$<b>$"


@pytest.fixture(scope="module")
def found():
    mine = {"Lock": ON_LOCK, "chain": "random"}
    return rq.paper.compare({LABEL: mine}, seeds=3, seed=7, jobs=1)


def test_each_problem_gets_its_own_learner_with_its_own_reading(found):
    for part, learner in ((rq.paper.LOCK, ON_LOCK), (rq.paper.CHAIN, "random")):
        pair = {LABEL: learner, "ReversedQ": "reversedq"}
        alone = rq.run(part.env, pair, episodes=part.episodes, seeds=3, seed=7, jobs=1)
        assert list(found[part.name]) == [*rq.paper.LEARNERS, LABEL]
        for label, runs in alone.items():
            np.testing.assert_array_equal(found[part.name][label].returns, runs.returns)


def test_the_table_holds_the_paired_interval(found):
    rows = {row["Learner"]: row for row in csv.DictReader(io.StringIO(found.to_csv()))}
    for problem, results in found.items():
        test = stats.ttest_rel(results[LABEL].scores, results["ReversedQ"].scores)
        column = f"{problem.capitalize()} gain"
        mean, half = (float(rows[LABEL][key]) for key in (column, f"{column} ci95"))
        assert (mean - half, mean + half) == pytest.approx(tuple(test.confidence_interval()))
        assert rows["ReversedQ"][column] == ""
    assert found.gain("lock", "reversedq", over=LABEL).mean == -found.gain("lock", LABEL).mean


def test_it_fits_a_terminal_and_a_label_stays_text(found):
    assert "seeds 7 to 9" in str(found)
    assert max(map(len, str(found).splitlines())) <= 80
    assert "<b>" not in found._repr_html_()
    assert found._repr_html_().count("<img") == 1
    assert r"\_\$" in found.to_latex()


def test_the_key_names_each_curve(found):
    figure = found.figure()
    (key,) = figure.legends
    for ax, results in zip(figure.axes, found.values(), strict=True):
        ends = {line.get_color(): line.get_ydata()[-1] for line in ax.lines}
        for text, mark in zip(key.get_texts(), key.get_lines(), strict=True):
            assert ends[mark.get_color()] == pytest.approx(results[text.get_text()].score.mean)
    assert len(key.get_texts()) == 6


def test_a_script_with_no_screen_is_told_how_to_save(found, capsys, tmp_path):
    matplotlib.use("agg")
    found.show()
    out, err = capsys.readouterr()
    assert out == f"{found}\n"
    assert "no screen" in err
    found.show(tmp_path / "curves.PDF")
    assert (tmp_path / "curves.PDF").read_bytes().startswith(b"%PDF")
    with pytest.raises(ValueError, match="choose from png"):
        found.show(tmp_path / "curves.doc")


@pytest.mark.parametrize(
    ("learners", "message"),
    [
        (rq.ReversedQ(eta=0.5), "one of the paper's five"),
        (rq.plain.ReversedQ, "one of the paper's five"),
        ({"lock": "random", "chain": "oracle"}, "lock names a problem"),
        ({"Mine": {"lock": "random"}}, "no learner for the chain"),
        ({"Mine": {"lock": "random", "chian": "random"}}, "unknown problem 'chian'"),
    ],
)
def test_a_muddle_of_labels_is_refused(learners, message):
    with pytest.raises(ValueError, match=message):
        rq.paper.compare(learners)


def test_the_paper_imports_neither_matplotlib_nor_the_compiler_of_classes():
    heavy = "{'matplotlib', 'reversedq.compiling'} & set(sys.modules)"
    program = f"import sys, reversedq.paper; print({heavy})"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
