"""Planner, our own learner with a model: count, plan in the counts, and favour what is in doubt."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._base.arrays import Floats, Ints
from ..._base.jit import compiled
from ...learners.base import Episode, Problem, update_rule
from .model import COUNT, ModelBased, look_ahead, record


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]
    V: Floats  # [h, s]
    squares: Floats  # [layer, s, a]: the sum of the squared rewards
    N: Ints
    reward_sum: Floats
    head: Ints
    links: Ints


@compiled
def plan(tables: Tables, tried: int, age: float, reward_variance: float, rng: Generator) -> None:
    Q, V, N = tables.Q, tables.V, tables.N
    H, S, A = Q.shape
    chancy = 1 - tried / tables.links[0, COUNT]  # near 0 if each action has had one next state
    for h in range(H - 1, -1, -1):
        layer, left = h % len(N), H - h
        worth, variance = look_ahead(tables, layer, V[h + 1])
        noise = math.sqrt((variance * len(N) + reward_variance) / tried)
        for s in range(S):
            best = -1.0
            for a in range(A):
                n, q = N[layer, s, a], worth[s, a]
                # Pooled, a tempting action could fill the episode. So offer it at some steps only.
                often = (n + 2) / H + 40 / (S * A)
                offered = len(N) > 1 or often >= 1 or rng.random() < often
                if n == 0:
                    q = 2 * left if offered else -1
                elif offered:
                    doubt = math.sqrt(age / n) / n
                    unseen = 2 / tried + 0.015 * chancy * (left - q)  # a reward, and a next state
                    q += 0.8 * noise * math.sqrt(doubt) + unseen * doubt
                if Q[h, s, a] > -math.inf:  # the action is allowed
                    Q[h, s, a], best = q, max(best, q)
            V[h, s] = min(best, left) if best > -1 else left  # nothing here is known


@update_rule(Tables)
def learn(tables: Tables, constants: tuple[()], episode: Episode, rng: Generator) -> None:
    Q, _, squares, N, reward_sum, _, links = tables
    (states, actions, rewards), known = episode, links[0, COUNT]
    for h in range(len(actions)):
        record(tables, h % len(N), states[h], actions[h], rewards[h], states[h + 1])
        squares[h % len(N), states[h], actions[h]] += rewards[h] ** 2

    tried, untried, variance = 0, False, 0.0
    for (h, s, a), n in np.ndenumerate(N):
        if n:
            tried += 1
            variance += max(float(squares[h, s, a] / n - (reward_sum[h, s, a] / n) ** 2), 0.0)
        elif Q[h, s, a] > -math.inf and N[h, s].any():
            untried = True

    # To save time, seldom plan again in a large world with no chance in it and nothing left to try.
    sure = known == links[0, COUNT] == tried + 1 and variance < 1e-9
    if untried or not sure or rng.random() < 100 / tried:
        age = N.sum() / len(Q) / (tried / len(N))  # full episodes, for each action tried
        plan(tables, tried, age, variance, rng)


@dataclass(frozen=True, kw_only=True)
class Planner(ModelBased):
    """Our own learner with a model, which is not in the paper. It has nothing to tune.

    Args:
        pooled: Assume that all steps share their dynamics, and count them together.
    """

    random_ties = True

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, tuple[()]]:
        most, counts = problem.steps_left(), self._no_counts(problem)
        Q, V = problem.action_values(most), problem.state_values(most)
        return Tables(Q, V, np.zeros(counts[0].shape), *counts), ()

    def _rescale(self, tables: Tables, gain: float, lift: float) -> None:
        cross = 2 * gain * lift * tables.reward_sum
        tables.squares[:] = gain**2 * tables.squares + cross + lift**2 * tables.N
        super()._rescale(tables, gain, lift)
