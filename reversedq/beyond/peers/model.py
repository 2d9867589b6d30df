"""Counts of the transitions seen, for the model-based learners.

Each (layer, state, action) heads a linked list of the next states that it has led to, so memory
grows with what was seen and not with H·S·A·S. There is a layer per step, or one when pooled.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.jit import compiled
from ...learners.base import Problem
from .pooling import Poolable

# The columns of `links`. Row 0 ends every list, and its COUNT is the number of rows in use.
SUCCESSOR, COUNT, NEXT = range(3)
SOONER = 1 - 1e-7  # a discount that only breaks ties, so that a best policy does not dawdle


@compiled
def record(tables: Any, layer: int, s: int, a: int, reward: float, s_next: int) -> None:
    """Count one transition."""
    tables.N[layer, s, a] += 1
    tables.reward_sum[layer, s, a] += reward
    links, link = tables.links, tables.head[layer, s, a]
    while link and links[link, SUCCESSOR] != s_next:
        link = links[link, NEXT]
    if not link:
        link = links[0, COUNT]
        links[0, COUNT] += 1
        links[link, SUCCESSOR], links[link, NEXT] = s_next, tables.head[layer, s, a]
        tables.head[layer, s, a] = link
    links[link, COUNT] += 1


@compiled
def look_ahead(tables: Any, layer: int, V_next: Floats) -> tuple[Floats, float]:
    """Each action's mean of reward + V_next, or 0 if untried; and the sum of V_next's variances."""
    links, worth, variance = tables.links, np.zeros(tables.N.shape[1:]), 0.0
    for (s, a), n in np.ndenumerate(tables.N[layer]):
        if n:
            link, total, squares = tables.head[layer, s, a], 0.0, 0.0
            while link:
                count, value = links[link, COUNT], V_next[links[link, SUCCESSOR]]
                total, squares = total + count * value, squares + count * value**2
                link = links[link, NEXT]
            worth[s, a] = (tables.reward_sum[layer, s, a] + total) / n
            variance += max(squares / n - (total / n) ** 2, 0.0)
    return worth, variance


@dataclass(frozen=True, kw_only=True)
class ModelBased(Poolable):
    """A learner whose tables hold ``N``, ``reward_sum``, ``head`` and ``links``."""

    @property
    def name(self) -> str:
        return type(self).__name__ + "-Pooled" * self.pooled

    def _no_counts(self, problem: Problem) -> tuple[Ints, Floats, Ints, Ints]:
        N = np.zeros((1 if self.pooled else problem.H, problem.S, problem.A), np.int64)
        return N, np.zeros(N.shape), N.copy(), np.array([[0, 1, 0]], np.int64)

    def _merits(self, tables: Any) -> Floats:
        Q, V = np.zeros(tables.Q.shape), tables.V.copy()
        for h in reversed(range(len(Q))):
            Q[h], _ = look_ahead(tables, h % len(tables.N), SOONER * V[h + 1])
            V[h, :-1] = Q[h].max(axis=1, where=tables.Q[h] > -np.inf, initial=0.0)
        return Q

    def _rescale(self, tables: Any, gain: float, lift: float) -> None:
        super()._rescale(tables, gain, lift)
        tables.reward_sum[:] = gain * tables.reward_sum + lift * tables.N

    def table_bytes(self, H: int, S: int, A: int, episodes: int) -> int:
        return 48 * ((H + 1) * (S + 1) * A + H * min(episodes, S * A * (S + 1)))

    def episode_work(self, H: int, S: int, A: int) -> int:
        return 20 * H * S * A

    def with_room(self, tables: Any, steps: int) -> Any:
        used = tables.links[: tables.links[0, COUNT]]
        room = np.zeros((min(steps, tables.N.size * (tables.N.shape[1] + 1)), 3), np.int64)
        return tables._replace(links=np.concatenate([used, room]))

    def _consistent(self, tables: Any) -> bool:
        links = tables.links
        return bool(
            len(links) > 0
            and links[0, COUNT] == len(links)
            and min(links.min(), tables.head.min()) >= 0
            and tables.head.max() < len(links)
            and links[:, SUCCESSOR].max() <= tables.N.shape[1]
            and (links[1:, NEXT] < np.arange(1, len(links))).all()
        )
