"""The chain and the lock as Gymnasium environments, which ``reversedq.gym`` registers."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..._base.checks import whole
from ...problems.environments import Chain, Lock
from ...problems.mdp import MDP
from ...running.episodes import first_state, step
from .spaces import require_gymnasium

if TYPE_CHECKING:
    import gymnasium
else:
    gymnasium = require_gymnasium()


class _Env(gymnasium.Env[Any, Any]):
    def __init__(self, mdp: MDP, render_mode: None) -> None:
        if render_mode is not None:
            raise ValueError("this environment does not render")
        self.mdp = mdp
        self.horizon, states, actions = mdp.shape
        self.observation_space = gymnasium.spaces.Discrete(states)
        self.action_space = gymnasium.spaces.Discrete(actions)
        self._h = self.horizon  # so that no episode is under way
        self._state = 0
        self._spec = None

    @property
    def spec(self) -> Any:
        return self._spec

    @spec.setter
    def spec(self, spec: Any) -> None:
        # Wrappers look here for the time limit. It cannot be registered, since it is a keyword.
        self._spec = None if spec is None else replace(spec, max_episode_steps=self.horizon)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[int, dict[str, Any]]:
        super().reset(seed=seed)
        self._h = 0
        self._state = int(first_state(self.mdp.dynamics, self.np_random))
        return self._state, {"step": 0}

    def step(self, action: Any) -> tuple[int, float, bool, bool, dict[str, Any]]:
        if self._h == self.horizon:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset()")
        A = self.mdp.shape[2]
        if getattr(action, "shape", None) == ():  # an array that holds one number
            action = action.item()
        pair = self._state * A + whole("action", action, 0, A - 1)
        state, reward = step(self.mdp.dynamics, self._h, pair, self.np_random)
        self._h += 1
        self._state = int(state)
        return self._state, float(reward), self._h == self.horizon, False, {"step": self._h}


def chain_env(render_mode: None = None, **sizes: Any) -> _Env:
    return _Env(Chain(**sizes).draw(), render_mode)


def lock_env(render_mode: None = None, layout_seed: int = 0, **sizes: Any) -> _Env:
    return _Env(Lock(**sizes).draw(layout_seed), render_mode)


def register_with_gymnasium() -> None:
    gymnasium.register("reversedq/Chain-v0", "reversedq.gym:_chain")
    gymnasium.register("reversedq/Lock-v0", "reversedq.gym:_lock")
