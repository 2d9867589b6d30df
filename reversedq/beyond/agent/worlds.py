"""The two kinds of environment that an Agent plays in, behind the same few methods."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.sampling import stream
from ...learners import Learner, warn_of_doubts
from ...problems.mdp import MDP
from ...running.episodes import Played, first_state, walk
from ...running.worlds import environment, is_gymnasium
from ..gym.spaces import action_mask
from ..gym.world import Act, GymWorld
from ..gym.wrappers import layers
from ..peers.pooling import pools
from ..peers.psrl import PSRL
from .clock import Clock, find_clock

# What an agent has found, by the classes of an environment and its wrappers.
Clocks = dict[str, Clock | None]


class InTable:
    """An MDP."""

    def __init__(self, mdp: MDP, horizon: int) -> None:
        self.mdp = mdp
        self.horizon = horizon
        self.sizes = mdp.shape[1:]

    def check_actions(self, Q: Floats) -> None:
        """Refuse a learner that has a value for an action that is not allowed."""
        if self.mdp.allowed_by_layer.all():
            return
        H = min(self.horizon, self.mdp.shape[0])
        if (np.isfinite(Q[:H]) & ~self.mdp.choices[:H]).any():
            raise ValueError(
                "the agent could take actions that this MDP does not allow; make it with "
                "Agent.for_env, or give it allowed=mdp.allowed"
            )

    def warn_of_doubts(self, learner: Learner) -> None:
        warn_of_doubts(self.mdp, [learner], 0)

    def read(self, observation: Any, info: Any) -> tuple[Any, Any]:
        """The state, and the mask if there is one."""
        return observation, None

    def action(self, a: int) -> Any:
        return a

    def play(self, act: Act, seed: int) -> Played:
        rng = stream(seed, "world")
        start = int(first_state(self.mdp.dynamics, rng))
        return walk(self.mdp, lambda h, s: act(h, s, None), self.horizon, start, rng)

    def ended(self, played: Played, learner: Learner) -> bool:
        """Whether the learner should hear that the task ended."""
        steps = len(played.actions)
        if played.terminated or steps < self.mdp.shape[0] or pools(learner):
            return played.terminated
        # The MDP's time is up. A learner with a table for each step blames no action for that,
        # and needs to hear of it if its own horizon is longer. To PSRL's values it makes no
        # difference, but the draws that a seed gives it depend on its hearing so.
        return steps < self.horizon or isinstance(learner, PSRL)


class InGym:
    """A Gymnasium environment."""

    def __init__(self, env: Any, horizon: int, masks: bool, clocks: Clocks) -> None:
        self.world = GymWorld(env)
        self.horizon = horizon
        self.sizes = self.world.sizes
        self.masks = masks
        self.clocks = clocks

    def check_actions(self, Q: Floats) -> None:
        """Only its masks can tell."""

    def warn_of_doubts(self, learner: Learner) -> None:
        """Only a table could raise any."""

    def read(self, observation: Any, info: Any) -> tuple[Any, Any]:
        if not isinstance(info, dict | None):
            raise ValueError("info must be the dictionary that reset() or step() returned")
        return self.world.state(observation), action_mask(observation, info)

    def action(self, a: int) -> Any:
        return self.world.moves.element(a)

    def play(self, act: Act, seed: int) -> Played:
        return self.world.play(act, self.horizon, seed)

    def ended(self, played: Played, learner: Learner) -> bool:
        """The environment's word, unless that is only its clock, and would mislead the learner."""
        # A clock of one step could not be told from an ending.
        if not (played.terminated and pools(learner) and len(played.actions) > 1):
            return played.terminated
        kind = str([type(layer) for layer in layers(self.world.env)])
        if kind not in self.clocks:
            self.clocks[kind] = find_clock(self.world, self.horizon, self.masks)
        clock = self.clocks[kind]
        return clock is None or not clock.stopped(played)


def open_world(env: Any, horizon: int, seed: int, masks: bool, clocks: Clocks) -> InTable | InGym:
    if is_gymnasium(env):
        return InGym(env, horizon, masks, clocks)
    return InTable(environment(env).draw(seed), horizon)
