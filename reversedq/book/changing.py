"""Worlds that change: locks to change between, and a learner that outlives its world."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import reversedq as rq
from reversedq._base.arrays import Floats
from reversedq._base.interrupts import Stop
from reversedq.learners import Learner, find_learner
from reversedq.learners.base import Problem
from reversedq.problems.environments import LOCK_1, LOCK_2, SINK
from reversedq.running.trials import Training

Row = tuple[int, int, int, int, float, float]  # step, state, action, next state, chance, reward


class Player:
    """One seed of a built-in learner, which plays whichever world it is given next.

    Every world must be like the first in its sizes, its allowed actions and its scale of rewards.
    """

    def __init__(self, first: rq.MDP, learner: str | Learner = "reversedq", seed: int = 0) -> None:
        self._first = first
        self._training = Training(first, find_learner(learner), seed)

    @property
    def tables(self) -> Any:
        """The learner's own tables, so a change to them is a change to the learner."""
        return self._training.tables

    def play(self, world: rq.MDP, episodes: int) -> Floats:
        """Play and learn, and return each episode's reward."""
        if world is not self._training.mdp and not _alike(world, self._first):
            raise ValueError(
                "this world differs from the first in its sizes, its allowed actions or its scale "
                "of rewards, so the tables do not fit it; make a new Player"
            )
        rewards = np.empty(episodes)
        self._training.mdp = world
        self._training.play(rewards, np.empty(0), Stop())
        return rewards

    def restart(self) -> None:
        """Forget everything."""
        training = self._training
        training.tables, _ = training.learner.new_tables(Problem.of(training.mdp), training.rng)


def with_prizes(lock: rq.MDP, first: float, second: float) -> rq.MDP:
    """One of the paper's locks, with other prizes for Lock 1 and Lock 2."""
    prizes = {LOCK_1: first, LOCK_2: second}
    last = lock.shape[0] - 1
    rows = []
    for h, s, a, s_next, chance, reward in _rows(lock):
        if h == last and s in prizes and s_next != SINK:
            reward = prizes[s]
        rows.append((h, s, a, s_next, chance, reward))
    return _like(lock, rows)


def with_new_combination(lock: rq.MDP, seed: int) -> rq.MDP:
    """One of the paper's locks, in which every step of Lock 1 and Lock 2 needs another action."""
    H, S, A = lock.shape
    shift = np.random.default_rng(seed).integers(1, A, size=(H, S))
    rows = []
    for h, s, a, s_next, chance, reward in _rows(lock):
        if s in (LOCK_1, LOCK_2):
            a = (a + shift[h, s]) % A
        rows.append((h, s, a, s_next, chance, reward))
    return _like(lock, rows)


def _rows(mdp: rq.MDP) -> Iterator[Row]:
    H, S, A = mdp.shape
    for h, s, a in product(range(H), range(S), range(A)):
        for s_next, chance, reward in mdp.transitions(h, s, a):
            yield h, s, a, s_next, chance, reward


def _like(mdp: rq.MDP, rows: list[Row]) -> rq.MDP:
    H, S, A = mdp.shape
    return rq.MDP.from_transitions(rows, horizon=H, states=S, actions=A)


def _alike(one: rq.MDP, other: rq.MDP) -> bool:
    scales = {(mdp.dynamics.low, mdp.dynamics.width) for mdp in (one, other)}
    return len(scales) == 1 and np.array_equal(one.allowed, other.allowed)
