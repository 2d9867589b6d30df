"""Gymnasium's interface: discrete spaces numbered from 0, action masks, and the old API."""

import inspect
import math
import re
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np

_OLD_API = (
    "this environment has the old Gym API. Subclass gymnasium.Env, with spaces from gymnasium, a "
    "reset(seed=None, options=None) that returns (observation, info), and a step(action) that "
    "returns (observation, reward, terminated, truncated, info)"
)


def require_gymnasium() -> Any:
    try:
        import gymnasium
    except ImportError:
        raise ValueError(
            "Gymnasium is not installed; install reversedq's gym extra, or `pip install gymnasium`"
        ) from None
    return gymnasium


class Numbering:
    """Numbers a Discrete, MultiDiscrete, MultiBinary or integer Box, or a Tuple or Dict of such."""

    def __init__(self, space: Any, what: str) -> None:
        spaces = require_gymnasium().spaces
        self._space, self._parts = space, {}
        self._plain = isinstance(space, spaces.Discrete)  # the usual case, which has a short cut
        if isinstance(space, spaces.Tuple | spaces.Dict):
            items = space.items() if isinstance(space, spaces.Dict) else enumerate(space)
            self._parts = {key: Numbering(part, what) for key, part in items}
            self._sizes = [part.size for part in self._parts.values()]
        elif isinstance(space, spaces.Discrete | spaces.MultiDiscrete | spaces.MultiBinary):
            sizes: Any = space.n if self._plain else getattr(space, "nvec", 2)
            self._sizes = np.broadcast_to(sizes, space.shape).ravel().tolist()
            self._first = getattr(space, "start", 0)
        elif isinstance(space, spaces.Box) and space.dtype.kind in "biu" and space.is_bounded():
            self._first = space.low.astype(np.int64)
            self._sizes = np.ravel(space.high.astype(object) - self._first + 1).tolist()
        else:
            raise ValueError(
                f"the {what} space is a {type(space).__name__}, but a table needs discrete "
                f"{what}s; wrap the environment so that they are bounded integers"
            )
        if (digits := sum(map(math.log10, self._sizes))) > 12:
            raise ValueError(
                f"the {what} space has about 10^{digits:.0f} elements, which is too many for a "
                "table; wrap the environment so that it has far fewer"
            )
        self.size: int = math.prod(self._sizes)

    def index(self, element: Any) -> int:
        plain = self._plain and isinstance(element, int | np.integer)
        if plain and 0 <= (shifted := int(element) - int(self._first)) < self.size:
            return shifted
        with suppress(LookupError, TypeError, ValueError):
            if self._parts:
                digits = [part.index(element[key]) for key, part in self._parts.items()]
            else:
                digits = np.ravel(np.subtract(element, self._first)).tolist()
            if not any(digit % 1 for digit in digits):
                return int(np.ravel_multi_index(list(map(int, digits)), self._sizes))
        raise ValueError(f"{element!r} is not in the environment's space {self._space}")

    def element(self, index: int) -> Any:
        if self._plain:
            return index + int(self._first)
        digits = np.unravel_index(index, self._sizes)
        if self._parts:
            pairs = zip(self._parts.items(), digits, strict=True)
            values = {key: part.element(int(digit)) for (key, part), digit in pairs}
            return values if hasattr(self._space, "keys") else tuple(values.values())
        array = (np.reshape(digits, self._space.shape) + self._first).astype(self._space.dtype)
        return array if array.ndim else int(array)


def numberings(env: Any) -> tuple[Numbering, Numbering]:
    if not isinstance(env, require_gymnasium().Env):
        old = hasattr(env, "step") and not hasattr(env, "num_envs")
        raise ValueError(_OLD_API if old else f"expected one Gymnasium environment, not {env!r}")
    return Numbering(env.observation_space, "observation"), Numbering(env.action_space, "action")


def action_mask(observation: Any, info: Any) -> Any:
    """The mask in ``info`` or in a Dict observation, if any, with one entry for each action."""
    holders = (each for each in (info, observation) if isinstance(each, dict))
    mask: Any = next((each["action_mask"] for each in holders if "action_mask" in each), None)
    by_part = isinstance(mask, tuple) and np.ndim(mask[0])  # as for a MultiDiscrete space
    return reduce(np.multiply.outer, mask).ravel() if by_part else mask


def refuse_old_api(env: Any) -> None:
    """Play a step. If that fails, say whether the bare environment answers as old Gym did."""
    with suppress(Exception):
        first = env.reset(seed=0)
        if len(env.step(env.action_space.sample(action_mask(first[0], first[1])))) == 5:
            return
    core = env.unwrapped
    old = not re.search(r"seed|\*\*", str(inspect.signature(core.reset)))
    with suppress(Exception):  # any other fault shows in play
        if not old and (first := core.reset(seed=0)) is not None:
            old = not (isinstance(first, tuple) and isinstance(first[-1], dict))
            old = old or len(core.step(core.action_space.sample(action_mask(*first)))) == 4
    if old:
        raise ValueError(_OLD_API)
