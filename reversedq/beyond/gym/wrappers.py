"""Looking through a Gymnasium environment's wrappers, and playing it without leaving a trace."""

import copy
import random
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...problems.mdp import MDP
from .spaces import require_gymnasium

NO_LIMIT = (
    "this environment has no time limit of its own. Give it one, as in gymnasium.wrappers."
    "TimeLimit(env, 50); or give the horizon to from_gymnasium or Agent.for_env, or as --horizon "
    "to the command"
)

# The code in these modules is known to play by the table, or to pass every step on as it is.
_FAITHFUL = (
    "gymnasium.envs.toy_text.",
    "gymnasium.wrappers.common",
    "reversedq.beyond.gym.registered",
)


def layers(env: Any) -> list[Any]:
    """The environment and what it wraps, from the outside in."""
    if isinstance(env, require_gymnasium().Wrapper):
        return [env, *layers(env.env)]
    return [env]


def overrides(env: Any, method: str) -> bool:
    """Whether the environment has a ``step`` or ``reset`` of its own, and is not a table alone."""
    own = getattr(getattr(env.unwrapped, method), "__func__", None)
    return own is not getattr(require_gymnasium().Env, method)


def suspects(env: Any) -> list[str]:
    """The names of the layers whose own code could depart from the table."""
    Wrapper = require_gymnasium().Wrapper

    def faithful(method: Any) -> bool:
        passes_on = getattr(method, "__func__", None) in (Wrapper.step, Wrapper.reset)
        return passes_on or str(getattr(method, "__module__", "")).startswith(_FAITHFUL)

    return [
        type(layer).__name__
        for layer in layers(env)
        if not faithful(layer.step) or not faithful(layer.reset)
    ]


def time_limit(env: Any) -> int | None:
    """The tightest limit on an episode's steps that the environment or a wrapper declares."""
    TimeLimit = require_gymnasium().wrappers.TimeLimit
    core = env.unwrapped
    limits = [layer._max_episode_steps for layer in layers(env) if isinstance(layer, TimeLimit)]
    limits.append(getattr(core.spec, "max_episode_steps", None))
    if isinstance(getattr(core, "mdp", None), MDP):
        limits.append(core.mdp.shape[0])
    if not any(limits):
        limits.append(getattr(core, "horizon", None))
    usable = [int(limit) for limit in limits if isinstance(limit, int | np.integer) and limit > 0]
    return min(usable, default=None)


def without_recoding(env: Any) -> Any:
    """Without outer wrappers that turn a discrete state into a vector, or add the step to it."""
    wrappers = require_gymnasium().wrappers
    while isinstance(env, wrappers.TimeAwareObservation | wrappers.FlattenObservation):
        env = env.env
    return env


@contextmanager
def borrowed(env: Any) -> Iterator[None]:
    """Play the environment unseen and repeatably, and then put it back as it was.

    The objects themselves are played, on copies of their attributes. A copy of the whole would not
    do: a wrapper's function may refer to the original, and some environments cannot be copied.
    """
    parts = layers(env)
    kept = [dict(vars(layer)) for layer in parts]
    generators = random.getstate(), np.random.get_state()  # noqa: NPY002
    try:
        with warnings.catch_warnings(action="ignore"):
            memo = {id(layer): layer for layer in parts}
            for layer in reversed(parts):
                _copy_attributes(layer, memo)
                _quieten(layer)
            random.seed(0)  # for environments that draw from the global generators
            np.random.seed(0)  # noqa: NPY002
            yield
    finally:
        random.setstate(generators[0])
        np.random.set_state(generators[1])  # noqa: NPY002
        for layer, attributes in zip(parts, kept, strict=True):
            vars(layer).clear()
            vars(layer).update(attributes)


def _copy_attributes(layer: Any, memo: dict[int, Any]) -> None:
    """Replace each attribute by a deep copy. ``memo`` keeps what layers share shared."""
    for name, value in list(vars(layer).items()):
        known = set(memo)
        try:
            vars(layer)[name] = copy.deepcopy(value, memo)
        except Exception:  # a window or an open file is shared instead
            for half_made in memo.keys() - known:
                del memo[half_made]


def _quieten(layer: Any) -> None:
    """Stop a layer from drawing, from recording video, and from adding the step to the state."""
    if "render_mode" in vars(layer):
        layer.render_mode = None
    if type(layer).__module__ == "gymnasium.wrappers.rendering":
        layer.step = layer.env.step
        layer.reset = layer.env.reset
    if isinstance(layer, require_gymnasium().wrappers.TimeAwareObservation):
        layer.observation = lambda observation: observation
        layer.observation_space = layer.env.observation_space
