"""ReversedQ and RandomizedQ in plain NumPy, to read and to extend.

Each idea is a small method, so a change to the learner replaces one of them.
A comment that opens with [n] marks line n of the paper's Algorithm 1. The
paper counts steps from 1, and the code from 0.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from ._base.arrays import Floats
from .learners.extendable import Extendable, beta, check_rewards

__all__ = ["RandomizedQ", "ReversedQ", "beta"]


class ReversedQ(Extendable):
    """The paper's Algorithm 1."""

    J = 10  # members in each ensemble
    kappa = 1.0  # widens the distributions of the rates
    n0: float  # the prior count: 1/S, unless it is set
    eta: float  # the mixing rate: 1/(√H + 1), unless it is set

    def __init__(
        self,
        H: int,
        S: int,
        A: int,
        rng: Generator,
        **settings: Any,
    ) -> None:
        self.H, self.S, self.A, self.rng = H, S, A, rng
        self.configure(settings, n0=1 / S, eta=1 / (np.sqrt(H) + 1))
        # [1] Every estimate starts high, and every count at zero.
        self.V0 = np.array([self.start(h) for h in range(H)] + [0.0])
        self.Q = self.V0[:H, None, None] + np.zeros((S, A))
        self.Q_tilde_j = self.Q[..., None] + np.zeros(self.J)
        self.Q_breve_j = self.Q_tilde_j.copy()
        self.Q_breve = self.Q.copy()
        self.V_tilde = self.V0[:, None] + np.zeros(S + 1)
        self.V_tilde[:, S] = 0  # an episode that ends early is in state S
        self.V_breve = self.V_tilde.copy()
        self.N = np.zeros((H, S, A))

    def start(self, h: int) -> float:
        """The starting value at step h: the most that can still be earned."""
        return self.H - h

    def act(self, h: int, s: int) -> int:
        # [4] Act greedily.
        return int(self.Q[h, s].argmax())

    def learn(
        self,
        states: list[int],
        actions: list[int],
        rewards: list[float],
        terminated: bool,
    ) -> None:
        check_rewards(rewards)  # each from 0 to 1
        # [9] Walk the episode from its last step to its first.
        for i in self.order(len(actions)):
            # [10] Recall what happened at step i.
            s, a, r, s_next = states[i], actions[i], rewards[i], states[i + 1]

            self.visit(i, s, a, r, s_next)

    def order(self, steps: int) -> range:
        """The order in which to learn an episode's steps: backward."""
        return range(steps - 1, -1, -1)

    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        """Learn from one step."""
        self.move(i, s, a, r, s_next)
        self.publish(i, s, a)
        self.set_q(i, s, a)
        self.set_fast_value(i, s)
        # [21] Count the visit.
        self.N[i, s, a] += 1

    def rates(self, i: int, s: int, a: int) -> tuple[Floats, Floats]:
        # [11] Draw a rate for each fast member.
        n = (self.N[i, s, a] + self.n0) / self.kappa
        w_tilde = beta(self.rng, (self.H + 1) / self.kappa, n, self.J)
        # [12] Draw a rate for each slow member.
        w_breve = beta(self.rng, 1 / self.kappa, n, self.J)

        return w_tilde, w_breve

    def move(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        w_tilde, w_breve = self.rates(i, s, a)
        # [13] Move the fast members toward their target.
        fast = self.Q_tilde_j[i, s, a]
        target = r + self.V_tilde[i + 1, s_next]
        fast[:] = (1 - w_tilde) * fast + w_tilde * target
        # [14] Move the slow members toward theirs.
        slow = self.Q_breve_j[i, s, a]
        target = r + self.V_breve[i + 1, s_next]
        slow[:] = (1 - w_breve) * slow + w_breve * target

    def publish(self, i: int, s: int, a: int) -> None:
        # [16] Find the most hopeful slow member.
        j_temp = self.Q_breve_j[i, s, a].argmax()
        # [18] Publish its estimate.
        self.Q_breve[i, s, a] = self.Q_breve_j[i, s, a, j_temp]

        self.set_slow_value(i, s)

    def set_slow_value(self, i: int, s: int) -> None:
        # [19] A state's slow value is the largest that it has published.
        self.V_breve[i, s] = max(self.Q_breve[i, s])

    def set_q(self, i: int, s: int, a: int) -> None:
        # [20] Mix the two estimates. Q may only fall.
        self.Q[i, s, a] = min(self.Q[i, s, a], self.mix(i, s, a))

    def mix(self, i: int, s: int, a: int) -> float:
        fast: float = max(self.Q_tilde_j[i, s, a])
        slow: float = self.Q_breve[i, s, a]
        return self.eta * fast + self.eta * slow

    def set_fast_value(self, i: int, s: int) -> None:
        # [15] Find the greedy action, now that Q has changed.
        a_temp = self.Q[i, s].argmax()
        # [17] A state's fast value is that of its greedy action.
        self.V_tilde[i, s] = min(self.V0[i], max(self.Q_tilde_j[i, s, a_temp]))


class RandomizedQ(ReversedQ):
    """The paper's baseline, as we rebuild it: just what differs."""

    def __init__(self, *given: Any, **settings: Any) -> None:
        super().__init__(*given, **settings)
        self.M = np.zeros(self.N.shape)  # visits in this stage
        self.stage = np.zeros(self.N.shape, int)  # stages finished

    def start(self, h: int) -> float:
        """Twice the most that can still be earned."""
        return 2 * (self.H - h)

    def order(self, steps: int) -> range:
        """Forward."""
        return range(steps)

    def visit(self, i: int, s: int, a: int, r: float, s_next: int) -> None:
        """Learn from one step, but publish only if it ends a stage."""
        self.move(i, s, a, r, s_next)
        self.set_q(i, s, a)
        self.set_fast_value(i, s)
        self.N[i, s, a] += 1
        self.M[i, s, a] += 1
        if self.M[i, s, a] == self.length(self.stage[i, s, a]):
            self.end_stage(i, s, a)

    def rates(self, i: int, s: int, a: int) -> tuple[Floats, Floats]:
        """The slow rates count this stage's visits alone."""
        n = (self.N[i, s, a] + self.n0) / self.kappa
        m = (self.M[i, s, a] + self.n0) / self.kappa
        w_tilde = beta(self.rng, (self.H + 1) / self.kappa, n, self.J)
        w_breve = beta(self.rng, 1 / self.kappa, m, self.J)
        return w_tilde, w_breve

    def mix(self, i: int, s: int, a: int) -> float:
        """The weights add up to 1."""
        fast: float = max(self.Q_tilde_j[i, s, a])
        slow: float = self.Q_breve[i, s, a]
        return (1 - self.eta) * fast + self.eta * slow

    def length(self, stage: int) -> int:
        """The visits in a stage, after this many are finished."""
        visits = (1 + 1 / self.H) ** stage * self.H
        return int(visits + 1e-9)  # so that 5.999… counts as 6

    def end_stage(self, i: int, s: int, a: int) -> None:
        """Publish, and then reset the slow members."""
        self.publish(i, s, a)
        self.Q_breve_j[i, s, a] = self.V0[i]
        self.M[i, s, a] = 0
        self.stage[i, s, a] += 1
