"""One learner's run under one seed: a built-in one in compiled code, a user's own in Python."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats
from .._base.checks import fits, whole
from .._base.interrupts import Stop, uninterrupted
from .._base.sampling import stream
from ..learners import find_learner, warn_of_doubts
from ..learners.base import Learner, Problem
from ..problems.mdp import MDP
from .episodes import train
from .own import OwnLearner, train_own
from .worlds import environment

_NANOSECONDS_PER_CALL = 100_000_000  # Ctrl-C has to wait for a compiled call to end


class Trial(NamedTuple):
    returns: Floats
    values: Floats  # the exact value of each episode's policy, or empty
    seconds: float
    table_bytes: int


def trial(
    mdp: MDP, learner: Learner | OwnLearner, episodes: int, seed: int, exact: bool, stop: Stop
) -> Trial:
    began = time.thread_time()
    returns = np.zeros(episodes)
    values = np.zeros(episodes if exact else 0)
    size = 0
    if isinstance(learner, Learner):
        training = Training(mdp, learner, seed)
        training.play(returns, values, stop)
        size = sum(table.nbytes for table in training.tables)
    else:
        train_own(mdp, learner, seed, returns, values, stop)
    return Trial(returns, values, time.thread_time() - began, size)


class Training:
    """A built-in learner in the middle of a run."""

    def __init__(self, mdp: MDP, learner: Learner, seed: int) -> None:
        self.mdp = mdp
        self.learner = learner
        self.world = stream(seed, "world")
        self.rng = stream(seed, "learner")
        self.tables, self.constants = learner.new_tables(Problem.of(mdp), self.rng)

    def play(self, returns: Floats, values: Floats, stop: Stop) -> None:
        """Fill ``returns`` and ``values``, in compiled calls that are short enough for Ctrl-C."""
        H, S, A = self.mdp.shape
        work = self.learner.episode_work(H, S, A)
        if len(values):
            work += 10 * H * S * A  # to evaluate the policy
        batch = max(1, _NANOSECONDS_PER_CALL // work)
        for first in range(0, len(returns), batch):
            if stop.requested:
                break
            part = slice(first, first + batch)
            self.tables = self.learner.with_room(self.tables, H * len(returns[part]))
            with uninterrupted():
                train(
                    self.mdp.dynamics,
                    self.tables,
                    self.constants,
                    self.learner.random_ties,
                    self.world,
                    self.rng,
                    returns[part],
                    values[part],
                )
        self.tables = self.learner.with_room(self.tables, 0)


def watch(
    env: Any,
    learner: str | Learner,
    look: Callable[[Any], ArrayLike],
    *,
    episodes: int,
    seed: int = 0,
    every: int = 1,
) -> NDArray[Any]:
    """Look at a built-in learner's tables as it learns, in the very run that :func:`run` makes.

    Args:
        env: An :class:`MDP`, an environment such as :class:`Chain`, or a Gymnasium environment.
        learner: A built-in learner's name or settings.
        look: Gets the tables as a named tuple of read-only arrays, and returns numbers to keep,
            as ``lambda tables: tables.Q[0, 0]`` does. Every learner has ``Q``.
        episodes: The episodes in the run.
        seed: The run's seed.
        every: The episodes between looks. There is also one at the start, and one at the end.

    Returns:
        What ``look`` returned, with one row for each look.
    """
    source = environment(env)
    learner = find_learner(learner)
    K = whole("episodes", episodes)
    every = whole("every", every)
    warn_of_doubts(source, [learner], seed)
    fits("the learner's tables", learner.table_bytes(*source.shape, K) + 8 * min(K, every))
    training = Training(source.draw(seed), learner, seed)

    def look_now() -> NDArray[Any]:
        views = (np.broadcast_to(table, table.shape) for table in training.tables)  # read-only
        return np.array(look(training.tables._make(views)))

    seen = [look_now()]
    fits("what look() returns", 2 * seen[0].nbytes * (K // every + 2))
    for done in range(0, K, every):
        training.play(np.empty(min(every, K - done)), np.empty(0), Stop())
        seen.append(look_now())
    return np.array(seen)
