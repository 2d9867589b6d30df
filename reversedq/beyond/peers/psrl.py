"""PSRL (Osband et al., 2013): act optimally in one model drawn from the posterior."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._base.arrays import Floats, Ints, largest
from ..._base.interrupts import uninterrupted
from ..._base.jit import compiled
from ...learners.base import Episode, Problem, update_rule
from .model import COUNT, NEXT, SUCCESSOR, ModelBased, record


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]
    V: Floats  # [h, s]
    N: Ints
    reward_sum: Floats  # of rewards turned into 0 or 1, so that a Beta prior is conjugate
    head: Ints
    links: Ints


@compiled
def draw_transitions(rng: Generator, links: Ints, link: int, out: Floats) -> None:
    """Draw next-state probabilities from Dirichlet(1/S + counts). ``out[S]`` is for ending."""
    S = len(out) - 1
    out[:] = 0.0
    prior = total = rng.standard_exponential()  # the prior's total weight is Gamma(1)
    while link:
        weight = rng.standard_gamma(float(links[link, COUNT]))
        out[links[link, SUCCESSOR]] = weight
        total += weight
        link = links[link, NEXT]
    # Share out the prior's weight by stick-breaking: about 20 draws, however large S is. One
    # uniform gives both the state and the share. The last 1e-9 of the weight is not split.
    while prior > 0.0:
        u = rng.random() * S
        piece = prior * (u - int(u)) if prior > 1e-9 * total else prior
        out[int(u)] += piece
        prior -= piece
    out *= 1.0 / total


@update_rule(Tables)
def learn(tables: Tables, constants: tuple[()], episode: Episode, rng: Generator) -> None:
    Q, V, N, wins, head, links = tables
    H, S, A = Q.shape
    states, actions, rewards = episode
    for h in range(len(actions)):
        win = 1.0 if rng.random() < rewards[h] else 0.0
        record(tables, h % len(N), states[h], actions[h], win, states[h + 1])

    P, R, drawn = np.empty((S, A, S + 1)), np.empty((S, A)), np.zeros((S, A), np.bool_)
    for h in range(H - 1, -1, -1):
        for s in range(S):
            for a in range(A):
                if Q[h, s, a] == -np.inf:  # not allowed
                    continue
                if len(N) > 1 or not drawn[s, a]:  # when pooled, one draw serves every step
                    layer, drawn[s, a] = h % len(N), True
                    n, won = N[layer, s, a], wins[layer, s, a]
                    R[s, a] = rng.beta(1 + won, 1 + n - won) if n else rng.random()
                    draw_transitions(rng, links, head[layer, s, a], P[s, a])
                value = R[s, a]
                for s_next in range(S + 1):
                    value += P[s, a, s_next] * V[h + 1, s_next]
                Q[h, s, a] = value
            V[h, s] = largest(Q[h, s])


@dataclass(frozen=True, kw_only=True)
class PSRL(ModelBased):
    """Posterior sampling, with Dirichlet(1/S) and Beta(1, 1) priors.

    Args:
        pooled: Assume that all steps share their dynamics, which is more than ReversedQ assumes.
    """

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, tuple[()]]:
        V0 = problem.steps_left()
        tables = Tables(
            problem.action_values(V0), problem.state_values(V0), *self._no_counts(problem)
        )
        nothing = Episode(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0))
        with uninterrupted():
            learn(tables, (), nothing, rng)  # the first episode follows a draw from the prior
        return tables, ()

    def table_bytes(self, H: int, S: int, A: int, episodes: int) -> int:
        return super().table_bytes(H, S, A, episodes) + 8 * S * A * (S + 2)

    def episode_work(self, H: int, S: int, A: int) -> int:
        return H * S * A * (400 + 2 * S)
