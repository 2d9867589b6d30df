"""The one way in which an agent plays each kind of environment."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.sampling import stream
from ...problems.mdp import MDP
from ...running.episodes import Played, first_state, walk
from ..gym.spaces import action_mask, numberings, refuse_old_api, require_gymnasium
from ..gym.wrappers import layers, without_recoding

Act = Callable[[int, int, Any], int]  # takes the step, the state and a mask or None


class TableWorld:
    def __init__(self, mdp: MDP) -> None:
        self.mdp, self.sizes = mdp, mdp.shape[1:]

    def play(self, act: Act, horizon: int, seed: int) -> Played:
        world = stream(seed, "world")
        played = walk(
            self.mdp,
            lambda h, s: act(h, s, None),
            horizon,
            int(first_state(self.mdp.dynamics, world)),
            world,
        )
        return played._replace(terminated=played.terminated or len(played[1]) == self.mdp.shape[0])


class GymWorld:
    """Plays a Gymnasium environment, without the outer wrappers that only recode its state."""

    def __init__(self, env: Any) -> None:
        self.env, self._outer = without_recoding(env), env
        self.observations, self.moves = numberings(self.env)
        self.sizes = self.observations.size, self.moves.size

    def state(self, observation: Any) -> int:
        """The state behind an observation as the user gets it, through any such wrappers."""
        for layer in layers(self._outer)[: -len(layers(self.env))]:
            if hasattr(layer, "timesteps"):
                raise ValueError("the step is given apart, so leave out TimeAwareObservation")
            observation = require_gymnasium().spaces.unflatten(
                layer.env.observation_space, np.asarray(observation)
            )
        return self.observations.index(observation)

    def play(self, act: Act, horizon: int, seed: int) -> Played:
        try:
            seen, info = self.env.reset(seed=seed)
            states, actions, rewards = [self.observations.index(seen)], [], []
            for h in range(horizon):
                actions.append(act(h, states[-1], action_mask(seen, info)))
                seen, reward, ended, cut, info = self.env.step(self.moves.element(actions[-1]))
                gone = ended and not (h + 1 == horizon and seen in self.env.observation_space)
                states.append(self.sizes[0] if gone else self.observations.index(seen))
                rewards.append(float(np.asarray(reward).item()))
                if ended or cut:
                    break
        except (AssertionError, TypeError, ValueError):
            refuse_old_api(self.env)
            raise
        return Played(states, actions, rewards, ended)
