"""UCBVI (Azar et al., 2017): plan in the estimated model, with a bonus on every reward."""

from dataclasses import dataclass
from typing import NamedTuple

from numpy.random import Generator

from ..._base.arrays import Floats, Ints, largest
from ..._base.checks import number, settle
from ...learners.base import Episode, Problem, update_rule
from .model import COUNT, NEXT, SUCCESSOR, ModelBased, record
from .ucbq import bonus


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]
    V: Floats  # [h, s]
    B: Floats  # [h, s, a]: the bonus, refreshed at the visited step only; -inf if not allowed
    N: Ints  # this and the rest are the counts, which model.py explains
    reward_sum: Floats
    head: Ints
    links: Ints


@update_rule(Tables)
def learn(tables: Tables, scale: float, episode: Episode, rng: Generator) -> None:
    Q, V, B, N, reward_sum, head, links = tables
    H, S, A = Q.shape
    states, actions, rewards = episode
    for h in range(len(actions)):
        layer, s, a = h % len(N), states[h], actions[h]
        record(tables, layer, s, a, rewards[h], states[h + 1])
        B[h, s, a] = scale * bonus(N[layer, s, a], H - h)

    for h in range(H - 1, -1, -1):
        layer = h % len(N)
        untried = V[h + 1, :S].mean()  # pays nothing, and leads anywhere with equal chance
        for s in range(S):
            for a in range(A):
                total = reward_sum[layer, s, a]
                link = head[layer, s, a]
                while link:
                    total += links[link, COUNT] * V[h + 1, links[link, SUCCESSOR]]
                    link = links[link, NEXT]
                n = N[layer, s, a]
                estimate = total / n if n > 0 else untried
                Q[h, s, a] = estimate + B[h, s, a]
            V[h, s] = min(H, largest(Q[h, s]))


@dataclass(frozen=True, kw_only=True)
class UCBVI(ModelBased):
    """Optimistic value iteration, replanned after every episode.

    Args:
        pooled: Assume that all steps share their dynamics, which is more than ReversedQ assumes.
        bonus: A factor on the bonus of the actions tried. An untried one keeps the largest value.
    """

    bonus: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, bonus=number("bonus", self.bonus, 0, 1e9))

    def new_tables(self, problem: Problem, rng: Generator) -> tuple[Tables, float]:
        V0 = problem.steps_left()
        Q = problem.action_values(V0)
        V = problem.state_values(V0)
        return Tables(Q, V, Q.copy(), *self.no_counts(problem)), self.bonus
