"""Gymnasium's interface: discrete spaces numbered from 0, action masks, and the old API."""

import inspect
import math
import re
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np

MASK = "action_mask"
_MOST_DIGITS = 12  # in the size of a space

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
    """Numbers a Discrete, MultiDiscrete, MultiBinary or integer Box, or a Tuple or Dict of such.

    An element is read as a row of digits, each with a base of its own, as a date is.
    """

    def __init__(self, space: Any, what: str) -> None:
        spaces = require_gymnasium().spaces
        self._space = space
        self._plain = isinstance(space, spaces.Discrete)  # the usual case, which has a short cut
        self._parts: dict[Any, Numbering] = {}  # of a Tuple or a Dict; each gives one digit
        if isinstance(space, spaces.Tuple | spaces.Dict):
            items = space.items() if isinstance(space, spaces.Dict) else enumerate(space)
            self._parts = {key: Numbering(part, what) for key, part in items}
            self._bases = [part.size for part in self._parts.values()]
        else:
            self._first, self._bases = _digits(space, what)

        magnitude = sum(math.log10(base) for base in self._bases)
        if magnitude > _MOST_DIGITS:
            raise ValueError(
                f"the {what} space has about 10^{magnitude:.0f} elements, which is too many for a "
                "table; wrap the environment so that it has far fewer"
            )
        self.size: int = math.prod(self._bases)

    def index(self, element: Any) -> int:
        if self._plain and isinstance(element, int | np.integer):
            index = int(element) - int(self._first)
            if 0 <= index < self.size:
                return index
        with suppress(LookupError, TypeError, ValueError):
            if self._parts:
                digits = [part.index(element[key]) for key, part in self._parts.items()]
            else:
                digits = np.ravel(np.subtract(element, self._first)).tolist()
            if all(digit % 1 == 0 for digit in digits):
                return int(np.ravel_multi_index([int(digit) for digit in digits], self._bases))
        raise ValueError(f"{element!r} is not in the environment's space {self._space}")

    def element(self, index: int) -> Any:
        if self._plain:
            return index + int(self._first)
        digits = np.unravel_index(index, self._bases)
        if self._parts:
            values = {}
            for (key, part), digit in zip(self._parts.items(), digits, strict=True):
                values[key] = part.element(int(digit))
            is_dict = hasattr(self._space, "keys")
            return values if is_dict else tuple(values.values())
        array = (np.reshape(digits, self._space.shape) + self._first).astype(self._space.dtype)
        return array if array.ndim else int(array)


def _digits(space: Any, what: str) -> tuple[Any, list[int]]:
    """A space's first element, and how many values each of its entries can take."""
    spaces = require_gymnasium().spaces
    if isinstance(space, spaces.Discrete):
        return space.start, [int(space.n)]
    if isinstance(space, spaces.MultiDiscrete):
        return space.start, space.nvec.ravel().tolist()
    if isinstance(space, spaces.MultiBinary):
        return 0, [2] * math.prod(space.shape)
    if isinstance(space, spaces.Box) and space.dtype.kind in "biu" and space.is_bounded():
        first = space.low.astype(np.int64)
        last = space.high.astype(object)  # Python's integers, which cannot overflow
        return first, np.ravel(last - first + 1).tolist()
    raise ValueError(
        f"the {what} space is a {type(space).__name__}, but a table needs discrete "
        f"{what}s; wrap the environment so that they are bounded integers"
    )


def numberings(env: Any) -> tuple[Numbering, Numbering]:
    """Of the observations, and of the actions."""
    if not isinstance(env, require_gymnasium().Env):
        if hasattr(env, "step") and not hasattr(env, "num_envs"):
            raise ValueError(_OLD_API)
        raise ValueError(f"expected one Gymnasium environment, not {env!r}")
    try:
        observations = Numbering(env.observation_space, "observation")
    except ValueError as error:
        if advice := mask_advice(env.observation_space):
            raise ValueError(f"{error}. {advice}") from None
        raise
    return observations, Numbering(env.action_space, "action")


def mask_advice(space: Any) -> str | None:
    """What to do about an action mask among the observations, if there is one."""
    if not isinstance(space, require_gymnasium().spaces.Dict) or MASK not in space.spaces:
        return None
    others = [key for key in space.spaces if key != MASK]
    return (
        f"The observation holds an {MASK}, and each pattern of it counts as another state. Give "
        f'the mask as info["{MASK}"], and take it out of the observation with '
        f"gymnasium.wrappers.FilterObservation(env, {others}); MaskInInfo in the manual "
        "(book/agent.md) does both"
    )


def action_mask(observation: Any, info: Any) -> Any:
    """The mask in ``info`` or in a Dict observation, if any, with one entry for each action."""
    for holder in (info, observation):
        if isinstance(holder, dict) and MASK in holder:
            mask = holder[MASK]
            if isinstance(mask, tuple) and np.ndim(mask[0]) > 0:
                # A MultiDiscrete space has a mask for each part. An action needs all its parts.
                return reduce(np.multiply.outer, mask).ravel()
            return mask
    return None


def refuse_old_api(env: Any) -> None:
    """Play a step. If that fails, say whether the bare environment answers as old Gym did."""
    with suppress(Exception):
        if len(_first_step(env, env.reset(seed=0))) == 5:
            return
    if _answers_as_old_gym(env.unwrapped):
        raise ValueError(_OLD_API)


def _answers_as_old_gym(env: Any) -> bool:
    takes_seed = re.search(r"seed|\*\*", str(inspect.signature(env.reset)))
    if not takes_seed:
        return True
    with suppress(Exception):  # any other fault shows in play
        first = env.reset(seed=0)
        if first is None:
            return False
        gives_info = isinstance(first, tuple) and isinstance(first[-1], dict)
        return not gives_info or len(_first_step(env, first)) == 4
    return False


def _first_step(env: Any, first: Any) -> Any:
    """What ``step`` returns for some action on offer, given what ``reset`` returned."""
    mask = action_mask(first[0], first[1])
    return env.step(env.action_space.sample(mask))
