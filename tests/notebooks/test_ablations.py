"""The classes that the ablation chapters teach with, and what those chapters share."""

import ast
from functools import cache

import numpy as np
import pytest

import reversedq as rq
from reversedq._base.sampling import stream
from reversedq.book.ablations import beside_paper, first, gains_told
from reversedq.book.study import PAPER, Study, same_runs
from tests.helpers import ROOT

TABLES = ("Q", "Q_tilde_j", "Q_breve_j", "Q_breve", "V_tilde", "V_breve", "N")
CLASSES = {
    "Backward": "RandomizedQ-Backward",
    "Update": "RandomizedQ-Update",
    "Init": "RandomizedQ-Init",
    "Together": "ReversedQ",
}


@cache
def sources(chapter):
    """The text of each class in a chapter, comments included."""
    text = (ROOT / "notebooks" / f"{chapter}.py").read_text(encoding="utf-8")
    lines, nodes = text.splitlines(), ast.parse(text).body
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    return {node.name: "\n".join(lines[node.lineno - 1 : node.end_lineno]) for node in classes}


@pytest.fixture(scope="module")
def taught():
    names = {"rq": rq}
    exec("\n".join(sources("09_together")[name] for name in CLASSES), names)
    return names


@pytest.mark.parametrize(
    ("name", "home"), [("Backward", "06_backward"), ("Update", "07_update"), ("Init", "08_init")]
)
def test_a_repeated_class_is_the_same_text(name, home):
    assert sources("09_together")[name] == sources(home)[name], f"copy {name} from {home}"


@pytest.mark.parametrize(("name", "built_in"), CLASSES.items())
def test_a_class_ends_with_the_tables_of_the_packages_learner(taught, name, built_in):
    chain, K = rq.Chain(states=3, horizon=5), 120
    mine = taught[name](*chain.shape, stream(0, "learner"))
    rq.run(chain, {"mine": lambda H, S, A, rng: mine}, episodes=K, seeds=1, jobs=1)
    for table in TABLES:
        theirs = rq.watch(chain, built_in, lambda t, k=table: getattr(t, k), episodes=K, every=K)
        np.testing.assert_allclose(getattr(mine, table), theirs[-1], rtol=1e-12, err_msg=table)


def test_same_runs_notices_a_missing_reset():
    class NoReset(rq.plain.RandomizedQ):
        def end_stage(self, i, s, a):
            members = self.Q_breve_j[i, s, a].copy()
            super().end_stage(i, s, a)
            self.Q_breve_j[i, s, a] = members

    assert same_runs(rq.plain.RandomizedQ, "RandomizedQ")
    assert not same_runs(NoReset, "RandomizedQ")


def test_the_papers_scores_stand_beside_the_right_problem_and_learner():
    pair = ["RandomizedQ", "RandomizedQ-Update"]
    found = Study(1, 1).run(pair)
    for ax, part in zip(beside_paper(found).axes, PAPER.values(), strict=True):
        for curve, marks, name in zip(ax.lines, ax.containers, pair, strict=False):
            assert marks[0].get_ydata() == [part.published[name].mean]
            assert marks[0].get_color() == curve.get_color()
        assert len(ax.containers) == len(pair)
    on_lock, on_chain = gains_told(found, pair[1]).split(" On the chain")
    assert on_lock.endswith("the paper's is 47.9.")
    assert on_chain.endswith("the paper's is −1.1.")


def test_runs_that_are_cut_short_score_as_shorter_runs_do():
    long, short = (
        rq.run(rq.Lock(), "RandomizedQ", episodes=episodes, seeds=2, jobs=1)
        for episodes in (200, 80)
    )
    cut = first(long, 80)["RandomizedQ"]
    np.testing.assert_array_equal(cut.scores, short["RandomizedQ"].scores)
