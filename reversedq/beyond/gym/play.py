"""Seeded play of a Gymnasium environment, steered by its table to where they could disagree."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..._base.arrays import Floats
from ..._base.sampling import stream
from ...problems.mdp import MDP
from ...problems.planning import solve
from .view import View

STEPS = 10_000  # the usual amount of play
MIXED = {"lasting": 0.15, "optimal": 0.1, "curious": 0.75}  # its shares
LONGEST = 5_000  # steps in one episode


class Step(NamedTuple):
    h: int
    state: int
    action: int
    seen: int | None  # None for an observation that the table does not have
    reward: float
    terminated: bool
    truncated: bool


class Player:
    """Plays episodes of three kinds.

    A curious one heads for the actions tried least. An optimal one earns the value that users will
    quote. A lasting one goes on as long as it can, to meet a time limit or a late change.
    """

    def __init__(self, view: View, mdp: MDP) -> None:
        self.view, self.mdp, self.steps, self._replan_at = view, mdp, 0, 0
        self.visits, self._novelty = (
            np.zeros(mdp.allowed_by_layer.shape),
            mdp.allowed_by_layer.astype(float),
        )
        d, (_, S, A) = mdp.dynamics, mdp.shape
        onward = csr_array((d.probability, d.successor, np.append(0, d.bounds[:, 1:])))
        onward.resize(self.visits.size, S)  # without the column for an ending
        self._onward = [onward[i : i + S * A] for i in range(0, self.visits.size, S * A)]
        self._seeds, self._jitter = count(), stream(0, "world").uniform(1, 1.01, (997, A))
        self._optimal = cache(lambda: solve(mdp).policy)

        # In an idle state nothing more can happen, so that to arrive is as good as to end.
        state = np.repeat(np.arange(self.visits.size) // A, np.diff(d.bounds).ravel())
        eventful = ((d.successor != state) & (d.successor != S)) | (d.reward[0] != 0)
        self.idle = np.isin(range(S), np.setdiff1d(state, state[eventful])) & (len(d.bounds) == 1)
        self._survival = self._ahead(np.where(self.idle, 0.0, 1.0), self.visits, 1.0)

    def play(self, until: int, **shares: float) -> Iterator[Step]:
        """Whole episodes until there have been so many steps, shared among the kinds named."""
        spent = dict.fromkeys(shares, 0)
        while self.steps < until:
            kind, before = min(shares, key=lambda kind: spent[kind] / shares[kind]), self.steps
            yield from self._episode(kind)
            spent[kind] += self.steps - before

    def _episode(self, kind: str) -> Iterator[Step]:
        view, s = self.view, self.view.reset(next(self._seeds))
        self.steps += 2  # about what a reset costs
        for h in range(self.mdp.shape[0]):
            a = self._choose(kind, h, s)
            if a is None or not self.mdp.allowed_by_layer[pair := (h % len(self.visits), s, a)]:
                return
            observation, reward, terminated, truncated, _ = view.env.step(view.moves.element(a))
            self.steps += 1
            self.visits[pair] += 1
            self._novelty[pair] = 0.01 / self.visits[pair] ** 2
            seen = view.state(observation)
            yield Step(h, s, a, seen, float(reward), bool(terminated), bool(truncated))
            if terminated or truncated or seen is None:
                return
            s = seen

    def _choose(self, kind: str, h: int, s: int) -> int | None:
        """The action, or None if a fresh episode would come to something new sooner."""
        here, jitter = (h % len(self.visits), s), self._jitter[self.steps % len(self._jitter)]
        if kind == "optimal":
            return int(self._optimal()[h, s])
        if kind == "lasting":
            return int(
                ((self._survival[h][s] + 1e-9 * self.mdp.allowed_by_layer[here]) * jitter).argmax()
            )
        if self.steps >= self._replan_at:
            d = self.mdp.dynamics
            self._plan = self._ahead(np.zeros(len(self.idle)), self._novelty, 0.95)
            self._afresh = self._plan[0][d.start].max(axis=1) @ d.start_probability
            self._replan_at = self.steps + max(60, self.visits.size // 50, self.steps // 100)
        values = np.maximum(self._novelty[here], self._plan[h][s])
        a = int((values * jitter).argmax())
        return a if h == 0 or values[a] > self._afresh / 2 else None

    def _ahead(self, V: Floats, prize: Floats, discount: float) -> list[Floats]:
        """By step, state and action: the best prize to be had later, or else V at the end."""
        (H, S, A), layers, plan = self.mdp.shape, len(self.visits), list[Floats]()
        for h in reversed(range(H)):
            plan.append(discount * (self._onward[h % layers] @ V).reshape(S, A))
            V, before = np.maximum(plan[-1], prize[h % layers]).max(axis=1), V
            if layers == 1 and (np.abs(V - before) <= 0.002 * V).all():
                break  # looking further would change little
        return [plan[-1]] * (H - len(plan)) + plan[::-1]
