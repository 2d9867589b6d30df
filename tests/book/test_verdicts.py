"""What the chapters judge claims with: the verdict, the swapped sinks and the tuning."""

import numpy as np
import pytest

import reversedq as rq
from reversedq.book import peers, verdicts
from reversedq.book.sinks import (
    PAIR,
    SINK,
    ForgivingLock,
    share_closed,
    sink_verdict,
    unforgiving_chain,
)
from reversedq.book.study import NOISY_BANDIT
from reversedq.book.verdicts import FAILS, HOLDS, UNSURE, listed, strict, verdict

NOISE = np.tile([-1.0, 1.0], 50)  # its 95% interval is ± 0.20, and its 99.9% interval ± 0.34


@pytest.mark.parametrize(
    ("means", "expected"),
    [
        ([0.35], HOLDS),
        ([0.33], UNSURE),
        ([-0.35], FAILS),
        ([1, 0.1], UNSURE),
        ([1, 0.1, -1], FAILS),
    ],
)
def test_a_verdict_needs_every_interval_clear_of_zero(means, expected):
    assert verdict(*(NOISE + mean for mean in means)) == expected


def test_one_seed_tells_nothing():
    assert verdict([5.0]) == UNSURE


def test_a_size_has_the_interval_of_its_verdict():
    assert strict(NOISE + 2) == pytest.approx((2, 0.341), abs=0.001)


def scoring(baseline, update):
    """Results in which the baseline and Update score this much, give or take a point."""
    ones = np.ones(len(NOISE))
    scores = {PAIR[0]: baseline * ones, PAIR[1]: update + NOISE}
    return rq.Results(
        {
            name: rq.Runs(each[:, None] / 100, None, ones, 0 * ones, ones, ones)
            for name, each in scores.items()
        }
    )


def test_the_sink_is_judged_by_the_share_of_the_missing_points():
    usual = {"lock": scoring(60, 70)}
    assert share_closed(usual["lock"]).mean() == pytest.approx(25)
    assert sink_verdict("lock", usual, {"lock": scoring(80, 81)}) == HOLDS
    assert sink_verdict("lock", usual, {"lock": scoring(80, 84)}) == FAILS
    assert sink_verdict("chain", usual, {"chain": scoring(80, 84)}) == HOLDS


def test_what_released_chapters_say_and_draw_under_their_four_readings():
    gains = dict(zip(rq.paper.READINGS, (8, 0, -3, 40), strict=True))
    found = {
        name: {"lock": scoring(50, 50 + gain), "chain": scoring(21, 21 + gain)}
        for name, gain in gains.items()
    }
    margin = verdicts.over(PAIR[1])
    assert verdicts.where(found, "lock", margin) == ["printed", "stated"]
    assert verdicts.span(found, "lock", margin) == "−3 to 40"
    note = verdicts.baseline_note(found)
    assert "50 under `searched`" in note
    assert "chain" not in note
    grid = verdicts.margins_figure(found, {"Update": margin}, "Change").axes[0]
    assert [text.get_text() for text in grid.texts] == ["+8", "(0)", "−3", "+40"]
    rows = verdicts.gains_figure(found, PAIR[1]).axes[0].get_yticklabels()
    assert [row.get_text() for row in rows] == [*gains, "the paper"]


def test_readings_as_a_phrase():
    assert listed([]) == "none"
    assert listed("ab") == "`a` and `b`"
    assert listed(rq.paper.READINGS) == listed(rq.paper.BOOK_READINGS) == "every reading"
    assert listed(rq.paper.READINGS[:3]) == "`printed`, `calibrated` and `searched`"


def test_the_forgiving_lock_differs_only_in_the_way_out_of_sink():
    usual, forgiving = rq.Lock().draw(3), ForgivingLock(rq.Lock()).draw(3)
    cells = np.ndindex(usual.shape)
    changed = {at[:2] for at in cells if usual.transitions(*at) != forgiving.transitions(*at)}
    assert changed == {(h, SINK) for h in range(4)}
    assert rq.solve(forgiving).value > rq.solve(usual).value


def test_the_unforgiving_chain_keeps_its_best_path_and_never_lets_go():
    chain = rq.Chain(states=4, horizon=8)
    sunk, right = unforgiving_chain(chain), np.ones((8, 5), int)
    assert rq.evaluate(sunk, right) == pytest.approx(rq.evaluate(chain.draw(), right[:, :4]))
    for state, action in [(2, 0), (4, 0), (4, 1)]:
        assert sunk.transitions(0, state, action) == [(4, 1.0, 1 / 64)]


def test_every_learner_gets_the_same_budget_and_other_seeds():
    assert {len(set(each)) for each in peers.CANDIDATES.values()} == {6}
    tried = dict(enumerate(peers.CANDIDATES["UCBQ"]))
    results = rq.run(NOISY_BANDIT, tried, episodes=300, seeds=9, seed=10_000)
    best = max(tried, key=lambda i: results[str(i)].score.mean)
    assert peers.tuned(NOISY_BANDIT, 300, 9, ["UCBQ"]) == {"UCBQ": tried[best]}
