"""Blackjack as a table, so that a policy can be valued exactly.

Cards are drawn with replacement, the dealer sticks at 17, and a natural counts as any other 21.
"""

from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

import reversedq as rq
from benchmarks.suites import END

CARDS = {**dict.fromkeys(range(1, 10), 1 / 13), 10: 4 / 13}  # and their chances; an ace is 1
STICK, HIT = 0, 1
HORIZON = 10


class Hand(NamedTuple):
    total: int = 0
    soft: bool = False  # an ace is counting as 11

    def plus(self, card: int) -> "Hand":
        least = self.total + card - (10 if self.soft else 0)
        if (self.soft or card == 1) and least + 10 <= 21:
            return Hand(least + 10, True)
        return Hand(least, False)


HANDS = [Hand(total) for total in range(4, 22)] + [Hand(total, True) for total in range(12, 22)]
STATES = {pair: s for s, pair in enumerate(product(HANDS, CARDS))}  # a hand, and the dealer's card


@cache
def dealer_totals(hand: Hand) -> dict[int, float]:
    """The chance of each total that the dealer may end on, where a bust counts as 0."""
    if hand.total > 21:
        return {0: 1.0}
    if hand.total >= 17:
        return {hand.total: 1.0}
    chances: dict[int, float] = defaultdict(float)
    for card, chance in CARDS.items():
        for total, later in dealer_totals(hand.plus(card)).items():
            chances[total] += chance * later
    return chances


def deal() -> np.ndarray:
    """The chance of starting in each state."""
    start = np.zeros(len(STATES))
    for first, second, shown in product(CARDS, repeat=3):
        hand = Hand().plus(first).plus(second)
        start[STATES[hand, shown]] += CARDS[first] * CARDS[second] * CARDS[shown]
    return start


def game() -> rq.MDP:
    rows = []
    for (hand, shown), s in STATES.items():
        for total, chance in dealer_totals(Hand().plus(shown)).items():
            rows.append((s, STICK, END, chance, np.sign(hand.total - total)))
        for card, chance in CARDS.items():
            if hand.plus(card).total > 21:
                rows.append((s, HIT, END, chance, -1))
            else:
                rows.append((s, HIT, STATES[hand.plus(card), shown], chance, 0))
    return rq.MDP.from_transitions(
        rows, horizon=HORIZON, states=len(STATES), actions=2, start=deal()
    )
