"""What a learner can be run on."""

import sys
from typing import Any

from .._base.door import beyond
from ..problems.environments import Environment


def is_gymnasium(env: Any) -> bool:
    """Whether it is, or looks like, a Gymnasium environment. A lookalike is refused later."""
    gymnasium = sys.modules.get("gymnasium")  # if it is not loaded, this is none of its
    if gymnasium is not None and isinstance(env, gymnasium.Env):
        return True
    return hasattr(env, "step") and not isinstance(env, type | Environment)


def environment(env: Any) -> Environment:
    """Something that draws MDPs. A Gymnasium environment is read from its table."""
    if is_gymnasium(env):
        env = beyond("from_gymnasium")(env)
    if isinstance(env, type) or not isinstance(env, Environment):
        raise ValueError(
            "env must be an MDP, an environment such as Chain() or a Gymnasium environment, not "
            f"{env!r}; from_table and from_npz read a file, and gymnasium.make takes an id"
        )
    return env
