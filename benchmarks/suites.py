"""Sixteen small problems, on which the planner was shaped.

LeanQ was shaped on the eight of ``development``, and not on those of ``held_out``.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import reversedq as rq

Rows = Iterator[tuple[float, ...]]  # ([step,] state, action, next state, probability, reward)
END = -1


@dataclass(frozen=True)
class Drawn:
    """An environment whose transitions are listed afresh for each seed."""

    rows: Callable[[Generator, int, int, int], Rows]
    shape: tuple[int, int, int]

    def draw(self, seed: int = 0) -> rq.MDP:
        H, S, A = self.shape
        rows = list(self.rows(np.random.default_rng(seed), H, S, A))
        return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)


class Task(NamedTuple):
    env: Any  # an MDP, or something that draws one
    episodes: int
    alike: bool  # there are several steps, and they all share their dynamics


def development() -> dict[str, Task]:
    """The problems that LeanQ was developed on."""
    return {
        "Lock": Task(rq.Lock(), 500, False),
        "Chain": Task(rq.Chain(), 1200, True),
        "Grid": Task(rq.GridWorld(), 1000, True),
        "Deep Sea": Task(rq.DeepSea(), 1000, False),
        "Two arms": Task(Drawn(two_arms, (1, 1, 2)), 5000, False),
        "Frozen Lake": Task(rq.from_gymnasium("FrozenLake-v1", 30), 3000, True),
        "Tangle": Task(Drawn(random_mdp, (5, 6, 3)), 1000, True),
        "River": Task(Drawn(river, (20, 6, 2)).draw(), 1000, True),
    }


def held_out() -> dict[str, Task]:
    """The problems that played no part in LeanQ's design."""
    return {
        "Cliff": Task(rq.from_gymnasium("CliffWalking-v1", 25), 1500, True),
        "Shop": Task(Drawn(shop, (12, 9, 6)).draw(), 2000, True),
        "Machine": Task(Drawn(machine, (60, 6, 2)).draw(), 500, True),
        "Doors": Task(Drawn(doors, (15, 5, 4)), 2000, True),
        "Rare clicks": Task(Drawn(rare_clicks, (1, 1, 10)), 20000, False),
        "Shifting": Task(Drawn(shifting, (8, 8, 4)), 3000, False),
        "Offers": Task(Drawn(offers, (10, 8, 2)).draw(), 3000, False),
        "Stormy sea": Task(Drawn(stormy_sea, (8, 8, 3)), 2000, False),
    }


ABOUT = {
    "Lock": "The paper's lock",
    "Chain": "The paper's chain",
    "Grid": "Cross a slippery room to a corner that pays",
    "Deep Sea": "Only the right move at every step finds the treasure",
    "Two arms": "One arm pays 1 with chance 0.4, and the other with chance 0.6",
    "Frozen Lake": "Cross slippery ice, where a hole ends the episode",
    "Tangle": "Six states, with random moves and sure rewards",
    "River": "Drift down to a tiny reward, or swim upstream to a large one",
    "Cliff": "Walk along a cliff, where each step costs 1 and a fall 100",
    "Shop": "Order stock for a random demand, and pay for leftovers",
    "Machine": "Run a machine that costs more as it wears, or replace it",
    "Doors": "The more rarely a door opens, the better its room pays",
    "Rare clicks": "Ten arms that pay 1 with chances from 0.01 to 0.1",
    "Shifting": "Random moves and rewards, drawn anew for each step",
    "Offers": "Take the offer in hand, or wait while all offers shrink",
    "Stormy sea": "Deep Sea with moves that fail, and treasure half of the time",
}


class Share(NamedTuple):
    """A geometric mean over problems, with its 95% interval over those problems."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return "{:.2f} [{:.2f}, {:.2f}]".format(*self)


def share(problems: Iterable[rq.Results], learner: str, rival: str) -> Share:
    """A learner's regret over its rival's, where regret is 100 - score, and at least 1."""
    scores = [[each[who].score.mean for who in (learner, rival)] for each in problems]
    ours, theirs = np.maximum(100 - np.array(scores), 1).T
    log = rq.estimate(np.log(ours / theirs))
    return Share(*np.exp([log.mean, log.low, log.high]).tolist())


def two_arms(rng: Generator, H: int, S: int, A: int) -> Rows:
    return _arms(rng.permutation([0.4, 0.6]).tolist())


def rare_clicks(rng: Generator, H: int, S: int, A: int) -> Rows:
    return _arms(rng.permutation(np.linspace(0.01, 0.1, A)).tolist())


def _arms(chances: list[float]) -> Rows:
    for a, chance in enumerate(chances):
        yield 0, a, 0, chance, 1
        yield 0, a, 0, 1 - chance, 0


def random_mdp(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s, a in product(range(S), range(A)):
        reward, successors = rng.random(), rng.choice(S, 3, replace=False)
        for successor, chance in zip(successors, rng.dirichlet(np.ones(3)), strict=True):
            yield s, a, successor, chance, reward


def river(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s in range(S):
        yield s, 0, max(s - 1, 0), 1, 0.005 * (s == 0)
        back, stay, on = {0: (0, 0.4, 0.6), S - 1: (0.4, 0.6, 0)}.get(s, (0.05, 0.6, 0.35))
        for move, chance in [(-1, back), (0, stay), (1, on)]:
            if chance:
                yield s, 1, s + move, chance, s == S - 1


def shop(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s, a in product(range(S), range(A)):
        stock = min(s + a, S - 1)
        for demand, chance in enumerate([0.1, 0.2, 0.3, 0.25, 0.15]):
            sold = min(stock, demand)
            cost = 2 * (a > 0) + 2 * a + 0.3 * (stock - sold)
            yield s, a, stock - sold, chance, 5 * sold - cost


def machine(rng: Generator, H: int, S: int, A: int) -> Rows:
    for s in range(S):
        yield s, 0, s, 0.7, -(s**2)
        yield s, 0, min(s + 1, S - 1), 0.3, -(s**2)
        yield s, 1, 0, 1, -15


def doors(rng: Generator, H: int, S: int, A: int) -> Rows:
    for a, room in enumerate(rng.permutation(A) + 1):
        opens, pay = 0.4 ** (room - 1), 3.0 ** (room - A)
        yield 0, a, room, opens, 0
        yield 0, a, 0, 1 - opens, 0
        stays = rng.integers(A)
        for b in range(A):
            yield room, b, room * (b == stays), 1, pay * (b == stays)


def shifting(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s, a in product(range(H), range(S), range(A)):
        pays, successors = rng.beta(0.5, 1.5), rng.choice(S, 2, replace=False)
        for successor, chance in zip(successors, rng.dirichlet(np.ones(2)), strict=True):
            yield h, s, a, successor, chance * pays, 1
            yield h, s, a, successor, chance * (1 - pays), 0


def offers(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s in product(range(H), range(S)):
        yield h, s, 0, END, 1, 0.01 * s * 0.97**h
        for offer in range(S):
            yield h, s, 1, offer, 1 / S, 0


def stormy_sea(rng: Generator, H: int, S: int, A: int) -> Rows:
    for h, s in product(range(H), range(S)):
        right, back = rng.integers(A), max(s - 1, 0)
        for a in range(A):
            if a != right:
                yield h, s, a, back, 1, 0.01 / H
            elif s == S - 1:
                yield h, s, a, s, 0.5, 1
                yield h, s, a, s, 0.5, 0
            else:
                yield h, s, a, s + 1, 0.9, 0
                yield h, s, a, back, 0.1, 0
