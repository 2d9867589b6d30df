"""The built-in environments. Each holds its sizes, and draws the MDP that a seed meets."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, runtime_checkable

import numpy as np

from .._base.checks import choice, fits, number, settle, whole
from .._base.sampling import stream
from .mdp import MDP


@runtime_checkable
class Environment(Protocol):
    """What :func:`run` needs of an environment. An :class:`MDP` is one."""

    @property
    def shape(self) -> tuple[int, int, int]:
        """The horizon and the numbers of states and actions."""

    def draw(self, seed: int = 0) -> MDP:
        """The MDP that every learner meets under this seed."""


def check_room_for(transitions: int) -> None:
    """Refuse an environment too large to build, at about 400 bytes for each transition."""
    fits(f"building {transitions} transitions", 400 * transitions)


@dataclass(frozen=True, kw_only=True)
class Chain:
    """The paper's chain: a small reward at the near end, a large one at the far end.

    Episodes start in state 0. Action 0 is left and action 1 is right.

    Args:
        states: The chain's length.
        horizon: Steps in an episode.
        slip: The chance of moving the other way.
        reward_on: Whether an end state pays on ``"leaving"`` it or on ``"arriving"``.
    """

    states: int = 20
    horizon: int = 50
    slip: float = 0.1
    reward_on: str = "leaving"

    def __post_init__(self) -> None:
        settle(
            self,
            states=whole("states", self.states, least=2),
            horizon=whole("horizon", self.horizon),
            slip=number("slip", self.slip, 0, 1),
            reward_on=choice("reward_on", self.reward_on, ("leaving", "arriving")),
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.horizon, self.states, 2

    def draw(self, seed: int = 0) -> MDP:
        """The chain as an MDP, which is the same for every seed."""
        return self._mdp

    @cached_property  # so that an experiment builds and solves it once
    def _mdp(self) -> MDP:
        S = self.states
        check_room_for(4 * S)
        # One transition for each state and action, as meant and as slipped.
        s, a, slipped = np.indices((S, 2, 2)).reshape(3, -1)
        meant = np.where(a == 1, 1, -1)
        successor = np.clip(s + np.where(slipped, -meant, meant), 0, S - 1)
        chance = np.where(slipped, self.slip, 1 - self.slip)
        pay = np.zeros(S)
        pay[0], pay[-1] = 0.05, 1.0
        reward = pay[s] if self.reward_on == "leaving" else pay[successor]
        rows = np.column_stack([s, a, successor, chance, reward])
        return MDP.from_transitions(rows, horizon=self.horizon, states=S, actions=2)


START, LOCK_1, LOCK_2, SINK = range(4)


@dataclass(frozen=True, kw_only=True)
class Lock:
    """The paper's bidirectional diabolical combination lock (BDCL).

    The states are Start, Lock 1, Lock 2 and Sink, numbered 0 to 3. Each seed draws the one action
    per lock and step that keeps the agent on that lock.

    Args:
        actions: The number of actions.
        horizon: Steps in an episode, and so the locks' depth.
        p_fail: The chance, at each step but the last, of falling into Sink whatever the action.
        last_step: Whether a lock pays at the last step for ``"any"`` action, or only for one more
            ``"progress"`` action.
    """

    actions: int = 5
    horizon: int = 5
    p_fail: float = 0.02
    last_step: str = "any"

    def __post_init__(self) -> None:
        settle(
            self,
            actions=whole("actions", self.actions, least=2),
            horizon=whole("horizon", self.horizon, least=2),
            p_fail=number("p_fail", self.p_fail, 0, 1),
            last_step=choice("last_step", self.last_step, ("any", "progress")),
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.horizon, 4, self.actions

    def draw(self, seed: int = 0) -> MDP:
        """The lock with this seed's combination."""
        H, S, A = self.shape
        check_room_for(2 * H * S * A)
        progress = stream(seed, "layout").integers(A, size=(H, S))

        # One transition for each step, state and action, as meant and as failed.
        h, s, a, failed = np.indices((H, S, A, 2)).reshape(4, -1)
        last = h == H - 1
        holds = a == progress[h, s]
        if self.last_step == "any":
            holds |= last
        successor = np.where(holds, s, SINK)
        chosen_lock = np.where(a <= (A - 1) // 2, LOCK_1, LOCK_2)
        successor = np.where(s == START, chosen_lock, successor)
        successor = np.where(failed, SINK, successor)

        p_fail = np.where(last, 0.0, self.p_fail)
        chance = np.where(failed, p_fail, 1 - p_fail)
        prize = np.zeros(S)
        prize[LOCK_1], prize[LOCK_2] = 0.25, 1.0
        reward = np.where(last, prize[s], 0.0)
        reward[successor == SINK] = 1 / (8 * H)
        rows = np.column_stack([h, s, a, successor, chance, reward])
        return MDP.from_transitions(rows, horizon=H, states=S, actions=A)
