"""RandQL (Tiapkin et al., 2023): one ensemble, with randomised rates and a mixed-in prior."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._base.arrays import Floats, Ints, largest
from ..._base.sampling import fill_beta
from ...learners.base import Ensemble, Episode, Problem, update_rule


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]
    Q_j: Floats  # [h, s, a, j]
    V: Floats  # [h, s]
    N: Ints  # [h, s, a]


@update_rule(Tables)
def learn(tables: Tables, settings: tuple[float, ...], episode: Episode, rng: Generator) -> None:
    Q, Q_j, V, N = tables
    H, _, _, J = Q_j.shape
    kappa, n0 = settings
    states, actions, rewards = episode
    trust = np.empty(J)  # the weight that each member gives to what was seen, against the prior
    rate = np.empty(J)
    for h in range(len(actions)):
        s, a = states[h], actions[h]
        N[h, s, a] += 1
        n = N[h, s, a] + n0 * kappa
        fill_beta(rng, n, n0, trust)
        fill_beta(rng, (H + 1) / kappa, n / kappa, rate)
        seen = rewards[h] + V[h + 1, states[h + 1]]
        prior = H - h  # the most that can still be earned
        for j in range(J):
            target = trust[j] * seen + (1 - trust[j]) * prior
            Q_j[h, s, a, j] = (1 - rate[j]) * Q_j[h, s, a, j] + rate[j] * target
        Q[h, s, a] = min(Q[h, s, a], largest(Q_j[h, s, a]))
        V[h, s] = largest(Q[h, s])


@dataclass(frozen=True, kw_only=True)
class RandQL(Ensemble):
    """Randomised Q-learning, the forerunner of RandomizedQ.

    Args:
        ensemble: J, the members in the ensemble.
        kappa: κ, which widens the learning rate's distribution.
        n0: The number of prior transitions; 1/S if left out.
    """

    name = "RandQL"

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, tuple[float, ...]]:
        V0 = problem.steps_left()
        Q = problem.action_values(V0)
        Q_j = np.repeat(Q[..., None], self.ensemble, axis=3)
        tables = Tables(Q, Q_j, problem.state_values(V0), np.zeros(Q.shape, np.int64))
        n0 = 1 / problem.S if self.n0 is None else self.n0
        return tables, (self.kappa, n0)
