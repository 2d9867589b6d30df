"""The changing locks, and the learner that is carried from one to the next."""

import numpy as np
import pytest

import reversedq as rq
from reversedq.book.changing import Player, with_new_combination, with_prizes

LOCK = rq.Lock().draw(3)
REACHED = 0.98**4  # the chance that no step fails


def test_a_player_makes_the_very_run_that_run_makes_however_it_is_cut():
    player = Player(LOCK, "reversedq", seed=3)
    rewards = [*player.play(LOCK, 30), *player.play(LOCK, 70)]
    (runs,) = rq.run(LOCK, episodes=100, seeds=1, seed=3, jobs=1).values()
    assert rewards == runs.returns[0].tolist()


def test_a_player_is_paid_by_the_world_that_it_is_given():
    player = Player(LOCK)
    assert player.play(LOCK, 300).max() == 1
    assert player.play(with_prizes(LOCK, 0.25, 0.5), 100).max() == 0.5


def test_a_restart_forgets_everything():
    player = Player(LOCK)
    player.play(LOCK, 50)
    assert player.tables.N.sum() == 250
    player.restart()
    for table, fresh in zip(player.tables, Player(LOCK).tables, strict=True):
        np.testing.assert_array_equal(table, fresh)


@pytest.mark.parametrize("other", [rq.Lock(actions=6).draw(), with_prizes(LOCK, 1, 7)])
def test_a_world_that_the_tables_do_not_fit_is_refused(other):
    with pytest.raises(ValueError, match="make a new Player"):
        Player(LOCK).play(other, 1)


@pytest.mark.parametrize("last_step", ["any", "progress"])
def test_swapped_prizes_cost_the_old_policy_their_difference(last_step):
    old = rq.Lock(last_step=last_step).draw(3)
    new, best = with_prizes(old, 1, 0.25), rq.solve(old)
    assert rq.solve(new).value == pytest.approx(best.value)
    assert rq.evaluate(new, best.policy) == pytest.approx(best.value - 0.75 * REACHED)


@pytest.mark.parametrize("seed", range(5))
def test_a_new_combination_changes_every_right_action_and_nothing_else(seed):
    new = with_new_combination(LOCK, seed)
    before, after = rq.solve(LOCK), rq.solve(new)
    assert (before.policy[1:4, 1:3] != after.policy[1:4, 1:3]).all()
    assert after.value == pytest.approx(before.value)
    assert rq.evaluate(new) == pytest.approx(rq.evaluate(LOCK))
