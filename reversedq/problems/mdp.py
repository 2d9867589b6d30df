"""A finite-horizon tabular MDP, stored as the list of transitions that exist."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import fits, whole
from .dynamics import Booleans, Dynamics, at_step, build, choices
from .notes import listing, undiscounted, warn
from .shapes import Transitions, from_arrays, from_rows


class MDP:
    """A finite-horizon tabular MDP. Steps, states and actions count from 0.

    An action is not allowed where its reward is ``-inf`` or its probabilities are all 0, and a
    state with no action ends the episode. :ref:`The manual <inputs>` has the details.

    Args:
        P: Transition probabilities, with shape (S, A, S) or (A, S, S), with or without a leading
            H; or a list of sparse (S, S) matrices, one for each action.
        R: Rewards, with shape (S,), (S, A) or (H, S, A), or in any of P's forms.
            When S = A = H, give three-dimensional rewards as (1, S, A, S) or (H, S, A, 1).
        horizon: Steps in an episode. It can be left out when P or R has a leading H.
        start: The first state, or a distribution over states.
        action_first: Whether P is (A, S, S), which the shape tells unless S = A. Left out then,
            P is read as (S, A, S), with a warning if that matters.

    Attributes:
        shape: The horizon and the numbers of states and actions, as (H, S, A).
    """

    shape: tuple[int, int, int]

    # These, and store, place and choices, are for the package's own use.
    dynamics: Dynamics
    allowed_by_layer: Booleans  # [h, s, a], where one layer serves every step
    names: tuple[Sequence[object], ...] = ()  # of the states, and of the actions
    first_step = 0  # what the user calls it

    @undiscounted
    def __init__(
        self,
        P: Any,
        R: Any,
        horizon: int | None = None,
        start: ArrayLike = 0,
        *,
        action_first: bool | None = None,
    ) -> None:
        self.store(from_arrays(P, R, horizon, action_first), start)

    @classmethod
    @undiscounted
    def from_transitions(
        cls, rows: ArrayLike, *, horizon: int, states: int, actions: int, start: ArrayLike = 0
    ) -> MDP:
        """Build an MDP without ever holding a dense array.

        Args:
            rows: One ``(state, action, next state, probability, reward)`` per transition, with
                a leading step if the dynamics depend on it. Next state -1 ends the episode.
                A next state may be listed more than once. An action with no row is not allowed.
            horizon: Steps in an episode.
            states: The number of states.
            actions: The number of actions.
            start: The first state, or a distribution over states.
        """
        H, S, A = whole("horizon", horizon), whole("states", states), whole("actions", actions)
        fits(f"an MDP with horizon {H}, {S} states and {A} actions", H * S * A)
        mdp = cls.__new__(cls)
        mdp.store(from_rows(rows, H, S, A), start)
        empty_steps = np.flatnonzero(~mdp.allowed_by_layer.any(axis=(1, 2))).tolist()
        if empty_steps:
            warn(f"no row is for step {listing(empty_steps)}, so every episode ends before that")
        return mdp

    def store(
        self, given: Transitions, start: ArrayLike, where: Callable[[int], str] | None = None
    ) -> None:
        """Check and keep the transitions. ``where`` names a flat (h, s, a) in messages.

        :meta private:
        """
        self.shape = given.shape
        _, S, A = self.shape
        if not self.names:
            self.names = range(S), range(A)

        def place_of(pair: int) -> str:
            h = pair // (S * A) if given.layers > 1 else None
            place = self.place(h, pair // A % S, pair % A)
            return place + where(pair) if where else place

        self.dynamics, self.allowed_by_layer = build(given, start, place_of)

    def place(self, h: int | None, s: int, a: int | None = None) -> str:
        """A step, state and action, in the user's words.

        :meta private:
        """
        states, actions = self.names
        parts = []
        if h is not None:
            parts.append(f"step {h + self.first_step}")
        parts.append(f"state {states[s]!r}")
        if a is not None:
            parts.append(f"action {actions[a]!r}")
        return ", ".join(parts)

    @property
    def allowed(self) -> Booleans:
        """Whether each action can be taken, in a read-only array of shape (H, S, A)."""
        return np.broadcast_to(self.allowed_by_layer, self.shape)

    @property
    def choices(self) -> Booleans:
        """What a policy may name at each step and state.

        :meta private:
        """
        return np.broadcast_to(choices(self.allowed_by_layer), self.shape)

    @property
    def state_names(self) -> tuple[str, ...]:
        """Each state's name in the table that it came from, or else its number."""
        return tuple(map(str, self.names[0]))

    @property
    def action_names(self) -> tuple[str, ...]:
        """Each action's name in the table that it came from, or else its number."""
        return tuple(map(str, self.names[1]))

    def draw(self, seed: int = 0) -> MDP:
        """The MDP that a run with this seed meets: this one, whatever the seed."""
        return self

    def transitions(self, step: int, state: int, action: int) -> list[tuple[int, float, float]]:
        """Each ``(next state, probability, reward)``; none if the action is not allowed.

        Next state -1 ends the episode, and stands for any state that has no action.
        """
        H, S, A = self.shape
        h = whole("step", step, 0, H - 1)
        s = whole("state", state, 0, S - 1)
        a = whole("action", action, 0, A - 1)
        if not self.allowed[h, s, a]:
            return []
        d = self.dynamics
        bounds, reward = at_step(d, h)
        found = []
        for t in range(bounds[s * A + a], bounds[s * A + a + 1]):
            successor = -1 if d.successor[t] == S else int(d.successor[t])
            found.append((successor, float(d.probability[t]), float(reward[t])))
        return found

    def __repr__(self) -> str:
        return "MDP(horizon={}, states={}, actions={})".format(*self.shape)
