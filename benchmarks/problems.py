"""Fourteen problems that were fixed before the planner was designed, and played no part in it.

In all of them, the steps are alike.
"""

from itertools import product

import numpy as np
from numpy.random import Generator

from benchmarks.suites import END, Drawn, Rows, Task

MOVES = [(-1, 0), (0, 1), (1, 0), (0, -1)]


def set_aside() -> dict[str, Task]:
    return {
        "Twenty arms": Task(Drawn(dense, (1, 1, 20)), 5000, True),
        "Long shot": Task(Drawn(long_shot, (1, 1, 4)), 10000, True),
        "Customers": Task(Drawn(dense, (4, 10, 8)), 3000, True),
        "Four rooms": Task(Drawn(four_rooms, (60, 81, 4)).draw(), 1000, True),
        "Ladder": Task(Drawn(ladder, (40, 15, 4)), 1000, True),
        "Safe": Task(Drawn(safe, (20, 20, 3)), 1000, True),
        "Gambler": Task(Drawn(gambler, (30, 16, 8)).draw(), 3000, True),
        "Sparse web": Task(Drawn(sparse_web, (30, 50, 5)), 1000, True),
        "Gusts": Task(Drawn(gusts, (60, 70, 4)).draw(), 500, True),
        "Servers": Task(Drawn(servers, (50, 20, 2)).draw(), 1000, True),
        "Pig": Task(Drawn(pig, (12, 41, 2)).draw(), 5000, True),
        "Prices": Task(Drawn(prices, (15, 6, 12)).draw(), 3000, True),
        "Fishery": Task(Drawn(fishery, (25, 10, 4)).draw(), 20000, True),
        "Tree": Task(Drawn(tree, (4, 40, 3)), 5000, True),
    }


def dense(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Any action can lead anywhere, and has its own chance of paying 1."""
    for s, a in product(range(S), range(A)):
        pays = rng.beta(2, 2)
        for successor, chance in enumerate(rng.dirichlet(np.ones(S))):
            yield s, a, successor, chance * pays, 1
            yield s, a, successor, chance * (1 - pays), 0


def long_shot(rng: Generator, H: int, S: int, A: int) -> Rows:
    """The best arm pays 10 once in 12 pulls. The others pay less, and more often."""
    arms = rng.permutation([(0.4, 1), (1, 0.5), (3, 0.1), (10, 1 / 12)])
    for a, (prize, chance) in enumerate(arms):
        yield 0, a, 0, chance, prize
        yield 0, a, 0, 1 - chance, 0


def four_rooms(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Cross four slippery rooms to the far corner, which pays 1 and ends the episode."""
    walls = {(4, i) for i in range(9) if i not in (1, 6)}
    walls |= {(i, 4) for i in range(9) if i not in (2, 7)}
    for s, a, (b, (down, right)) in product(range(S), range(A), enumerate(MOVES)):
        row, column = s // 9 + down, s % 9 + right
        free = 0 <= row < 9 and 0 <= column < 9 and (row, column) not in walls
        there = 9 * row + column if free else s
        yield s, a, END if there == S - 1 else there, 0.05 + 0.8 * (a == b), there == S - 1


def ladder(rng: Generator, H: int, S: int, A: int) -> Rows:
    """One action climbs, and may slip a rung. The others fall to the foot, for a small reward."""
    for s in range(S):
        climbs = rng.integers(A)
        for a in range(A):
            if a == climbs:
                yield s, a, min(s + 1, S - 1), 0.8, s == S - 1
                yield s, a, max(s - 1, 0), 0.2, 0
            else:
                yield s, a, 0, 1, 0.02


def safe(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Dial a code with no step to spare. A wrong digit ends the episode, with a consolation."""
    for s in range(S):
        digit = rng.integers(A)
        for a in range(A):
            last = s == S - 1
            yield (s, a, END if last else s + 1, 1, last) if a == digit else (s, a, END, 1, 0.05)


def gambler(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Stake up to what you hold on a coin that wins 45% of the time, to get from 5 to 16."""
    for s, a in product(range(S), range(A)):
        purse, stake = (s + 5) % S, a + 1
        if stake <= min(purse, S - purse):
            for after, chance in [(purse + stake, 0.45), (purse - stake, 0.55)]:
                yield s, a, (after - 5) % S if 0 < after < S else END, chance, after == S


def sparse_web(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Each action has three successors, and only five actions in all pay anything."""
    paying = rng.choice(S * A, 5, replace=False)
    for s, a in product(range(S), range(A)):
        reward = rng.random() * (s * A + a in paying)
        for successor, chance in zip(rng.choice(S, 3), rng.dirichlet(np.ones(3)), strict=True):
            yield s, a, successor, chance, reward


def gusts(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Cross a grid in a gusty wind. Each step costs 1 until the goal."""
    winds = [0, 0, 0, 1, 1, 1, 2, 2, 1, 0]
    for s, (a, (down, right)), gust in product(range(S), enumerate(MOVES), (-1, 0, 1)):
        row, column = (s // 10 + 3) % 7, s % 10
        row = min(max(row + down - winds[column] + gust * (winds[column] > 0), 0), 6)
        column = min(max(column + right, 0), 9)
        yield s, a, END if (row, column) == (3, 7) else (row - 3) % 7 * 10 + column, 1 / 3, -1


def servers(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Admit a customer who pays 1, 2, 4 or 8 to one of four servers, or keep it for a better."""
    for busy, kind, a, comes in product(range(5), range(4), range(A), range(4)):
        admitted = a == 1 and busy < 4
        now = busy + admitted
        for freed, chance in [(0, 1 - 0.08 * now), (1, 0.08 * now)]:
            if chance:
                yield 4 * busy + kind, a, 4 * (now - freed) + comes, chance / 4, admitted * 2**kind


def pig(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Bank the total and stop, or roll again. A 1 loses everything."""
    for s in range(S):
        yield s, 0, END, 1, s
        for die in range(1, 7):
            yield s, 1, END if die == 1 else min(s + die, S - 1), 1 / 6, 0


def prices(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Sell six seats before the flight. The higher the price, the rarer a sale."""
    for sold, a in product(range(S), range(A)):
        chance = np.exp(-(a + 1) / 6)
        yield sold, a, sold + 1 if sold < S - 1 else END, chance, a + 1
        yield sold, a, sold, 1 - chance, 0


def fishery(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Catch up to three shoals a year. A stock grows fastest at half size, and can die out."""
    for s, a in product(range(S), range(A)):
        left = s + 1 - a
        if left <= 0:
            yield s, a, END, 1, s + 1
            continue
        grows = 0.1 + 3 * left / S * (1 - left / S)
        yield s, a, min(left + 2, S) - 1, grows, a
        yield s, a, left - 1, 1 - grows, a


def tree(rng: Generator, H: int, S: int, A: int) -> Rows:
    """Four choices of three lead to one of 81 leaves, each with its own chance of paying 1."""
    for s, a in product(range(S), range(A)):
        if (child := A * s + a + 1) < S:
            yield s, a, child, 1, 0
        else:
            pays = rng.beta(1, 3)
            yield s, a, END, pays, 1
            yield s, a, END, 1 - pays, 0
