"""LeanQ, our own model-free learner.

It keeps what it knows apart from what it hopes to find, and acts on
Q = value + hope + bonus.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.jit import borrowing
from ...learners.base import Episode, Problem, update_rule
from .pooling import Poolable

# An untried action is worth this many times the steps left, so it goes first.
UNTRIED = 2.0
# A state with an untried action hopes for this share of its headroom.
UNTRIED_HOPE = 0.7
# An action tried n times hopes for at least DOUBT / n² of its headroom.
DOUBT = 1 / 32
# The weight of the bonus, which is in proportion to the noise.
BONUS = 0.4
NO_ERROR = 1e-9  # an error below this is only rounding

SQUARES, WEIGHTS = 0, 1  # the columns of `errors`

Entry = tuple[int, int, int]  # a step, a state and an action


class Tables(NamedTuple):
    Q: Floats  # [h, s, a]: value + hope + bonus, which it acts on
    N: Ints  # [h, s, a]: tries
    usual: Ints  # [h, s, a]: the one next state that is remembered
    share: Floats  # [h, s, a]: its weight in the average of the targets
    rest: Floats  # [h, s, a]: the rest of that average
    stray: Floats  # [h, s, a]: the hope last seen in any other next state
    V: Floats  # [h, s]: the best value, with no optimism in it
    U: Floats  # [h, s]: the hope of doing better than V, divided by the age
    errors: Floats  # [h, 2]: a weighted sum of squared errors, and its weight
    age: Floats  # [1]: one, plus the episodes for each entry of Q


class Settings(NamedTuple):
    pooled: bool
    pace: float  # what an episode adds to the age


@borrowing
def value_of(t: Tables, at: Entry) -> float:
    """An action's average target, with its usual next state valued afresh."""
    h = at[0]
    return float(t.rest[at] + t.share[at] * t.V[h + 1, t.usual[at]])


@borrowing
def note_error(t: Tables, at: Entry, r: float, s_next: int) -> None:
    """Add how far the target is from the value to this step's noise."""
    h = at[0]
    n = t.N[at]
    error = r + t.V[h + 1, s_next] - value_of(t, at)
    # A sure action says nothing of the others' noise.
    if n > 0 and abs(error) > NO_ERROR:
        t.errors[h, SQUARES] += error**2 / n
        t.errors[h, WEIGHTS] += 1 / n


@borrowing
def note_stray(t: Tables, at: Entry, s_next: int, rate: float) -> None:
    """Meet a next state that is not the usual one. It may take that place."""
    h = at[0]
    if rate > (1 - rate) * t.share[at]:  # it now outweighs the usual one
        old = t.usual[at]
        t.rest[at] += t.share[at] * t.V[h + 1, old]
        t.stray[at] = t.U[h + 1, old]
        t.usual[at] = s_next
        t.share[at] = 0.0
    else:
        t.stray[at] = t.U[h + 1, s_next]


@borrowing
def average_in(t: Tables, at: Entry, r: float, s_next: int) -> None:
    """Take a target into the average, without the usual next state's value."""
    h = at[0]
    root = math.sqrt(len(t.Q) - h)  # of the steps left
    rate = root / (root + t.N[at])
    if s_next != t.usual[at]:
        note_stray(t, at, s_next, rate)

    if s_next == t.usual[at]:
        t.rest[at] += rate * (r - t.rest[at])
        t.share[at] += rate * (1 - t.share[at])
    else:
        t.rest[at] += rate * (r + t.V[h + 1, s_next] - t.rest[at])
        t.share[at] -= rate * t.share[at]


@borrowing
def hope_of(t: Tables, at: Entry, headroom: float) -> float:
    """What a tried action may yet gain: further on, or by more tries."""
    h = at[0]
    w = t.share[at]
    ahead = w * t.U[h + 1, t.usual[at]] + (1 - w) * t.stray[at]
    doubt = DOUBT * headroom / float(t.N[at]) ** 2
    return float(min(t.age[0] * max(ahead, doubt), headroom))


@borrowing
def bonus(variance: float, tries: int, visits: int) -> float:
    """The likely error of an average, and more for a neglected action."""
    neglect = math.sqrt(visits / tries)
    return BONUS * math.sqrt(variance / tries * neglect)


@borrowing
def rank(t: Tables, h: int, s: int) -> None:
    """Work out Q for a state's tried actions, and then its V and U."""
    H, _, A = t.Q.shape
    left = H - h
    visits = t.N[h, s].sum()
    variance = t.errors[h, SQUARES] / max(t.errors[h, WEIGHTS], 1.0)
    best = 0.0  # of the values
    brightest = 0.0  # of the values with their hopes
    more_to_try = False
    for a in range(A):
        at = (h, s, a)
        if t.N[at] > 0:
            value = value_of(t, at)
            hopeful = value + hope_of(t, at, left - value)
            t.Q[at] = hopeful + bonus(variance, t.N[at], visits)
            best = max(best, value)
            brightest = max(brightest, hopeful)
        elif t.Q[at] > -math.inf:  # the action is allowed
            more_to_try = True

    hope = brightest - best
    if more_to_try:
        hope = max(hope, UNTRIED_HOPE * (left - best))
    t.V[h, s] = best
    t.U[h, s] = hope / t.age[0]


@update_rule(Tables)
def learn(t: Tables, settings: Settings, episode: Episode, _: object) -> None:
    """Learn backward. Pooled, what one step showed is learned at every step."""
    states, actions, rewards = episode
    pooled, pace = settings
    H = len(t.Q)
    for i in range(len(actions) - 1, -1, -1):
        s, a, r, s_next = states[i], actions[i], rewards[i], states[i + 1]
        first, last = (0, H - 1) if pooled else (i, i)
        for h in range(last, first - 1, -1):
            at = (h, s, a)
            note_error(t, at, r, s_next)
            average_in(t, at, r, s_next)
            if t.Q[at] > -math.inf:  # pooled, it may not be allowed here
                t.N[at] += 1
            rank(t, h, s)
    t.age[0] += pace


@dataclass(frozen=True, kw_only=True)
class LeanQ(Poolable):
    """Our own model-free learner, which is not in the paper.

    Args:
        pooled: Assume that all steps are alike. Prefer :class:`Planner`: pooled
            LeanQ can repeat one untried action for a whole episode, and bad
            luck can leave it stuck for good.
    """

    def new_tables(
        self,
        problem: Problem,
        rng: object,
    ) -> tuple[Tables, Settings]:
        most = problem.steps_left()
        Q = problem.action_values(UNTRIED * most)
        U = problem.state_values(most)
        U[:, problem.S] = 0  # nothing is left to find after the end
        tables = Tables(
            Q=Q,
            N=np.zeros(Q.shape, np.int64),
            usual=np.zeros(Q.shape, np.int64),
            share=np.zeros(Q.shape),
            rest=np.zeros(Q.shape),
            stray=np.zeros(Q.shape),
            V=problem.state_values(np.zeros_like(most)),
            U=U,
            errors=np.zeros((problem.H, 2)),
            age=np.ones(1),
        )
        # Pooled, an episode teaches each step as much as H episodes would.
        lessons = problem.H if self.pooled else 1
        return tables, Settings(self.pooled, lessons / np.isfinite(Q).sum())

    def table_bytes(self, H: int, S: int, A: int, episodes: int) -> int:
        # Six tables by action and two by state, of 8 bytes an entry.
        return 8 * (H + 1) * (S + 2) * (6 * A + 2)

    def episode_work(self, H: int, S: int, A: int) -> int:
        updates = H * H if self.pooled else H
        return updates * (50 + 10 * A)
