"""Playing a Gymnasium environment, with its states and actions as numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...running.episodes import Played
from .spaces import action_mask, numberings, refuse_old_api, require_gymnasium
from .wrappers import layers, without_recoding

Act = Callable[[int, int, Any], int]  # takes the step, the state and a mask or None

SMALL_SEEDS = 2**31  # any generator takes a seed below this


class GymWorld:
    """An environment without the outer wrappers that only recode its state."""

    def __init__(self, env: Any) -> None:
        self._outer = env
        self.env = without_recoding(env)
        self.observations, self.moves = numberings(self.env)
        self.sizes = self.observations.size, self.moves.size

    def state(self, observation: Any) -> int:
        """The state behind an observation as the user gets it, through any such wrappers."""
        recoders = layers(self._outer)[: -len(layers(self.env))]
        for layer in recoders:
            if hasattr(layer, "timesteps"):
                raise ValueError("the step is given apart, so leave out TimeAwareObservation")
            unflatten = require_gymnasium().spaces.unflatten
            observation = unflatten(layer.env.observation_space, np.asarray(observation))
        return self.observations.index(observation)

    def play(self, act: Act, horizon: int, seed: int) -> Played:
        """One episode. If it ends outside the observation space, its last state is S."""
        try:
            return self._play(act, horizon, seed)
        except (AssertionError, TypeError, ValueError):
            refuse_old_api(self.env)
            raise

    def _play(self, act: Act, horizon: int, seed: int) -> Played:
        seen, info = self._reset(seed)
        states = [self.observations.index(seen)]
        actions = []
        rewards = []
        for h in range(horizon):
            a = act(h, states[-1], action_mask(seen, info))
            seen, reward, terminated, truncated, info = self.env.step(self.moves.element(a))
            actions.append(a)
            rewards.append(float(np.asarray(reward).item()))
            states.append(self._last_state(seen) if terminated else self.observations.index(seen))
            if terminated or truncated:
                break
        return Played(states, actions, rewards, terminated)

    def _last_state(self, observation: Any) -> int:
        try:
            return self.observations.index(observation)
        except ValueError:
            return self.observations.size

    def _reset(self, seed: int) -> Any:
        try:
            return self.env.reset(seed=seed)
        except (OverflowError, ValueError):  # np.random.seed, for one, takes only 32 bits
            return self.env.reset(seed=seed % SMALL_SEEDS)
