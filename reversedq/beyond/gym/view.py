"""A Gymnasium environment's table, as it looks from outside its wrappers."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache, reduce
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
        gymnasium, parts = require_gymnasium(), layers(env)
        P = _outermost(parts, "P")
        owner = max(i for i, layer in enumerate(parts) if getattr(layer, "P", None) is P)
        own = getattr(parts[owner], "mdp", None)
        self.own = own if isinstance(own, MDP) else None
        states, actions = numberings(env if P is None and not self.own else parts[owner])
        if P is None and not self.own:
            name = type(env.unwrapped).__name__
            raise ValueError(f"{name} has no transition table P; reversedq.Agent needs none")
        if self.own:
            d, table = self.own.dynamics, _listed(self.own)
            start = np.bincount(d.start, d.start_probability, states.size)
        else:
            table, start = _parsed(P, states, actions), _outermost(parts[owner:], _START)

        self.env, self.moves = env, Numbering(env.action_space, "action")
        if overrides(env, "step"):
            env.reset(seed=0)  # a wrapper's function may need an episode under way

        def through(kind: type, method: str, order: int) -> Callable[[Any], Any]:
            chain = [getattr(w, method) for w in parts[:owner][::order] if isinstance(w, kind)]
            return lambda value: reduce(lambda so_far, change: change(so_far), chain, value)

        observed = through(gymnasium.ObservationWrapper, "observation", -1)
        taken = through(gymnasium.ActionWrapper, "action", 1)
        paid = cache(through(gymnasium.RewardWrapper, "reward", -1))
        number = self._number([observed(states.element(s)) for s in range(states.size)])
        inner = [actions.index(taken(self.moves.element(a))) for a in range(self.moves.size)]
        rows = [
            (h, number[s], a, END if t == END else number[t], chance, float(paid(reward)))
            for s, a in np.ndindex(states.size, self.moves.size)
            for h, t, chance, reward in table.get((s, inner[a]), ())
        ]
        self._rows = np.array(rows, np.float64).reshape(-1, 6)
        fits = np.shape(start) == (states.size,)
        self.start: Any = np.bincount(number, start, self.states) if fits else None

    def _number(self, observations: list[Any]) -> list[int]:
        """Each of the table's states as the user sees it, or as it was if that is no number."""
        spaces, space = require_gymnasium().spaces, self.env.observation_space
        self._key: Callable[[Any], Any]
        self._key, self.renumbered = lambda seen: spaces.flatten(space, seen).tobytes(), False
        with suppress(ValueError):
            self._key = (outer := Numbering(space, "observation")).index
            self.renumbered = isinstance(space, spaces.Discrete) or outer.size == len(observations)
        keys = [self._key(seen) for seen in observations]
        self.states = outer.size if self.renumbered else len(keys)
        self._states = {key: key if self.renumbered else s for s, key in enumerate(keys)}
        if len(self._states) < len(keys):
            raise Disagreement("a wrapper shows different states as the same observation")
        return list(self._states.values())

    def state(self, observation: Any) -> int | None:
        """The state that shows as this observation, if any does."""
        with suppress(LookupError, TypeError, ValueError):
            return self._states[self._key(observation)]
        return None

    def reset(self, seed: int) -> int:
        if (s := self.state(first := self.env.reset(seed=seed)[0])) is None:
            raise Disagreement(f"it starts with {first!r}, which is not in the table")
        return s

    def mdp(self, horizon: int, start: Any) -> MDP:
        by_step = self._rows[:, 0].any()
        rows = self._rows[self._rows[:, 0] < horizon] if by_step else self._rows[:, 1:]
        return MDP.from_transitions(
            rows, horizon=horizon, states=self.states, actions=self.moves.size, start=start
        )


def _outermost(parts: list[Any], name: str) -> Any:
    return next((each for part in parts if (each := getattr(part, name, None)) is not None), None)


def _listed(mdp: MDP) -> dict[tuple[int, int], list[Row]]:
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

    try:
        return {
            (s, a): [
                (0, END if ended else states.index(successor), float(chance), reward)
                for chance, successor, reward, ended in outcomes
            ]
            for s, by_action in entries(P, states)
            for a, outcomes in entries(by_action, actions)
        }
    except (LookupError, TypeError, ValueError) as error:
        raise ValueError(
            "P[state][action] must list (probability, next state, reward, terminated): "
            f"{error!r}; give other arrays to reversedq.MDP, or use reversedq.Agent"
        ) from None
