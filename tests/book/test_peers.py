"""Tuning, and the problems on which the planner's limits are shown."""

import pytest

import reversedq as rq
from benchmarks import blackjack
from benchmarks.blackjack import Hand
from reversedq.book.exits import two_exits
from reversedq.book.peers import CANDIDATES, best_of, planning_source


def test_every_learner_has_six_different_settings_with_its_defaults_first():
    for name, settings in CANDIDATES.items():
        assert len(set(settings)) == 6
        assert {setting.name for setting in settings} == {name}
        first = settings[0]
        assert first == type(first)() or name in ("RandomizedQ", "UCBVI-Pooled")


def test_tuning_keeps_the_best_setting_wherever_it_stands():
    for settings in (["random", "oracle"], ["oracle", "random"]):
        assert best_of(settings, rq.Lock(), episodes=20, seeds=2) == "oracle"


def test_the_released_chapter_can_print_the_planners_rule():
    assert planning_source().startswith("def plan(")


def test_the_good_exit_is_five_steps_away():
    assert rq.solve(two_exits(4)).value == pytest.approx(-4 * 0.04)
    assert rq.solve(two_exits(5)).value > 0.1


def test_an_ace_counts_as_eleven_while_it_can():
    assert Hand().plus(1).plus(1) == Hand(12, soft=True)
    assert Hand(17, soft=True).plus(10) == Hand(17, soft=False)
    assert Hand(11).plus(1) == Hand(12, soft=False)


def test_a_dealer_at_sixteen_busts_on_eight_cards_of_thirteen():
    assert blackjack.dealer_totals(Hand(16))[0] == pytest.approx(8 / 13)
