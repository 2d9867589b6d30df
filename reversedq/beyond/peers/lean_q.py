"""LeanQ, our own model-free learner. It keeps what it knows apart from what it hopes to find."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ...learners.base import Episode, Problem, update_rule
from .lean_upkeep import Upkeep


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]: value + hope + bonus, which the policy is greedy on
    N: Ints  # [h, s, a]: visits
    usual: Ints  # [h, s, a]: the one next state that is remembered
    share: Floats  # [h, s, a]: its weight in the average of the targets
    rest: Floats  # [h, s, a]: the rest of that average
    stray: Floats  # [h, s, a]: the hope last seen in any other next state
    V: Floats  # [h, s]: the best value, with no optimism in it
    U: Floats  # [h, s]: the hope of doing better than V, divided by the age
    errors: Floats  # [h, 2]: a weighted sum of squared errors, and the sum of the weights
    age: Floats  # [1]: one, plus the episodes per table entry


@update_rule(Tables)
def learn(tables: Tables, c: tuple[bool, float], episode: Episode, rng: object) -> None:
    Q, N, usual, share, rest, stray, V, U, errors, age = tables
    (H, _, A), (pooled, pace) = Q.shape, c
    states, actions, rewards = episode
    for i in range(len(actions) - 1, -1, -1):
        s, a, r, s_next = states[i], actions[i], rewards[i], states[i + 1]
        for h in range(H - 1, -1, -1) if pooled else range(i, i - 1, -1):
            # Average in the target, but leave the usual next state's value to be looked up afresh.
            at, n, old = (h, s, a), N[h, s, a], usual[h, s, a]
            rate = np.sqrt(H - h) / (np.sqrt(H - h) + n)
            error = r + V[h + 1, s_next] - (rest[at] + share[at] * V[h + 1, old])
            if n > 0 and abs(error) > 1e-9:  # a sure action says nothing of the others' noise
                errors[h, 0] += error**2 / n
                errors[h, 1] += 1 / n
            if s_next != old and (1 - rate) * share[at] < rate:
                rest[at] += share[at] * V[h + 1, old]
                usual[at], share[at], stray[at] = s_next, 0.0, U[h + 1, old]
            elif s_next != old:
                stray[at] = U[h + 1, s_next]
            hit = s_next == usual[at]
            rest[at] += rate * (r + (0.0 if hit else V[h + 1, s_next]) - rest[at])
            share[at] += rate * (hit - share[at])
            N[at] += Q[at] > -np.inf  # a pooled action may not be allowed at this step

            # Rank the state's tried actions anew. Hope lies further on, or in doubt of few tries.
            visits, noise = N[h, s].sum(), errors[h, 0] / max(errors[h, 1], 1.0)
            best, brightest, untried = 0.0, 0.0, False
            for b in range(A):
                tries, w, then = float(N[h, s, b]), share[h, s, b], (h + 1, usual[h, s, b])
                untried |= tries == 0 and Q[h, s, b] > -np.inf
                if tries > 0:
                    value = rest[h, s, b] + w * V[then]
                    ahead, room = w * U[then] + (1 - w) * stray[h, s, b], H - h - value
                    hope = min(age[0] * max(ahead, room / (32 * tries**2)), room)
                    bonus = 0.4 * np.sqrt(noise / tries * np.sqrt(visits / tries))
                    Q[h, s, b] = value + hope + bonus
                    best, brightest = max(best, value), max(brightest, value + hope)
            V[h, s] = best
            U[h, s] = max(brightest - best, untried * 0.7 * (H - h - best)) / age[0]
    age[0] += pace


@dataclass(frozen=True, kw_only=True)
class LeanQ(Upkeep):
    """Our own model-free learner, which is not in the paper.

    Args:
        pooled: Assume that all steps are alike. Prefer :class:`Planner`: pooled LeanQ can repeat
            one untried action for a whole episode, and bad luck can leave it stuck for good.
    """

    @property
    def name(self) -> str:
        return "LeanQ" + "-Pooled" * self.pooled

    def new_tables(self, problem: Problem, rng: object) -> tuple[Tables, tuple[bool, float]]:
        most = problem.steps_left()
        Q = problem.action_values(2 * most)  # beyond reach, so that untried actions go first
        N, usual = np.zeros((2, *Q.shape), np.int64)
        share, rest, stray = np.zeros((3, *Q.shape))
        V, U = problem.state_values(0 * most), problem.state_values(most)
        U[:, problem.S] = 0  # nothing is left to find after the end
        tables = Tables(Q, N, usual, share, rest, stray, V, U, np.zeros((problem.H, 2)), np.ones(1))
        return tables, (self.pooled, (problem.H if self.pooled else 1) / np.isfinite(Q).sum())

    def episode_work(self, H: int, S: int, A: int) -> int:
        return H * (50 + 10 * A) * (H if self.pooled else 1)
