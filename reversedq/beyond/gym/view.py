"""A Gymnasium environment's table, as it looks from outside its wrappers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from ...problems.mdp import MDP
from .spaces import Numbering, numberings, require_gymnasium
from .wrappers import layers, overrides

END = -1
_START = "initial_state_distrib"

Row = tuple[int, int, float, float]  # step, next state or END, probability, reward


class Disagreement(Exception):
    """Play did what the table rules out."""


class View:
    """The outermost table, put through the observation, action and reward wrappers round it.

    Make it while the environment is borrowed. Only play can tell whether it is right.
    """

    def __init__(self, env: Any) -> None:
        self.env = env
        parts = layers(env)
        P = _outermost(parts, "P")
        # A wrapper may pass on the table of what it wraps, so the innermost to have it owns it.
        owner = max(i for i, layer in enumerate(parts) if getattr(layer, "P", None) is P)
        mdp = getattr(parts[owner], "mdp", None)
        self.own = mdp if isinstance(mdp, MDP) else None  # if it is the chain or the lock
        if P is None and not self.own:
            numberings(env)  # a space that is not discrete is the better thing to report
            name = type(env.unwrapped).__name__
            raise ValueError(f"{name} has no transition table P; reversedq.Agent needs none")

        # The table and the start, in the terms of the layer that owns them.
        states, actions = numberings(parts[owner])
        if self.own:
            table = _listed(self.own)
            d = self.own.dynamics
            start = np.bincount(d.start, d.start_probability, states.size)
        else:
            table = _parsed(P, states, actions)
            start = _outermost(parts[owner:], _START)

        # Actions pass inward through the wrappers. Observations and rewards pass outward.
        self.moves = Numbering(env.action_space, "action")
        if overrides(env, "step"):
            env.reset(seed=0)  # a wrapper's function may need an episode under way
        gymnasium = require_gymnasium()
        inward = parts[:owner]
        outward = inward[::-1]
        taken = _in_turn(w.action for w in inward if isinstance(w, gymnasium.ActionWrapper))
        observed = _in_turn(
            w.observation for w in outward if isinstance(w, gymnasium.ObservationWrapper)
        )
        paid = cache(_in_turn(w.reward for w in outward if isinstance(w, gymnasium.RewardWrapper)))

        outer_state = self._number([observed(states.element(s)) for s in range(states.size)])
        inner_action = [actions.index(taken(self.moves.element(a))) for a in range(self.moves.size)]
        rows = []
        for s, a in np.ndindex(states.size, self.moves.size):
            for h, s_next, chance, reward in table.get((s, inner_action[a]), ()):
                successor = END if s_next == END else outer_state[s_next]
                rows.append((h, outer_state[s], a, successor, chance, float(paid(reward))))
        self._rows = np.array(rows, np.float64).reshape(-1, 6)
        self.start: Any = None
        if np.shape(start) == (states.size,):
            self.start = np.bincount(outer_state, start, self.states)

    def _number(self, observations: list[Any]) -> list[int]:
        """Each of the table's states as the user sees it, or as it was if that is no number."""
        spaces = require_gymnasium().spaces
        space = self.env.observation_space
        self._key: Callable[[Any], Any]
        try:
            outer = Numbering(space, "observation")
            self._key = outer.index
            self.renumbered = isinstance(space, spaces.Discrete) or outer.size == len(observations)
        except ValueError:
            self._key = lambda seen: spaces.flatten(space, seen).tobytes()
            self.renumbered = False
        keys = [self._key(seen) for seen in observations]
        numbers = keys if self.renumbered else list(range(len(keys)))
        self.states = outer.size if self.renumbered else len(keys)
        self._states: dict[Any, int] = dict(zip(keys, numbers, strict=True))
        if len(self._states) < len(keys):
            raise Disagreement("a wrapper shows different states as the same observation")
        return numbers

    def state(self, observation: Any) -> int | None:
        """The state that shows as this observation, if any does."""
        with suppress(LookupError, TypeError, ValueError):
            return self._states[self._key(observation)]
        return None

    def reset(self, seed: int) -> int:
        first = self.env.reset(seed=seed)[0]
        s = self.state(first)
        if s is None:
            raise Disagreement(f"it starts with {first!r}, which is not in the table")
        return s

    def mdp(self, horizon: int, start: Any) -> MDP:
        by_step = self._rows[:, 0].any()
        rows = self._rows[self._rows[:, 0] < horizon] if by_step else self._rows[:, 1:]
        return MDP.from_transitions(
            rows, horizon=horizon, states=self.states, actions=self.moves.size, start=start
        )


def _outermost(parts: list[Any], name: str) -> Any:
    for part in parts:
        found = getattr(part, name, None)
        if found is not None:
            return found
    return None


def _in_turn(changes: Iterable[Callable[[Any], Any]]) -> Callable[[Any], Any]:
    """One function that makes each of these changes, first to last."""
    kept = list(changes)

    def changed(value: Any) -> Any:
        for change in kept:
            value = change(value)
        return value

    return changed


def _listed(mdp: MDP) -> dict[tuple[int, int], list[Row]]:
    """The rows of one of our own MDPs, by state and action."""
    steps = range(max(len(mdp.dynamics.bounds), len(mdp.dynamics.reward)))
    return {
        (s, a): [(h, *outcome) for h in steps for outcome in mdp.transitions(h, s, a)]
        for s, a in np.ndindex(mdp.shape[1:])
    }


def _parsed(P: Any, states: Numbering, actions: Numbering) -> dict[tuple[int, int], list[Row]]:
    """The rows of ``P[state][action]``. An action that is left out or empty is not allowed."""

    def entries(table: Any, numbering: Numbering) -> Iterator[tuple[int, Any]]:
        if isinstance(table, Mapping):
            return ((numbering.index(key), value) for key, value in table.items())
        return ((i, table[numbering.element(i)]) for i in range(numbering.size))

    rows = {}
    try:
        for s, by_action in entries(P, states):
            for a, outcomes in entries(by_action, actions):
                rows[s, a] = [
                    (0, END if ended else states.index(successor), float(chance), reward)
                    for chance, successor, reward, ended in outcomes
                ]
    except (LookupError, TypeError, ValueError) as error:
        raise ValueError(
            "P[state][action] must list (probability, next state, reward, terminated): "
            f"{error!r}; give other arrays to reversedq.MDP, or use reversedq.Agent"
        ) from None
    return rows
