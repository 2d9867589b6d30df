"""Seeded play of a Gymnasium environment, steered by its table to where they could disagree."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import Any, NamedTuple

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

_RESET_COST = 2  # in steps
_JITTERS = 997  # rows of small random factors that break ties; a prime, so no cycle keeps in step
_TRIED = 0.01  # an action's novelty after one try. An untried one's is 1
_PATIENCE = 0.95  # the discount on novelty that lies further off
_SETTLED = 0.002  # a plan stops looking ahead when its values change by a smaller share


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
        self.view = view
        self.mdp = mdp
        self.steps = 0
        self.visits = np.zeros(mdp.allowed_by_layer.shape)
        self.idle = _idle_states(mdp)
        self._novelty = mdp.allowed_by_layer.astype(float)
        self._onward = _transition_matrices(mdp)
        self._seeds = count()
        self._jitter = stream(0, "world").uniform(1, 1.01, (_JITTERS, mdp.shape[2]))
        self._replan_at = 0
        self._optimal = cache(lambda: solve(mdp).policy)
        no_prize = np.zeros(self.visits.shape)
        self._survival = self._ahead(np.where(self.idle, 0.0, 1.0), no_prize, 1.0)

    def play(self, until: int, **shares: float) -> Iterator[Step]:
        """Whole episodes until there have been so many steps, shared among the kinds named."""
        spent = dict.fromkeys(shares, 0)
        while self.steps < until:
            kind = min(shares, key=lambda kind: spent[kind] / shares[kind])
            before = self.steps
            yield from self._episode(kind)
            spent[kind] += self.steps - before

    def _episode(self, kind: str) -> Iterator[Step]:
        view = self.view
        s = view.reset(next(self._seeds))
        self.steps += _RESET_COST
        for h in range(self.mdp.shape[0]):
            layer = h % len(self.visits)
            a = self._choose(kind, h, s)
            if a is None or not self.mdp.allowed_by_layer[layer, s, a]:
                return
            observation, reward, terminated, truncated, _ = view.env.step(view.moves.element(a))
            self.steps += 1
            self.visits[layer, s, a] += 1
            self._novelty[layer, s, a] = _TRIED / self.visits[layer, s, a] ** 2
            seen = view.state(observation)
            yield Step(h, s, a, seen, float(reward), bool(terminated), bool(truncated))
            if terminated or truncated or seen is None:
                return
            s = seen

    def _choose(self, kind: str, h: int, s: int) -> int | None:
        """The action, or None if a fresh episode would come to something new sooner."""
        if kind == "optimal":
            return int(self._optimal()[h, s])
        layer = h % len(self.visits)
        jitter = self._jitter[self.steps % _JITTERS]
        if kind == "lasting":
            nudge = np.where(self.mdp.allowed_by_layer[layer, s], 1e-9, 0.0)  # if all are fatal
            return int(((self._survival[h][s] + nudge) * jitter).argmax())
        if self.steps >= self._replan_at:
            self._replan()
        values = np.maximum(self._novelty[layer, s], self._plan[h][s])
        a = int((values * jitter).argmax())
        return a if h == 0 or values[a] > self._afresh / 2 else None

    def _replan(self) -> None:
        """Find the way to what is novel. The larger the problem, the longer a plan must serve."""
        d = self.mdp.dynamics
        self._plan = self._ahead(np.zeros(len(self.idle)), self._novelty, _PATIENCE)
        self._afresh = self._plan[0][d.start].max(axis=1) @ d.start_probability
        self._replan_at = self.steps + max(60, self.visits.size // 50, self.steps // 100)

    def _ahead(self, V: Floats, prize: Floats, discount: float) -> list[Floats]:
        """By step, state and action: the best prize to be had later, or else V at the end."""
        H, S, A = self.mdp.shape
        layers = len(self.visits)
        last_first: list[Floats] = []
        for h in reversed(range(H)):
            later = discount * (self._onward[h % layers] @ V).reshape(S, A)
            last_first.append(later)
            V_next = V
            V = np.maximum(later, prize[h % layers]).max(axis=1)
            if layers == 1 and (np.abs(V - V_next) <= _SETTLED * V).all():
                break
        earlier = [last_first[-1]] * (H - len(last_first))  # which are much the same
        return earlier + last_first[::-1]


def _transition_matrices(mdp: MDP) -> list[Any]:
    """For each layer, the chances from each state and action to each state."""
    d = mdp.dynamics
    _, S, A = mdp.shape
    pairs = mdp.allowed_by_layer.size
    onward = csr_array((d.probability, d.successor, np.append(0, d.bounds[:, 1:])))
    onward.resize(pairs, S)  # without the column for an ending
    return [onward[first : first + S * A] for first in range(0, pairs, S * A)]


def _idle_states(mdp: MDP) -> Any:
    """Where nothing more can happen, so that to arrive is as good as to end."""
    d = mdp.dynamics
    _, S, A = mdp.shape
    idle = np.zeros(S, bool)
    if len(d.bounds) == 1:
        state = np.repeat(np.arange(S * A) // A, np.diff(d.bounds[0]))  # by transition
        moves = (d.successor != state) & (d.successor != S)
        idle[state] = True
        idle[state[moves | (d.reward[0] != 0)]] = False
    return idle
